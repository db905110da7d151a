"""The uses of time units that could be read in two ways."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ftree.domain.evaluation.units import conversion_factor, hours_per_unit, rates_and_times
from ftree.domain.expressions import (
    MISSION_TIME,
    TIME_UNITS,
    Expression,
    Operation,
    operations_in,
    parameters_in,
)
from ftree.domain.instructions import Collect
from ftree.domain.model import Model
from ftree.domain.operators import LAWS
from ftree.messages import Location, Problem, warning

_BY_HAND = (8760.0, 8766.0, 8784.0, 365.0, 365.25, 1e9)


def unit_problems(model: Model) -> Iterator[Problem]:
    known = _Known({}, {})
    for name in model.parameters_below(model.parameters):
        parameter = model.parameters[name]
        value, unit = parameter.value, parameter.unit
        definition = _Definition(model, known, name, value, unit, parameter.location)
        yield from definition.problems()
        if unit in TIME_UNITS:
            known.units[name] = unit
        elif unit is None and definition.involves_time():
            known.implied[name] = definition.clock
            if isinstance(value, str) and value in known.units:
                known.units[name] = "hours" if TIME_UNITS[known.units[value]][1] > 0 else "hours-1"
    for name, event in model.basic_events.items():
        law = event.probability
        if law is None or isinstance(law, float):
            continue
        yield from _Definition(model, known, name, law, None, event.location).problems()
        if isinstance(law, str) and law in known.units:
            message = f'basic event "{name}" is a quantity in {known.units[law]}, not a probability'
            yield Problem(f"{message}; put it in a law such as <exponential>", event.location)
    for group in model.common_causes:
        if unit := known.units.get(group.parameter("distribution")):
            message = (
                f'the distribution of "{group.name}" is a quantity in {unit}, not a probability'
            )
            yield Problem(f"{message}; put it in a law such as <exponential>", group.location)
    for step in model.scenarios.instructions():
        own = step.value if isinstance(step, Collect) and step.kind == "expression" else None
        if isinstance(own, str) and own in known.units:
            yield Problem(
                f'"{own}" is a quantity in {known.units[own]}, and a path collects only '
                "probabilities; give a frequency to the initiating event",
                step.location,
            )


class _Known(NamedTuple):
    # The time unit of each parameter that has one, or that only renames one that has.
    units: dict[str, str]
    # The clock of each parameter that declares no unit and yet is computed from times or rates.
    implied: dict[str, float]


class _Definition:
    def __init__(
        self,
        model: Model,
        known: _Known,
        name: str,
        value: Expression,
        unit: str | None,
        place: Location | None,
    ) -> None:
        self.model, self.known, self.name, self.place = model, known, name, place
        self.operations = operations_in(value)
        self.used = parameters_in(value)
        self.clock = hours_per_unit(self.operations, unit)

    def involves_time(self) -> bool:
        if self.operations and self.operations[-1].name in LAWS:
            return False
        timed = any(operation.name == MISSION_TIME.name for operation in self.operations)
        return timed or any(name in table for name in self.used for table in self.known)

    def problems(self) -> Iterator[Problem]:
        for name in self.used:
            if self.known.implied.get(name, self.clock) != self.clock:
                message = (
                    f'"{self.name}" and "{name}", which it uses, count time in different units'
                )
                yield Problem(f'{message}; give parameter "{name}" a unit', self.place)
        units = ((name, self.known.units.get(name)) for name in self.used)
        converted = [
            (name, unit) for name, unit in units if conversion_factor(unit, self.clock) != 1
        ]
        if self.clock != 1 and MISSION_TIME in self.operations:
            converted.append(("system-mission-time", "hours"))
        if not converted:
            return
        name, unit = converted[0]
        start = f'"{self.name}" uses "{name}", which is in {unit}'
        for operation in self.operations:
            place = operation.location or self.place
            if operation.name in ("mul", "div") and (factor := self._hand_factor(operation)):
                yield Problem(
                    f"{start}, and also scales by {factor:g}. Units are converted for you, so this "
                    "would convert twice; remove the factor or the unit",
                    place,
                )
            bare = [a for _, a in rates_and_times(operation) if isinstance(a, float) and a != 0]
            if bare and self.clock == 1 and unit != "fit":
                message = f"{start}, beside the bare number {bare[0]:g}, which is taken in hours"
                yield warning(message, place)

    def _hand_factor(self, operation: Operation) -> float | None:
        for argument in operation.arguments:
            if isinstance(argument, str) and argument in self.model.parameters:
                parameter = self.model.parameters[argument]
                argument = 0.0 if parameter.unit in TIME_UNITS else parameter.value
            if isinstance(argument, float) and any(
                math.isclose(argument, known) or math.isclose(argument * known, 1, rel_tol=2e-3)
                for known in _BY_HAND
            ):
                return argument
        return None
