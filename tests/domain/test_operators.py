"""The records of the operators agree with what the laws really compute."""

import math
import subprocess
import sys

import numpy as np
import pytest

from ftree.domain import operators
from ftree.domain.evaluation.functions import LAW_FUNCTIONS
from ftree.domain.operators import LAWS, OPERATORS, REPAIR_LAWS, Role, form_of, positions_of

LAW_FORMS = [(name, count) for name in sorted(LAWS) for count in OPERATORS[name].arities]
VALUES = {
    Role.TIME: 152.0,
    Role.FAILURE_RATE: 0.002,
    Role.REPAIR_RATE: 0.05,
    Role.PROBABILITY_ON_DEMAND: 0.9,
    Role.SCALE: 300.0,
    Role.SHAPE: 2.0,
    Role.TIME_SHIFT: 20.0,
    Role.TEST_INTERVAL: 100.0,
    Role.FIRST_TEST: 50.0,
    Role.FAILURE_RATE_IN_TEST: 0.004,
    Role.TEST_FAILURE_PROBABILITY: 0.01,
    Role.TEST_DURATION: 4.0,
    Role.AVAILABLE_IN_TEST: 1.0,
    Role.TEST_COVERAGE: 0.9,
    Role.BAD_RESTART_PROBABILITY: 0.05,
}


def unavailability(name, arguments):
    return LAW_FUNCTIONS[name](*map(np.asarray, arguments))[0]


@pytest.mark.parametrize(("name", "count"), LAW_FORMS)
def test_a_law_does_not_depend_on_the_unit_of_its_rates_and_times(name, count):
    form = form_of(name, count)
    factors = {"time": 60, "rate": 1 / 60, None: 1}
    in_hours = [VALUES[argument.role] for argument in form]
    in_minutes = [VALUES[argument.role] * factors[argument.dimension] for argument in form]
    assert unavailability(name, in_minutes) == pytest.approx(unavailability(name, in_hours))


@pytest.mark.parametrize(("name", "count"), LAW_FORMS)
def test_only_a_law_with_repair_ever_falls(name, count):
    arguments = [VALUES[argument.role] for argument in form_of(name, count)]
    arguments[positions_of(name, count)[Role.TIME]] = np.linspace(0, 400, 81)
    falls = (np.diff(unavailability(name, arguments)) < 0).any()
    assert falls == (name in REPAIR_LAWS)


def test_no_form_repeats_a_role():
    for name, operator in OPERATORS.items():
        for form in operator.forms:
            assert len(positions_of(name, len(form))) == len(form)


@pytest.mark.parametrize(
    ("allowed", "inside", "outside"),
    [
        (operators.NOT_NEGATIVE, [0, 1e300], [-1e-300]),
        (operators.POSITIVE, [1e-300, 1e300], [0, -1]),
        (operators.AT_LEAST_ONE, [1, 5], [0.999]),
        (operators.PROBABILITY, [0, 1], [-0.001, 1.001]),
        (operators.OPEN_UNIT_INTERVAL, [0.001, 0.999], [0, 1]),
    ],
)
def test_a_range_checks_values_and_clips_them_into_itself(allowed, inside, outside):
    assert not allowed.excludes(np.array([*inside, math.nan])).any()
    assert allowed.excludes(np.array(outside)).all()
    assert not allowed.excludes(np.clip(outside, *allowed.clip_limits)).any()


@pytest.mark.parametrize(
    ("name", "accepted"), [("pi", [0]), ("lognormal-deviate", [2, 3]), ("add", [1, 2, 3, 4])]
)
def test_the_numbers_of_arguments(name, accepted):
    assert [count for count in range(5) if OPERATORS[name].accepts(count)] == accepted


def test_the_records_need_no_numpy():
    code = "import sys, ftree.domain.operators; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
