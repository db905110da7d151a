"""The rows of one table of a journal."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from functools import cache

from ftree.domain.journals import IDENTITY, MODES, Entry, Journal
from ftree.domain.names import quoted
from ftree.messages import Location, Problem, Speller, UsageError, warning
from ftree.readers.tables.dates import AmbiguousDateError, Dates
from ftree.readers.tables.headers import plain
from ftree.readers.tables.numbers import Numbers, is_blank
from ftree.readers.tables.table import Row, text_of

from ..text import refusal
from .codes import Code, Codes, normal
from .layout import Layout
from .times import Hours, clock_in
from .words import failed_in, folded, is_mere_defect, is_total, is_yes_or_no, numbered


class _BadRowError(Exception):
    """Its kind, and its message."""


class Memory:
    """What the tables of one journal have shown so far."""

    def __init__(self) -> None:
        self.records: dict[tuple[object, ...], Location] = {}
        self.spellings: dict[tuple[str, str], str] = {}


class Rows:
    def __init__(
        self, journal: Journal, layout: Layout, codes: Codes, order: str | None, memory: Memory
    ) -> None:
        self._journal, self._layout, self._memory = journal, layout, memory
        header, at = layout.header, layout.at
        journal.titles.update({key: header.title(column) for key, column in layout.texts.items()})
        journal.titles.update({key: key for key in layout.fixed})
        self._codes = {key: own for key in layout.texts if (own := self._codes_for(key, codes))}
        measured = {key: at[key] for key in ("time", "repair_time") if key in at}
        numbers = Numbers({row.at(column) for row in header.body for column in measured.values()})
        self._hours = {
            key: Hours(header, column, numbers, key == "repair_time", journal.warnings)
            for key, column in measured.items()
        }
        self._date = cache(Dates((row.at(at.get("date")) for row in header.body), order).read)
        self._failed, self._is_total = cache(failed_in), cache(is_total)
        self._values: dict[tuple[str, str], tuple[str, bool]] = {}
        self._stated = [key for key in ("failed", "censored") if key in at]
        # In these columns "Mean" or "Total" starts a row of totals. Elsewhere it may be a severity.
        modes = {layout.texts.get(key) for key in MODES}
        naming = {0, *header.columns.get("number", ()), at.get("date")}
        self._naming = (naming | {layout.texts.get(key) for key in IDENTITY}) - modes - {None}
        units = [text_of(row.at(layout.texts.get("unit"))) for row in header.body]
        self._plain_units = 2 * sum(map(str.isdecimal, units)) > len(units)

    def _codes_for(self, key: str, codes: Codes) -> dict[str, Code]:
        if key in codes:
            return codes[key]
        general, column = codes.get("", {}), self._layout.texts[key]
        known = {normal(own.name) for own in general.values()} | general.keys()
        used = key in (*MODES, "element") and any(
            normal(text_of(row.at(column))) in known for row in self._layout.header.body
        )
        return general if used else {}

    def read(self) -> list[Entry]:
        """Adds the rows to the journal, and gives back those that are used."""
        journal, dated, entries = self._journal, self._layout.dated, []
        for row in self._layout.header.body:
            journal.read += 1
            if reason := self._no_record(row):
                journal.set_aside[reason] += 1
                continue
            try:
                entry = self._entry(row)
                key = entry.when, entry.failed, entry.repair, *sorted(entry.values.items())
                # Without units or times, two like records on one day may well be two failures.
                distinct = dated and ("unit" in entry.values or entry.timed)
                if (
                    distinct
                    and (seen := self._memory.records.setdefault(key, row.place)) != row.place
                ):
                    raise _BadRowError("a duplicate", f"this record repeats that at {seen}")
            except AmbiguousDateError as error:
                raise refusal(str(error), *row.place) from None
            except _BadRowError as error:
                journal.faults.append((error.args[0], Problem(error.args[1], row.place)))
            except UsageError as error:
                journal.faults.append(("an unreadable value", Problem(str(error), row.place)))
            else:
                entries.append(entry)
        self._say_how_failures_are_told(entries)
        hours = [entry.hours or 0 for entry in entries]
        if not dated and len(hours) > 3 and math.isclose(2 * hours[-1], math.fsum(hours)):
            message = "this time is the sum of those above it; if it is a total, remove the row"
            journal.warnings.append(warning(message, entries[-1].place))
        journal.entries += entries
        return entries

    def _no_record(self, row: Row) -> str | None:
        layout = self._layout
        if any(self._is_total(row.at(column)) for column in self._naming):
            return "a row of totals"
        if len(row.cells) == 1 and re.match("battery|батарея", text_of(row.cells[0]).casefold()):
            raise refusal(
                "a battery cannot head a section; give it a column, or a sheet of its own",
                *row.place,
            )
        if not row.merged:
            return None
        own = [*layout.at.values(), *(layout.texts.get(key) for key in IDENTITY)]
        telling = layout.at.get("time", layout.texts.get("unit")), layout.at.get("repair_time")
        repeats = all(column in row.merged or row.at(column) == "" for column in own)
        if repeats and any(column in row.merged for column in telling):
            return "a record's further line"
        return None

    def _say_how_failures_are_told(self, entries: list[Entry]) -> None:
        header, message = self._layout.header, None
        column = self._layout.at.get("failed")
        if column is not None and re.match(
            "status|статус|стан|состояние", plain(header.title(column))
        ):
            if any(is_yes_or_no(row.at(column)) for row in header.body):
                message = f'in "{header.title(column)}", 1 or yes is taken to mean a failure'
        elif not self._stated and "consequence" in self._layout.texts:
            failures, others = (
                quoted(sorted({e.values["consequence"] for e in entries if e.failed == failed}))
                for failed in (True, False)
            )
            message = (
                f"these consequences are taken as failures: {failures or 'none'}; and these are "
                f'not: {others or "none"}. A column "failed" would settle it'
            )
        elif not self._layout.dated and not self._stated and all(own.failed for own in entries):
            message = 'no column "failed" marks units that still work, so every row is a failure'
        if message:
            self._journal.warnings.append(warning(message, header.row.place))

    def _entry(self, row: Row) -> Entry:
        layout, failed = self._layout, True
        at, values = layout.at, dict(layout.fixed)
        if len(row.cells) > len(layout.header.row.cells):
            advice = "; a number with a decimal comma needs quotes here"
            raise UsageError(
                "this row has more cells than the header has titles"
                + advice * (layout.table.delimiter == ",")
            )
        for key, column in layout.texts.items():
            if (own := (key, text_of(row.at(column)))) not in self._values:
                self._values[own] = self._value(*own, row.place)
            values[key], failure = self._values[own]
            failed &= failure
        for key in self._stated:
            try:
                failed &= self._failed(row.at(at[key]), key == "failed")
            except UsageError as error:
                raise UsageError(
                    f"{error}, with a row for each failure. If "
                    f'"{layout.header.title(at[key])}" means something else, give --column '
                    f"{key}=none"
                ) from None
        repair = None if is_blank(row.at(at.get("repair_time"))) else self._time(row, "repair_time")
        if not layout.dated:
            if not (hours := self._time(row, "time")) and failed:
                raise _BadRowError(
                    "a time of zero", "a failure at time 0 fits no law; give its hours"
                )
            return Entry(row.place, values, failed, hours, None, False, repair)
        when, timed = self._date(row.at(at["date"]))
        if not is_blank(clock := row.at(at.get("clock"))):
            when, timed = datetime(when.year, when.month, when.day) + clock_in(clock), True
        return Entry(row.place, values, failed, None, when, timed, repair)

    def _value(self, key: str, text: str, place: Location) -> tuple[str, bool]:
        """One spelling for each value, and whether it leaves the record a failure."""
        title, dated = self._journal.titles[key], self._layout.dated
        if key in self._codes and not is_blank(text):
            code = _decoded(text, self._codes[key], title)
            if key == "element":
                self._journal.labels[code.code] = code.name
            text = code.code if key == "element" else code.name
            return text, self._leaves_a_failure(key, text) if code.failure is None else code.failure
        if is_blank(text) and (key == "element" or (dated and key in ("unit", "battery"))):
            raise _BadRowError("a blank", f'this row has no "{title}"')
        if key in ("unit", "battery"):
            text = numbered(text)
        several = r"\d+( ?([,;&]|and|и|і|та) ?\d+)+" + r"|\d+ ?[-–] ?\d+" * self._plain_units
        if dated and key == "unit" and re.fullmatch(several, text):
            raise _BadRowError("several units", f'"{text}" names several units; give each a row')
        first = self._memory.spellings.setdefault((key, folded(text)), text)
        if first != text and key == "element":
            self._journal.warnings.append(warning(f'"{text}" is taken as "{first}"', place))
        return first, self._leaves_a_failure(key, text)

    def _leaves_a_failure(self, key: str, text: str) -> bool:
        return key != "consequence" or bool(self._stated) or not is_mere_defect(text)

    def _time(self, row: Row, key: str) -> float:
        column = self._hours[key]
        if not 0 <= (hours := column.read(cell := row.at(column.column))) < 1e12:
            raise _BadRowError(
                "a negative time",
                f'column "{column.title}": {text_of(cell)} is negative, or beyond reason',
            )
        return hours


def _decoded(text: str, codes: Mapping[str, Code], title: str) -> Code:
    named = (own for own in codes.values() if folded(own.name) == folded(text))
    if code := codes.get(normal(text)) or next(named, None):
        return code
    hint = Speller(codes).hint(normal(text), loosely=False)
    raise _BadRowError("an unknown code", f'"{text}" is no code of "{title}".{hint}')
