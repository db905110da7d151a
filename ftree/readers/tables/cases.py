"""A table of what-if cases: a row for each case, and a column for each event or parameter."""

from pathlib import Path

from ftree.messages import Location, ModelError, Problem, UsageError
from ftree.readers.text import read_bytes, refusal

from .numbers import Numbers
from .table import Cell, read_tables, text_of

Case = tuple[Location, dict[str, bool | float | str]]

_TITLES = ("", "case", "name", "scenario", "вариант", "случай", "сценарий", "варіант", "сценарій")


def read_cases(name: str) -> tuple[dict[str, Case], list[Problem]]:
    """One column names the cases. A blank cell leaves the model's value."""
    (table, *others), doubts = read_tables(read_bytes(Path(name), name), name)
    if others:
        raise refusal("the cases must be on the workbook's only sheet", name)
    starts = [i for i, row in enumerate(table.rows) if len(row.cells) > 1]
    header, *rows = table.rows[starts[0] if starts else 0 :]
    keys = [*map(text_of, header.cells)]
    # An event may have one of these names, so the first column has the first claim.
    named = next((i for i, key in enumerate(keys) if key.casefold() in _TITLES), None)
    if named is None or len(keys) < 2 or not rows:
        raise refusal(
            'a table of cases has a column "case", a column for each event or parameter, '
            "and a row for each case",
            *header.place,
        )
    del keys[named]
    if "" in keys or len(set(keys)) < len(keys):
        raise refusal("each column needs a title of its own", *header.place)
    values = {row.place: row.cells[:named] + row.cells[named + 1 :] for row in rows}
    numbers, problems = Numbers(cell for cells in values.values() for cell in cells), []
    cases: dict[str, Case] = {}
    for row in rows:
        try:
            case = text_of(row.at(named)) or f"row {row.place.line}"
            if case in cases:
                raise UsageError(f'there is another case "{case}", at {cases[case][0]}')
            if len(row.cells) > len(header.cells):
                raise UsageError("this row has more cells than the header")
            cells = zip(keys, values[row.place], strict=False)
            cases[case] = (
                row.place,
                {k: _value(c, numbers) for k, c in cells if c not in ("", "-", "–", "—")},
            )
        except UsageError as error:
            problems.append(Problem(str(error), row.place))
    if problems:
        raise ModelError(problems)
    return cases, doubts


def _value(cell: Cell, numbers: Numbers) -> bool | float | str:
    if isinstance(cell, bool) or (isinstance(cell, str) and cell[:1].isalpha()):
        return cell
    number, unit = numbers.read(cell)
    return number / 100 if unit == "%" else f"{number!r} {unit}" if unit else number
