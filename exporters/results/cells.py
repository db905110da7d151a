"""Cells and texts that the descriptions of several results share."""

from ftree.messages import Joined, Message

from ..report.blocks import Cell
from ..report.formatting import UNDEFINED, Words

ARROW = "→"


def count_cell(count: int | None) -> Cell:
    """Return a cell that shows a whole number, and sorts by it."""
    return Cell(UNDEFINED if count is None else f"{count:,}", count)


def transition(before: Words | int | None, after: Words | int | None, space: str = " ") -> Words:
    """Return a text such as "3 → 1", or the one value if it has not changed."""
    if before == after:
        return UNDEFINED if before is None else _value(before)
    return Joined([_value(before), ARROW, _value(after)], space)


def _value(value: Words | int | None) -> Words:
    if value is None:
        return Message("none")
    return str(value) if isinstance(value, int) else value
