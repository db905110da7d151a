"""The state of one basic event throughout the mission, across stages, changes and renewals.

A question about a time comes with an anchor: a time in the same stretch, away from its ends. The
anchor says which side of a jump is meant.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.unavailability import Array, Probabilities, from_hazard

from .component_models import (
    IN_REPAIR,
    NOTHING,
    TEST_GOES_ON,
    TEST_STARTS,
    WORKING,
    Behaviour,
    Fixed,
    Tested,
    Written,
    hazard_of,
    rise,
)
from .segments import Indices, Schedule, groups, merged, require_few


class History:
    """A part that is never repaired. It is failed once its hazard passes a threshold of its own.

    The mission is cut into stretches, each with one law and within one life of the part.
    """

    def __init__(
        self, schedule: Schedule, laws: Sequence[Behaviour], law: Indices, life: Indices
    ) -> None:
        """`law` and `life` say, for each segment, which law holds and which life runs."""
        self.laws, self._end = laws, schedule.end
        first = np.flatnonzero((np.diff(law, prepend=-1) != 0) | (np.diff(life, prepend=-1) != 0))
        self._starts, self._law = schedule.starts[first], law[first]
        self._life: Indices = np.cumsum(np.diff(life[first], prepend=-1) != 0) - 1
        self._fresh = np.diff(self._life, prepend=-1) != 0
        self._born = self._starts[self._fresh][self._life]
        self.repaired = any(behaviour.repaired for behaviour in laws)
        self.free = any(isinstance(b, Written) and b.free for b in laws)
        self.divided = any(law.common_cause and law.share < 1 for law in laws)
        self.steady = len({behaviour.fixed for behaviour in laws}) == 1
        forms, places = np.unique(schedule.form, return_index=True)
        self.fixed_in = {int(f): laws[law[i]].fixed for f, i in zip(forms, places, strict=True)}
        there = [type(laws[index]) is not Behaviour for index in self._law]
        self.arrival = float(self._starts[there.index(True)]) if any(there) else math.inf
        initial = self._of_law("initial")
        self.misses_demand = bool((initial != initial[self._fresh][self._life])[initial > 0].any())

    @property
    def one_law_a_life(self) -> bool:
        return bool(self._fresh.all())

    @property
    def one_share_a_life(self) -> bool:
        share = self._of_law("share")
        return bool((self._fresh | np.isclose(share, np.roll(share, 1), 1e-12, 0)).all())

    @property
    def knots(self) -> Array:
        """The times at which the state may jump."""
        fixed = self._of_law("fixed")
        knots = [self._starts[self._fresh | (fixed != np.roll(fixed, 1))]]
        for law, where, young, old in self._whole_stretches():
            if isinstance(law, Written):
                firsts, lasts = np.searchsorted(law.steps[1], [young, old])
                require_few((lasts - firsts).sum(), "steps in one part's law")
                for index in np.flatnonzero(lasts > firsts):
                    knots.append(
                        self._born[where[index]] + law.steps[1, firsts[index] : lasts[index]]
                    )
        return np.concatenate(knots)

    def age_under_one_law(self, anchor: float) -> float | None:
        """The part's age at the end, if the law then in force has held all its life."""
        last = self._stretch(np.array([anchor]))[0]
        laws = self._law[: last + 1][self._life[: last + 1] == self._life[last]]
        law = self.laws[laws[-1]]
        fixed = all(isinstance(self.laws[own], Fixed) for own in set(laws))
        alone = type(law) is not Behaviour and (fixed or (laws == laws[-1]).all())
        return float(self._end - self._born[last]) if alone else None

    def life(self, anchors: Array) -> Indices:
        return self._life[self._stretch(anchors)]

    def levels(self, anchors: Array, times: Array) -> list[Array]:
        """The hazards that count against the part's thresholds, as if nothing were repaired.

        A fixed probability that varies has a threshold of its own: passing a demand says nothing
        of the wear that the part can take.
        """
        gathered, fixed = np.empty_like(times), np.empty_like(times)
        for law, where, stretch, young, old in self._by_law(anchors, times):
            gathered[where] = self._worn(law, stretch, law.gathered(young, old))
            fixed[where] = law.fixed
        return [gathered + fixed] if self.steady else [gathered, fixed]

    def _worn(self, law: Behaviour, stretch: Indices, gain: Array) -> Array:
        """The hazard after the law has gained so much in a stretch."""
        return np.asarray(self._gathered[stretch] + _part_of(gain, law.share))

    def lasting(self, anchors: Array, times: Array) -> Probabilities:
        """The chances without the fixed probability of the law in force."""
        if self.steady:
            return self.chances(anchors, times)
        return from_hazard(self.levels(anchors, times)[0])

    def exposure(self, anchors: Array, starts: Array, ends: Array) -> Array:
        """The hazard of failing between two times that no test or change separates."""
        exposure = np.empty_like(ends)
        for law, where, stretch, _, old in self._by_law(anchors, ends):
            young = np.maximum(starts[where] - self._born[stretch], 0)
            exposure[where] = (
                0 if law.disturbed or self.free else _part_of(law.gathered(young, old), law.share)
            )
        return exposure

    def chances(self, anchors: Array, times: Array) -> Probabilities:
        occurs, absent = from_hazard(np.sum(self.levels(anchors, times), axis=0))
        for law, where, _, _, age in self._by_law(anchors, times) if self.free else ():
            if isinstance(law, Written):
                occurs[where], absent[where] = law.values(age)
        return occurs, absent

    def flows(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        """The probability per hour of going down, and of coming back."""
        down = np.exp(-np.sum(self.levels(anchors, times), axis=0))
        for law, where, _, _, age in self._by_law(anchors, times):
            down[where] *= np.where(down[where] > 0, _part_of(law.rate(age), law.share), 0)
        return down, np.zeros_like(down)

    def _stretch(self, anchors: Array) -> Indices:
        return np.maximum(np.searchsorted(self._starts, anchors) - 1, 0)

    def _of_law(self, attribute: str) -> Array:
        return np.array([getattr(law, attribute) for law in self.laws], dtype=float)[self._law]

    def _by_law(
        self, anchors: Array, times: Array
    ) -> Iterator[tuple[Behaviour, Indices, Indices, Array, Array]]:
        """For each law: its positions, their stretches, and the ages at those's start and now."""
        stretches = self._stretch(anchors)
        for where in groups(self._law[stretches]):
            stretch = stretches[where]
            young, old = self._starts[stretch], times[where]
            born = self._born[stretch]
            law = self.laws[self._law[stretch[0]]]
            young, old = young - born, np.maximum(old, young) - born
            if isinstance(law, Written):
                sided = law.on_side(anchors[where] - born, old)
                old = np.where(np.abs(sided - old) <= 1e-11 * self._end, sided, old)
            yield law, where, stretch, young, old

    def _whole_stretches(self) -> Iterator[tuple[Behaviour, Indices, Array, Array]]:
        ends = np.append(self._starts[1:], self._end)
        for where in groups(self._law):
            born = self._born[where]
            yield (
                self.laws[self._law[where[0]]],
                where,
                self._starts[where] - born,
                ends[where] - born,
            )

    @cached_property
    def _gains(self) -> tuple[Array, Array]:
        """For each stretch: the hazard that a life would begin with, and that which it adds."""
        gains, initial = np.empty_like(self._starts), self._of_law("initial")
        for law, where, young, old in self._whole_stretches():
            gains[where] = law.gathered(young, old)
        return hazard_of(initial, 1 - initial), gains

    def _summed(self, initial: Array, gains: Array) -> Array:
        """The total, in its life, at the start of each stretch."""
        steps = np.where(self._fresh, initial, np.roll(gains, 1))
        lives = np.split(steps, np.flatnonzero(self._fresh)[1:])
        return steps if self.one_law_a_life else np.concatenate([life.cumsum() for life in lives])

    @cached_property
    def _gathered(self) -> Array:
        return self._summed(*(_part_of(own, self._of_law("share")) for own in self._gains))


class ShareHistory(History):
    """An event that has a share of whatever probability an unrepaired part gains.

    So Open-PSA defines a common cause. A plain History gives it that share of the hazard instead.
    """

    @cached_property
    def _entering(self) -> tuple[Array, Array, Array]:
        """At each start: P(the part works), and P(it has failed) within and outside the share."""
        (initial, gains), share = self._gains, self._of_law("share")
        working = np.exp(-self._summed(initial, gains))
        first, later = -np.expm1(-initial), working * -np.expm1(-gains)
        within, outside = (self._summed(own * first, own * later) for own in (share, 1 - share))
        return working, within, outside

    def _worn(self, law: Behaviour, stretch: Indices, gain: Array) -> Array:
        working, within, outside = (own[stretch] for own in self._entering)
        fails, survives = (working * side for side in from_hazard(gain))
        occurs = np.minimum(within + law.share * fails, 1)
        return hazard_of(occurs, outside + (1 - law.share) * fails + survives)

    def exposure(self, anchors: Array, starts: Array, ends: Array) -> Array:
        if self.free:
            return np.zeros_like(ends)
        return rise(*(self.levels(anchors, times)[0] for times in (starts, ends)))

    def flows(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        down = np.empty_like(times)
        for law, where, stretch, young, age in self._by_law(anchors, times):
            working = self._entering[0][stretch] * np.exp(-law.gathered(young, age) - law.fixed)
            down[where] = _part_of(law.rate(age), law.share * working)
        return down, np.zeros_like(down)


class RepairHistory(History):
    """A part that is repaired under some law: a Markov chain, with tests as further cuts."""

    def __init__(
        self, schedule: Schedule, laws: Sequence[Behaviour], law: Indices, life: Indices
    ) -> None:
        super().__init__(schedule, laws, law, life)
        self._kind = np.full(len(self._starts), NOTHING)
        self._tests = np.empty(0)
        if any(isinstance(behaviour, Tested) for behaviour in laws):
            self._cut_at_tests(schedule.starts)
        self._states = self._entering()

    @property
    def knots(self) -> Array:
        switches = self._starts[
            self._of_law("disturbed") + np.roll(self._of_law("disturbed"), 1) > 0
        ]
        return np.concatenate([super().knots, self._tests, switches])

    def _cut_at_tests(self, segments: Array) -> None:
        begun, ended = [np.empty(0)], [np.empty(0)]
        for law, where, young, old in self._whole_stretches():
            for index, *ages in zip(where, young.tolist(), old.tolist(), strict=True):
                starts, ends, going_on = law.tests(*ages)
                begun.append(starts + self._born[index])
                ended.append(ends + self._born[index])
                self._kind[index] = TEST_GOES_ON if going_on else NOTHING
        # A test that falls on the end of a segment takes that very time.
        grid = merged(segments, np.concatenate([*begun, *ended]))
        middles = (grid[:-1] + grid[1:]) / 2
        starts, ends = (grid[np.searchsorted(middles, np.concatenate(t))] for t in (begun, ended))
        self._tests = np.concatenate([starts, ends])
        added = np.setdiff1d(self._tests, self._starts)
        order = np.argsort(np.concatenate([self._starts, added]), kind="stable")
        parent = np.concatenate([np.arange(len(self._starts)), self._stretch(added)])[order]
        self._starts = np.concatenate([self._starts, added])[order]
        self._law, self._life, self._born = (a[parent] for a in (self._law, self._life, self._born))
        self._fresh = np.diff(self._life, prepend=-1) != 0
        self._kind = self._kind[parent]
        self._kind[np.isin(self._starts, ends)] = NOTHING
        self._kind[np.isin(self._starts, starts)] = TEST_STARTS

    def _entering(self) -> Array:
        """The state just after the start of each stretch."""
        count = len(self._starts)
        entries, passes = np.empty((count, 5, 5)), np.empty((count, 5, 5))
        for law, where, young, old in self._whole_stretches():
            entries[where] = np.array([law.entry(kind) for kind in range(3)])[self._kind[where]]
            for row, state in enumerate(np.eye(5)):
                passes[where, row] = law.advance(np.outer(state, np.ones(len(where))), young, old).T
        steps = np.roll(passes, 1, axis=0)
        initial = self._of_law("initial")[self._fresh, None]
        steps[self._fresh] = 0
        steps[self._fresh, :, WORKING], steps[self._fresh, :, IN_REPAIR] = 1 - initial, initial
        states = _running_products(steps @ entries)[:, WORKING]
        return np.ascontiguousarray((states / states.sum(axis=1, keepdims=True)).T)

    def _now(
        self, anchors: Array, times: Array
    ) -> Iterator[tuple[Behaviour, Indices, Array, Array]]:
        for law, where, stretch, young, old in self._by_law(anchors, times):
            yield law, where, law.advance(self._states[:, stretch], young, old), old

    def lasting(self, anchors: Array, times: Array) -> Probabilities:
        return self.chances(anchors, times, with_fixed=self.steady)

    def chances(self, anchors: Array, times: Array, with_fixed: bool = True) -> Probabilities:
        occurs, absent = np.empty_like(times), np.empty_like(times)
        for law, where, state, _ in self._now(anchors, times):
            (down, up), fixed = law.chances(state), law.fixed if with_fixed else 0.0
            down, up = law.share * down, up + (1 - law.share) * down
            occurs[where], absent[where] = down - up * np.expm1(-fixed), up * np.exp(-fixed)
        return np.minimum(occurs, 1), np.minimum(absent, 1)

    def flows(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        flows = np.empty((2, len(times)))
        for law, where, state, age in self._now(anchors, times):
            flows[:, where] = np.array(law.flows(state, age)) * law.share * np.exp(-law.fixed)
        return flows[0], flows[1]


def _part_of(hazard: Array, share: Array | float) -> Array:
    """No share of an infinite hazard is none."""
    return np.where(share > 0, hazard, 0) * share


def _running_products(matrices: NDArray[np.float64]) -> NDArray[np.float64]:
    """The product of each prefix, in as many halvings as the count has bits."""
    if len(matrices) == 1:
        return matrices
    products = matrices.copy()
    products[1::2] = _running_products(matrices[:-1:2] @ matrices[1::2])
    products[2::2] = products[1:-1:2] @ matrices[2::2]
    return products
