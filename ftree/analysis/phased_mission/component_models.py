"""How a part behaves under one law, from any state and at any age.

A repaired part is in one of five states. The last two occur only during a test that takes time.
"""

import math
from dataclasses import dataclass

import numpy as np

from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.unavailability import Array, exponential, glm, repair_outcomes
from ftree.domain.model import Model
from ftree.engines.markov.evaluation import evaluator_at

from .segments import require_few

WORKING, UNSEEN, IN_REPAIR, IN_TEST, FOUND = range(5)
# What a stretch of a part's life starts with.
NOTHING, TEST_STARTS, TEST_GOES_ON = range(3)

_PROBES = 513


def hazard_of(occurs: Array | float, absent: Array | float) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.where(occurs < 0.5, -np.log1p(-occurs), -np.log(absent)))


class Behaviour:
    """A part that does not age. Its subclasses gather hazard, or are repaired.

    `fixed` is the hazard of a fixed probability, which counts while the law holds. `initial` is
    the probability that a life which begins under this law begins failed. The event has a `share`
    of the part's probability, as each event of a common-cause group has; `fixed` includes it.
    """

    repaired = False
    # Whether the part can be down for a test without having failed.
    disturbed = False
    fixed = initial = 0.0
    share, common_cause = 1.0, False

    def gathered(self, young: Array, old: Array) -> Array:
        """The hazard between two ages, with no repair."""
        return np.zeros_like(old)

    def rate(self, age: Array) -> Array:
        return np.zeros_like(age)

    def paces(self) -> list[float]:
        """The times over which the state changes much."""
        rates = (getattr(self, name, 0) for name in ("failure_rate", "repair_rate", "rate_in_test"))
        return [1 / rate for rate in rates if rate]

    def tests(self, young: float, old: float) -> tuple[Array, Array, bool]:
        """The ages in [young, old) at which tests start and end, and whether one is going on."""
        return np.empty(0), np.empty(0), False

    def entry(self, kind: int) -> Array:
        """The matrix that takes the state into a stretch under this law."""
        matrix = np.eye(5)
        if kind != TEST_GOES_ON:
            matrix[IN_TEST], matrix[FOUND] = matrix[WORKING], matrix[IN_REPAIR]
        return matrix

    def advance(self, state: Array, young: Array, old: Array) -> Array:
        """The state, one row for each of the five, at the older age."""
        hazard, after = self.gathered(young, old), state.copy()
        after[WORKING] = state[WORKING] * np.exp(-hazard)
        after[UNSEEN] = state[UNSEEN] - state[WORKING] * np.expm1(-hazard)
        return after

    def chances(self, state: Array) -> tuple[Array, Array]:
        return state[UNSEEN] + state[IN_REPAIR] + state[FOUND], state[WORKING] + state[IN_TEST]

    def flows(self, state: Array, age: Array) -> tuple[Array, Array]:
        """The probability per hour of going down, and of coming back."""
        return state[WORKING] * self.rate(age), np.zeros_like(age)


@dataclass(eq=False)
class Fixed(Behaviour):
    fixed: float


@dataclass(eq=False)
class Exponential(Behaviour):
    failure_rate: float

    def gathered(self, young: Array, old: Array) -> Array:
        return self.failure_rate * (old - young)

    def rate(self, age: Array) -> Array:
        return np.full_like(age, self.failure_rate)


@dataclass(eq=False)
class Weibull(Behaviour):
    scale: float
    shape: float
    shift: float

    def paces(self) -> list[float]:
        return [self.scale / 4, self.scale, self.scale + self.shift]

    def _worn(self, age: Array) -> Array:
        return np.maximum(age - self.shift, 0) / self.scale

    def gathered(self, young: Array, old: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            return rise(self._worn(young) ** self.shape, self._worn(old) ** self.shape)

    def rate(self, age: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            rate = self.shape / self.scale * self._worn(age) ** (self.shape - 1)
        return np.where(age >= self.shift, rate, 0.0)


class Written(Behaviour):
    """Any other expression of time. If it is `free`, it may fall, and so is no law of ageing."""

    def __init__(self, model: Model, event: str, horizon: float, repairs: bool) -> None:
        self._model, self._event = model, event
        ages = np.linspace(0, horizon, _PROBES)
        self.steps = self._find_steps(ages)
        hazard = self._hazard(np.union1d(ages, self.steps))
        self.free = repairs or bool((hazard[1:] < hazard[:-1] * (1 - 1e-9)).any())
        self.fixed, self._horizon = float(hazard[0]), horizon

    def paces(self) -> list[float]:
        return [self._horizon / 4**power for power in range(1, 8)]

    def _find_steps(self, ages: Array) -> Array:
        """The ages just before and just after each place where a condition, a remainder or the
        like switches. Each switch is traced by itself, so a brief window cannot hide."""
        spans, found = np.array([ages[:-1], ages[1:]]), [np.empty((2, 0))]
        while spans.size:
            evaluator = evaluator_at(self._model, spans, traced=True)
            evaluator.event(self._event)
            turns = [s[0] != s[1] for s in map(np.nan_to_num, evaluator.switches) if s.ndim]
            spans = spans[:, np.any([np.zeros(spans.shape[1], bool), *turns], axis=0)]
            narrow = spans[1] - spans[0] <= 1e-15 * np.maximum(spans[1], 1e-3 * ages[-1])
            found.append(spans[:, narrow])
            (low, high), middle = spans[:, ~narrow], spans[:, ~narrow].mean(axis=0)
            spans = np.concatenate([[low, middle], [middle, high]], axis=1)
            require_few(spans.shape[1], f'steps in the law of "{self._event}"')
        steps = np.concatenate(found, axis=1)
        return steps[:, np.argsort(steps[0])]

    def on_side(self, anchor: Array, age: Array) -> Array:
        """The age, kept to the anchor's side of any step that rounding might carry it across."""
        after = np.searchsorted(self.steps[1], anchor, "right")
        low, high = np.append(0, self.steps[1])[after], np.append(self.steps[0], np.inf)[after]
        return np.where(np.isinf(anchor), age, np.minimum(np.maximum(age, low), high))

    def values(self, age: Array) -> tuple[Array, Array]:
        occurs, absent = evaluator_at(self._model, age).probabilities([self._event])
        return occurs[0], absent[0]

    def _hazard(self, age: Array) -> Array:
        return hazard_of(*self.values(age))

    def gathered(self, young: Array, old: Array) -> Array:
        return rise(self._hazard(young), self._hazard(old))

    def rate(self, age: Array) -> Array:
        """By a central difference, good to about six digits."""
        step = 1e-5 * np.maximum(age, 1e-3 * self._horizon)
        young, old = np.maximum(age - step, 0), np.minimum(age + step, self._horizon)
        young, old = self.on_side(age, young), self.on_side(age, old)
        return np.asarray(self.gathered(young, old) / np.maximum(old - young, 1e-300))


@dataclass(eq=False)
class Repaired(Exponential):
    """Repair starts as soon as the part fails."""

    repair_rate: float
    initial: float = 0.0

    def __post_init__(self) -> None:
        self.repaired = self.repair_rate > 0

    def entry(self, kind: int) -> Array:
        matrix = super().entry(kind)
        matrix[UNSEEN] = matrix[IN_REPAIR]
        return matrix

    def advance(self, state: Array, young: Array, old: Array) -> Array:
        rates = np.array(self.failure_rate), np.array(self.repair_rate)
        from_up, from_down = (glm(np.array(down), *rates, old - young) for down in (0.0, 1.0))
        after = state.copy()
        after[IN_REPAIR] = state[WORKING] * from_up[0] + state[IN_REPAIR] * from_down[0]
        after[WORKING] = state[WORKING] * from_up[1] + state[IN_REPAIR] * from_down[1]
        return after

    def flows(self, state: Array, age: Array) -> tuple[Array, Array]:
        return state[WORKING] * self.failure_rate, state[IN_REPAIR] * self.repair_rate


@dataclass(eq=False)
class Tested(Exponential):
    """A failure stays unseen until a test. Without a `repair_rate`, repair takes no time."""

    interval: float
    first: float
    repair_rate: float | None = None
    rate_in_test: float = 0.0
    test_breaks: float = 0.0
    test_length: float = 0.0
    works_in_test: bool = True
    coverage: float = 1.0
    bad_restart: float = 0.0

    def __post_init__(self) -> None:
        self.repaired = True
        self.disturbed = self.test_breaks > 0 or self.test_length > 0

    def tests(self, young: float, old: float) -> tuple[Array, Array, bool]:
        require_few((old - young) / self.interval, "tests of one part")
        earliest = max(math.floor((young - self.first) / self.interval) - 1, 0)
        latest = math.ceil((old - self.first) / self.interval)
        starts = self.first + self.interval * np.arange(earliest, latest + 1)
        ends = starts + self.test_length
        young, old = young * (1 - 8 * SAME_TIME), old * (1 - 8 * SAME_TIME)
        going_on = bool(((starts < young) & (ends >= young)).any())
        # A test that lasts until the next one starts needs no end of its own.
        ends = ends[(ends >= young) & (ends < old) & (0 < self.test_length < self.interval)]
        return starts[(starts >= young) & (starts < old)], ends, going_on

    def entry(self, kind: int) -> Array:
        matrix = super().entry(kind)
        if kind != TEST_STARTS:
            return matrix
        test = np.eye(5)
        if self.repair_rate is None:
            test[UNSEEN] = test[IN_REPAIR] = test[WORKING]
            return matrix @ test
        test[UNSEEN] = (1 - self.coverage) * test[UNSEEN] + self.coverage * test[FOUND]
        test[WORKING] = self.test_breaks * test[UNSEEN] + (1 - self.test_breaks) * test[IN_TEST]
        return matrix @ test if self.test_length else matrix @ test @ matrix

    def advance(self, state: Array, young: Array, old: Array) -> Array:
        span, after = old - young, super().advance(state, young, old)
        if self.repair_rate is None:
            return after
        rate, repair, restart = np.array([self.failure_rate, self.repair_rate, self.bad_restart])
        working, unseen, waiting = repair_outcomes(rate, repair, restart, span)
        broken, sound = exponential(np.array(self.rate_in_test), span)
        broken = broken * state[IN_TEST]
        after[WORKING] += state[IN_REPAIR] * working
        after[UNSEEN] += state[IN_REPAIR] * unseen + broken * (1 - self.coverage)
        after[IN_REPAIR] *= waiting
        after[IN_TEST] *= sound
        after[FOUND] += broken * self.coverage
        return after

    def chances(self, state: Array) -> tuple[Array, Array]:
        down, up = super().chances(state)
        return (down, up) if self.works_in_test else (down + state[IN_TEST], state[WORKING])

    def flows(self, state: Array, age: Array) -> tuple[Array, Array]:
        in_test = state[IN_TEST] * (self.rate_in_test if self.works_in_test else 0)
        back = state[IN_REPAIR] * ((self.repair_rate or 0) * (1 - self.bad_restart))
        return state[WORKING] * self.failure_rate + in_test, back


def rise(before: Array, after: Array) -> Array:
    """From one infinite hazard to another, the part has certainly failed."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(after), np.inf, np.maximum(after - before, 0))
