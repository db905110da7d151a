"""The times of a timeline as dates, for a model that has a start date."""

import math
from datetime import datetime, timedelta

from ftree.domain.dates import date_at
from ftree.domain.model import Model
from ftree.messages import Message

from ...report.formatting import Words, short_time

_MOST_TICKS = 8
_FEWEST_DAYS, _FEWEST_DAYS_FOR_MONTHS = 3, 100
_MONTHS_BETWEEN_TICKS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12000, 24000)


def moment_text(time: float, model: Model) -> Words:
    """Format a time briefly, with its date if the model has a start date."""
    day = date_at(time, model.start)
    if day is None:
        return short_time(time)
    return Message("{time} ({date})", time=short_time(time), date=day.date())


def date_ticks(start: datetime, duration: float) -> list[tuple[float, str]]:
    """Return the hours and the ISO text of round dates. There are none if dates would not serve."""
    end, days = date_at(duration, start), duration / 24
    if end is None or days < _FEWEST_DAYS:
        return []
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    if days < _FEWEST_DAYS_FOR_MONTHS:
        numbers = range(0, (end - midnight).days + 1, math.ceil(days / _MOST_TICKS))
        dates, length = [midnight + timedelta(days=number) for number in numbers], len("2000-01-01")
    else:
        first, last = (12 * date.year + date.month - 1 for date in (start, end))
        step = next(step for step in _MONTHS_BETWEEN_TICKS if last - first <= step * _MOST_TICKS)
        dates = [
            midnight.replace(year=month // 12, month=month % 12 + 1, day=1)
            for month in range(first + -first % step, last + 1, step)
        ]
        length = len("2000-01" if step < 12 else "2000")
    return [
        ((date - start) / timedelta(hours=1), date.isoformat()[:length])
        for date in dates
        if date >= start
    ]
