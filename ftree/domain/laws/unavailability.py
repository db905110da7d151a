"""The built-in laws of Open-PSA, on arrays. The arguments are in the order of that format.

Each law returns the probabilities of being failed and of working. Both are computed directly, so
that neither loses digits when the other is close to 1.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Probabilities, Values
from .distributions.exponential import Exponential

# A time that is this close to a test, counted in intervals, differs from it only by rounding.
_AT_TEST = 1e-12
# A tested part is working, failed unseen, or in repair.
_STATES = 3


class Repairable(NamedTuple):
    """A part whose repair starts as soon as it fails: the GLM law. Rates are per hour."""

    failure_rate: Values
    # It is 0 for a part that is never repaired.
    repair_rate: Values
    # The probability that the part is failed at time 0.
    initial_probability: Values = 0.0


class PeriodicallyTested(NamedTuple):
    """A part whose failure stays unseen until a test. Times are in hours, and rates per hour."""

    failure_rate: Values
    interval: Values
    first_test: Values
    # It is None if a repair takes no time.
    repair_rate: Values = None
    failure_rate_in_test: Values = 0.0
    # The probability that the start of a test breaks the part.
    test_failure_probability: Values = 0.0
    test_duration: Values = 0.0
    available_in_test: Values = True
    # The probability that a test finds a failure.
    coverage: Values = 1.0
    # The probability that the part is failed, unseen, at the end of a repair.
    bad_restart_probability: Values = 0.0

    @classmethod
    def from_arguments(cls, *arguments: Values) -> "PeriodicallyTested":
        """Read the arguments of <periodic-test> without the last, which is the time.

        The law has three forms, with 4, 5 and 11 arguments.
        """
        if len(arguments) == 3:
            return cls(*arguments)
        if len(arguments) == 4:
            rate, repair_rate, interval, first_test = arguments
            return cls(rate, interval, first_test, repair_rate)
        rate, rate_in_test, repair_rate, interval, first_test, *details = arguments
        breaks, duration, available, coverage, bad_restart = details
        return cls(
            failure_rate=rate,
            interval=interval,
            first_test=first_test,
            repair_rate=repair_rate,
            failure_rate_in_test=rate_in_test,
            test_failure_probability=breaks,
            test_duration=duration,
            available_in_test=available != 0,
            coverage=coverage,
            bad_restart_probability=bad_restart,
        )


def exponential(rate: Array, time: Array) -> Probabilities:
    """Evaluate the law of a part with a constant failure rate and no repair."""
    return Exponential(rate).probabilities(time)


def weibull(scale: Array, shape: Array, shift: Array, time: Array) -> Probabilities:
    """Evaluate the law of a part that ages and is not repaired."""
    from .distributions.weibull import Weibull

    return Weibull(shape, scale, shift).probabilities(time)


def glm(on_demand: Array, rate: Array, repair_rate: Array, time: Array) -> Probabilities:
    """Evaluate the law of a repairable part that starts failed with probability `on_demand`."""
    total_rate = rate + repair_rate
    decay = np.exp(-total_rate * time)
    decay_integral = time * _mean_decay(total_rate * time)
    failed = rate * decay_integral + on_demand * decay
    working = repair_rate * decay_integral + (1 - on_demand) * decay
    return failed, working


def periodic_test(*arguments: Array) -> Probabilities:
    """Evaluate the law of a tested part. At the instant of a test, give the value before it."""
    part, time = PeriodicallyTested.from_arguments(*arguments[:-1]), arguments[-1]
    if part.repair_rate is None:
        return exponential(part.failure_rate, _tests_before(part, time)[1])
    return _tested_with_repair(part, time)


def test_phase(*arguments: Array) -> Array:
    """Return a count that goes up as each periodic test starts, and again as it ends."""
    part, time = PeriodicallyTested.from_arguments(*arguments[:-1]), arguments[-1]
    tests, since_test = _tests_before(part, time)
    has_duration = len(arguments) > 5
    if not has_duration:
        return 2 * tests
    has_ended = (tests > 0) & (since_test > part.test_duration)
    return np.where(has_ended, 2 * tests + 1, 2 * tests)


def repair_outcomes(
    rate: Array, repair_rate: Array, bad_restart: Array, span: Array
) -> tuple[Array, Array, Array]:
    """Return where a part that is in repair will be after the time `span`.

    The three probabilities are that it works, that it has failed again unseen, and that it is
    still in repair.
    """
    slower_rate = np.minimum(rate, repair_rate)
    rate_gap = np.abs(repair_rate - rate)
    survived = repair_rate * span * np.exp(-slower_rate * span) * _mean_decay(rate_gap * span)
    repaired, in_repair = exponential(repair_rate, span)
    failed = bad_restart * repaired + (1 - bad_restart) * np.maximum(repaired - survived, 0)
    return (1 - bad_restart) * survived, failed, in_repair


def _mean_decay(x: Array) -> Array:
    """Return (1 - exp(-x)) / x, which is 1 at 0."""
    return np.where(x == 0, 1.0, -np.expm1(-x) / np.where(x == 0, 1.0, x))


def _tests_before(part: PeriodicallyTested, time: Array) -> tuple[Array, Array]:
    """Return the number of tests begun before `time`, and the time since the last (or since 0)."""
    periods = (time - part.first_test) / part.interval
    tests = np.maximum(np.ceil(periods - _AT_TEST * np.maximum(np.abs(periods), 1)), 0)
    since_test = time - part.first_test - (tests - 1) * part.interval
    return tests, np.where(tests > 0, since_test, time)


def _tested_with_repair(part: PeriodicallyTested, time: Array) -> Probabilities:
    """Solve the Markov chain over the states working, failed unseen and in repair."""
    tests, since_test = _tests_before(part, time)
    failed, working = exponential(part.failure_rate, np.where(tests > 0, part.first_test, time))
    state = _matrix((working, failed, 0.0))

    # The whole periods are applied by repeated squaring.
    whole_test = _during_test(part, part.test_duration, available=1.0)
    period = whole_test @ _between_tests(part, part.interval - part.test_duration)
    periods_left = np.nan_to_num(np.maximum(tests - 1, 0), posinf=0)
    while periods_left.any():
        state = np.where((periods_left % 2 == 1)[..., None, None], state @ period, state)
        period, periods_left = period @ period, periods_left // 2

    available = np.where(part.available_in_test, 1.0, 0.0)
    last_period = np.where(
        (since_test <= part.test_duration)[..., None, None],
        _during_test(part, np.minimum(since_test, part.test_duration), available),
        whole_test @ _between_tests(part, np.maximum(since_test - part.test_duration, 0)),
    )
    state = np.where((tests > 0)[..., None, None], state @ last_period, state)[..., 0, :]
    total = state.sum(axis=-1)
    return (state[..., 1] + state[..., 2]) / total, state[..., 0] / total


def _between_tests(part: PeriodicallyTested, span: Array) -> Array:
    """Return the transition matrix for a time without a test."""
    failed, working = exponential(part.failure_rate, span)
    return _matrix((working, failed, 0.0), (0.0, 1.0, 0.0), _from_repair(part, span))


def _during_test(part: PeriodicallyTested, span: Array, available: Values) -> Array:
    """Return the transition matrix from the start of a test until `span` later.

    If `available` is 0, a sound part counts as failed, because the test keeps it out of service.
    """
    failed, working = exponential(part.failure_rate_in_test, span)
    breaks, coverage = part.test_failure_probability, part.coverage
    broken = breaks + (1 - breaks) * failed
    sound = (1 - breaks) * working
    unseen = broken * (1 - coverage) + sound * (1 - available)
    return _matrix(
        (sound * available, unseen, broken * coverage),
        (0.0, 1 - coverage, coverage),
        _from_repair(part, span),
    )


def _from_repair(part: PeriodicallyTested, span: Array) -> tuple[Array, Array, Array]:
    return repair_outcomes(part.failure_rate, part.repair_rate, part.bad_restart_probability, span)


def _matrix(*rows: tuple[Values, ...]) -> Array:
    """Return one matrix, in the last two axes, for each point that the entries broadcast to."""
    entries = np.broadcast_arrays(*(entry for row in rows for entry in row))
    return np.stack(entries, axis=-1).reshape(*entries[0].shape, len(rows), _STATES)
