"""Renders one data table of a result as CSV, in UTF-8."""

import codecs
import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import BinaryIO

from ftree.domain.names import printable
from ftree.messages import Message, Names, Text, UsageError
from ftree.registry import ExportOptions

from ..report.data_table import DataRow, DataTable
from ..results import CALCULATED_TYPES, description_of
from .cut_sets import can_encode_in_bulk, encode_in_bulk

# A spreadsheet would run a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@")
_ROWS_AT_ONCE = 4096


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the table that the options name, or else the first table of the result."""
    table = _chosen_table(result, options)
    decimal_comma = options.decimal_comma
    if options.to_file or decimal_comma:
        # Excel needs the byte order mark to recognise UTF-8.
        stream.write(codecs.BOM_UTF8)
    stream.write(_csv_text([table.columns], decimal_comma).encode())
    if table.listings and all(can_encode_in_bulk(sets) for _, sets in table.listings):
        delimiter, decimal_mark = (";", ",") if decimal_comma else (",", ".")
        for top, sets in table.listings:
            first_cells = _csv_text([(top, sets.kind)], decimal_comma).removesuffix("\n")
            for rows_as_bytes in encode_in_bulk(sets, first_cells, delimiter, decimal_mark):
                stream.write(rows_as_bytes)
        return
    rows = iter(table.rows())
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        stream.write(_csv_text(batch, decimal_comma).encode())


def _chosen_table(result: object, options: ExportOptions) -> DataTable:
    tables = description_of(result).tables(result, options.listed)
    name = options.table or next(iter(tables))
    if name not in tables:
        raise UsageError(
            Message(
                'This result has no table "{name}". It has {tables}.',
                name=name,
                tables=Names(tables),
            )
        )
    return tables[name]


def _csv_text(rows: Iterable[DataRow], decimal_comma: bool) -> str:
    cell_value = _cell_value_with_comma if decimal_comma else _cell_value
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    writer.writerows(map(cell_value, row) for row in rows)
    return text.getvalue()


def _cell_value(value: object) -> object:
    if isinstance(value, tuple):
        value = " ".join(value)
    if isinstance(value, str):
        text = printable(value)
        return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        # str() refuses an int of more than 4,300 digits, and a count of sets can be that long.
        return Decimal(value) if value.bit_length() > 64 else value
    return _cell_value(value.english()) if isinstance(value, Text) else value


def _cell_value_with_comma(value: object) -> object:
    return str(value).replace(".", ",") if isinstance(value, float) else _cell_value(value)


WRITERS = dict.fromkeys(CALCULATED_TYPES, write)
