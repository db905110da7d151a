"""Instructions: what a stage, a change or a branch of an event tree does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ftree.messages import Location

from .expressions import Expression

Kind = Literal["gate", "house-event", "basic-event", "parameter"]


@dataclass(frozen=True, eq=False)
class Setting:
    """Gives a gate a formula, a house event a state, or an event or parameter an expression."""

    kind: Kind
    name: str
    value: Any
    location: Location | None = None
    # On a path of an event tree, "backward" and "both" reach what has been collected already.
    direction: str = "forward"

    def __str__(self) -> str:
        return f'{self.kind.replace("-", " ")} "{self.name}"'


@dataclass(frozen=True, eq=False)
class If:
    condition: Expression
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...]
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Collect:
    """Adds a formula to a sequence, or multiplies its probability by an expression."""

    kind: Literal["formula", "expression"]
    value: Any
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Link:
    """Continues a sequence in another event tree."""

    tree: str
    location: Location | None = None


Instruction: TypeAlias = Setting | If | Collect | Link


def every_instruction(instructions: Iterable[Instruction]) -> Iterator[Instruction]:
    """The given instructions and those in both branches of each choice."""
    stack = list(instructions)[::-1]
    while stack:
        yield (instruction := stack.pop())
        if isinstance(instruction, If):
            stack += [*instruction.then, *instruction.otherwise][::-1]


def possible_settings(instructions: Iterable[Instruction]) -> list[Setting]:
    return [found for found in every_instruction(instructions) if isinstance(found, Setting)]
