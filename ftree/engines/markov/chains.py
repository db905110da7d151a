"""A continuous-time Markov chain, as a list of transitions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.arrays import Array
from ftree.domain.rbd import StateGraph
from ftree.messages import LimitError, Message, Text

MOST_STATES = 1_000_000

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
# The source, the target, the rate, and whether the transition is wear.
Transition = tuple[int, int, float, bool]
# What is notable in a state, such as which elements are in repair. It is empty if all is well.
Conditions = tuple[Text | str, ...]


class TooManyStatesError(LimitError):
    """The chain of the part or block `name` has more than `most` states."""

    def __init__(self, name: str, most: int = MOST_STATES) -> None:
        super().__init__(name, most)
        self.name = name
        self.most = most

    @property
    def description(self) -> Text:
        return Message(
            'The state graph of "{name}" passes the limit of {most:,} states.',
            name=self.name,
            most=self.most,
        )


def _state_number(state: int) -> Conditions:
    return (str(state),)


@dataclass(frozen=True, eq=False)
class Chain:
    """A chain that starts in state 0. The transitions are sorted by their source."""

    # For each state, whether the system works in it.
    up: Flags
    # For each transition.
    source: Indices
    target: Indices
    rate: Array
    # Which transitions are wear or failure, and so halt while the plant is stopped.
    wear: Flags
    # Describes the state of a given number.
    conditions: Callable[[int], Conditions] = _state_number

    @staticmethod
    def from_transitions(
        up: Iterable[bool],
        transitions: Iterable[Transition],
        conditions: Callable[[int], Conditions] = _state_number,
    ) -> "Chain":
        """Return the chain of these transitions, which must be sorted by their source."""
        source, target, rate, wear = np.array(list(transitions), float).reshape(-1, 4).T
        return Chain(
            up=np.array(list(up), bool),
            source=source.astype(np.intp),
            target=target.astype(np.intp),
            rate=rate.copy(),
            wear=wear > 0,
            conditions=conditions,
        )

    def __len__(self) -> int:
        return len(self.up)

    def leaving(self, chosen: Flags | None = None) -> Array:
        """Return each state's total rate over the chosen transitions, by default over all."""
        rates = self.rate if chosen is None else np.where(chosen, self.rate, 0.0)
        return np.bincount(self.source, rates, len(self)).astype(float)

    def dense(self) -> Array:
        """Return the matrix of rates, with a row for each source and a column for each target."""
        rates = np.zeros((len(self), len(self)))
        np.add.at(rates, (self.source, self.target), self.rate)
        return rates

    def until_failure(self) -> "Chain":
        """Return the chain of the up states, with one last, absorbing state for every failure."""
        if not self.up[0]:
            return Chain.from_transitions([False], [])
        up_count = int(self.up.sum())
        new_number = np.where(self.up, np.cumsum(self.up) - 1, up_count)
        return self.renumbered(np.arange(up_count + 1) < up_count, new_number, self.up[self.source])

    def renumbered(self, up: Flags, new_number: Indices, kept: Flags) -> "Chain":
        """Return the chain of the `kept` transitions, with a new number for each state."""
        source, target = new_number[self.source[kept]], new_number[self.target[kept]]
        return Chain(up, source, target, self.rate[kept], self.wear[kept])


def written_chain(graph: StateGraph) -> Chain:
    """Return the chain of a state graph that the user has written out.

    Only the transitions from up to down count as wear, because the others may be repairs.
    """
    names = [*graph.up, *graph.down]
    number_of = {name: number for number, name in enumerate(names)}
    up = [number < len(graph.up) for number in range(len(names))]
    steps = sorted(
        (number_of[source], number_of[target], rate)
        for source, target, rate in graph.transitions
        if rate
    )
    transitions = (
        (source, target, rate, up[source] and not up[target]) for source, target, rate in steps
    )
    return Chain.from_transitions(up, transitions, lambda state: (names[state],))
