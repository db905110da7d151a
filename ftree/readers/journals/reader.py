"""Reads the files and sheets of a journal, and joins their rows."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from ftree.domain.dates import DateOrder
from ftree.domain.journals import Entry, Journal
from ftree.messages import (
    Command,
    Message,
    ModelError,
    Names,
    Option,
    Problem,
    Speller,
    UsageError,
    sentences,
    warning,
)
from ftree.readers.examples import read_source
from ftree.readers.tables.cells import text_of
from ftree.readers.tables.table import Table, read_tables
from ftree.readers.text import file_error
from ftree.readers.xml import is_xml

from .codes import ANY_COLUMN, read_codes
from .columns import ChosenColumns, find_journal_header, parse_chosen_columns, required_titles
from .draft import JournalDraft
from .heading import read_heading
from .layout import Layout, check_compatible, layout_of
from .rows import RowReader

# A line of a block diagram in TOML, or the equation of a gate.
_LINE_OF_A_MODEL = rb"(?m)^(\[(elements|blocks)|\w+ = \w+ [|&])"


def read_journal(
    files: Sequence[str],
    code_files: Sequence[str],
    sheets: Sequence[str],
    columns: Mapping[str, str],
    date_order: DateOrder | None,
) -> Journal:
    """Return one journal with the rows of all the files.

    `sheets` are the sheets to read; if there are none, all are read. `columns` gives the title of
    the column for a meaning. A bad row raises no error here: it is listed in `Journal.bad_rows`.
    """
    chosen = parse_chosen_columns(columns)
    draft = JournalDraft()
    codes = read_codes([table for name in code_files for table in _open_tables(name, draft)])
    tables_by_file = _select_sheets([_open_tables(name, draft) for name in files], sheets)
    layouts = [
        layout for tables in tables_by_file for layout in _layouts(tables, chosen, draft.warnings)
    ]
    check_compatible(layouts, chosen)

    entries_by_table = []
    for layout in layouts:
        read_heading(layout, draft)
        entries_by_table.append(RowReader(layout, codes, date_order, draft).read())

    is_dated = layouts[0].is_dated
    overlap = None
    if len(layouts) > 1 and is_dated:
        overlap = _find_overlap(entries_by_table)
    elif len(layouts) > 1 and not layouts[0].sheet_values:
        names = Names(layout.table.location.file for layout in layouts)
        message = Message("The rows of {tables} are taken together.", tables=names)
        draft.warnings.append(warning(message, code="joined-tables"))
    if unused := [key for key in codes if key != ANY_COLUMN and key not in draft.titles]:
        message = Message("The codes for {columns} match no column.", columns=Names(unused))
        draft.warnings.append(warning(message, code="unused-codes"))
    return draft.finish(files, is_dated, overlap)


def _open_tables(name: str, draft: JournalDraft) -> list[Table]:
    """Return the tables in a file, and add its checksum and its warnings to the draft."""
    data = read_source(name)
    if name in draft.checksums:
        raise UsageError(Message("{file} is given twice.", file=name))
    draft.checksums[name] = hashlib.sha256(data).hexdigest()
    if is_xml(data, name) or re.search(_LINE_OF_A_MODEL, data):
        message = Message(
            "This is a model, not a journal. {command} takes it.", command=Command("analyze")
        )
        raise file_error(message, name, code="wrong-file-kind")
    tables, warnings = read_tables(data, name)
    draft.warnings += warnings
    return tables


def _select_sheets(tables_by_file: list[list[Table]], sheets: Sequence[str]) -> list[list[Table]]:
    """Keep only the named sheets of each workbook. A CSV file has no sheets, and is always kept."""
    if not sheets:
        return tables_by_file
    known = [table.sheet for tables in tables_by_file for table in tables if table.sheet]
    for name in sheets:
        if name not in known:
            advice = Speller(known).suggest(name)
            if advice is None and known:
                advice = Message("The sheets are {sheets}.", sheets=Names(known))
            cause = Message('No workbook has a sheet "{sheet}".', sheet=name)
            raise UsageError(sentences(cause, advice))
    selected_by_file = []
    for tables in tables_by_file:
        selected = [table for table in tables if not table.sheet or table.sheet in sheets]
        if not selected:
            raise UsageError(
                Message(
                    "{option} names no sheet of {file}.",
                    option=Option("sheet"),
                    file=tables[0].location,
                )
            )
        selected_by_file.append(selected)
    return selected_by_file


def _layouts(
    tables: Sequence[Table], chosen: ChosenColumns, warnings: list[Problem]
) -> list[Layout]:
    """Return the layout of each table of one file that is a journal. There must be one."""
    headers = [find_journal_header(table, chosen) for table in tables]
    if not any(headers):
        raise ModelError([replace(_unread_table_warning(tables[0], chosen), severity="error")])
    layouts = []
    for table, header in zip(tables, headers, strict=True):
        if header:
            layouts.append(layout_of(table, header, chosen, warnings))
        else:
            warnings.append(_unread_table_warning(table, chosen))
    return layouts


def _unread_table_warning(table: Table, chosen: ChosenColumns) -> Problem:
    first_row = next((row for row in table.rows if len(row.cells) > 1), table.rows[0])
    titles = required_titles(chosen)
    message = sentences(
        Message(
            "This table is not read. It needs a column of dates or of hours of operation. Name "
            "that column with {dates} or {hours}.",
            dates=Option("column", "date=TITLE"),
            hours=Option("column", "time=TITLE"),
        ),
        Message("It must have these titles: {titles}.", titles=Names(titles)) if titles else None,
        Message("It starts with: {cells}.", cells=Names(map(text_of, first_row.cells))),
    )
    return warning(message, first_row.location, code="unknown-table")


def _find_overlap(entries_by_table: Sequence[Sequence[Entry]]) -> Problem | None:
    """Return a warning if two tables record one element of one battery over the same days.

    Such tables may be about two batteries, or may repeat each other.
    """
    # For each element and battery: the first date, the last date and the name of each table.
    ranges: dict[tuple[str, str], list[tuple[datetime, datetime, str]]] = defaultdict(list)
    for entries in entries_by_table:
        dates_by_key = defaultdict(list)
        for entry in entries:
            if entry.date:
                key = entry.values.get("element", ""), entry.values.get("battery", "")
                dates_by_key[key].append(entry.date)
        for key, dates in dates_by_key.items():
            ranges[key].append((min(dates), max(dates), entries[0].location.file))
    for table_ranges in ranges.values():
        for (_, end, earlier_table), (start, _, later_table) in pairwise(sorted(table_ranges)):
            if start < end:
                message = Message(
                    "{first} and {second} record one element over the same days, and are taken to "
                    "be about the same units. If each is about a different battery, give {option}.",
                    first=earlier_table,
                    second=later_table,
                    option=Option("column", "battery=sheet"),
                )
                return warning(message, code="overlapping-tables")
    return None
