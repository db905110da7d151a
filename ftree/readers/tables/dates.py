"""Dates in the cells of a table, as people type them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from ftree.messages import UsageError

from .table import Cell, text_of

_MONTHS = (
    "jan|янв|січ", "feb|фев|лют", "mar|мар|бер", "apr|апр|кві", "may|ма[йя]|тра", "jun|июн|чер",
    "jul|июл|лип", "aug|авг|сер", "sep|сен|вер", "oct|окт|жов", "nov|ноя|лис", "dec|дек|гру",
)  # fmt: skip
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]\.?m\.?)?"
_DATE = re.compile(
    r"(\d{1,4}|[^\W\d]{3,})([-./ ]) ?(\d\d?|[^\W\d]{3,})[-./, ]{1,2}(\d{1,4})(?: ?[гр]\.?)?"
    rf"(?:(?:t|,? ){_CLOCK})?"
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
# Excel's day 0, as it counts from March 1900.
_EPOCH = datetime(1899, 12, 30)


class AmbiguousDateError(UsageError):
    """It is a fault of the call, so no row is set aside for it."""


class Dates:
    """With dots the day comes first. Otherwise the `order` or the column's other dates decide."""

    def __init__(self, cells: Iterable[Cell], order: str | None = None) -> None:
        self._given, shown = order, set()
        for found in (
            _DATE.fullmatch(own.casefold()) for own in set(cells) if isinstance(own, str)
        ):
            if found and len(found[1]) <= 2 and found[1].isdecimal() and found[3].isdecimal():
                shown |= {
                    own for own, part in (("dmy", 1), ("mdy", 3)) if 12 < int(found[part]) < 32
                }
        self._shown = shown.pop() if len(shown) == 1 else None

    def read(self, cell: Cell) -> tuple[datetime, bool]:
        """The moment, and whether it has a time of day."""
        if isinstance(cell, datetime):
            return cell.replace(tzinfo=None), cell.time() != time()
        if isinstance(cell, date):
            return datetime(cell.year, cell.month, cell.day), False
        text = text_of(cell).casefold()
        if _SERIAL.fullmatch(text):
            days = float(text.replace(",", "."))
            return _EPOCH + timedelta(seconds=round(days * 86_400)), days % 1 > 0
        if not (found := _DATE.fullmatch(text)):
            raise UsageError(f'"{text_of(cell)}" is not a date; write 31.12.2025 or 2025-12-31')
        try:
            year, month, day = self._parts(found[1], found[2], found[3], found[4], text)
            clock = _clock(*found.groups()[4:]) if found[5] else timedelta()
            return datetime(year, month, day) + clock, bool(found[5])
        except AmbiguousDateError:
            raise
        except ValueError as error:
            raise UsageError(f'"{text_of(cell)}" is not a date: {error}') from None

    def _parts(
        self, first: str, mark: str, second: str, last: str, text: str
    ) -> tuple[int, int, int]:
        if len(first) == 4 and first.isdecimal():
            return int(first), _month(second), int(last)
        if len(last) not in (2, 4):
            raise ValueError("its year needs four digits")
        year = int(last) + (0 if len(last) == 4 else 2000 if int(last) < 70 else 1900)
        order = "mdy" if first.isalpha() else "dmy" if second.isalpha() else self._given
        if order is None and mark == "-" and len(last) == 2:
            raise AmbiguousDateError(
                f'in "{text}" the year may be first or last; give --date-order'
            )
        order = None if order == "ymd" and len(last) == 4 else order
        if order == "ymd":
            return 2000 + int(first), int(second), int(last)
        order = order or ("dmy" if mark == "." or first == second else self._shown)
        if order is None:
            raise AmbiguousDateError(
                f'in "{text}" the day may come first or second; give --date-order dmy or mdy'
            )
        day, month = (first, second) if order == "dmy" else (second, first)
        return year, _month(month), int(day)


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    for number, names in enumerate(_MONTHS, 1):
        if re.match(names, text):
            return number
    raise ValueError(f'"{text}" is no month')


def _clock(hour: str, minute: str, second: str | None, half: str | None) -> timedelta:
    hours = int(hour) % 12 + 12 * (half[0] == "p") if half else int(hour)
    if hours > 24 or int(minute) > 59 or int(second or 0) > 59:
        raise ValueError("there is no such time of day")
    return timedelta(hours=hours, minutes=int(minute), seconds=int(second or 0))


def span_in(cell: Cell) -> timedelta | None:
    """For a cell such as 2:30, which is a time of day or a length of time."""
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, str) and (
        found := re.fullmatch(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", cell)
    ):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=int(found[3] or 0))
    return cell if isinstance(cell, timedelta) else None
