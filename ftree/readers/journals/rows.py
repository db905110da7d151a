"""Turns the rows of one table of a journal into entries."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache

from ftree.domain.dates import AmbiguousDateError, DateOrder
from ftree.domain.journals import FAILURE_MODE_KEYS, IDENTITY_KEYS, Entry
from ftree.messages import Message, Names, Option, Problem, Text, UsageError, sentences, warning
from ftree.readers.tables.cells import is_blank, text_of
from ftree.readers.tables.dates import DateReader
from ftree.readers.tables.numbers import NumberReader
from ftree.readers.tables.problems import extra_cells_message, in_column
from ftree.readers.tables.table import Row
from ftree.readers.tables.titles import normalised
from ftree.readers.text import file_error

from .codes import Codes
from .descriptions import DescriptionReader
from .draft import BadRowError, JournalDraft
from .layout import Layout
from .times import HoursReader, read_time_of_day
from .words import is_total, is_yes_or_no, means_failure

_MOST_HOURS = 1e12
# Under such a title, 1 or "yes" could also mean that the unit works.
_STATUS_TITLE = "status|статус|стан|состояние"
# With fewer rows, the last time may be the sum of the others by chance.
_FEWEST_ROWS_FOR_A_TOTAL = 4


class RowReader:
    """Reads the rows of one table into the draft of a journal."""

    def __init__(
        self, layout: Layout, codes: Codes, date_order: DateOrder | None, draft: JournalDraft
    ) -> None:
        self._layout = layout
        self._draft = draft
        self._is_dated = layout.is_dated
        self._failure_flags = layout.failure_flags
        self._descriptions = DescriptionReader(layout, codes, draft)
        self._hours_readers = _hours_readers(layout, draft.warnings)
        self._total_columns = _columns_that_name_totals(layout)
        date_cells = (row.at(layout.parsed_columns.get("date")) for row in layout.header.body)
        # Many rows have the same cells, so each distinct cell is parsed once.
        self._read_date = cache(DateReader(date_cells, date_order).read)
        self._means_failure = cache(means_failure)
        self._is_total = cache(is_total)

    def read(self) -> list[Entry]:
        """Add the table to the draft, and return the entries that it gave."""
        layout, draft = self._layout, self._draft
        for key, column in layout.text_columns.items():
            draft.titles[key] = layout.header.title(column)
        for key in layout.sheet_values:
            draft.titles[key] = key
        entries = []
        for row in layout.header.body:
            if reason := self._reason_to_skip(row):
                draft.skipped_rows[reason] += 1
                continue
            try:
                entry = self._read_entry(row)
                self._refuse_duplicate(entry)
            except AmbiguousDateError as error:
                raise file_error(error.description, *row.location, code="ambiguous-date") from None
            except BadRowError as error:
                draft.bad_rows.append(Problem(error.description, row.location, code=error.code))
            except UsageError as error:
                draft.bad_rows.append(
                    Problem(error.description, row.location, code="unreadable-value")
                )
            else:
                entries.append(entry)
        draft.rows_read += len(layout.header.body)
        draft.entries += entries
        draft.warnings += _table_warnings(layout, entries)
        return entries

    def _reason_to_skip(self, row: Row) -> str | None:
        """Return the code of the reason, if a row is not a record."""
        if any(self._is_total(row.at(column)) for column in self._total_columns):
            return "totals-row"
        if len(row.cells) == 1 and re.match("battery|батарея", text_of(row.cells[0]).casefold()):
            message = Message(
                "A battery cannot be the heading of a section. Put the battery in a column, or "
                "give it a sheet of its own."
            )
            raise file_error(message, *row.location, code="battery-heading")
        if row.merged_columns and _continues_record(row, self._layout):
            return "continued-record"
        return None

    def _read_entry(self, row: Row) -> Entry:
        columns = self._layout.parsed_columns
        if len(row.cells) > len(self._layout.header.row.cells):
            raise UsageError(extra_cells_message(self._layout.table))
        values, failed = self._descriptions.read(row)
        for meaning in self._failure_flags:
            failed &= self._read_failure_flag(row, meaning)
        repair_time = None
        if not is_blank(row.at(columns.get("repair_time"))):
            repair_time = self._read_hours(row, "repair_time")
        if not self._is_dated:
            hours = self._read_hours(row, "time")
            if failed and hours == 0:
                message = Message("No law can fit a failure at time 0. Give its hours.")
                raise BadRowError(message, "zero-time")
            return Entry(row.location, values, failed, hours, None, False, repair_time)
        date, has_time_of_day = self._read_date(row.at(columns["date"]))
        clock = row.at(columns.get("clock"))
        if not is_blank(clock):
            date = datetime(date.year, date.month, date.day) + read_time_of_day(clock)
            has_time_of_day = True
        return Entry(row.location, values, failed, None, date, has_time_of_day, repair_time)

    def _read_failure_flag(self, row: Row, meaning: str) -> bool:
        column = self._layout.parsed_columns[meaning]
        try:
            return self._means_failure(row.at(column), meaning == "failed")
        except UsageError as error:
            advice = Message(
                'Each failure needs a row of its own. If "{title}" means something else, give '
                "{option}.",
                title=self._layout.header.title(column),
                option=Option("column", f"{meaning}=none"),
            )
            raise UsageError(sentences(error.description, advice)) from None

    def _read_hours(self, row: Row, meaning: str) -> float:
        reader = self._hours_readers[meaning]
        cell = row.at(reader.column)
        hours = reader.read(cell)
        if not 0 <= hours < _MOST_HOURS:
            cause = Message("{text} is negative, or is far too large.", text=text_of(cell))
            raise BadRowError(in_column(reader.title, cause), "negative-time")
        return hours

    def _refuse_duplicate(self, entry: Entry) -> None:
        # Without a unit or a time of day, two equal records on one day may be two failures.
        if not self._is_dated or not ("unit" in entry.values or entry.has_time_of_day):
            return
        content = entry.date, entry.failed, entry.repair_time, *sorted(entry.values.items())
        first_location = self._draft.record_locations.setdefault(content, entry.location)
        if first_location != entry.location:
            message = Message("This record repeats the one at {location}.", location=first_location)
            raise BadRowError(message, "duplicate-record")


def _hours_readers(layout: Layout, warnings: list[Problem]) -> dict[str, HoursReader]:
    """Return the readers of the hours of operation and of the repair times, by their meanings."""
    header = layout.header
    columns = {
        meaning: layout.parsed_columns[meaning]
        for meaning in ("time", "repair_time")
        if meaning in layout.parsed_columns
    }
    numbers = NumberReader({row.at(column) for row in header.body for column in columns.values()})
    return {
        meaning: HoursReader(header, column, numbers, meaning == "repair_time", warnings)
        for meaning, column in columns.items()
    }


def _columns_that_name_totals(layout: Layout) -> set[int | None]:
    """Return the columns in which "Total" or "Mean" marks a row of totals.

    In a column that says how a unit failed, such a word may be a degree of severity.
    """
    columns = {0, *layout.header.columns.get("number", ()), layout.parsed_columns.get("date")}
    columns.update(layout.text_columns.get(key) for key in IDENTITY_KEYS)
    return columns - {layout.text_columns.get(key) for key in FAILURE_MODE_KEYS} - {None}


def _continues_record(row: Row, layout: Layout) -> bool:
    """Return whether a row with merged cells only adds more text to the record above it."""
    parsed, texts = layout.parsed_columns, layout.text_columns
    record_columns = [*parsed.values(), *(texts.get(key) for key in IDENTITY_KEYS)]
    if any(column not in row.merged_columns and row.at(column) != "" for column in record_columns):
        return False
    # A merged date is no proof, because several failures may share it.
    proving_columns = parsed.get("time", texts.get("unit")), parsed.get("repair_time")
    return any(column in row.merged_columns for column in proving_columns)


def _table_warnings(layout: Layout, entries: Sequence[Entry]) -> Iterator[Problem]:
    if assumption := _assumption_about_failures(layout, entries):
        yield warning(assumption, layout.header.row.location, code="assumed-failures")
    if not layout.is_dated and len(entries) >= _FEWEST_ROWS_FOR_A_TOTAL:
        hours = [entry.hours or 0 for entry in entries]
        if math.isclose(2 * hours[-1], math.fsum(hours)):
            message = Message(
                "This time is the sum of the times above it. If it is a total, remove the row."
            )
            yield warning(message, entries[-1].location, code="possible-total")


def _assumption_about_failures(layout: Layout, entries: Sequence[Entry]) -> Text | None:
    """Say which rows were taken as failures, if the table leaves that in doubt."""
    header = layout.header
    column = layout.parsed_columns.get("failed")
    if column is not None and re.match(_STATUS_TITLE, normalised(header.title(column))):
        if not any(is_yes_or_no(row.at(column)) for row in header.body):
            return None
        return Message(
            'In "{title}", 1 or "yes" is taken to mean a failure.', title=header.title(column)
        )
    if layout.failure_flags:
        return None
    if "consequence" in layout.text_columns:
        return _assumption_about_consequences(entries)
    if not layout.is_dated and all(entry.failed for entry in entries):
        return Message(
            'No column "failed" marks the units that still work, so every row is a failure.'
        )
    return None


def _assumption_about_consequences(entries: Sequence[Entry]) -> Text:
    failures = sorted({entry.values["consequence"] for entry in entries if entry.failed})
    others = sorted({entry.values["consequence"] for entry in entries if not entry.failed})
    parts = [
        Message("These consequences are taken as failures: {names}.", names=Names(failures))
        if failures
        else Message("No consequence is taken as a failure.")
    ]
    if others:
        parts.append(Message("These are not taken as failures: {names}.", names=Names(others)))
    elif failures:
        parts.append(Message("The journal has no other consequence."))
    return sentences(*parts, Message('To decide this yourself, add a column "failed".'))
