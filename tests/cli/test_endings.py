"""How a command ends: through a closed pipe, on a full disk, at a signal, and with huge numbers."""

import errno
import io
import os
import signal
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

import ftree
from ftree.cli import main

TREE = "top = a | b\nP(a) = exponential(1e-4)\nP(b) = 0.2\n"
SYSTEM = "[elements]\npump = { mtbf = 100, mttr = 1 }\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def closed_pipe(buffering=-1):
    reading, writing = os.pipe()
    os.close(reading)
    return open(writing, "w", buffering, encoding="utf-8")


@pytest.mark.parametrize("buffering", [1, -1])
@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("analyze m.eq --require probability<=0.01", 4),
        ("analyze m.eq --require probability<=0.99", 0),
        ("improve m.eq --target 0.999999 --max-spares 1", 4),
        ("availability s.toml --require availability>=0.9999", 4),
        ("validate bad.eq", 1),
    ],
)
def test_a_closed_pipe_keeps_the_status_and_the_files(
    save, monkeypatch, command, status, buffering
):
    for text, name in ((TREE, "m.eq"), (SYSTEM, "s.toml"), ("top = a |", "bad.eq")):
        save(text, name)
    with closed_pipe(buffering) as out, closed_pipe(1) as err, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        assert main([*command.split(), "--format=text", "-o", "out.json"]) == status
    assert Path("out.json").read_text().rstrip().endswith("}")


def test_the_process_keeps_its_status_through_a_closed_pipe(save):
    words = "analyze", save(TREE, "m.eq"), "--require", "probability<=0.01"
    with closed_pipe() as pipe:
        done = subprocess.run([sys.executable, "-m", "ftree", *words], stdout=pipe, stderr=pipe)
    assert done.returncode == 4


def fail_as_a_full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_workbook_whose_temporary_files_fail(run, save, monkeypatch):
    os.mkdir("temporary")
    monkeypatch.setattr(tempfile, "tempdir", "temporary")
    monkeypatch.setattr(zipfile.ZipFile, "write", fail_as_a_full_disk)
    done = run("analyze", save(TREE, "m.eq"), "-o", "out.xlsx")
    assert done.status == 2
    assert "temporary files: No space left" in done.err
    assert sorted(map(str, Path().rglob("*"))) == ["m.eq", "temporary"]


@pytest.mark.parametrize(
    "format",
    ["text", "json", "csv", "xml", "xlsx", "equations", "toml", "dot", "svg", "pdf", "png"],
)
@pytest.mark.filterwarnings("ignore:while_down")
def test_every_writer_passes_on_the_error_of_its_stream(save, format):
    class FullDisk(io.BytesIO):
        write = fail_as_a_full_disk

    result = ftree.load(save(SYSTEM, "s.toml"))
    if format in ("dot", "svg", "pdf", "png"):
        result = ftree.draw(result)
    elif format not in ("equations", "toml"):
        result = ftree.analyze(result)
    with pytest.raises(OSError, match="No space left"):
        ftree.export(result, FullDisk(), format=format)


@posix_only
@pytest.mark.parametrize(
    ("name", "handler"), [("SIGTERM", "SIG_DFL"), ("SIGHUP", "SIG_DFL"), ("SIGHUP", "SIG_IGN")]
)
def test_a_signal_leaves_no_draft(save, name, handler):
    save("old", "out.txt")
    code = (
        "import signal; from ftree.exporting.files import write_whole\n"
        f"signal.signal(signal.{name}, signal.{handler})\n"
        f"write_whole('out.txt', lambda s: (s.write(b'new'), signal.raise_signal(signal.{name})))"
    )
    status = subprocess.run([sys.executable, "-c", code]).returncode
    expected = (0, "new") if handler == "SIG_IGN" else (-getattr(signal, name), "old")
    assert (status, Path("out.txt").read_text()) == expected
    assert os.listdir() == ["out.txt"]


HUGE_NUMBERS = ["9" * 400, "9" * 5000]


@pytest.mark.parametrize("number", [*HUGE_NUMBERS, "-" + "9" * 400, "0x" + "f" * 5000], ids=len)
@pytest.mark.parametrize("line", ["pump = { mtbf = N }", "pump = { label = [N] }", "pump = N"])
def test_a_huge_integer_in_toml(run, save, line, number):
    done = run("analyze", save("[elements]\n" + line.replace("N", number), "s.toml"))
    assert done.status == 1
    assert "s.toml:2" in done.err
    assert "too large" in done.err


@pytest.mark.parametrize("number", HUGE_NUMBERS, ids=len)
@pytest.mark.parametrize(
    ("command", "name", "text"),
    [
        ("analyze", "m.eq", "top = a | b\nP(a) = #\nP(b) = 0.1"),
        ("analyze", "m.eq", "top = # of (a, b)"),
        ("analyze", "m.eq", "@cycle c cycles=#\n@stage s fraction=1\n" + TREE),
        ("analyze", "m.eq", '@model m start="1.1.#"\n' + TREE),
        ("analyze", "m.csv", "Name,Type,Inputs,Probability\ntop,OR,a b,\na,,,#\nb,,,0.1"),
        ("analyze", "m.csv", "Name,Type,Inputs\ntop,#/3,a b c"),
        ("analyze", "s.toml", '[elements]\npump = { mtbf = "# h" }'),
        (
            "analyze",
            "m.xml",
            '<opsa-mef><define-gate name="g"><atleast min="#"><event name="a"/></atleast>'
            '</define-gate><define-basic-event name="a"><int value="#"/></define-basic-event>'
            "</opsa-mef>",
        ),
        ("fit", "j.csv", "time to failure\n#\n#\n"),
        ("fit", "j.csv", "units,#\ndate,element,downtime\n2024-01-05,pump,3\n2024-03-05,pump,4\n"),
        ("fit", "j.csv", "date,element,downtime\n1.1.#,pump,3\n1.#.2024,pump,4\n"),
        ("fit --units #", "j.csv", "date,element,downtime\n2024-01-05,pump,3\n2024-03-05,pump,4\n"),
        ("analyze --memory 1e308GB", "m.eq", TREE),
        ("analyze --mission-time #", "m.eq", TREE),
        ("timeline --cycles #", "m.eq", "@cycle c\n@stage s fraction=1\n" + TREE),
    ],
    ids=lambda text: text[:20],
)
def test_a_huge_number_elsewhere(run, save, command, name, text, number):
    words = command.replace("#", number).split()
    assert run(*words, save(text.replace("#", number), name)).status in (1, 2, 3)
