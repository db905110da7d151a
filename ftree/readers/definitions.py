"""The gates, events and parameters of a model while it is built."""

import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias, cast

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.events import BasicEvent, Gate, HouseEvent, Operand
from ftree.domain.expressions import UNREADABLE, Expression, Parameter, parameters_in
from ftree.domain.model import Model
from ftree.domain.structural_keys import StructuralInterner
from ftree.domain.transforms.ccf import ccf_events, ccf_parameters
from ftree.domain.transforms.data.rows import DataRow
from ftree.domain.transforms.spare_units import original_of
from ftree.messages import (
    ElementKind,
    ElementName,
    Location,
    Message,
    Problem,
    Speller,
    errors_among,
    sentences,
)

from .declarations import Definition, Namespace
from .problem_log import ProblemLog, title_of

AnyEvent: TypeAlias = Gate | BasicEvent | HouseEvent
Defined: TypeAlias = AnyEvent | Parameter

# Other tools mark a bare number as a failure rate with an attribute such as type="exp".
_LAW_KEYS = ("type", "model", "law", "distribution", "unit", "units")
_LAW_MARK = re.compile(r"(?i)exp(onential)?|weibull|(failure.?)?rate|lambda|fit|.*(-1|/h|/y)")


def _data_row(data: Definition, value: object) -> DataRow:
    is_state = data.kind == "house-event"
    attributes = dict(data.attributes)
    return DataRow(
        data.name,
        {"value": float(value)} if is_state and isinstance(value, bool) else {},
        data.label,
        attributes.get("subsystem") or data.subsystem or "",
        data.location,
        kind=data.kind,
        value=None if is_state else cast(Expression | None, value),
        unit=data.unit,
        attributes=attributes,
    )


def kind_of(item: Defined) -> ElementKind:
    """Return the word for the class of a definition."""
    if isinstance(item, Gate):
        return "gate"
    if isinstance(item, BasicEvent):
        return "basic-event"
    return "house-event" if isinstance(item, HouseEvent) else "parameter"


def marked_number(mark: str, rate_syntax: str) -> Message:
    """Explain why a number with a mark such as type="exp" is refused."""
    return Message(
        "Because of {mark}, the value may not be a plain number. "
        "Write a failure rate as {syntax}, or else remove the attribute.",
        mark=mark,
        syntax=rate_syntax,
    )


class DefinitionTable:
    """Takes definitions in any order, and turns them into domain objects when all are known.

    Gates and events share one namespace, and parameters have another. The model lists them in the
    order of their declaration, which written models and the order of variables depend on.
    """

    def __init__(self, log: ProblemLog) -> None:
        self._log = log
        self.events: Namespace[Definition] = Namespace(log)
        self.parameters: Namespace[Definition] = Namespace(log)
        # The definitions in data files, each with the position of its file.
        self._data: list[tuple[Definition, int]] = []
        # Where the last value of a name in the data comes from: the position of the given file,
        # and the file itself or one that it includes.
        self._data_sources: dict[Definition, tuple[int, str | None]] = {}
        # The rows of data that those definitions give, by the position of their file.
        self.data_rows: dict[int, list[DataRow]] = defaultdict(list)
        self._only_in_data: list[Definition] = []
        self._repeated: list[Definition] = []
        self._built_events: dict[str, AnyEvent] = {}
        self._parameter_values: dict[str, Expression | None] = {}
        self._group_parameters: list[Parameter] = []

    def namespace(self, kind: ElementKind) -> Namespace[Definition]:
        """Return the namespace that holds the definitions of a kind."""
        return self.parameters if kind == "parameter" else self.events

    def declare(self, definition: Definition, qualified_name: str | None = None) -> bool:
        """Add a definition of the model. If its name is taken, report that and return False."""
        is_new = self.namespace(definition.kind).declare(definition, qualified_name)
        if not is_new:
            self._repeated.append(definition)
        return is_new

    def declare_data(self, data: Definition, qualified_name: str | None, position: int) -> None:
        """Add a definition from the data file at this position. Its value becomes a row of data.

        The name is declared if it is new, because the model may use it without defining it.
        """
        earlier = self.namespace(data.kind).by_name.get(data.name)
        source = position, data.location.file if data.location else None
        is_other_kind = earlier is not None and earlier.kind != data.kind
        if data.kind == "gate" or (earlier and is_other_kind and not self._has_spares(data)):
            self._log.error(
                Message("The data cannot define it. A data file gives values only."),
                data.location,
                code="structure-in-data",
                element=(earlier or data).element_name,
            )
        elif earlier and self._data_sources.get(earlier) != source:
            if not is_other_kind:
                earlier.describe_as(data)
            if data.read_value is not None:
                self._data_sources[earlier] = source
            self._data.append((data, position))
        elif self.declare(data, qualified_name):
            self._data_sources[data] = source
            self._only_in_data.append(data)
            self._data.append((data, position))

    def _has_spares(self, data: Definition) -> bool:
        """Return whether a basic event may be a gate of the model because it has got spares."""
        return data.kind == "basic-event" and data.name in self._originals_of_units

    @cached_property
    def _originals_of_units(self) -> set[str | None]:
        return {original_of(event.name) for event in self.events}

    def join_group(self, group: str, member: Definition, location: Location | None) -> bool:
        """Make an event a member of a common-cause group, or report why it cannot be one."""
        if member.kind != "basic-event":
            message = Message(
                "Its members must be basic events, but this one is not: {title}.",
                title=title_of(member.element_name),
            )
        elif member.group is not None:
            message = Message(
                '"{name}" is in common-cause group "{group}" already.',
                name=member.name,
                group=member.group,
            )
        else:
            member.group = group
            return True
        element = ElementName("common-cause-group", group)
        self._log.error(message, location, code="invalid-group-member", element=element)
        return False

    def read_values(self) -> None:
        """Read the value of every definition. Call this after the last declaration."""
        only_in_data = set(self._only_in_data)
        values = {
            data: self._read_data_value(data)
            for data, _ in self._data
            # A new parameter or house event has no value to update.
            if data.kind == "basic-event" or data not in only_in_data
        }
        updated = {
            self.namespace(data.kind).by_name[data.name]
            for data, value in values.items()
            if value is not None
        }
        for event in self.events:
            with self._forgiving(event in updated and event.kind != "gate") as errors:
                self._built_events[event.name] = self._build_event(event)
            if errors and isinstance(built := self._built_events[event.name], BasicEvent):
                self._built_events[event.name] = replace(built, probability=None)
        for parameter in self.parameters:
            with self._forgiving(parameter in updated):
                self._parameter_values[parameter.name] = self._read_expression(parameter)
        for data, position in self._data:
            if data in values:
                self.data_rows[position].append(_data_row(data, values[data]))
        # A repeated definition is not used, but the errors inside it are reported too.
        for definition in self._repeated:
            if definition.kind == "parameter":
                self._read_expression(definition)
            else:
                self._build_event(definition)

    def _read_data_value(self, data: Definition) -> object:
        if data.read_value is None:
            return None
        value = self._read_value(data)
        if data.kind == "basic-event" and isinstance(value, float):
            defined = self.events.by_name[data.name]
            self._refuse_marked_rate(data, {**data.all_attributes, **defined.attributes})
        return UNREADABLE if value is None else value

    def _forgiving(self, is_updated: bool) -> AbstractContextManager[list[Problem]]:
        """Set aside the errors in a value if data update it. The data then replace all of it."""
        return self._log.errors_set_aside() if is_updated else nullcontext([])

    def _read_value(self, definition: Definition) -> object:
        # A value is read only once. To drop the function frees the source text that it holds.
        read_value, definition.read_value = definition.read_value, None
        if read_value is not None:
            return read_value()
        if definition.kind == "gate":
            self._error(definition, Message("It has no formula."), code="missing-value")
        elif definition.kind == "parameter":
            self._error(definition, Message("It has no expression."), code="missing-value")
        return None

    def _read_expression(self, definition: Definition) -> Expression | None:
        return cast(Expression | None, self._read_value(definition))

    def _build_event(self, definition: Definition) -> AnyEvent:
        name, label, location = definition.name, definition.label, definition.location
        attributes = definition.all_attributes
        if definition.kind == "basic-event":
            law = self._read_expression(definition)
            if isinstance(law, float):
                self._refuse_marked_rate(definition, attributes)
            subsystem = attributes.get("subsystem") or definition.subsystem or definition.component
            return BasicEvent(
                name,
                law,
                subsystem=subsystem,
                label=label,
                attributes=attributes,
                location=location,
            )
        value = self._read_value(definition)
        if definition.kind == "gate":
            formula = False if value is None else cast(Operand, value)
            return Gate(name, formula, label=label, attributes=attributes, location=location)
        return HouseEvent(name, bool(value), label=label, attributes=attributes, location=location)

    def _refuse_marked_rate(self, event: Definition, attributes: dict[str, str]) -> None:
        for key, value in attributes.items():
            if key.lower() in _LAW_KEYS and _LAW_MARK.fullmatch(value):
                message = marked_number(f'{key}="{value}"', event.rate_syntax)
                self._error(event, message, code="marked-number")

    def _error(self, definition: Definition, description: Message, *, code: str) -> None:
        self._log.error(
            description, definition.location, code=code, element=definition.element_name
        )

    def expand_group(self, group: CommonCauseGroup) -> bool:
        """Put a group's gates and events in place of its members. Return False after an error."""
        problems = list(group.problems())
        self._log.extend(problems)
        if errors_among(problems):
            return False
        members = {name: cast(BasicEvent, self._built_events[name]) for name in group.members}
        self._warn_of_replaced_laws(group, members.values())
        events = {event.name: event for event in ccf_events(group, members)}
        parameters = list(ccf_parameters(group))
        from_data = self._take_back_from_data(events, {each.name for each in parameters})
        taken = [name for name in events if name in self._built_events and name not in members]
        taken += [parameter.name for parameter in parameters if parameter.name in self.parameters]
        taken = [name for name in taken if name not in from_data]
        if taken:
            self._log.error(
                Message('It needs the name "{name}" for itself.', name=taken[0]),
                group.location,
                code="reserved-name",
                element=ElementName("common-cause-group", group.name),
            )
        self._built_events.update(events)
        self._group_parameters += parameters
        return True

    def _take_back_from_data(
        self, events: Collection[str], parameters: Collection[str]
    ) -> set[str]:
        """Let a group define these names, which data seemed to define. Return those names."""
        generated = [
            data
            for data in self._only_in_data
            if data.name in (parameters if data.kind == "parameter" else events)
        ]
        for data in generated:
            self._only_in_data.remove(data)
            if data.kind == "parameter":
                row = _data_row(data, self._parameter_values[data.name] or 0.0)
                self.data_rows[dict(self._data)[data]].append(row)
                del self.parameters.by_name[data.name]
        return {data.name for data in generated}

    def _warn_of_replaced_laws(
        self, group: CommonCauseGroup, members: Collection[BasicEvent]
    ) -> None:
        interner = StructuralInterner()
        for member in members:
            if member.probability is None:
                continue
            if interner.number(member.probability) != interner.number(group.distribution):
                message = Message(
                    'It has a law of its own, but the law of common-cause group "{group}" is used.',
                    group=group.name,
                )
                element = ElementName("basic-event", member.name)
                self._log.warn(message, member.location, code="replaced-law", element=element)

    def built(self) -> list[Defined]:
        """Return the domain objects.

        Call this after every expression is read, since a use may give a parameter its unit.
        """
        parameters = [self._build_parameter(definition) for definition in self.parameters]
        return [*self._built_events.values(), *parameters, *self._group_parameters]

    def _build_parameter(self, definition: Definition) -> Parameter:
        value = self._parameter_values[definition.name]
        return Parameter(
            definition.name,
            UNREADABLE if value is None else value,
            unit=definition.unit,
            label=definition.label,
            attributes=definition.all_attributes,
            location=definition.location,
        )

    def used_parameters(self, model: Model) -> set[str]:
        """Return the parameters that the model's laws or the data use, if data define any name."""
        if not self._only_in_data:
            return set()
        expressions = [
            *(event.probability for event in model.basic_events.values()),
            *(parameter.value for parameter in model.parameters.values()),
            *(row.value for rows in self.data_rows.values() for row in rows),
        ]
        return {name for value in expressions for name in parameters_in(value)}

    def report_unused_data(
        self, model: Model, used_parameters: set[str], system_names: set[str]
    ) -> None:
        """Warn of each definition in the data that neither the model nor a block diagram uses."""
        if not self._only_in_data:
            return
        used_events = model.used | system_names
        for definition in self._only_in_data:
            used = used_parameters if definition.kind == "parameter" else used_events
            if definition.name not in used and definition.group is None:
                suggestion = Speller(sorted(used)).suggest(definition.name, loosely=False)
                self._log.warn(
                    sentences(Message("It matches nothing in the model."), suggestion),
                    definition.location,
                    code="unmatched-data",
                    element=definition.element_name,
                )
