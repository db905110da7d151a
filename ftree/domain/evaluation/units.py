"""How units of time combine.

A definition is computed in the unit of time that it declares, and in hours if it declares none.
The parameters that it uses are converted to that unit, and its bare numbers are read in that unit.
"""

from collections import defaultdict

from ftree.domain.expressions import TIME_UNITS, Expression, Operation, operations_in
from ftree.domain.model import Model
from ftree.domain.operators import Argument, form_of
from ftree.domain.quantities import HOURS_A_YEAR

# The unit of a law's argument, by the hours in the law's unit of time and by the dimension.
_ARGUMENT_UNITS: dict[tuple[float, str | None], str] = {
    (1.0, "time"): "hours",
    (1.0, "rate"): "hours-1",
    (HOURS_A_YEAR, "time"): "years",
    (HOURS_A_YEAR, "rate"): "years-1",
}


def hours_per_unit(operations: list[Operation], unit: str | None = None) -> float:
    """Return the hours in the unit of time that a definition is computed in.

    `operations` are those of the definition, and `unit` is the unit that it declares.
    """
    if unit in TIME_UNITS:
        return TIME_UNITS[unit].hours
    return HOURS_A_YEAR if any(operation.in_years for operation in operations) else 1.0


def conversion_factor(unit: str | None, target_hours: float) -> float:
    """Return the factor that converts a quantity from `unit` to the unit of a definition.

    `target_hours` is the result of `hours_per_unit` for that definition.
    """
    if unit not in TIME_UNITS:
        return 1.0
    hours, power = TIME_UNITS[unit]
    return hours / target_hours if power > 0 else target_hours / hours


def rates_and_times(operation: Operation) -> list[tuple[Argument, Expression]]:
    """Return the description and the value of each argument that is a rate or a time."""
    form = form_of(operation.name, len(operation.arguments))
    pairs = zip(form, operation.arguments, strict=False)
    return [(argument, value) for argument, value in pairs if argument.dimension]


def units_by_use(model: Model) -> dict[str, str]:
    """Return the unit that each parameter has in the laws that use it directly, if they agree."""
    definitions: list[tuple[Expression | None, str | None]] = [
        *((event.probability, None) for event in model.basic_events.values()),
        *((parameter.value, parameter.unit) for parameter in model.parameters.values()),
    ]
    units: dict[str, set[str]] = defaultdict(set)
    for expression, declared_unit in definitions:
        operations = operations_in(expression)
        unit_hours = hours_per_unit(operations, declared_unit)
        for operation in operations:
            for argument, value in rates_and_times(operation):
                unit = _ARGUMENT_UNITS.get((unit_hours, argument.dimension))
                if unit and isinstance(value, str):
                    units[value].add(unit)
    return {name: choices.pop() for name, choices in units.items() if len(choices) == 1}
