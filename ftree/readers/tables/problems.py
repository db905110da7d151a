"""The problems that data tables and journals have in common."""

from collections.abc import Sequence

from ftree.messages import ElementName, Message, Names, Problem, Text, sentences, warning

from .headers import Header
from .table import Table

DECIMAL_COMMA_ADVICE = Message("In this file, a number with a decimal comma needs quotes.")


def in_column(title: str, cause: Text) -> Message:
    """Return the cause of an error, with the title of its column before it."""
    return Message('Column "{title}": {cause}', title=title, cause=cause)


def untitled_column_warning(header: Header, column: int) -> Problem:
    """Return the warning that a column without a title is ignored."""
    return warning(
        Message("Column {number} has no title, and is not used.", number=column + 1),
        header.row.location,
        code="untitled-column",
    )


def missing_unit_warning(header: Header, titles: Sequence[str]) -> Problem:
    """Return the warning that the numbers under these titles are read as hours, or per hour."""
    return warning(
        Message("No unit is given for {titles}, so the hour is assumed.", titles=Names(titles)),
        header.row.location,
        code="number-without-unit",
        element=ElementName("column", titles[0]),
    )


def extra_cells_message(table: Table) -> Text:
    """Return the cause of the error in a row that is longer than the header."""
    cause = Message("This row has more cells than the header has titles.")
    return sentences(cause, DECIMAL_COMMA_ADVICE) if table.delimiter == "," else cause
