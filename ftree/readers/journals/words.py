"""What the words in a journal's cells mean, in English, Russian or Ukrainian."""

import re

from ftree.messages import Message, UsageError
from ftree.readers.tables.cells import Cell, text_of

_YES = r"1([.,]0+)?|true|yes|y|x|\+|да|так|истина|істина"
_NO = r"0([.,]0+)?|false|no|n|-|нет|ні|ложь|хибність"
_FAILED = r"f|failed|failure|отказ|отказал\w?|відмова|відмов(ив|ил\w)|не(исправ|справ)(ен|н\w+)"
_WORKING = (
    r"s|suspended|suspension|censored|working|running|defect|no failure|работает|працює"
    r"|исправ(ен|н\w+)|справн(ий|а|е|і)|дефект|без (отказа|відмови)|цензур\w*"
)
_DEFECT_WITHOUT_FAILURE = re.compile(
    r"^(defect|дефект|none|нет|ні|немає)\W*$|\b(no|without) (failure|effect|consequence)"
    r"|\b(без|нет|немає) (отказ|відмов|последств|наслідк)"
)
_TOTAL = re.compile(
    r"((sub|grand )?totals?|sum|average|mean|итого?|всего|сумма|среднее|в среднем|разом|[ув]сього"
    r"|сума|середнє|підсумок)( (for|of|по|за|для|отказов|відмов|значение)\b.*)?\W*"
)
_UNIT_NUMBER = re.compile(
    r"(?:(?:oven|unit|battery|печь|піч|батарея|кб)[ -]?)?(?:(?:№|#|no\.?|n) ?)?0*(\d+)(?:[.,]0)?"
)


def is_yes_or_no(cell: Cell) -> bool:
    """Return whether a cell only answers the title of its column."""
    return bool(re.fullmatch(f"{_YES}|{_NO}", text_of(cell).casefold()))


def means_failure(cell: Cell, yes_means_failure: bool = True) -> bool:
    """Return whether a cell says that the unit failed.

    "Yes" and "no" answer the title, which may be "failed" or "censored". A word such as "working"
    means the same under any title.
    """
    text = text_of(cell).casefold().removesuffix(".")
    answers = {_YES: yes_means_failure, _NO: not yes_means_failure, _FAILED: True, _WORKING: False}
    for pattern, failed in answers.items():
        if re.fullmatch(pattern, text):
            return failed
    raise UsageError(
        Message('"{text}" does not say whether the unit failed. Write 1 or 0.', text=text_of(cell))
    )


def is_defect_without_failure(consequence: str) -> bool:
    """Return whether a consequence says that the unit did not fail."""
    return bool(_DEFECT_WITHOUT_FAILURE.search(consequence.casefold()))


def is_total(cell: Cell) -> bool:
    """Return whether a cell starts a row of totals or of averages."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell.casefold()))


def unit_number(text: str) -> str:
    """Return "5" for an oven or battery written as 05, 5.0 or "oven no. 5". Other text stays."""
    number = _UNIT_NUMBER.fullmatch(text.casefold())
    return number[1] if number else text


def simplified(name: str) -> str:
    """Return a name without its case, its final punctuation, and the spaces beside its letters."""
    name = name.casefold().replace("ё", "е").rstrip(".,; ")
    return re.sub(r"(?<!\d) | (?!\d)", "", name)
