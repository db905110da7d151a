"""The sheets of a workbook, with their cells as the user sees them.

Calamine is quick, so it reads most workbooks. The slower openpyxl reads an XLSX file that needs
it: only openpyxl gives the number format, and tells an error or an unsaved formula from a blank.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ftree.messages import LimitError, Message
from ftree.readers.text import MOST_BYTES

from .cells import NumberWithUnit, Percent, UnsavedFormula

_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
# An error in a cell, or a number format that shows a percentage or a unit.
_ERROR_OR_FORMAT = re.compile(
    rb' t="e"|<xf [^>]*numFmtId="(9|10)"|formatCode="[^"]*(%|&quot;|\\[^ .:/,()-])'
)
_CELL_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"')

RawRows = Iterable[Iterable[Any]]


class Sheet(NamedTuple):
    """One sheet, with the values that the library gives."""

    title: str
    rows: RawRows
    is_hidden: bool
    # The first and the last (row, column) of each merged cell, from 0. None means not known.
    merged_ranges: Iterable[Sequence[Sequence[int]]] | None


class _Features(NamedTuple):
    """What an XLSX file holds that decides how it must be read."""

    has_formulas: bool = False
    has_errors_or_formats: bool = False
    has_merged_cells: bool = False
    # Whether a cell is very far from the others. Calamine would allocate every cell up to it.
    is_sparse: bool = False


def sheets_in(data: bytes, name: str, most_cells: int) -> Iterator[Sheet]:
    """Yield the sheets of a workbook. No more than `most_cells` are allocated for a sheet."""
    features = _scan_archive(data, name, most_cells) if data.startswith(b"PK") else _Features()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    needs_openpyxl = features.has_formulas or features.has_errors_or_formats or features.is_sparse
    rows_by_title = _read_with_openpyxl(data, features.has_formulas) if needs_openpyxl else {}
    for metadata in workbook.sheets_metadata:
        title = metadata.name
        if needs_openpyxl and title not in rows_by_title:
            continue
        is_hidden = metadata.visible != SheetVisibleEnum.Visible
        if features.is_sparse:
            yield Sheet(
                title, rows_by_title[title], is_hidden, None if features.has_merged_cells else ()
            )
            continue
        sheet = workbook.get_sheet_by_name(title)
        rows = rows_by_title[title] if needs_openpyxl else sheet.to_python(skip_empty_area=False)
        yield Sheet(title, rows, is_hidden, sheet.merged_cell_ranges or ())


def _scan_archive(data: bytes, name: str, most_cells: int) -> _Features:
    """Check the unpacked size of a ZIP archive, and search its XML if it is an XLSX file."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise LimitError(
            Message(
                "{file}: The unpacked workbook is larger than the file size limit, 512 MB.",
                file=name,
            )
        )
    features = _Features()
    members = archive.namelist()
    if "xl/workbook.xml" not in map(str.lower, members):
        return features
    for xml in (archive.read(member) for member in members if member.endswith(".xml")):
        features = _Features(
            features.has_formulas or bool(_FORMULA.search(xml)),
            features.has_errors_or_formats or bool(_ERROR_OR_FORMAT.search(xml)),
            features.has_merged_cells or b"mergeCell " in xml,
            features.is_sparse or _cells_in_bounding_box(xml) > most_cells,
        )
    return features


def _cells_in_bounding_box(xml: bytes) -> int:
    """Return the number of cells from A1 to the last row and the last column that are used."""
    addresses = _CELL_ADDRESS.findall(xml)
    column_names = {letters for letters, _ in addresses}
    last_column = max(map(_column_number, column_names), default=0)
    last_row = max((int(row) for _, row in addresses), default=0)
    return last_column * last_row


def _column_number(letters: bytes) -> int:
    """Return 1 for A, 26 for Z, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _read_with_openpyxl(data: bytes, has_formulas: bool) -> dict[str, RawRows]:
    """Return the rows of each sheet. The file is opened twice: for values and for formulas."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        values, formulas = (
            openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
            )
            for data_only in (True, False)
        )
    rows_by_title: dict[str, RawRows] = {}
    for value_sheet, formula_sheet in zip(values.worksheets, formulas.worksheets, strict=True):
        # Some programs state a wrong size, which would cut the table short.
        value_sheet.reset_dimensions()
        formula_sheet.reset_dimensions()
        row_pairs: Iterable[tuple[Any, Any]]
        if has_formulas:
            row_pairs = zip(value_sheet.iter_rows(), formula_sheet.iter_rows(), strict=True)
        else:
            row_pairs = ((row, row) for row in value_sheet.iter_rows())
        rows_by_title[value_sheet.title] = (map(_shown_value, *pair) for pair in row_pairs)
    return rows_by_title


def _shown_value(cell: Any, formula_cell: Any) -> Any:
    """Return the value of a cell, with the percent sign or the unit that its format shows."""
    if cell.value is None and formula_cell.data_type == "f" and cell.data_type == "n":
        return UnsavedFormula(str(formula_cell.value))
    if type(cell.value) not in (int, float):
        return cell.value
    # The first section of a format is for positive numbers. Quotes and "\" mark literal text.
    number_format = (cell.number_format or "").partition(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return Percent(cell.value)
    suffix = re.search(r'(?:[0#]|General)((?:"[^"]*"|\\.| )+)$', number_format)
    unit = re.sub(r'["\\]', "", suffix[1]).strip() if suffix else ""
    if not unit:
        return cell.value
    number = NumberWithUnit(cell.value)
    number.unit = unit
    return number
