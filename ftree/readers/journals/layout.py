"""Which column of one table holds what, and whether several tables make one journal."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from ftree.domain.journals import IDENTITY
from ftree.domain.names import quoted
from ftree.messages import Problem, UsageError, warning
from ftree.readers.tables.headers import Header, plain, untitled
from ftree.readers.tables.table import Table

from ..text import refusal
from .columns import SHEET
from .times import is_clock
from .words import numbered

NUMERIC = ("date", "clock", "time", "repair_time", "failed", "censored")
_BATTERY = r"(battery|батарея|кб)\b.*|(battery|батарея|кб)\d.*"


class Layout(NamedTuple):
    table: Table
    header: Header
    # The column of each meaning in NUMERIC that the table has.
    at: Mapping[str, int]
    # Every other column, by its meaning or else by its title.
    texts: Mapping[str, int]
    # What the name of the sheet gives all its rows.
    fixed: Mapping[str, str]

    @property
    def dated(self) -> bool:
        return "time" not in self.at

    def has(self, key: str) -> bool:
        return key in self.texts or key in self.fixed


def layout_of(
    table: Table, header: Header, chosen: Mapping[str, str], doubts: list[Problem]
) -> Layout:
    columns, place = header.columns, header.row.place
    for meaning in (key for key in (*NUMERIC, *IDENTITY) if len(columns.get(key, ())) > 1):
        titles = quoted([*map(header.title, columns[meaning])])
        raise refusal(
            f"{titles} could each be the {meaning}; choose with --column {meaning}=TITLE", *place
        )
    at = {key: columns[key][0] for key in NUMERIC if key in columns}
    for column in untitled(header):
        if column - 1 in at.values():
            raise refusal(
                f'column {column + 1} has no title, or shares "{header.title(column - 1)}" with '
                "the one before it; give each column a title of its own, in one row",
                *place,
            )
        doubts.append(warning(f"column {column + 1} has no title, and is not used", place))
    if {"date", "time"} <= at.keys():
        if not (chosen.keys() & {"time", "clock"}) and is_clock(header, at["time"]):
            at["clock"] = at.pop("time")
        else:
            message = (
                f'the hours in "{header.title(at["time"])}" are used, and the dates are not, so '
                "units that never failed count only if they have rows; to use the dates, give "
                "--column time=none"
            )
            doubts.append(warning(message, place))
    texts = {
        meaning if meaning and column == own[0] else plain(header.title(column)): column
        for meaning, own in columns.items()
        if meaning not in (*NUMERIC, "number")
        for column in own
    }
    return Layout(table, header, at, texts, _fixed(table, header, chosen))


def _fixed(table: Table, header: Header, chosen: Mapping[str, str]) -> dict[str, str]:
    name = table.sheet if table.place.file.endswith("]") else PurePath(table.place.file).stem
    keys = [key for key, title in chosen.items() if title == SHEET and key not in header.columns]
    if odd := [key for key in keys if key in NUMERIC]:
        raise UsageError(f"the name of a sheet cannot be the {odd[0]}")
    if "battery" not in (*chosen, *header.columns) and re.fullmatch(_BATTERY, name.casefold()):
        keys.append("battery")
    return {key: name if key == "element" else numbered(name) for key in keys}


def check_alike(layouts: Sequence[Layout], chosen: Mapping[str, str]) -> None:
    first, *others = layouts

    def traits(own: Layout) -> dict[str, bool]:
        keys = IDENTITY if own.dated else ("element",)
        return {
            "hours of operation": not own.dated,
            **{f"the {key}": own.has(key) for key in keys},
            "whether it failed": not own.dated and bool(own.at.keys() & {"failed", "censored"}),
        }

    for other in others:
        for (what, one), two in zip(traits(first).items(), traits(other).values(), strict=False):
            if one != two:
                with_it, without = (first, other) if one else (other, first)
                raise refusal(
                    f"this table does not give {what}, and {with_it.table.place} does; add the "
                    "column, fit them apart, or pick sheets with --sheet NAME",
                    *without.header.row.place,
                )
    if others and not first.has("element") and "element" not in chosen:
        raise refusal(
            "the tables have no column of elements; give --column element=sheet if each is about "
            "an element of its own, or --column element=none if all are about one",
            *first.header.row.place,
        )
