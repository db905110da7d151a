"""Deep and wide models, and the limits on memory and time."""

import math

import pytest

import ftree
from ftree import BasicEvent, Gate
from ftree.engines.boolean import order_race
from support.trees import Tree, tangle
from support.xml import document, event, gate, parameter, ref, tag, use

DEPTH = 5000


def test_a_deep_chain_of_gates_and_parameters(load):
    lines = [gate(f"g{i}", tag("or", ref(f"e{i}", f"g{i + 1}"))) for i in range(DEPTH)]
    lines += [event(f"e{i}", use("p0")) for i in range(DEPTH)]
    lines += [parameter(f"p{i}", use(f"p{i + 1}")) for i in range(DEPTH)]
    ends = gate(f"g{DEPTH}", ref("e0")), parameter(f"p{DEPTH}", 1e-5)
    result = ftree.analyze(load(document(*lines, *ends)))
    assert result.probability == pytest.approx(-math.expm1(DEPTH * math.log1p(-1e-5)), rel=1e-10)
    assert result.cut_sets.by_order == {1: DEPTH}


@pytest.mark.parametrize("shared", [False, True])
def test_a_deep_chain_that_does_not_coalesce(shared):
    last = BasicEvent("last", 0.5)
    formula, expected = last, {True: 1.0, False: 0.0}
    for i in range(DEPTH):
        step = BasicEvent(f"e{i}", 0.5)
        formula = Gate(f"g{i}", formula | step & last if shared else formula | step)
        formula = formula & BasicEvent(f"f{i}", 0.5)
        for state in expected:
            widened = expected[state] if shared and not state else (1 + expected[state]) / 2
            expected[state] = widened / 2
    result = ftree.analyze(ftree.build(formula), only="probability")
    assert result.probability == pytest.approx(sum(expected.values()) / 2, rel=1e-10)


def test_operators_nest_deeply_and_share():
    formula = BasicEvent("first", 0.5)
    for i in range(DEPTH):
        formula = formula | BasicEvent(f"e{i}", 0.0)
    for _ in range(100):
        formula = formula & formula
    assert ftree.analyze(ftree.build(formula)).cut_sets.count == DEPTH + 1


def test_the_memory_limit_ends_the_work():
    with pytest.raises(ftree.LimitError, match="memory limit of 4 MB"):
        ftree.analyze(tangle(200), memory="4MB", exact=True)


def test_the_time_limit_ends_the_work():
    with pytest.raises(ftree.LimitError, match=r"time limit of 0\.3 s"):
        ftree.analyze(tangle(200), timeout=0.3, exact=True)


def test_the_result_does_not_depend_on_the_cores(monkeypatch):
    monkeypatch.setattr(order_race, "_HEAD_START", 10)
    model = tangle(30)
    first, second = (ftree.analyze(model, jobs=jobs) for jobs in (1, 4))
    assert first.probability == second.probability
    assert first.importance.records() == second.importance.records()
    assert list(first.cut_sets) == list(second.cut_sets)


@pytest.mark.parametrize("seed", range(30))
def test_a_race_in_short_rounds_gives_the_right_answer(monkeypatch, load, seed):
    monkeypatch.setattr(order_race, "_HEAD_START", 2)
    monkeypatch.setattr(order_race, "_HEAD_START_PER_ARGUMENT", 0)
    tree = Tree.random(seed, negation=True, events=10)
    result = ftree.analyze(load(tree.xml()))
    assert result.probability == pytest.approx(float(tree.probability()), rel=1e-12, abs=0)
