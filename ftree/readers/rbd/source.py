"""TOML as tables that know their lines and report the errors in their values."""

import re
import sys
import tomllib
from collections.abc import Iterable, Iterator
from typing import Any

from ftree.messages import (
    ElementName,
    LimitError,
    Location,
    Message,
    ModelError,
    Names,
    Problem,
    Speller,
    Text,
    UsageError,
    sentences,
)

from ..problem_log import titled
from ..tables.numbers import NumberReader
from ..tables.units import parse_unit
from ..text import file_error
from .locations import KeyPath, scan_keys

_LARGEST_NUMBER = 1e100
# A unit of this many hours or more, such as "per million hours" or FIT, can only belong to a rate.
_LEAST_HOURS_IN_RATE_UNIT = 1e6
_MOST_KEYS_SHOWN = 30


def parse_toml(text: str, name: str, problems: list[Problem]) -> "Table":
    """Return the top table of a file. It and the tables in it add their errors to `problems`."""
    lines, strict_text = scan_keys(text)
    try:
        values = tomllib.loads(strict_text)
    except RecursionError:
        raise LimitError(
            Message("{file}: The file nests deeper than the limit of the TOML reader.", file=name)
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(error, text, name) from None
    except ValueError:
        # Python refuses to convert an integer of thousands of digits.
        digits = max(re.finditer(r"\d[\d_]*", text), key=lambda match: len(match[0]))
        raise _huge_number_error(name, text.count("\n", 0, digits.start()) + 1) from None
    root = Table(values, (), name, lines, problems)
    for path in _paths_to_huge_integers(values):
        raise _huge_number_error(name, root.place(*path).line)
    return root


def _paths_to_huge_integers(values: dict[str, Any]) -> Iterator[KeyPath]:
    """Yield the keys of each integer that is too large for a float."""
    pending: list[tuple[KeyPath, object]] = [((), values)]
    while pending:
        path, value = pending.pop()
        if isinstance(value, dict):
            pending += [((*path, key), item) for key, item in reversed(value.items())]
        elif isinstance(value, list):
            pending += [(path, item) for item in value]
        elif isinstance(value, int) and abs(value) > sys.float_info.max:
            yield path


def _huge_number_error(name: str, line: int | None) -> ModelError:
    message = Message("This number is too large. The largest is about 1e308.")
    return file_error(message, name, line, code="invalid-value")


def _syntax_error(error: tomllib.TOMLDecodeError, text: str, name: str) -> ModelError:
    # tomllib gives the cause and the line only in its message, which it never translates.
    cause, _, position = str(error).partition(" (at ")
    stated_line = re.match(r"line (\d+)", position)
    line = int(stated_line[1]) if stated_line else text.rstrip().count("\n") + 1
    message = Message("This is not valid TOML: {cause}.", cause=cause.lower())
    advice = _advice(cause, text.split("\n")[line - 1])
    return file_error(sentences(message, advice), name, line, code="toml-syntax")


def _advice(cause: str, line: str) -> Message | None:
    if re.search(r"=\s*\d+,\d", line):
        return Message("Write decimals with a point.")
    if re.search("[«»“”„‘’]", line):
        return Message('Write plain quotation marks, as in "pump".')
    if cause.startswith("Invalid value") or re.search(r"=\s*[\d.]+ ?[^\W\deE]", line):
        return Message('A name, or a number with a unit, needs quotation marks, as in "42 h".')
    if cause.startswith("Cannot"):
        return Message("This name is defined twice.")
    return None


class Table:
    """A TOML table. A method that meets a wrong value reports it, and acts as if it were absent."""

    def __init__(
        self,
        values: dict[str, Any],
        path: KeyPath,
        file: str,
        lines: dict[KeyPath, int],
        problems: list[Problem],
    ) -> None:
        self.values = values
        self.problems = problems
        self._path = path
        self._file = file
        self._lines = lines

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def place(self, *keys: str) -> Location:
        """Return the location of a value under these keys, or of the nearest table around it."""
        path = (*self._path, *keys)
        while path and path not in self._lines:
            path = path[:-1]
        return Location(self._file, self._lines.get(path))

    def error(
        self,
        description: Text,
        *keys: str,
        code: str = "invalid-value",
    ) -> None:
        """Report an error at the value under these keys. It names its element or block."""
        element = None
        if len(self._path) > 1:
            section, name, *inner_keys = self._path
            element = ElementName("element" if section == "elements" else "block", name)
            if inner_keys:
                description = _under_key(".".join(inner_keys), description)
        description, location = titled(element, description), self.place(*keys)
        self.problems.append(Problem(description, location, code=code, element=element))

    def allow(self, keys: Iterable[str], context: Text | None = None) -> None:
        """Report every other key. `context` is a sentence that says why only these are allowed."""
        allowed = list(keys)
        for key in self.values:
            if key not in allowed:
                advice = Speller(allowed).suggest(key) or Message(
                    "The keys are {keys}.", keys=Names(allowed, _MOST_KEYS_SHOWN)
                )
                message = Message('"{key}" is not a key here.', key=key)
                self.error(sentences(message, context, advice), key, code="unknown-key")

    def one_of(self, *keys: str) -> str | None:
        """Return the first of these keys that the table has. To have several is an error."""
        given = [key for key in keys if key in self.values]
        if len(given) > 1:
            message = Message("Give only one of {keys}.", keys=Names(given))
            self.error(message, given[1], code="conflicting-keys")
        return given[0] if given else None

    def table(self, key: str) -> "Table | None":
        """Return the table under a key."""
        values = self.values.get(key)
        if isinstance(values, dict):
            return Table(values, (*self._path, key), self._file, self._lines, self.problems)
        if values is not None:
            self.error(Message('"{key}" must be a table, as in {{ key = value }}.', key=key), key)
        return None

    def tables(self, key: str) -> Iterator[tuple[str, "Table"]]:
        """Yield each table in the section under a key, with its name."""
        section = self.table(key)
        if section is None:
            return
        for name in section.values:
            if not name.strip():
                section.error(Message("A name is blank."), name, code="missing-name")
            elif (table := section.table(name)) is not None:
                yield name, table

    def text(self, key: str, choices: tuple[str, ...] = ()) -> str:
        """Return the string under a key, or "". One of the `choices` is returned in lower case."""
        value = self.values.get(key, "")
        if not isinstance(value, str):
            self.error(Message('"{key}" must be text in quotation marks.', key=key), key)
            value = ""
        if not choices:
            return value
        if key in self.values and value.lower() not in choices:
            message = Message(
                '"{key}" must be one of {choices}, not "{value}".',
                key=key,
                choices=Names(choices),
                value=str(self.values[key]),
            )
            self.error(message, key)
            return ""
        return value.lower()

    def whole(self, key: str, least: int = 1) -> int | None:
        """Return the whole number under a key."""
        value = self.number(key, "amount")
        if value is None:
            return None
        if value % 1 or value < least:
            message = Message(
                '"{key}" must be a whole number from {least} up, not {value:g}.',
                key=key,
                least=least,
                value=value,
            )
            self.error(message, key)
            return None
        return int(value)

    def number(self, key: str, kind: str) -> float | None:
        """Return the quantity under a key. `kind` is as for `parse_quantity`."""
        if key not in self.values:
            return None
        try:
            return parse_quantity(self.values[key], kind)
        except UsageError as error:
            self.error(_under_key(key, error.description), key)
            return None


def _under_key(key: str, description: Text) -> Message:
    return Message('"{key}": {description}', key=key, description=description)


def parse_quantity(value: object, kind: str) -> float:
    """Read a number, or a string with a unit.

    `kind` is "rate" (per hour), "time" (in hours), "share" (from 0 to 1) or "amount" (no unit).
    """
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise UsageError(Message("The value must be a number."))
    number = _parse_with_unit(value, kind) if isinstance(value, str) else float(value)
    if kind == "share" and not 0 <= number <= 1:
        raise UsageError(Message("The value must be from 0 to 1, not {value}.", value=value))
    if kind == "time" and not 0 < number <= _LARGEST_NUMBER:
        raise UsageError(Message("The value must be finite and above 0, not {value}.", value=value))
    if not 0 <= number <= _LARGEST_NUMBER:
        raise UsageError(
            Message("The value must be finite and not negative, not {value}.", value=value)
        )
    # The sum turns -0.0 into 0.0.
    return number + 0.0


def _parse_with_unit(text: str, kind: str) -> float:
    number, unit_text = NumberReader([text]).read(text)
    unit = parse_unit(unit_text, None, kind != "time")
    if kind == "time" and (unit.percent or unit.inverse):
        raise UsageError(Message('"{text}" is not a time.', text=text))
    if kind == "rate" and unit.percent:
        raise UsageError(Message('"{text}" is not a rate.', text=text))
    if kind == "share" and unit.hours:
        raise UsageError(Message('"{text}" is not a share.', text=text))
    if kind == "amount" and unit.hours:
        raise UsageError(Message('"{text}" is not an amount.', text=text))
    if (
        kind == "rate"
        and unit.hours
        and unit.hours < _LEAST_HOURS_IN_RATE_UNIT
        and not unit.inverse
    ):
        raise UsageError(Message('"{text}" is a time. Write a rate as "0.5 /y".', text=text))
    number *= unit.scale / (100 if unit.percent else 1)
    hours = unit.hours or 1
    return number / hours if kind == "rate" else number * hours
