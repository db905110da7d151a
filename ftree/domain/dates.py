"""Dates as people type them, and moments given either as a date or as a time since the start."""

import re
from datetime import date, datetime, timedelta

from ftree.messages import UsageError

from .quantities import to_hours

_CLOCK = r"(?:[T ]\s*(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d))?)?"
_FORMS = (
    re.compile(r"(?P<year>\d{4})[-./](?P<month>\d\d?)[-./](?P<day>\d\d?)" + _CLOCK),
    re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})" + _CLOCK),
)
_LIKE_A_DATE = re.compile(r"\d+[-./]\d+[-./]\d+.*|\d{4}-\d\d")
_LIKE_A_YEAR = re.compile(r"(19|20|21)\d\d")


def to_date(value: date | str) -> datetime:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    for form in _FORMS:
        if found := form.fullmatch(str(value).strip()):
            year, month, day, hour, minute, second = (
                int(found[part] or 0)
                for part in ("year", "month", "day", "hour", "minute", "second")
            )
            try:
                return datetime(year, month, day, hour, minute, second)
            except ValueError as error:
                raise UsageError(f'"{value}" is not a date: {error}') from None
    raise UsageError(f'"{value}" is not a clear date; write 2030-12-31 or 31.12.2030')


def to_moment(value: float | str | date, start: datetime | None) -> float:
    """The hours since the start."""
    text = value.strip() if isinstance(value, str) else ""
    if start is not None and _LIKE_A_YEAR.fullmatch(text):
        raise UsageError(f'"{text}" could be a year or a time; write {text}-01-01 or {text}h')
    if not isinstance(value, date) and not _LIKE_A_DATE.fullmatch(text):
        return to_hours(value)
    day = to_date(value if isinstance(value, date) else text)
    if start is None:
        raise UsageError(f'{value} is a date, and the model has no "start" to count from')
    if day < start:
        raise UsageError(f"{value} is before the model's start, {start.date()}")
    return (day - start) / timedelta(hours=1)


def date_at(time: float, start: datetime | None) -> datetime | None:
    """None without a start, or past the calendar's end."""
    try:
        return start and start + timedelta(seconds=round(time * 3600))
    except OverflowError:
        return None
