"""The examples in the manual and in the docstrings run."""

import doctest
import re
import shlex

import pytest

import ftree
from support.outside import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("name", ftree.__all__)
def test_each_public_name_is_documented_and_its_example_runs(name):
    item = getattr(ftree, name)
    assert item.__doc__
    assert re.search(rf"`(ftree\.)?{name}\b", (ROOT / "docs" / "python.md").read_text("utf-8"))
    test = doctest.DocTestParser().get_doctest(item.__doc__, {}, name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0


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
