"""The cells of a journal that hold hours, or a time of day."""

import re
from datetime import timedelta
from functools import cache

from ftree.messages import ElementName, Message, ModelError, Option, Problem, UsageError
from ftree.readers.tables.cells import Cell, is_blank, text_of
from ftree.readers.tables.dates import duration_in
from ftree.readers.tables.headers import Header
from ftree.readers.tables.numbers import NumberReader
from ftree.readers.tables.problems import in_column, missing_unit_warning
from ftree.readers.tables.titles import Language, language_of, normalised
from ftree.readers.tables.units import Unit, parse_unit, unit_of_title

# These titles may mean the time of day or the hours of operation.
_AMBIGUOUS_TITLE = r"time|время( отказа)?|час( відмови)?"
# A number that could be a time of day, such as 14 or 14.30.
_LIKE_A_TIME_OF_DAY = r"([01]?\d|2[0-4])([.,-]\d+)?"
# One part of a time such as "2 h 30 min".
_NUMBER_AND_UNIT = r"\d+(?:[.,]\d+)? ?[^\W\d]+\.? ?"
# The end of a title such as "Downtime (h:mm)".
_CLOCK_FORMAT = re.compile(r"[, (\[]+(hh?|чч?|год|гг):(mm|мм|мин|хв|хх)(:(ss|сс))?[)\]]?$")
_DAY = timedelta(days=1)


def read_time_of_day(cell: Cell) -> timedelta:
    """Return the time since midnight in a cell such as 14:30, 14.30 or 14-30."""
    with_colon = re.sub(r"^(\d\d?)[.-](\d\d)$", r"\1:\2", cell) if isinstance(cell, str) else cell
    time = duration_in(with_colon)
    if time is None or time > _DAY:
        raise UsageError(
            Message('"{text}" is not a time of day. Write it as 14:30.', text=text_of(cell))
        )
    return time


def holds_times_of_day(header: Header, column: int) -> bool:
    """Return whether a column beside the dates holds times of day, and not hours of operation."""
    title = header.title(column)
    if not re.fullmatch(_AMBIGUOUS_TITLE, _CLOCK_FORMAT.sub("", normalised(title))):
        return False
    cells = {row.at(column) for row in header.body if not is_blank(row.at(column))}
    if not cells:
        return True
    if times := [time for time in map(duration_in, cells) if time is not None]:
        return 2 * sum(time <= _DAY for time in times) > len(times)
    if all(re.fullmatch(_LIKE_A_TIME_OF_DAY, text_of(cell)) for cell in cells):
        message = Message(
            '"{title}" may be the time of day or the hours of operation. Say which with {clock} or '
            "{hours}.",
            title=title,
            clock=Option("column", "clock=TITLE"),
            hours=Option("column", "time=TITLE"),
        )
        element = ElementName("column", title)
        raise ModelError(
            [Problem(message, header.row.location, code="ambiguous-column", element=element)]
        )
    return False


class HoursReader:
    """Reads one column of hours of operation, or of repair times if `is_repair` is true."""

    def __init__(
        self,
        header: Header,
        column: int,
        numbers: NumberReader,
        is_repair: bool,
        warnings: list[Problem],
    ) -> None:
        self.column = column
        self.title = header.title(column)
        self._numbers = numbers
        language = language_of(self.title) or header.language()
        # "год" is a year in Russian, but an hour in Ukrainian. Where hours are likely, which is
        # in a cell and in the title of a repair time, a Russian header does not prove a year.
        self._cell_language = None if language == "ru" else language
        # A last "d" means days, although a single letter in a title is usually a symbol.
        title = re.sub(r"(?<=\w) d$", ", d", normalised(self.title))
        self._has_clock_format = bool(_CLOCK_FORMAT.search(title))
        self._unit = self._read_title_unit(
            _CLOCK_FORMAT.sub("", title), self._cell_language if is_repair else language, header
        )
        cells = {row.at(column) for row in header.body}
        if self._unit.hours is None and any(map(_lacks_unit, cells)):
            warnings.append(missing_unit_warning(header, [self.title]))
        # Equal numbers may be shown with different units, so the unit is part of the cache's key.
        self._cached_hours = cache(lambda cell, _unit: self._hours_in(cell))

    def read(self, cell: Cell) -> float:
        """Return the hours in a cell of this column."""
        try:
            return self._cached_hours(cell, getattr(cell, "unit", ""))
        except UsageError as error:
            raise UsageError(in_column(self.title, error.description)) from None

    def _read_title_unit(self, title: str, language: Language | None, header: Header) -> Unit:
        try:
            unit = unit_of_title(title, language, is_rate=False)
            if unit.inverse or unit.percent:
                raise UsageError(Message("This unit is not a unit of time."))
        except UsageError as error:
            problem = Problem(
                in_column(self.title, error.description),
                header.row.location,
                code="invalid-unit",
                element=ElementName("column", self.title),
            )
            raise ModelError([problem]) from None
        return unit

    def _hours_in(self, cell: Cell) -> float:
        if (duration := duration_in(cell)) is not None:
            return duration.total_seconds() / 3600
        if self._has_clock_format:
            raise UsageError(
                Message(
                    '"{text}" is not in hours and minutes. Write it as 2:30.', text=text_of(cell)
                )
            )
        if isinstance(cell, str) and re.fullmatch(f"({_NUMBER_AND_UNIT}){{2,3}}", cell):
            return sum(self._hours_in(part.strip()) for part in re.findall(_NUMBER_AND_UNIT, cell))
        number, unit_text = self._numbers.read(cell)
        cell_unit = parse_unit(unit_text, self._cell_language, is_rate=False)
        if cell_unit.inverse or cell_unit.percent:
            raise UsageError(Message('"{text}" is not a time.', text=text_of(cell)))
        scale = cell_unit.scale if unit_text else self._unit.scale
        return number * scale * (cell_unit.hours or self._unit.hours or 1)


def _lacks_unit(cell: Cell) -> bool:
    return text_of(cell)[-1:].isdigit() and duration_in(cell) is None
