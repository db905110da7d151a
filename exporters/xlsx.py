"""Renders a result as a workbook: a sheet about the run, then one sheet for each data table."""

import io
import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any, BinaryIO

from ftree.domain.names import printable
from ftree.messages import LimitError, Message, Text, UsageError, worded
from ftree.registry import ExportOptions

from .report.blocks import Fact
from .report.data_table import DataRow, DataTable
from .report.provenance import Provenance
from .results import CALCULATED_TYPES, description_of

# The limits of Excel.
MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_LARGEST_EXACT_INTEGER = 10**15 - 1

_SMALLEST_WITHOUT_EXPONENT = 1e-3
# Columns are sized on the first rows. Widths are in characters.
_MEASURED_ROWS = 200
_NARROWEST_COLUMN, _WIDEST_COLUMN, _WIDEST_WRAPPED_COLUMN = 12, 60, 100
_MARGIN = 2
_CUT_NOTE = Message("... (cut at the limit of a cell; CSV has the rest)")


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the sheet "About", then the summary, then the other tables."""
    description = description_of(result)
    about = _about_table(description.provenance(result), options.listed)
    tables = description.tables(result, options.listed)
    content = io.BytesIO()
    with _open_workbook(content) as workbook:
        # The names of sheets stay in English, because formulas and scripts refer to them.
        workbook.add_sheet("About", about, wrap=True)
        for key in sorted(tables, key=lambda key: key != "summary"):
            workbook.add_sheet(key.replace("-", " ").capitalize(), tables[key])
    stream.write(content.getvalue())


@contextmanager
def _open_workbook(stream: BinaryIO) -> Iterator["_Workbook"]:
    """Give a workbook, and pack it if the block succeeds. Its temporary files never remain."""
    import tempfile
    import traceback

    from xlsxwriter.exceptions import FileCreateError, FileSizeError

    try:
        with tempfile.TemporaryDirectory(prefix="ftree-", ignore_cleanup_errors=True) as folder:
            workbook = _Workbook(stream, folder)
            try:
                yield workbook
                workbook.book.close()
            finally:
                workbook.close_temporary_files()
    except FileSizeError:
        raise LimitError(
            Message("The workbook would be larger than 2 GB. List fewer rows, or write CSV.")
        ) from None
    except (OSError, FileCreateError) as error:
        cause = error.args[0] if isinstance(error, FileCreateError) else error
        # The frames hold an unfinished archive, which must close while its stream is still open.
        traceback.clear_frames(cause.__traceback__)
        raise UsageError(
            Message(
                "Cannot write the workbook's parts in the folder for temporary files: {reason}.",
                reason=getattr(cause, "strerror", None) or str(cause),
            )
        ) from None


def _about_table(provenance: Provenance, listed: int | None) -> DataTable:
    facts: list[Fact] = list(provenance.facts)
    if provenance.unlisted and listed is not None:
        facts += [(Message("Left out"), note) for note in provenance.unlisted(listed)]
    facts += [(Message("Warning"), warning) for warning in provenance.warnings]
    facts += [*provenance.method, *provenance.run]
    return DataTable(["item", "text"], lambda: [list(map(worded, fact)) for fact in facts])


def _cell_value(value: object) -> object:
    """Return a value that Excel can hold. A number that it cannot hold becomes text."""
    if isinstance(value, tuple):
        value = " ".join(value)
    elif isinstance(value, Text):
        value = value.english()
    elif isinstance(value, float) and (math.isinf(value) or 0 < abs(value) < sys.float_info.min):
        value = str(value)
    elif isinstance(value, int) and value > _LARGEST_EXACT_INTEGER:
        value = f"{Decimal(value):f}"
    if not isinstance(value, str):
        return value
    text = printable(value)
    if len(text) <= _LONGEST_TEXT:
        return text
    ending = f" {_CUT_NOTE.english()}"
    return text[: _LONGEST_TEXT - len(ending)] + ending


def _column_width(index: int, name: str, rows: Sequence[DataRow], wrap: bool) -> int:
    cells = (row[index] for row in rows)
    lengths = [len(cell) for cell in cells if isinstance(cell, str)]
    width = max(_NARROWEST_COLUMN, len(name) + _MARGIN, *lengths) + _MARGIN
    return min(width, _WIDEST_WRAPPED_COLUMN if wrap else _WIDEST_COLUMN)


class _Workbook:
    """A workbook that is written row by row, in constant memory."""

    def __init__(self, stream: BinaryIO, temporary_folder: str) -> None:
        import xlsxwriter

        self.book = xlsxwriter.Workbook(
            stream, {"constant_memory": True, "tmpdir": temporary_folder}
        )
        # The date is fixed, so that the same input gives the same bytes.
        self.book.set_properties({"created": datetime(2000, 1, 1)})
        self._header = self.book.add_format({"bold": True, "bg_color": "#dfe6ef", "bottom": 1})
        self._with_exponent = self.book.add_format({"num_format": "0.000E+00"})
        self._wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})

    def close_temporary_files(self) -> None:
        """Close the files that hold the rows. Windows cannot remove a file that is open."""
        for sheet in self.book.worksheets():
            with suppress(OSError):
                sheet.row_data_fh.close()

    def add_sheet(self, name: str, table: DataTable, wrap: bool = False) -> None:
        """Add a sheet with a fixed header and a filter. `wrap` breaks long texts into lines."""
        rows = ([_cell_value(value) for value in row] for row in table.rows())
        measured_rows = list(islice(rows, _MEASURED_ROWS))
        sheet = self.book.add_worksheet(name)
        for index, column in enumerate(table.columns):
            sheet.set_column(index, index, _column_width(index, column, measured_rows, wrap))
            sheet.write_string(0, index, column, self._header)
        row_number = 0
        for row_number, row in enumerate(chain(measured_rows, rows), 1):
            if row_number > MOST_ROWS:
                raise LimitError(
                    Message(
                        'Sheet "{sheet}" would have more than {most:,} rows, which is the limit '
                        "of Excel. List fewer rows, or write CSV.",
                        sheet=name,
                        most=MOST_ROWS,
                    )
                )
            for index, value in enumerate(row):
                self._write_cell(sheet, row_number, index, value, wrap)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, row_number, len(table.columns) - 1)

    def _write_cell(self, sheet: Any, row: int, column: int, value: object, wrap: bool) -> None:
        # The general `sheet.write` would take some texts for formulas or links.
        if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter takes such a string for markup, unless it comes in pieces.
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:])
        elif isinstance(value, str):
            sheet.write_string(row, column, value, self._wrapped if wrap else None)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            is_small = 0 < abs(value) < _SMALLEST_WITHOUT_EXPONENT
            sheet.write_number(row, column, value, self._with_exponent if is_small else None)


WRITERS = dict.fromkeys(CALCULATED_TYPES, write)
