"""The labels of laws and parameters, and the format of times, in the report of a fit."""

from datetime import date, datetime, timedelta

from ftree.engines.lifedata.results import GroupFit
from ftree.messages import Message

from ...report.formatting import UNDEFINED, Words, described, digits_to_differ

_DIGITS = 4
_LAW_LABELS = {
    "exponential": Message("exponential"),
    "weibull": Message("Weibull"),
    "rayleigh": Message("Rayleigh"),
    "lognormal": Message("lognormal"),
    "normal": Message("normal"),
    "gamma": Message("gamma"),
    "laplace-charlier": Message("Laplace-Charlier"),
}
# The other parameters, such as "mu" and "sigma", are symbols, which no language changes.
_PARAMETER_LABELS = {
    "rate": Message("rate"),
    "shape": Message("shape"),
    "scale": Message("scale"),
    "mean": Message("mean"),
    "sd": Message("sd"),
    "skewness": Message("skewness"),
    "excess": Message("excess"),
}


def law_label(law: str | None) -> Words:
    """Return the label of a law. A law without a label shows its name."""
    return UNDEFINED if law is None else _LAW_LABELS.get(law, law)


def parameter_label(parameter: str) -> Words:
    """Return the label of a parameter of a law."""
    return _PARAMETER_LABELS.get(parameter, parameter)


def rounded_hours(value: float | None, digits: int = _DIGITS) -> str:
    """Format a number of hours with the given significant digits, and without an exponent."""
    return UNDEFINED if value is None else f"{float(f'{value:.{digits}g}'):,.{max(digits, 10)}g}"


def hours_span(low: float, high: float) -> Message:
    """Format an interval of hours, with enough digits for its ends to differ."""
    digits = digits_to_differ(low, high, fewest=_DIGITS)
    return Message(
        "{low} to {high}", low=rounded_hours(low, digits), high=rounded_hours(high, digits)
    )


def first_and_last_day(start: datetime, end: datetime) -> tuple[date, date]:
    """Return the days that bound a period. Its `end` is the first moment after it."""
    return start.date(), (end - timedelta(seconds=1)).date()


def group_title(group: GroupFit) -> str:
    """Return what a chart calls a group."""
    return described(group.name, group.label)


def interval_title(confidence: float) -> Message:
    """Return the title of a column of confidence intervals."""
    return Message("{percent:g}% interval", percent=100 * confidence)
