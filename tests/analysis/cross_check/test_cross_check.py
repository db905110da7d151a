"""The cross-check must be able to fail, and must say what it left out."""

import sys
from dataclasses import replace

import pytest

import ftree
from ftree import BasicEvent, at_least, kernel
from ftree.analysis.cross_check import check as cross_check
from ftree.analysis.fault_tree import exact as solving
from ftree.engines.boolean.cut_sets import MinimalSet, MinimalSets
from support.xml import document, event, gate, ref, tag

a, b, c = (BasicEvent(name, 0.1) for name in "abc")
MODEL = ftree.build(a & b | c)


def check(model=MODEL, **options):
    return ftree.analyze(model, cross_check=True, **options).cross_check


@pytest.mark.parametrize(
    ("wrong", "finding"),
    [
        (["c", "a"], "is not a cut set"),
        (["c", "ac"], "another cut set contains"),
        (["c"], "contains no listed one"),
        (["ab", "ac", "bc"], "contains no listed one"),
    ],
)
def test_a_wrong_list_is_caught(monkeypatch, wrong, finding):
    listed = [MinimalSet(tuple(names), 0.1, 0.1) for names in wrong]
    monkeypatch.setattr(MinimalSets, "__iter__", lambda self: iter(listed))
    monkeypatch.setattr(cross_check, "Counter", lambda _: None)
    assert finding in " ".join(check().disagreements)


def test_a_wrong_count_is_caught(monkeypatch):
    monkeypatch.setattr(kernel.Family, "count_by_order", lambda self: [(1, [2])])
    assert "do not match" in check().disagreements[0]


def test_a_wrong_importance_is_caught(monkeypatch):
    rank = solving.rank_events

    def spoiled(*arguments):
        return {name: replace(row, raw=row.raw * 1.001) for name, row in rank(*arguments).items()}

    monkeypatch.setattr(solving, "rank_events", spoiled)
    assert check().disagreements[0].startswith('raw of "c"')


def test_a_wrong_probability_ends_with_status_4(monkeypatch, run, save):
    monkeypatch.setattr(solving.Compiled, "evaluate", lambda *_: 0.5)
    file = save(document(gate("top", tag("or", ref("a"))), event("a", 0.25)))
    done = run("analyze", file, "--cross-check", "--only", "probability")
    assert done.status == 4
    assert "0.5 here and 0.25 by pyeda" in done.err


def test_a_narrowed_list_is_not_called_complete():
    found = check(max_order=1)
    assert found.status == "agrees"
    assert "narrowed" in found.not_checked[0]
    assert not any("none is missing" in claim for claim in found.verified)


def test_a_large_tree_is_said_to_be_too_large():
    model = ftree.build(at_least(12, *(BasicEvent(f"e{i}", 0.1) for i in range(250))))
    analysis = ftree.analyze(model, cross_check=True)
    assert (analysis.cross_check.status, analysis.cross_check.verified) == ("too large", ())
    assert "nothing verified" in analysis.warnings[0]


@pytest.mark.parametrize("limit", ["_MOST_PROPAGATIONS", "_MOST_BDD_STEPS"])
def test_a_check_that_gives_up_verifies_nothing(monkeypatch, limit):
    monkeypatch.setattr(cross_check, limit, 1)
    monkeypatch.setattr("ftree.analysis.cross_check.reference_bdd._MOST_STEPS", 1)
    found = check(ftree.build(at_least(3, *(BasicEvent(f"e{i}", 0.1) for i in range(7)))))
    assert "too large for pyeda" in found.not_checked[0]
    assert len(found.verified) < 4


def test_a_missing_pyeda_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyeda.inter", None)
    with pytest.raises(ftree.UsageError, match="pip install pyeda"):
        ftree.to_pyeda(MODEL)


def test_to_networkx():
    graph = ftree.to_networkx(ftree.load("example:coke"))
    assert set(graph.successors("T8")) == {"K9", "K10", "K11"}
    assert graph.nodes["T8"]["connective"] == "or"
    assert graph.nodes["K9"]["kind"] == "basic-event"


def test_past_pyedas_bdd_a_plain_one_checks_the_numbers():
    events = [ftree.BasicEvent(f"e{i}", 0.01 + i / 1000) for i in range(30)]
    check = ftree.analyze(ftree.build(ftree.at_least(15, *events)), cross_check=True).cross_check
    assert check.status == "agrees"
    assert ["a plain BDD" in claim for claim in check.verified] == [True, True]
