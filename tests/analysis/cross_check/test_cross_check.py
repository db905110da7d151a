"""The cross-check must be able to fail, and must say what it left out."""

from dataclasses import replace

import pytest

import ftree
from ftree import BasicEvent, at_least, kernel
from ftree.analysis.cross_check import minimal_sets, probabilities, reference_bdd
from ftree.analysis.fault_tree import exact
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
        (["c", "ac"], 'Cut sets: Another listed set contains the set ("c")'),
        (["c"], "contains no listed one"),
        (["ab", "ac", "bc"], "contains no listed one"),
    ],
)
def test_a_wrong_list_is_caught(monkeypatch, wrong, finding):
    listed = [MinimalSet(tuple(names), 0.1, 0.1) for names in wrong]
    monkeypatch.setattr(MinimalSets, "__iter__", lambda self: iter(listed))
    monkeypatch.setattr(minimal_sets, "Counter", lambda _: None)
    assert finding in " ".join(check().disagreements)


def test_a_wrong_count_is_caught(monkeypatch):
    monkeypatch.setattr(kernel.Family, "count_by_order", lambda self: [(1, [2])])
    assert "do not match" in check().disagreements[0]


def test_a_wrong_importance_is_caught(monkeypatch):
    rank = exact.rank_events

    def spoiled(*arguments):
        return {name: replace(row, raw=row.raw * 1.001) for name, row in rank(*arguments).items()}

    monkeypatch.setattr(exact, "rank_events", spoiled)
    assert check().disagreements[0].startswith('The measure raw of "c"')


def test_a_wrong_probability_ends_with_status_4(monkeypatch, run, save):
    monkeypatch.setattr(exact.Compiled, "evaluate", lambda *_: 0.5)
    file = save(document(gate("top", tag("or", ref("a"))), event("a", 0.25)))
    done = run("analyze", file, "--cross-check", "--only", "probability")
    assert done.status == 4
    assert "0.5 here and 0.25 by pyeda" in done.err


def test_a_narrowed_list_is_not_called_complete():
    findings = check(max_order=1)
    assert findings.status == "agrees"
    assert "narrowed" in findings.not_checked[0]
    assert not any("none is missing" in claim for claim in findings.verified)


def test_a_large_tree_is_said_to_be_too_large():
    model = ftree.build(at_least(12, *(BasicEvent(f"e{i}", 0.1) for i in range(250))))
    analysis = ftree.analyze(model, cross_check=True)
    assert (analysis.cross_check.status, analysis.cross_check.verified) == ("too large", ())
    assert "Nothing was verified" in analysis.warnings[0]


@pytest.mark.parametrize(
    ("module", "limit"), [(minimal_sets, "_MOST_PROPAGATIONS"), (probabilities, "_MOST_BDD_STEPS")]
)
def test_a_check_that_gives_up_verifies_nothing(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    monkeypatch.setattr(reference_bdd, "_MOST_STEPS", 1)
    findings = check(ftree.build(at_least(3, *(BasicEvent(f"e{i}", 0.1) for i in range(7)))))
    assert "too large for pyeda" in findings.not_checked[0]
    assert len(findings.verified) < 4


def test_a_plain_bdd_checks_the_numbers_where_pyeda_is_too_slow():
    events = [ftree.BasicEvent(f"e{i}", 0.01 + i / 1000) for i in range(30)]
    findings = check(ftree.build(at_least(15, *events)))
    assert findings.status == "agrees"
    assert ["a plain BDD" in claim for claim in findings.verified] == [True, True]
