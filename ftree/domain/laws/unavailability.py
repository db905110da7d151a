"""The failure laws, on arrays.

Each returns the probabilities of being failed and of working. Both are computed directly, so
that neither loses digits when the other is close to 1.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Probabilities: TypeAlias = tuple[Array, Array]

# Times this close to a test, in intervals, are at the test; they differ only by rounding.
_AT_TEST = 1e-12


def from_hazard(hazard: Array) -> Probabilities:
    return -np.expm1(-hazard), np.exp(-hazard)


def exponential(rate: Array, time: Array) -> Probabilities:
    return from_hazard(rate * time)


def weibull(scale: Array, shape: Array, shift: Array, time: Array) -> Probabilities:
    return from_hazard((np.maximum(time - shift, 0) / scale) ** shape)


def glm(on_demand: Array, rate: Array, repair: Array, time: Array) -> Probabilities:
    total = rate + repair
    fading = np.exp(-total * time)
    span = time * _mean_decay(total * time)
    return rate * span + on_demand * fading, repair * span + (1 - on_demand) * fading


def _mean_decay(x: Array) -> Array:
    """(1 - exp(-x)) / x, which is 1 at 0."""
    return np.where(x == 0, 1.0, -np.expm1(-x) / np.where(x == 0, 1.0, x))


def periodic_test(*arguments: Array) -> Probabilities:
    """The forms with 4, 5 and 11 arguments. At the instant of a test: the value just before it."""
    if len(arguments) == 4:
        rate, interval, first, time = arguments
        return exponential(rate, _since_test(interval, first, time)[1])
    if len(arguments) == 5:
        rate, repair, interval, first, time = arguments
        no, yes = np.zeros(()), np.ones(())
        return _tested(rate, no, repair, interval, first, no, no, yes, yes, no, time)
    return _tested(*arguments)


def test_phase(*arguments: Array) -> Array:
    """A count that goes up as each test starts, and again as it ends."""
    long = len(arguments) == 11
    interval, first = arguments[3:5] if long else arguments[-3:-1]
    tests, since = _since_test(interval, first, arguments[-1])
    return 2 * tests + (since > arguments[6] if long else 0) * (tests > 0)


def _since_test(interval: Array, first: Array, time: Array) -> tuple[Array, Array]:
    """The number of tests begun before `time`, and the time since the last (or since 0)."""
    periods = (time - first) / interval
    tests = np.maximum(np.ceil(periods - _AT_TEST * np.maximum(np.abs(periods), 1)), 0)
    return tests, np.where(tests > 0, time - first - (tests - 1) * interval, time)


def _matrix(*rows: tuple[Any, ...]) -> Array:
    entries = np.broadcast_arrays(*(entry for row in rows for entry in row))
    return np.stack(entries, axis=-1).reshape(*entries[0].shape, len(rows), 3)


def repair_outcomes(
    rate: Array, repair: Array, bad_restart: Array, span: Array
) -> tuple[Array, Array, Array]:
    """For a part in repair: whether after `span` it works, has failed again unseen, or waits."""
    slower = np.minimum(rate, repair)
    alive = repair * span * np.exp(-slower * span) * _mean_decay(np.abs(repair - rate) * span)
    repaired, waiting = exponential(repair, span)
    failed = bad_restart * repaired + (1 - bad_restart) * np.maximum(repaired - alive, 0)
    return (1 - bad_restart) * alive, failed, waiting


def _tested(
    rate: Array,
    rate_in_test: Array,
    repair: Array,
    interval: Array,
    first: Array,
    test_breaks: Array,
    test_length: Array,
    works_in_test: Array,
    coverage: Array,
    bad_restart: Array,
    time: Array,
) -> Probabilities:
    """A Markov chain over the states working, failed unseen and in repair, in that order."""

    def after_repair(span: Array) -> tuple[Array, Array, Array]:
        return repair_outcomes(rate, repair, bad_restart, span)

    def running(span: Array) -> Array:
        failed, working = exponential(rate, span)
        return _matrix((working, failed, 0.0), (0.0, 1.0, 0.0), after_repair(span))

    def testing(span: Array, usable: Array) -> Array:
        failed, working = exponential(rate_in_test, span)
        broken, sound = test_breaks + (1 - test_breaks) * failed, (1 - test_breaks) * working
        unseen = broken * (1 - coverage) + sound * (1 - usable)
        return _matrix(
            (sound * usable, unseen, broken * coverage),
            (0.0, 1 - coverage, coverage),
            after_repair(span),
        )

    tests, since = _since_test(interval, first, time)
    failed, working = exponential(rate, np.where(tests > 0, first, time))
    state = _matrix((working, failed, 0.0))
    whole_test = testing(test_length, np.ones(()))
    period = whole_test @ running(interval - test_length)
    left = np.nan_to_num(np.maximum(tests - 1, 0), posinf=0)
    while left.any():
        state = np.where((left % 2 == 1)[..., None, None], state @ period, state)
        period, left = period @ period, left // 2
    in_test = (since <= test_length)[..., None, None]
    last = np.where(
        in_test,
        testing(np.minimum(since, test_length), np.where(works_in_test != 0, 1.0, 0.0)),
        whole_test @ running(np.maximum(since - test_length, 0)),
    )
    state = np.where((tests > 0)[..., None, None], state @ last, state)[..., 0, :]
    total = state.sum(axis=-1)
    return (state[..., 1] + state[..., 2]) / total, state[..., 0] / total
