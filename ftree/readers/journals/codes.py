"""A plant's tables of codes."""

from collections import defaultdict
from typing import NamedTuple

from ftree.messages import ModelError, Problem, UsageError
from ftree.readers.tables.headers import find_header, meaning_of, plain
from ftree.readers.tables.table import Table, text_of

from ..text import refusal
from .columns import VOCABULARY
from .words import failed_in

_TITLES = {
    "column": r"^(column|field|table|kind|столбец|графа|поле|таблица|стовпець|таблиця|справочник)$",
    "code": r"\bcode|\bкод|шифр",
    "failure": r"^(failure|failed|отказ|відмова)\??$",
    "name": r"name|meaning|descr|label|наимен|наймен|назва|значен|опис",
}


class Code(NamedTuple):
    code: str
    name: str
    # Whether a record with this code is a failure, if the table says.
    failure: bool | None


# By the meaning or title of the journal's column, or by "" for any.
Codes = dict[str, dict[str, Code]]


def normal(code: str) -> str:
    """A spreadsheet makes 7 of 07."""
    return (code.lstrip("0") or "0") if code.isdecimal() else code.casefold()


def key_of(title: str) -> str:
    return meaning_of(title, VOCABULARY) or plain(title)


def read_codes(tables: list[Table]) -> Codes:
    """A row's column is in its own cell, or else in the title of the codes or of the sheet."""
    codes: Codes = defaultdict(dict)
    problems = []
    for table in tables:
        header = find_header(table, _TITLES)
        if header is None or not {"code", "name"} <= header.columns.keys():
            raise refusal(
                "a table of codes needs a column of codes and one of names", table.place.file, 1
            )
        titled = meaning_of(header.title(header.columns["code"][0]), VOCABULARY)
        key = titled or (meaning_of(table.sheet, VOCABULARY) if len(tables) > 1 else None) or ""
        for row in header.body:
            column, code, name, failure = (
                text_of(row.at(header.first(own))) for own in ("column", "code", "name", "failure")
            )
            key = key_of(column) if column else key
            try:
                if not code or not name:
                    raise UsageError("this row needs both a code and a name")
                own = Code(code, name, failed_in(failure) if failure else None)
                if codes[key].setdefault(normal(code), own)[1:] != own[1:]:
                    raise UsageError(
                        f'code "{code}" has another meaning above; add a column "column"'
                    )
            except UsageError as error:
                problems.append(Problem(str(error), row.place))
    if problems:
        raise ModelError(problems)
    return dict(codes)
