"""TOML as tables that know their lines, and report their own faults."""

import re
import tomllib
from bisect import bisect
from collections.abc import Iterable, Iterator
from typing import Any

from ftree.domain.names import quoted
from ftree.messages import LimitError, Location, Problem, Speller, UsageError
from ftree.readers.tables.headers import unit_in
from ftree.readers.tables.numbers import Numbers
from ftree.readers.text import refusal

_TOKEN = re.compile(
    r"""(?P<skip>\#[^\n]*|"{3}(?:[^\\]|\\.)*?"{3,5}|'{3}.*?'{3,5})
      | (?P<text>"(?:[^"\\\n]|\\.)*"|'[^'\n]*') | (?P<word>[\w-]+) | (?P<sign>[][{}=.,\n])""",
    re.VERBOSE | re.DOTALL,
)
_Path = tuple[str, ...]


def parse(text: str, name: str, problems: list[Problem]) -> "Table":
    lines, plain = _scan(text)
    try:
        return Table(tomllib.loads(plain), (), name, lines, problems)
    except RecursionError:
        raise LimitError(f"{name}: the file nests deeper than the limit of TOML's reader") from None
    except tomllib.TOMLDecodeError as error:
        cause, _, where = str(error).partition(" (at ")
        found = re.match(r"line (\d+)", where)
        line = int(found[1]) if found else text.rstrip().count("\n") + 1
        source, advice = text.split("\n")[line - 1], ""
        if re.search(r"=\s*\d+,\d", source):
            advice = "; write decimals with a point"
        elif re.search("[«»“”„‘’]", source):
            advice = '; write plain quotation marks, as in "pump"'
        elif cause.startswith("Invalid value") or re.search(r"=\s*[\d.]+ ?[^\W\deE]", source):
            advice = '; a name, or a number with a unit, needs quotation marks, as in "42 h"'
        elif cause.startswith("Cannot"):
            advice = "; this name is defined twice"
        raise refusal(f"this is not valid TOML: {cause.lower()}{advice}", name, line) from None


def _scan(text: str) -> tuple[dict[_Path, int], str]:
    """The line of each key and of each string under it; and the text with its Cyrillic keys in
    quotes, as TOML wants them and nobody writes them.
    """
    breaks = [found.start() for found in re.finditer("\n", text)]
    lines: dict[_Path, int] = {}
    pieces, done = [], 0
    # For each open bracket: the path that it is in, and whether keys are written in it.
    nest: list[tuple[_Path, bool]] = [((), True)]
    path: _Path = ()
    in_key, header = True, False
    for found in _TOKEN.finditer(text.replace("\xa0", " ")):
        token, kind = found[0], found.lastgroup
        if kind in ("text", "word"):
            own = (*path, token[1:-1] if kind == "text" else token)
            lines.setdefault(own, bisect(breaks, found.start()) + 1)
            path = own if in_key else path
            if in_key and kind == "word" and not token.isascii():
                pieces += [text[done : found.start()], f'"{token}"']
                done = found.end()
        elif token == "[" and in_key and len(nest) == 1:
            path, header = (), True
        elif token == "]" and header:
            nest[0] = path, True
        elif token in ("[", "{"):
            nest.append((path, in_key := token == "{"))
        elif token in ("]", "}") and len(nest) > 1:
            path, in_key = nest.pop()[0], False
        elif token == "=":
            in_key = False
        elif token == "," or (token == "\n" and len(nest) == 1):
            (path, in_key), header = nest[-1], False
    return lines, re.sub("(?m)^[ \xa0]+|\xa0(?==)|(?<==)\xa0", " ", "".join([*pieces, text[done:]]))


class Table:
    def __init__(
        self,
        values: dict[str, Any],
        path: _Path,
        file: str,
        lines: dict[_Path, int],
        problems: list[Problem],
    ) -> None:
        self.values, self.path, self.problems = values, path, problems
        self._file, self._lines = file, lines

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def place(self, *keys: str) -> Location:
        path = (*self.path, *keys)
        known = (self._lines.get(path[:size]) for size in range(len(path), 0, -1))
        return Location(self._file, next(filter(None, known), None))

    def error(self, message: str, *keys: str) -> None:
        owner = ""
        if len(self.path) > 1:
            owner = f'{self.path[0].removesuffix("s")} "{self.path[1]}"'
            owner = " of ".join([*self.path[2:], owner]) + ": "
        self.problems.append(Problem(owner + message, self.place(*keys)))

    def allow(self, keys: Iterable[str], what: str = "") -> None:
        known = list(keys)
        for key in (key for key in self.values if key not in known):
            hint = Speller(known).hint(key) or f" The keys are {quoted(known, 30)}."
            self.error(f'"{key}" is not a key{what}.{hint}', key)

    def one_of(self, *keys: str) -> str | None:
        given = [key for key in keys if key in self.values]
        if len(given) > 1:
            self.error(f"give only one of {quoted(given)}", given[1])
        return given[0] if given else None

    def typed(self, key: str, kind: type, what: str) -> Any:
        value = self.values.get(key)
        if value is None or (isinstance(value, kind) and not isinstance(value, bool)):
            return value
        self.error(f'"{key}" must be {what}', key)
        return None

    def table(self, key: str) -> "Table | None":
        values = self.typed(key, dict, "a table, as in { key = value }")
        parts = (*self.path, key), self._file, self._lines, self.problems
        return None if values is None else Table(values, *parts)

    def tables(self, key: str) -> Iterator[tuple[str, "Table"]]:
        outer = self.table(key)
        for name in outer.values if outer else ():
            assert outer is not None
            if not name.strip():
                outer.error("a name is blank", name)
            elif (inner := outer.table(name)) is not None:
                yield name, inner

    def text(self, key: str, choices: tuple[str, ...] = ()) -> str:
        value: str = self.typed(key, str, "text in quotation marks") or ""
        if choices and key in self.values and value.lower() not in choices:
            self.error(f'"{key}" must be one of {quoted(choices)}, not "{self.values[key]}"', key)
            return ""
        return value.lower() if choices else value

    def whole(self, key: str, least: int = 1) -> int | None:
        value = self.number(key, "amount")
        if value is not None and (value % 1 or value < least):
            self.error(f'"{key}" must be a whole number from {least} up, not {value:g}', key)
            return None
        return None if value is None else int(value)

    def number(self, key: str, kind: str) -> float | None:
        """A "rate" per hour, a "time" in hours, a "share" or an "amount"."""
        try:
            return quantity(self.values[key], kind) if key in self.values else None
        except UsageError as error:
            self.error(f'"{key}": {error}', key)
            return None


def quantity(value: object, kind: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise UsageError("it must be a number")
    number = float(value) if not isinstance(value, str) else 0.0
    if isinstance(value, str):
        number, rest = Numbers([value]).read(value)
        unit = unit_in(rest, None, kind != "time")
        timed = kind in ("rate", "time")
        if (unit.percent if timed else unit.hours) or (kind == "time" and unit.inverse):
            raise UsageError(f'"{value}" is not a {kind}')
        if kind == "rate" and unit.hours and unit.hours < 1e6 and not unit.inverse:
            raise UsageError(f'"{value}" is a time; write a rate as "0.5 /y"')
        number *= unit.scale / (100 if unit.percent else 1)
        number = number / (unit.hours or 1) if kind == "rate" else number * (unit.hours or 1)
    if not 0 <= number <= (1 if kind == "share" else 1e100) or (kind == "time" and not number):
        rules = {"share": "from 0 to 1", "time": "finite and above 0"}
        raise UsageError(f"it must be {rules.get(kind, 'finite and not negative')}, not {value}")
    return number + 0.0
