"""Units of time are converted, and a use of them that could be read in two ways is reported."""

import math

import pytest

import ftree
from ftree.domain.evaluation.evaluator import Evaluator
from support.xml import TIME, document, event, gate, parameter, ref, tag, use

TOP = gate("top", ref("e"))
YEARLY = parameter("rate", 0.5, "years-1")


def near(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.fixture
def probability(load):
    """Return a function that evaluates a law at the given time."""

    def evaluate(expression, time, *parameters):
        model = load(document(TOP, event("e", expression), *parameters))
        q, _ = Evaluator(model, time).probabilities(["e"])
        return q[0]

    return evaluate


@pytest.mark.parametrize(
    ("rate", "parameters"),
    [
        (use("rate"), [YEARLY]),
        (use("rate"), [parameter("rate", 0.5e9 / 8760, "fit")]),
        ('<parameter name="rate" unit="years-1"/>', [parameter("rate", 0.5)]),
        (tag("div", 1, use("mtbf")), [parameter("mtbf", 2, "years")]),
        (
            use("r"),
            [parameter("r", tag("div", 1, use("m")), "years-1"), parameter("m", 2, "years")],
        ),
        (
            use("r"),
            [parameter("r", tag("div", 1, use("m")), "hours-1"), parameter("m", 2, "years")],
        ),
        (use("r"), [parameter("r", tag("sub", 1, use("rate")), "years-1"), YEARLY]),
        (use("r"), [parameter("r", use("rate")), YEARLY]),
    ],
)
def test_units_are_honoured(probability, rate, parameters):
    assert probability(tag("exponential", rate, TIME), 8760, *parameters) == near(
        1 - math.exp(-0.5)
    )


@pytest.mark.parametrize("rate", [0.5, use("rate")])
def test_a_mission_time_in_years_puts_the_law_in_years(probability, rate):
    expression = tag("exponential", rate, '<system-mission-time unit="years"/>')
    assert probability(expression, 8760, YEARLY) == near(1 - math.exp(-0.5))


@pytest.mark.parametrize(
    ("expression", "extra", "cause"),
    [
        (use("rate"), [], "in years-1, not a probability"),
        (use("alias"), [parameter("alias", use("rate"))], "not a probability"),
        (tag("exponential", tag("div", use("rate"), 8760), TIME), [], "would convert twice"),
        (
            tag("exponential", '<parameter name="rate" unit="fit"/>', TIME),
            [],
            "parameter is in years-1",
        ),
        (
            0.1,
            [
                parameter("twice", tag("mul", 2, use("rate"))),
                parameter("r", use("twice"), "years-1"),
            ],
            'Give parameter "twice" a unit',
        ),
    ],
)
def test_a_doubtful_unit_is_refused(probability, expression, extra, cause):
    with pytest.raises(ftree.ModelError, match=cause):
        probability(expression, 1, YEARLY, *extra)


def test_a_bare_time_beside_a_yearly_rate_is_flagged(load):
    model = load(document(TOP, event("e", tag("exponential", use("rate"), 1)), YEARLY))
    assert "bare number 1, which is taken in hours" in model.warnings[0].message
    assert (model.warnings[0].code, model.warnings[0].element.name) == ("number-without-unit", "e")
