"""The sheets of a workbook, with their cells as the user sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ftree.messages import LimitError
from ftree.readers.text import MOST_BYTES

from .cells import Percent, Suffixed, Unsaved

_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
# An error in a cell, or a format that shows a percentage or a unit.
_SUBTLE = re.compile(
    rb' t="e"|<xf [^>]*numFmtId="(9|10)"|formatCode="[^"]*(%|&quot;|\\[^ .:/,()-])'
)
_PLACE = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"')


class Sheet(NamedTuple):
    title: str
    rows: Iterable[Iterable[Any]]
    hidden: bool
    # The first and last row and column of each merged cell, from 0; None if they are not known.
    merged: Iterable[Sequence[Sequence[int]]] | None


def sheets_in(data: bytes, name: str, most_cells: int) -> Iterator[Sheet]:
    """Calamine is quick. Only openpyxl tells an error or an unsaved formula from a blank cell."""
    formulas = subtle = sparse = merges = False
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive and sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise LimitError(
            f"{name}: unpacked, the workbook is larger than the file size limit, 512 MB"
        )
    members = archive.namelist() if archive else []
    for member in members if "xl/workbook.xml" in map(str.lower, members) else ():
        part = archive.read(member) if archive and member.endswith(".xml") else b""
        formulas, subtle = (
            formulas or bool(_FORMULA.search(part)),
            subtle or bool(_SUBTLE.search(part)),
        )
        # Calamine would make room for every cell up to a stray one.
        sparse, merges = sparse or _extent(part) > most_cells, merges or b"mergeCell " in part
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    careful = dict(_xlsx(data, formulas)) if formulas or subtle or sparse else None
    for own in (own for own in book.sheets_metadata if careful is None or own.name in careful):
        sheet = None if sparse else book.get_sheet_by_name(own.name)
        rows = (
            careful[own.name]
            if careful
            else sheet.to_python(skip_empty_area=False)
            if sheet
            else ()
        )
        merged = (sheet.merged_cell_ranges or ()) if sheet else None if merges else ()
        yield Sheet(own.name, rows, own.visible != SheetVisibleEnum.Visible, merged)


def _extent(part: bytes) -> int:
    places = _PLACE.findall(part)
    letters = max({letters for letters, _ in places}, key=lambda own: (len(own), own), default=b"")
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return columns * max((int(row) for _, row in places), default=0)


def _xlsx(data: bytes, has_formulas: bool) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        values, formulas = (
            openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=only, keep_links=False
            )
            for only in (True, False)
        )

    def content(cell: Any, written: Any) -> Any:
        if cell.value is None and written.data_type == "f" and cell.data_type == "n":
            return Unsaved(str(written.value))
        if type(cell.value) not in (int, float):
            return cell.value
        style = (cell.number_format or "").partition(";")[0]
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return Percent(cell.value)
        suffix = re.search(r'(?:[0#]|General)((?:"[^"]*"|\\.| )+)$', style)
        if not suffix or not (unit := re.sub(r'["\\]', "", suffix[1]).strip()):
            return cell.value
        number = Suffixed(cell.value)
        number.unit = unit
        return number

    for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        # Some programs state a wrong size, which would cut the table short.
        sheet.reset_dimensions()
        twin.reset_dimensions()
        rows = sheet.iter_rows()
        pairs = zip(rows, twin.iter_rows(), strict=True) if has_formulas else ((r, r) for r in rows)
        yield sheet.title, (map(content, *pair) for pair in pairs)
