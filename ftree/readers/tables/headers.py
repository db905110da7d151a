"""What the title of a column means, in English, Russian or Ukrainian, and its unit."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import zip_longest
from typing import NamedTuple

from ftree.messages import UsageError

from .table import Row, Table, text_of

_TITLE_ROWS = 50
# The first pattern that a title holds decides, so the narrower come first. `^...$` must be the
# whole title, apart from its unit.
Vocabulary = Mapping[str, str]

_HOURS = {
    r"h|hr|hrs|hours?|hourly|ч|час|часа|часы|часов|часах|годин[аиу]?|годинах": 1.0,
    r"y|yr|yrs|years?|yearly|annum|annual|лет|года|годы|годах|рік|р|роки|років|роках": 8760.0,
    r"d|days?|сут|сутки|суток|сутках|дн|дни|дней|днях|день|доба|доби|добу|діб|дні|днів": 24.0,
    r"min|mins|minutes?|мин|минут[ыа]?|минутах|хв|хвилин[аиу]?": 1 / 60,
    r"s|sec|seconds?|с|сек": 1 / 3600,
    r"weeks?|wk|нед|недел\w+|тиж|тижн\w+": 168.0,
    r"months?|mo|мес|месяц\w*|міс|місяц\w*": 730.0,
    r"fit|fits": 1e9,
    r"fpmh": 1e6,
}
_FILLERS = (
    r"in|per|of|failures?|x|в|у|за|на|отказ\w*|відмов\w*|1|per-unit|доли|долях|частк\w+|ед|од"
    r"|отк|відм|о|е|отн"
)
_UNITS_ROW = r"|-|units?|ед\.? ?изм.*|од\.? ?вим.*"
_MULTIPLES = {
    r"thousands?|тыс|тис|тысяч\w*|тисяч\w*": 1e3,
    r"millions?|mln|млн": 1e6,
    r"billions?|млрд": 1e9,
}
_PARTS = {r"‰|permille|промилле|проміле": 1e-3, "ppm": 1e-6}
_PERCENT = r"%|percent\w*|процент\w*|відсот\w*"
UNIT_WORDS = "|".join([*_HOURS, *_MULTIPLES, *_PARTS, _PERCENT, "год|г"])
_UNIT_MARKS = rf"[%‰]|10\s*\^|\b({UNIT_WORDS})\b"
# Words that leave the meaning of any title as it is.
_NEUTRAL = (
    r"\w|mean|average|avg|point|estimate|value|the|event|basic|element|component|equipment|part"
    r"|(средн|середн|оценк|оцінк|значен|событи|поді|[эе]лемент|оборудован|обладнан|расчетн"
    r"|розрахунк|точечн|базов|возникнов|появлен|виникн)\w*|одного|однієї|ср|сер"
)
_POWER = re.compile(r"(?:1e|\be|10\s*\^|10(?=-\d))\s*\(?([+-]?\d+)\)?")
_UKRAINIAN, _RUSSIAN = (
    "[іїєґ]|напрацюван|наймен|значення|ремонту|назва|час ремонт|простою",
    "[ыэъё]|отказ|наимен|вероят|значение|описание|наработ|интенсив|врем|событ|назван|восстан",
)


class Unit(NamedTuple):
    """The `hours` in the unit of time, if one is named, and the `scale` to multiply by."""

    hours: float | None = None
    scale: float = 1.0
    percent: bool = False
    # Whether it is written as "per", "/" or "-1".
    inverse: bool = False


def plain(title: str) -> str:
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda found: "^" + found[0], title)
    text = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")
    text = re.sub(r"['’ʼ`\"]", "", re.sub("[−–—]", "-", text))
    return " ".join(text.replace("_", " ").split()).strip(":*")


def language_of(text: str) -> str | None:
    found = [
        name
        for name, marks in (("uk", _UKRAINIAN), ("ru", _RUSSIAN))
        if re.search(marks, text.casefold())
    ]
    return found[0] if len(found) == 1 else None


def meaning_of(title: str, vocabulary: Vocabulary) -> str | None:
    text = plain(title)
    bare = re.split(r"\s*[,(\[%]", text)[0].strip()
    # A title typed on the wrong keyboard layout mixes look-alike letters.
    spellings = dict.fromkeys([bare, text, bare.translate(_TO_CYRILLIC), bare.translate(_TO_LATIN)])
    for own in spellings:
        for meaning, pattern in vocabulary.items():
            if re.search(pattern, own):
                return meaning
    return None


def says_only(title: str, words: str) -> bool:
    """Whether a title, before its unit, has none but these words and harmless ones.

    "Year of the last repair" holds the word "repair", and is no repair time.
    """
    bare, known = (
        re.split(r"[,(\[]", plain(title))[0],
        f"{words}|{_NEUTRAL}|{_FILLERS}|{UNIT_WORDS}",
    )
    return all(
        any(
            re.fullmatch(known, own)
            for own in (word, word.translate(_TO_CYRILLIC), word.translate(_TO_LATIN))
        )
        for word in re.findall(r"[^\W\d]+", bare)
    )


_TO_CYRILLIC, _TO_LATIN = (
    str.maketrans("aceopxyik", "асеорхуік"),
    str.maketrans("асеорхуікмтв", "aceopxyikmtb"),
)


def unit_in(text: str, language: str | None, is_rate: bool, strict: bool = True) -> Unit:
    """Unless `strict`, words that are no unit are passed over."""
    text, unit = plain(text), Unit()
    if power := _POWER.search(text):
        exponent = int(power[1][:4])
        # Both "rate x 10^6" and "rate, 10^-6" mean millionths, and likewise times are multiples.
        unit = unit._replace(
            scale=10.0 ** max(min(-abs(exponent) if is_rate else abs(exponent), 99), -99)
        )
        text = text[: power.start()] + " " + text[power.end() :]
    inverse = bool(re.search(r"/|-\s*1\b|\bper\b", text))
    text = re.sub(r"(?<=\d)[ ,](?=\d{3}\b)", "", text)
    for word in re.findall(r"[^\W\d]+|\d+|[%‰]", text):
        hours = [own for names, own in _HOURS.items() if re.fullmatch(names, word)]
        many = [own for names, own in _MULTIPLES.items() if re.fullmatch(names, word)]
        many += [float(word)] if re.fullmatch("10{1,12}", word) else []
        if word in ("год", "г"):
            if language is None:
                raise UsageError(
                    f'"{word}" is an hour in Ukrainian and a year in Russian; write h or y'
                )
            hours = [1.0 if language == "uk" else 8760.0]
        if hours and unit.hours not in (None, hours[0]):
            raise UsageError(f'"{text.strip()}" names two units of time')
        if hours:
            unit = unit._replace(hours=hours[0])
        elif many:
            unit = unit._replace(scale=unit.scale * (1 / many[0] if is_rate else many[0]))
        elif parts := [own for names, own in _PARTS.items() if re.fullmatch(names, word)]:
            unit = unit._replace(scale=unit.scale * parts[0])
        elif re.fullmatch(_PERCENT, word):
            unit = unit._replace(percent=True)
        elif (strict or word.isdigit()) and not re.fullmatch(_FILLERS, word):
            raise UsageError(f'"{word}" is not a unit that ftree knows')
    return unit._replace(inverse=inverse)


def unit_of_title(title: str, language: str | None, is_rate: bool) -> Unit:
    """The unit follows a comma or a bracket, or else is among the last words."""
    text = plain(title)
    # In Ukrainian "час" is time, and starts a title; in Russian it is an hour, and ends one.
    text = re.sub(r"^((?:середній )?)час\b(?! *$)", r"\1", text)
    head, *tail = re.split(r"[,(\[]", text, maxsplit=1)
    # A bracket may hold a symbol, as in "Failure rate (λ), 1/h".
    rest = re.sub(
        r"\b(?:λ|μ|lambda|mu|mtbf|mttf|mttr|[qpt]|т[оов0]?|ef|mean|demand|требование|вимогу)\b",
        " ",
        "".join(tail),
    )
    # A lone letter is a symbol, unless it is plainly a unit.
    words = re.sub(r"(?<!/)\b\w\b(?<![hyч\d])(?!\.)|\b(?:t|т)\w?\d\b", " ", head)
    first, second = (
        unit_in(words, language, is_rate, strict=False),
        unit_in(rest, language, is_rate),
    )
    if None not in (first.hours, second.hours) and first.hours != second.hours:
        raise UsageError("it names two units of time")
    return Unit(
        first.hours or second.hours,
        first.scale * second.scale,
        first.percent or second.percent,
        first.inverse or second.inverse,
    )


class Header(NamedTuple):
    row: Row
    # The columns of each meaning; None for those that have none.
    columns: dict[str | None, list[int]]
    body: list[Row]

    def title(self, column: int) -> str:
        return text_of(self.row.at(column))

    def first(self, meaning: str) -> int | None:
        return self.columns[meaning][0] if meaning in self.columns else None


def find_header(table: Table, vocabulary: Vocabulary) -> Header | None:
    """The row with the most known titles, at least two. Rows above it are the table's heading."""
    best: Header | None = None
    for index, row in enumerate(table.rows[:_TITLE_ROWS]):
        columns: dict[str | None, list[int]] = {}
        for column, cell in enumerate(row.cells):
            if cell != "":
                meaning = (
                    meaning_of(cell, vocabulary)
                    if isinstance(cell, str) and len(cell) < 120
                    else None
                )
                columns.setdefault(meaning, []).append(column)
        if len(columns.keys() - {None}) > (len(best.columns.keys() - {None}) if best else 1):
            best = Header(row, columns, table.rows[index + 1 :])
        elif best and any(
            isinstance(cell, float) or re.fullmatch(r"[\d.,eE+-]+", str(cell)) for cell in row.cells
        ):
            break
    return best and tidied(best)


def tidied(header: Header) -> Header:
    """Takes in a row of units. Drops a row that numbers the columns, and repeated headers."""
    titles = header.row.cells
    numbering = [str(number) for number in range(1, sum(title != "" for title in titles) + 1)]
    body = [
        row
        for row in header.body
        if row.cells != titles and [text_of(cell) for cell in row.cells if cell != ""] != numbering
    ]
    first = min(column for own in header.columns.values() for column in own)
    # A title that is merged over both rows stands in both.
    cells = (
        ["" if own == header.row.at(i) else own for i, own in enumerate(body[0].cells)]
        if body
        else []
    )
    units = [text_of(cell).strip("-–—[]() ") for cell in cells]
    if (
        any(re.search(_UNIT_MARKS, plain(unit)) for unit in units)
        and not any(re.match(r"(?!1 ?/|10 ?\^|1000 )[\d.,]", plain(unit)) for unit in units)
        and re.fullmatch(_UNITS_ROW, plain(units[first] if first < len(units) else ""))
        and len(units) <= len(titles)
    ):
        joined = zip_longest(map(text_of, titles), units, fillvalue="")
        row = header.row._replace(
            cells=[f"{title}, {own}" if title and own else title for title, own in joined]
        )
        return header._replace(row=row, body=body[1:])
    return header._replace(body=body)


def untitled(header: Header) -> list[int]:
    """The columns that hold something, and have no title or share one with their neighbour."""
    titles = header.row.cells
    bare = [column for column, title in enumerate(titles) if title == ""]
    return [column for column in bare if any(row.at(column) != "" for row in header.body)]
