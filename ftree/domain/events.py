"""Events, gates and the formulas that join them."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from typing import NoReturn, TypeAlias

from ftree.messages import Location, UsageError

from .expressions import Expression, as_expression, require_name
from .traversal import postorder


class Connective(StrEnum):
    """The kind of a gate. Each value is the name of its element in Open-PSA."""

    AND = "and"
    OR = "or"
    NOT = "not"
    XOR = "xor"
    IFF = "iff"
    NAND = "nand"
    NOR = "nor"
    AT_LEAST = "atleast"
    CARDINALITY = "cardinality"
    IMPLY = "imply"


CONNECTIVES = tuple(connective.value for connective in Connective)  # TRANSITIONAL


class _Logic:
    """Gives events and formulas the operators &, |, ^ and ~."""

    __slots__ = ()

    def __and__(self, other: Operand) -> Formula:
        return _join(Connective.AND, self, other)

    def __or__(self, other: Operand) -> Formula:
        return _join(Connective.OR, self, other)

    def __xor__(self, other: Operand) -> Formula:
        return _join(Connective.XOR, self, other)

    def __invert__(self) -> Formula:
        return _join(Connective.NOT, self)

    def __bool__(self) -> NoReturn:
        # Python would quietly read `a and b` as `b`.
        raise TypeError("join events with &, | and ~, not with `and`, `or` and `not`")


@dataclass(frozen=True, eq=False, slots=True)
class Formula(_Logic):
    """An Open-PSA connective and its arguments. `least` and `most` serve the two that count."""

    connective: Connective
    arguments: tuple[Operand, ...]
    least: int = 0
    most: int = 0


@dataclass(frozen=True, eq=False)
class Event(_Logic):
    name: str
    _: KW_ONLY
    label: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict, repr=False)
    location: Location | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_name(self.name)


@dataclass(frozen=True, eq=False)
class BasicEvent(Event):
    """A failure that is not broken down further.

    `probability` is a number, a law such as `exponential(rate)`, a Parameter, or None if unknown.
    """

    probability: Expression | None = None
    subsystem: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.probability is not None:
            object.__setattr__(self, "probability", as_expression(self.probability))


@dataclass(frozen=True, eq=False)
class HouseEvent(Event):
    """A switch that is either true or false for the whole analysis."""

    state: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.state not in (True, False):
            raise UsageError(f'house event "{self.name}" must be True or False')


@dataclass(frozen=True, eq=False)
class Gate(Event):
    """A named formula."""

    formula: Operand = field(repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_operand(self.formula)


# A string names an event. Inside a Model, every Event has been replaced by its name.
Operand: TypeAlias = Formula | Event | str | bool


def as_operand(value: object) -> Operand:
    if isinstance(value, str | Formula | Event | bool):
        return value
    spread = "; spread a list with *" if hasattr(value, "__iter__") else ""
    raise UsageError(f"a formula cannot hold a {type(value).__name__}{spread}")


def formulas_in(operand: Operand) -> list[Formula]:
    """Each formula of an operand, after those nested in it."""
    if not isinstance(operand, Formula):
        return []
    if Formula not in map(type, operand.arguments):
        return [operand]
    return list(postorder([operand], lambda f: (a for a in f.arguments if isinstance(a, Formula))))


def events_in(operand: Operand) -> list[str]:
    """The names of the events that an operand uses directly."""
    if isinstance(operand, str):
        return [operand]
    return [a for f in formulas_in(operand) for a in f.arguments if isinstance(a, str)]


def renamed(operand: Operand, names: Mapping[str, str | bool]) -> Operand:
    made: dict[Formula, Formula] = {}

    def new(argument: Operand) -> Operand:
        if isinstance(argument, Formula):
            return made[argument]
        return names.get(argument, argument) if isinstance(argument, str) else argument

    for formula in formulas_in(operand):
        made[formula] = replace(formula, arguments=tuple(map(new, formula.arguments)))
    return new(operand)


def joined(connective: Connective, arguments: Sequence[Operand]) -> Operand:
    """An AND or OR of any number of arguments, with no formula where none is needed."""
    if len(arguments) > 1:
        return Formula(connective, tuple(arguments))
    return arguments[0] if arguments else connective == Connective.AND


def _join(connective: Connective, *arguments: object, least: int = 0) -> Formula:
    if not arguments:
        raise UsageError("a formula needs at least one argument")
    return Formula(connective, tuple(map(as_operand, arguments)), least)


def all_of(*events: Operand) -> Formula:
    """The formula that holds when every argument does: an AND gate."""
    return _join(Connective.AND, *events)


def any_of(*events: Operand) -> Formula:
    """The formula that holds when any argument does: an OR gate."""
    return _join(Connective.OR, *events)


def at_least(count: int, *events: Operand) -> Formula:
    """The formula that holds when `count` or more of the arguments do: a voting gate.

    It counts failures. A group that needs 3 of its 4 pumps fails with `at_least(2, ...)`.

    >>> import ftree
    >>> pumps = [ftree.BasicEvent(f"pump-{i}", 0.1) for i in range(4)]
    >>> ftree.analyze(ftree.build(ftree.at_least(2, *pumps))).cut_sets.by_order
    {2: 6}
    """
    if not hasattr(count, "__index__") or count < 0:
        raise UsageError("at_least() takes first a whole number that is not negative")
    return _join(Connective.AT_LEAST, *events, least=operator.index(count))
