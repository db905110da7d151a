"""A result as a workbook: what it is and how it was made, then one sheet a table."""

import io
import math
import sys
from datetime import datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any, BinaryIO

from ftree.domain.names import printable
from ftree.messages import LimitError
from ftree.registry import ExportOptions

from .report.data_table import TABLES, DataTable
from .report.provenance import record_of

MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_MEASURED_ROWS = 200
_CUT = " ... (cut at the limit of a cell; CSV has the rest)"


def _cell(value: object) -> object:
    """A number that Excel cannot hold is written as text."""
    if isinstance(value, tuple):
        value = " ".join(value)
    if isinstance(value, float) and (math.isinf(value) or 0 < abs(value) < sys.float_info.min):
        value = str(value)
    if isinstance(value, int) and value >= 10**15:
        value = f"{Decimal(value):f}"
    if not isinstance(value, str):
        return value
    text = printable(value)
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - len(_CUT)] + _CUT


class _Workbook:
    def __init__(self, stream: BinaryIO) -> None:
        import xlsxwriter

        self.book = xlsxwriter.Workbook(stream, {"constant_memory": True})
        # A fixed date, so that the same input gives the same bytes.
        self.book.set_properties({"created": datetime(2000, 1, 1)})
        self.header = self.book.add_format({"bold": True, "bg_color": "#dfe6ef", "bottom": 1})
        self.small = self.book.add_format({"num_format": "0.000E+00"})
        self.wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})

    def add(self, name: str, table: DataTable, wrap: bool = False) -> None:
        rows = ([_cell(value) for value in row] for row in table.rows())
        first = list(islice(rows, _MEASURED_ROWS))
        sheet, count = self.book.add_worksheet(name), 0
        for column, title in enumerate(table.columns):
            texts = [len(text) for row in first if isinstance(text := row[column], str)]
            sheet.set_column(
                column, column, min(max([12, len(title) + 2, *texts]) + 2, 100 if wrap else 60)
            )
            sheet.write_string(0, column, title, self.header)
        for count, row in enumerate(chain(first, rows), 1):
            if count > MOST_ROWS:
                raise LimitError(
                    f'"{name}" has more rows than a sheet\'s limit, {MOST_ROWS:,}; write CSV'
                )
            for column, value in enumerate(row):
                self._write(sheet, count, column, value, wrap)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, count, len(table.columns) - 1)

    def _write(self, sheet: Any, row: int, column: int, value: object, wrap: bool) -> None:
        # Never the plain `write`, which would take some texts for formulas or links.
        if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter takes such a string for its own markup, unless it comes in pieces.
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:])
        elif isinstance(value, str):
            sheet.write_string(row, column, value, self.wrapped if wrap else None)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, self.small if 0 < abs(value) < 1e-3 else None)


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    record, tables = record_of(result), TABLES[type(result).__name__](result, options.listed)
    about = [*record.facts, *(("Left out", note) for note in record.unlisted(options.listed))]
    about += [*(("Warning", warning) for warning in record.warnings), *record.method, *record.run]
    data = io.BytesIO()
    workbook = _Workbook(data)
    with workbook.book:
        workbook.add("About", DataTable(["item", "text"], lambda: about), wrap=True)
        for name in sorted(tables, key=lambda name: name != "summary"):
            workbook.add(name.replace("-", " ").capitalize(), tables[name])
    stream.write(data.getvalue())


WRITERS = dict.fromkeys(TABLES, write)
