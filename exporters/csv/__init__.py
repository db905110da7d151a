"""One table of a result as CSV, in UTF-8 with the mark that Excel needs to recognise it."""

import codecs
import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import BinaryIO

from ftree.domain.names import printable, quoted
from ftree.messages import UsageError
from ftree.registry import ExportOptions

from ..report.data_table import TABLES, Row
from .cut_sets import encoded, is_plain

# A spreadsheet would run a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@")
_ROWS_AT_ONCE = 4096


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        value = " ".join(value)
    if isinstance(value, str):
        text = printable(value)
        return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
    if isinstance(value, bool):
        return str(value).lower()
    return Decimal(value) if isinstance(value, int) and value.bit_length() > 64 else value


def _with_comma(value: object) -> object:
    return str(value).replace(".", ",") if isinstance(value, float) else _cell(value)


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    tables = TABLES[type(result).__name__](result, options.listed)
    name = options.table or next(iter(tables))
    if name not in tables:
        raise UsageError(f'this result has no table "{name}"; it has {quoted(list(tables))}')
    if options.to_file or options.decimal_comma:
        stream.write(codecs.BOM_UTF8)
    cell, delimiter = (_with_comma, ";") if options.decimal_comma else (_cell, ",")

    def lines(rows: Iterable[Row]) -> str:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
        writer.writerows(map(cell, row) for row in rows)
        return text.getvalue()

    table = tables[name]
    stream.write(lines([table.columns]).encode())
    if table.listings and all(is_plain(sets) for _, sets in table.listings):
        for top, sets in table.listings:
            lead = lines([(top, sets.kind)])[:-1]
            for block in encoded(sets, lead, delimiter, "," if options.decimal_comma else "."):
                stream.write(block)
        return
    rows = iter(table.rows())
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        stream.write(lines(batch).encode())


WRITERS = dict.fromkeys(TABLES, write)
