"""A table of what-if cases: a row for each case, and a column for each event or parameter."""

from pathlib import Path

from ftree.messages import Location, Message, ModelError, Problem, UsageError
from ftree.readers.text import read_bytes

from .cells import Cell, text_of
from .numbers import NumberReader
from .table import Row, read_tables

# The row of a case, and the value that it gives to each event or parameter.
Case = tuple[Location, dict[str, bool | float | str]]

_NAME_TITLES = (
    "", "case", "name", "scenario", "вариант", "случай", "сценарий", "варіант", "сценарій",
)  # fmt: skip
# These cells keep the model's value.
_BLANK_CELLS = ("", "-", "–", "—")


def read_cases(name: str) -> tuple[dict[str, Case], list[Problem]]:
    """Return the cases in a file by their names, and the warnings about the file."""
    tables, warnings = read_tables(read_bytes(Path(name), name), name)
    if len(tables) > 1:
        message = Message("The cases must be on the workbook's only sheet.")
        raise ModelError([Problem(message, Location(name), code="several-sheets")])
    all_rows = tables[0].rows
    # Rows of one cell above the header are the table's heading.
    header_index = next((index for index, row in enumerate(all_rows) if len(row.cells) > 1), 0)
    header, *rows = all_rows[header_index:]
    name_column, value_columns = _find_columns(header, rows)
    numbers = NumberReader(
        cell for row in rows for column, cell in enumerate(row.cells) if column != name_column
    )
    cases: dict[str, Case] = {}
    errors = []
    for row in rows:
        case = text_of(row.at(name_column)) or f"row {row.location.line}"
        if case in cases:
            message = Message(
                'There is another case "{case}", at {location}.', case=case, location=cases[case][0]
            )
            errors.append(Problem(message, row.location, code="duplicate-case"))
        elif len(row.cells) > len(header.cells):
            message = Message("This row has more cells than the header has titles.")
            errors.append(Problem(message, row.location, code="extra-cells"))
        else:
            try:
                cases[case] = row.location, _read_values(row, value_columns, numbers)
            except UsageError as error:
                errors.append(Problem(error.description, row.location, code="unreadable-value"))
    if errors:
        raise ModelError(errors)
    return cases, warnings


def _find_columns(header: Row, rows: list[Row]) -> tuple[int, dict[str, int]]:
    """Return the column that names the cases, and the column of each event or parameter."""
    titles = [text_of(cell) for cell in header.cells]
    name_columns = [
        column for column, title in enumerate(titles) if title.casefold() in _NAME_TITLES
    ]
    if not name_columns or len(titles) < 2 or not rows:
        message = Message(
            'A table of cases needs a column "case", a column for each event or parameter, and a '
            "row for each case."
        )
        raise ModelError([Problem(message, header.location, code="missing-column")])
    # An event may also be called "case" or "name", so only the first such column names the cases.
    name_column = name_columns[0]
    value_columns = {title: column for column, title in enumerate(titles) if column != name_column}
    if "" in value_columns or len(value_columns) < len(titles) - 1:
        message = Message("Each column needs a title of its own.")
        raise ModelError([Problem(message, header.location, code="duplicate-column")])
    return name_column, value_columns


def _read_values(
    row: Row, value_columns: dict[str, int], numbers: NumberReader
) -> dict[str, bool | float | str]:
    return {
        title: _read_value(row.at(column), numbers)
        for title, column in value_columns.items()
        if row.at(column) not in _BLANK_CELLS
    }


def _read_value(cell: Cell, numbers: NumberReader) -> bool | float | str:
    """Return a cell in a form that `what_if` takes."""
    if isinstance(cell, bool) or (isinstance(cell, str) and cell[:1].isalpha()):
        return cell
    number, unit = numbers.read(cell)
    if unit == "%":
        return number / 100
    return f"{number!r} {unit}" if unit else number
