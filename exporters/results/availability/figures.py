"""The figures of an availability as people read them: title, value and range."""

import math

from ftree.analysis.availability.results import Availability
from ftree.messages import Message, Text

from ...report.formatting import UNDEFINED, Words, figure, near_one, outwards, span
from ..measures import period_text

# By the name of the attribute that holds the figure.
FIGURE_TITLES = {
    "availability": Message("Availability"),
    "unavailability": Message("Unavailability"),
    "downtime": Message("Downtime a year"),
    "mtbf": Message("Mean time between failures"),
    "mttr": Message("Mean time to restore"),
    "failure_frequency": Message("Failure frequency"),
    "mttff": Message("Mean time to first failure"),
    "reliability": Message("Reliability over the mission"),
}
_MEANINGS = {
    "availability": Message("share of the time working, in the long run"),
    "unavailability": Message("share of the time failed, in the long run"),
    "downtime": Message("on average, in the long run"),
    "mtbf": Message("working time, in the long run"),
    "mttr": Message("length of one stop, in the long run"),
    "failure_frequency": Message("stops on average, in the long run"),
    "mttff": Message("from new"),
}
_RANGE_DIGITS = 5
_MOST_DIGITS = 15
# A lower bound below the first, and an upper bound above the second, say nearly nothing.
_LEAST_TELLING_RELIABILITY, _MOST_TELLING_RELIABILITY = 0.1, 0.9


def figure_meaning(result: Availability, key: str) -> Text:
    """Return the measure and the period of one figure in plain words."""
    if key == "reliability":
        period = period_text(result.mission_time, result.model)
        return Message("no failure in {period}, from new", period=period)
    return _MEANINGS[key]


def figure_value(result: Availability, key: str) -> Words:
    """Return one figure with its unit."""
    value: float | None = getattr(result, key)
    if value is None:
        return UNDEFINED
    if math.isinf(value):
        return Message("infinite")
    if key in ("availability", "reliability"):
        return near_one(value)
    digits = figure(value, 6 if value > 100 else 5)
    if key == "unavailability":
        return digits
    if key == "failure_frequency":
        return Message("{value}\xa0/h", value=digits)
    return Message("{value}\xa0h", value=digits)


def figure_range(result: Availability, key: str) -> Words:
    """Return the bounds or the confidence interval of one figure, or "" if it has none."""
    ranges = result.bounds if result.method == "bounds" else result.intervals
    if not ranges or key not in ranges:
        return ""
    low, high = ranges[key]
    digits = _RANGE_DIGITS
    if key == "availability":
        # Each leading nine after the first needs one more digit.
        nines = int(-math.log10(1 - high or 1))
        digits = min(digits + max(nines - 1, 0), _MOST_DIGITS)
    if result.intervals:
        return Message("99% interval {interval}", interval=span((low, high), digits))
    if result.bounds_valid != "both":
        return Message("roughly {interval}", interval=span((low, high), digits))
    return Message(
        "between {low} and {high}",
        low=outwards(low, digits, up=False),
        high=outwards(high, digits, up=True),
    )


def bounded_reliability(result: Availability) -> Text | None:
    """Return what the bounds say about the reliability. A bound that says nothing is left out."""
    low, high = result.reliability_bounds or (0.0, 1.0)
    if low >= _LEAST_TELLING_RELIABILITY:
        return span((low, high), _RANGE_DIGITS)
    if high <= _MOST_TELLING_RELIABILITY:
        return Message("at most {value}", value=outwards(high, _RANGE_DIGITS, up=True))
    return None
