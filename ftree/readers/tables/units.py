"""The unit in a cell or in the title of a column, in English, Russian or Ukrainian."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ftree.messages import Message, UsageError

from .titles import Language, normalised

# FIT is failures per 10^9 hours, and FPMH is failures per million hours.
FIT_HOURS = 1e9
FPMH_HOURS = 1e6
_HOURS_BY_WORD = {
    r"h|hr|hrs|hours?|hourly|ч|час|часа|часы|часов|часах|годин[аиу]?|годинах": 1.0,
    r"y|yr|yrs|years?|yearly|annum|annual|лет|года|годы|годах|рік|р|роки|років|роках": 8760.0,
    r"d|days?|сут|сутки|суток|сутках|дн|дни|дней|днях|день|доба|доби|добу|діб|дні|днів": 24.0,
    r"min|mins|minutes?|мин|минут[ыа]?|минутах|хв|хвилин[аиу]?": 1 / 60,
    r"s|sec|seconds?|с|сек": 1 / 3600,
    r"weeks?|wk|нед|недел\w+|тиж|тижн\w+": 168.0,
    r"months?|mo|мес|месяц\w*|міс|місяц\w*": 730.0,
    r"fit|fits": FIT_HOURS,
    r"fpmh": FPMH_HOURS,
}
# These words mean an hour in Ukrainian and a year in Russian.
_HOUR_OR_YEAR = ("год", "г")
_MULTIPLES_BY_WORD = {
    r"thousands?|тыс|тис|тысяч\w*|тисяч\w*": 1e3,
    r"millions?|mln|млн": 1e6,
    r"billions?|млрд": 1e9,
}
_FRACTIONS_BY_WORD = {r"‰|permille|промилле|проміле": 1e-3, "ppm": 1e-6}
_PERCENT = r"%|percent\w*|процент\w*|відсот\w*"
UNIT_WORDS = "|".join(
    [*_HOURS_BY_WORD, *_MULTIPLES_BY_WORD, *_FRACTIONS_BY_WORD, _PERCENT, *_HOUR_OR_YEAR]
)
# These words may stand in a unit, and do not change it.
FILLER_WORDS = (
    r"in|per|of|failures?|x|в|у|за|на|отказ\w*|відмов\w*|1|per-unit|доли|долях|частк\w+|ед|од"
    r"|отк|відм|о|е|отн"
)
_POWER_OF_TEN = re.compile(r"(?:1e|\be|10\s*\^|10(?=-\d))\s*\(?([+-]?\d+)\)?")
_LARGEST_EXPONENT = 99
# These may stand in brackets before the unit, as in "Failure rate (λ), 1/h".
_SYMBOLS = r"\b(?:λ|μ|lambda|mu|mtbf|mttf|mttr|[qpt]|т[оов0]?|ef|mean|demand|требование|вимогу)\b"
# Before the comma, a single letter is a symbol unless it is clearly a unit. So is "T0".
_LETTER_SYMBOLS = r"(?<!/)\b\w\b(?<![hyч\d])(?!\.)|\b(?:t|т)\w?\d\b"


class Unit(NamedTuple):
    """What a written unit says. `Unit()` says nothing."""

    # The hours in the unit of time, if one is named.
    hours: float | None = None
    # The factor by which the number is multiplied.
    scale: float = 1.0
    percent: bool = False
    # Whether the unit is written with "per", "/" or "-1".
    inverse: bool = False


def parse_unit(text: str, language: Language | None, is_rate: bool, strict: bool = True) -> Unit:
    """Return the unit in a text such as "1/h", "тыс. ч" or "per million hours".

    A multiple divides the number if `is_rate` is true, and otherwise multiplies it. If `strict` is
    false, words that are not units are ignored.
    """
    text, scale = _take_power_of_ten(normalised(text), is_rate)
    inverse = bool(re.search(r"/|-\s*1\b|\bper\b", text))
    text = re.sub(r"(?<=\d)[ ,](?=\d{3}\b)", "", text)  # "1 000" is one word.
    hours, percent = None, False
    for word in re.findall(r"[^\W\d]+|\d+|[%‰]", text):
        if word_hours := _hours_in(word, language):
            if hours not in (None, word_hours):
                raise _two_units_of_time(text.strip())
            hours = word_hours
        elif multiple := _multiple_in(word):
            scale *= 1 / multiple if is_rate else multiple
        elif fraction := _look_up(word, _FRACTIONS_BY_WORD):
            scale *= fraction
        elif re.fullmatch(_PERCENT, word):
            percent = True
        elif (strict or word.isdigit()) and not re.fullmatch(FILLER_WORDS, word):
            raise UsageError(Message('"{word}" is not a unit that ftree knows.', word=word))
    return Unit(hours, scale, percent, inverse)


def unit_of_title(title: str, language: Language | None, is_rate: bool) -> Unit:
    """Return the unit that follows a comma or a bracket in a title, or is among its words."""
    # In Ukrainian "час" is "time", and starts a title. In Russian it is "hour", and ends one.
    text = re.sub(r"^((?:середній )?)час\b(?! *$)", r"\1", normalised(title))
    head, *tail = re.split(r"[,(\[]", text, maxsplit=1)
    in_head = parse_unit(re.sub(_LETTER_SYMBOLS, " ", head), language, is_rate, strict=False)
    in_tail = parse_unit(re.sub(_SYMBOLS, " ", "".join(tail)), language, is_rate)
    if in_head.hours and in_tail.hours and in_head.hours != in_tail.hours:
        raise _two_units_of_time(title)
    return Unit(
        in_head.hours or in_tail.hours,
        in_head.scale * in_tail.scale,
        in_head.percent or in_tail.percent,
        in_head.inverse or in_tail.inverse,
    )


def _take_power_of_ten(text: str, is_rate: bool) -> tuple[str, float]:
    """Return the text without its power of ten, and the scale that the power gives.

    Both "rate x 10^6" and "rate, 10^-6" mean millionths. For a time, both mean millions.
    """
    power = _POWER_OF_TEN.search(text)
    if not power:
        return text, 1.0
    exponent = min(abs(int(power[1][:4])), _LARGEST_EXPONENT)
    scale = 10.0 ** (-exponent if is_rate else exponent)
    return f"{text[: power.start()]} {text[power.end() :]}", scale


def _hours_in(word: str, language: Language | None) -> float | None:
    if word not in _HOUR_OR_YEAR:
        return _look_up(word, _HOURS_BY_WORD)
    if language is None:
        raise UsageError(
            Message(
                '"{word}" is an hour in Ukrainian and a year in Russian. Write h or y.', word=word
            )
        )
    return 1.0 if language == "uk" else 8760.0


def _multiple_in(word: str) -> float | None:
    return float(word) if re.fullmatch("10{1,12}", word) else _look_up(word, _MULTIPLES_BY_WORD)


def _look_up(word: str, values_by_pattern: Mapping[str, float]) -> float | None:
    for pattern, value in values_by_pattern.items():
        if re.fullmatch(pattern, word):
            return value
    return None


def _two_units_of_time(text: str) -> UsageError:
    return UsageError(Message('"{text}" names two units of time.', text=text))
