"""Reads the numbers in a row of a table as the arguments of a law, or as a parameter's value.

The numbers are keyed by quantity: see `QUANTITY_LABELS`. Times are in hours, and rates per hour.
A function raises UsageError if the numbers do not fit together. Its caller names the row.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ftree.domain.expressions import TIME_UNITS, Expression, Operation, TimeUnit, lognormal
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
ROLES = {
    "rate": Role.FAILURE_RATE,
    "repair rate": Role.REPAIR_RATE,
    "test interval": Role.TEST_INTERVAL,
}
# A row may give both a rate and its mean time. They are rounded, so they may differ by this much.
_RECIPROCAL_TOLERANCE = 0.02
_NO_TIME_UNIT = TimeUnit(1.0, 0)


class LawData(NamedTuple):
    """What data say about a law, in whichever format they came."""

    # The arguments of a law with a constant failure rate. It is empty for any other law.
    arguments: Mapping[Role, Expression]
    # The law that the data write out, if they do.
    whole: Expression | None = None
    # The hours in the unit of time of the arguments.
    unit_hours: float = 1.0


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


def law_data(numbers: Mapping[str, float], old_law: Expression | None) -> LawData:
    """Return the probability, or the arguments of a law, that a row gives."""
    quantities = _with_rates_for_mean_times(numbers)
    _resolve_general_columns(quantities, old_law)
    error_factor = quantities.pop("error factor", None)
    if "probability" in quantities:
        return LawData({}, _with_uncertainty(_only_probability(quantities), error_factor))
    if error_factor is not None and "rate" not in quantities:
        raise UsageError(Message("An error factor needs a probability or a rate in the same row."))
    arguments: dict[Role, Expression] = {ROLES[key]: number for key, number in quantities.items()}
    if "rate" in quantities:
        arguments[Role.FAILURE_RATE] = _with_uncertainty(quantities["rate"], error_factor)
    return LawData(arguments)


def _with_uncertainty(number: float, error_factor: float | None) -> Expression:
    """Return a lognormal deviate if there is an error factor. Zero has no such distribution."""
    return number if error_factor is None or not number else lognormal(number, error_factor)


def has_failure_rate(expression: Expression | None) -> bool:
    """Return whether an expression is a law with a constant failure rate."""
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
    if quantities.keys() - {"error factor"} or not 0 <= value <= 1 or has_failure_rate(old_law):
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
