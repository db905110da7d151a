"""What the words in a journal's cells say."""

import re

from ftree.messages import UsageError
from ftree.readers.tables.table import Cell, text_of

_YES = r"1([.,]0+)?|true|yes|y|x|\+|да|так|истина|істина"
_NO = r"0([.,]0+)?|false|no|n|-|нет|ні|ложь|хибність"
_FAILED = r"f|failed|failure|отказ|отказал\w?|відмова|відмов(ив|ил\w)|не(исправ|справ)(ен|н\w+)"
_WORKING = (
    r"s|suspended|suspension|censored|working|running|defect|no failure|работает|працює"
    r"|исправ(ен|н\w+)|справн(ий|а|е|і)|дефект|без (отказа|відмови)|цензур\w*"
)
_MERE_DEFECT = re.compile(
    r"^(defect|дефект|none|нет|ні|немає)\W*$|\b(no|without) (failure|effect|consequence)"
    r"|\b(без|нет|немає) (отказ|відмов|последств|наслідк)"
)
_TOTAL = re.compile(
    r"((sub|grand )?totals?|sum|average|mean|итого?|всего|сумма|среднее|в среднем|разом|[ув]сього"
    r"|сума|середнє|підсумок)( (for|of|по|за|для|отказов|відмов|значение)\b.*)?\W*"
)
_NUMBERED = re.compile(
    r"(?:(?:oven|unit|battery|печь|піч|батарея|кб)[ -]?)?(?:(?:№|#|no\.?|n) ?)?0*(\d+)(?:[.,]0)?"
)


def is_yes_or_no(cell: Cell) -> bool:
    return bool(re.fullmatch(f"{_YES}|{_NO}", text_of(cell).casefold()))


def failed_in(cell: Cell, yes_failed: bool = True) -> bool:
    """A yes answers the column's title. A word such as "working" needs no title."""
    text = text_of(cell).casefold().removesuffix(".")
    meanings = {_YES: yes_failed, _NO: not yes_failed, _FAILED: True, _WORKING: False}
    for words, failed in meanings.items():
        if re.fullmatch(words, text):
            return failed
    raise UsageError(f'"{text_of(cell)}" does not say whether it failed; write 1 or 0')


def is_mere_defect(consequence: str) -> bool:
    return bool(_MERE_DEFECT.search(consequence.casefold()))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell.casefold()))


def numbered(text: str) -> str:
    """An oven or battery, with 5 for 05, 5.0 and "oven no. 5"."""
    found = _NUMBERED.fullmatch(text.casefold())
    return found[1] if found else text


def folded(text: str) -> str:
    """What is left of a name without its case, a last full stop, and spaces beside a letter."""
    text = text.casefold().replace("ё", "е").rstrip(".,; ")
    return re.sub(r"(?<!\d) | (?!\d)", "", text)
