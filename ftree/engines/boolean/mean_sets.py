"""Minimal sets that are ranked by the mean of their probability over time.

The mean of a product is not a product, so the ZDD cannot rank by it. But by Hölder's inequality,
the mean of a product of at most k weights is no more than the product of their k-norms. The ZDD
ranks by that bound, and a set is given out once its mean is no less than the bound of all the rest.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree import kernel
from ftree.domain.laws.arrays import Array
from ftree.messages import LimitError, Message, Option

from .cut_sets import Batch, Kind, MinimalSets, Truncation, counts_by_order, ranked
from .limits import Limits

# The most sets that are held in memory with their means.
MOST_HELD_SETS = 1_000_000

# Means and bounds that differ by less than this share are equal except for rounding.
_ROUNDING = 1e-10
_NUMBERS_IN_A_BLOCK = 2**17
_FIRST_SLICE, _LARGEST_SLICE = 64, 4096

# The elements of a set, and its mean or its bound.
_Entry = tuple[Sequence[int], float]


class TimeWeights(NamedTuple):
    """The weight of each element at each node of a quadrature.

    At node n, element e weighs `factors[e] * table[rows[e], n]`. The last row of the table is all
    ones, and serves the constant elements. Each node stands for its share of the time.
    """

    table: Array
    rows: NDArray[np.intp]
    factors: Array
    shares: Array

    def blocks(self) -> Iterator[tuple[Array, Array]]:
        """Yield the shares of some nodes, and the weights there with a row for each element."""
        size = max(_NUMBERS_IN_A_BLOCK // max(len(self.rows), 1), 1)
        for first in range(0, len(self.shares), size):
            nodes = slice(first, first + size)
            yield self.shares[nodes], self.table[self.rows, nodes] * self.factors[:, None]

    def columns(self) -> Iterator[tuple[float, Array]]:
        """Yield the share of each node, and the weights of the elements there."""
        for shares, weights in self.blocks():
            yield from zip(shares.tolist(), weights.T.copy(), strict=True)

    def norms(self, order: int) -> Array:
        """Return weights whose product bounds the mean of any set of at most this order."""
        norms = self.table.max(axis=1)
        for row in np.flatnonzero(norms):
            # Scaled by its peak, a small probability does not underflow.
            powers = (self.table[row] / norms[row]) ** order
            norms[row] *= (powers * self.shares).sum() ** (1 / order)
        return np.asarray(np.minimum(norms[self.rows] * self.factors, 1))

    def means(self, sets: Sequence[Sequence[int]]) -> list[float]:
        """Return the mean of the product of the weights of each set."""
        width = max(max(map(len, sets), default=0), 1)
        # The element -1 fills the short sets. It weighs 1.
        elements = np.array([[*members, *[-1] * (width - len(members))] for members in sets])
        rows = np.sort(np.append(self.rows, -1)[elements], axis=1)
        distinct, positions = np.unique(rows, axis=0, return_inverse=True)
        means = np.empty(len(distinct))
        size = max(_NUMBERS_IN_A_BLOCK // len(self.shares), 1)
        for first in range(0, len(distinct), size):
            block = distinct[first : first + size]
            products = self.table[block[:, -1]]
            for column in block.T[:-1]:
                if column.max() >= 0:
                    products *= self.table[column]
            means[first : first + size] = np.einsum("ij,j->i", products, self.shares)
        factors = np.append(self.factors, 1)[elements].prod(axis=1)
        return list(np.minimum(means[positions.ravel()] * factors, 1).tolist())


class TimedFamily(NamedTuple):
    """A family of sets, with the weights at the times when it is in force."""

    family: kernel.Family
    weights: TimeWeights

    def total(self) -> float:
        """Return the sum of the means of the sets."""
        columns = self.weights.columns()
        return math.fsum(share * self.family.total(weights) for share, weights in columns)

    def bounds(self) -> Array:
        """Return weights whose product is at least the mean of each set."""
        return self.weights.norms(max([1, *counts_by_order(self.family)]))

    def slices(self, limits: Limits) -> Iterator[tuple[list[_Entry], float]]:
        """Yield some sets with their means, and a bound on the mean of every later set."""
        by_bound, size = ranked(self.family, self.bounds()), _FIRST_SLICE
        while entries := list(islice(by_bound, size)):
            limits.budget.check()
            sets = [elements for elements, _ in entries]
            yield list(zip(sets, self.weights.means(sets), strict=True)), entries[-1][1]
            size = min(2 * size, _LARGEST_SLICE)


class MeanSets(MinimalSets):
    """Minimal sets whose probabilities, shares and cut-off are averages over time.

    If the tree changes, there are several families. A set then counts for 0 while it is not one of
    the minimal sets.
    """

    def __init__(
        self,
        kind: Kind,
        families: Sequence[TimedFamily],
        events: Sequence[str],
        truncation: Truncation,
        limits: Limits,
        total: float | None = None,
    ) -> None:
        if total is None and kind != "path set":
            total = math.fsum(family.total() for family in families)
        self._time_weights = families[0].weights
        self._is_one_family = len(families) == 1
        by_order = Truncation(truncation.max_order)
        bounds = families[0].bounds()
        super().__init__(kind, families[0].family, events, bounds, by_order, limits, total)
        self.complete = truncation == Truncation()
        # The sets in their order, if they had to be listed in order to be counted.
        self._listed: list[_Entry] | None = None
        if not self._is_one_family:
            order = min(int(truncation.max_order or len(events)), len(events))
            narrowed = [
                timed._replace(family=timed.family.up_to_order(order)) for timed in families
            ]
            self._keep(_all_means(narrowed, limits), truncation.cutoff or 0)
        elif truncation.cutoff:
            bounds = self._timed_family.bounds()
            candidates = self._family.at_least(bounds, truncation.cutoff * (1 - _ROUNDING))
            means = _all_means([TimedFamily(candidates, self._time_weights)], limits)
            self._keep(means, truncation.cutoff)

    @property
    def _timed_family(self) -> TimedFamily:
        return TimedFamily(self._family, self._time_weights)

    def _keep(self, entries: Iterable[_Entry], cutoff: float) -> None:
        kept = (entry for entry in entries if entry[1] >= cutoff * (1 - _ROUNDING))
        self._listed = sorted(kept, key=lambda entry: -entry[1])
        self.by_order = dict(sorted(Counter(len(members) for members, _ in self._listed).items()))
        self.count = len(self._listed)

    @cached_property
    def share(self) -> float | None:
        """The sum of the shares of these sets. It is below 1 if truncation dropped some."""
        if not self.total_probability:
            return None
        if self._listed is None:
            total = self._timed_family.total()
        else:
            total = math.fsum(mean for _, mean in self._listed)
        return min(total / self.total_probability, 1.0)

    def _ranked(self) -> Iterator[_Entry]:
        if self._listed is not None:
            yield from self._listed
            return
        waiting: list[tuple[float, int, Sequence[int]]] = []
        arrivals = count()
        for entries, bound in self._timed_family.slices(self._limits):
            for elements, mean in entries:
                heapq.heappush(waiting, (-mean, next(arrivals), elements))
            while waiting and -waiting[0][0] >= bound * (1 - _ROUNDING):
                negated_mean, _, elements = heapq.heappop(waiting)
                yield elements, -negated_mean
            if len(waiting) > MOST_HELD_SETS:
                raise _too_many_sets()
        for negated_mean, _, elements in sorted(waiting):
            yield elements, -negated_mean

    def batches(self) -> Iterator[Batch]:
        """Yield the sets in the order of iteration, many at a time."""
        by_mean = self._ranked()
        with self._limits.raising_limit_errors():
            while entries := list(islice(by_mean, _LARGEST_SLICE)):
                yield Batch(
                    np.array([element for members, _ in entries for element in members], np.uint32),
                    np.cumsum([len(members) for members, _ in entries], dtype=np.uint32),
                    np.array([mean for _, mean in entries]),
                )

    def with_family(
        self, family: kernel.Family, events: Sequence[str], limits: Limits
    ) -> MinimalSets:
        """Return some of the same sets, ranked and shared alike. Its variable i is `events[i]`."""
        elements_here, weights = self._elements_here(events), self._time_weights
        weights = weights._replace(
            rows=np.append(weights.rows, -1)[elements_here],
            factors=np.append(weights.factors, 0)[elements_here],
        )
        timed = TimedFamily(family, weights)
        sets = MeanSets(self.kind, [timed], events, Truncation(), limits, self.total_probability)
        if not self._is_one_family:
            if sets.count > MOST_HELD_SETS:
                raise _too_many_sets()
            means = {frozenset(members): mean for members, mean in self._listed or ()}
            entries = (
                (members, means.get(frozenset(elements_here[members].tolist()), 0.0))
                for members, _ in ranked(family, np.full(len(elements_here), 0.5))
            )
            sets._keep(entries, 0)
        return sets


def _all_means(families: Sequence[TimedFamily], limits: Limits) -> Iterable[_Entry]:
    """Return every set of the families, with the sum of its means in them."""
    if any(sum(counts_by_order(family).values()) > MOST_HELD_SETS for family, _ in families):
        raise _too_many_sets()
    means: dict[Sequence[int], float] = defaultdict(float)
    for family in families:
        for entries, _ in family.slices(limits):
            for elements, mean in entries:
                means[tuple(sorted(elements))] += mean
        if len(means) > MOST_HELD_SETS:
            raise _too_many_sets()
    return means.items()


def _too_many_sets() -> LimitError:
    return LimitError(
        Message(
            "To rank these sets by their means, more than {limit:,} of them would have to be "
            "listed. Narrow them with {max_order}, or find only the mean with {only}.",
            limit=MOST_HELD_SETS,
            max_order=Option("max-order"),
            only=Option("only", "probability"),
        )
    )
