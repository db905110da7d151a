"""Finds the row of titles in a table, and the rows of data under it."""

import re
from itertools import zip_longest
from typing import NamedTuple

from .cells import Cell, text_of
from .table import Row, Table
from .titles import Language, Vocabulary, language_of, meaning_of, normalised
from .units import UNIT_WORDS

# The header must be among this many first rows.
MOST_HEADING_ROWS = 50
# A text of this length is a note, and not a title.
_NOTE_LENGTH = 120
_UNIT_MARK = rf"[%‰]|10\s*\^|\b({UNIT_WORDS})\b"
# This matches the start of a number, but not of a unit such as "1/h", "10^-6" or "1000 h".
_START_OF_NUMBER = r"(?!1 ?/|10 ?\^|1000 )[\d.,]"
# The first cell of a row of units is blank, or says "units".
_START_OF_UNITS_ROW = r"|-|units?|ед\.? ?изм.*|од\.? ?вим.*"


class Header(NamedTuple):
    """A row of titles, the meanings of its columns, and the rows under it."""

    row: Row
    # The columns of each meaning. The key None has the columns whose title is not known.
    columns: dict[str | None, list[int]]
    body: list[Row]

    def title(self, column: int) -> str:
        return text_of(self.row.at(column))

    def first(self, meaning: str) -> int | None:
        """Return the first column that has this meaning."""
        return self.columns[meaning][0] if meaning in self.columns else None

    def language(self) -> Language | None:
        """Return the language of the titles together."""
        return language_of(" ".join(map(text_of, self.row.cells)))

    def untitled_columns(self) -> list[int]:
        """Return the columns that hold data, and have no title or share one with a neighbour."""
        return [
            column
            for column, title in enumerate(self.row.cells)
            if title == "" and any(row.at(column) != "" for row in self.body)
        ]


def find_header(table: Table, vocabulary: Vocabulary) -> Header | None:
    """Return the row with the most known titles, if it has at least two.

    The rows above it are the table's heading. The search ends at the first row of numbers.
    """
    best_header = None
    most_meanings = 1
    for index, row in enumerate(table.rows[:MOST_HEADING_ROWS]):
        columns = _columns_by_meaning(row, vocabulary)
        meaning_count = len(columns.keys() - {None})
        if meaning_count > most_meanings:
            best_header = Header(row, columns, table.rows[index + 1 :])
            most_meanings = meaning_count
        elif best_header and any(map(_looks_like_a_number, row.cells)):
            break
    return tidy_header(best_header) if best_header else None


def _columns_by_meaning(row: Row, vocabulary: Vocabulary) -> dict[str | None, list[int]]:
    columns: dict[str | None, list[int]] = {}
    for column, cell in enumerate(row.cells):
        if cell == "":
            continue
        meaning = None
        if isinstance(cell, str) and len(cell) < _NOTE_LENGTH:
            meaning = meaning_of(cell, vocabulary)
        columns.setdefault(meaning, []).append(column)
    return columns


def _looks_like_a_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.fullmatch(r"[\d.,eE+-]+", str(cell)))


def tidy_header(header: Header) -> Header:
    """Return the header with only data in its body.

    A row of units is added to the titles. Repeated headers are dropped, and so is a row that
    numbers the columns.
    """
    titles = header.row.cells
    title_count = sum(title != "" for title in titles)
    numbering = [str(number) for number in range(1, title_count + 1)]
    body = [
        row
        for row in header.body
        if row.cells != titles and [text_of(cell) for cell in row.cells if cell != ""] != numbering
    ]
    units = _units_in_row(body[0], header) if body else None
    if units is None:
        return header._replace(body=body)
    titles_with_units: list[Cell] = [
        f"{title}, {unit}" if title and unit else title
        for title, unit in zip_longest(map(text_of, titles), units, fillvalue="")
    ]
    return header._replace(row=header.row._replace(cells=titles_with_units), body=body[1:])


def _units_in_row(row: Row, header: Header) -> list[str] | None:
    """Return the unit of each column, or None if this is not a row of units."""
    if len(row.cells) > len(header.row.cells):
        return None
    # A title that is merged over both rows stands in both, and is not a unit.
    units = [
        "" if cell == header.row.at(column) else text_of(cell).strip("-–—[]() ")
        for column, cell in enumerate(row.cells)
    ]
    texts = [normalised(unit) for unit in units]
    first_column = min(min(columns) for columns in header.columns.values())
    first_text = texts[first_column] if first_column < len(texts) else ""
    is_row_of_units = (
        any(re.search(_UNIT_MARK, text) for text in texts)
        and not any(re.match(_START_OF_NUMBER, text) for text in texts)
        and re.fullmatch(_START_OF_UNITS_ROW, first_text)
    )
    return units if is_row_of_units else None
