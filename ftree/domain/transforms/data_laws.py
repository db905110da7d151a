"""Turns the numbers in a row of data into a law, or into the value of a parameter.

The numbers are keyed by quantity: see `QUANTITY_LABELS`. Times are in hours, and rates per hour.
A function raises UsageError if the numbers do not fit together. Its caller names the row.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from ftree.domain.evaluation.units import hours_per_unit
from ftree.domain.expressions import (
    MISSION_TIME,
    TIME_UNITS,
    Expression,
    Operation,
    TimeUnit,
    lognormal,
    operations_in,
    with_replaced,
)
from ftree.domain.operators import Role, positions_of
from ftree.messages import Joined, Message, UsageError

# The quantities that a row can give. "value" and "time" come from a column with a general title.
QUANTITY_LABELS = {
    "probability": Message("probability"),
    "rate": Message("failure rate"),
    "mtbf": Message("MTBF"),
    "repair rate": Message("repair rate"),
    "repair time": Message("repair time"),
    "test interval": Message("test interval"),
    "error factor": Message("error factor"),
    "cost": Message("cost"),
    "value": Message("value"),
    "time": Message("time"),
}
# The power of time in the unit of each quantity that has one.
_TIME_POWERS = {
    "rate": -1,
    "repair rate": -1,
    "mtbf": 1,
    "repair time": 1,
    "test interval": 1,
    "time": 1,
}
# Each mean time, with the rate that is its reciprocal.
_RATE_FOR_MEAN_TIME = {"mtbf": "rate", "repair time": "repair rate"}
# The quantities that are arguments of a law.
_ROLES = {
    "rate": Role.FAILURE_RATE,
    "repair rate": Role.REPAIR_RATE,
    "test interval": Role.TEST_INTERVAL,
}
# A row may give both a rate and its mean time. They are rounded, so they may differ by this much.
_RECIPROCAL_TOLERANCE = 0.02
_NO_TIME_UNIT = TimeUnit(1.0, 0)


def parameter_value(numbers: Mapping[str, float], unit: str | None) -> Expression:
    """Return the one value that a row gives a parameter, converted to the parameter's unit."""
    values = dict(numbers)
    error_factor = values.pop("error factor", None)
    if len(values) != 1:
        raise UsageError(Message("A parameter takes one value."))
    ((quantity, number),) = values.items()
    power = _TIME_POWERS.get(quantity, 0)
    if power and unit is None:
        raise UsageError(
            Message(
                'The row gives the quantity "{quantity}", but nothing shows the unit of the '
                'parameter. Give it a unit, or use a "value" column without one.',
                quantity=QUANTITY_LABELS[quantity],
            )
        )
    time_unit = TIME_UNITS.get(unit or "", _NO_TIME_UNIT)
    if time_unit.power == -1 and quantity in _RATE_FOR_MEAN_TIME:
        number, power = 1 / number, -1
    if time_unit.power != power and quantity != "value":
        raise UsageError(
            Message(
                'It is in {unit}, so it cannot take the quantity "{quantity}".',
                unit=unit,
                quantity=QUANTITY_LABELS[quantity],
            )
        )
    return _with_uncertainty(number / time_unit.hours**power, error_factor)


def law_from_data(numbers: Mapping[str, float], old_law: Expression | None) -> Expression:
    """Return the probability or law that a row gives.

    If the old expression holds exactly one law with a constant failure rate, the rates go into
    that law, and whatever the row does not give is kept.
    """
    quantities = _with_rates_for_mean_times(numbers)
    _resolve_general_columns(quantities, old_law)
    error_factor = quantities.pop("error factor", None)
    if "probability" in quantities:
        return _with_uncertainty(_only_probability(quantities), error_factor)
    if error_factor is not None and "rate" not in quantities:
        raise UsageError(Message("An error factor needs a probability or a rate in the same row."))
    operations = operations_in(old_law)
    rate_laws = [operation for operation in operations if _has_failure_rate(operation)]
    if len(rate_laws) != 1:
        return _new_law(_law_arguments(quantities, error_factor, 1), MISSION_TIME)
    arguments = _law_arguments(quantities, error_factor, hours_per_unit(operations))
    return with_replaced(old_law, rate_laws[0], _updated_law(rate_laws[0], arguments))


def _with_uncertainty(number: float, error_factor: float | None) -> Expression:
    """Return a lognormal deviate if there is an error factor. Zero has no such distribution."""
    return number if error_factor is None or not number else lognormal(number, error_factor)


def _has_failure_rate(expression: Expression | None) -> bool:
    if not isinstance(expression, Operation):
        return False
    return Role.FAILURE_RATE in positions_of(expression.name, len(expression.arguments))


def _with_rates_for_mean_times(numbers: Mapping[str, float]) -> dict[str, float]:
    quantities = dict(numbers)
    for mean_time, rate in _RATE_FOR_MEAN_TIME.items():
        if mean_time not in quantities:
            continue
        implied_rate = 1 / quantities.pop(mean_time)
        stated_rate = quantities.setdefault(rate, implied_rate)
        if not math.isclose(stated_rate, implied_rate, rel_tol=_RECIPROCAL_TOLERANCE):
            raise UsageError(
                Message(
                    'The column "{rate}" gives {stated:.4g} per hour, '
                    'but the column "{mean_time}" gives {implied:.4g}.',
                    rate=QUANTITY_LABELS[rate],
                    stated=stated_rate,
                    mean_time=QUANTITY_LABELS[mean_time],
                    implied=implied_rate,
                )
            )
    return quantities


def _resolve_general_columns(quantities: dict[str, float], old_law: Expression | None) -> None:
    """Take a "value" as a probability if nothing else can be meant. Refuse a "time"."""
    if "time" in quantities:
        raise UsageError(
            Message(
                "A bare time could mean several things. "
                'Give the column a clear title, such as "MTBF".'
            )
        )
    if "value" not in quantities:
        return
    value = quantities.pop("value")
    if quantities.keys() - {"error factor"} or not 0 <= value <= 1 or _has_failure_rate(old_law):
        raise UsageError(
            Message(
                'A bare "value" is not clearly its probability. '
                'Give the column the title "probability" or "failure rate".'
            )
        )
    quantities["probability"] = value


def _only_probability(quantities: Mapping[str, float]) -> float:
    if others := [QUANTITY_LABELS[key] for key in quantities if key != "probability"]:
        raise UsageError(
            Message(
                "The row has both a probability and these quantities: {others}. Keep one kind.",
                others=Joined(others),
            )
        )
    return quantities["probability"]


def _law_arguments(
    quantities: Mapping[str, float], error_factor: float | None, unit_hours: float
) -> dict[str, Expression]:
    """Return the rates and the test interval in a unit of time that has `unit_hours` hours."""
    arguments: dict[str, Expression] = {}
    for quantity, number in quantities.items():
        if quantity == "test interval":
            arguments[quantity] = number / unit_hours
        elif quantity == "rate":
            arguments[quantity] = _with_uncertainty(number * unit_hours, error_factor)
        else:
            arguments[quantity] = number * unit_hours
    return arguments


def _updated_law(law: Operation, given: dict[str, Expression]) -> Operation:
    """Return the law with the given arguments, or a new law if it has no place for some of them."""
    positions = positions_of(law.name, len(law.arguments))
    arguments = {role: law.arguments[position] for role, position in positions.items()}
    # A first test after one whole interval moves with the interval.
    if Role.FIRST_TEST in arguments and arguments[Role.FIRST_TEST] == arguments[Role.TEST_INTERVAL]:
        arguments[Role.FIRST_TEST] = given.get("test interval") or arguments[Role.FIRST_TEST]
    kept = {quantity: arguments[role] for quantity, role in _ROLES.items() if role in arguments}
    if given.keys() <= kept.keys():
        arguments.update({_ROLES[quantity]: value for quantity, value in given.items()})
        return replace(law, arguments=tuple(arguments.values()))
    return _new_law(kept | given, arguments[Role.TIME], arguments.get(Role.FIRST_TEST))


def _new_law(
    given: dict[str, Expression], time: Expression, first_test: Expression | None = None
) -> Operation:
    """Return the simplest law that takes the given arguments.

    By default, the first test comes after one interval.
    """
    if "rate" not in given:
        raise UsageError(
            Message(
                'The quantity "{quantity}" needs a failure rate or an MTBF, but there is none.',
                quantity=QUANTITY_LABELS[next(iter(given))],
            )
        )
    rates = [given[quantity] for quantity in ("rate", "repair rate") if quantity in given]
    if "test interval" in given:
        interval = given["test interval"]
        first_test = interval if first_test is None else first_test
        return Operation("periodic-test", (*rates, interval, first_test, time))
    if "repair rate" in given:
        return Operation("GLM", (0.0, *rates, time))
    return Operation("exponential", (*rates, time))
