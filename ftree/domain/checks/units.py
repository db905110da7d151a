"""Finds the uses of time units that are wrong, or that could be read in two ways."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ftree.domain.evaluation.units import conversion_factor, hours_per_unit, rates_and_times
from ftree.domain.expressions import (
    MISSION_TIME,
    TIME_UNITS,
    Expression,
    Operation,
    Parameter,
    operations_in,
    parameters_in,
)
from ftree.domain.instructions import CollectExpression
from ftree.domain.model import Model
from ftree.domain.operators import LAWS
from ftree.messages import ElementName, Joined, Location, Message, Problem, sentences, warning

# People convert units by hand with these numbers: the hours and days in a year, and 1 / FIT.
_MANUAL_FACTORS = (8760.0, 8766.0, 8784.0, 365.0, 365.25, 1e9)
# The reciprocal of such a number is usually typed with three digits, as in 1.14e-4.
_RECIPROCAL_TOLERANCE = 2e-3


def unit_problems(model: Model) -> Iterator[Problem]:
    """Yield the problems with units in the parameters, laws, groups and event trees."""
    checker = _UnitChecker(model)
    for name in model.parameters_below(model.parameters):
        yield from checker.check_parameter(model.parameters[name])
    yield from checker.check_basic_events()
    yield from checker.check_common_causes()
    yield from checker.check_collected_expressions()


class _Definition(NamedTuple):
    """A parameter or basic event, with what its expression uses."""

    element: ElementName
    location: Location | None
    operations: list[Operation]
    parameters: list[str]
    # The hours in the unit of time that the expression is computed in.
    unit_hours: float


def _definition(
    element: ElementName, expression: Expression, unit: str | None, location: Location | None
) -> _Definition:
    operations = operations_in(expression)
    unit_hours = hours_per_unit(operations, unit)
    return _Definition(element, location, operations, parameters_in(expression), unit_hours)


class _UnitChecker:
    """Learns the unit of each parameter, and checks each definition against what it has learned."""

    def __init__(self, model: Model) -> None:
        self._model = model
        # The time unit of each parameter that declares one, or that only renames one that does.
        self._units: dict[str, str] = {}
        # The `unit_hours` of each parameter that has no unit, but is computed from times or rates.
        self._implied_hours: dict[str, float] = {}

    def check_parameter(self, parameter: Parameter) -> Iterator[Problem]:
        """Check one parameter. Those that it uses must have been checked before it."""
        name, value, unit = parameter.name, parameter.value, parameter.unit
        definition = _definition(ElementName("parameter", name), value, unit, parameter.location)
        yield from self._check_definition(definition)
        if unit in TIME_UNITS:
            self._units[name] = unit
        elif unit is None and self._involves_time(definition):
            self._implied_hours[name] = definition.unit_hours
            if isinstance(value, str) and value in self._units:
                is_rate = TIME_UNITS[self._units[value]].power < 0
                self._units[name] = "hours-1" if is_rate else "hours"

    def check_basic_events(self) -> Iterator[Problem]:
        for name, event in self._model.basic_events.items():
            law = event.probability
            if law is None or isinstance(law, float):
                continue
            element = ElementName("basic-event", name)
            yield from self._check_definition(_definition(element, law, None, event.location))
            if isinstance(law, str) and law in self._units:
                description = Message(
                    'Basic event "{event}" is a quantity in {unit}, not a probability. '
                    "Put it in a law such as <exponential>.",
                    event=name,
                    unit=self._units[law],
                )
                yield Problem(
                    description, event.location, code="not-a-probability", element=element
                )

    def check_common_causes(self) -> Iterator[Problem]:
        for group in self._model.common_causes:
            if unit := self._units.get(group.parameter("distribution")):
                description = Message(
                    'The distribution of "{group}" is a quantity in {unit}, not a probability. '
                    "Put it in a law such as <exponential>.",
                    group=group.name,
                    unit=unit,
                )
                element = ElementName("common-cause-group", group.name)
                yield Problem(
                    description, group.location, code="not-a-probability", element=element
                )

    def check_collected_expressions(self) -> Iterator[Problem]:
        for step in self._model.scenarios.instructions():
            name = step.value if isinstance(step, CollectExpression) else None
            if isinstance(name, str) and name in self._units:
                description = Message(
                    '"{parameter}" is a quantity in {unit}, but a path collects only '
                    "probabilities. Give a frequency to the initiating event.",
                    parameter=name,
                    unit=self._units[name],
                )
                element = ElementName("parameter", name)
                yield Problem(description, step.location, code="not-a-probability", element=element)

    def _involves_time(self, definition: _Definition) -> bool:
        """Return whether the value may be a time or a rate. The value of a law is a probability."""
        operations = definition.operations
        if operations and operations[-1].name in LAWS:
            return False
        return any(operation.name == MISSION_TIME.name for operation in operations) or any(
            name in self._units or name in self._implied_hours for name in definition.parameters
        )

    def _check_definition(self, definition: _Definition) -> Iterator[Problem]:
        for name in definition.parameters:
            if self._implied_hours.get(name, definition.unit_hours) != definition.unit_hours:
                description = Message(
                    '"{user}" uses "{parameter}", but the two count time in different units. '
                    'Give parameter "{parameter}" a unit.',
                    user=definition.element.name,
                    parameter=name,
                )
                yield Problem(
                    description, definition.location, code="mixed-units", element=definition.element
                )
        if converted := self._first_converted_input(definition):
            yield from self._check_conversion(definition, *converted)

    def _first_converted_input(self, definition: _Definition) -> tuple[str, str] | None:
        """Return the name and unit of the first input that is converted to another unit."""
        for name in definition.parameters:
            if conversion_factor(self._units.get(name), definition.unit_hours) != 1:
                return name, self._units[name]
        if definition.unit_hours != 1 and MISSION_TIME in definition.operations:
            return MISSION_TIME.name, "hours"
        return None

    def _check_conversion(self, definition: _Definition, name: str, unit: str) -> Iterator[Problem]:
        """Yield a problem for each number whose author may not know that `name` is converted."""
        element = definition.element

        def with_cause(consequence: Message) -> Joined:
            cause = Message(
                '"{user}" uses "{name}", which is in {unit}.',
                user=element.name,
                name=name,
                unit=unit,
            )
            return sentences(cause, consequence)

        for operation in definition.operations:
            location = operation.location or definition.location
            if factor := self._manual_factor(operation):
                consequence = Message(
                    "It also scales by {factor:g}. Units are converted for you, so this would "
                    "convert twice. Remove the factor or the unit.",
                    factor=factor,
                )
                yield Problem(
                    with_cause(consequence), location, code="double-conversion", element=element
                )
            bare_numbers = [
                value
                for _, value in rates_and_times(operation)
                if isinstance(value, float) and value != 0
            ]
            if bare_numbers and definition.unit_hours == 1 and unit != "fit":
                consequence = Message(
                    "It also uses the bare number {number:g}, which is taken in hours.",
                    number=bare_numbers[0],
                )
                yield warning(
                    with_cause(consequence), location, code="number-without-unit", element=element
                )

    def _manual_factor(self, operation: Operation) -> float | None:
        """Return the argument of a product or quotient that looks like a conversion of units."""
        if operation.name not in ("mul", "div"):
            return None
        for argument in operation.arguments:
            parameter = self._model.parameters.get(argument) if isinstance(argument, str) else None
            value = parameter.value if parameter and parameter.unit not in TIME_UNITS else argument
            if isinstance(value, float) and _is_manual_factor(value):
                return value
        return None


def _is_manual_factor(number: float) -> bool:
    return any(
        math.isclose(number, factor)
        or math.isclose(number * factor, 1, rel_tol=_RECIPROCAL_TOLERANCE)
        for factor in _MANUAL_FACTORS
    )
