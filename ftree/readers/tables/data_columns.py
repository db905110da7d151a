"""What the columns of a data table mean.

A meaning such as "repair rate" is an identifier, and a key of `DataRow.numbers`. A message shows
it through `MEANING_LABELS`.
"""

import re

from ftree.domain.transforms.data.laws import QUANTITY_LABELS
from ftree.messages import Message

from .headers import Header
from .titles import in_each_alphabet, normalised
from .units import FILLER_WORDS, UNIT_WORDS

VOCABULARY = {
    # Only with its hyphens. A column "On each demand" may well hold probabilities.
    "demand": r"^on-each-demand$",
    "unavailability": r"unavailab|неготовн",
    "cost": r"cost|price|стоимост|цена|вартіст|ціна",
    # These titles look like a probability or a time, but mean something else.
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
# The words that the title of each quantity may have.
_WORDS_BY_MEANING = {
    "probability": (
        r"prob|probabilit\w+|unreliability|pfd|pfdavg|on|demand|occurrence|fault"
        r"|(вероятн|[йі]мов[іи]рн|требован|вимог)\w*"
    ),
    "unavailability": r"(unavailab|неготовн|коэфф|коеф)\w*|кнг|factor",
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
# These words do not change the meaning of any title.
_NEUTRAL_WORDS = (
    r"\w|mean|average|avg|point|estimate|value|the|event|basic|element|component|equipment|part"
    r"|(средн|середн|оценк|оцінк|значен|событи|поді|[эе]лемент|оборудован|обладнан|расчетн"
    r"|розрахунк|точечн|базов|возникнов|появлен|виникн)\w*|одного|однієї|ср|сер"
)

RATES = ("rate", "repair rate")
TIMES = ("mtbf", "repair time", "test interval")
# The meanings of the columns that hold numbers.
QUANTITIES = ("probability", "unavailability", *RATES, *TIMES, "error factor", "cost", "value")
MEANING_LABELS = {**QUANTITY_LABELS, "unavailability": Message("unavailability")}


def without_misleading_titles(header: Header) -> Header:
    """Return the header with the meaning "other" for each title that only sounds like a quantity.

    For example, "Year of the last repair" has the word "repair", but is not a repair time.
    """
    columns: dict[str | None, list[int]] = {}
    for meaning, candidates in header.columns.items():
        for column in candidates:
            is_misleading = meaning is not None and _is_misleading(header.title(column), meaning)
            columns.setdefault("other" if is_misleading else meaning, []).append(column)
    return header._replace(columns=columns)


def _is_misleading(title: str, meaning: str) -> bool:
    """Return whether a title has a word, before its unit, that does not belong to its meaning."""
    if meaning not in _WORDS_BY_MEANING:
        return False
    text = normalised(title)
    # In Russian and Ukrainian texts, P(t) is the probability of no failure.
    if meaning == "probability" and re.search(r"\b[pр] ?\(t\)", text):
        return True
    allowed = f"{_WORDS_BY_MEANING[meaning]}|{_NEUTRAL_WORDS}|{FILLER_WORDS}|{UNIT_WORDS}"
    without_unit = re.split(r"[,(\[]", text)[0]
    for word in re.findall(r"[^\W\d]+", without_unit):
        if not any(re.fullmatch(allowed, spelling) for spelling in (word, *in_each_alphabet(word))):
            return True
    return False
