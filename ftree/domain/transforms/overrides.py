"""Applies rows of data, whose values replace those of a model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ftree.domain.evaluation.units import units_by_use
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import MISSION_TIME, Expression, operations_in, parameters_in
from ftree.domain.instructions import ParameterSetting
from ftree.domain.model import Model
from ftree.domain.operators import DEVIATES, GROUP_LAWS, LAWS
from ftree.messages import (
    ElementName,
    Joined,
    Location,
    Message,
    Names,
    Problem,
    Speller,
    Text,
    UsageError,
    sentences,
    warning,
)

from .data_laws import law_from_data, parameter_value
from .rbd_attributes import inherit_attributes
from .values import ModelDraft, group_with_member

# Data are expected to replace these operations, so their loss gives no warning.
_REPLACED_SILENTLY = frozenset({"exponential", MISSION_TIME.name, *DEVIATES})


@dataclass(frozen=True)
class DataRow:
    """One row of a data table.

    The keys of `numbers` are those of `data_laws.QUANTITY_LABELS`. Its times are in hours, and its
    rates are per hour.
    """

    name: str
    numbers: Mapping[str, float]
    label: str
    subsystem: str
    location: Location

    def without_law(self) -> "DataRow":
        """Return the row with only its label, subsystem and cost."""
        numbers = {key: number for key, number in self.numbers.items() if key == "cost"}
        return replace(self, numbers=numbers)


def apply_data(model: Model, rows: Sequence[DataRow]) -> tuple[Model, list[Problem]]:
    """Return the model with the rows of one table applied, and the problems that were found."""
    applier = _RowApplier(model)
    unmatched = []
    problems = list(_conflicting_rows(model, rows))
    for row in rows:
        if element := _element_named(model, row.name):
            problems += applier.apply(row, element)
        else:
            unmatched.append(applier.unmatched_warning(row))
            problems.append(unmatched[-1])
    if rows and len(unmatched) == len(rows):
        description = sentences(Message("No row matches the model."), unmatched[0].description)
        problems.append(Problem(description, unmatched[0].location, code="no-matching-row"))
    for group in model.common_causes:
        if first_row := next((row for row in rows if row.name.startswith(f"{group.name}.")), None):
            errors = group.errors_with(applier.draft.parameters)
            problems += [replace(error, location=first_row.location) for error in errors]
    return applier.draft.finish(), problems


def settable_parameters(model: Model) -> set[str]:
    """Return the parameters that a stage, a change or a path of an event tree sets."""
    return {step.name for step in model.all_instructions() if isinstance(step, ParameterSetting)}


def lost_settings(without_data: Model, with_data: Model) -> Iterator[Problem]:
    """Yield a warning for each settable parameter that some laws stop using because of the data."""
    settable = settable_parameters(without_data)
    former_users = defaultdict(list)
    for event in without_data.basic_events:
        followed = settable.intersection(without_data.parameters_of([event]))
        if followed and event in with_data.basic_events:
            for parameter in sorted(followed.difference(with_data.parameters_of([event]))):
                former_users[parameter].append(event)
    for parameter, events in former_users.items():
        yield warning(
            Message(
                'With the data, the law of {events} no longer follows "{parameter}", which a '
                "stage, change or event tree sets. "
                'To keep that link, give the value to "{parameter}".',
                events=Names(events),
                parameter=parameter,
            ),
            with_data.basic_events[events[0]].location,
            code="lost-setting",
            element=ElementName("parameter", parameter),
        )


def _element_named(model: Model, name: str) -> ElementName | None:
    """Return the definition that a row is for. A basic event wins over a parameter of its name."""
    if name in model.basic_events:
        return ElementName("basic-event", name)
    if name in model.parameters:
        return ElementName("parameter", name)
    if name in model.house_events:
        return ElementName("house-event", name)
    return ElementName("gate", name) if name in model.gates else None


def _conflicting_rows(model: Model, rows: Sequence[DataRow]) -> Iterator[Problem]:
    first_rows: dict[str, DataRow] = {}
    for row in rows:
        if not row.numbers:
            continue
        first = first_rows.setdefault(row.name, row)
        if first.numbers != row.numbers:
            description = Message(
                '"{name}" has other values at {location}.', name=row.name, location=first.location
            )
            element = _element_named(model, row.name)
            yield Problem(description, row.location, code="conflicting-rows", element=element)


def _cost_attribute(row: DataRow) -> dict[str, str]:
    return {"cost": f"{row.numbers['cost']:.15g}"} if "cost" in row.numbers else {}


class _RowApplier:
    """Applies rows, one at a time, to a `draft` of the model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.draft = ModelDraft(model)

    @cached_property
    def _speller(self) -> Speller:
        model = self._model
        return Speller([*model.basic_events, *model.parameters, *model.house_events, *model.gates])

    @cached_property
    def _units_by_use(self) -> dict[str, str]:
        return units_by_use(self._model)

    def apply(self, row: DataRow, element: ElementName) -> list[Problem]:
        """Apply a row to the definition that it names, and return its problems."""
        try:
            if element.kind == "basic-event":
                return self._apply_to_basic_event(row)
            if element.kind == "gate":
                return self._apply_to_gate(row)
            if element.kind == "parameter":
                self._apply_to_parameter(row)
            else:
                self._apply_to_house_event(row)
        except UsageError as error:
            description = Joined([Names([row.name]), error.description], ": ")
            return [Problem(description, row.location, code="invalid-data-row", element=element)]
        return []

    def unmatched_warning(self, row: DataRow) -> Problem:
        """Return the warning for a row that names nothing in the model."""
        cause = Message('"{name}" matches nothing in the model, and is not used.', name=row.name)
        suggestion = self._speller.suggest(row.name, loosely=False)
        return warning(sentences(cause, suggestion), row.location, code="unmatched-row")

    def _apply_to_parameter(self, row: DataRow) -> None:
        if row.numbers:
            self.draft.set_parameter(row.name, self._parameter_value(row))
        if row.label:
            parameters = self.draft.parameters
            parameters[row.name] = replace(parameters[row.name], label=row.label)

    def _parameter_value(self, row: DataRow) -> Expression:
        if "cost" in row.numbers:
            raise UsageError(Message("A parameter has no cost."))
        parameter = self.draft.settable_parameter(row.name)
        holds_law = any(operation.name in LAWS for operation in operations_in(parameter.value))
        distributions = (group.parameter("distribution") for group in self._model.common_causes)
        if holds_law or row.name in distributions:
            return law_from_data(row.numbers, parameter.value)
        return parameter_value(row.numbers, parameter.unit or self._units_by_use.get(row.name))

    def _apply_to_house_event(self, row: DataRow) -> None:
        if "cost" in row.numbers:
            raise UsageError(Message("A house event has no cost."))
        if len(row.numbers) > 1:
            raise UsageError(Message("A house event takes one value, true or false."))
        for number in row.numbers.values():
            self.draft.set_house_event(row.name, number)
        if row.label:
            house_events = self.draft.house_events
            house_events[row.name] = replace(house_events[row.name], label=row.label)

    def _apply_to_gate(self, row: DataRow) -> list[Problem]:
        """Give a gate its label. The elements of a block inherit its cost and subsystem."""
        if row.numbers.keys() - {"cost"}:
            raise UsageError(_why_gate_takes_no_value(self._model, row.name))
        if row.label:
            self.draft.gates[row.name] = replace(self.draft.gates[row.name], label=row.label)
        system, cost = self._model.system, _cost_attribute(row)
        if system and row.name in system.blocks:
            block = BasicEvent(
                row.name, None, subsystem=row.subsystem, attributes=cost, location=row.location
            )
            return list(inherit_attributes(system, block, self.draft.basic_events, overriding=True))
        if cost or row.subsystem:
            description = Message(
                '"{name}" is a gate, and takes no cost or subsystem from data.', name=row.name
            )
            element = ElementName("gate", row.name)
            return [warning(description, row.location, code="ignored-gate-data", element=element)]
        return []

    def _apply_to_basic_event(self, row: DataRow) -> list[Problem]:
        event = self.draft.basic_events[row.name]
        numbers = {key: number for key, number in row.numbers.items() if key != "cost"}
        loss = None
        if numbers:
            law, loss = _event_law(self._model, event, numbers)
            self.draft.set_law(row.name, law, location=row.location)
        self.draft.basic_events[row.name] = replace(
            self.draft.basic_events[row.name],
            label=row.label or event.label,
            subsystem=row.subsystem or event.subsystem,
            attributes={**event.attributes, **_cost_attribute(row)},
        )
        if loss is None:
            return []
        element = ElementName("basic-event", row.name)
        return [warning(loss, row.location, code="replaced-law", element=element)]


def _why_gate_takes_no_value(model: Model, gate: str) -> Message:
    if group := group_with_member(model, gate):
        return Message(
            'Common-cause group "{group}" gives its law. Give the value to "{distribution}".',
            group=group.name,
            distribution=group.parameter("distribution"),
        )
    return Message("It is a gate, so its probability is computed.")


def _event_law(
    model: Model, event: BasicEvent, numbers: dict[str, float]
) -> tuple[Expression, Text | None]:
    """Return the law that the numbers give an event, and a note if some of its old law is lost."""
    old_operations = model.operations_of([event.name])
    element = model.system.elements.get(event.name) if model.system else None
    # The laws of such an element are kept in the block diagram, and not in the event's expression.
    law_is_hidden = event.probability is None or not old_operations.isdisjoint(GROUP_LAWS)
    if element and element.repair and law_is_hidden and numbers.keys() & {"rate", "mtbf"}:
        if not numbers.keys() & {"repair rate", "repair time"}:
            numbers = {**numbers, "repair time": element.repair.mean}
        note = Message(
            'With the data, "{event}" fails and is repaired at constant rates.', event=event.name
        )
        return law_from_data(numbers, None), note
    law = law_from_data(numbers, event.probability)
    lost = old_operations - _operations_used(model, law) - _REPLACED_SILENTLY
    if lost & LAWS:
        return law, Message(
            'The data replace the {law} law of "{event}".', law=min(lost & LAWS), event=event.name
        )
    if lost:
        return law, Message('The data replace the former law of "{event}".', event=event.name)
    return law, None


def _operations_used(model: Model, law: Expression) -> set[str]:
    """Return the names of the operations in a law and in the parameters that it depends on."""
    parameters = model.parameters_below(parameters_in(law))
    expressions = [law, *(model.parameters[name].value for name in parameters)]
    return {operation.name for expression in expressions for operation in operations_in(expression)}
