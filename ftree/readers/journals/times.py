"""The cells of a journal that hold hours, or a time of day."""

import re
from collections.abc import Collection
from datetime import timedelta
from functools import cache

from ftree.messages import Problem, UsageError, warning
from ftree.readers.tables.dates import span_in
from ftree.readers.tables.headers import Header, language_of, plain, unit_in, unit_of_title
from ftree.readers.tables.numbers import Numbers, is_blank
from ftree.readers.tables.table import Cell, text_of

from ..text import refusal

_EITHER = r"time|время( отказа)?|час( відмови)?"
_PART = r"\d+(?:[.,]\d+)? ?[^\W\d]+\.? ?"
_AS_A_CLOCK = re.compile(r"[, (\[]+(hh?|чч?|год|гг):(mm|мм|мин|хв|хх)(:(ss|сс))?[)\]]?$")
_DAY = timedelta(days=1)


def clock_in(cell: Cell) -> timedelta:
    span = span_in(re.sub(r"^(\d\d?)[.-](\d\d)$", r"\1:\2", cell) if type(cell) is str else cell)
    if span is None or span > _DAY:
        raise UsageError(f'"{text_of(cell)}" is not a time of day; write it as 14:30')
    return span


def is_clock(header: Header, column: int) -> bool:
    """Beside a date, "Time" may be the time of day or the hours of operation."""
    title = header.title(column)
    if not re.fullmatch(_EITHER, _AS_A_CLOCK.sub("", plain(title))):
        return False
    cells = {own for row in header.body if not is_blank(own := row.at(column))}
    if spans := [span for cell in cells if (span := span_in(cell)) is not None]:
        return 2 * sum(span <= _DAY for span in spans) > len(spans)
    if cells and all(re.fullmatch(r"([01]?\d|2[0-4])([.,-]\d+)?", text_of(c)) for c in cells):
        raise refusal(
            f'"{title}" may be the time of day or hours of operation; say which with --column '
            "clock=TITLE or --column time=TITLE",
            *header.row.place,
        )
    return not cells


class Hours:
    """One column of lengths of time. `numbers` has seen all the table's numbers."""

    def __init__(
        self, header: Header, column: int, numbers: Numbers, is_repair: bool, doubts: list[Problem]
    ) -> None:
        self.column, self.title, self._numbers = column, header.title(column), numbers
        self._language = language_of(self.title) or language_of(
            " ".join(map(text_of, header.row.cells))
        )
        title, self._clocked = _AS_A_CLOCK.subn("", re.sub(r"(?<=\w) d$", ", d", plain(self.title)))
        try:
            self._unit = unit_of_title(title, self._spoken(is_repair), is_rate=False)
            if self._unit.inverse or self._unit.percent:
                raise UsageError("this unit is not one of time")
        except UsageError as error:
            raise refusal(f'column "{self.title}": {error}', *header.row.place) from None
        cells: Collection[Cell] = {row.at(column) for row in header.body}
        bare = (text_of(own)[-1:].isdigit() and span_in(own) is None for own in cells)
        if self._unit.hours is None and any(bare):
            message = f'no unit is given for "{self.title}", so hours are taken'
            doubts.append(warning(message, header.row.place))
        self._cached = cache(self._read)

    def _spoken(self, short: bool) -> str | None:
        """Where hours are likely, "год" is not trusted to be a Russian year."""
        return None if short and self._language == "ru" else self._language

    def read(self, cell: Cell) -> float:
        try:
            return self._cached(cell, getattr(cell, "unit", ""))
        except UsageError as error:
            raise UsageError(f'column "{self.title}": {error}') from None

    def _read(self, cell: Cell, _unit: str = "") -> float:
        if (span := span_in(cell)) is not None:
            return span.total_seconds() / 3600
        if self._clocked:
            raise UsageError(f'"{text_of(cell)}" is not in hours and minutes; write it as 2:30')
        if isinstance(cell, str) and re.fullmatch(f"({_PART}){{2,3}}", cell):
            return sum(self._read(part.strip()) for part in re.findall(_PART, cell))
        number, rest = self._numbers.read(cell)
        own = unit_in(rest, self._spoken(short=True), is_rate=False)
        if own.inverse or own.percent:
            raise UsageError(f'"{text_of(cell)}" is not a time')
        return number * (own if rest else self._unit).scale * (own.hours or self._unit.hours or 1)
