"""Cut sets, path sets and prime implicants: counted and ranked without being listed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree import kernel
from ftree.domain.laws.unavailability import Array
from ftree.messages import UsageError
from ftree.registry import Displayed

from .limits import Limits

Kind = Literal["cut set", "path set", "prime implicant"]

# exp(-40) is lost beside 1.
_CERTAIN = 40.0
# Sets more probable than this are taken one by one; for the rest a series converges fast.
_LIKELY = 1 / 32
_NEGLIGIBLE = 2.0**-54


class MinimalSet(NamedTuple):
    """A cut set, path set or prime implicant.

    The `events` of a cut set or prime implicant occur, and the `negated` ones do not. The
    `events` of a path set work, and its `probability` is that they all do.
    """

    events: tuple[str, ...]
    probability: float | None
    share: float | None
    negated: tuple[str, ...] = ()

    @property
    def order(self) -> int:
        return len(self.events) + len(self.negated)


class Batch(NamedTuple):
    """Sets in order, end to end. An element is twice an event's number, plus one if negated."""

    elements: NDArray[np.uint32]
    ends: NDArray[np.uint32]
    probabilities: Array


@dataclass(frozen=True)
class Truncation:
    max_order: int | None = None
    cutoff: float | None = None

    def __post_init__(self) -> None:
        if self.max_order is not None and not (self.max_order >= 1 and self.max_order % 1 == 0):
            raise UsageError(f"the largest order must be 1, 2, 3, ..., not {self.max_order}")
        if self.cutoff is not None and not 0 <= self.cutoff <= 1:
            raise UsageError(f"the cut-off must be from 0 to 1, not {self.cutoff}")


def element_weights(occurs: Array, absent: Array) -> Array:
    """The probabilities of the kernel's elements: each event's occurrence, then its absence."""
    return np.stack([occurs, absent], axis=1).ravel()


def counts_by_order(family: kernel.Family) -> dict[int, int]:
    return {
        order: int.from_bytes(np.array(digits, "<u4").tobytes(), "little")
        for order, digits in family.count_by_order()
    }


class MinimalSets(Displayed):
    """The minimal sets of one top event.

    `count` and `by_order` never list them. Iterating streams them, most probable first (without
    probabilities: smallest first). `complete` is false if `max_order` or `cutoff` was given.
    """

    def __init__(
        self,
        kind: Kind,
        family: kernel.Family,
        events: Sequence[str],
        weights: Array | None,
        narrowing: Truncation,
        resources: Limits,
        total: float | None = None,
    ) -> None:
        """`total` is the sum that shares are taken of, where these sets are part of a family."""
        self.kind = kind
        self._events, self._weights, self._resources = events, weights, resources
        has_shares = weights is not None and kind != "path set"
        if total is None and weights is not None and has_shares:
            total = family.total(weights)
        self._total = total
        if narrowing.max_order is not None:
            family = family.up_to_order(min(int(narrowing.max_order), len(events)))
        if narrowing.cutoff is not None and weights is not None:
            family = family.at_least(weights, narrowing.cutoff)
        self._family = family
        self.complete = narrowing == Truncation()
        self.by_order = counts_by_order(family)
        self.count = sum(self.by_order.values())

    def __repr__(self) -> str:
        return f"<{self.count:,} {self.kind}s>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_family": self._family.nodes(), "_resources": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        resources, (root, nodes) = Limits(), state["_family"]
        family = kernel.Family(2 * len(state["_events"]), root, nodes, resources.budget)
        vars(self).update(state, _family=family, _resources=resources)

    @cached_property
    def share(self) -> float | None:
        """The summed share of these sets, which is below 1 if narrowing dropped some."""
        if self._weights is None or not self._total:
            return None
        return min(self._family.total(self._weights) / self._total, 1.0)

    def __iter__(self) -> Iterator[MinimalSet]:
        names = [name for name in self._events for _ in range(2)]
        known, total = self._weights is not None, self._total
        weights = np.full(len(names), 0.5) if self._weights is None else self._weights
        with self._resources.limits():
            for elements, probability in ranked(self._family, weights):
                share = probability / total if total else None
                negated: tuple[str, ...] = ()
                if self.kind == "prime implicant":
                    negated = tuple([names[e] for e in elements if e & 1])
                    elements = [e for e in elements if not e & 1]
                events = tuple([names[e] for e in elements])
                yield MinimalSet(events, probability if known else None, share, negated)

    def _in_batches(self) -> Iterator[Batch]:
        """For an exporter that writes millions. The sets must have probabilities."""
        assert self._weights is not None
        with self._resources.limits():
            yield from _batches(self._family, self._weights)

    def top(self, count: int) -> list[MinimalSet]:
        """The `count` most probable sets."""
        return list(self.first(count))

    def first(self, count: int | None) -> Iterator[MinimalSet]:
        if count is not None and count < 0:
            raise UsageError(f"cannot list {count} sets")
        return islice(self, None if count is None else min(count, 2**62))

    def records(self, count: int | None = 100) -> list[dict[str, Any]]:
        """The first sets, or with None all of them, as rows that pandas takes as they are."""
        return [
            {"rank": rank, "order": found.order, **found._asdict()}
            for rank, found in enumerate(self.first(count), 1)
        ]


def _batches(family: kernel.Family, weights: Array) -> Iterator[Batch]:
    ranking = kernel.Ranking(family, weights)
    while len((batch := Batch(*ranking.next())).ends):
        yield batch


def ranked(family: kernel.Family, weights: Array) -> Iterator[tuple[list[int], float]]:
    for batch in _batches(family, weights):
        elements, start = batch.elements.tolist(), 0
        for end, probability in zip(batch.ends.tolist(), batch.probabilities.tolist(), strict=True):
            yield elements[start:end], probability
            start = end


def min_cut_upper_bound(family: kernel.Family, weights: Array) -> float:
    """1 - prod(1 - p) over all the sets, to full precision and without listing them.

    -ln(1 - p) is the sum of p**k / k, and the sum of p**k over the sets is one pass.
    """
    total = family.total(weights)
    if total >= _CERTAIN:
        return 1.0
    likely: list[float] = []
    largest = total
    if total > _LIKELY:
        largest = 0.0
        for _, probability in ranked(family, weights):
            if probability <= _LIKELY:
                largest = probability
                break
            likely.append(probability)
    if 1.0 in likely:
        return 1.0
    hazard = -math.fsum(math.log1p(-p) for p in likely)
    power = 1
    while largest > 0 and largest ** (power - 1) > _NEGLIGIBLE:
        hazard += (family.total(weights**power) - math.fsum(p**power for p in likely)) / power
        power += 1
    return -math.expm1(-hazard) + 0.0
