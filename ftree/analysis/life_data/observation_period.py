"""Over what period, and on how many units, a dated journal was kept."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from ftree.domain.journals import Journal
from ftree.engines.lifedata.samples import Period
from ftree.messages import ModelError, Problem, UsageError, warning
from ftree.readers.tables.dates import Dates


def period_of(
    journal: Journal, start: date | str | None, end: date | str | None, order: str | None
) -> Period:
    """It takes in the whole of its last day. A record outside it becomes a fault."""
    if not (start and end) and not journal.periods:
        raise UsageError(
            "a dated journal needs the period observed, with --start DATE and --end DATE: the time "
            "without failures counts too"
        )
    if start and end:
        period = _period(start, end, order)
    else:
        stated = _stated_period(journal, order)
        period = _period(start or stated.start, end or stated.end - timedelta(days=1), order)
        period = period._replace(end=period.end if end else stated.end)
    if period.hours <= 0:
        raise UsageError("the period must end after it starts")
    inside, last = [], period.end - timedelta(seconds=1)
    for entry in journal.entries:
        if entry.when and period.start <= entry.when <= (period.end if entry.timed else last):
            inside.append(entry)
            if (entry.repair or 0) > period.hours:
                message = "this downtime is longer than the whole period; check its unit"
                journal.warnings.append(warning(message, entry.place))
            continue
        message = (
            f"{entry.when:%Y-%m-%d} is outside the period, {period.start.date()} to {last.date()}"
        )
        journal.faults.append(("a date outside the period", Problem(message, entry.place)))
    journal.entries = inside
    return period


def _period(first: Any, last: Any, order: str | None) -> Period:
    # The order of the journal's dates need not be that of a period typed with dots.
    dates = Dates([first, last], None if "." in f"{first}{last}" else order)
    (start, _), (end, timed) = dates.read(first), dates.read(last)
    return Period(start, end + timedelta(days=not timed))


def _stated_period(journal: Journal, order: str | None) -> Period:
    """Tables may state one period, or periods that follow one another."""
    places = {}
    for place, _, first, last in journal.periods:
        try:
            places[_period(first, last, order)] = place
        except UsageError as error:
            raise ModelError([Problem(str(error), place)]) from None
    periods = sorted(places)
    apart = len({own.scope for own in journal.periods}) > 1
    for one, other in pairwise(periods):
        if one.end != other.start or apart:
            message = (
                f"this period differs from that at {places[one]}; fit the tables apart, or give "
                "--start and --end"
            )
            raise ModelError([Problem(message, places[other])])
    return Period(periods[0].start, periods[-1].end)


def units_of(
    journal: Journal, units: int | Mapping[str, int] | None, keys: Sequence[str]
) -> dict[str, int]:
    """By element, group or battery, with "" for the rest. What is given replaces what is stated."""
    given = dict(units) if isinstance(units, Mapping) else {} if units is None else {"": units}
    if not all(isinstance(own, int) and own >= 1 for own in given.values()):
        raise UsageError("the number of units must be 1, 2, 3, ...")
    if journal.overlap and "" not in given and len(journal.units) > 1:
        message = f"{journal.overlap.message}; otherwise, give --units N"
        raise ModelError([Problem(message, journal.units[-1].place)])
    if journal.overlap:
        journal.warnings.append(replace(journal.overlap, severity="warning"))
    if "" in given:
        journal.units.clear()
    stated: dict[str, int] = {}
    for place, scope, number in journal.units:
        if stated.setdefault(scope, number) != number:
            message = f"{stated[scope]:,} units are stated before this; say how many with --units N"
            raise ModelError([Problem(message, place)])
    batteries = {entry.values.get("battery") for entry in journal.entries}
    if "battery" not in keys and stated.keys() & batteries - {""}:
        stated = {"": sum(stated.values())} if batteries <= stated.keys() - {""} else {}
    return stated | given
