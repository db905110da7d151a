"""Data that take the place of a model's own."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from ftree.domain.evaluation.units import hours_per_unit, units_by_use
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import (
    MISSION_TIME,
    TIME_UNITS,
    Expression,
    Operation,
    Parameter,
    lognormal,
    operations_in,
    parameters_in,
    with_replaced,
)
from ftree.domain.instructions import Setting
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.operators import DEVIATES, GROUPS
from ftree.messages import Location, Problem, Speller, UsageError, warning

from .rbd_elements import inherit_attributes

# Where a law keeps its failure rate, repair rate and test interval, by its name and length.
_SLOTS = {
    ("exponential", 2): {"rate": 0},
    ("GLM", 4): {"rate": 1, "repair rate": 2},
    ("periodic-test", 4): {"rate": 0, "test interval": 1},
    ("periodic-test", 5): {"rate": 0, "repair rate": 1, "test interval": 2},
    ("periodic-test", 11): {"rate": 0, "repair rate": 2, "test interval": 3},
}
_LAWS = {"Weibull", *(name for name, _ in _SLOTS)}
_ROUNDING = 0.02


@dataclass(frozen=True)
class DataRow:
    """One row. Its times are in hours, and its rates per hour."""

    name: str
    numbers: Mapping[str, float]
    label: str
    subsystem: str
    location: Location
    file: str = ""

    def without_law(self) -> "DataRow":
        return replace(self, numbers={k: own for k, own in self.numbers.items() if k == "cost"})


def apply_data(model: Model, records: Sequence[DataRow]) -> tuple[Model, list[Problem]]:
    events, parameters = dict(model.basic_events), dict(model.parameters)
    houses, gates = dict(model.house_events), dict(model.gates)
    problems, speller = list(_repeats(records)), Speller([*events, *parameters, *houses, *gates])
    matched, roles = 0, cache(partial(units_by_use, model))
    for record in records:
        name, place, numbers = record.name, record.location, dict(record.numbers)
        matched += 1
        try:
            if name in events:
                events[name], note = _event(model, events[name], record)
                problems += [warning(note, place)] * bool(note)
            elif name in parameters:
                own = parameters[name]
                value = _parameter(model, own, numbers, roles()) if numbers else own.value
                parameters[name] = replace(own, value=value, label=record.label or own.label)
            elif name in houses:
                if numbers and [*numbers.values()] not in ([0], [1]):
                    raise UsageError("a house event takes one value, true or false")
                state = bool(*numbers.values()) if numbers else houses[name].state
                houses[name] = replace(
                    houses[name], state=state, label=record.label or houses[name].label
                )
            elif name in gates:
                if numbers.keys() - {"cost"}:
                    raise UsageError(_no_values(model, name))
                gates[name] = replace(gates[name], label=record.label or gates[name].label)
                cost = {"cost": f"{numbers['cost']:.15g}"} if numbers else {}
                if model.system and name in model.system.blocks:
                    whole = BasicEvent(
                        name, None, subsystem=record.subsystem, attributes=cost, location=place
                    )
                    problems += inherit_attributes(model.system, whole, events, overriding=True)
                elif cost or record.subsystem:
                    message = f'"{name}" is a gate, and takes no cost or subsystem from data'
                    problems.append(warning(message, place))
            else:
                matched -= 1
                hint = speller.hint(name, loosely=False)
                problems.append(
                    warning(f'"{name}" matches nothing in the model, and is not used.{hint}', place)
                )
        except UsageError as error:
            problems.append(Problem(f'"{name}": {error}', place))
    if records and not matched:
        first = next(problem for problem in problems if "matches nothing" in problem.message)
        problems.append(Problem(f"no row matches the model. {first.message}", first.location))
    changed = replace(
        model, basic_events=events, parameters=parameters, house_events=houses, gates=gates
    )
    for group in model.common_causes:
        own_rows = [r for r in records if r.name.startswith(f"{group.name}.")]
        faults = group.faults_with(parameters) if own_rows else []
        problems += [replace(fault, location=own_rows[0].location) for fault in faults]
    return changed, problems


def settable_parameters(model: Model) -> set[str]:
    """Those that a stage, a change or a path of an event tree sets."""
    steps = [*(own for _, own in model.all_settings()), *model.scenarios.instructions()]
    return {own.name for own in steps if isinstance(own, Setting) and own.kind == "parameter"}


def lost_settings(plain: Model, with_data: Model) -> Iterator[Problem]:
    """The laws that followed such a parameter until the data replaced them."""
    settable, lost = settable_parameters(plain), defaultdict(list)
    for name in plain.basic_events:
        followed = settable.intersection(plain.parameters_of([name]))
        if followed and name in with_data.basic_events:
            for parameter in sorted(followed.difference(with_data.parameters_of([name]))):
                lost[parameter].append(name)
    for parameter, names in lost.items():
        yield warning(
            f'with the data, {quoted(names)} no longer follows "{parameter}", which a stage, '
            f'change or event tree sets. To keep that, give the value to "{parameter}"',
            with_data.basic_events[names[0]].location,
        )


def _repeats(records: Sequence[DataRow]) -> Iterator[Problem]:
    seen: dict[str, DataRow] = {}
    for record in (record for record in records if record.numbers):
        first = seen.setdefault(record.name, record)
        if first.numbers != record.numbers:
            yield Problem(f'"{record.name}" has other values at {first.location}', record.location)


def _no_values(model: Model, gate: str) -> str:
    for group in model.common_causes:
        if gate in group.members:
            return (
                f'common-cause group "{group.name}" gives its law; name '
                f'"{group.parameter("distribution")}"'
            )
    return "it is a gate, whose probability is computed"


def _parameter(
    model: Model, parameter: Parameter, numbers: dict[str, float], roles: Mapping[str, str]
) -> Expression:
    if "cost" in numbers:
        raise UsageError("a parameter has no cost")
    if parameter.name in model.group_of:
        raise UsageError(model.group_of[parameter.name].computed)
    laws = {own.name for own in operations_in(parameter.value)} & _LAWS
    totals = {group.parameter("distribution") for group in model.common_causes}
    if laws or parameter.name in totals:
        return _law(numbers, parameter.value)
    factor = numbers.pop("error factor", None)
    if len(numbers) != 1:
        raise UsageError("a parameter takes one value")
    ((meaning, number),) = numbers.items()
    unit = parameter.unit or roles.get(parameter.name)
    power = -1 if "rate" in meaning else 0 if meaning in ("value", "probability") else 1
    if power and unit is None:
        raise UsageError(
            f'nothing shows that it is a {meaning}; give it a unit, or use a "value" column '
            "without one"
        )
    hours, own = TIME_UNITS.get(unit or "", (1.0, 0))
    if own == -1 and meaning in ("mtbf", "repair time"):
        number, power = 1 / number, -1
    if own != power and meaning != "value":
        raise UsageError(f"it is in {unit}, and cannot take a {meaning}")
    number /= hours**power
    return number if factor is None or not number else lognormal(number, factor)


def _event(model: Model, event: BasicEvent, record: DataRow) -> tuple[BasicEvent, str]:
    numbers, attributes = dict(record.numbers), dict(event.attributes)
    if "cost" in numbers:
        attributes["cost"] = f"{numbers.pop('cost'):.15g}"
    event = replace(
        event,
        label=record.label or event.label,
        subsystem=record.subsystem or event.subsystem,
        attributes=attributes,
    )
    if not numbers:
        return event, ""
    # The laws of such an element are in its system, where `_law` cannot see what to keep.
    own = model.system.elements.get(event.name) if model.system else None
    hidden = event.probability is None or not model.operations_of([event.name]).isdisjoint(GROUPS)
    if own and own.repair and hidden and numbers.keys() & {"rate", "mtbf"}:
        numbers |= {} if "repair rate" in numbers else {"repair time": own.repair.mean} | numbers
        event = replace(event, probability=_law(numbers, None), location=record.location)
        return event, f'with the data, "{event.name}" fails and is repaired at constant rates'
    law, dropped = _law(numbers, event.probability), model.operations_of([event.name])
    event = replace(event, probability=law, location=record.location)
    values = (model.parameters[name].value for name in model.parameters_below(parameters_in(law)))
    kept = {own.name for part in (law, *values) for own in operations_in(part)}
    lost = sorted((dropped - kept) & {"Weibull", "GLM", "periodic-test"})
    lost += ["former"] * bool(dropped - kept - {"exponential", MISSION_TIME.name, *DEVIATES})
    return event, f'the data replace the {lost[0]} law of "{event.name}"' if lost else ""


def _law(numbers: dict[str, float], old: Expression | None) -> Expression:
    for time, rate in (("mtbf", "rate"), ("repair time", "repair rate")):
        if time in numbers:
            implied = 1 / numbers.pop(time)
            if not math.isclose(numbers.setdefault(rate, implied), implied, rel_tol=_ROUNDING):
                raise UsageError(
                    f"its {rate} is {numbers[rate]:.4g} an hour, but its {time} gives {implied:.4g}"
                )
    if "time" in numbers:
        raise UsageError('a bare time could mean several things; title the column, as "MTBF"')
    if "value" in numbers and (
        len(numbers.keys() - {"error factor"}) > 1
        or not 0 <= numbers["value"] <= 1
        or (isinstance(old, Operation) and (old.name, len(old.arguments)) in _SLOTS)
    ):
        raise UsageError(
            'a bare "value" is not clearly its probability; title the column "probability" or '
            '"failure rate"'
        )
    if "value" in numbers:
        numbers["probability"] = numbers.pop("value")
    factor = numbers.pop("error factor", None)
    main = "probability" if "probability" in numbers else "rate"
    if factor is not None and main not in numbers:
        raise UsageError("an error factor needs a probability or a rate in the same row")
    if main == "probability" and len(numbers) > 1:
        others = " and a ".join(key for key in numbers if key != main)
        raise UsageError(f"it has both a probability and a {others}; keep one kind")
    inner = [own for own in operations_in(old) if (own.name, len(own.arguments)) in _SLOTS]
    clock = hours_per_unit(operations_in(old)) if len(inner) == 1 and main == "rate" else 1
    values: dict[str, Expression] = {
        key: number / clock if key == "test interval" else number * clock
        for key, number in numbers.items()
    }
    if factor is not None and numbers[main]:
        values[main] = lognormal(values[main], factor)
    if main == "probability":
        return values[main]
    if len(inner) != 1:
        return _timed_law(values, None)
    return with_replaced(old, inner[0], _timed_law(values, inner[0]))


def _timed_law(values: dict[str, Expression], old: Operation | None) -> Operation:
    """What the row does not give is kept from the old law."""
    slots = _SLOTS[old.name, len(old.arguments)] if old else {}
    arguments = list(old.arguments if old else [MISSION_TIME])
    first = values.get("test interval")
    if "test interval" in slots:
        interval, own = arguments[slots["test interval"] :][:2]
        # A first test after one whole interval moves with the interval.
        first = arguments[slots["test interval"] + 1] = (first or own) if own == interval else own
    if old and values.keys() <= slots.keys():
        given = {slots[key]: value for key, value in values.items()}
        return replace(old, arguments=tuple(given.get(i, a) for i, a in enumerate(arguments)))
    values = {key: arguments[index] for key, index in slots.items()} | values
    if "rate" not in values:
        raise UsageError(f"a {next(iter(values))} needs a failure rate or an MTBF, and it has none")
    rates = [values[key] for key in ("rate", "repair rate") if key in values]
    if first is not None:
        return Operation("periodic-test", (*rates, values["test interval"], first, arguments[-1]))
    if len(rates) > 1:
        return Operation("GLM", (0.0, *rates, arguments[-1]))
    return Operation("exponential", (*rates, arguments[-1]))
