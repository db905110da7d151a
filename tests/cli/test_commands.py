"""The commands analyze, validate and examples, as a user runs them."""

import csv
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import ftree
from support.xml import TIME, document, event, gate, ref, tag

SMALL = document(
    gate("top", tag("or", tag("and", ref("a", "b")), tag("and", ref("c"), tag("not", ref("a"))))),
    event("a", 0.1),
    event("b", 0.2),
    event("c", tag("exponential", 1e-3, TIME)),
)


def start_ftree(*words, **options):
    """Start the program in a process of its own."""
    command = [sys.executable, "-m", "ftree", *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_coke_screen(run):
    done = run("analyze", "example:coke")
    assert (done.status, done.err) == (0, "")
    for phrase in (
        "Minimal cut sets: 74, each a single event",
        "Level 3: 14 events",
        "Level 2: 28 events",
        "Level 1: 32 events",
        "Mission time: 18 h",
        "illustrative",
        "These are the 20 most probable",
        "written with negation, but is coherent",
    ):
        assert phrase in done.out
    assert max(map(len, done.out.splitlines())) <= 100


def test_json_has_everything(run, save):
    options = "--path-sets", "--prime-implicants", "--cross-check", "--mission-time", "90min"
    done = run("analyze", save(SMALL), "--format", "json", *options)
    (result,) = done.json["results"]
    assert done.json["mission_time"] == 1.5
    assert result["cut_sets"]["by_order"] == {"1": 1, "2": 1}
    assert [row["negated"] for row in result["prime_implicants"]["listed"]] == [[], ["a"], []]
    assert [row["events"] for row in result["path_sets"]["listed"]] == [["a", "c"], ["b"]]
    assert result["cross_check"]["status"] == "agrees"
    assert done.err == f"warning: {done.json['warnings'][0]}\n"


def test_json_infinity_and_null(run, save):
    file = save(document(gate("top", ref("a")), event("a", 0.5), gate("other", ref("b"))))
    first, second = run("analyze", file, "--format", "json").json["results"]
    assert first["importance"][0]["rrw"] == "inf"
    assert (second["probability"], second["cut_sets"]["count"]) == (None, 1)


def test_list_and_narrowing(run, save):
    names = [f"e{i}" for i in range(20)]
    vote = gate("top", tag('atleast min="2"', ref(*names)))
    file = save(document(vote, *(event(name, 0.1) for name in names)))

    def cut_sets(*options):
        return run("analyze", file, "--format", "json", *options).json["results"][0]["cut_sets"]

    sizes = [len(cut_sets(*options)["listed"]) for options in ([], ["--list=3"], ["--list=all"])]
    assert sizes == [100, 3, 190]
    assert cut_sets("--max-order", 1) == {
        "count": 0,
        "by_order": {},
        "complete": False,
        "listed": [],
    }
    assert cut_sets("--cutoff", "0,01")["count"] == 190
    done = run("analyze", file, "--format", "csv")
    assert len(csv_rows(done.out)) == 100
    assert "only the first 100 cut sets" in done.err


def test_csv_tables(run, save):
    listed = csv_rows(run("analyze", save(SMALL), "--format=csv", "--prime-implicants").out)
    assert [(row["kind"], row["events"]) for row in listed[1:3]] == [
        ("cut set", "a b"),
        ("prime implicant", "c ~a"),
    ]
    (summary,) = csv_rows(run("analyze", "example:coke", "--format=csv", "--only=probability").out)
    assert float(summary["probability"]) == pytest.approx(0.176683, rel=1e-5)
    assert "illustrative" in summary["notes"]
    for table, size in (("importance", 74), ("subsystems", 9)):
        done = run("analyze", "example:coke", "--format=csv", "--table", table)
        assert len(csv_rows(done.out)) == size


def test_several_outputs_and_options_between_files(run, save):
    logic, data = save(document(gate("top", ref("a"))), "a.xml"), save(document(event("a", 0.5)))
    done = run("analyze", logic, "-o", "итог 1.json", data, "-o", "b.CSV", "-o", "c.txt")
    assert (done.status, done.out) == (0, "")
    assert '"probability": 0.5' in Path("итог 1.json").read_text()
    assert Path("b.CSV").read_bytes().startswith(b"\xef\xbb\xbftop,kind")
    assert "0.500000  (exact;" in Path("c.txt").read_text()


def test_set(run, save):
    done = run("analyze", save(SMALL), "--set", "a=1", "--set", "b=0,5", "--format", "json")
    assert done.json["results"][0]["probability"] == 0.5
    assert done.json["model"]["set"] == {"a": 1, "b": 0.5}
    done = run("analyze", "example:coke", "--top", "S1", "--set", "pusher-rate=0")
    assert "What if: pusher-rate = 0" in done.out
    assert 'Setting "pusher-rate" changes nothing' in done.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--top tpo", 'Did you mean "top"?'),
        ("--set z=1", "no house event, basic event or parameter"),
        ("--set top=1", "is a gate"),
        ("--set a=2", "from 0 to 1"),
        ("--set a", "NAME=VALUE"),
        ("--set a=0 --set a=1", "two different values"),
        ("--mission-time soon", "is not a time"),
        ("--max-order 0", "largest order"),
        ("--cutoff 2", "cut-off"),
        ("--list some", "neither a whole number"),
        ("--jobs 0", "at least 1"),
        ("--memory 4", "is not a size"),
        ("--only probability --max-order 2", "do nothing"),
        ("--only probability --list 2", "no sets"),
        ("--table summary", "needs CSV"),
        ("--format csv --table summary --path-sets", "changes nothing"),
        ("--format xyz", 'use "text", "json", "csv"'),
        ("-o out", "no suffix"),
        ("-o nowhere/out.json", "there is no folder"),
        ("-o a.json -o a.json", "twice"),
        ("model.xml", "given twice"),
        ("--unknown", "unrecognized"),
    ],
)
def test_a_wrong_call_has_status_2(run, save, words, cause):
    done = run("analyze", save(SMALL), *words.split())
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


@pytest.mark.parametrize("command", ["analyze", "draw"])
def test_wrong_input_has_status_1(run, save, command):
    done = run(command, save(SMALL.replace("0.2", "2")))
    assert (done.status, done.out) == (1, "")
    assert done.err.startswith('model.xml:4: Basic event "b"')
    assert "cannot read the file" in run(command, "absent.xml").err
    assert 'Did you mean "coke"?' in run(command, "example:cok").err


def test_a_limit_has_status_3(run):
    assert run("analyze", "example:coke", "--memory", "1kB").status == 3
    assert run("analyze", "example:coke", "--timeout", "0s").status == 3


def test_an_input_is_never_overwritten(run, save):
    done = run("analyze", save(SMALL, "model.txt"), "-o", "./model.txt")
    assert done.status == 2
    assert Path("model.txt").read_text() == SMALL


def test_validate(run, save):
    assert "valid: 17 gates, 74 basic events" in run("validate", "example:coke").out
    file = save(SMALL.replace("0.2", "2").replace("0.1", "x"))
    done = run("validate", file)
    assert (done.status, len(done.out.splitlines())) == (1, 2)
    problems = run("validate", file, "--format=json").json["problems"]
    assert [problem["line"] for problem in problems] == [3, 4]
    done = run("validate", save(document(gate("top", ref("a")), event("b", 0.1))))
    assert done.status == 0
    assert 'no probability for 1 event: "a"' in done.out
    assert 'No gate uses 1 event: "b"' in done.out


def test_validation_json_names_the_kind_of_each_problem_and_its_element(run, save):
    file = save(SMALL.replace("0.2", "2"))
    (problem,) = run("validate", file, "--format=json").json["problems"]
    assert problem["code"] == ftree.validate(file).problems[0].code != ""
    assert problem["element"] == {"kind": "basic-event", "name": "b"}
    (problem,) = run("validate", save("<opsa-mef>"), "--format=json").json["problems"]
    assert (bool(problem["code"]), problem["element"]) == (True, None)


def test_examples(run):
    assert "example:coke" in run("examples").out
    assert run("examples", "coke", "-o", "mine.xml").status == 0
    assert run("validate", "mine.xml").status == 0
    assert run("examples", "coke").out == Path("mine.xml").read_text(encoding="utf-8")
    assert "exists already" in run("examples", "coke", "-o", "mine.xml").err


@pytest.mark.usefixtures("save")
def test_a_console_without_cyrillic():
    child = start_ftree("analyze", "example:coke", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    out, err = child.communicate()
    assert (child.returncode, err) == (0, b"")
    assert b"\\u0414" in out


HUGE = document(gate("top", tag('atleast min="20"', ref(*(f"e{i}" for i in range(40))))))


def test_a_closed_pipe_ends_an_endless_listing_quietly(save):
    with start_ftree("analyze", save(HUGE), "--format=csv", "--list=all") as child:
        assert child.stdout.readline().startswith(b"top,kind")
        child.stdout.close()
        assert b"Error" not in child.stderr.read()
    assert child.returncode == 0


def error_output_at_end(child):
    """Wait for the child. It is killed if it does not end, since its listing never will."""
    try:
        child.wait(30)
    finally:
        child.kill()
    return child.communicate()[1]


@pytest.mark.parametrize("ctrl_c", ["SIG_IGN", "default_int_handler"])
def test_the_time_limit_covers_the_writing_and_leaves_the_old_file(save, ctrl_c):
    old = save("old", "out.csv")
    code = f"import signal, runpy; signal.signal(2, signal.{ctrl_c}); runpy.run_module('ftree')"
    words = "analyze", save(HUGE), "-o", old, "--list=all", "--timeout=0.5s"
    child = subprocess.Popen([sys.executable, "-c", code, *words], stderr=subprocess.PIPE)
    assert b"time limit" in error_output_at_end(child)
    assert child.returncode == 3
    assert Path(old).read_text() == "old"
    assert sorted(os.listdir()) == ["model.xml", "out.csv"]


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c(save):
    def as_on_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    child = start_ftree(
        "analyze", save(HUGE), "--format=csv", "--list=all", preexec_fn=as_on_a_terminal
    )
    child.stdout.readline()
    child.send_signal(signal.SIGINT)
    child.stdout.read(2**20)
    assert error_output_at_end(child).endswith(b"ftree: interrupted\n")
    assert child.returncode == 130
