"""Every operation and law, against closed forms, matrix exponentials, sampling and SCRAM."""

import math

import numpy as np
import pytest
from scipy.linalg import expm

import ftree
from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.operators import ARITIES
from support.outside import scram
from support.xml import TIME, document, event, gate, parameter, ref, tag, tree, use

TOP = gate("top", ref("e"))
YES, NO = '<bool value="true"/>', '<bool value="false"/>'


def near(value, tolerance=1e-12):
    return pytest.approx(value, rel=tolerance, abs=0)


@pytest.fixture
def law(load):
    """The probability of an event at the given times, and its complement."""

    def at(expression, times, *parameters):
        model = load(document(TOP, event("e", expression), *parameters))
        occurs, absent = Evaluator(model, times).probabilities(["e"])
        return occurs[0], absent[0]

    return at


UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
OPERATIONS = [
    *((name, [0.3], getattr(math, name)(0.3)) for name in UNARY.split()),
    ("pi", [], math.pi),
    ("neg", [2], -2),
    ("abs", [-2], 2),
    ("add", [1, 2, 4], 7),
    ("sub", [10, 2, 3], 5),
    ("sub", [1, 0.25], 0.75),
    ("mul", [2, 3, 4], 24),
    ("div", [24, 2, 3], 4),
    ("mod", [7, 3], 1),
    ("pow", [2, 5], 32),
    ("min", [3, 1, 2], 1),
    ("max", [1, 3, 2], 3),
    ("mean", [1, 2, 6], 3),
    ("not", [NO], 1),
    ("and", [YES, YES, NO], 0),
    ("and", [YES], 1),
    ("or", [NO, NO, YES], 1),
    *(
        (name, [x, 2], int(result))
        for name, results in {
            "eq": "010",
            "df": "101",
            "lt": "100",
            "gt": "001",
            "leq": "110",
            "geq": "011",
        }.items()
        for x, result in zip((1, 2, 3), results, strict=True)
    ),
    ("ite", [NO, 1, 2], 2),
    ("switch", [tag("case", NO, 1), tag("case", YES, 2), tag("case", YES, 3), 4], 2),
    ("switch", [tag("case", NO, 1), 4], 4),
    ("switch", [4], 4),
    ("exponential", [0.01, 30], 1 - math.exp(-0.3)),
    ("GLM", [0.1, 0.2, 0.3, 2], 0.4 - 0.3 * math.exp(-1)),
    ("GLM", [0.1, 0, 0, 2], 0.1),
    ("Weibull", [100, 2, 10, 60], 1 - math.exp(-0.25)),
    ("Weibull", [100, 0.5, 10, 5], 0),
    ("periodic-test", [0.01, 20, 5, 52], 1 - math.exp(-0.07)),
    ("periodic-test", [0.01, 20, 5, 4], 1 - math.exp(-0.04)),
    ("periodic-test", [0.01, 0.1, 0, 0.30000000000000004], 1 - math.exp(-0.001)),
]
RNG = np.random.default_rng(1)
SIGMA, DRAWS = math.log(3) / 1.6448536, 400_000
DEVIATES = [
    ("uniform-deviate", [1, 4], RNG.uniform(1, 4, DRAWS)),
    ("normal-deviate", [3, 0.5], RNG.normal(3, 0.5, DRAWS)),
    ("lognormal-deviate", [2, 3, 0.95], RNG.lognormal(math.log(2) - SIGMA**2 / 2, SIGMA, DRAWS)),
    ("lognormal-deviate", [-1, 0.5], RNG.lognormal(-1, 0.5, DRAWS)),
    ("gamma-deviate", [2, 3], RNG.gamma(2, 3, DRAWS)),
    ("beta-deviate", [2, 5], RNG.beta(2, 5, DRAWS)),
    (
        "histogram",
        [10, tag("bin", 11, 5), tag("bin", 14, 1)],
        np.where(RNG.uniform(10, 14, DRAWS) <= 11, 5, 1),
    ),
]


def value_of(load, name, arguments):
    model = load(document(TOP, parameter("p", tag(name, *arguments))))
    return float(Evaluator(model, 0).parameter("p").number)


@pytest.mark.parametrize(("name", "arguments", "expected"), OPERATIONS)
def test_operation(load, name, arguments, expected):
    assert value_of(load, name, arguments) == near(expected)


@pytest.mark.parametrize(("name", "arguments", "sample"), DEVIATES)
def test_a_deviate_gives_the_mean_of_its_sample(load, name, arguments, sample):
    assert value_of(load, name, arguments) == near(sample.mean(), 5e-3)


def test_no_operation_is_left_untested():
    assert {case[0] for case in OPERATIONS + DEVIATES} == set(ARITIES)


@pytest.mark.parametrize(
    "expression",
    [
        tag("exponential", 1e-15, TIME),
        tag("GLM", 0, 1e-15, 1e-15, TIME),
        tag("Weibull", 1e15, 1, 0, TIME),
        tag("periodic-test", 1e-15, 0.5, 10, 10, TIME),
        tag("sub", 1, tag("exp", tag("mul", tag("neg", 1e-15), TIME))),
    ],
)
def test_a_tiny_probability_keeps_its_digits(law, expression):
    assert law(expression, 3)[0] == near(3e-15)


def unavailability(
    rate, in_test, repair, interval, first, breaks, length, usable, cover, bad, time
):
    """Steps through the states working, failed, in repair, tested and sound, tested and failed."""
    flow = np.zeros((5, 5))
    flow[0, 1], flow[2, 0], flow[2, 1], flow[3, 4] = rate, repair * (1 - bad), repair * bad, in_test
    flow -= np.diag(flow.sum(axis=1))
    state, now = np.array([1.0, 0, 0, 0, 0]), 0.0
    for start in np.arange(first, time, interval):
        up, down, mending, _, _ = state @ expm(flow * (start - now))
        now = min(start + length, time)
        state = np.array([0, 0, mending, up * (1 - breaks), down + up * breaks])
        up, down, mending, sound, found = state @ expm(flow * (now - start))
        if start + length >= time:
            return 1 - up - sound * usable
        state = np.array([up + sound, down + found * (1 - cover), mending + found * cover, 0, 0])
    return 1 - (state @ expm(flow * (time - now)))[0]


@pytest.mark.parametrize("repair", [0.0, 0.002, 0.3])
@pytest.mark.parametrize("usable", [0, 1])
def test_periodic_tests_follow_their_markov_chain(law, repair, usable):
    times = np.array([0, 20, 50, 52, 54, 60, 150, 153, 777, 2050.5, 2100])
    full = [0.002, 0.004, repair, 100, 50, 0.01, 4, usable, 0.9, 0.05]
    occurs, absent = law(tag("periodic-test", *full, TIME), times)
    assert occurs == pytest.approx([unavailability(*full, t) for t in times], abs=1e-12)
    assert occurs + absent == near(np.ones(len(times)))
    simple = [0.002, 0, repair, 100, 50, 0, 0, 1, 1, 0]
    occurs, _ = law(tag("periodic-test", 0.002, repair, 100, 50, TIME), times)
    assert occurs == pytest.approx([unavailability(*simple, t) for t in times], abs=1e-12)


@pytest.mark.parametrize(
    "expression",
    [
        tag("GLM", 0.01, 1e-3, 0.05, TIME),
        tag("Weibull", 20000, 2.5, 100, TIME),
        tag("periodic-test", 7e-4, 4020, 4740, TIME),
        tag("periodic-test", 7e-4, 4e-3, 1000, 500, TIME),
        tag("periodic-test", 7e-4, 6e-4, 4e-3, 1000, 500, 0.01, 20, YES, 0.9, 0.01, TIME),
        tag("periodic-test", 7e-4, 6e-4, 4e-3, 1000, 750, 0.01, 20, NO, 0.9, 0.01, TIME),
    ],
)
def test_scram_agrees_on_each_law(save, expression):
    file = save(tree(TOP, event("e", expression)))
    theirs = float(scram(file).find(".//sum-of-products").get("probability"))
    assert ftree.analyze(ftree.load(file)).probability == near(theirs, 1e-5)


def test_conditions_work_on_arrays_and_an_untaken_branch_may_be_undefined(law):
    occurs, _ = law(tag("ite", tag("gt", TIME, 1), tag("div", 1, TIME), 0.5), [0, 4, 10])
    assert occurs == near([0.5, 0.25, 0.1])


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (tag("exponential", -1, TIME), "its failure rate is -1 and must not be negative"),
        (tag("Weibull", 0, 2, 0, TIME), "its scale is 0 and must be above 0"),
        (tag("GLM", 2, 1, 1, TIME), "probability on demand is 2"),
        (tag("periodic-test", 1, 0, 0, TIME), "test interval is 0"),
        (tag("periodic-test", 1, 1, 0, 0, TIME), "test interval is 0"),
        (tag("lognormal-deviate", 0.1, 0.5, 0.95), "error factor is 0.5"),
        (tag("lognormal-deviate", 0.1, 3, 95), "level is 95"),
        (tag("uniform-deviate", 0.3, 0.1), "above its upper bound"),
        (tag("histogram", 1, tag("bin", 1, 0.5)), "not above the one before"),
        (tag("div", 1, 0), "it divides by 0"),
        (tag("min", 0.5, tag("div", 1, 0)), "it divides by 0"),
        (tag("log", -1), "-1 gives no finite number"),
        (tag("ite", tag("lt", tag("sqrt", -1), 1), 0.1, 0.2), "in <sqrt>"),
        (tag("ite", NO, tag("log", -1), tag("sqrt", -1)), "in <sqrt>"),
        (tag("mul", 0.5, TIME), "probability 5 at 10 h, which is outside [0, 1]"),
    ],
)
def test_a_wrong_value_is_a_located_error(law, expression, cause):
    with pytest.raises(ftree.ModelError) as raised:
        law(expression, 10)
    assert str(raised.value).startswith('model.xml:3: basic event "e"')
    assert cause in str(raised.value)


YEARLY = parameter("rate", 0.5, "years-1")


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
def test_units_are_honoured(law, rate, parameters):
    assert law(tag("exponential", rate, TIME), 8760, *parameters)[0] == near(1 - math.exp(-0.5))


@pytest.mark.parametrize("rate", [0.5, use("rate")])
def test_a_mission_time_in_years_puts_the_law_in_years(law, rate):
    expression = tag("exponential", rate, '<system-mission-time unit="years"/>')
    assert law(expression, 8760, YEARLY)[0] == near(1 - math.exp(-0.5))


@pytest.mark.parametrize(
    ("expression", "extra", "cause"),
    [
        (use("rate"), [], "in years-1, not a probability"),
        (use("alias"), [parameter("alias", use("rate"))], "not a probability"),
        (tag("exponential", tag("div", use("rate"), 8760), TIME), [], "would convert twice"),
        (tag("exponential", '<parameter name="rate" unit="fit"/>', TIME), [], "it is in years-1"),
        (
            0.1,
            [
                parameter("twice", tag("mul", 2, use("rate"))),
                parameter("r", use("twice"), "years-1"),
            ],
            'give parameter "twice" a unit',
        ),
    ],
)
def test_a_doubtful_unit_is_refused(law, expression, extra, cause):
    with pytest.raises(ftree.ModelError, match=cause):
        law(expression, 1, YEARLY, *extra)


def test_a_bare_time_beside_a_yearly_rate_is_flagged(load):
    model = load(document(TOP, event("e", tag("exponential", use("rate"), 1)), YEARLY))
    assert "bare number 1, which is taken in hours" in model.warnings[0].message
