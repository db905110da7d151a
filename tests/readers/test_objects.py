"""Models that `ftree.build` makes of Python objects, and the values that its arguments take."""

import math

import numpy as np
import pytest

import ftree
from ftree import BasicEvent, Gate, HouseEvent, Parameter
from ftree.domain.quantities import parse_number, to_bytes, to_hours, to_seconds

a, b, c = (BasicEvent(name, 0.1) for name in "abc")


def probability(model, **options):
    return pytest.approx(ftree.analyze(model, **options).probability, rel=1e-12)


def test_a_chain_of_operators_is_one_gate():
    formula = ftree.build(a | b | c).gates["top"].formula
    assert (formula.connective, formula.arguments) == ("or", ("a", "b", "c"))
    assert probability(ftree.build(a ^ b)) == 0.18


def test_the_keyword_and_is_refused():
    with pytest.raises(TypeError, match="&"):
        _ = a and b


def test_two_events_may_share_a_name_only_if_they_are_alike():
    assert probability(ftree.build(a & BasicEvent("a", 0.1))) == 0.1
    with pytest.raises(ftree.ModelError, match='Two different events are named "a"') as raised:
        ftree.build(a & BasicEvent("a", 0.2))
    (problem,) = raised.value.problems
    assert (problem.code, problem.element) == ("duplicate-definition", ("event", "a"))


def test_a_name_in_code_must_be_defined():
    with pytest.raises(ftree.ModelError) as raised:
        ftree.build(a | "typo")
    assert [problem.code for problem in raised.value.problems] == ["undefined-event"]


def test_a_model_is_extended_after_its_definitions():
    model = ftree.build(ftree.build(b | a, name="plant"), Gate("both", c & "top"))
    assert (model.name, model.tops) == ("plant", ("both",))
    assert list(model.basic_events) == ["b", "a", "c"]


@pytest.mark.parametrize("value", [1.5, -0.1, math.nan, math.inf, np.float32(2)])
def test_a_probability_must_be_in_range(value):
    with pytest.raises(ftree.ModelError, match=r"outside \[0, 1\]"):
        ftree.build(BasicEvent("x", value))


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: ftree.any_of([a, b]),
        lambda: ftree.all_of(),
        lambda: ftree.at_least(a, b),
        lambda: a & 0.5,
        lambda: BasicEvent(""),
        lambda: BasicEvent("x", [0.1]),
        lambda: HouseEvent("x", "false"),
        lambda: Parameter("x", 1, unit="days"),
        lambda: ftree.build(a & b, b & c),
        lambda: ftree.analyze(a & b),
        lambda: ftree.load(["a.xml"]),
    ],
)
def test_a_wrong_call_is_explained(mistake):
    with pytest.raises(ftree.UsageError):
        mistake()


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        (ftree.exponential(Parameter("rate", 2, unit="years-1")), 1 - math.exp(-2)),
        (ftree.weibull("2y", 3), 1 - math.exp(-1 / 8)),
        (ftree.repairable(0.01, 0.09), 0.1),
        (ftree.periodic_test(1e-3, "30d"), 1 - math.exp(-0.12)),
    ],
)
def test_a_law_in_code_gives_its_textbook_probability(law, expected):
    assert probability(ftree.build(BasicEvent("x", law))) == expected


def test_what_if_changes_a_copy():
    rate = Parameter("x", 1, unit="years-1")
    model = ftree.build(Gate("g", BasicEvent("x", ftree.exponential(rate)) | a & HouseEvent("h")))
    assert probability(ftree.what_if(model, {"parameter:x": "2,0"})) == 1 - math.exp(-2)
    assert probability(ftree.what_if(model, {"event:x": 0, "h": "true", "a": 0.3})) == 0.3
    assert probability(model) == 1 - math.exp(-1)
    with pytest.raises(ftree.UsageError, match="both an event and a parameter"):
        ftree.what_if(model, {"x": 0})
    with pytest.raises(TypeError):
        model.gates["g"] = None


def test_times_sizes_and_numbers_as_people_type_them():
    times = [42, "42", "42h", "90min", "30d", "5y", "2,5 Y", "18 ч"]
    assert [to_hours(time) for time in times] == [42, 42, 42, 1.5, 720, 43800, 21900, 18]
    assert [to_seconds(time) for time in ("60", "60s", "2min")] == [60, 60, 120]
    assert [to_bytes(size) for size in ("500MB", "1.5g")] == [500 * 2**20, 3 * 2**29]
    assert [parse_number(text) for text in ("1,5e-3", " 0,001 ", "1E−2")] == [1.5e-3, 1e-3, 0.01]


@pytest.mark.parametrize("text", ["", "nan", "inf", "1_0", "1,000", "1e999", "1e-999", "-1", "5m"])
def test_a_doubtful_time_is_refused(text):
    with pytest.raises(ftree.UsageError):
        to_hours(text)
