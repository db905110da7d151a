"""What the columns of a journal mean.

A meaning, such as "repair_time", is an identifier. The user types it to choose a column, so a
message shows it as it is.
"""

from collections.abc import Mapping

from ftree.messages import Message, Names, Speller, UsageError, sentences
from ftree.readers.tables.cells import text_of
from ftree.readers.tables.headers import MOST_HEADING_ROWS, Header, find_header, tidy_header
from ftree.readers.tables.table import Table
from ftree.readers.tables.titles import meaning_of, normalised
from ftree.readers.tables.units import UNIT_WORDS

_REPAIR = r"(восстановл|відновл|ремонт|устранен|усунен)\w*"
_DURATION = r"(врем|час|продолжит|длительн|тривал)\w*"
# These words may follow "downtime" without changing its meaning. "Cost" or "date" would change it.
_HARMLESS_ENDING = (
    rf"( (of|the|in|oven|unit|equipment|в|у|печ[иі]|агрегат[ау]|оборудования|обладнання"
    rf"|[эе]лемент[ау]|{UNIT_WORDS})\.?)*$"
)
_PATTERNS = {
    "number": [r"^(№|no\.?|#|n|nr|row|record)( ?[пз]/п)?$"],
    "date": [
        r"^(failure |event )?(date|date ?time|timestamp|date and time|date of failure)$",
        r"^дата( (и|та|і) (время|час))?( (отказ|відмов|событ|поді|обнаруж|виявл|запис)\w*)?$",
    ],
    "repair_time": [
        r"^(down ?time|mttr|outage|time to (repair|restore))( (time|duration))?" + _HARMLESS_ENDING,
        r"^(repair|restoration) (time|duration|hours)" + _HARMLESS_ENDING,
        rf"^(прост[оі]й|{_DURATION} ({_REPAIR}|просто[яю])){_HARMLESS_ENDING}",
    ],
    "clock": [r"^(time of day|clock|время суток|час доби)$"],
    "time": [
        r"^(time|hours|life|lifetime|age|ttf|tbf|время|час)$|^time (to|between) failures?$",
        r"^(operating|running|service) (time|hours)$|^hours of operation$",
        r"^время (работы|отказа)$|^час (роботи|відмови)$",
        r"^(наработка|напрацювання|наробіток)( (до|на|между|між) \w+)?" + _HARMLESS_ENDING,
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
_CHOOSABLE_MEANINGS = [meaning for meaning in VOCABULARY if meaning != "number"]
_ALIASES = {"downtime": "repair_time", "oven": "unit"}

# The normalised title that the user chose for each meaning, or one of the two values below.
ChosenColumns = Mapping[str, str]
# No column has the meaning.
NO_COLUMN = ""
# Every row takes its value from the name of its sheet or file.
SHEET_NAME = "sheet"


def column_key(title: str) -> str:
    """Return the key of a column in an entry: its meaning, or else its title."""
    return meaning_of(title, VOCABULARY) or normalised(title)


def parse_chosen_columns(titles_by_meaning: Mapping[str, str]) -> ChosenColumns:
    """Check the meanings that the user typed, and normalise their titles."""
    chosen = {}
    for word, title in titles_by_meaning.items():
        meaning = _ALIASES.get(word, word)
        if meaning not in _CHOOSABLE_MEANINGS:
            advice = Speller(_CHOOSABLE_MEANINGS).suggest(word) or Message(
                "The meanings are {meanings}.",
                meanings=Names(_CHOOSABLE_MEANINGS, len(_CHOOSABLE_MEANINGS)),
            )
            cause = Message('A journal has no column that means "{meaning}".', meaning=word)
            raise UsageError(sentences(cause, advice))
        chosen[meaning] = NO_COLUMN if normalised(title) == "none" else normalised(title)
    return chosen


def required_titles(chosen: ChosenColumns) -> list[str]:
    """Return the chosen titles that a header must have."""
    return [title for title in chosen.values() if title not in (NO_COLUMN, SHEET_NAME)]


def is_journal(table: Table) -> bool:
    """Return whether a table has a header with dates or with hours of operation."""
    header = find_header(table, VOCABULARY)
    return header is not None and _has_dates_or_hours(header)


def find_journal_header(table: Table, chosen: ChosenColumns) -> Header | None:
    """Return the header of a table, or None if it has no dates and no hours of operation."""
    header = _header_with_choices(table, chosen) if chosen else _recognised_header(table)
    return header if header and _has_dates_or_hours(header) else None


def _has_dates_or_hours(header: Header) -> bool:
    return "date" in header.columns or "time" in header.columns


def _recognised_header(table: Table) -> Header | None:
    """Return a header with several known titles, or with one title of dates or hours."""
    if header := find_header(table, VOCABULARY):
        return header
    first_row = table.rows[0]
    meaning = meaning_of(text_of(first_row.cells[0]), VOCABULARY)
    if meaning in ("time", "date") and len(first_row.cells) == 1:
        return Header(first_row, {meaning: [0]}, table.rows[1:])
    return None


def _header_with_choices(table: Table, chosen: ChosenColumns) -> Header | None:
    """Return a header in which each chosen meaning belongs only to its chosen title."""
    index = _header_index(table, chosen)
    if index is None:
        return None
    vocabulary = {
        meaning: pattern for meaning, pattern in VOCABULARY.items() if meaning not in chosen
    }
    columns: dict[str | None, list[int]] = {}
    for column, cell in enumerate(table.rows[index].cells):
        if title := normalised(text_of(cell)):
            choice = next((meaning for meaning in chosen if chosen[meaning] == title), None)
            columns.setdefault(choice or meaning_of(title, vocabulary), []).append(column)
    return tidy_header(Header(table.rows[index], columns, table.rows[index + 1 :]))


def _header_index(table: Table, chosen: ChosenColumns) -> int | None:
    """Return the index of the first row with all the chosen titles, or else of the usual header."""
    if titles := set(required_titles(chosen)):
        for index, row in enumerate(table.rows[:MOST_HEADING_ROWS]):
            if titles <= {normalised(text_of(cell)) for cell in row.cells}:
                return index
        return None
    header = _recognised_header(table)
    if header is None:
        return None
    return [row.location for row in table.rows].index(header.row.location)
