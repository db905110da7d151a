"""CSV files and workbooks as rows of cells. This is the one place where tables are opened."""

import re
import warnings
from bisect import bisect
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from ftree.messages import (
    ElementName,
    LimitError,
    Location,
    Message,
    ModelError,
    Problem,
    warning,
)
from ftree.readers.text import decode

from .cells import Cell
from .delimited import split_delimited

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MOST_CELLS = 20_000_000
_INVISIBLE_CHARACTERS = re.compile("[\0\u200b\ufeff]")
# The first bytes of a ZIP archive (.xlsx, .ods) and of an older Office document (.xls).
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Row(NamedTuple):
    """The cells of a row, up to the last one that is not blank. A blank cell is ""."""

    location: Location
    cells: list[Cell]
    # The columns whose cells are merged with the cells above them.
    merged_columns: tuple[int, ...] = ()

    def at(self, column: int | None) -> Cell:
        """Return a cell. It is blank if the column is None or is past the end of the row."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Table(NamedTuple):
    """A CSV file, which has a `delimiter`, or one `sheet` of a workbook. It has no blank rows."""

    location: Location
    rows: list[Row]
    delimiter: str = ""
    sheet: str = ""


def is_table(data: bytes, name: str) -> bool:
    """Return whether the name or the first bytes of a file show that it is a table."""
    return PurePath(name).suffix.lower() in SUFFIXES or data.startswith(_WORKBOOK_SIGNATURES)


def read_tables(data: bytes, name: str) -> tuple[list[Table], list[Problem]]:
    """Return the tables in a file that are not empty, and the warnings about the file."""
    if data.startswith(_WORKBOOK_SIGNATURES):
        tables, problems = _read_workbook(data, name)
    else:
        text, problems = decode(data, name)
        delimiter, records = split_delimited(text, name)
        tables = [Table(Location(name), _clean_rows(name, records), delimiter)]
    tables = [table for table in tables if table.rows]
    if not tables:
        message = Message("The file is empty.")
        raise ModelError([Problem(message, Location(name), code="empty-file")])
    return tables, problems


def _clean_rows(name: str, records: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    """Return the rows that are not blank. Each record is a line number and its values."""
    rows = []
    cell_count = 0
    for line, values in records:
        cells = [_clean_cell(value) for value in values]
        # A row counts as one more cell, so that the limit also applies to empty rows.
        cell_count += len(cells) + 1
        if cell_count > MOST_CELLS:
            raise LimitError(
                Message(
                    "{file}: The table has more cells than the limit, {limit:,}.",
                    file=name,
                    limit=MOST_CELLS,
                )
            )
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(Location(name, line), cells))
    return rows


def _clean_cell(value: Any) -> Cell:
    if value is None or isinstance(value, str):
        return " ".join(_INVISIBLE_CHARACTERS.sub("", value or "").split())
    return float(value) if type(value) is int else value


def _read_workbook(data: bytes, name: str) -> tuple[list[Table], list[Problem]]:
    try:
        return _read_sheets(data, name)
    except (LimitError, MemoryError):
        raise
    except Exception as error:  # Each library has its own errors for a damaged file.
        message = Message(
            "ftree cannot open this as a workbook. The file is damaged, is protected by a "
            "password, or is not a workbook ({detail}).",
            detail=str(error),
        )
        raise ModelError([Problem(message, Location(name), code="unreadable-workbook")]) from None


def _read_sheets(data: bytes, name: str) -> tuple[list[Table], list[Problem]]:
    from .workbooks import sheets_in

    sheets = list(sheets_in(data, name, MOST_CELLS))
    tables, problems = [], []
    for sheet in sheets:
        location = Location(f"{name}[{sheet.title}]" if len(sheets) > 1 else name)
        # The library reads rows only when they are needed, and warns about features it ignores.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            rows = _clean_rows(location.file, enumerate(sheet.rows, 1))
        if not rows:
            continue
        _fill_merged_cells(rows, sheet.merged_ranges or ())
        tables.append(Table(location, rows, sheet=sheet.title))
        element = ElementName("sheet", sheet.title)
        if sheet.is_hidden:
            message = Message("This sheet is hidden, but it is read.")
            problems.append(warning(message, location, code="hidden-sheet", element=element))
        if sheet.merged_ranges is None:
            message = Message(
                "The workbook has a cell very far from the others. Because of that, a merged cell "
                "counts only in its first row."
            )
            problems.append(
                warning(message, location, code="merged-cells-ignored", element=element)
            )
    return tables, problems


def _fill_merged_cells(rows: list[Row], ranges: Iterable[Sequence[Sequence[int]]]) -> None:
    """Copy each cell that is merged over several rows into all of them."""
    lines = [row.location.line or 0 for row in rows]
    # The ranges count rows from 0, and the lines count them from 1.
    for (top, column), (bottom, _) in ranges:
        first, end = bisect(lines, top), bisect(lines, bottom + 1)
        if first >= end or lines[first] != top + 1:
            continue
        for index in range(first + 1, end):
            row = rows[index]
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = rows[first].at(column)
            rows[index] = row._replace(merged_columns=(*row.merged_columns, column))
