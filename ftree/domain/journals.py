"""A failure journal, as rows that have been read and checked one by one."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from ftree.messages import Location, Message, Problem

# The meanings of the columns that say which thing failed, and of those that say how it failed.
IDENTITY_KEYS = ("element", "battery", "unit", "side")
FAILURE_MODE_KEYS = ("symptom", "cause", "consequence", "repair")


class SetAsideReason(NamedTuple):
    """Why a row is not used. Programs compare the `key`, so it never changes."""

    key: str
    label: Message


# Each reason by its code. The code of a bad row is the code of its problem.
SET_ASIDE_REASONS = {
    # These rows have no error.
    "totals-row": SetAsideReason("a row of totals", Message("Row of totals")),
    "continued-record": SetAsideReason(
        "a record's further line", Message("Continuation of the record above")
    ),
    "defect-without-failure": SetAsideReason(
        "a defect without failure", Message("Defect without failure")
    ),
    # These are bad rows.
    "unreadable-value": SetAsideReason("an unreadable value", Message("Unreadable value")),
    "blank-cell": SetAsideReason("a blank", Message("Blank cell")),
    "unknown-code": SetAsideReason("an unknown code", Message("Unknown code")),
    "several-units": SetAsideReason("several units", Message("Several units in one row")),
    "duplicate-record": SetAsideReason("a duplicate", Message("Duplicate record")),
    "zero-time": SetAsideReason("a time of zero", Message("Failure at time zero")),
    "negative-time": SetAsideReason("a negative time", Message("Negative time")),
    "date-outside-period": SetAsideReason(
        "a date outside the period", Message("Date outside the period")
    ),
    "failure-while-down": SetAsideReason(
        "a failure while down", Message("Failure of a unit that is already down")
    ),
}
_LABELS_BY_KEY = {reason.key: reason.label for reason in SET_ASIDE_REASONS.values()}


def set_aside_label(key: str) -> Message:
    """Return the label that a report shows for a key of `Fit.rows.set_aside`."""
    return _LABELS_BY_KEY[key]


class Entry(NamedTuple):
    """One record. It has either `hours` of operation or a `date`."""

    location: Location
    # The text of each descriptive column. The key is the column's meaning, or else its title.
    values: Mapping[str, str]
    failed: bool
    hours: float | None
    date: datetime | None
    has_time_of_day: bool
    # The hours of downtime, if the record gives them.
    repair_time: float | None


class StatedPeriod(NamedTuple):
    """A period of observation that is written above a table's header."""

    location: Location
    # The battery or element that the table is about, or "" if it is about all of them.
    scope: str
    # These are cells. They are read as dates only if the caller does not give the period.
    first_day: Any
    last_day: Any


class StatedUnitCount(NamedTuple):
    """A number of observed units that is written above a table's header."""

    location: Location
    scope: str
    number: int


@dataclass(frozen=True, kw_only=True)
class Journal:
    """The records of one or more tables. They hold either dates or hours of operation."""

    files: tuple[str, ...]
    checksums: Mapping[str, str]
    is_dated: bool
    entries: tuple[Entry, ...]
    # The title of each descriptive column, by its key in `Entry.values`.
    titles: Mapping[str, str]
    # The name that a table of codes gives to each element.
    labels: Mapping[str, str]
    rows_read: int
    # The number of rows that are not records, by their code in `SET_ASIDE_REASONS`.
    skipped_rows: Mapping[str, int]
    # One problem for each row that has an error. Its code is in `SET_ASIDE_REASONS`.
    bad_rows: tuple[Problem, ...]
    warnings: tuple[Problem, ...]
    # A warning that two tables may be about different units that have the same numbers.
    overlap: Problem | None
    stated_periods: tuple[StatedPeriod, ...]
    stated_unit_counts: tuple[StatedUnitCount, ...]
    notes: tuple[str, ...]
