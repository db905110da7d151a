"""A failure journal, as rows that have been read and checked one by one."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from ftree.messages import Location, Problem

# The columns that say which thing failed, and those that say how.
IDENTITY = ("element", "battery", "unit", "side")
MODES = ("symptom", "cause", "consequence", "repair")


class Entry(NamedTuple):
    place: Location
    # The text of each descriptive column, by its meaning or else by its title.
    values: Mapping[str, str]
    failed: bool
    # Either the hours of operation, or the date and whether it has a time of day.
    hours: float | None
    when: datetime | None
    timed: bool
    repair: float | None


class StatedPeriod(NamedTuple):
    place: Location
    # The battery or element that the table is about; "" for any.
    scope: str
    first: Any
    last: Any


class StatedUnits(NamedTuple):
    place: Location
    scope: str
    number: int


@dataclass
class Journal:
    """A bad row is in `faults`, with the kind of its fault, and in no entry."""

    files: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    dated: bool = False
    entries: list[Entry] = field(default_factory=list)
    # The title of each descriptive column, by its key in an entry.
    titles: dict[str, str] = field(default_factory=dict)
    # The name that a table of codes gives each element.
    labels: dict[str, str] = field(default_factory=dict)
    read: int = 0
    set_aside: Counter[str] = field(default_factory=Counter)
    faults: list[tuple[str, Problem]] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # Set if two tables may be about different units that have the same numbers.
    overlap: Problem | None = None
    # What the rows above the header state.
    periods: list[StatedPeriod] = field(default_factory=list)
    units: list[StatedUnits] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
