"""A CSV file or workbook, each of whose tables holds gates or data."""

import re
from dataclasses import replace
from itertools import takewhile

from ftree.domain.names import quoted
from ftree.domain.transforms.overrides import DataRow
from ftree.messages import ModelError, Problem, errors_among, warning
from ftree.readers.journals.columns import VOCABULARY as JOURNAL
from ftree.readers.journals.columns import is_journal
from ftree.readers.text import decode, refusal
from ftree.readers.xml import Parsed

from . import data_tables, gate_tables
from .headers import find_header
from .table import Row, Table, is_table, read_tables, text_of

_VOCABULARY = {**gate_tables.VOCABULARY, **data_tables.VOCABULARY}


def looks_like_a_table(data: bytes, name: str) -> bool:
    """Excel saves "Unicode text" with tabs, as .txt."""
    if is_table(data, name):
        return True
    lines = [line for line in decode(data, name)[0][:20_000].split("\n") if line.strip()]
    tabular = sum(bool(re.search("[\t;,]", line)) and "=" not in line for line in lines)
    return tabular > max(1, sum("=" in line for line in lines)) and not lines[0].startswith(
        ("#", "@")
    )


def read_spreadsheet(
    data: bytes, name: str, problems: list[Problem]
) -> tuple[list[tuple[str, Parsed]], list[DataRow]]:
    tables, found = read_tables(data, name)
    trees, passed = [], []
    records: list[DataRow] = []
    for table in tables:
        header = find_header(table, _VOCABULARY)
        if header is None or not gate_tables.has_gates(header):
            header = find_header(table, data_tables.VOCABULARY)
        named = header and header.columns.keys() & {"code", "event", "name", "gate"}
        if header is None or not named or _is_dated(table):
            passed.append(table)
            continue
        with_gates = gate_tables.has_gates(header)
        reader = data_tables.DataReader(table, header, found, gate_tables.MEANINGS * with_gates)
        rows, key = header.body, next(iter(header.columns.get("gate", [reader.key])))
        if key != reader.key and reader.label is None:
            reader.label = reader.key
        if with_gates and key is not None:
            parsed, rows = gate_tables.read_gates(header, key, reader.label, found)
            trees.append((table.place.file, parsed))
            plain = {row.place for row in rows}
            for row in (
                row for row in header.body if row.place not in plain and reader.has_numbers(row)
            ):
                found.append(
                    Problem("this row is a gate, whose probability is computed", row.place)
                )
        elif not reader.gives_anything or not rows:
            passed.append(table)
            continue
        found += _heading(table, header.row)
        records += (replace(record, file=name) for record in reader.records(rows, key))
    for table in passed:
        if len(passed) == len(tables) and is_journal(table):
            raise refusal(
                "this is a failure journal; `ftree fit` turns it into data for a model", name
            )
        first = next((row for row in table.rows if len(row.cells) > 1), table.rows[0])
        titles = quoted([text_of(cell) for cell in first.cells if cell != ""])
        message = (
            "this table is not read: it needs a header with a column of events and one of "
            "probabilities, rates, MTBFs or labels, or one of gates and one of inputs, and rows "
            f"under it. It starts: {titles}"
        )
        found.append(
            Problem(message, first.place, "warning" if len(passed) < len(tables) else "error")
        )
    if errors_among(found):
        raise ModelError(errors_among(found))
    problems += found
    return trees, records


def _heading(table: Table, header: Row) -> list[Problem]:
    """A title is passed over. A row above the header that looks like data is not."""
    above = takewhile(lambda row: row.place != header.place, table.rows)
    wide = [
        row for row in above if sum(cell != "" for cell in row.cells) >= max(len(header.cells), 2)
    ]
    return [warning("this row is above the header, and is not used", row.place) for row in wide]


def _is_dated(table: Table) -> bool:
    """A journal's hours of operation must not be taken for an MTBF."""
    header = find_header(table, JOURNAL)
    meanings = header.columns.keys() if header else set[str]()
    return {"time", "failed"} <= meanings or (
        "date" in meanings and len(meanings & {"unit", "cause"}) > 0
    )
