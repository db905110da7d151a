"""The table of readers: which reader gets a file, and how a new format is added."""

import importlib.metadata
import sys

import pytest

import ftree
from ftree.readers import formats
from ftree.readers.tables import table
from support.xml import document, event, gate, ref

# The example of the manual.
TREE_READER = '''
"""Lines such as `top or pump valve` and `pump 0.01`."""
from ftree import BasicEvent, Gate, all_of, any_of
from ftree.domain.quantities import parse_number
from ftree.messages import Location, Message

suffixes = (".tree",)

def sniff(content, name):
    return content.startswith(b"# tree")

def read(builder, content, name):
    for number, line in enumerate(content.decode().splitlines(), 1):
        location = Location(name, number)
        match line.partition("#")[0].split():
            case [gate, "and" | "or" as word, *inputs]:
                join = all_of if word == "and" else any_of
                builder.add(Gate(gate, join(*inputs), location=location))
            case [event, text]:
                probability = builder.log.parse(text, parse_number, event, location)
                builder.add(BasicEvent(event, probability, location=location))
            case [_, *_]:
                builder.log.error(Message("Expected a definition."), location, code="tree-syntax")
'''
TREE = "top or pump valve\npump 0.1\nvalve 0.2\n"
ONE_EVENT = {
    "xml": document(gate("top", ref("a")), event("a", 0.25)),
    "toml": "[elements]\na = { probability = 0.25 }",
    "table": "Name\tType\tInputs\tProbability\ntop\tOR\ta\na\t\t\t0.25",
    "equations": "top = a\na = 0.25",
}


@pytest.fixture
def install(save, tmp_path, monkeypatch):
    """Return a function that installs a package with these entry points, as pip would."""

    def install_package(*entry_points):
        (tmp_path / "trees-1.dist-info").mkdir()
        save("Name: trees\nVersion: 1\n", "trees-1.dist-info/METADATA")
        save("\n".join(["[ftree.readers]", *entry_points]), "trees-1.dist-info/entry_points.txt")
        save(TREE_READER, "tree_reader.py")
        monkeypatch.syspath_prepend(tmp_path)

    yield install_package
    sys.modules.pop("tree_reader", None)


@pytest.mark.parametrize(
    ("kind", "suffixes"),
    [
        ("xml", [".xml", ".OPSA", ".toml", ".csv", ".txt", ""]),
        ("toml", [".toml", ".csv", ".txt", ""]),
        ("table", [".tsv", ".txt", ".eq", ""]),
        ("equations", [".eq", ".txt", ".model", ""]),
    ],
)
def test_a_format_is_found_by_its_content(save, kind, suffixes):
    for suffix in suffixes:
        model = ftree.load(save(ONE_EVENT[kind], f"model{suffix}"))
        assert ftree.analyze(model).probability == pytest.approx(0.25)


def test_the_table_has_every_suffix_of_a_spreadsheet():
    assert table.SUFFIXES in [reader.suffixes for reader in formats.READERS]


@pytest.mark.parametrize(("text", "name"), [(TREE, "plant.TREE"), ("# tree\n" + TREE, "plant.dat")])
def test_a_plug_in_is_found_by_suffix_or_content(install, save, text, name):
    install("tree = tree_reader")
    assert ftree.analyze(ftree.load(save(text, name))).probability == pytest.approx(0.28)


def test_a_plug_in_gets_other_files_and_data_from_the_builder(install, save):
    install("tree = tree_reader")
    files = save("top and g pump\npump 0.1", "plant.tree"), save("g = a | pump", "g.txt")
    model = ftree.load(*files, data=save("pump 0.5\na 0.3", "data.tree"))
    assert ftree.analyze(model).probability == pytest.approx(0.5)
    assert list(model.checksums) == ["plant.tree", "g.txt", "data.tree"]


def test_the_errors_in_the_file_of_a_plug_in_are_located(install, save):
    install("tree = tree_reader")
    problems = ftree.validate(save(TREE + "pump 0.3\nfan 2\noops", "plant.tree")).problems
    assert [(problem.location.line, problem.code) for problem in problems] == [
        (4, "duplicate-definition"),
        (5, "probability-out-of-range"),
        (6, "tree-syntax"),
    ]


def test_a_broken_plug_in_gives_a_warning_and_stops_nothing(install, save):
    install("broken = no_such_module", "tree = tree_reader")
    for text, name in [(TREE, "plant.tree"), (ONE_EVENT["equations"], "plant.model")]:
        (problem,) = ftree.load(save(text, name)).warnings
        assert problem.code == "broken-plug-in"
        assert "no_such_module" in problem.message


def test_a_built_in_suffix_needs_no_look_up(save, monkeypatch):
    monkeypatch.setattr(importlib.metadata, "entry_points", lambda **_: pytest.fail("looked up"))
    ftree.load("example:coke")
    for kind, suffix in [("xml", "xml"), ("toml", "toml"), ("table", "csv"), ("equations", "txt")]:
        ftree.load(save(ONE_EVENT[kind], f"model.{suffix}"))
