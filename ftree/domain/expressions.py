"""Numerical expressions: the laws of basic events, and the parameters that they share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import NamedTuple, TypeAlias

from ftree.messages import Joined, Location, Message, UsageError

from .quantities import HOURS_A_YEAR, parse_number, to_hours
from .traversal import postorder

# An error factor is the ratio of this quantile to the median.
_ERROR_FACTOR_LEVEL = 0.95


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
    """An operator, law or deviate with its arguments. `name` is that of its Open-PSA element."""

    name: str
    arguments: tuple[Expression, ...] = ()
    location: Location | None = None
    # For a test of an event tree: the event's name, and for a functional event also its state.
    # For the law of a standby or repair group: the name of the block.
    about: tuple[str, ...] = ()
    # For the mission time: whether it is counted in years, and not in hours.
    in_years: bool = False


@dataclass(frozen=True, eq=False)
class Parameter:
    """A named value that several events can share, and that a what-if run can change.

    Parameters
    ----------
    name : str
        The name. Parameters and events have separate names.
    value : float, law, deviate or Parameter
        The value, in `unit`.
    unit : str, optional
        One of "hours", "hours-1", "years", "years-1", "fit", "bool", "int", "float" and
        "demands". A time or a rate is converted wherever it is used.
    label : str, optional
        A description for reports.
    attributes : mapping of str to str, optional
        Other data about the parameter, as in Open-PSA.
    location : optional
        The file and line of the definition. A reader fills it in.

    Attributes
    ----------
    name, value, unit, label, attributes
        As given. Inside a Model, `value` refers to other parameters by name.

    Examples
    --------
    >>> import ftree
    >>> rate = ftree.Parameter("rate", 0.5, unit="years-1")
    >>> pump = ftree.BasicEvent("pump", ftree.exponential(rate))
    >>> round(ftree.analyze(ftree.build(pump), mission_time="2y").probability, 6)
    0.632121
    """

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
            raise UsageError(
                Message(
                    '"{unit}" is not a unit. The units are {units}.',
                    unit=str(self.unit),
                    units=Joined(UNITS),
                )
            )


# A string names a parameter. Inside a Model, every Parameter has been replaced by its name.
Expression: TypeAlias = Operation | Parameter | str | float

MISSION_TIME = Operation("system-mission-time")
# An expression that asks for the mission time in years is computed in years throughout.
MISSION_YEARS = Operation("system-mission-time", in_years=True)
# This stands for an expression whose error has been reported, so that checking can continue.
UNREADABLE = Operation("unreadable")


def require_name(name: object) -> None:
    """Raise UsageError unless a Python caller has given a usable name."""
    if not isinstance(name, str) or not name.strip():
        raise UsageError(
            Message("A name must be a string that is not blank, but it is {name}.", name=repr(name))
        )


def as_expression(value: object) -> Expression:
    """Return a Python caller's value as an expression, or raise UsageError."""
    if isinstance(value, float | Operation | Parameter | str):
        return value
    if isinstance(value, Real):
        return float(value)
    raise UsageError(Message("{value} is not a number, a law or a parameter.", value=repr(value)))


def operations_in(expression: Expression | None) -> list[Operation]:
    """Return each operation of an expression once, after the operations that it uses."""
    if not isinstance(expression, Operation):
        return []
    return list(postorder([expression], _nested_operations))


def _nested_operations(operation: Operation) -> Iterator[Operation]:
    return (argument for argument in operation.arguments if isinstance(argument, Operation))


def parameters_in(expression: Expression | None) -> list[str]:
    """Return the names of the parameters that an expression uses directly, with repeats."""
    if isinstance(expression, str):
        return [expression]
    return [
        argument
        for operation in operations_in(expression)
        for argument in operation.arguments
        if isinstance(argument, str)
    ]


def with_replaced(expression: Expression | None, old: Operation, new: Expression) -> Expression:
    """Return the expression with `new` in place of `old`, which must be a part of it.

    A part that does not change stays the same object, so that a deviate keeps its samples.
    """
    replacements: dict[Expression | None, Expression] = {old: new}
    for operation in operations_in(expression):
        if operation is old:
            continue
        arguments = tuple(replacements.get(argument, argument) for argument in operation.arguments)
        if arguments == operation.arguments:
            replacements[operation] = operation
        else:
            replacements[operation] = replace(operation, arguments=arguments)
    return replacements[expression]


def lognormal(mean: Expression, error_factor: Expression) -> Operation:
    """Return an uncertain value that has a lognormal distribution.

    The value is its mean, except when `analyze` is given `samples`. To make several events share
    each sample, put the value in a Parameter.

    Parameters
    ----------
    mean : float or Parameter
        The mean, which must be above 0.
    error_factor : float or Parameter
        The 95th percentile divided by the median. It must be at least 1.

    Returns
    -------
    expression
        A value to use as a probability, as an argument of a law, or in a Parameter.

    Examples
    --------
    >>> import ftree
    >>> valve = ftree.BasicEvent("valve", ftree.lognormal(0.001, 3))
    >>> ftree.analyze(ftree.build(valve)).probability
    0.001
    """
    arguments = as_expression(mean), as_expression(error_factor), _ERROR_FACTOR_LEVEL
    return Operation("lognormal-deviate", arguments)


def exponential(failure_rate: Expression) -> Operation:
    """Return the law of a part that is not repaired and does not age: q(t) = 1 - exp(-rate t).

    Parameters
    ----------
    failure_rate : float, str or Parameter
        The failures per hour, or a string such as "0.5/y".

    Returns
    -------
    expression
        A law for a BasicEvent.

    Examples
    --------
    >>> import ftree
    >>> pump = ftree.BasicEvent("pump", ftree.exponential(1e-3))
    >>> round(ftree.analyze(ftree.build(pump), mission_time=100).probability, 6)
    0.095163
    """
    return _law("exponential", _per_hour(failure_rate))


def weibull(scale: Expression, shape: Expression, shift: Expression = 0.0) -> Operation:
    """Return the Weibull law of a part that ages: q(t) = 1 - exp(-((t - shift) / scale) ** shape).

    Parameters
    ----------
    scale : float, str or Parameter
        The characteristic life: hours, or a string such as "5y".
    shape : float or Parameter
        Above 1 the failure rate grows with age, and below 1 it falls.
    shift : float, str or Parameter, default 0
        The age before which the part cannot fail: hours, or a string such as "30d".

    Returns
    -------
    expression
        A law for a BasicEvent.

    Examples
    --------
    >>> import ftree
    >>> bearing = ftree.BasicEvent("bearing", ftree.weibull("2y", 2))
    >>> round(ftree.analyze(ftree.build(bearing), mission_time="1y").probability, 6)
    0.221199
    """
    return _law("Weibull", _in_hours(scale), shape, _in_hours(shift))


def repairable(
    failure_rate: Expression, repair_rate: Expression, on_demand: Expression = 0.0
) -> Operation:
    """Return the law of a part whose repair starts as soon as it fails.

    This is the two-state Markov model, which Open-PSA calls GLM.

    Parameters
    ----------
    failure_rate : float, str or Parameter
        The failures per hour, or a string such as "0.5/y".
    repair_rate : float, str or Parameter
        The reciprocal of the mean time to repair: per hour, or a string such as "2/d".
    on_demand : float or Parameter, default 0
        The probability that the part is failed at time 0.

    Returns
    -------
    expression
        A law for a BasicEvent. Its value is the part's unavailability.

    Examples
    --------
    >>> import ftree
    >>> pump = ftree.BasicEvent("pump", ftree.repairable(0.001, 0.099))
    >>> round(ftree.analyze(ftree.build(pump), mission_time="1y").probability, 6)
    0.01
    """
    return _law("GLM", on_demand, _per_hour(failure_rate), _per_hour(repair_rate))


def periodic_test(
    failure_rate: Expression,
    interval: Expression,
    first: Expression | None = None,
    repair_rate: Expression | None = None,
) -> Operation:
    """Return the law of a part whose failure stays hidden until its next test.

    Parameters
    ----------
    failure_rate : float, str or Parameter
        The failures per hour, or a string such as "0.5/y".
    interval : float, str or Parameter
        The time between tests: hours, or a string such as "30d".
    first : float, str or Parameter, optional
        The time of the first test. The default is one interval.
    repair_rate : float, str or Parameter, optional
        The rate of repair after a test finds a failure. By default, repair takes no time.

    Returns
    -------
    expression
        A law for a BasicEvent. Its value is the part's unavailability.

    Examples
    --------
    The last test was 100 hours ago:

    >>> import ftree
    >>> valve = ftree.BasicEvent("valve", ftree.periodic_test(1e-3, "30d"))
    >>> round(ftree.analyze(ftree.build(valve), mission_time=820).probability, 6)
    0.095163
    """
    times = _in_hours(interval), _in_hours(interval if first is None else first)
    rates = (failure_rate,) if repair_rate is None else (failure_rate, repair_rate)
    return _law("periodic-test", *map(_per_hour, rates), *times)


def _law(name: str, *arguments: Expression) -> Operation:
    return Operation(name, (*map(as_expression, arguments), MISSION_TIME))


def _in_hours(time: Expression) -> Expression:
    return to_hours(time) if isinstance(time, str) else time


def _per_hour(rate: Expression) -> Expression:
    """Convert a rate such as "0.5/y". A string without a slash names a parameter."""
    if not isinstance(rate, str) or "/" not in rate:
        return rate
    number, _, unit = rate.partition("/")
    return parse_number(number) / to_hours("1" + unit)
