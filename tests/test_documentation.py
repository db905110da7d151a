"""The examples in the manual and in the docstrings run."""

import doctest
import importlib
import inspect
import re
import shlex
import sys
from types import ModuleType

import pytest

import ftree
from ftree.readers import formats
from support.outside import ROOT
from support.source import source_modules

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("name", ftree.__all__)
def test_each_public_name_is_in_the_manual_and_has_an_example(name):
    assert re.search(rf"`(ftree\.)?{name}\b", (ROOT / "docs" / "python.md").read_text("utf-8"))
    assert doctest.DocTestParser().get_examples(section(getattr(ftree, name), "Examples"))


@pytest.mark.parametrize("name", [name for name in ftree.__all__ if name.islower()])
def test_each_public_function_describes_its_parameters_and_its_result(name):
    function = getattr(ftree, name)
    entries = re.findall(r"(?m)^(\S.*?) :", section(function, "Parameters"))
    described = {word for entry in entries for word in re.findall(r"\w+", entry)}
    assert described == set(inspect.signature(function).parameters)
    assert section(function, "Returns").strip() or name == "export"


@pytest.mark.parametrize(
    "module", [name for name, path in source_modules().items() if ">>>" in path.read_text("utf-8")]
)
def test_the_examples_in_the_docstrings_run(module, save):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert (failed, attempted > 0) == (0, True)


def section(item, title):
    """Return one section of a docstring in the style of numpy, or an empty string."""
    parts = re.split(r"(?m)^(\w+)\n-+\n", inspect.cleandoc(item.__doc__))
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(title, "")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_docs_run(run, save, page):
    """A block that starts with a comment naming a file is saved for those after it."""
    text, names = page.read_text(encoding="utf-8"), {}
    for link in re.findall(r"\]\(([^):#]+)[)#]", text):
        assert (page.parent / link).exists(), link
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        elif named := re.match(r"(?:<!--|#) (\S+\.\w+)(?: -->)?\n", code):
            save(code[named.end() :], named[1])
        for line in code.splitlines() if language == "sh" else ():
            if line.startswith("ftree "):
                assert run(*shlex.split(line, comments=True)[1:]).status == 0, line


def test_the_worked_example_of_a_new_reader_works(monkeypatch, save, run):
    example = (ROOT / "docs" / "architecture.md").read_text("utf-8").partition("### An example")[2]
    tree, code = re.findall(r"```\w+\n(.*?)```", example, re.DOTALL)
    module = ModuleType("ftree.readers.word_lists")
    exec(code, vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(
        formats, "READERS", [formats._built_in(".word_lists", ".tree"), *formats.READERS]
    )
    (result,) = run("analyze", save(tree, "plant.tree"), "--format=json").json["results"]
    assert result["probability"] == pytest.approx(1 - 0.99 * 0.999)
    broken = ftree.validate(save(tree + "valve 0.5\nvalve\n", "broken.tree"))
    assert [problem.location.line for problem in broken.problems] == [7, 8]
