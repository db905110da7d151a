"""The interface of a component model, and the models of components without repair.

A component is in one of five states. Only `RepairHistory` follows them all: for a component that
is never repaired, the cumulative hazard is enough. A *state* array has a row with the probability
of each state, and a column for each age.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.distributions.weibull import Weibull

STATE_COUNT = 5
# The last two states occur only during a test that takes time. IN_TEST is a sound component under
# test, and FOUND_FAILED is a failed one, whose repair starts when the test ends.
WORKING, FAILED_UNSEEN, IN_REPAIR, IN_TEST, FOUND_FAILED = range(STATE_COUNT)


class PeriodStart(IntEnum):
    """What happens at the start of a period."""

    NO_TEST = 0
    TEST_STARTS = 1
    TEST_CONTINUES = 2


class ScheduledTests(NamedTuple):
    """The ages at which tests start and end within a span of age."""

    start_ages: Array
    end_ages: Array
    is_running_at_start: bool


class ComponentModel:
    """How a component behaves under one law, from any state and at any age.

    The defaults describe a component that never fails and is never repaired.
    """

    is_repaired = False
    depends_on_age = True
    # Whether a test can take the component down, by breaking it or by taking time.
    has_disruptive_tests = False
    # -ln(1 - q) of a fixed probability, which counts only while this law is in force.
    fixed_hazard = 0.0
    # The probability that a life which begins under this law begins failed.
    initial_probability = 0.0
    # The event has this share of the component's probability, as each event of a common-cause
    # group does. `fixed_hazard` includes the share already.
    share = 1.0
    is_common_cause = False
    # Whether this is the window of a common cause, before it opens or after it closes.
    is_idle = False

    def without_failures(self) -> "ComponentModel":
        """Return a new model in which repairs and tests go on, but nothing more can fail."""
        return ConstantRate(Exponential(0.0))

    def cumulative_hazard(self, start_ages: Array, end_ages: Array) -> Array:
        """Return the integral of the hazard rate between two ages, without repair."""
        return np.zeros_like(end_ages)

    def hazard_rate(self, ages: Array) -> Array:
        return np.zeros_like(ages)

    def time_scales(self) -> list[float]:
        """Return the times over which the state changes much, as a guide for quadrature."""
        return []

    def tests_between(self, start_age: float, end_age: float) -> ScheduledTests:
        """Return the tests from `start_age` up to, but not including, `end_age`."""
        return ScheduledTests(np.empty(0), np.empty(0), False)

    def entry_matrix(self, start: PeriodStart) -> Array:
        """Return the transition matrix for the instant at which a period under this law starts."""
        matrix = np.eye(STATE_COUNT)
        if start != PeriodStart.TEST_CONTINUES:
            # Any test that was running ends.
            matrix[IN_TEST] = matrix[WORKING]
            matrix[FOUND_FAILED] = matrix[IN_REPAIR]
        return matrix

    def advance(self, state: Array, start_ages: Array, end_ages: Array) -> Array:
        """Return the state at the end ages, from that at the start ages. A repair only waits."""
        hazard = self.cumulative_hazard(start_ages, end_ages)
        later = state.copy()
        later[WORKING] = state[WORKING] * np.exp(-hazard)
        later[FAILED_UNSEEN] = state[FAILED_UNSEEN] - state[WORKING] * np.expm1(-hazard)
        return later

    def state_probabilities(self, state: Array) -> Probabilities:
        """Return the probabilities that the component is down, and that it is up."""
        down = state[FAILED_UNSEEN] + state[IN_REPAIR] + state[FOUND_FAILED]
        return down, state[WORKING] + state[IN_TEST]

    def intensities(self, state: Array, ages: Array) -> tuple[Array, Array]:
        """Return the probabilities per hour of going down, and of coming back up."""
        return state[WORKING] * self.hazard_rate(ages), np.zeros_like(ages)


class NotInstalled(ComponentModel):
    """A component that a later change brings into the tree. Until then it never fails."""

    depends_on_age = False


class FixedProbability(ComponentModel):
    """A component with a probability that does not depend on time, such as a failure on demand."""

    depends_on_age = False

    def __init__(self, q: float, p: float) -> None:
        self.fixed_hazard = float(hazard_of(q, p))


class ConstantRate(ComponentModel):
    """A component with an exponential life."""

    def __init__(self, life: Exponential) -> None:
        self.life = life

    def cumulative_hazard(self, start_ages: Array, end_ages: Array) -> Array:
        # The law has no memory, so only the length of the span counts. This loses no digits.
        return np.asarray(self.life.cumulative_hazard(end_ages - start_ages))

    def hazard_rate(self, ages: Array) -> Array:
        return np.asarray(self.life.hazard(ages))

    def time_scales(self) -> list[float]:
        return mean_times(self.life.rate)


class Ageing(ComponentModel):
    """A component with a Weibull life, whose hazard rate depends on its age."""

    def __init__(self, life: Weibull) -> None:
        self.life = life

    def cumulative_hazard(self, start_ages: Array, end_ages: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            at_start = self.life.cumulative_hazard(start_ages)
            at_end = self.life.cumulative_hazard(end_ages)
        return hazard_rise(at_start, at_end)

    def hazard_rate(self, ages: Array) -> Array:
        return np.asarray(self.life.hazard(ages))

    def time_scales(self) -> list[float]:
        return [self.life.scale / 4, self.life.scale, self.life.scale + self.life.shift]


def hazard_of(q: Array | float, p: Array | float) -> Array:
    """Return the cumulative hazard -ln(1 - q), from whichever of q and p has more digits."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.where(q < 0.5, -np.log1p(-q), -np.log(p)))


def hazard_rise(before: Array, after: Array) -> Array:
    """Return how much a cumulative hazard has risen. If it ends infinite, the rise is infinite."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(after), np.inf, np.maximum(after - before, 0))


def mean_times(*rates: float | None) -> list[float]:
    """Return the mean time of each rate that is given and is not zero."""
    return [1 / rate for rate in rates if rate]
