"""Tables of probabilities, rates and labels, which override the model's own."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from ftree.domain.names import quoted
from ftree.domain.transforms.overrides import DataRow
from ftree.messages import Problem, UsageError, warning

from .cells import Percent, Unsaved
from .headers import Header, Unit, language_of, plain, says_only, unit_in, unit_of_title, untitled
from .numbers import Numbers, is_blank
from .table import Cell, Row, Table, text_of

VOCABULARY = {
    "probability of being down": r"unavailab|неготовн",
    "cost": r"cost|price|стоимост|цена|вартіст|ціна",
    # Each of these would be taken for a probability or a time, and is not the one meant.
    "other": (
        r"^(веро|[йі]мов)\w* (безотказ|безвідмов)|\breliability|availab|готовн|success|survival"
        r"|^(№|no\.?|#|n|nr)( ?[пз]/п)?$|source|источник|джерел|^(upper|lower|m[ai][xn]\b)"
    ),
    "unit": r"^units?( of measure\w*)?$|^(ед|од)\w*\.? ?(изм|вим)|^размерност|^розмірн",
    "error factor": r"error ?factor|^ef$|(фактор|коэфф\w*|коеф\w*) (ошибки|похибки|помилки)",
    "repair rate": r"(repair|restor\w*) ?rate|^(mu|μ)\b|[иі]нтенсивн\w* (восст|віднов|ремонт)",
    "repair time": r"mttr|^mdt\b|repair|restor|mean down ?time|восстановл|відновл|ремонт|^тв$",
    "test interval": r"interval|test period|[иі]нтервал|пер[иі]од",
    "mtbf": (
        r"mtbf|mttf|between failure|to failure|mean life"
        r"|наработк|напрацюв|наробіт|безотказ|безвідмов|^т[о0]$"
    ),
    "rate": (
        r"(^|failure ?|hazard )rate\b|lambda|λ|лямбда|[иі]нтенсивн|поток\w* отказ|^fit$"
        r"|failures per|failure frequency|частота (отказ|відмов)"
    ),
    "probability": r"^prob|probabilit|unreliab|^[qp]$|^pfd( ?avg)?$|вероятн|[йі]мов[іи]рн|^q ",
    "value": r"^value|^значен",
    "subsystem": r"subsystem|^system$|^group$|п[оі]дсистем|^систем|^групп?а$",
    "label": r"label|descr|^title$|^text$|описан|^опис|метка|мітка",
    "code": r"\b(id|code|tag|symbol)\b|^eventid|\bкод|шифр|обознач|познач|[иі]дентиф",
    "event": (
        r"event|element|component|^item$|parameter|событи"
        r"|поді[яї]|[эе]лемент|компонент|параметр"
    ),
    "name": r"name|^имя|^імя|назва|наименов|найменув",
}
_REPAIR = r"repairs?|restor\w*|(восстановл|відновл|ремонт|работоспособн|працездатн)\w*"
_RATE = r"\w*rate|[иі]нтенсивн\w*"
# All that the title of each kind of number may say.
_WORDS = {
    "probability": (
        r"prob|probabilit\w+|unreliability|pfd|pfdavg|on|demand|occurrence|fault"
        r"|(вероятн|[йі]мов[іи]рн|требован|вимог)\w*"
    ),
    "probability of being down": r"(unavailab|неготовн|коэфф|коеф)\w*|кнг|factor",
    "rate": rf"{_RATE}|hazard|frequency|lambda|лямбда|поток\w*|параметр|частота",
    "repair rate": rf"{_RATE}|{_REPAIR}|mu",
    "repair time": (
        rf"{_REPAIR}|mttr|mdt|to|down|\w*time|duration|время|тв"
        r"|(продолжительн|длительн|тривал)\w*"
    ),
    "test interval": (
        r"proof|period|между|між|(test|interval|inspect|[иі]нтервал|пер[иі]од|провер|перевір"
        r"|испытан|випроб|тест|контрол)\w*"
    ),
    "mtbf": (
        r"mtbf|mttf|time|between|to|life|время|до|между|між|то|тср|работы|роботи"
        r"|(наработк|напрацюв|наробіт|безотказ|безвідмов)\w*"
    ),
}
_RATES = ("rate", "repair rate")
_TIMES = ("mtbf", "repair time", "test interval")
_NUMERIC = (
    "probability",
    "probability of being down",
    *_RATES,
    *_TIMES,
    "error factor",
    "cost",
    "value",
)
_TRUTHS = {"true": 1.0, "false": 0.0, "истина": 1.0, "ложь": 0.0, "істина": 1.0, "хибність": 0.0}


@dataclass
class DataReader:
    """Reads the rows under one header."""

    table: Table
    header: Header
    problems: list[Problem]
    # The meanings that something else reads.
    taken: tuple[str, ...] = ()
    _units: dict[int, tuple[str, Unit]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        header, columns = self.header, self.header.columns
        for meaning in _WORDS.keys() & columns.keys():
            if odd := [c for c in columns[meaning] if not _is_plainly(header.title(c), meaning)]:
                columns.setdefault("other", []).extend(odd)
                if own := [column for column in columns.pop(meaning) if column not in odd]:
                    columns[meaning] = own
        self._language = language_of(" ".join(map(text_of, header.row.cells)))
        naming = [c for key in ("code", "event", "name") for c in columns.get(key, ())]
        self.key = naming[0] if naming else None
        self.label = next(iter([*columns.get("label", ()), *naming[1:]]), None)
        used = {self.key, self.label, header.first("subsystem"), header.first("unit")}
        for meaning in (meaning for meaning in _NUMERIC if meaning in columns):
            first, *others = columns[meaning]
            if others:
                self._error(
                    header.row,
                    f"{quoted([*map(header.title, columns[meaning])])} all give the {meaning}; "
                    "keep one",
                )
            self._read_title(first, "probability" if "probability" in meaning else meaning)
            used.update(columns[meaning])
        used.update(column for meaning in self.taken for column in columns.get(meaning, ()))
        if idle := sorted({c for own in columns.values() for c in own} - used):
            message = f"these columns are not used: {quoted([*map(header.title, idle)], 30)}"
            self.problems.append(warning(message, header.row.place))
        for column in untitled(header):
            message = f"column {column + 1} has no title, and is not used"
            self.problems.append(warning(message, header.row.place))
        self._numbers = Numbers(row.at(column) for row in header.body for column in self._units)
        self._gives_laws = any(meaning != "cost" for meaning, _ in self._units.values())
        self._has_points = any("." in text_of(r.at(c)) for r in header.body for c in self._units)
        self._unitless: set[str] = set()

    @property
    def gives_anything(self) -> bool:
        return self.label is not None or bool(self.header.columns.keys() & {*_NUMERIC, "subsystem"})

    def has_numbers(self, row: Row) -> bool:
        return any(
            not is_blank(row.at(c)) for c, (meaning, _) in self._units.items() if meaning != "cost"
        )

    def _error(self, row: Row, message: str) -> None:
        self.problems.append(Problem(message, row.place))

    def _read_title(self, column: int, meaning: str) -> None:
        title, unit = self.header.title(column), Unit()
        try:
            if meaning in _RATES and re.search("demand|требован|вимог", title.casefold()):
                raise UsageError(
                    'a rate per demand is a probability; title the column "probability"'
                )
            language = language_of(title) or self._language
            if meaning == "mttr" and language == "ru":
                # A repair seldom takes years, so here "год" may well be the Ukrainian hour.
                language = None
            if meaning == "value":
                unit = _either_way(partial(unit_of_title, title, language), title)
            elif meaning != "cost":
                unit = unit_of_title(title, language, is_rate=meaning not in _TIMES)
                unit = unit._replace(hours=1e9) if title.casefold() == "fit" else unit
                _check(unit, meaning)
            self._units[column] = meaning, unit
        except UsageError as error:
            self._error(self.header.row, f'column "{title}": {error}')

    def records(self, rows: list[Row], key: int | None = None) -> list[DataRow]:
        key = self.key if key is None else key
        records = [record for row in rows if (record := self._record(row, key))]
        if self._unitless:
            message = f"no unit is given for {quoted(sorted(self._unitless))}, so hours are taken"
            self.problems.append(warning(message, self.header.row.place))
        return records

    def _record(self, row: Row, key: int | None) -> DataRow | None:
        name, numbers = text_of(row.at(key)), dict[str, float]()
        surplus = len(row.cells) > len(self.header.row.cells)
        if self.table.delimiter == "," and (surplus or self._splits_a_number(row)):
            fault = "more cells than the header has titles" if surplus else "a number split in two"
            self._error(
                row, f"this row has {fault}; a number with a decimal comma needs quotes here"
            )
            return None
        if surplus and (self.table.delimiter or not isinstance(row.cells[-1], str)):
            self._error(row, "this row has more cells than the header has titles")
            return None
        if surplus:
            self.problems.append(warning("the cells past the last title are not used", row.place))
        filled = [column for column in self._units if not is_blank(row.at(column))]
        stated = text_of(row.at(self.header.first("unit")))
        measured = [c for c in filled if self._units[c][0] not in ("cost", "error factor")]
        for column in filled:
            try:
                if not is_blank(stated) and len(measured) > 1:
                    raise UsageError("one column of units cannot serve several numbers")
                own = stated if column in measured and not is_blank(stated) else ""
                meaning, number = self._number(row.at(column), column, own)
                if numbers.setdefault(meaning, number) is not number:
                    raise UsageError(f"the row has a {meaning} already")
            except UsageError as error:
                self._error(row, f'column "{self.header.title(column)}": {error}')
                return None
        if isinstance(row.at(key), Unsaved) or (not name and numbers):
            self._error(row, "this row has values, and no event to give them to")
        elif not name:
            self.problems.append(warning("this row names no event, and is not used", row.place))
        else:
            label, subsystem = (
                text_of(row.at(c)) for c in (self.label, self.header.first("subsystem"))
            )
            if self._gives_laws and not numbers.keys() - {"cost"}:
                self.problems.append(warning(f'the row of "{name}" gives no value', row.place))
            return DataRow(name, numbers, label, subsystem, row.place)
        return None

    def _splits_a_number(self, row: Row) -> bool:
        """As in `A,0,001`, where the decimals have landed in the next column."""
        for column in self._units:
            whole, rest = text_of(row.at(column)), text_of(row.at(column + 1))
            if whole.isdecimal() and (found := re.fullmatch(r"(\d+)([eE][+-]?\d+)? ?%?", rest)):
                padded = len(found[1]) > 1 and rest[0] == "0"
                if padded or (whole == "0" and not self._has_points) or column + 1 == self.label:
                    return True
                if column + 1 not in self._units and not self._has_points:
                    return True
        return False

    def _number(self, cell: Cell, column: int, stated: str) -> tuple[str, float]:
        """`stated` is the row's own unit. A value with a unit of time becomes a rate or a time."""
        meaning, unit = self._units[column]
        if meaning == "value" and text_of(cell).casefold() in _TRUTHS:
            return meaning, _TRUTHS[text_of(cell).casefold()]
        if meaning == "cost" and isinstance(cell, str):
            cell = cell.lstrip("$€£₴₽ ")
        number, rest = self._numbers.read(cell)
        read = partial(unit_in, rest := rest or stated, self._language)
        if meaning == "value":
            own = _either_way(read, rest)
            if timed := next((each for each in (own, unit) if each.hours), None):
                meaning = "rate" if timed.inverse or timed.hours in (1e6, 1e9) else "time"
        else:
            own = Unit() if meaning == "cost" else read(meaning not in _TIMES)
        _check(own, meaning)
        # A cell that states its own unit or multiple does not take the title's multiple too.
        unit = unit._replace(scale=1, percent=False) if own != Unit() else unit
        number *= own.scale * unit.scale
        if (own.percent or unit.percent) and not isinstance(cell, Percent):
            number /= 100
        hours = own.hours or unit.hours
        if hours is None and meaning in (*_RATES, *_TIMES):
            self._unitless.add(self.header.title(column))
        number = number / (hours or 1) if meaning in _RATES else number * (hours or 1)
        low = 1 if meaning == "error factor" else -math.inf if meaning == "value" else 0
        high = 1 if meaning == "probability" else math.inf
        if not low <= number <= high or math.isinf(number) or (number == 0 and meaning in _TIMES):
            rule = (
                "from 0 to 1"
                if high == 1
                else "above 0"
                if meaning in _TIMES
                else f"at least {low}"
            )
            raise UsageError(f'the {meaning} must be {rule}, and "{text_of(cell)}" is not')
        return meaning, number


def _is_plainly(title: str, meaning: str) -> bool:
    # In Russian and Ukrainian texts P(t) is the probability of no failure.
    survival = re.search(r"\b[pр] ?\(t\)", plain(title))
    return says_only(title, _WORDS[meaning]) and not (survival and meaning == "probability")


def _either_way(read: Callable[[bool], Unit], text: str) -> Unit:
    """For a number that may be a rate, whose multiples are fractions, or a time."""
    return read(read(False).inverse or bool(re.search(r"[\^e] ?\(?-\d", plain(text))))


def _check(unit: Unit, meaning: str) -> None:
    if meaning in _TIMES and (unit.inverse or unit.percent):
        raise UsageError(f"the {meaning} is a time, and this unit is not one")
    if unit.hours and meaning not in (*_RATES, *_TIMES, "time"):
        raise UsageError(
            f'a {meaning} has no unit of time; for a rate, title the column "failure rate"'
        )
