"""Numbers, times and sets of events as a reader sees them."""

import math
import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from ftree.domain.model import Model
from ftree.domain.names import printable
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.engines.boolean.cut_sets import MinimalSet
from ftree.messages import Message, Text

# Anything that a report shows. A plain string is a name, a label from the model, or a number.
Words = Text | str

UNDEFINED = "-"

_SMALLEST_WITHOUT_EXPONENT = 1e-3
_MOST_NINES_SHOWN = 9
# Numbers that agree in so many digits differ only by rounding errors.
_MOST_DIGITS = 12
_LARGEST_COUNT_IN_FULL = 10**21 - 1
_PLAIN_NAME = re.compile(r"""[^\s"'\\~]+""")


def figure(value: float | None, digits: int = 4) -> str:
    """Format a number with the given significant digits, and an exponent where it needs one."""
    if value is None:
        return UNDEFINED
    if math.isinf(value):
        return "inf"
    if value in (0, 1):
        return f"{value:.0f}"
    if 0 < abs(value) < _SMALLEST_WITHOUT_EXPONENT or abs(value) >= 10**digits - 0.5:
        return f"{value:.{digits - 1}e}"
    return f"{value:#.{digits}g}".removesuffix(".")


def outwards(value: float, digits: int, up: bool) -> str:
    """Format a bound. It is rounded up or down, so that the shown bound is still true."""
    context = Context(digits, ROUND_CEILING if up else ROUND_FLOOR)
    return figure(float(context.create_decimal(f"{value:.15g}")), digits)


def span(interval: Sequence[float], digits: int = 5) -> Text:
    """Format an interval, with both ends rounded outwards, and digits enough to tell them apart."""
    digits = digits_to_differ(interval[0], interval[1], digits)
    low, high = outwards(interval[0], digits, up=False), outwards(interval[1], digits, up=True)
    return Message("{low} to {high}", low=low, high=high)


def rounded_span(low: float, high: float, digits: int = 4) -> Text:
    """Format two estimates, such as percentiles, with digits enough to tell them apart."""
    digits = digits_to_differ(low, high, fewest=digits)
    return Message("{low} to {high}", low=figure(low, digits), high=figure(high, digits))


def digits_to_differ(low: float, high: float, fewest: int) -> int:
    """Return the significant digits that two numbers need so that they do not look equal."""
    for digits in range(fewest, _MOST_DIGITS + 1):
        if figure(low, digits) != figure(high, digits):
            return digits
    return fewest


def described(name: str, label: str) -> str:
    """Return the name of an event for a chart. The code comes first, since the end may be cut."""
    return f"{name}: {label}" if label and label != name else name


def probability(value: float | None, digits: int = 4) -> str:
    """Format a probability. One that is only nearly certain is never shown as 1."""
    if value is not None and 0.9 < value < 1 and float(figure(value, digits)) == 1:
        return f"1 - {1 - value:.1e}"
    return figure(value, digits)


def near_one(value: float | None, digits: int = 6) -> str:
    """Format a reliability or an availability, with enough digits to show how far it is from 1."""
    if value is None or not 0.99 < value < 1:
        return probability(value, digits)
    nines = int(-math.log10(1 - value))
    if nines > _MOST_NINES_SHOWN:
        return probability(value, digits)
    return f"{value:.{max(digits, nines + digits - 2)}f}"


def percent(share: float | None) -> str:
    """Format a share as a percentage. Rounding never makes it 0% or 100%."""
    if share is None:
        return UNDEFINED
    if 0 < share < 1e-4:
        return f"{100 * share:.1g}%"
    if 0.9999 < share < 1 - 1e-12:
        return ">99.99%"
    return f"{share:.2%}"


def whole(count: int) -> Words:
    """Format a count in full, unless it is too long to read."""
    if count <= _LARGEST_COUNT_IN_FULL:
        return f"{count:,}"
    exponent, fraction = divmod(math.log10(count), 1)
    return Message("about {number}", number=f"{10**fraction:.3f}e+{exponent:.0f}")


def hours(time: float) -> Text:
    """Format a time in hours, and also in years if it is a year or longer."""
    if time < HOURS_A_YEAR:
        return Message("{hours} h", hours=f"{time:,.10g}")
    return Message("{hours:,.10g} h ({years:.4g} y)", hours=time, years=time / HOURS_A_YEAR)


def short_time(time: float, digits: int = 4) -> Text:
    """Format a time in years if it is a year or longer, and otherwise in hours."""
    if time < HOURS_A_YEAR:
        return Message("{hours} h", hours=f"{time:,.{digits}g}")
    return Message("{years} y", years=f"{time / HOURS_A_YEAR:,.{digits}g}")


def set_members(minimal_set: MinimalSet) -> str:
    """Join the events of a set with spaces. A negated event starts with ~."""
    if not minimal_set.negated and all(map(str.isalnum, minimal_set.events)):
        return " ".join(minimal_set.events)
    negated = (f"~{_quoted_if_needed(name)}" for name in minimal_set.negated)
    return " ".join([*map(_quoted_if_needed, minimal_set.events), *negated])


def _quoted_if_needed(name: str) -> str:
    name = printable(name)
    if _PLAIN_NAME.fullmatch(name):
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def settings(model: Model) -> str:
    """Format the what-if values of a model."""
    return ", ".join(f"{name} = {_setting(value)}" for name, value in model.settings.items())


def _setting(value: float | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:.15g}"
