"""Over what period, and on how many units, a dated journal was kept."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from ftree.domain.dates import DateOrder
from ftree.domain.journals import Journal
from ftree.engines.lifedata.dated_samples import DEFAULT_COUNT
from ftree.engines.lifedata.samples import Period
from ftree.messages import (
    Message,
    ModelError,
    Option,
    PluralMessage,
    Problem,
    UsageError,
    sentences,
    warning,
)
from ftree.readers.tables.cells import Cell
from ftree.readers.tables.dates import DateReader

_DAY = timedelta(days=1)


def choose_period(
    journal: Journal, start: date | str | None, end: date | str | None, order: DateOrder | None
) -> Period:
    """Return the period of observation. The journal's heading gives an end that is not given."""
    if start and end:
        period = _read_period(start, end, order)
    elif journal.stated_periods:
        stated = _stated_period(journal, order)
        period = _read_period(start or stated.start, end or stated.end - _DAY, order)
        if not end:
            period = period._replace(end=stated.end)
    else:
        raise UsageError(
            Message(
                "A dated journal needs the period of observation, because the time without "
                "failures counts too. Give {start} and {end}.",
                start=Option("start", "DATE"),
                end=Option("end", "DATE"),
            )
        )
    if period.hours <= 0:
        raise UsageError(Message("The period must end after it starts."))
    return period


def _read_period(first_day: Cell, last_day: Cell, order: DateOrder | None) -> Period:
    """Return a period. It includes the whole of a last day that has no time of day."""
    # The order of the journal's dates does not apply to a period that is typed with dots.
    has_dots = "." in f"{first_day}{last_day}"
    dates = DateReader([first_day, last_day], None if has_dots else order)
    start, _ = dates.read(first_day)
    end, has_time_of_day = dates.read(last_day)
    return Period(start, end if has_time_of_day else end + _DAY)


def _stated_period(journal: Journal, order: DateOrder | None) -> Period:
    """Return the one period that the tables state, or join periods that follow one another."""
    locations = {}
    for stated in journal.stated_periods:
        try:
            locations[_read_period(stated.first_day, stated.last_day, order)] = stated.location
        except UsageError as error:
            problem = Problem(error.description, stated.location, code="invalid-period")
            raise ModelError([problem]) from None
    periods = sorted(locations)
    # Periods of different batteries or elements cannot be joined.
    has_several_scopes = len({stated.scope for stated in journal.stated_periods}) > 1
    for earlier, later in pairwise(periods):
        if earlier.end != later.start or has_several_scopes:
            message = Message(
                "This period differs from the one at {location}. Fit the tables separately, or "
                "give {start} and {end}.",
                location=locations[earlier],
                start=Option("start"),
                end=Option("end"),
            )
            raise ModelError([Problem(message, locations[later], code="different-periods")])
    return Period(periods[0].start, periods[-1].end)


def restrict_to_period(journal: Journal, period: Period) -> Journal:
    """Return a new journal in which each record outside the period is a bad row."""
    entries, bad_rows, warnings = [], list(journal.bad_rows), list(journal.warnings)
    # A date without a time of day stands for a whole day, which must start before the end.
    last_second = period.end - timedelta(seconds=1)
    period_hours = period.hours
    for entry in journal.entries:
        latest = period.end if entry.has_time_of_day else last_second
        if not entry.date or not period.start <= entry.date <= latest:
            message = Message(
                "{date:%Y-%m-%d} is outside the period, {first_day} to {last_day}.",
                date=entry.date,
                first_day=period.start.date(),
                last_day=last_second.date(),
            )
            bad_rows.append(Problem(message, entry.location, code="date-outside-period"))
            continue
        entries.append(entry)
        if (entry.repair_time or 0) > period_hours:
            message = Message("This downtime is longer than the whole period. Check its unit.")
            warnings.append(warning(message, entry.location, code="long-downtime"))
    return replace(
        journal, entries=tuple(entries), bad_rows=tuple(bad_rows), warnings=tuple(warnings)
    )


def choose_unit_counts(
    journal: Journal, units: int | Mapping[str, int] | None, group_keys: Sequence[str]
) -> tuple[Journal, dict[str, int]]:
    """Return a new journal, and the number of units by element, group or battery.

    The `units` that the caller gives replace those that the journal states. The new journal has no
    replaced statement, and has the warning about tables that overlap.
    """
    given = _given_unit_counts(units)
    if DEFAULT_COUNT in given:
        journal = replace(journal, stated_unit_counts=())
    if journal.overlap:
        if len(journal.stated_unit_counts) > 1:
            advice = Message("Otherwise, give {option}.", option=Option("units", "N"))
            message = sentences(journal.overlap.description, advice)
            location = journal.stated_unit_counts[-1].location
            raise ModelError([Problem(message, location, code="overlapping-tables")])
        journal = replace(journal, warnings=(*journal.warnings, journal.overlap))
    return journal, _stated_unit_counts(journal, group_keys) | given


def _given_unit_counts(units: int | Mapping[str, int] | None) -> dict[str, int]:
    if units is None:
        return {}
    counts = dict(units) if isinstance(units, Mapping) else {DEFAULT_COUNT: units}
    if not all(isinstance(count, int) and count >= 1 for count in counts.values()):
        raise UsageError(Message("The number of units must be a whole number from 1 up."))
    return counts


def _stated_unit_counts(journal: Journal, group_keys: Sequence[str]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for location, scope, number in journal.stated_unit_counts:
        if counts.setdefault(scope, number) != number:
            message = PluralMessage(
                "{count} unit is stated before this. Give the right number with {option}.",
                "{count:,} units are stated before this. Give the right number with {option}.",
                counts[scope],
                option=Option("units", "N"),
            )
            raise ModelError([Problem(message, location, code="different-unit-counts")])
    batteries = {entry.values.get("battery") for entry in journal.entries}
    scopes = counts.keys() - {DEFAULT_COUNT}
    if "battery" in group_keys or scopes.isdisjoint(batteries):
        return counts
    # The batteries are fitted together. Their total is known only if each one states its number.
    return {DEFAULT_COUNT: sum(counts.values())} if batteries <= scopes else {}
