"""Dates and lengths of time in the cells of a table, as people type them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from ftree.domain.dates import DateOrder, DateSyntax, parse_date, to_date

from .cells import Cell, text_of

_MONTH_NAME = r"[^\W\d]{3,}"
_DAY = (
    rf"(?P<first>\d{{1,4}}|{_MONTH_NAME})(?P<separator>[-./ ]) ?"
    rf"(?P<middle>\d\d?|{_MONTH_NAME})[-./, ]{{1,2}}(?P<last>\d{{1,4}})"
    # In Russian and Ukrainian, the first letter of "year" may follow.
    r"(?: ?[гр]\.?)?"
)
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)? ?"
    r"(?P<half_day>[ap]\.?m\.?)?"
)
_TABLE_SYNTAX = DateSyntax(
    (re.compile(rf"{_DAY}(?:(?:t|,? ){_CLOCK})?"),), ignores_case=True, last_hour=24
)
# A spreadsheet stores a date as a number of days. This day 0 is right from March 1900 on.
_SERIAL_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?")
_SERIAL_DAY_ZERO = datetime(1899, 12, 30)
_SECONDS_A_DAY = 86_400
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")


class DateReader:
    """Reads the dates of one column.

    If a date such as 03/02/2025 has two readings, the given `order` decides, or else the other
    `cells` of the column.
    """

    def __init__(self, cells: Iterable[Cell], order: DateOrder | None = None) -> None:
        self._given_order = order
        self._inferred_order = _infer_order(cells)

    def read(self, cell: Cell) -> tuple[datetime, bool]:
        """Return the date in a cell, and whether it has a time of day."""
        if isinstance(cell, date):
            moment = to_date(cell)
            return moment, moment.time() != time()
        text = text_of(cell)
        if _SERIAL_NUMBER.fullmatch(text):
            days = float(text.replace(",", "."))
            return _SERIAL_DAY_ZERO + timedelta(seconds=round(days * _SECONDS_A_DAY)), days % 1 > 0
        return parse_date(text, _TABLE_SYNTAX, self._given_order, self._inferred_order)


def _infer_order(cells: Iterable[Cell]) -> DateOrder | None:
    """Return the order that the days after the 12th show, if they all show the same order."""
    orders: set[DateOrder] = set()
    for cell in set(cells):
        parts = _TABLE_SYNTAX.match(cell) if isinstance(cell, str) else None
        if parts is None:
            continue
        first, middle = parts.group("first", "middle")
        if len(first) <= 2 and first.isdecimal() and middle.isdecimal():
            if 12 < int(first) <= 31:
                orders.add("dmy")
            if 12 < int(middle) <= 31:
                orders.add("mdy")
    return orders.pop() if len(orders) == 1 else None


def duration_in(cell: Cell) -> timedelta | None:
    """Return the time in a cell such as 2:30, or None if the cell has another form."""
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, str) and (parts := _HOURS_AND_MINUTES.fullmatch(cell)):
        hours, minutes, seconds = map(int, parts.groups("0"))
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return None
