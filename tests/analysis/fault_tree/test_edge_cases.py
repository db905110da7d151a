"""Errors that users of other tools have met, and the limits of floating-point numbers."""

import math

import pytest

import ftree
from ftree import BasicEvent, Gate, HouseEvent, all_of, any_of, at_least


def events(count, probability=0.1, prefix="e"):
    return [BasicEvent(f"{prefix}{i}", probability) for i in range(count)]


def analyze(formula, **options):
    return ftree.analyze(ftree.build(formula), **options)


def near(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("k", range(1, 8))
def test_k_of_n_counts_failures(k):
    result = analyze(at_least(k, *events(7)))
    tail = sum(math.comb(7, i) * 0.1**i * 0.9 ** (7 - i) for i in range(k, 8))
    assert result.probability == near(tail)
    assert result.cut_sets.by_order == {k: math.comb(7, k)}


def test_a_repeated_event_is_one_event():
    a, b, c = events(3)
    assert analyze((a | b) & (a | c)).probability == near(0.1 + 0.9 * 0.01)


def test_or_is_not_a_sum():
    result = analyze(any_of(*events(3, 0.5)))
    assert (result.probability, result.rare_event_sum) == (0.875, 1.5)


def test_birnbaum_keeps_its_sign_under_a_complemented_root():
    a, b = events(2)
    result = analyze(~(a & ~b))
    assert result.importance["e0"].birnbaum == near(-0.9)
    assert result.importance["e1"].birnbaum == near(0.1)


def test_rrw_is_infinite_for_an_event_in_every_cut_set():
    a, b, c, d = events(4, 0.3)
    assert (
        analyze(a & b | a & c | at_least(2, a & d, a & b, a & c)).importance["e0"].rrw == math.inf
    )


def test_house_events_never_appear():
    a, b = events(2)
    result = analyze(a & HouseEvent("on", True) | b & HouseEvent("off"))
    assert [cut_set.events for cut_set in result.cut_sets] == [("e0",)]
    assert list(result.importance) == ["e0", "e1"]
    assert result.importance["e1"].raw == 1


def test_there_is_no_default_order_limit():
    assert analyze(all_of(*events(45))).cut_sets.by_order == {45: 1}


def test_the_probability_alone_finds_no_cut_sets(monkeypatch):
    monkeypatch.setattr(ftree.kernel.Diagram, "minimal_sets", None)
    result = ftree.analyze(ftree.load("example:coke"), only="probability")
    assert result.probability > 0
    assert (result.cut_sets, result.importance) == (None, None)


def test_events_of_probability_0_and_1_stay_in_cut_sets_and_raw():
    never, always, other = BasicEvent("never", 0), BasicEvent("always", 1), BasicEvent("x", 0.25)
    result = analyze(never | always & other)
    assert [cut_set.events for cut_set in result.cut_sets] == [("always", "x"), ("never",)]
    assert result.importance["never"].raw == 4


def test_a_tiny_probability_keeps_its_digits_through_negation():
    a, b, c = events(3, 1e-10)
    assert analyze(~(~a | ~b | ~c)).probability == near(1e-30)
    worn = BasicEvent("worn", ftree.exponential(1))
    assert analyze(~worn, mission_time=100).probability == near(math.exp(-100))


def test_a_tiny_birnbaum_keeps_its_digits_beside_a_large_probability():
    a, b, c = events(3, 1e-12)
    big, other = events(2, 0.5, "big")
    result = analyze(big & other | a & b & c & ~big | a & b & c & ~other)
    assert result.importance["e0"].birnbaum == near(0.75e-24)


def test_counts_pass_64_bits():
    result = analyze(all_of(*(any_of(*events(10, 0.01, f"g{i}-")) for i in range(40))))
    assert result.cut_sets.by_order == {40: 10**40}
    assert len(set(result.cut_sets.top(50))) == 50
    assert result.importance["g3-3"].fussell_vesely == near(0.1)


def test_an_impossible_top_has_no_cut_set_and_a_warning():
    (a,) = events(1)
    result = analyze(a & ~a)
    assert (result.probability, result.cut_sets.count) == (0, 0)
    assert result.importance["e0"].raw is None
    assert "cannot occur" in result.warnings[0]


def test_a_top_that_needs_no_failure_has_the_empty_cut_set_and_a_warning():
    result = analyze(~events(1)[0])
    assert [cut_set.events for cut_set in result.cut_sets] == [()]
    assert "occurs with nothing failed" in result.warnings[0]
    assert "not coherent" in result.warnings[1]


@pytest.mark.parametrize("only", [None, "probability"])
def test_underflow_is_not_passed_off_as_zero(only):
    assert "too small to compute" in analyze(all_of(*events(40, 1e-9)), only=only).warnings[0]
    assert analyze(all_of(*events(40, 0.0)), only=only).warnings == ()


def test_a_model_without_data_gets_the_qualitative_results():
    a, b, c = BasicEvent("a"), BasicEvent("b", 0.1), BasicEvent("c")
    result = analyze(b & c | a)
    assert result.probability is None
    assert list(result.cut_sets) == [(("a",), None, None, ()), (("b", "c"), None, None, ())]
    assert [(r.event, r.structural) for r in result.importance.top(2)] == [("a", 0.75), ("b", 0.25)]
    assert result.importance["b"].birnbaum is None
    assert '"a", "c"' in result.warnings[0]
    with pytest.raises(ftree.UsageError, match="needs probabilities"):
        analyze(b & c | a, cutoff=0.1)


def test_each_top_gate_has_its_own_result():
    a, b = events(2)
    analysis = ftree.analyze(ftree.build(Gate("one", a & b), Gate("two", a | BasicEvent("x"))))
    assert (analysis["one"].probability, analysis["two"].probability) == (near(0.01), None)
    with pytest.raises(ftree.UsageError, match="several top events"):
        _ = analysis.probability


def test_significance_follows_both_thresholds():
    big, rare, likely = BasicEvent("big", 0.1), BasicEvent("rare", 1e-6), BasicEvent("likely", 0.9)
    formula = big | rare | likely & BasicEvent("both", 1e-7)

    def classes(**options):
        importance = analyze(formula, **options).importance
        return [importance[event.name].significance for event in (big, rare, likely)]

    assert classes() == ["high", "medium", "low"]
    assert classes(fv_threshold=1e-7) == ["high", "high", "medium"]
    assert classes(raw_threshold=50) == ["medium", "low", "low"]


def test_a_subsystems_share_counts_a_cut_set_once():
    a, b = (BasicEvent(name, 0.1, subsystem="pumps") for name in "ab")
    subsystems = analyze(a & b | BasicEvent("valve", 0.03)).subsystems
    assert list(subsystems) == [None, "pumps"]
    pumps = subsystems["pumps"]
    assert (pumps.events, pumps.share, pumps.fussell_vesely) == (2, near(0.25), near(0.5))


def test_a_level_counts_minimal_cut_sets_and_not_mentions():
    a, b, c = events(3)
    first, second = Gate("first", a | a & b), Gate("second", a & b)
    stages = [ftree.Stage("one", 0.5, top=first), ftree.Stage("two", 0.5, top=second)]
    importance = ftree.analyze(ftree.build(first | second | c, stages=stages)).importance
    assert [importance[f"e{i}"].stages for i in range(3)] == [("one", "two"), ("two",), ()]
    assert [importance[f"e{i}"].level for i in range(3)] == [2, 1, 0]


@pytest.mark.parametrize(
    ("make_formula", "codes"),
    [
        (lambda a, b: a & b & ~a, ["impossible-top"]),
        (lambda a, b: ~a & ~b, ["empty-cut-set", "non-coherent-top"]),
        (lambda a, b: a & b & BasicEvent("rare", 1e-305), ["probability-underflow"]),
        (lambda a, b: a & b & ~BasicEvent("sure", 1), ["non-coherent-top", "prevented-cut-sets"]),
    ],
)
def test_a_warning_has_a_code_and_names_its_gate(make_formula, codes):
    analysis = analyze(Gate("top", make_formula(*events(2))))
    problems = [warning.source for warning in analysis.warnings]
    assert [problem.code for problem in problems] == codes
    assert {problem.element for problem in problems} == {("gate", "top")}
