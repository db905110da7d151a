"""Event trees, the events that start them, and the consequences that group their ends."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from ftree.messages import Location

from .instructions import Instruction, every_instruction
from .traversal import postorder


@dataclass(frozen=True, eq=False)
class Fork:
    functional_event: str
    paths: Mapping[str, Branch]


@dataclass(frozen=True, eq=False)
class End:
    """A sequence, or a named branch to go on with. `tree` is where it is defined."""

    kind: Literal["sequence", "branch"]
    name: str
    tree: str
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Branch:
    instructions: tuple[Instruction, ...]
    end: Fork | End

    def and_below(self) -> Iterator[Branch]:
        stack: list[Branch] = [self]
        while stack:
            yield (branch := stack.pop())
            stack += branch.end.paths.values() if isinstance(branch.end, Fork) else ()


@dataclass(frozen=True, eq=False)
class EndState:
    """A sequence as it is defined."""

    label: str
    instructions: tuple[Instruction, ...]


@dataclass(frozen=True, eq=False)
class EventTree:
    name: str
    label: str
    # Their labels, in the order of the columns.
    functional_events: Mapping[str, str]
    sequences: Mapping[str, EndState]
    branches: Mapping[str, Branch]
    initial: Branch
    location: Location | None = None

    def every_branch(self) -> Iterator[Branch]:
        for start in (self.initial, *self.branches.values()):
            yield from start.and_below()

    def instructions(self) -> Iterator[Instruction]:
        owners: list[Branch | EndState] = [*self.every_branch(), *self.sequences.values()]
        return every_instruction(i for owner in owners for i in owner.instructions)


@dataclass(frozen=True, eq=False)
class InitiatingEvent:
    """`source` is the kind and name of what gives its frequency. A group has `members` instead."""

    name: str
    label: str
    tree: str | None
    source: tuple[str, str] | None = None
    members: tuple[str, ...] | None = None
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Consequence:
    """`sequence` is an initiating event and one of its ends. A group has `members` instead."""

    name: str
    label: str
    sequence: tuple[str, str] | None = None
    members: tuple[str, ...] = ()
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class EventTreeSet:
    trees: Mapping[str, EventTree] = field(default_factory=dict)
    initiating_events: Mapping[str, InitiatingEvent] = field(default_factory=dict)
    consequences: Mapping[str, Consequence] = field(default_factory=dict)

    def instructions(self) -> Iterator[Instruction]:
        for tree in self.trees.values():
            yield from tree.instructions()


def groups_of(scenarios: EventTreeSet, name: str) -> list[str]:
    """The initiating event itself, last, and before it every group that it is in."""
    every = scenarios.initiating_events.values()
    return list(postorder([name], lambda own: (g.name for g in every if own in (g.members or ()))))


def trees_of(scenarios: EventTreeSet, name: str) -> list[str]:
    named = (scenarios.initiating_events[own].tree for own in groups_of(scenarios, name))
    return list(dict.fromkeys(filter(None, named)))
