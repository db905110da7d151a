"""Cells and texts that the descriptions of several results share."""

from ftree.messages import Joined, Message, Option, Text

from ..report.blocks import Cell, LeftOut, Medium
from ..report.formatting import UNDEFINED, Words

# Not every terminal has a real arrow.
ARROWS: dict[Medium, str] = {"screen": "->", "pages": "→"}


def count_cell(count: int | None) -> Cell:
    """Return a cell that shows a whole number, and sorts by it."""
    return Cell(UNDEFINED if count is None else f"{count:,}", count)


def unlisted_rows(subject: Text, listed: int, total: int) -> LeftOut | None:
    """Return a note that a table has only its first rows, or None if it has them all."""
    if listed >= total:
        return None
    return LeftOut(
        Message(
            "{subject}: the first {listed:,} of {total:,} are listed. For more, use {option}.",
            subject=subject,
            listed=listed,
            total=total,
            option=Option("list"),
        )
    )


def transition(
    before: Words | int | None, after: Words | int | None, medium: Medium, space: str = " "
) -> Words:
    """Return a text such as "3 → 1", or the one value if it has not changed."""
    if before == after:
        return UNDEFINED if before is None else _value(before)
    return Joined([_value(before), ARROWS[medium], _value(after)], space)


def _value(value: Words | int | None) -> Words:
    if value is None:
        return Message("none")
    return str(value) if isinstance(value, int) else value
