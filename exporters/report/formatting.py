"""Numbers, times and sets as a reader sees them."""

import math
import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from ftree.domain.model import Model
from ftree.domain.names import printable
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.engines.boolean.cut_sets import MinimalSet

UNDEFINED = "-"
_PLAIN_NAME = re.compile(r"""[^\s"'\\~]+""")


def figure(value: float | None, digits: int = 4) -> str:
    if value is None:
        return UNDEFINED
    if math.isinf(value):
        return "inf"
    if value in (0, 1):
        return f"{value:.0f}"
    if 0 < abs(value) < 1e-3 or abs(value) >= 10**digits - 0.5:
        return f"{value:.{digits - 1}e}"
    return f"{value:#.{digits}g}".removesuffix(".")


def outwards(value: float, digits: int, up: bool) -> str:
    """A bound, rounded so that it still holds."""
    context = Context(digits, ROUND_CEILING if up else ROUND_FLOOR)
    return figure(float(context.create_decimal(f"{value:.15g}")), digits)


def span(interval: Sequence[float], digits: int = 5) -> str:
    return f"{outwards(interval[0], digits, False)} to {outwards(interval[1], digits, True)}"


def probability(value: float | None, digits: int = 4) -> str:
    """Never shows as certain what is only nearly so."""
    if value is not None and value < 1 and float(figure(value, digits)) == 1:
        return f"1 - {1 - value:.1e}"
    return figure(value, digits)


def near_one(value: float | None, digits: int = 6) -> str:
    """A reliability or availability, with enough digits to show what it lacks of 1."""
    if value is None or not 0.99 < value < 1:
        return probability(value, digits)
    nines = int(-math.log10(1 - value))
    return (
        probability(value, digits) if nines > 9 else f"{value:.{max(digits, nines + digits - 2)}f}"
    )


def percent(share: float | None) -> str:
    if share is None:
        return UNDEFINED
    if 0 < share < 1e-4:
        return f"{100 * share:.1g}%"
    return ">99.99%" if 0.9999 < share < 1 - 1e-12 else f"{share:.2%}"


def whole(count: int) -> str:
    """A count in full, unless it is too long to read."""
    if count < 10**21:
        return f"{count:,}"
    exponent, rest = divmod(math.log10(count), 1)
    return f"about {10**rest:.3f}e+{exponent:.0f}"


def hours(time: float) -> str:
    years = f" ({time / HOURS_A_YEAR:.4g} y)" if time >= HOURS_A_YEAR else ""
    return f"{time:,.10g} h{years}"


def short_time(time: float, digits: int = 4) -> str:
    value, unit = (time / HOURS_A_YEAR, "y") if time >= HOURS_A_YEAR else (time, "h")
    return f"{value:,.{digits}g} {unit}"


def set_members(found: MinimalSet) -> str:
    """The events with spaces between; ~ marks a negated one, and quotes an awkward name."""
    text = " ".join(found.events)
    if not found.negated and all(map(str.isalnum, found.events)):
        return text
    return " ".join([*map(_name, found.events), *(f"~{_name(name)}" for name in found.negated)])


def _name(name: str) -> str:
    name = printable(name)
    if _PLAIN_NAME.fullmatch(name):
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def settings(model: Model) -> str:
    """The what-if values of a model."""
    return ", ".join(
        f"{name} = {str(value).lower() if isinstance(value, bool) else format(value, '.15g')}"
        for name, value in model.settings.items()
    )


def marks(method: str, summed: bool) -> str:
    """What stands before a sequence's figure: whether it is an estimate, and of several paths."""
    return "≈" * (method != "exact") + "Σ " * summed
