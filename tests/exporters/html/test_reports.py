"""The HTML reports as documents, and what Jupyter shows."""

import hashlib
import shlex
from pathlib import Path

import pytest
from lxml import html

import ftree
from ftree import BasicEvent, Change, Gate, Stage
from ftree.exporters.diagrams.style import SHADES
from ftree.exporters.results.shared import significance_cell
from support.reports import EVENTS, MODEL, SHOWN, exported
from support.trees import Tree


def report_document(result, **options):
    return html.fromstring(exported(result, "html", **options))


def facts_of(document):
    return {term.text: term.getnext().text for term in document.iter("dt")}


def test_it_opens_with_the_answer_and_closes_with_how_to_repeat_it(run):
    run("examples", "coke", "-o", "my coke.xml")
    options = "--top S4 --mission-time 2d --set K8=0 --max-order 2 --path-sets"
    assert run("analyze", "my coke.xml", *options.split(), "-o", "a.html").status == 0
    document = html.parse("a.html").getroot()
    titles = [title.text for title in document.iter("h2")]
    assert (titles[0], titles[-2:]) == ("The answer", ["Method and assumptions", "This run"])
    facts = facts_of(document)
    checksum = hashlib.sha256(Path("my coke.xml").read_bytes()).hexdigest()
    assert facts["SHA-256 of my coke.xml"] == checksum
    assert facts["Program"] == f"ftree {ftree.__version__}"
    assert run(*shlex.split(facts["To repeat"])[1:], "-o", "b.html").status == 0
    assert Path("a.html").read_bytes() == Path("b.html").read_bytes()


def test_names_stay_text_in_every_report():
    stages = [Stage(name, 0.5) for name in ("<i>", "_$a$")]
    changes = [Change("<u>\x00", 1, renew=EVENTS, label="<s>")]
    staged = ftree.build(MODEL, stages=stages, changes=changes)
    lighter = ftree.build(Gate("@top", BasicEvent("other", 0.1)))
    for result in (ftree.analyze(staged), ftree.timeline(staged), ftree.compare(lighter, MODEL)):
        text = exported(result, "html")
        document = html.fromstring(text)
        assert set(SHOWN) <= {cell.text for cell in document.iter("td")}
        assert len(document.findall(".//script")) == 1
        assert not document.xpath("//i | //u | //s | //r | //td/*")
        assert not {"\x00", "\x1b"} & set(text)
        assert not html.fromstring(result._repr_html_()).xpath("//i | //u | //s | //r | //script")


def test_a_large_result_says_what_was_left_out(monkeypatch):
    monkeypatch.setattr("ftree.exporters.html.MOST_PAGES", 2)
    document = report_document(ftree.analyze(ftree.load("example:coke")), listed=5)
    sets, tree = (note.text for note in document.xpath('//section[h2="Left out"]/p'))
    assert sets.startswith("Cut sets of Z: the first 5 of 74 are listed")
    assert "They are 13.88% of the sum." in sets
    assert "The 2 pages show" in tree


@pytest.mark.parametrize(
    ("formula", "options", "phrase"),
    [
        (BasicEvent("a") & BasicEvent("b", 0.1), {}, "the probability is unknown"),
        (BasicEvent("a", 0.0) | BasicEvent("b", 0.0), {}, ", is 0."),
        (Gate("g", True), {}, ", is 1."),
        (Gate("g", False), {"path_sets": True}, ", is 0."),
        (BasicEvent("a", 1e-200), {"only": "probability"}, "1.00e-200"),
        (BasicEvent("a", 0.25), {"cross_check": True, "fv_threshold": 0}, "about 1 in 4."),
    ],
)
def test_unusual_results(formula, options, phrase):
    analysis = ftree.analyze(ftree.build(formula), **options)
    assert phrase in report_document(analysis).find_class("lead")[0].text
    assert phrase in analysis._repr_html_()


def test_several_top_events_open_with_a_table_of_them(load):
    analysis = ftree.analyze(load(Tree.random(4, negation=True).xml()), top=["top", "g0", "g1"])
    document = report_document(analysis)
    assert {row[0].text for row in document.find(".//tbody")} == {"top", "g0", "g1"}
    assert {row.get("data-tree") for row in document.xpath("//tr[@data-tree]")} == {
        tree.get("id") for tree in document.find_class("tree")
    }


def test_jupyter_shows_models_results_and_tables():
    model = ftree.load("example:coke")
    analysis = ftree.analyze(model)
    for shown, phrase in (
        (model, "Coke production fails"),
        (analysis, "0.176683"),
        (analysis["Z"], "0.176683"),
        (analysis.cut_sets, "the first 20 of 74"),
        (analysis.importance, "Fussell-Vesely"),
        (analysis.subsystems, "Coke pusher"),
        (ftree.timeline(model), "Q over time"),
    ):
        assert phrase in html.fromstring(shown._repr_html_()).text_content()


def test_tables_and_diagrams_give_a_significance_class_the_same_colour():
    assert [significance_cell(name).fill for name in ("medium", "high")] == list(SHADES[2:])
