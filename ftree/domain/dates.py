"""Dates as people type them, and times given either as a date or as hours since the start.

`parse_date` reads every written date. A `DateSyntax` says which forms it accepts: a model takes
only forms that have one meaning, and a table takes many more.
"""

import re
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

from ftree.messages import Message, Option, UsageError

from .quantities import to_hours

DateOrder = Literal["dmy", "mdy", "ymd"]

# The first letters of each month in English, Russian and Ukrainian.
_MONTH_NAMES = (
    "jan|янв|січ", "feb|фев|лют", "mar|мар|бер", "apr|апр|кві", "may|ма[йя]|тра", "jun|июн|чер",
    "jul|июл|лип", "aug|авг|сер", "sep|сен|вер", "oct|окт|жов", "nov|ноя|лис", "dec|дек|гру",
)  # fmt: skip
# A year of two digits is in the 1900s from this number on, and in the 2000s below it.
_FIRST_SHORT_YEAR_OF_1900S = 70


class DateSyntax(NamedTuple):
    """The forms in which a date may be written.

    Each of the `patterns` has the groups `first`, `separator`, `middle` and `last` for the day,
    and `hour`, `minute` and `second` for the time of day. It may also have `half_day`, for "am" or
    "pm". `last_hour` is 24 where "24:00" may mean the end of a day.
    """

    patterns: tuple[re.Pattern[str], ...]
    ignores_case: bool
    last_hour: int

    def match(self, text: str) -> re.Match[str] | None:
        """Return the parts of a date, or None if the text has none of these forms."""
        if self.ignores_case:
            text = text.casefold()
        for pattern in self.patterns:
            if parts := pattern.fullmatch(text):
                return parts
        return None


class AmbiguousDateError(UsageError):
    """A date has two readings. The caller must give the order, so its row is not a bad row."""


_MODEL_CLOCK = r"(?:[T ]\s*(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d))?)?"
_YEAR_FIRST = r"(?P<first>\d{4})(?P<separator>[-./])(?P<middle>\d\d?)[-./](?P<last>\d\d?)"
_DAY_FIRST = r"(?P<first>\d\d?)(?P<separator>\.)(?P<middle>\d\d?)\.(?P<last>\d{4})"
_MODEL_SYNTAX = DateSyntax(
    (re.compile(_YEAR_FIRST + _MODEL_CLOCK), re.compile(_DAY_FIRST + _MODEL_CLOCK)),
    ignores_case=False,
    last_hour=23,
)
_LIKE_A_DATE = re.compile(r"\d+[-./]\d+[-./]\d+.*|\d{4}-\d\d")
_LIKE_A_YEAR = re.compile(r"(19|20|21)\d\d")


def parse_date(
    text: str,
    syntax: DateSyntax,
    given_order: DateOrder | None = None,
    inferred_order: DateOrder | None = None,
) -> tuple[datetime, bool]:
    """Return the date in a text, and whether the text has a time of day.

    A first part of four digits is the year, and a month in letters shows its own place. Otherwise
    `given_order`, which the user chose, decides. Without it, the day comes first in a date with
    dots, and `inferred_order`, which other dates have shown, decides the rest.
    """
    parts = syntax.match(text)
    if parts is None:
        raise UsageError(
            Message('"{text}" is not a clear date. Write 2030-12-31 or 31.12.2030.', text=text)
        )
    try:
        year, month, day = _year_month_day(text, parts, given_order, inferred_order)
        midnight = datetime(year, month, day)
        if not parts["hour"]:
            return midnight, False
        return midnight + _time_of_day(text, parts, syntax.last_hour), True
    except UsageError:
        raise
    except (ValueError, OverflowError):
        raise UsageError(
            Message('"{text}" is not a date: the calendar has no such day.', text=text)
        ) from None


def _year_month_day(
    text: str, parts: re.Match[str], given_order: DateOrder | None, inferred_order: DateOrder | None
) -> tuple[int, int, int]:
    first, middle, last = parts.group("first", "middle", "last")
    if len(first) == 4 and first.isdecimal():
        return int(first), _month_number(text, middle), int(last)
    if len(last) not in (2, 4):
        raise UsageError(Message('"{text}" is not a date: its year needs four digits.', text=text))
    order = _order_of_parts(text, parts, given_order, inferred_order)
    if order == "ymd":
        return 2000 + int(first), int(middle), int(last)
    year = int(last)
    if len(last) == 2:
        year += 2000 if year < _FIRST_SHORT_YEAR_OF_1900S else 1900
    day, month = (first, middle) if order == "dmy" else (middle, first)
    return year, _month_number(text, month), int(day)


def _order_of_parts(
    text: str, parts: re.Match[str], given_order: DateOrder | None, inferred_order: DateOrder | None
) -> DateOrder:
    """Return the order of a date that does not start with a year of four digits."""
    first, separator, middle, last = parts.group("first", "separator", "middle", "last")
    if first.isalpha():
        return "mdy"
    if middle.isalpha():
        return "dmy"
    if given_order is None and separator == "-" and len(last) == 2:
        raise AmbiguousDateError(
            Message(
                'In "{text}" the year may be first or last. Give the order with {option}.',
                text=text,
                option=Option("date-order"),
            )
        )
    # A last part of four digits is the year, even if the user said that the year comes first.
    if given_order and not (given_order == "ymd" and len(last) == 4):
        return given_order
    if separator == "." or first == middle:
        return "dmy"
    if inferred_order is None:
        raise AmbiguousDateError(
            Message(
                'In "{text}" the day may come first or second. Give {day_first} or {month_first}.',
                text=text,
                day_first=Option("date-order", "dmy"),
                month_first=Option("date-order", "mdy"),
            )
        )
    return inferred_order


def _month_number(text: str, month: str) -> int:
    if month.isdecimal():
        return int(month)
    for number, names in enumerate(_MONTH_NAMES, 1):
        if re.match(names, month):
            return number
    raise UsageError(
        Message('"{text}" is not a date: "{month}" is not a month.', text=text, month=month)
    )


def _time_of_day(text: str, parts: re.Match[str], last_hour: int) -> timedelta:
    hour, minute, second = int(parts["hour"]), int(parts["minute"]), int(parts["second"] or 0)
    if parts.lastgroup == "half_day":
        hour %= 12
        if parts["half_day"].startswith("p"):
            hour += 12
    if hour > last_hour or minute > 59 or second > 59:
        raise UsageError(
            Message('"{text}" is not a date: there is no such time of day.', text=text)
        )
    return timedelta(hours=hour, minutes=minute, seconds=second)


def to_date(value: date | str) -> datetime:
    """Return a date, or its text in a model or an option, as a `datetime` without a time zone."""
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    return parse_date(str(value).strip(), _MODEL_SYNTAX)[0]


def to_moment(value: float | str | date, start: datetime | None) -> float:
    """Return the hours from the model's `start` to a date, or the hours of a time such as "5y"."""
    text = value.strip() if isinstance(value, str) else ""
    if start is not None and _LIKE_A_YEAR.fullmatch(text):
        raise UsageError(
            Message('"{text}" could be a year or a time. Write {text}-01-01 or {text}h.', text=text)
        )
    if not isinstance(value, date) and not _LIKE_A_DATE.fullmatch(text):
        return to_hours(value)
    day = to_date(value if isinstance(value, date) else text)
    if start is None:
        raise UsageError(
            Message('{date} is a date, and the model has no "start" to count from.', date=value)
        )
    if day < start:
        raise UsageError(
            Message("{date} is before the model's start, {start}.", date=value, start=start.date())
        )
    return (day - start) / timedelta(hours=1)


def date_at(time: float, start: datetime | None) -> datetime | None:
    """Return the date `time` hours after `start`, or None without a start or after year 9999."""
    if start is None:
        return None
    try:
        return start + timedelta(seconds=round(time * 3600))
    except OverflowError:
        return None
