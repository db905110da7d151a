"""Instructions: what a stage, a change or a branch of an event tree does.

Each `kind` is the end of the name of an Open-PSA element, such as <set-gate> or <collect-formula>.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Generic, Literal, TypeAlias, TypeVar

from ftree.messages import ElementName, Location

from .events import Operand
from .expressions import Expression

Kind = Literal["gate", "house-event", "basic-event", "parameter"]
ValueType = TypeVar("ValueType")


@dataclass(frozen=True, eq=False)
class _Setting(Generic[ValueType]):
    """Gives a new value to the named definition.

    `direction` is "forward", "backward" or "both". On a path of an event tree, the last two also
    change what the path has collected already.
    """

    kind: ClassVar[Kind]
    name: str
    value: ValueType
    location: Location | None = None
    direction: str = "forward"

    @property
    def element(self) -> ElementName:
        """The definition that is set."""
        return ElementName(self.kind, self.name)


class GateSetting(_Setting[Operand]):
    """Gives a gate a new formula."""

    kind: ClassVar[Literal["gate"]] = "gate"


class HouseEventSetting(_Setting[bool]):
    """Gives a house event a new state."""

    kind: ClassVar[Literal["house-event"]] = "house-event"


class BasicEventSetting(_Setting[Expression]):
    """Gives a basic event a new probability or law."""

    kind: ClassVar[Literal["basic-event"]] = "basic-event"


class ParameterSetting(_Setting[Expression]):
    """Gives a parameter a new value."""

    kind: ClassVar[Literal["parameter"]] = "parameter"


@dataclass(frozen=True, eq=False)
class _Collect(Generic[ValueType]):
    value: ValueType
    location: Location | None = None


class CollectFormula(_Collect[Operand]):
    """Adds a formula to a sequence. The sequence occurs only if the formula is true."""

    kind: ClassVar[Literal["formula"]] = "formula"


class CollectExpression(_Collect[Expression]):
    """Multiplies the probability of a sequence by an expression."""

    kind: ClassVar[Literal["expression"]] = "expression"


@dataclass(frozen=True, eq=False)
class If:
    """Runs the instructions in `then` if the condition is true, and else those in `otherwise`."""

    condition: Expression
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...]
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Link:
    """Continues a sequence in another event tree."""

    tree: str
    location: Location | None = None


ExpressionSetting: TypeAlias = BasicEventSetting | ParameterSetting
Setting: TypeAlias = GateSetting | HouseEventSetting | ExpressionSetting
Collect: TypeAlias = CollectFormula | CollectExpression
Instruction: TypeAlias = Setting | If | Collect | Link


def every_instruction(instructions: Iterable[Instruction]) -> Iterator[Instruction]:
    """Yield the given instructions and those in both branches of each <if>, in order."""
    stack = list(instructions)[::-1]
    while stack:
        instruction = stack.pop()
        yield instruction
        if isinstance(instruction, If):
            stack += [*instruction.then, *instruction.otherwise][::-1]


def possible_settings(instructions: Iterable[Instruction]) -> list[Setting]:
    """Return the settings that the instructions may make, whatever their conditions are."""
    return [step for step in every_instruction(instructions) if isinstance(step, Setting)]
