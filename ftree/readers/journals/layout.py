"""Which column of one table holds what, and whether several tables can be one journal."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from ftree.domain.journals import IDENTITY_KEYS
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Names,
    Option,
    Problem,
    UsageError,
    warning,
)
from ftree.readers.tables.headers import Header
from ftree.readers.tables.problems import untitled_column_warning
from ftree.readers.tables.table import Table
from ftree.readers.tables.titles import normalised
from ftree.readers.text import file_error

from .columns import SHEET_NAME, ChosenColumns
from .times import holds_times_of_day
from .words import unit_number

# The cells of these columns are parsed. All other columns describe a record in words.
_PARSED_MEANINGS = ("date", "clock", "time", "repair_time", "failed", "censored")
_BATTERY_NAME = r"(battery|батарея|кб)\b.*|(battery|батарея|кб)\d.*"


class Layout(NamedTuple):
    """One table of a journal, and the place of each thing that its rows give."""

    table: Table
    header: Header
    # The columns of dates, times and the failure flag, by their meanings.
    parsed_columns: Mapping[str, int]
    # Every other column, by its meaning or else by its title.
    text_columns: Mapping[str, int]
    # The values that the name of the sheet or file gives to all of its rows.
    sheet_values: Mapping[str, str]

    @property
    def is_dated(self) -> bool:
        """Whether the dates are used. They are not if the table has hours of operation."""
        return "time" not in self.parsed_columns

    @property
    def failure_flags(self) -> list[str]:
        """The meanings of the columns that say directly whether a unit failed."""
        return [meaning for meaning in ("failed", "censored") if meaning in self.parsed_columns]

    def has_text(self, key: str) -> bool:
        """Return whether a column or the name of the sheet gives this key."""
        return key in self.text_columns or key in self.sheet_values


def layout_of(
    table: Table, header: Header, chosen: ChosenColumns, warnings: list[Problem]
) -> Layout:
    """Return the layout of a table, and add to `warnings` what it leaves unused."""
    _refuse_duplicate_meanings(header)
    parsed_columns = {
        meaning: header.columns[meaning][0]
        for meaning in _PARSED_MEANINGS
        if meaning in header.columns
    }
    for column in header.untitled_columns():
        # For example, "Downtime" may be merged over a column of hours and a column of minutes.
        if column - 1 in parsed_columns.values():
            message = Message(
                'Column {number} has no title, or shares "{title}" with the column before it. '
                "Give each column a title of its own, in one row.",
                number=column + 1,
                title=header.title(column - 1),
            )
            raise file_error(message, *header.row.location, code="untitled-column")
        warnings.append(untitled_column_warning(header, column))
    if "date" in parsed_columns and "time" in parsed_columns:
        is_chosen = "time" in chosen or "clock" in chosen
        if not is_chosen and holds_times_of_day(header, parsed_columns["time"]):
            parsed_columns["clock"] = parsed_columns.pop("time")
        else:
            warnings.append(_unused_dates_warning(header, parsed_columns["time"]))
    sheet_values = _sheet_values(table, header, chosen)
    return Layout(table, header, parsed_columns, _text_columns(header), sheet_values)


def _refuse_duplicate_meanings(header: Header) -> None:
    for meaning in (*_PARSED_MEANINGS, *IDENTITY_KEYS):
        titles = [header.title(column) for column in header.columns.get(meaning, ())]
        if len(titles) > 1:
            message = Message(
                'Each of the columns {titles} could mean "{meaning}". Choose one with {option}.',
                titles=Names(titles),
                meaning=meaning,
                option=Option("column", f"{meaning}=TITLE"),
            )
            element = ElementName("column", titles[0])
            raise ModelError(
                [Problem(message, header.row.location, code="duplicate-column", element=element)]
            )


def _unused_dates_warning(header: Header, hours_column: int) -> Problem:
    title = header.title(hours_column)
    message = Message(
        'The hours in "{title}" are used, and the dates are not. So a unit that never failed '
        "counts only if it has a row. To use the dates, give {option}.",
        title=title,
        option=Option("column", "time=none"),
    )
    element = ElementName("column", title)
    return warning(message, header.row.location, code="unused-dates", element=element)


def _text_columns(header: Header) -> dict[str, int]:
    """Return the descriptive columns. Only the first column of a meaning has it as its key."""
    text_columns = {}
    for meaning, columns in header.columns.items():
        if meaning in (*_PARSED_MEANINGS, "number"):
            continue
        for column in columns:
            key = meaning if meaning and column == columns[0] else normalised(header.title(column))
            text_columns[key] = column
    return text_columns


def _sheet_values(table: Table, header: Header, chosen: ChosenColumns) -> dict[str, str]:
    """Return what the name of a sheet gives: the chosen meanings, and a battery that it names."""
    is_one_of_several_sheets = table.location.file.endswith("]")
    name = table.sheet if is_one_of_several_sheets else PurePath(table.location.file).stem
    meanings = [
        meaning
        for meaning, title in chosen.items()
        if title == SHEET_NAME and meaning not in header.columns
    ]
    for meaning in meanings:
        if meaning in _PARSED_MEANINGS:
            raise UsageError(
                Message('The name of a sheet cannot be used as "{meaning}".', meaning=meaning)
            )
    has_battery = "battery" in chosen or "battery" in header.columns
    if not has_battery and re.fullmatch(_BATTERY_NAME, name.casefold()):
        meanings.append("battery")
    return {meaning: name if meaning == "element" else unit_number(name) for meaning in meanings}


def check_compatible(layouts: Sequence[Layout], chosen: ChosenColumns) -> None:
    """Refuse tables whose rows cannot be joined into one journal."""
    first, *others = layouts
    for other in others:
        for meaning in _essential_meanings(first):
            if _gives(first, meaning) == _gives(other, meaning):
                continue
            complete, incomplete = (first, other) if _gives(first, meaning) else (other, first)
            message = Message(
                'This table has no column that means "{meaning}", but {other} has one. Add the '
                "column, fit the tables separately, or choose sheets with {option}.",
                meaning=meaning,
                other=complete.table.location,
                option=Option("sheet", "NAME"),
            )
            raise file_error(message, *incomplete.header.row.location, code="missing-column")
    if others and not first.has_text("element") and "element" not in chosen:
        message = Message(
            "The tables have no column of elements. If each table is about a different element, "
            "give {different}. If all are about one element, give {same}.",
            different=Option("column", "element=sheet"),
            same=Option("column", "element=none"),
        )
        raise file_error(message, *first.header.row.location, code="missing-column")


def _essential_meanings(layout: Layout) -> tuple[str, ...]:
    """Return what either all or none of a journal's tables must give."""
    return ("time", *IDENTITY_KEYS) if layout.is_dated else ("time", "element", "failed")


def _gives(layout: Layout, meaning: str) -> bool:
    if meaning == "time":
        return not layout.is_dated
    if meaning == "failed":
        return bool(layout.failure_flags)
    return layout.has_text(meaning)
