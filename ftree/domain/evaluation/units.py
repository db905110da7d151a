"""How units of time combine, and the uses of them that could be read two ways.

A definition is computed in the unit of time that it declares, and in hours if it declares none.
The parameters that it uses are converted to that unit, and its bare numbers are taken in it.
"""

from collections import defaultdict

from ftree.domain.expressions import (
    TIME_UNITS,
    Operation,
    operations_in,
)
from ftree.domain.model import Model
from ftree.domain.operators import FORMS
from ftree.domain.quantities import HOURS_A_YEAR

# The arguments of each law that are rates or times, by the law's name and length.
_TIMED_ARGUMENTS = {
    ("exponential", 2): (0, 1),
    ("GLM", 4): (1, 2, 3),
    ("Weibull", 4): (0, 2, 3),
    ("periodic-test", 4): (0, 1, 2, 3),
    ("periodic-test", 5): (0, 1, 2, 3, 4),
    ("periodic-test", 11): (0, 1, 2, 3, 4, 6, 10),
}


def hours_per_unit(operations: list[Operation], unit: str | None = None) -> float:
    """The hours in the unit of time that a definition is computed in."""
    if unit in TIME_UNITS:
        return TIME_UNITS[unit][0]
    return HOURS_A_YEAR if any(operation.in_years for operation in operations) else 1.0


def conversion(unit: str | None, clock: float) -> float:
    """The factor that takes a quantity from `unit` into a definition with the given clock."""
    if unit not in TIME_UNITS:
        return 1.0
    hours, power = TIME_UNITS[unit]
    return hours / clock if power > 0 else clock / hours


def units_by_use(model: Model) -> dict[str, str]:
    """The unit that each parameter has in the laws that use it directly, where they agree."""
    definitions = [(event.probability, None) for event in model.basic_events.values()]
    found: dict[str, set[str]] = defaultdict(set)
    for value, unit in [*definitions, *((p.value, p.unit) for p in model.parameters.values())]:
        operations = operations_in(value)
        time = {1.0: "hours", HOURS_A_YEAR: "years"}.get(hours_per_unit(operations, unit))
        for law in operations if time else ():
            forms = FORMS.get(law.name, ())
            for index in _TIMED_ARGUMENTS.get((law.name, len(law.arguments)), ()):
                if isinstance(name := law.arguments[index], str):
                    meaning = next(f for f in forms if len(f) == len(law.arguments))[index]
                    found[name].add(f"{time}" + "-1" * ("rate" in meaning[0]))
    return {name: units.pop() for name, units in found.items() if len(units) == 1}
