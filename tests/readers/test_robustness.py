"""Damaged input gets a result or a located error, and input past a limit is refused at once."""

import os
import re
import subprocess
import sys
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

import ftree
from ftree.readers.openpsa import document, schema
from support import xml
from support.outside import ROOT, public
from support.xml import TIME, collect, end, event, gate, named, ref, setting, system, tag, use

SAMPLES = {
    "model.xml": xml.tree(
        gate("A", tag("or", ref("a", "b"))),
        xml.group("g", "MGL", "bcd", tag("exponential", use("r"), TIME), {2: 0.1, 3: 0.2}),
        event("a", tag("lognormal-deviate", 0.01, 3, 0.95)),
        xml.parameter("r", 1e-5),
        tag(
            "define-substitution",
            tag("hypothesis", ref("a")),
            tag("target", named("basic-event", "c")),
        ),
    ).replace(
        "</opsa-mef>",
        xml.initiating("I", "T", use("r"))
        + xml.event_tree(
            "T",
            system(
                "A",
                collect(0.5) + end("s"),
                setting("parameter", "r", 0) + system("c", end("s"), end("t")),
            ),
        )
        + named("define-consequence", "k", named("initiating-event", "I"), end("t"))
        + xml.alignment(xml.phase("x", 1, "A"), duration=5)
        + xml.rule("new", at=3, renew="a")
        + "</opsa-mef>",
    ),
    "model.txt": (
        'T = A | 2 of (B, ~C, "D") & H  # top\nA = 0,1\nP(B) = weibull(r, 2, 0)\nparameter r '
        "[years] = 5\n"
        'C = 1%\nD = 0.2 {subsystem="x"}\nH = true\n@cycle c duration=5\n@stage s '
        "fraction=1\n@set A = 0.3\n"
        '@change n at="3 h", renew=B\n'
    ),
    "model.csv": (
        "Дерево;;\nИмя;Тип;Входы;Вероятность, %;Наработка, лет;Время ремонта, ч\nT;ИЛИ;G a\nG;2 "
        "из 3;a b c\n"
        'a;;;1,5\nb;;;;5;8\nc;;;"2·10⁻¹"\n'
    ),
}
PIECES = [
    *'<>/"=;,()|&~%#@-\n\t\0 ',
    "0",
    "1e999",
    "-1",
    "9" * 5000,
    "ї",
    "A",
    "T",
    "a",
    "nan",
    "true",
]
# An edit has a place, and either a new piece or (with None) the place of a word to copy there.
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.floats(0, 1), st.sampled_from([None, "", *PIECES])),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(edits=EDITS)
def test_a_mutated_file_gives_a_result_or_a_located_error(save, name, edits):
    pattern = r'<[^<>"]*/?>|(?<=")[\w.-]+(?=")|.' if name.endswith("xml") else r"[\w.]+|."
    parts = re.findall(pattern, SAMPLES[name], re.DOTALL)
    words = [index for index, part in enumerate(parts) if len(part) > 1 or not name.endswith("xml")]
    for place, source, piece in edits:
        target, other = (words[int(share * (len(words) - 1))] for share in (place, source))
        parts[target] = parts[other] if piece is None else piece
    try:
        problems = ftree.analyze(ftree.load(save("".join(parts), name)), timeout=20).model.warnings
    except ftree.ModelError as error:
        problems = error.problems
    except ftree.LimitError as error:
        if "time limit" in str(error):
            raise
        problems = []
    assert all(problem.location.file == name for problem in problems)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_valid(save, name):
    assert ftree.analyze(ftree.load(save(SAMPLES[name], name))).results[0].probability > 0


def write_huge_file(path):
    with open(path, "wb") as file:
        file.truncate(2**29 + 1)


def write_workbook_bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(513):
            part.write(bytes(2**20))


# Each entity holds ten copies of the one before it.
NESTED_ENTITIES = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))


@pytest.mark.skipif(os.name != "posix", reason="caps the memory with setrlimit")
@pytest.mark.parametrize(
    ("name", "content", "status", "cause"),
    [
        ("a.xml", write_huge_file, 3, "512 MB"),
        ("a.xlsx", write_workbook_bomb, 3, "512 MB"),
        (
            "a.xml",
            xml.document(gate("g", "<not>" * 10**5 + ref("a") + "</not>" * 10**5)),
            3,
            "nesting limit",
        ),
        ("a.txt", "g = " + "(" * 10**5 + "a" + ")" * 10**5, 3, "nests deeper"),
        ("a.txt", "g = " + "~" * 10**5 + "a", 3, "nests deeper"),
        (
            "a.xml",
            f'<!DOCTYPE a [<!ENTITY e0 "ha">{NESTED_ENTITIES}]>'
            "<opsa-mef><label>&e12;</label></opsa-mef>",
            1,
            "broken XML",
        ),
    ],
    ids=range(6),
)
def test_input_past_a_limit_is_refused_under_a_memory_cap(save, name, content, status, cause):
    import resource

    if callable(content):
        content(name)
    else:
        save(content, name)
    done = subprocess.run(
        [sys.executable, "-m", "ftree", "analyze", name],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (400 * 2**20,) * 2),
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, cause in done.stderr) == (status, True), done.stderr


def test_the_manual_lists_every_element_of_the_schema_with_its_true_status():
    names = set(
        etree.parse(public("mef-schema", "mef.rng")).xpath("//*[local-name()='element']/@name")
    )
    page = (ROOT / "docs" / "open-psa.md").read_text(encoding="utf-8")
    rows = [line.split("|")[1:-1] for line in page.partition("## Every element")[2].splitlines()]
    status = {
        name: row[-1].strip() for row in rows if row for name in re.findall("`(.*?)`", row[1])
    }
    assert status.keys() == names == {name.removeprefix("logic:") for name in schema.TYPES}
    refused = names & document.REFUSED.keys() - {"include"}
    assert {name for name in names if status[name] != "Read"} == refused


@pytest.mark.parametrize("folder", ["scram-examples", "other-tools"])
def test_strict_validation_agrees_with_the_schema(save, folder):
    official = etree.RelaxNG(file=str(public("mef-schema", "mef.rng")))
    changes = [
        lambda element: element.getparent().remove(element),
        lambda element: element.getparent().insert(0, element),
        lambda element: element.set("name", "a b"),
        lambda element: element.attrib.clear(),
        lambda element: None,
    ]
    verdicts = set()
    small_files = [path for path in public(folder).glob("*.xml") if path.stat().st_size < 20_000]
    for path in sorted(small_files):
        for turn in range(20):
            try:
                root = etree.parse(path, etree.XMLParser(remove_comments=True)).getroot()
            except etree.XMLSyntaxError:
                break
            elements = list(root.iter())[1:]
            changes[turn % 5](elements[turn * 37 % len(elements)])
            problems = ftree.validate(save(etree.tostring(root)), strict=True).problems
            valid = official.validate(root)
            verdicts.add(valid)
            codes = {problem.code for problem in problems}
            assert valid != ("schema-violation" in codes), (path, turn)
    assert False in verdicts
