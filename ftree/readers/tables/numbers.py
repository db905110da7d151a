"""Numbers in the cells of a table, as people type them."""

import re
import unicodedata
from collections.abc import Iterable

from ftree.domain.quantities import parse_number
from ftree.messages import UsageError

from .cells import Unsaved
from .table import Cell, text_of

_BLANKS = ("", "-", "–", "—", "n/a", "na", "н/д", "нд", "нет", "немає", "нет данных", "?")
_DIGITS = r"[+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d*)[\d.,]*"
_NUMBER = re.compile(rf"({_DIGITS})(?:\s*(?:[eе]|[x×х*·∙⋅]\s*10\s*\^?)\s*\(?([+-]?\d+)\)?)?\s*(.*)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _BLANKS


def _parts(cell: str) -> tuple[str, str, str]:
    text = re.sub("[⁻⁺⁰¹²³⁴-⁹]+", lambda found: "^" + found[0], cell.casefold())
    text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))
    found = _NUMBER.fullmatch(re.sub(r"^10\s*\^", "1*10^", text))
    if not found or not re.search(r"\d", found[1]):
        raise UsageError(f'"{cell}" is not a number')
    return re.sub("[ '’]", "", found[1]), found[2] or "", found[3]


class Numbers:
    """A mark such as that in 43,800 is read by how the table's other numbers are written."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._decimal_marks: set[str] = set()
        for cell in (cell for cell in cells if isinstance(cell, str)):
            digits = re.match(r"[+-]?\d*([.,])\d+(?![\d.,])", cell)
            if digits and (
                not _GROUPED.fullmatch(digits[0])
                or re.match("[eEеЕ][+-]?\\d", cell[digits.end() :])
            ):
                self._decimal_marks.add(digits[1])

    def read(self, cell: Cell) -> tuple[float, str]:
        """The number, and any text after it."""
        if isinstance(cell, float):
            return float(cell), getattr(cell, "unit", "")
        if isinstance(cell, Unsaved):
            raise UsageError(
                f"the formula {cell.formula} has no saved result; open the workbook and save it "
                "again"
            )
        if not isinstance(cell, str):
            raise UsageError(
                f"{text_of(cell)} is not a number; the spreadsheet may have taken one for a date"
            )
        digits, exponent, rest = _parts(cell)
        if re.match(r"[\d.,]|[/:-]\s*\d", rest) and not re.match(r"1\s*/\s*\D", rest):
            raise UsageError(f'"{cell}" is not a number')
        return parse_number(
            self._with_point(digits, bool(exponent)) + f"e{exponent}" * bool(exponent)
        ), rest

    def _with_point(self, digits: str, scientific: bool) -> str:
        marks = re.findall("[.,]", digits)
        if len(marks) > 1:
            grouping = re.escape(marks[0])
            if not re.fullmatch(
                rf"[+-]?\d{{1,3}}({grouping}\d{{3}})+((?!{grouping})[.,]\d*)?", digits
            ):
                raise UsageError(f'"{digits}" is not a number')
            return digits.replace(marks[0], "").replace(",", ".")
        if _GROUPED.fullmatch(digits) and not scientific:
            readings = digits.replace(",", "."), digits.replace(marks[0], "")
            if (
                self._decimal_marks - {marks[0]}
                if marks[0] == "."
                else self._decimal_marks != {","}
            ):
                raise UsageError(
                    f'"{digits}" could mean {" or ".join(readings)}; write it without the mark, '
                    "or with another digit"
                )
        return digits.replace(",", ".")
