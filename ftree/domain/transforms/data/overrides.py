"""Applies rows of data, from a file of any format, to the definitions that they name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.evaluation.units import units_by_use
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import TIME_UNITS, Expression
from ftree.domain.instructions import ParameterSetting
from ftree.domain.model import Model
from ftree.domain.operators import LAWS
from ftree.domain.structural_keys import StructuralInterner
from ftree.domain.transforms.rbd_attributes import inherit_attributes
from ftree.domain.transforms.spare_formulas import may_hide_spares
from ftree.domain.transforms.spare_units import copies_in_groups, spared_element
from ftree.domain.transforms.values import ModelDraft, group_with_member
from ftree.messages import (
    ElementName,
    Joined,
    Message,
    Names,
    Problem,
    Speller,
    UsageError,
    sentences,
    warning,
)

from .events import apply_to_event
from .law_updates import (
    converted,
    data_of,
    loss_note,
    operations_below,
    parameters_below,
    updated_law,
)
from .laws import parameter_value
from .rows import DataRow


def apply_data(model: Model, rows: Sequence[DataRow]) -> tuple[Model, list[Problem]]:
    """Return the model with the rows of one file applied, and the problems that were found."""
    applier = _RowApplier(model, rows)
    unmatched = []
    problems = list(_conflicting_rows(model, rows))
    for row in rows:
        if element := _element_named(model, row):
            problems += applier.apply(row, element)
        else:
            unmatched.append(applier.unmatched_warning(row))
            problems.append(unmatched[-1])
    if rows and len(unmatched) == len(rows):
        description = sentences(Message("No row matches the model."), unmatched[0].description)
        problems.append(Problem(description, unmatched[0].location, code="no-matching-row"))
    for group in model.common_causes:
        prefix = f"{group.name}."
        for_group = (
            row for row in rows if row.name.startswith(prefix) or row.name in group.members
        )
        if first_row := next(for_group, None):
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


def overridden_data(model: Model, rows: Iterable[DataRow]) -> Iterator[Problem]:
    """Yield a warning for each value from data that a stage or a change overrides."""
    overriders = defaultdict(list)
    for owner, setting in model.all_settings():
        overriders[setting.element].append(owner.name)
    last_rows = {_element_named(model, row): row for row in rows if overriders and row.gives_value}
    for element, row in last_rows.items():
        if element and element in overriders:
            description = Message(
                'The value set for "{name}" applies only where these stages or changes do not '
                "set it: {overriders}.",
                name=row.name,
                overriders=Names(dict.fromkeys(overriders[element])),
            )
            yield warning(description, row.location, code="overridden-setting", element=element)


def _element_named(model: Model, row: DataRow) -> ElementName | None:
    """Return the definition that a row is for. A basic event wins over a parameter of its name."""
    name = row.name
    if row.kind in ("parameter", "house-event"):
        return ElementName(row.kind, name)
    if name in model.basic_events:
        return ElementName("basic-event", name)
    if name in model.parameters and row.kind is None:
        return ElementName("parameter", name)
    if spared_element(model, name):
        return ElementName("basic-event", name)
    if name in model.house_events:
        return ElementName("house-event", name)
    return ElementName("gate", name) if name in model.gates else None


def _conflicting_rows(model: Model, rows: Sequence[DataRow]) -> Iterator[Problem]:
    first_rows: dict[str, DataRow] = {}
    for row in rows:
        if not row.numbers or row.kind:
            continue
        first = first_rows.setdefault(row.name, row)
        if first.numbers != row.numbers:
            description = Message(
                '"{name}" has other values at {location}.', name=row.name, location=first.location
            )
            element = _element_named(model, row)
            yield Problem(description, row.location, code="conflicting-rows", element=element)


class _RowApplier:
    """Applies rows, one at a time, to a `draft` of the model."""

    def __init__(self, model: Model, rows: Sequence[DataRow]) -> None:
        self._model = model
        self._rows = rows
        self._copies = copies_in_groups(model)
        self.draft = ModelDraft(model)

    @cached_property
    def _speller(self) -> Speller:
        model = self._model
        return Speller([*model.basic_events, *model.parameters, *model.house_events, *model.gates])

    @cached_property
    def _units_by_use(self) -> dict[str, str]:
        return units_by_use(self._model)

    @cached_property
    def _fixed_groups(self) -> list[str]:
        return [name for name in self._model.basic_events if may_hide_spares(self._model, name)]

    @cached_property
    def _used_parameters(self) -> set[str]:
        return set(self._model.parameters_of(self._model.basic_events))

    def apply(self, row: DataRow, element: ElementName) -> list[Problem]:
        """Apply a row to the definition that it names, and return its problems."""
        try:
            if element.kind == "basic-event":
                return apply_to_event(self.draft, row, self._copies)
            if element.kind == "gate":
                return self._apply_to_gate(row)
            if element.kind == "parameter":
                return self._apply_to_parameter(row)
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

    def _apply_to_parameter(self, row: DataRow) -> list[Problem]:
        if "cost" in row.numbers:
            raise UsageError(Message("A parameter has no cost."))
        problems = self._update_parameter(row.name, row) if row.gives_value else []
        if row.gives_value and self._fixed_groups and row.name not in self._used_parameters:
            message = Message(
                'No law uses "{name}". These groups are written with fixed numbers, so the data do '
                "not reach them: {groups}.",
                name=row.name,
                groups=Names(self._fixed_groups),
            )
            element = ElementName("parameter", row.name)
            problems.append(
                warning(message, row.location, code="spares-not-followed", element=element)
            )
        if row.label:
            parameters = self.draft.parameters
            parameters[row.name] = replace(parameters[row.name], label=row.label)
        return problems

    def _update_parameter(self, name: str, row: DataRow) -> list[Problem]:
        parameter, parameters = self.draft.settable_parameter(name), self.draft.parameters
        place = {} if row.value is None else {"location": row.location}
        operations = operations_below(parameter.value, parameters)
        holds_law = parameter.unit not in TIME_UNITS and any(
            operation.name in LAWS for operation in operations
        )
        distributions = (group.parameter("distribution") for group in self._model.common_causes)
        if not holds_law and name not in distributions:
            value, unit = self._parameter_value(row)
            self.draft.set_parameter(name, value, unit=unit, **place)
            return []
        if row.life is not None and row.value is None:
            raise UsageError(Message("Open-PSA has no such law, so only an element can take it."))
        if row.unit in TIME_UNITS:
            raise UsageError(Message("It is a probability, so it has no unit of time."))
        data = data_of(row, parameter.value, parameters)
        law = updated_law(name, parameter.value, data, parameters)
        note = loss_note(name, parameter.value, law, parameters)
        self.draft.set_parameter(name, law, **place)
        element = ElementName("parameter", name)
        return [warning(note, row.location, code="replaced-law", element=element)] if note else []

    def _parameter_value(self, row: DataRow) -> tuple[Expression, str | None]:
        """Return the value in the unit that the model gives the parameter, and that unit."""
        declared = self.draft.parameters[row.name].unit
        if row.value is not None and (row.unit not in TIME_UNITS or row.unit == declared):
            return row.value, declared or row.unit
        unit = declared or self._units_by_use.get(row.name)
        if row.value is None:
            return parameter_value(row.numbers, unit), declared
        assert row.unit is not None
        if unit is None and row.name not in settable_parameters(self._model):
            # No other value of the parameter is written anywhere, so it can take this unit.
            return row.value, row.unit
        if unit is None:
            raise UsageError(
                Message(
                    "The data are in {unit}, but nothing shows the unit of the values that stages "
                    "or changes set. Give the parameter a unit in the model.",
                    unit=row.unit,
                )
            )
        if unit not in TIME_UNITS or TIME_UNITS[unit].power != TIME_UNITS[row.unit].power:
            raise UsageError(
                Message(
                    "It is in {unit}, so it cannot take a value in {other}.",
                    unit=unit,
                    other=row.unit,
                )
            )
        if unit == row.unit:
            return row.value, unit
        stem, hours = f"{row.name}-data", TIME_UNITS[unit].hours
        return converted(stem, row.value, row.unit, hours, self.draft.parameters), unit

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
        system, problems = self._model.system, []
        group = group_with_member(self._model, row.name)
        if row.gives_value and group:
            problems = self._apply_to_group(group, row)
        elif row.gives_value and system and row.name in system.elements:
            # The main element of a monitored pair is a gate over its seen and unseen failures.
            return apply_to_event(self.draft, row, {})
        elif row.gives_value:
            raise UsageError(Message("It is a gate, so its probability is computed."))
        if row.label:
            self.draft.gates[row.name] = replace(self.draft.gates[row.name], label=row.label)
        cost = row.all_attributes
        if system and row.name in system.blocks:
            block = BasicEvent(
                row.name, None, subsystem=row.subsystem, attributes=cost, location=row.location
            )
            return list(inherit_attributes(system, block, self.draft.basic_events, overriding=True))
        # A definition has described the member before its group was expanded.
        if ("cost" in cost or row.subsystem) and not (group and row.kind):
            description = Message(
                '"{name}" is a gate, and takes no cost or subsystem from data.', name=row.name
            )
            element = ElementName("gate", row.name)
            problems.append(
                warning(description, row.location, code="ignored-gate-data", element=element)
            )
        return problems

    def _apply_to_group(self, group: CommonCauseGroup, row: DataRow) -> list[Problem]:
        """The members share one law. It takes their data if they all have the same."""
        distribution = group.parameter("distribution")
        rows = {
            each.name: each
            for each in self._rows
            if each.name in group.members and each.gives_value and each.kind != "parameter"
        }
        interner = StructuralInterner()
        if row.value is not None and interner.number(row.value) == interner.number(
            self._model.parameters[distribution].value
        ):
            return []
        values = {self._key_of(each, interner) for each in rows.values()}
        if len(rows) < len(group.members) or len(values) > 1:
            raise UsageError(
                Message(
                    'Common-cause group "{group}" gives its law. Give the value to '
                    '"{distribution}", or the same value to every member.',
                    group=group.name,
                    distribution=distribution,
                )
            )
        return self._update_parameter(distribution, row) if row is rows[group.members[0]] else []

    def _key_of(self, row: DataRow, interner: StructuralInterner) -> object:
        """Return something that is equal for two rows if they give the same law."""
        parameters = self.draft.parameters
        numbers: dict[str, int] = defaultdict(int)
        for name in parameters_below(row.value, parameters):
            value = interner.number(parameters[name].value, numbers)
            numbers[name] = interner.number((value, parameters[name].unit))
        law = interner.number(row.value, numbers)
        return frozenset(row.law_numbers.items()), law, row.life, row.repair
