"""The one rule for data: they replace the numbers that they give, and the rest of a law stays.

A function raises UsageError if the data do not fit. Its caller names the row.
"""

from collections.abc import Collection, Mapping, MutableMapping
from dataclasses import replace

from ftree.domain.evaluation.units import conversion_factor, hours_per_unit
from ftree.domain.expressions import (
    MISSION_TIME,
    TIME_UNITS,
    Expression,
    Operation,
    Parameter,
    operations_in,
    parameters_in,
    with_replaced,
)
from ftree.domain.operators import (
    DEVIATES,
    GROUP_LAWS,
    LAWS,
    OPERATORS,
    REPAIR_GROUP,
    Form,
    Role,
    form_of,
    positions_of,
)
from ftree.domain.transforms.spare_units import unused_parameter_name
from ftree.domain.traversal import postorder
from ftree.messages import Message, Text, UsageError, sentences

from .laws import QUANTITY_LABELS, ROLES, LawData, has_failure_rate, law_data
from .rows import DataRow

Parameters = MutableMapping[str, Parameter]

# The laws with a constant failure rate, the simplest first.
_RATE_LAWS = [
    (name, form)
    for name in ("exponential", "GLM", "periodic-test")
    for form in OPERATORS[name].forms
]
_ARGUMENTS = {argument.role: argument for _, form in _RATE_LAWS for argument in form}
# Data are expected to replace these operations, so their loss gives no warning.
_REPLACED_SILENTLY = frozenset({"exponential", MISSION_TIME.name, *DEVIATES})
LOSSES = {
    "repair": Message("Its repair is lost."),
    "tests": Message("Its tests are lost."),
    "demand": Message("Its probability on demand is lost."),
    "ageing": Message("Its ageing is lost."),
    "group": Message("Its spares and its other members are lost."),
}
_FEATURE_OF_ROLE = {
    Role.REPAIR_RATE: "repair",
    Role.TEST_INTERVAL: "tests",
    Role.PROBABILITY_ON_DEMAND: "demand",
}


def data_of(row: DataRow, old_law: Expression | None, parameters: Parameters) -> LawData:
    """Return what a row says about a law."""
    if row.value is None:
        return law_data(row.law_numbers, _opened(old_law, parameters))
    law = _opened(row.value, parameters)
    if not isinstance(law, Operation) or not has_failure_rate(law):
        return LawData({}, row.value)
    arguments = _arguments_of(law)
    time = arguments[Role.TIME]
    if isinstance(time, Operation) and time.name == MISSION_TIME.name:
        del arguments[Role.TIME]
    # A GLM cannot be written without this argument, so a 0 there says nothing.
    if arguments.get(Role.PROBABILITY_ON_DEMAND) == 0:
        del arguments[Role.PROBABILITY_ON_DEMAND]
    return LawData(arguments, row.value, hours_per_unit(operations_in(law)))


def updated_law(
    name: str, old_law: Expression | None, data: LawData, parameters: Parameters
) -> Expression:
    """Return the law of the event or parameter `name` with the data in it.

    If the old law holds exactly one law with a constant failure rate, the arguments go into that
    law. A value that needs a unit of its own is added to `parameters`.
    """
    opened = _opened(old_law, parameters)
    operations = operations_in(opened)
    rate_laws = [operation for operation in operations if has_failure_rate(operation)]
    if not data.arguments or len(rate_laws) != 1:
        return _new_law(data.arguments) if data.whole is None else data.whole
    (law,) = rate_laws
    kept = _arguments_of(law)
    has_nothing_to_keep = law is opened and _has_only_a_rate(law)
    # No law has both tests and a probability on demand.
    cannot_be_joined = Role.PROBABILITY_ON_DEMAND in data.arguments and Role.TEST_INTERVAL in kept
    if data.whole is not None and (has_nothing_to_keep or cannot_be_joined):
        return data.whole
    unit_hours = hours_per_unit(operations)
    given = {
        role: _in_unit_of_law(name, role, value, data.unit_hours, unit_hours, parameters)
        for role, value in data.arguments.items()
    }
    # A first test after one whole interval moves with the interval.
    if Role.TEST_INTERVAL in given and kept.get(Role.FIRST_TEST) == kept.get(Role.TEST_INTERVAL):
        given.setdefault(Role.FIRST_TEST, given[Role.TEST_INTERVAL])
    if given.keys() <= kept.keys():
        return with_replaced(opened, law, replace(law, arguments=tuple((kept | given).values())))
    if Role.TEST_INTERVAL in given:
        # A tested part has no probability on demand, and a rate of 0 only says "no repair".
        kept.pop(Role.PROBABILITY_ON_DEMAND, None)
        if kept.get(Role.REPAIR_RATE) == 0:
            del kept[Role.REPAIR_RATE]
    return with_replaced(opened, law, _new_law(kept | given))


def _arguments_of(law: Operation) -> dict[Role, Expression]:
    return dict(zip(positions_of(law.name, len(law.arguments)), law.arguments, strict=True))


def _has_only_a_rate(law: Operation) -> bool:
    time = law.arguments[-1]
    is_mission_time = isinstance(time, Operation) and time.name == MISSION_TIME.name
    return law.name == "exponential" and is_mission_time


def _forms_with(roles: Collection[Role]) -> list[tuple[str, Form]]:
    """Return the laws that have a place for each of these arguments."""
    return [
        (name, form)
        for name, form in _RATE_LAWS
        if {argument.role for argument in form}.issuperset(roles)
    ]


def _new_law(given: Mapping[Role, Expression]) -> Operation:
    """Return the simplest law that takes the given arguments.

    By default, the first test comes after one interval.
    """
    if Role.FAILURE_RATE not in given:
        quantity = next(quantity for quantity, role in ROLES.items() if role in given)
        raise UsageError(
            Message(
                'The quantity "{quantity}" needs a failure rate or an MTBF, but there is none.',
                quantity=QUANTITY_LABELS[quantity],
            )
        )
    name, form = _forms_with(given)[0]
    arguments: dict[Role, Expression] = {
        Role.TIME: MISSION_TIME,
        Role.PROBABILITY_ON_DEMAND: 0.0,
        Role.FIRST_TEST: given.get(Role.TEST_INTERVAL, 0.0),
        **given,
    }
    return Operation(name, tuple(arguments[argument.role] for argument in form))


def _in_unit_of_law(
    name: str,
    role: Role,
    value: Expression,
    data_hours: float,
    law_hours: float,
    parameters: Parameters,
) -> Expression:
    """Convert an argument from the unit of time of the data to that of the law."""
    dimension = _ARGUMENTS[role].dimension
    if dimension is None or data_hours == law_hours:
        return value
    time_unit = TIME_UNITS["hours" if dimension == "time" else "hours-1"]._replace(hours=data_hours)
    unit = next(unit for unit, known in TIME_UNITS.items() if known == time_unit)
    stem = f"{name}-{role.name.lower().replace('_', '-')}"
    return converted(stem, value, unit, law_hours, parameters)


def converted(
    stem: str, value: Expression, unit: str, target_hours: float, parameters: Parameters
) -> Expression:
    """Return a time or a rate in `unit`, for a definition whose unit of time has `target_hours`.

    Anything but a number goes into a parameter, whose unit converts it wherever it is used.
    """
    if isinstance(value, float):
        return value * conversion_factor(unit, target_hours)
    if isinstance(value, str) and value in parameters and parameters[value].unit in TIME_UNITS:
        return value
    name = unused_parameter_name(stem, parameters)
    parameters[name] = Parameter(name, value, unit=unit)
    return name


def parameters_below(law: Expression | None, parameters: Parameters) -> list[str]:
    """Return the defined parameters that a law depends on, each after those that it uses."""

    def used_by(expression: Expression | None) -> list[str]:
        return [name for name in parameters_in(expression) if name in parameters]

    return list(postorder(used_by(law), lambda name: used_by(parameters[name].value)))


def operations_below(law: Expression | None, parameters: Parameters) -> list[Operation]:
    """Return the operations of a law and of the parameters that it depends on."""
    values = [law, *(parameters[name].value for name in parameters_below(law, parameters))]
    return [operation for value in values for operation in operations_in(value)]


def _opened(law: Expression | None, parameters: Parameters) -> Expression | None:
    """Return the law with each parameter that holds a law written out.

    The data of one event then leave the other users of such a parameter as they are.
    """
    definitions: dict[Expression | None, Expression] = {}

    def written_out(expression: Expression | None) -> Expression | None:
        operations = operations_in(expression)
        # Each definition has its own unit of time, so two that use the time cannot be joined.
        if any(operation.name == MISSION_TIME.name for operation in operations):
            return expression
        copies = dict(definitions)
        for operation in operations:
            arguments = tuple(copies.get(argument, argument) for argument in operation.arguments)
            if arguments != operation.arguments:
                copies[operation] = replace(operation, arguments=arguments)
        return copies.get(expression, expression)

    for name in parameters_below(law, parameters):
        value = written_out(parameters[name].value)
        holds_law = any(operation.name in LAWS for operation in operations_in(value))
        if value is not None and holds_law and parameters[name].unit not in TIME_UNITS:
            definitions[name] = value
    return written_out(law)


def features_of(operations: Collection[Operation]) -> set[str]:
    """Return the keys of `LOSSES` that a law with these operations has."""
    features = set()
    for operation in operations:
        if operation.name in GROUP_LAWS:
            features |= {"group", "repair"} if operation.name == REPAIR_GROUP else {"group"}
        elif operation.name == "Weibull":
            features.add("ageing")
        elif operation.name in LAWS:
            form = form_of(operation.name, len(operation.arguments))
            features |= {
                _FEATURE_OF_ROLE[argument.role]
                for argument, value in zip(form, operation.arguments, strict=False)
                if argument.role in _FEATURE_OF_ROLE and value != 0
            }
    return features


def loss_note(
    name: str, old_law: Expression | None, new_law: Expression, parameters: Parameters
) -> Text | None:
    """Say what the new law lacks of the old one, or return None if only numbers have changed."""
    old, new = operations_below(old_law, parameters), operations_below(new_law, parameters)
    lost_features = features_of(old) - features_of(new)
    shape = {each.name for each in old if not _is_number(each, parameters)}
    lost = shape - {each.name for each in new} - _REPLACED_SILENTLY
    if any(map(has_failure_rate, new)) and not lost_features:
        lost -= LAWS
    if not lost and not lost_features:
        return None
    return replacement_note(name, min(lost & LAWS, default=None), lost_features)


def _is_number(operation: Operation, parameters: Parameters) -> bool:
    """Return whether an operation only calculates a number, as 1 / MTBF does."""
    names = {each.name for each in operations_below(operation, parameters)}
    return names.isdisjoint({MISSION_TIME.name, *LAWS, *GROUP_LAWS})


def replacement_note(name: str, law: str | None, lost_features: Collection[str]) -> Text:
    """Say that data have replaced a law, and which of the `LOSSES` follow from that."""
    if law:
        cause = Message('The data replace the {law} law of "{event}".', law=law, event=name)
    else:
        cause = Message('The data replace the former law of "{event}".', event=name)
    return sentences(cause, *(text for key, text in LOSSES.items() if key in lost_features))
