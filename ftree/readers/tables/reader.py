"""Reads a CSV file or a workbook, each of whose tables holds gates or data."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Literal, NamedTuple

from ftree.domain.transforms.data.rows import DataRow
from ftree.messages import Command, Message, ModelError, Names, Problem, errors_among, warning

from ..builder import ModelBuilder
from ..journals.columns import VOCABULARY as JOURNAL_VOCABULARY
from ..journals.columns import is_journal
from ..text import decode, file_error
from . import gate_tables
from .cells import text_of
from .data_columns import VOCABULARY as DATA_VOCABULARY
from .data_tables import DataReader
from .demands import DemandCell, add_demands, read_demand_cells
from .gate_tables import TableGate, has_gates, read_gates
from .headers import Header, find_header
from .table import Row, Table, is_table, read_tables

_VOCABULARY = {**gate_tables.VOCABULARY, **DATA_VOCABULARY}
_NAMING_MEANINGS = {"code", "event", "name", "gate"}
_CHARACTERS_SNIFFED = 20_000


class _TableContent(NamedTuple):
    gates: list[TableGate]
    data_rows: list[DataRow]
    demands: list[DemandCell]


def sniff(content: bytes, name: str) -> bool:
    """Tell whether a file is a workbook, or a text with more delimited lines than equations.

    Excel saves "Unicode text" with tabs, under the suffix .txt.
    """
    if is_table(content, name):
        return True
    text, _ = decode(content, name)
    lines = [line for line in text[:_CHARACTERS_SNIFFED].split("\n") if line.strip()]
    equation_count = sum("=" in line for line in lines)
    row_count = sum("=" not in line and bool(re.search("[\t;,]", line)) for line in lines)
    return row_count > max(1, equation_count) and not lines[0].startswith(("#", "@"))


def read(builder: ModelBuilder, content: bytes, name: str) -> None:
    """Add the gates and the rows of data in all the tables of a file."""
    tables, problems = read_tables(content, name)
    contents, skipped = [], []
    for table in tables:
        table_content = _read_table(table, problems)
        if table_content is None:
            skipped.append(table)
        else:
            contents.append(table_content)
    if not contents and any(map(is_journal, skipped)):
        message = Message(
            "This is a failure journal. {command} turns it into data for a model.",
            command=Command("fit"),
        )
        raise file_error(message, name, code="wrong-file-kind")
    problems += [_skipped_table_problem(table, is_error=not contents) for table in skipped]
    if errors_among(problems):
        raise ModelError(errors_among(problems))
    builder.log.extend(problems)
    for table_content in contents:
        for gate, errors in table_content.gates:
            builder.add(gate, errors)
    builder.add_data_rows([row for item in contents for row in item.data_rows])
    add_demands(builder, [cell for item in contents for cell in item.demands])


def _read_table(table: Table, problems: list[Problem]) -> _TableContent | None:
    """Return what a table holds, or None if it holds neither gates nor data."""
    header = _find_model_header(table)
    if header is None:
        return None
    gate_meanings = gate_tables.MEANINGS if has_gates(header) else ()
    data_reader = DataReader(table, header, problems, gate_meanings)
    name_column = header.first("gate") if "gate" in header.columns else data_reader.name_column
    if name_column != data_reader.name_column and data_reader.label_column is None:
        # Beside a column of gates, a column such as "Event" holds their descriptions.
        data_reader.label_column = data_reader.name_column
    gates: list[TableGate] = []
    rows = header.body
    if has_gates(header) and name_column is not None:
        gates, rows = read_gates(header, name_column, data_reader.label_column, problems)
        problems += _gates_with_numbers(header, rows, data_reader)
    elif not data_reader.gives_anything or not rows:
        return None
    problems += _data_above_header(table, header.row)
    data_rows = data_reader.read_rows(rows, name_column)
    return _TableContent(gates, data_rows, read_demand_cells(header, name_column))


def _find_model_header(table: Table) -> Header | None:
    header = find_header(table, _VOCABULARY)
    if header is None or not has_gates(header):
        header = find_header(table, DATA_VOCABULARY)
    if header is None or _NAMING_MEANINGS.isdisjoint(header.columns) or _is_dated(table):
        return None
    return header


def _is_dated(table: Table) -> bool:
    """Tell whether a table is like a journal, whose hours must not be taken for an MTBF."""
    header = find_header(table, JOURNAL_VOCABULARY)
    if header is None:
        return False
    meanings = header.columns.keys()
    return {"time", "failed"} <= meanings or (
        "date" in meanings and not meanings.isdisjoint({"unit", "cause"})
    )


def _gates_with_numbers(
    header: Header, event_rows: list[Row], data_reader: DataReader
) -> Iterator[Problem]:
    event_locations = {row.location for row in event_rows}
    for row in header.body:
        if row.location not in event_locations and data_reader.has_numbers(row):
            message = Message("This row is a gate, whose probability is computed.")
            yield Problem(message, row.location, code="invalid-gate-row")


def _data_above_header(table: Table, header: Row) -> Iterator[Problem]:
    """Warn of the rows above the header that look like data. A title gets no warning."""
    least_width = max(len(header.cells), 2)
    for row in takewhile(lambda row: row.location != header.location, table.rows):
        if sum(cell != "" for cell in row.cells) >= least_width:
            message = Message("This row is above the header, and is not used.")
            yield warning(message, row.location, code="unused-row")


def _skipped_table_problem(table: Table, is_error: bool) -> Problem:
    first_row = next((row for row in table.rows if len(row.cells) > 1), table.rows[0])
    message = Message(
        "This table is not read. It needs a header, and rows under it. For data, the header needs "
        "a column of events and a column of probabilities, rates, MTBFs or labels. For a tree, it "
        "needs a column of gates and a column of inputs. The table starts with: {titles}.",
        titles=Names(text_of(cell) for cell in first_row.cells if cell != ""),
    )
    severity: Literal["error", "warning"] = "error" if is_error else "warning"
    return Problem(message, first_row.location, severity, code="unread-table")
