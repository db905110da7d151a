"""CSV files and workbooks as rows of cells. The one place where tables are opened."""

import csv
import io
import re
import warnings
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from ftree.messages import LimitError, Location, Problem, warning
from ftree.readers.text import decode, refusal

from .cells import Cell as Cell
from .cells import Unsaved

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MOST_CELLS = 20_000_000
_INVISIBLE = re.compile("[\0\u200b\ufeff]")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Row(NamedTuple):
    place: Location
    cells: list[Cell]
    # The columns whose cells are merged with those above.
    merged: tuple[int, ...] = ()

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Table(NamedTuple):
    """Blank rows are left out, and a blank cell is ""."""

    place: Location
    rows: list[Row]
    delimiter: str = ""
    sheet: str = ""


def is_table(data: bytes, name: str) -> bool:
    return PurePath(name).suffix.lower() in SUFFIXES or data.startswith(_WORKBOOKS)


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.formula if isinstance(cell, Unsaved) else str(cell)


def read_tables(data: bytes, name: str) -> tuple[list[Table], list[Problem]]:
    if not data.startswith(_WORKBOOKS):
        text, doubts = decode(data, name)
        tables = [_delimited(text, name)]
    else:
        try:
            doubts = []
            tables = list(_sheets(data, name, doubts))
        except (LimitError, MemoryError):
            raise
        except Exception as error:  # Each library has its own errors for a damaged file.
            cause = "it is damaged, protected by a password, or not a workbook"
            raise refusal(f"cannot open this as a workbook: {cause} ({error})", name) from None
    if not any(table.rows for table in tables):
        raise refusal("the file is empty", name)
    return [table for table in tables if table.rows], doubts


def _rows(name: str, numbered: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    rows, count = [], 0
    for line, values in numbered:
        cells = [_plain(value) for value in values]
        if (count := count + len(cells) + 1) > MOST_CELLS:
            raise LimitError(f"{name}: the table has more cells than the limit, {MOST_CELLS:,}")
        while cells and cells[-1] == "":
            cells.pop()
        rows += [Row(Location(name, line), cells)] * bool(cells)
    return rows


def _plain(value: Any) -> Cell:
    if value is None or isinstance(value, str):
        return " ".join(_INVISIBLE.sub("", value or "").split())
    return float(value) if type(value) is int else value


def _delimited(text: str, name: str) -> Table:
    if stated := re.match(r'"?sep=(.)"?[ \t]*(?=\n)', text, re.IGNORECASE):
        text = text[stated.end() :]
    delimiter = stated[1] if stated else max("\t;,|", key=lambda own: _fit(text[:200_000], own))
    escaped = re.escape(delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        line = 1
        for cells in reader:
            # An unclosed quote would swallow the rows after it without a word.
            broken = (cell for cell in cells if "\n" in cell)
            if any(re.search(rf"\n[^\s{escaped}]+{escaped}\S", cell) for cell in broken):
                raise refusal("a quotation mark on this line is not closed", name, line)
            yield line, cells
            line = reader.line_num + 1

    try:
        return Table(Location(name), _rows(name, numbered()), delimiter)
    except csv.Error as error:
        raise refusal(f"broken CSV: {error}", name, reader.line_num) from None


def _fit(text: str, delimiter: str) -> tuple[bool, int]:
    """Commas also stand in numbers and labels, so another delimiter wins if most lines have it."""
    try:
        widths = [len(row) for row in csv.reader(io.StringIO(text), delimiter=delimiter) if row]
    except csv.Error:
        return False, 0
    split = Counter(width for width in widths if width > 1)
    alike = max(split.values(), default=0)
    return delimiter in "\t;" and alike > 1 and 3 * split.total() >= len(widths), alike


def _sheets(data: bytes, name: str, doubts: list[Problem]) -> Iterator[Table]:
    from .workbooks import sheets_in

    sheets = list(sheets_in(data, name, MOST_CELLS))
    for title, rows, hidden, merged in sheets:
        own = f"{name}[{title}]" if len(sheets) > 1 else name
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table = Table(Location(own), _rows(own, enumerate(rows, 1)), sheet=title)
        _unmerge(table.rows, merged or ())
        if table.rows and hidden:
            doubts.append(warning("this sheet is hidden, and is read", table.place))
        if table.rows and merged is None:
            message = "a stray cell is so far out that merged cells count only in their first row"
            doubts.append(warning(message, table.place))
        yield table


def _unmerge(rows: list[Row], ranges: Iterable[Sequence[Sequence[int]]]) -> None:
    """A cell that is merged over several rows stands in each of them."""
    lines = [row.place.line or 0 for row in rows]
    for (top, column), (bottom, _) in ranges:
        first, end = bisect(lines, top), bisect(lines, bottom + 1)
        for index in range(first + 1, end) if first < end and lines[first] == top + 1 else ():
            row = rows[index]
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = rows[first].at(column)
            rows[index] = row._replace(merged=(*row.merged, column))
