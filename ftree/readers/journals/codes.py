"""A plant's tables of codes, which give a name to each code in a journal."""

from collections import defaultdict
from typing import NamedTuple

from ftree.messages import Message, ModelError, Problem, UsageError
from ftree.readers.tables.cells import text_of
from ftree.readers.tables.headers import find_header
from ftree.readers.tables.table import Table
from ftree.readers.tables.titles import meaning_of
from ftree.readers.text import file_error

from .columns import VOCABULARY, column_key
from .words import means_failure

_CODE_TABLE_VOCABULARY = {
    "column": r"^(column|field|table|kind|столбец|графа|поле|таблица|стовпець|таблиця|справочник)$",
    "code": r"\bcode|\bкод|шифр",
    "failure": r"^(failure|failed|отказ|відмова)\??$",
    "name": r"name|meaning|descr|label|наимен|наймен|назва|значен|опис",
}
# The key of the codes for which no column of the journal is named.
ANY_COLUMN = ""


class Code(NamedTuple):
    """One row of a table of codes."""

    code: str
    name: str
    # Whether a record with this code is a failure, if the table says so.
    is_failure: bool | None


# The codes by the key of the journal's column, and then by `normalised_code`.
Codes = dict[str, dict[str, Code]]


def normalised_code(code: str) -> str:
    """Return a code without case and without leading zeros, which a spreadsheet removes."""
    if code.isdecimal():
        return code.lstrip("0") or "0"
    return code.casefold()


def read_codes(tables: list[Table]) -> Codes:
    """Return the codes in the tables.

    A row may name the journal's column that it is about, for itself and for the rows below it.
    Otherwise the title above the codes names that column, or else the name of the sheet does.
    """
    codes: Codes = defaultdict(dict)
    errors = []
    for table in tables:
        header = find_header(table, _CODE_TABLE_VOCABULARY)
        if header is None or not {"code", "name"} <= header.columns.keys():
            message = Message("A table of codes needs a column of codes and a column of names.")
            raise file_error(message, table.location.file, 1, code="missing-column")
        key = meaning_of(header.title(header.columns["code"][0]), VOCABULARY) or ANY_COLUMN
        if key == ANY_COLUMN and len(tables) > 1:
            key = meaning_of(table.sheet, VOCABULARY) or ANY_COLUMN
        for row in header.body:
            column, code, name, failure = (
                text_of(row.at(header.first(meaning)))
                for meaning in ("column", "code", "name", "failure")
            )
            if column:
                key = column_key(column)
            try:
                _add_code(codes[key], code, name, failure)
            except UsageError as error:
                errors.append(Problem(error.description, row.location, code="invalid-code"))
    if errors:
        raise ModelError(errors)
    return dict(codes)


def _add_code(codes: dict[str, Code], code: str, name: str, failure: str) -> None:
    if not code or not name:
        raise UsageError(Message("This row needs both a code and a name."))
    is_failure = means_failure(failure) if failure else None
    first = codes.setdefault(normalised_code(code), Code(code, name, is_failure))
    if (first.name, first.is_failure) != (name, is_failure):
        raise UsageError(
            Message(
                'Code "{code}" has another meaning above. Add a column "column" that says which '
                "column of the journal each code is for.",
                code=code,
            )
        )
