"""Every operation and law, against closed forms, matrix exponentials, sampling and SCRAM."""

import math

import numpy as np
import pytest
from scipy.linalg import expm

import ftree
from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.operators import OPERATORS
from support.outside import scram
from support.xml import TIME, document, event, gate, parameter, ref, tag, tree

TOP = gate("top", ref("e"))
YES, NO = '<bool value="true"/>', '<bool value="false"/>'


def near(value, tolerance=1e-12):
    return pytest.approx(value, rel=tolerance, abs=0)


@pytest.fixture
def law(load):
    """Return a function that evaluates a law at the given times, with its complement."""

    def at(expression, times, *parameters):
        model = load(document(TOP, event("e", expression), *parameters))
        q, p = Evaluator(model, times).probabilities(["e"])
        return q[0], p[0]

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
    assert {case[0] for case in OPERATIONS + DEVIATES} == set(OPERATORS)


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
    rate, in_test, repair, interval, first, breaks, length, usable, coverage, bad_restart, time
):
    """Solve the Markov chain of a tested part with matrix exponentials.

    The states are: working, failed, in repair, in a test and working, in a test and failed.
    """
    generator = np.zeros((5, 5))
    generator[0, 1] = rate
    generator[2, 0] = repair * (1 - bad_restart)
    generator[2, 1] = repair * bad_restart
    generator[3, 4] = in_test
    generator -= np.diag(generator.sum(axis=1))
    state, now = np.array([1.0, 0, 0, 0, 0]), 0.0
    for start in np.arange(first, time, interval):
        up, down, in_repair, _, _ = state @ expm(generator * (start - now))
        now = min(start + length, time)
        state = np.array([0, 0, in_repair, up * (1 - breaks), down + up * breaks])
        up, down, in_repair, tested_working, tested_failed = state @ expm(generator * (now - start))
        if start + length >= time:
            return 1 - up - tested_working * usable
        state = np.array(
            [
                up + tested_working,
                down + tested_failed * (1 - coverage),
                in_repair + tested_failed * coverage,
                0,
                0,
            ]
        )
    return 1 - (state @ expm(generator * (time - now)))[0]


@pytest.mark.parametrize("repair", [0.0, 0.002, 0.3])
@pytest.mark.parametrize("usable", [0, 1])
def test_periodic_tests_follow_their_markov_chain(law, repair, usable):
    times = np.array([0, 20, 50, 52, 54, 60, 150, 153, 777, 2050.5, 2100])
    full = [0.002, 0.004, repair, 100, 50, 0.01, 4, usable, 0.9, 0.05]
    q, p = law(tag("periodic-test", *full, TIME), times)
    assert q == pytest.approx([unavailability(*full, t) for t in times], abs=1e-12)
    assert q + p == near(np.ones(len(times)))
    simple = [0.002, 0, repair, 100, 50, 0, 0, 1, 1, 0]
    q, _ = law(tag("periodic-test", 0.002, repair, 100, 50, TIME), times)
    assert q == pytest.approx([unavailability(*simple, t) for t in times], abs=1e-12)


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
    scram_probability = float(scram(file).find(".//sum-of-products").get("probability"))
    assert ftree.analyze(ftree.load(file)).probability == near(scram_probability, 1e-5)


def test_conditions_work_on_arrays_and_an_untaken_branch_may_be_undefined(law):
    q, _ = law(tag("ite", tag("gt", TIME, 1), tag("div", 1, TIME), 0.5), [0, 4, 10])
    assert q == near([0.5, 0.25, 0.1])


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (tag("exponential", -1, TIME), '"failure rate" is -1. It must not be negative.'),
        (tag("Weibull", 0, 2, 0, TIME), '"scale" is 0. It must be above 0.'),
        (tag("GLM", 2, 1, 1, TIME), '"probability on demand" is 2'),
        (tag("periodic-test", 1, 0, 0, TIME), '"test interval" is 0'),
        (tag("periodic-test", 1, 1, 0, 0, TIME), '"test interval" is 0'),
        (tag("lognormal-deviate", 0.1, 0.5, 0.95), '"error factor" is 0.5'),
        (tag("lognormal-deviate", 0.1, 3, 95), '"confidence level" is 95'),
        (
            tag("periodic-test", 1, 1, 1, 10, 0, 0, 11, YES, 1, 0, TIME),
            "the test duration, 11, exceeds the test interval",
        ),
        (tag("uniform-deviate", 0.3, 0.1), "above the upper bound"),
        (tag("histogram", 1, tag("bin", 1, 0.5)), "not above the one before"),
        (tag("div", 1, 0), "<div> divides by 0"),
        (tag("min", 0.5, tag("div", 1, 0)), "<div> divides by 0"),
        (tag("log", -1), "<log> gives no finite number for -1"),
        (tag("ite", tag("lt", tag("sqrt", -1), 1), 0.1, 0.2), "<sqrt> gives no finite number"),
        (tag("ite", NO, tag("log", -1), tag("sqrt", -1)), "<sqrt> gives no finite number"),
        (tag("mul", 0.5, TIME), "probability 5 at 10 h, which is outside [0, 1]"),
    ],
)
def test_a_wrong_value_is_a_located_error(law, expression, cause):
    with pytest.raises(ftree.ModelError) as raised:
        law(expression, 10)
    assert str(raised.value).startswith('model.xml:3: Basic event "e"')
    assert raised.value.problems[0].element == ("basic-event", "e")
    assert cause in str(raised.value)
