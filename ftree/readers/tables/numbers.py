"""Numbers in the cells of a table, as people type them."""

import re
import unicodedata
from collections.abc import Iterable

from ftree.domain.quantities import parse_number
from ftree.messages import Message, UsageError

from .cells import Cell, UnsavedFormula, text_of

# Spaces or apostrophes may stand between the thousands.
_DIGITS = r"[+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d*)[\d.,]*"
# A Latin or Cyrillic "e", or a multiplication by a power of ten.
_EXPONENT = r"\s*(?:[eе]|[x×х*·∙⋅]\s*10\s*+\^?)\s*\(?(?P<exponent>[+-]?\d+)\)?"
_NUMBER = re.compile(rf"(?P<digits>{_DIGITS})(?:{_EXPONENT})?\s*(?P<rest>.*)")
# In a number such as 43,800 the mark may be a decimal mark or stand between the thousands.
_AMBIGUOUS_MARK = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


class NumberReader:
    """Reads the numbers of one table.

    The mark in a number such as 43,800 is read by the way in which the other `cells` are written.
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        marks = (_certain_decimal_mark(cell) for cell in cells if isinstance(cell, str))
        self._decimal_marks = {mark for mark in marks if mark}

    def read(self, cell: Cell) -> tuple[float, str]:
        """Return the number in a cell, and any text after it."""
        if isinstance(cell, float):
            return float(cell), getattr(cell, "unit", "")
        if isinstance(cell, UnsavedFormula):
            raise UsageError(
                Message(
                    "The formula {formula} has no saved result. Open the workbook and save it "
                    "again.",
                    formula=cell.formula,
                )
            )
        if not isinstance(cell, str):
            raise UsageError(
                Message(
                    "{cell} is not a number. The spreadsheet may have changed a number to a date.",
                    cell=text_of(cell),
                )
            )
        digits, exponent, rest = _split_number(cell)
        if exponent:
            return parse_number(f"{_with_decimal_point(digits)}e{exponent}"), rest
        self._refuse_ambiguous_mark(digits)
        return parse_number(_with_decimal_point(digits)), rest

    def _refuse_ambiguous_mark(self, digits: str) -> None:
        """Take a point as decimal unless the table has decimal commas. A comma needs proof."""
        ambiguous = _AMBIGUOUS_MARK.fullmatch(digits)
        if not ambiguous:
            return
        mark = ambiguous[1]
        if mark == "." and "," not in self._decimal_marks:
            return
        if mark == "," and self._decimal_marks == {","}:
            return
        raise UsageError(
            Message(
                '"{text}" could mean {decimal} or {whole}. Write it without the mark, or add one '
                "more digit after the mark.",
                text=digits,
                decimal=digits.replace(",", "."),
                whole=digits.replace(mark, ""),
            )
        )


def _certain_decimal_mark(text: str) -> str | None:
    """Return the mark in a number, if it can only be a decimal mark."""
    number = re.match(r"[+-]?\d*([.,])\d+(?![\d.,])", text)
    if not number:
        return None
    has_exponent = re.match(r"[eEеЕ][+-]?\d", text[number.end() :])
    return number[1] if has_exponent or not _AMBIGUOUS_MARK.fullmatch(number[0]) else None


def _split_number(cell: str) -> tuple[str, str, str]:
    """Return the digits with their marks, the exponent, and the text after the number."""
    text = re.sub("[⁻⁺⁰¹²³⁴-⁹]+", r"^\g<0>", cell.casefold())
    text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))
    parts = _NUMBER.fullmatch(re.sub(r"^10\s*\^", "1*10^", text))
    if not parts or not re.search(r"\d", parts["digits"]):
        raise _not_a_number(cell)
    rest = parts["rest"]
    # A second number makes a range, a fraction or a time. A unit such as "1/h" is not one.
    if re.match(r"[\d.,]|[/:-]\s*\d", rest) and not re.match(r"1\s*/\s*\D", rest):
        raise _not_a_number(cell)
    return re.sub("[ '’]", "", parts["digits"]), parts["exponent"] or "", rest


def _with_decimal_point(digits: str) -> str:
    """Return the digits with a decimal point. Of several marks, the first separates thousands."""
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        separator = re.escape(marks[0])
        grouped = rf"[+-]?\d{{1,3}}({separator}\d{{3}})+((?!{separator})[.,]\d*)?"
        if not re.fullmatch(grouped, digits):
            raise _not_a_number(digits)
        digits = digits.replace(marks[0], "")
    return digits.replace(",", ".")


def _not_a_number(text: str) -> UsageError:
    return UsageError(Message('"{text}" is not a number.', text=text))
