"""A continuous-time Markov chain, as a list of transitions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.unavailability import Array
from ftree.domain.rbd import StateGraph
from ftree.messages import LimitError

MOST_STATES = 1_000_000

Numbers = NDArray[np.intp]
Flags = NDArray[np.bool_]


class TooManyStatesError(LimitError):
    def __init__(self, name: str, most: int = MOST_STATES) -> None:
        super().__init__(name, most)

    def __str__(self) -> str:
        return f'the state graph of "{self.args[0]}" passes the limit of {self.args[1]:,} states'


@dataclass(frozen=True, eq=False)
class Chain:
    """It starts in state 0. The transitions are sorted by their source."""

    up: Flags
    source: Numbers
    target: Numbers
    rate: Array
    # Which transitions are wear or failure, and so halt while the plant is stopped.
    wear: Flags
    # A state in words.
    describe: Callable[[int], str] = str

    @staticmethod
    def of(
        up: Iterable[bool],
        transitions: Iterable[tuple[int, int, float, bool]],
        describe: Callable[[int], str],
    ) -> "Chain":
        source, target, rate, wear = np.array(list(transitions), float).reshape(-1, 4).T
        ends = source.astype(np.intp), target.astype(np.intp)
        return Chain(np.array(list(up), bool), *ends, rate.copy(), wear > 0, describe)

    def __len__(self) -> int:
        return len(self.up)

    def leaving(self, chosen: Flags | None = None) -> Array:
        """Each state's total rate over the chosen transitions, by default all."""
        rates = self.rate if chosen is None else self.rate * chosen
        return np.bincount(self.source, rates, len(self)).astype(float)

    def dense(self) -> Array:
        rates = np.zeros((len(self), len(self)))
        np.add.at(rates, (self.source, self.target), self.rate)
        return rates

    def until_failure(self) -> "Chain":
        """The states that are up, and one last state that stands for any failure and never ends."""
        count, kept = int(self.up.sum()), self.up[self.source]
        if not self.up[0]:
            return Chain.of([False], [], str)
        number = np.where(self.up, np.cumsum(self.up) - 1, count)
        ends = number[self.source[kept]], number[self.target[kept]]
        return Chain(np.arange(count + 1) < count, *ends, self.rate[kept], self.wear[kept])


def written_chain(graph: StateGraph) -> Chain:
    """Only the steps from up to down count as wear, since the rest may be repairs."""
    names = [*graph.up, *graph.down]
    number, count = {name: index for index, name in enumerate(names)}, len(graph.up)
    steps = sorted((number[a], number[b], rate) for a, b, rate in graph.transitions if rate)
    transitions = ((a, b, rate, a < count <= b) for a, b, rate in steps)
    return Chain.of((index < count for index in range(len(names))), transitions, names.__getitem__)
