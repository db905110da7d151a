"""Numerical expressions: the laws of basic events, and the parameters that they share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import NamedTuple, TypeAlias

from ftree.messages import Location, UsageError

from .quantities import HOURS_A_YEAR, parse_number, to_hours
from .traversal import postorder


class TimeUnit(NamedTuple):
    """The hours in a unit's measure of time, and the power of time: 1, or -1 for a rate."""

    hours: float
    power: int


TIME_UNITS = {
    "hours": TimeUnit(1.0, 1),
    "hours-1": TimeUnit(1.0, -1),
    "years": TimeUnit(HOURS_A_YEAR, 1),
    "years-1": TimeUnit(HOURS_A_YEAR, -1),
    "fit": TimeUnit(1e9, -1),
}
UNITS = (*TIME_UNITS, "bool", "int", "float", "demands")


@dataclass(frozen=True, eq=False, slots=True)
class Operation:
    """An Open-PSA operator, law or deviate, by its element's name."""

    name: str
    arguments: tuple[Expression, ...] = ()
    location: Location | None = None
    # For a test of an event tree: the event's name, and for a functional event its state.
    about: tuple[str, ...] = ()
    # For the mission time: whether it is counted in years, and not in hours.
    in_years: bool = False


@dataclass(frozen=True, eq=False)
class Parameter:
    """A named value that several events can share, and that a what-if run can change."""

    name: str
    value: Expression
    _: KW_ONLY
    unit: str | None = None
    label: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict, repr=False)
    location: Location | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_name(self.name)
        object.__setattr__(self, "value", as_expression(self.value))
        if self.unit is not None and self.unit not in UNITS:
            raise UsageError(f'"{self.unit}" is not a unit; the units are {", ".join(UNITS)}')


# A string names a parameter. Inside a Model, every Parameter has been replaced by its name.
Expression: TypeAlias = Operation | Parameter | str | float

MISSION_TIME = Operation("system-mission-time")
# An expression that asks for the mission time in years is computed in years throughout.
MISSION_YEARS = Operation("system-mission-time", in_years=True)
# Stands for an expression whose fault has been reported, so that checking can go on.
UNREADABLE = Operation("unreadable")


def require_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise UsageError(f"a name must be a string that is not blank, and {name!r} is not")


def as_expression(value: object) -> Expression:
    if isinstance(value, float | Operation | Parameter | str):
        return value
    if isinstance(value, Real):
        return float(value)
    raise UsageError(f"{value!r} is not a number, a law or a parameter")


def operations_in(expression: Expression | None) -> list[Operation]:
    """Each operation of an expression, after those that it uses."""
    if not isinstance(expression, Operation):
        return []
    return list(
        postorder([expression], lambda o: (a for a in o.arguments if isinstance(a, Operation)))
    )


def parameters_in(expression: Expression | None) -> list[str]:
    """The names of the parameters that an expression uses directly."""
    if isinstance(expression, str):
        return [expression]
    return [a for o in operations_in(expression) for a in o.arguments if isinstance(a, str)]


def with_replaced(expression: Expression | None, old: Operation, new: Expression) -> Expression:
    made: dict[Expression | None, Expression] = {old: new}
    for own in (own for own in operations_in(expression) if own is not old):
        arguments = tuple(made.get(argument, argument) for argument in own.arguments)
        made[own] = own if arguments == own.arguments else replace(own, arguments=arguments)
    return made[expression]


def _law(name: str, *arguments: Expression) -> Operation:
    return Operation(name, (*map(as_expression, arguments), MISSION_TIME))


def _time(value: Expression) -> Expression:
    return to_hours(value) if isinstance(value, str) else value


def _rate(value: Expression) -> Expression:
    if not isinstance(value, str) or "/" not in value:
        return value
    number, _, unit = value.partition("/")
    return parse_number(number) / to_hours("1" + unit)


def lognormal(mean: Expression, error_factor: Expression) -> Operation:
    """An uncertain value. The error factor is its 95th percentile over its median.

    It stands at its mean, except when `analyze` takes `samples`. Put it in a Parameter to make
    several events share each draw.
    """
    return Operation("lognormal-deviate", (as_expression(mean), as_expression(error_factor), 0.95))


def exponential(failure_rate: Expression) -> Operation:
    """The law of a part that is not repaired: q(t) = 1 - exp(-rate t).

    A rate is per hour, or a string such as "0.5/y".

    >>> import ftree
    >>> pump = ftree.BasicEvent("pump", ftree.exponential(1e-3))
    >>> round(ftree.analyze(ftree.build(pump), mission_time=100).probability, 6)
    0.095163
    """
    return _law("exponential", _rate(failure_rate))


def weibull(scale: Expression, shape: Expression, shift: Expression = 0.0) -> Operation:
    """The law of a part that ages: q(t) = 1 - exp(-((t - shift) / scale) ** shape).

    Times are in hours, or strings such as "5y".
    """
    return _law("Weibull", _time(scale), shape, _time(shift))


def repairable(
    failure_rate: Expression, repair_rate: Expression, on_demand: Expression = 0.0
) -> Operation:
    """The law of a part whose repair starts as soon as it fails: Open-PSA's GLM.

    Rates are per hour. `on_demand` is the probability that the part is failed at time 0.
    """
    return _law("GLM", on_demand, _rate(failure_rate), _rate(repair_rate))


def periodic_test(
    failure_rate: Expression,
    interval: Expression,
    first: Expression | None = None,
    repair_rate: Expression | None = None,
) -> Operation:
    """The law of a part whose failure stays hidden until its next test.

    The first test is at `first`, by default after one interval. Without a `repair_rate`, repair
    takes no time. Times are in hours, or strings such as "30d".
    """
    times = _time(interval), _time(interval if first is None else first)
    rates = (failure_rate,) if repair_rate is None else (failure_rate, repair_rate)
    return _law("periodic-test", *map(_rate, rates), *times)
