"""Finds the definition that each name in a formula, an expression or a setting refers to."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Self

from ftree.domain.events import BasicEvent, Connective, Event, Formula, Operand
from ftree.domain.expressions import UNREADABLE, Expression, Operation, Parameter
from ftree.domain.operators import Role, positions_of
from ftree.messages import (
    ElementKind,
    ElementName,
    Joined,
    Location,
    Message,
    PluralMessage,
    Text,
    latinised,
    sentences,
)

from .declarations import Definition
from .definitions import DefinitionTable
from .problem_log import ProblemLog, title_of

# Every other connective takes one input or more.
INPUT_COUNTS = {Connective.NOT: 1, Connective.IMPLY: 2}
# The bounds that stand before the inputs of a connective that counts, by their Open-PSA names.
BOUNDS = {Connective.AT_LEAST: ("min",), Connective.CARDINALITY: ("min", "max")}


class Reference(str):
    """A name that remembers where it is written, so that a problem can point to that line."""

    __slots__ = ("location",)
    location: Location

    def __new__(cls, name: str, location: Location) -> Self:
        reference = super().__new__(cls, name)
        reference.location = location
        return reference


def broken_formula(inputs: list[Operand]) -> Formula:
    """Return a stand-in for a formula whose error is reported. Its inputs are still checked."""
    return Formula(Connective.OR, (*inputs, False))


def wrong_argument_count(keyword: str, count: int, allowed: Collection[int]) -> Text:
    """Say how many arguments a function takes. If `allowed` is empty, it takes one or more."""
    if not allowed:
        return Message("{keyword} has 0 arguments, but needs at least 1.", keyword=keyword)
    *fewer, most = sorted(allowed)
    needed: Text | int = most
    if fewer:
        needed = Message("{numbers} or {last}", numbers=Joined(map(str, fewer)), last=most)
    return PluralMessage(
        "{keyword} has {count} argument, but needs {needed}.",
        "{keyword} has {count:,} arguments, but needs {needed}.",
        count,
        keyword=keyword,
        needed=needed,
    )


class Resolver:
    """Replaces the names as they are written by the names that the model has.

    Use it only after the last declaration. In each method, `owner` is the definition that holds
    the name, and `location` is used for a name that is not a `Reference`.
    """

    def __init__(self, definitions: DefinitionTable, log: ProblemLog) -> None:
        self._definitions = definitions
        self._log = log
        # The basic events that are used but never defined, which is legal, by their first use.
        self.implicit_events: dict[str, BasicEvent] = {}
        # The elements of a system file that become basic events once the other files are read.
        self.system_elements: set[str] = set()

    def formula(self, operand: Operand, owner: ElementName, location: Location | None) -> Operand:
        """Return a formula with its final names."""
        if isinstance(operand, bool):
            return operand
        if isinstance(operand, Formula):
            inputs = [self.formula(argument, owner, location) for argument in operand.arguments]
            return Formula(operand.connective, tuple(inputs), operand.least, operand.most)
        name = operand.name if isinstance(operand, Event) else operand
        if definition := self._definitions.events.find(name):
            return definition.name
        return self.add_implicit_event(str(name), owner, _location_of(name, location))

    def add_implicit_event(self, name: str, owner: ElementName, location: Location | None) -> str:
        """Take a name that is not defined as a basic event without a probability."""
        if name in self.implicit_events:
            return name
        self.implicit_events[name] = BasicEvent(name, location=location)
        suggestion = self._definitions.events.speller.suggest(name, loosely=False)
        # The final check points out the names that differ only in Cyrillic and Latin letters.
        if suggestion and latinised(name) not in self._latinised_event_names:
            message = Message(
                'It uses "{name}", which is not defined and so has no probability.', name=name
            )
            self._log.warn(
                sentences(message, suggestion), location, code="implicit-event", element=owner
            )
        return name

    @cached_property
    def _latinised_event_names(self) -> set[str]:
        return {latinised(event.name) for event in self._definitions.events}

    def expression(
        self, expression: Expression, owner: ElementName, location: Location | None
    ) -> Expression | None:
        """Return an expression with its final names, or None if a part of it is wrong."""
        if isinstance(expression, str | Parameter):
            name = expression.name if isinstance(expression, Parameter) else expression
            if definition := self._definitions.parameters.find(name):
                return definition.name
            self.report_undefined_parameter(str(name), owner, _location_of(name, location))
            return None
        if expression is UNREADABLE:
            return None
        if not isinstance(expression, Operation) or not expression.arguments:
            return expression
        resolved = [self.expression(part, owner, location) for part in expression.arguments]
        arguments = tuple(argument for argument in resolved if argument is not None)
        if len(arguments) < len(resolved):
            return None
        operation = replace(expression, arguments=arguments)
        self.check_operation(operation)
        return operation

    def report_undefined_parameter(
        self, name: str, owner: ElementName, location: Location | None
    ) -> None:
        """Report the use of a parameter that no file defines."""
        message = Message('It uses parameter "{name}", which is not defined.', name=name)
        suggestion = self._definitions.parameters.speller.suggest(name)
        self._log.error(
            sentences(message, suggestion), location, code="undefined-parameter", element=owner
        )

    def check_operation(self, operation: Operation) -> None:
        """Warn of an argument that other tools understand in another way."""
        if operation.name != "periodic-test" or operation.location is None:
            return
        position = positions_of(operation.name, len(operation.arguments)).get(
            Role.BAD_RESTART_PROBABILITY
        )
        if position is not None and operation.arguments[position] != 0:
            message = Message(
                "In periodic-test, a bad restart follows a repair, not a test that is passed."
            )
            self._log.warn_once(message, operation.location, code="bad-restart")

    def setting_target(
        self,
        target: ElementName,
        definition: Definition | None,
        owner: ElementName,
        location: Location,
        syntax: Mapping[ElementKind, str],
    ) -> str | None:
        """Return the final name of what an instruction sets, or report why it cannot be set.

        `target` is as it is written, and `definition` is what that name refers to. `syntax` shows
        how the file's format sets each kind of definition, for advice.
        """
        name = target.name
        if target.kind == "basic-event" and name in self.implicit_events:
            return name
        if definition is None and target.kind == "basic-event" and name in self.system_elements:
            return name
        if definition is None:
            message = Message('It sets "{name}", which is not defined.', name=name)
            suggestion = self._definitions.namespace(target.kind).speller.suggest(name)
            code = "undefined-parameter" if target.kind == "parameter" else "undefined-event"
            self._log.error(sentences(message, suggestion), location, code=code, element=owner)
        elif definition.group is not None:
            message = Message(
                'It sets "{name}", whose law common-cause group "{group}" gives. '
                "Set a parameter of that law instead.",
                name=name,
                group=definition.group,
            )
            self._log.error(message, location, code="set-group-member", element=owner)
        elif definition.kind != target.kind:
            message = Message(
                "It sets the wrong kind of event. Written: {written}. Defined: {defined}. "
                "To set that, use {syntax}.",
                written=title_of(target),
                defined=title_of(definition.element_name),
                syntax=syntax[definition.kind],
            )
            self._log.error(message, location, code="wrong-event-kind", element=owner)
        else:
            return definition.name
        return None


def _location_of(name: str, default: Location | None) -> Location | None:
    return name.location if isinstance(name, Reference) else default
