"""Cut sets, path sets and prime implicants, counted and ranked without being listed.

The kernel keeps a family of sets as a zero-suppressed decision diagram (ZDD). A member of a set is
an *element*: element 2i means that event i occurs, and element 2i + 1 means that it does not.
The *weight* of an element is its probability.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree import kernel
from ftree.domain.laws.arrays import Array
from ftree.messages import Message, UsageError
from ftree.registry import Displayed

from .limits import Limits

Kind = Literal["cut set", "path set", "prime implicant"]

# `islice` refuses a count that does not fit in 64 bits.
_LARGEST_COUNT = 2**62
# From this hazard on, 1 - exp(-hazard) rounds to 1.
_CERTAIN_HAZARD = 40.0
# Sets more probable than this are taken one by one. For the other sets a series converges fast.
_LIKELY_PROBABILITY = 1 / 32
_NEGLIGIBLE_TERM = 2.0**-54


class MinimalSet(NamedTuple):
    """A cut set, path set or prime implicant.

    Attributes
    ----------
    events : tuple of str
        The events that occur. For a path set, the events that do not occur (the parts that work).
    probability : float or None
        The probability that all the events are in these states.
    share : float or None
        The probability, divided by the sum over all the sets. A path set has none.
    negated : tuple of str
        The events of a prime implicant that do not occur.
    """

    events: tuple[str, ...]
    probability: float | None
    share: float | None
    negated: tuple[str, ...] = ()

    @property
    def order(self) -> int:
        """The number of events in the set, with the negated ones."""
        return len(self.events) + len(self.negated)


class Batch(NamedTuple):
    """Consecutive sets of a ranking, as arrays. Set i is `elements[ends[i - 1]:ends[i]]`."""

    elements: NDArray[np.uint32]
    ends: NDArray[np.uint32]
    probabilities: Array


@dataclass(frozen=True)
class Truncation:
    """Keeps the sets of at most `max_order` events and of probability `cutoff` or more."""

    max_order: int | None = None
    cutoff: float | None = None

    def __post_init__(self) -> None:
        if self.max_order is not None and not (self.max_order >= 1 and self.max_order % 1 == 0):
            raise UsageError(
                Message(
                    "The largest order must be a whole number of 1 or more, not {order}.",
                    order=self.max_order,
                )
            )
        if self.cutoff is not None and not 0 <= self.cutoff <= 1:
            raise UsageError(
                Message("The cut-off must be from 0 to 1, not {cutoff}.", cutoff=self.cutoff)
            )


def element_weights(q: Array, p: Array) -> Array:
    """Return the weight of each element, from each event's probability q and p = 1 - q."""
    return np.stack([q, p], axis=1).ravel()


def counts_by_order(family: kernel.Family) -> dict[int, int]:
    """Return the number of sets of each order. The kernel gives each number in base 2**32."""
    return {
        order: int.from_bytes(np.array(digits, "<u4").tobytes(), "little")
        for order, digits in family.count_by_order()
    }


class MinimalSets(Displayed):
    """The minimal sets of one top event.

    Iteration yields one `MinimalSet` at a time, the most probable first. Without probabilities,
    the smallest come first. The sets are never listed to find the attributes.

    Attributes
    ----------
    kind : {"cut set", "path set", "prime implicant"}
    count : int
        The number of sets.
    by_order : dict
        The number of sets of each order.
    complete : bool
        False if `max_order` or `cutoff` was given, or if only the leading sets were found.
    event_names : sequence of str
        The name of each event, by the number that it has in a `Batch`.
    total_probability : float or None
        The sum of probabilities that each share is a part of.
    """

    def __init__(
        self,
        kind: Kind,
        family: kernel.Family,
        events: Sequence[str],
        weights: Array | None,
        truncation: Truncation,
        limits: Limits,
        total: float | None = None,
    ) -> None:
        """Truncate the family. If it is a part of a larger one, `total` is the sum over that."""
        self.kind = kind
        self.event_names = events
        self._weights = weights
        self._limits = limits
        if total is None and weights is not None and kind != "path set":
            total = family.total(weights)
        self.total_probability = total
        if truncation.max_order is not None:
            family = family.up_to_order(min(int(truncation.max_order), len(events)))
        if truncation.cutoff is not None and weights is not None:
            family = family.at_least(weights, truncation.cutoff)
        self._family = family
        self.complete = truncation == Truncation()
        self.by_order = counts_by_order(family)
        self.count = sum(self.by_order.values())

    def __repr__(self) -> str:
        return f"<{self.count:,} {self.kind}s>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_family": self._family.nodes(), "_limits": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        limits = Limits()
        root, nodes = state["_family"]
        family = kernel.Family(2 * len(state["event_names"]), root, nodes, limits.budget)
        vars(self).update(state, _family=family, _limits=limits)

    @cached_property
    def share(self) -> float | None:
        """The sum of the shares of these sets. It is below 1 if truncation dropped some."""
        if self._weights is None or not self.total_probability:
            return None
        return min(self._family.total(self._weights) / self.total_probability, 1.0)

    def __iter__(self) -> Iterator[MinimalSet]:
        element_names = [name for name in self.event_names for _ in range(2)]
        has_probabilities = self._weights is not None
        total = self.total_probability
        with self._limits.raising_limit_errors():
            for elements, probability in self._ranked():
                share = min(probability / total, 1.0) if total else None
                negated: tuple[str, ...] = ()
                if self.kind == "prime implicant":
                    negated = tuple([element_names[element] for element in elements if element & 1])
                    elements = [element for element in elements if not element & 1]
                events = tuple([element_names[element] for element in elements])
                yield MinimalSet(events, probability if has_probabilities else None, share, negated)

    def _ranked(self) -> Iterator[tuple[Sequence[int], float]]:
        """Yield the elements and the probability of each set, in the order of iteration."""
        # With equal weights, the most probable sets are the smallest.
        equal_weights = np.full(2 * len(self.event_names), 0.5)
        return ranked(self._family, equal_weights if self._weights is None else self._weights)

    def batches(self) -> Iterator[Batch]:
        """Yield the sets in the order of iteration, many at a time, for a writer of millions.

        The sets must have probabilities.
        """
        assert self._weights is not None
        with self._limits.raising_limit_errors():
            yield from _ranked_batches(self._family, self._weights)

    def with_family(
        self, family: kernel.Family, events: Sequence[str], limits: Limits
    ) -> "MinimalSets":
        """Return some of the same sets, ranked and shared alike. Its variable i is `events[i]`."""
        weights = None
        if self._weights is not None:
            weights = np.append(self._weights, 0)[self._elements_here(events)]
        total = self.total_probability
        return MinimalSets(self.kind, family, events, weights, Truncation(), limits, total)

    def _elements_here(self, events: Sequence[str]) -> NDArray[np.intp]:
        """Return the number here of each element of other variables, or -1 if it has none."""
        row_of = {name: row for row, name in enumerate(self.event_names)}
        rows = np.array([row_of.get(name, -1) for name in events], np.intp)
        return np.maximum(2 * rows[:, None] + [0, 1], -1).ravel()

    def top(self, count: int) -> list[MinimalSet]:
        """Return the most probable sets.

        Parameters
        ----------
        count : int
            The largest number of sets to return.

        Returns
        -------
        list of MinimalSet
            The most probable first. Without probabilities, the smallest first.

        Examples
        --------
        >>> import ftree
        >>> a, b = ftree.BasicEvent("a", 0.1), ftree.BasicEvent("b", 0.3)
        >>> ftree.analyze(ftree.build(a | b)).cut_sets.top(1)[0].events
        ('b',)
        """
        return list(self.first(count))

    def first(self, count: int | None) -> Iterator[MinimalSet]:
        """Return an iterator over the first `count` sets, or with None over all of them."""
        if count is None:
            return iter(self)
        if count < 0:
            raise UsageError(
                Message("The number of sets to list must be 0 or more, not {number}.", number=count)
            )
        return islice(self, min(count, _LARGEST_COUNT))

    def records(self, count: int | None = 100) -> list[dict[str, Any]]:
        """Return the most probable sets as rows for `pandas.DataFrame`.

        Parameters
        ----------
        count : int or None
            The largest number of rows. None gives every set.

        Returns
        -------
        list of dict
            Each has the `rank`, the `order` and the fields of a `MinimalSet`.

        Examples
        --------
        >>> import ftree
        >>> a, b = ftree.BasicEvent("a", 0.5), ftree.BasicEvent("b", 0.5)
        >>> (row,) = ftree.analyze(ftree.build(a & b)).cut_sets.records()
        >>> row["rank"], row["order"], row["probability"]
        (1, 2, 0.25)
        """
        return [
            {"rank": rank, "order": minimal_set.order, **minimal_set._asdict()}
            for rank, minimal_set in enumerate(self.first(count), 1)
        ]


def _ranked_batches(family: kernel.Family, weights: Array) -> Iterator[Batch]:
    ranking = kernel.Ranking(family, weights)
    while True:
        batch = Batch(*ranking.next())
        if len(batch.ends) == 0:
            return
        yield batch


def ranked(family: kernel.Family, weights: Array) -> Iterator[tuple[list[int], float]]:
    """Yield the elements and the probability of each set, the most probable first."""
    for batch in _ranked_batches(family, weights):
        elements = batch.elements.tolist()
        start = 0
        for end, probability in zip(batch.ends.tolist(), batch.probabilities.tolist(), strict=True):
            yield elements[start:end], probability
            start = end


def min_cut_upper_bound(family: kernel.Family, weights: Array) -> float:
    """Return 1 - prod(1 - q) over all the sets, to full precision and without listing them.

    -ln(1 - q) is the sum of q**k / k, and the sum of q**k over the sets takes one pass of the ZDD.
    """
    total = family.total(weights)
    if total >= _CERTAIN_HAZARD:
        return 1.0
    likely: list[float] = []
    # No set that is left to the series is more probable than this.
    largest_other = total
    if total > _LIKELY_PROBABILITY:
        largest_other = 0.0
        for _, probability in ranked(family, weights):
            if probability <= _LIKELY_PROBABILITY:
                largest_other = probability
                break
            likely.append(probability)
    if 1.0 in likely:
        return 1.0
    hazard = -math.fsum(math.log1p(-q) for q in likely)
    power = 1
    while largest_other > 0 and largest_other ** (power - 1) > _NEGLIGIBLE_TERM:
        hazard += (family.total(weights**power) - math.fsum(q**power for q in likely)) / power
        power += 1
    # Adding zero turns -0.0 into 0.0.
    return -math.expm1(-hazard) + 0.0
