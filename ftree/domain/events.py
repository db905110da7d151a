"""Events, gates and the formulas that join them."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from typing import NoReturn, TypeAlias

from ftree.messages import Location, Message, UsageError, sentences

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


class _Logic:
    """Gives events and formulas the operators &, |, ^ and ~."""

    __slots__ = ()

    def __and__(self, other: Operand) -> Formula:
        return _checked_formula(Connective.AND, self, other)

    def __or__(self, other: Operand) -> Formula:
        return _checked_formula(Connective.OR, self, other)

    def __xor__(self, other: Operand) -> Formula:
        return _checked_formula(Connective.XOR, self, other)

    def __invert__(self) -> Formula:
        return _checked_formula(Connective.NOT, self)

    def __bool__(self) -> NoReturn:
        # Without this error, Python would silently read `a and b` as `b`.
        raise TypeError(
            str(Message("Join events with &, | and ~, not with `and`, `or` and `not`."))
        )


@dataclass(frozen=True, eq=False, slots=True)
class Formula(_Logic):
    """A connective and its arguments.

    `least` is the least number of true arguments for `atleast` and `cardinality`. `most` is the
    greatest number for `cardinality`.
    """

    connective: Connective
    arguments: tuple[Operand, ...]
    least: int = 0
    most: int = 0


@dataclass(frozen=True, eq=False)
class Event(_Logic):
    """The base of gates, basic events and house events, which share one set of names."""

    name: str
    _: KW_ONLY
    label: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict, repr=False)
    location: Location | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_name(self.name)


@dataclass(frozen=True, eq=False)
class BasicEvent(Event):
    """A failure that is not broken down further: a leaf of the fault tree.

    Events are joined with & (AND), | (OR), ^ (XOR) and ~ (NOT).

    Parameters
    ----------
    name : str
        A name that no other event or gate has.
    probability : float, law or Parameter, optional
        A number, or a law such as `exponential(rate)`. Leave it out if it is not known.
    subsystem : str, optional
        The part of the plant that the event belongs to. Importance is also given by subsystem.
    label : str, optional
        A description for reports.
    attributes : mapping of str to str, optional
        Other data about the event, as in Open-PSA. `improve` reads "cost". With "on-each-demand"
        as "true", a fixed probability is drawn anew in each cycle. With the names of stages, it is
        drawn at the start of each of them.
    location : optional
        The file and line of the definition. A reader fills it in.

    Attributes
    ----------
    name, probability, subsystem, label, attributes
        As given. Inside a Model, `probability` refers to parameters by name.

    Examples
    --------
    >>> import ftree
    >>> pump, valve = ftree.BasicEvent("pump", 0.5), ftree.BasicEvent("valve", 0.25)
    >>> ftree.analyze(ftree.build(pump & valve)).probability
    0.125
    """

    probability: Expression | None = None
    subsystem: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.probability is not None:
            object.__setattr__(self, "probability", as_expression(self.probability))


@dataclass(frozen=True, eq=False)
class HouseEvent(Event):
    """A switch that is either true or false. It turns a part of the tree on or off.

    Parameters
    ----------
    name : str
        A name that no other event or gate has.
    state : bool, default False
        Whether the event is true. A stage, a change or `what_if` can give it another state.
    label : str, optional
        A description for reports.
    attributes : mapping of str to str, optional
        Other data about the event, as in Open-PSA.
    location : optional
        The file and line of the definition. A reader fills it in.

    Attributes
    ----------
    name, state, label, attributes
        As given.

    Examples
    --------
    >>> import ftree
    >>> winter, freezing = ftree.HouseEvent("winter", True), ftree.BasicEvent("freezing", 0.25)
    >>> ftree.analyze(ftree.build(winter & freezing)).probability
    0.25
    """

    state: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.state not in (True, False):
            raise UsageError(
                Message('House event "{event}" must be True or False.', event=self.name)
            )


@dataclass(frozen=True, eq=False)
class Gate(Event):
    """A named formula: an event that other events cause.

    Parameters
    ----------
    name : str
        A name that no other event or gate has.
    formula : formula, event or bool
        Events joined with &, |, ^ and ~, or with `all_of`, `any_of` and `at_least`.
    label : str, optional
        A description for reports.
    attributes : mapping of str to str, optional
        Other data about the gate, as in Open-PSA.
    location : optional
        The file and line of the definition. A reader fills it in.

    Attributes
    ----------
    name, formula, label, attributes
        As given. Inside a Model, `formula` refers to events by name.

    Examples
    --------
    >>> import ftree
    >>> pump, valve = ftree.BasicEvent("pump", 0.5), ftree.BasicEvent("valve", 0.25)
    >>> ftree.build(ftree.Gate("no-flow", pump | valve)).tops
    ('no-flow',)
    """

    formula: Operand = field(repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_operand(self.formula)


# A string names an event. Inside a Model, every Event has been replaced by its name.
Operand: TypeAlias = Formula | Event | str | bool


def as_operand(value: object) -> Operand:
    """Return a Python caller's value as an operand, or raise UsageError."""
    if isinstance(value, str | Formula | Event | bool):
        return value
    cause = Message("A formula cannot hold a {type}.", type=type(value).__name__)
    advice = None
    if hasattr(value, "__iter__"):
        advice = Message("To pass the items of a list, write * before it.")
    raise UsageError(sentences(cause, advice))


def formulas_in(operand: Operand) -> list[Formula]:
    """Return each formula of an operand once, after the formulas that are nested in it."""
    if not isinstance(operand, Formula):
        return []
    # Most formulas are flat, and this test is much faster than a traversal.
    if Formula not in map(type, operand.arguments):
        return [operand]
    return list(postorder([operand], _nested_formulas))


def _nested_formulas(formula: Formula) -> Iterator[Formula]:
    return (argument for argument in formula.arguments if isinstance(argument, Formula))


def events_in(operand: Operand) -> list[str]:
    """Return the names of the events that an operand uses directly, with repeats."""
    if isinstance(operand, str):
        return [operand]
    return [
        argument
        for formula in formulas_in(operand)
        for argument in formula.arguments
        if isinstance(argument, str)
    ]


def renamed(operand: Operand, replacements: Mapping[str, str | bool]) -> Operand:
    """Return a copy of the operand in which some events have new names, or are constants."""
    copies: dict[Formula, Formula] = {}

    def new_operand(argument: Operand) -> Operand:
        if isinstance(argument, Formula):
            return copies[argument]
        return replacements.get(argument, argument) if isinstance(argument, str) else argument

    for formula in formulas_in(operand):
        copies[formula] = replace(formula, arguments=tuple(map(new_operand, formula.arguments)))
    return new_operand(operand)


def joined(connective: Connective, arguments: Sequence[Operand]) -> Operand:
    """Return the AND or the OR of any number of arguments.

    One argument is returned as it is. An empty AND is true, and an empty OR is false.
    """
    if len(arguments) > 1:
        return Formula(connective, tuple(arguments))
    return arguments[0] if arguments else connective == Connective.AND


def _checked_formula(connective: Connective, *arguments: object, least: int = 0) -> Formula:
    if not arguments:
        raise UsageError(Message("A formula needs at least one argument."))
    return Formula(connective, tuple(map(as_operand, arguments)), least)


def all_of(*events: Operand) -> Formula:
    """Return the formula that is true if every argument is true: an AND gate.

    Parameters
    ----------
    *events : event, gate or formula
        One or more inputs.

    Returns
    -------
    formula
        A formula for a Gate, for `build`, or for another formula.

    Examples
    --------
    >>> import ftree
    >>> pumps = [ftree.BasicEvent(f"pump-{i}", 0.5) for i in range(3)]
    >>> ftree.analyze(ftree.build(ftree.all_of(*pumps))).probability
    0.125
    """
    return _checked_formula(Connective.AND, *events)


def any_of(*events: Operand) -> Formula:
    """Return the formula that is true if any argument is true: an OR gate.

    Parameters
    ----------
    *events : event, gate or formula
        One or more inputs.

    Returns
    -------
    formula
        A formula for a Gate, for `build`, or for another formula.

    Examples
    --------
    >>> import ftree
    >>> pumps = [ftree.BasicEvent(f"pump-{i}", 0.5) for i in range(3)]
    >>> ftree.analyze(ftree.build(ftree.any_of(*pumps))).probability
    0.875
    """
    return _checked_formula(Connective.OR, *events)


def at_least(count: int, *events: Operand) -> Formula:
    """Return the formula that is true if `count` or more arguments are true: a voting gate.

    It counts failures. A group that needs 3 of its 4 pumps fails with `at_least(2, ...)`.

    Parameters
    ----------
    count : int
        The least number of inputs that must be true. It must not be negative.
    *events : event, gate or formula
        One or more inputs.

    Returns
    -------
    formula
        A formula for a Gate, for `build`, or for another formula.

    Examples
    --------
    >>> import ftree
    >>> pumps = [ftree.BasicEvent(f"pump-{i}", 0.1) for i in range(4)]
    >>> ftree.analyze(ftree.build(ftree.at_least(2, *pumps))).cut_sets.by_order
    {2: 6}
    """
    if not hasattr(count, "__index__") or count < 0:
        raise UsageError(
            Message("The first argument of at_least() must be a whole number that is not negative.")
        )
    return _checked_formula(Connective.AT_LEAST, *events, least=operator.index(count))
