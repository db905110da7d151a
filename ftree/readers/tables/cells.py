"""What a cell of a table can hold."""

from datetime import date, time, timedelta
from typing import NamedTuple


class Percent(float):
    """A number that its cell shows as a percentage. It is the fraction already."""


class Suffixed(float):
    """A number that its cell shows with a `unit` after it."""

    unit = ""


class Unsaved(NamedTuple):
    """A formula whose result the workbook does not hold."""

    formula: str


Cell = str | float | bool | date | time | timedelta | Unsaved
