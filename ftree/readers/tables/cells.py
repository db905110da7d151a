"""What a cell of a table can hold."""

from datetime import date, time, timedelta
from typing import NamedTuple

# What people write in a cell to say that it has no value.
_BLANK_TEXTS = ("", "-", "–", "—", "n/a", "na", "н/д", "нд", "нет", "немає", "нет данных", "?")


class Percent(float):
    """A number that its cell shows as a percentage. The value is the fraction: 0.25 for 25%."""


class NumberWithUnit(float):
    """A number that its cell shows with a `unit` after it."""

    unit = ""


class UnsavedFormula(NamedTuple):
    """A formula whose result the workbook does not hold."""

    formula: str


Cell = str | float | bool | date | time | timedelta | UnsavedFormula


def text_of(cell: Cell) -> str:
    """Return a cell as text. A whole number has no decimal point."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.formula if isinstance(cell, UnsavedFormula) else str(cell)


def is_blank(cell: Cell) -> bool:
    """Return whether a cell is empty, or says that it has no value."""
    return isinstance(cell, str) and cell.casefold() in _BLANK_TEXTS
