"""Event trees, the events that start them, and the consequences that group their sequences."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ftree.messages import Location

from .instructions import Instruction, every_instruction
from .traversal import postorder


@dataclass(frozen=True, eq=False)
class Fork:
    """A branching point. `paths` maps each state of the functional event to its branch."""

    functional_event: str
    paths: Mapping[str, Branch]


@dataclass(frozen=True, eq=False)
class End:
    """A reference to a sequence, or to a named branch that continues the path.

    `tree` is the event tree that defines the sequence or branch.
    """

    kind: Literal["sequence", "branch"]
    name: str
    tree: str
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Branch:
    """A part of a path: some instructions, and then a fork or an end."""

    instructions: tuple[Instruction, ...]
    end: Fork | End

    def subtree(self) -> Iterator[Branch]:
        """Yield this branch and those of the forks after it. Named branches are not followed."""
        stack: list[Branch] = [self]
        while stack:
            branch = stack.pop()
            yield branch
            if isinstance(branch.end, Fork):
                stack += branch.end.paths.values()


@dataclass(frozen=True, eq=False)
class EndState:
    """The definition of a sequence. Its instructions run at the end of each path to it."""

    label: str
    instructions: tuple[Instruction, ...]


@dataclass(frozen=True, eq=False)
class EventTree:
    """The paths from the `initial` branch, through forks and named `branches`, to `sequences`.

    `functional_events` maps names to labels, in the order of the columns of a diagram.
    """

    name: str
    label: str
    functional_events: Mapping[str, str]
    sequences: Mapping[str, EndState]
    branches: Mapping[str, Branch]
    initial: Branch
    location: Location | None = None

    def every_branch(self) -> Iterator[Branch]:
        for start in (self.initial, *self.branches.values()):
            yield from start.subtree()

    def instructions(self) -> Iterator[Instruction]:
        """Yield every instruction of the branches and sequences, also those inside an <if>."""
        owners: list[Branch | EndState] = [*self.every_branch(), *self.sequences.values()]
        return every_instruction(step for owner in owners for step in owner.instructions)


@dataclass(frozen=True, eq=False)
class InitiatingEvent:
    """An event that starts an event tree, or a group of such events.

    `source` is the kind and the name of the definition that gives its frequency. A group has
    `members` instead.
    """

    name: str
    label: str
    tree: str | None
    source: tuple[str, str] | None = None
    members: tuple[str, ...] | None = None
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Consequence:
    """An outcome whose frequency is reported, or a group of such outcomes.

    `sequence` names an initiating event and one of its sequences. A group has `members` instead.
    """

    name: str
    label: str
    sequence: tuple[str, str] | None = None
    members: tuple[str, ...] = ()
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class EventTreeSet:
    """All the event trees of a model, with their initiating events and consequences, by name."""

    trees: Mapping[str, EventTree] = field(default_factory=dict)
    initiating_events: Mapping[str, InitiatingEvent] = field(default_factory=dict)
    consequences: Mapping[str, Consequence] = field(default_factory=dict)

    def instructions(self) -> Iterator[Instruction]:
        for tree in self.trees.values():
            yield from tree.instructions()

    @cached_property
    def parent_groups(self) -> Mapping[str, list[str]]:
        """For each member of a group of initiating events, the groups that list it."""
        parents: dict[str, list[str]] = {}
        for group in self.initiating_events.values():
            for member in group.members or ():
                parents.setdefault(member, []).append(group.name)
        return parents


def groups_of(scenarios: EventTreeSet, name: str) -> list[str]:
    """Return every group that contains the named initiating event, and then the event itself."""
    return list(postorder([name], lambda member: scenarios.parent_groups.get(member, ())))


def trees_of(scenarios: EventTreeSet, name: str) -> list[str]:
    """Return the event trees that an initiating event starts, directly or through its groups."""
    trees = (scenarios.initiating_events[event].tree for event in groups_of(scenarios, name))
    return list(dict.fromkeys(tree for tree in trees if tree))
