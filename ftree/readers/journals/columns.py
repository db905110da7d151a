"""What the columns of a journal mean."""

from collections.abc import Mapping

from ftree.domain.names import quoted
from ftree.messages import Speller, UsageError
from ftree.readers.tables.headers import UNIT_WORDS, Header, find_header, meaning_of, plain, tidied
from ftree.readers.tables.table import Table, text_of

_REPAIR = r"(восстановл|відновл|ремонт|устранен|усунен)\w*"
_LENGTH = r"(врем|час|продолжит|длительн|тривал)\w*"
# What may follow "downtime" and leave it one: not "cost" or "date".
_OF_WHAT = (
    rf"( (of|the|in|oven|unit|equipment|в|у|печ[иі]|агрегат[ау]|оборудования|обладнання"
    rf"|[эе]лемент[ау]|{UNIT_WORDS})\.?)*$"
)
# It stands for a title, and gives every row the name of its sheet or file.
SHEET = "sheet"
_PATTERNS = {
    "number": [r"^(№|no\.?|#|n|nr|row|record)( ?[пз]/п)?$"],
    "date": [
        r"^(failure |event )?(date|date ?time|timestamp|date and time|date of failure)$",
        r"^дата( (и|та|і) (время|час))?( (отказ|відмов|событ|поді|обнаруж|виявл|запис)\w*)?$",
    ],
    "repair_time": [
        r"^(down ?time|mttr|outage|time to (repair|restore))( (time|duration))?" + _OF_WHAT,
        r"^(repair|restoration) (time|duration|hours)" + _OF_WHAT,
        rf"^(прост[оі]й|{_LENGTH} ({_REPAIR}|просто[яю])){_OF_WHAT}",
    ],
    "clock": [r"^(time of day|clock|время суток|час доби)$"],
    "time": [
        r"^(time|hours|life|lifetime|age|ttf|tbf|время|час)$|^time (to|between) failures?$",
        r"^(operating|running|service) (time|hours)$|^hours of operation$",
        r"^время (работы|отказа)$|^час (роботи|відмови)$",
        r"^(наработка|напрацювання|наробіток)( (до|на|между|між) \w+)?" + _OF_WHAT,
    ],
    "censored": [r"^(is )?(censored|suspended|suspension)$|^(цензур|приостанов|призупин)"],
    "failed": [
        r"^(is )?(failed|failure|status|observed|отказ|отказал|відмова|відмовив)\??$",
        r"^(статус|стан|состояние)( \w+)?$|^(признак|ознака) (отказа|відмови)$",
        r"^(number of )?failures$|^(число|количество|кол-во|кількість) (отказов|відмов)$",
    ],
    "symptom": ["symptom|failure mode|прояв|признак|ознак|(вид|тип|характер) (отказ|відмов)"],
    "cause": ["cause|причин"],
    "consequence": ["consequence|effect|последств|наслід"],
    "repair": ["(kind|type) of repair|repair (kind|type)|(вид|тип) ремонт"],
    "battery": ["batter|батаре"],
    "unit": [
        r"^(unit|oven|serial)( (no\.?|number|id))?$",
        r"^(no\.? ?|номер )?(печ[ьиі]|піч|объекта?|обєкта?|агрегата?|единица|одиниця)( no)?$",
    ],
    "side": ["^(side|сторона|бік)$"],
    "part": ["^(part|деталь|узел|вузол)$"],
    "element": [
        "element|component|equipment|^(event|item)$|[эе]лемент|компонент|оборудов|обладнан"
    ],
}
VOCABULARY = {meaning: "|".join(patterns) for meaning, patterns in _PATTERNS.items()}
MEANINGS = [key for key in VOCABULARY if key != "number"]
_ALIASES = {"downtime": "repair_time", "oven": "unit"}


def columns_chosen(chosen: Mapping[str, str]) -> dict[str, str]:
    """The title that the user gives each meaning; "" where no column has it."""
    own = {}
    for key, title in chosen.items():
        if (meaning := _ALIASES.get(key, key)) not in MEANINGS:
            hint = Speller(MEANINGS).hint(key) or f" They are {quoted(MEANINGS, 20)}."
            raise UsageError(f'a journal has no column that means "{key}".{hint}')
        own[meaning] = "" if plain(title) == "none" else plain(title)
    return own


def header_of(table: Table, chosen: Mapping[str, str]) -> Header | None:
    rest = {key: pattern for key, pattern in VOCABULARY.items() if key not in chosen}
    if wanted := set(chosen.values()) - {"", SHEET}:
        rows = enumerate(table.rows[:50])
        index = next((i for i, r in rows if wanted <= {plain(text_of(c)) for c in r.cells}), None)
    else:
        found = find_header(table, VOCABULARY) or _lone_column(table)
        if not found or not chosen:
            return found
        index = [row.place for row in table.rows].index(found.row.place)
    if index is None:
        return None
    columns: dict[str | None, list[int]] = {}
    for column, cell in enumerate(table.rows[index].cells):
        if title := plain(text_of(cell)):
            named = next((key for key in chosen if chosen[key] == title), None)
            columns.setdefault(named or meaning_of(title, rest), []).append(column)
    return tidied(Header(table.rows[index], columns, table.rows[index + 1 :]))


def _lone_column(table: Table) -> Header | None:
    first = table.rows[0]
    meaning = meaning_of(text_of(first.cells[0]), VOCABULARY)
    lone = meaning in ("time", "date") and len(first.cells) == 1
    return Header(first, {meaning: [0]}, table.rows[1:]) if lone else None


def is_journal(table: Table) -> bool:
    header = find_header(table, VOCABULARY)
    return bool(header and header.columns.keys() & {"date", "time"})
