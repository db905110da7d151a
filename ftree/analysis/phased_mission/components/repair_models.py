"""The models of components that are repaired at once, or after a periodic test."""

import math

import numpy as np

from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.unavailability import PeriodicallyTested, Repairable, glm, repair_outcomes
from ftree.messages import Message

from ..segments import MOST_TIME_POINTS, too_many_time_points
from .models import (
    FAILED_UNSEEN,
    FOUND_FAILED,
    IN_REPAIR,
    IN_TEST,
    STATE_COUNT,
    WORKING,
    ComponentModel,
    ConstantRate,
    PeriodStart,
    ScheduledTests,
    mean_times,
)

# A test this close before the start of a period differs from that start only by rounding.
_TEST_ROUNDING = 1 - 8 * SAME_TIME


class RepairedAtOnce(ConstantRate):
    """A component whose repair starts as soon as it fails: the GLM law."""

    def __init__(self, law: Repairable) -> None:
        super().__init__(Exponential(law.failure_rate))
        self.law = law
        self.is_repaired = law.repair_rate > 0
        self.initial_probability = law.initial_probability

    def time_scales(self) -> list[float]:
        return mean_times(self.law.failure_rate, self.law.repair_rate)

    def without_failures(self) -> ComponentModel:
        if not self.is_repaired:
            return super().without_failures()
        return RepairedAtOnce(self.law._replace(failure_rate=0.0, initial_probability=0.0))

    def entry_matrix(self, start: PeriodStart) -> Array:
        matrix = super().entry_matrix(start)
        # A failure that was unseen under an earlier law is seen now.
        matrix[FAILED_UNSEEN] = matrix[IN_REPAIR]
        return matrix

    def advance(self, state: Array, start_ages: Array, end_ages: Array) -> Array:
        rates = np.array(self.law.failure_rate), np.array(self.law.repair_rate)
        durations = end_ages - start_ages
        up_to_down, up_to_up = glm(np.array(0.0), *rates, durations)
        down_to_down, down_to_up = glm(np.array(1.0), *rates, durations)
        later = state.copy()
        later[IN_REPAIR] = state[WORKING] * up_to_down + state[IN_REPAIR] * down_to_down
        later[WORKING] = state[WORKING] * up_to_up + state[IN_REPAIR] * down_to_up
        return later

    def intensities(self, state: Array, ages: Array) -> tuple[Array, Array]:
        return state[WORKING] * self.law.failure_rate, state[IN_REPAIR] * self.law.repair_rate


class RepairedAfterTest(ConstantRate):
    """A component whose failure stays unseen until a periodic test finds it."""

    is_repaired = True

    def __init__(self, law: PeriodicallyTested) -> None:
        super().__init__(Exponential(law.failure_rate))
        self.law = law
        self._life_in_test = Exponential(law.failure_rate_in_test)
        self.has_disruptive_tests = law.test_failure_probability > 0 or law.test_duration > 0

    def time_scales(self) -> list[float]:
        law = self.law
        return mean_times(law.failure_rate, law.repair_rate, law.failure_rate_in_test)

    def without_failures(self) -> ComponentModel:
        return RepairedAfterTest(
            self.law._replace(
                failure_rate=0.0,
                failure_rate_in_test=0.0,
                test_failure_probability=0.0,
                available_in_test=True,
            )
        )

    def tests_between(self, start_age: float, end_age: float) -> ScheduledTests:
        law = self.law
        count = (end_age - start_age) / law.interval
        if count > MOST_TIME_POINTS:
            raise too_many_time_points(
                Message("The number of tests of one part is {number:,.0f}.", number=count)
            )
        # Begin one test early, because that test may still be running.
        first = max(math.floor((start_age - law.first_test) / law.interval) - 1, 0)
        last = math.ceil((end_age - law.first_test) / law.interval)
        starts = law.first_test + law.interval * np.arange(first, last + 1)
        ends = starts + law.test_duration

        low, high = start_age * _TEST_ROUNDING, end_age * _TEST_ROUNDING
        is_running = bool(((starts < low) & (ends >= low)).any())
        # A test needs no end if it takes no time, or lasts until the next test starts.
        has_end = 0 < law.test_duration < law.interval
        return ScheduledTests(
            starts[(starts >= low) & (starts < high)],
            ends[(ends >= low) & (ends < high) & has_end],
            is_running,
        )

    def entry_matrix(self, start: PeriodStart) -> Array:
        end_test = super().entry_matrix(start)
        if start != PeriodStart.TEST_STARTS:
            return end_test
        law, to_state = self.law, np.eye(STATE_COUNT)
        start_test = to_state.copy()
        if law.repair_rate is None:
            # The test and the repair take no time.
            start_test[FAILED_UNSEEN] = start_test[IN_REPAIR] = to_state[WORKING]
            return end_test @ start_test
        missed, broken = 1 - law.coverage, law.test_failure_probability
        if_failed = missed * to_state[FAILED_UNSEEN] + law.coverage * to_state[FOUND_FAILED]
        start_test[FAILED_UNSEEN] = if_failed
        start_test[WORKING] = broken * if_failed + (1 - broken) * to_state[IN_TEST]
        if law.test_duration:
            return end_test @ start_test
        return end_test @ start_test @ end_test

    def advance(self, state: Array, start_ages: Array, end_ages: Array) -> Array:
        law = self.law
        later = super().advance(state, start_ages, end_ages)
        if law.repair_rate is None:
            return later
        durations = end_ages - start_ages
        restored, failed_again, still_in_repair = repair_outcomes(
            np.array(law.failure_rate),
            np.array(law.repair_rate),
            np.array(law.bad_restart_probability),
            durations,
        )
        fails_in_test, survives_test = self._life_in_test.probabilities(durations)
        failed_in_test = fails_in_test * state[IN_TEST]
        later[WORKING] += state[IN_REPAIR] * restored
        later[FAILED_UNSEEN] += state[IN_REPAIR] * failed_again + failed_in_test * (
            1 - law.coverage
        )
        later[IN_REPAIR] *= still_in_repair
        later[IN_TEST] *= survives_test
        later[FOUND_FAILED] += failed_in_test * law.coverage
        return later

    def state_probabilities(self, state: Array) -> Probabilities:
        down, up = super().state_probabilities(state)
        if self.law.available_in_test:
            return down, up
        return down + state[IN_TEST], state[WORKING]

    def intensities(self, state: Array, ages: Array) -> tuple[Array, Array]:
        law = self.law
        failing = state[WORKING] * law.failure_rate
        if law.available_in_test:
            failing = failing + state[IN_TEST] * law.failure_rate_in_test
        good_repair_rate = (law.repair_rate or 0) * (1 - law.bad_restart_probability)
        return failing, state[IN_REPAIR] * good_repair_rate
