"""Converts the numbers of a data table to probabilities, hours, and rates per hour."""

import math
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from ftree.messages import Message, UsageError

from .cells import Cell, Percent, text_of
from .data_columns import RATES, TIMES
from .numbers import NumberReader
from .titles import Language, language_of, normalised
from .units import FIT_HOURS, FPMH_HOURS, Unit, parse_unit, unit_of_title

_TRUTH_VALUES = {
    **dict.fromkeys(("true", "истина", "істина"), 1.0),
    **dict.fromkeys(("false", "ложь", "хибність"), 0.0),
}
_CURRENCY_SIGNS = "$€£₴₽ "


class QuantityColumn(NamedTuple):
    """A column of numbers, and the unit that its title gives."""

    title: str
    meaning: str
    unit: Unit


def read_quantity_title(title: str, meaning: str, language: Language | None) -> QuantityColumn:
    """Read the unit in a title. The header's `language` counts if the title shows none."""
    if meaning == "unavailability":
        meaning = "probability"
    if meaning in RATES and re.search("demand|требован|вимог", title.casefold()):
        raise UsageError(
            Message('A rate per demand is a probability. Give the column the title "probability".')
        )
    language = language_of(title) or language
    if meaning == "repair time" and language == "ru":
        # "год" is a year in Russian and an hour in Ukrainian. A repair is more likely to take hours
        # than years, so a Russian title does not prove a year.
        language = None
    if meaning == "cost":
        unit = Unit()
    elif meaning == "value":
        unit = _unit_of_rate_or_time(partial(unit_of_title, title, language), title)
    else:
        unit = unit_of_title(title, language, is_rate=meaning not in TIMES)
        if title.casefold() == "fit":
            unit = unit._replace(hours=FIT_HOURS)
        _check_unit(unit, meaning)
    return QuantityColumn(title, meaning, unit)


class QuantityReader:
    """Reads the numbers of one data table. `cells` are all of its cells that hold numbers."""

    def __init__(self, cells: Iterable[Cell], language: Language | None) -> None:
        self._numbers = NumberReader(cells)
        self._language = language
        # The columns in which a rate or a time had no unit, so that the hour was assumed.
        self.titles_without_unit: set[str] = set()

    def read(self, cell: Cell, column: QuantityColumn, row_unit: str) -> tuple[str, float]:
        """Return the meaning of a cell, and its number.

        The unit comes from the cell, or else from `row_unit`, or else from the column's title. A
        "value" with a unit of time gets the meaning "rate" or "time".
        """
        meaning = column.meaning
        if meaning == "value" and text_of(cell).casefold() in _TRUTH_VALUES:
            return meaning, _TRUTH_VALUES[text_of(cell).casefold()]
        if meaning == "cost" and isinstance(cell, str):
            cell = cell.lstrip(_CURRENCY_SIGNS)
        number, unit_text = self._numbers.read(cell)
        cell_unit = self._cell_unit(unit_text or row_unit, meaning)
        if meaning == "value":
            meaning = _meaning_of_value(cell_unit if cell_unit.hours else column.unit)
        _check_unit(cell_unit, meaning)

        # A cell that states a unit or a multiple does not take the title's multiple too.
        scaling_unit = column.unit if cell_unit == Unit() else cell_unit
        number *= scaling_unit.scale
        if scaling_unit.percent and not isinstance(cell, Percent):
            number /= 100
        hours = cell_unit.hours or column.unit.hours
        if hours is not None:
            number = number / hours if meaning in RATES else number * hours
        elif meaning in (*RATES, *TIMES):
            self.titles_without_unit.add(column.title)
        _check_range(number, meaning, text_of(cell))
        return meaning, number

    def _cell_unit(self, text: str, meaning: str) -> Unit:
        if meaning == "cost":
            return Unit()
        if meaning == "value":
            return _unit_of_rate_or_time(partial(parse_unit, text, self._language), text)
        return parse_unit(text, self._language, is_rate=meaning not in TIMES)


def _unit_of_rate_or_time(parse: Callable[[bool], Unit], text: str) -> Unit:
    """Return the unit of a number that may be a rate or a time. `parse` takes `is_rate`."""
    has_negative_power = bool(re.search(r"[\^e] ?\(?-\d", normalised(text)))
    return parse(parse(False).inverse or has_negative_power)


def _meaning_of_value(unit: Unit) -> str:
    if not unit.hours:
        return "value"
    return "rate" if unit.inverse or unit.hours in (FPMH_HOURS, FIT_HOURS) else "time"


def _check_unit(unit: Unit, meaning: str) -> None:
    if meaning in TIMES and (unit.inverse or unit.percent):
        raise UsageError(Message("The column holds times, and this unit is not a unit of time."))
    if unit.hours and meaning == "probability":
        raise UsageError(
            Message(
                "A probability has no unit of time. For a rate, give the column the title "
                '"failure rate".'
            )
        )
    if unit.hours and meaning == "error factor":
        raise UsageError(
            Message(
                "An error factor has no unit of time. For a rate, give the column the title "
                '"failure rate".'
            )
        )


def _check_range(number: float, meaning: str, text: str) -> None:
    if meaning == "probability" and not 0 <= number <= 1:
        raise UsageError(
            Message('A probability must be from 0 to 1, and "{text}" is not.', text=text)
        )
    if not math.isfinite(number):
        raise UsageError(Message('"{text}" is too large a number.', text=text))
    if meaning in TIMES and number <= 0:
        raise UsageError(Message('This time must be above 0, and "{text}" is not.', text=text))
    least = 1 if meaning == "error factor" else 0
    if meaning != "value" and number < least:
        raise UsageError(
            Message(
                'This number must be at least {least}, and "{text}" is not.', least=least, text=text
            )
        )
