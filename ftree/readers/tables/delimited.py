"""Splits CSV text into records, with the delimiter that fits the text best."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from ftree.messages import Location, Message, ModelError, Problem

# If two delimiters fit equally well, the earlier one is chosen.
_DELIMITERS = "\t;,|"
_SAMPLE_LENGTH = 200_000
# Excel reads the delimiter from a first line such as "sep=;".
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)


def split_delimited(text: str, name: str) -> tuple[str, Iterator[tuple[int, list[str]]]]:
    """Return the delimiter, and the first line and the cells of each record."""
    if stated := _STATED_DELIMITER.match(text):
        return stated[1], _records(text[stated.end() :], stated[1], name)
    sample = text[:_SAMPLE_LENGTH]
    delimiter = max(_DELIMITERS, key=lambda candidate: _score(sample, candidate))
    return delimiter, _records(text, delimiter, name)


def _score(text: str, delimiter: str) -> tuple[bool, int]:
    """Return whether a delimiter is preferred, and how many rows it splits to the same width.

    Commas also stand in numbers and labels. So a tab or a semicolon is preferred if it splits at
    least a third of the rows.
    """
    try:
        widths = [len(row) for row in csv.reader(io.StringIO(text), delimiter=delimiter) if row]
    except csv.Error:
        return False, 0
    rows_by_width = Counter(width for width in widths if width > 1)
    equal_rows = max(rows_by_width.values(), default=0)
    is_preferred = (
        delimiter in "\t;" and equal_rows > 1 and 3 * rows_by_width.total() >= len(widths)
    )
    return is_preferred, equal_rows


def _records(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    # After an unclosed quotation mark, the next rows would silently become part of one cell.
    escaped = re.escape(delimiter)
    row_inside_cell = re.compile(rf"\n[^\s{escaped}]+{escaped}\S")
    line = 1
    try:
        for cells in reader:
            if any(row_inside_cell.search(cell) for cell in cells if "\n" in cell):
                message = Message("A quotation mark on this line is not closed.")
                raise ModelError([Problem(message, Location(name, line), code="unclosed-quote")])
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        message = Message("The file is not valid CSV: {detail}.", detail=str(error))
        location = Location(name, reader.line_num)
        raise ModelError([Problem(message, location, code="invalid-csv")]) from None
