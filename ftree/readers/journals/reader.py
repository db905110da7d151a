"""The files and sheets of a journal."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise

from ftree.domain.journals import Entry, Journal
from ftree.domain.names import quoted
from ftree.messages import Problem, Speller, UsageError, warning
from ftree.readers.tables.table import Table, read_tables, text_of

from ..examples import bytes_of
from ..text import refusal
from ..xml import is_xml
from .codes import read_codes
from .columns import SHEET, columns_chosen, header_of
from .heading import read_heading
from .layout import Layout, check_alike, layout_of
from .rows import Memory, Rows


def read_journal(
    files: Sequence[str],
    code_files: Sequence[str],
    sheets: Sequence[str],
    columns: Mapping[str, str],
    date_order: str | None,
) -> Journal:
    journal, chosen = Journal(files=list(files)), columns_chosen(columns)
    codes = read_codes([table for name in code_files for table in _tables(name, journal)])
    books = _picked([_tables(name, journal) for name in files], sheets)
    layouts = [own for tables in books for own in _layouts(tables, chosen, journal.warnings)]
    check_alike(layouts, chosen)
    journal.dated, memory, parts = layouts[0].dated, Memory(), []
    for layout in layouts:
        scope = layout.fixed.get("element") or layout.fixed.get("battery", "")
        read_heading(layout.table, layout.header, scope, journal)
        parts.append(Rows(journal, layout, codes, date_order, memory).read())
    if journal.dated:
        journal.overlap = _overlap(parts)
    elif len(layouts) > 1 and not layouts[0].fixed:
        names = quoted([str(own.table.place) for own in layouts])
        journal.warnings.append(warning(f"the rows of {names} are taken together"))
    if idle := [key for key in codes if key and key not in journal.titles]:
        journal.warnings.append(warning(f"the codes for {quoted(idle)} match no column"))
    return journal


def _tables(name: str, journal: Journal) -> list[Table]:
    data = bytes_of(name)
    if name in journal.checksums:
        raise UsageError(f"{name} is given twice")
    journal.checksums[name] = hashlib.sha256(data).hexdigest()
    if is_xml(data, name) or re.search(rb"(?m)^(\[(elements|blocks)|\w+ = \w+ [|&])", data):
        raise refusal("this is a model, not a journal; `ftree analyze` takes it", name)
    tables, doubts = read_tables(data, name)
    journal.warnings += doubts
    return tables


def _picked(books: list[list[Table]], sheets: Sequence[str]) -> list[list[Table]]:
    known = [table.sheet for tables in books for table in tables if table.sheet]
    for name in (name for name in sheets if name not in known):
        hint = Speller(known).hint(name) or f" There are {quoted(known)}." * bool(known)
        raise UsageError(f'no workbook has a sheet "{name}".{hint}')
    picked = [[t for t in own if not sheets or t.sheet in ("", *sheets)] for own in books]
    for tables, kept in zip(books, picked, strict=True):
        if not kept:
            raise UsageError(f"--sheet names no sheet of {tables[0].place}")
    return picked


def _layouts(
    tables: Sequence[Table], chosen: Mapping[str, str], doubts: list[Problem]
) -> Iterator[Layout]:
    headers = [header_of(table, chosen) for table in tables]
    usable = [own if own and own.columns.keys() & {"date", "time"} else None for own in headers]
    titles = [title for title in chosen.values() if title not in ("", SHEET)]
    for table, header in zip(tables, usable, strict=True):
        if header:
            yield layout_of(table, header, chosen, doubts)
            continue
        first = next((row for row in table.rows if len(row.cells) > 1), table.rows[0])
        named = f"titled {quoted(titles)}, and one " * bool(titles)
        message = (
            f"this table is not read: it needs a column {named}"
            "of dates or of hours of operation; name it with --column date=TITLE or --column "
            f"time=TITLE. It starts: {quoted([text_of(cell) for cell in first.cells])}"
        )
        if not any(usable):
            raise refusal(message, *first.place)
        doubts.append(warning(message, first.place))


def _overlap(parts: Sequence[Sequence[Entry]]) -> Problem | None:
    """Two tables with one element at one time may be about two batteries, or repeat each other."""
    spans: dict[tuple[str, str], list[tuple[datetime, datetime, str]]] = defaultdict(list)
    for entries in parts if len(parts) > 1 else ():
        dates = defaultdict(list)
        for entry in entries:
            if entry.when:
                key = entry.values.get("element", ""), entry.values.get("battery", "")
                dates[key].append(entry.when)
        for key, own in dates.items():
            spans[key].append((min(own), max(own), entries[0].place.file))
    for found in spans.values():
        for (_, end, one), (start, _, other) in pairwise(sorted(found)):
            if start < end:
                return Problem(
                    f"{one} and {other} record one element over the same days, and are taken to "
                    "be about the same units; for a battery each, give --column battery=sheet"
                )
    return None
