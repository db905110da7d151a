"""Renders a report as plain text, in paragraphs and columns."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, BinaryIO

from ftree.domain.model import Model
from ftree.domain.names import printable
from ftree.messages import Joined, Message, worded
from ftree.registry import ExportOptions, Writer

from .report.blocks import (
    Beside,
    Block,
    Cards,
    Column,
    Diagram,
    Fact,
    Facts,
    Lines,
    Paragraph,
    ReportOptions,
    Row,
    Section,
    Table,
    text_of,
)
from .report.formatting import Words
from .results import RESULT_TYPES, description_of

if TYPE_CHECKING:
    from .report.charts import Chart

_WIDTH = 100
_INDENT = "  "
_GAP = "  "
# Columns are sized on the first rows, so that a table with millions of rows can stream.
_MEASURED_ROWS = 1000
_LINES_AT_ONCE = 256
# Up to the end of Cyrillic, every character but a combining accent takes one column.
_MAY_NOT_BE_ONE_COLUMN = "[\u0300-\u036f\u0483-\U0010ffff]"


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the opening facts, then each section."""
    description = description_of(result)
    provenance = description.provenance(result)
    report = description.report(result, ReportOptions("screen", options.listed, options.to_file))
    facts = list(provenance.facts)
    if options.to_file:
        facts += [(Message("Warning"), warning) for warning in provenance.warnings]
    for term, text in facts:
        _write_lines(stream, _wrapped(text, lead=f"{_shown(term)}: "))
    for section in report.sections:
        _write_lines(stream, _lines_of_section(section))
    for note in report.left_out:
        _write_lines(stream, _wrapped(note))


def _write_lines(stream: BinaryIO, lines: Iterable[str]) -> None:
    """Write the lines in batches, which is much faster than one by one."""
    remaining = iter(lines)
    while batch := list(islice(remaining, _LINES_AT_ONCE)):
        stream.write("".join([line.rstrip() + "\n" for line in batch]).encode())


def _lines_of_section(section: Section) -> Iterable[str]:
    """Return the lines of a section, or none if plain text cannot show any of its blocks."""
    lines = _lines_of_blocks(section.blocks)
    first_lines = list(islice(lines, 1))
    if not first_lines and not section.summary:
        return []
    return chain(_heading(section), first_lines, lines)


def _shown(text: Words) -> str:
    return printable(worded(text))


def _heading(section: Section) -> list[str]:
    if not section.title:
        return []
    title = _shown(Joined([section.title, section.summary], ": "))
    if section.is_minor:
        return ["", title]
    return ["", title, "=" * min(_width(title), _WIDTH)]


def _lines_of_blocks(blocks: Iterable[Block | None]) -> Iterator[str]:
    """Yield the lines of each block, with an empty line before each one that is not a note."""
    is_first = True
    for block in filter(None, blocks):
        lines = iter(_lines_of_block(block))
        first_line = next(lines, None)
        if first_line is None:
            continue
        is_note = isinstance(block, Paragraph) and block.style == "note"
        if not is_first and not is_note:
            yield ""
        is_first = False
        yield first_line
        yield from lines


def _lines_of_block(block: Block) -> Iterable[str]:
    match block:
        case Paragraph():
            return _wrapped(block.text)
        case Lines():
            return map(_shown, block.lines)
        case Facts():
            return _aligned(block.facts)
        case Cards():
            return _aligned([(name, _explained(value, why)) for name, value, why in block.cards])
        case Table():
            rows = _table_lines(block.columns, block.rows)
            return chain(_wrapped(block.title), rows, _wrapped(block.caption))
        case Beside():
            return _lines_of_blocks(block.blocks)
        case Diagram():
            return []
        case _:
            return _chart_lines(block)


def _explained(value: Words, meaning: Words) -> Words:
    return f"{worded(value)}  ({worded(meaning)})" if meaning else value


def _wrapped(text: Words, lead: str = _INDENT) -> list[str]:
    """Wrap a text, with `lead` before its first line and as much space before the others."""
    return textwrap.wrap(
        _shown(text),
        _WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _aligned(facts: Sequence[Fact]) -> Iterator[str]:
    terms = [_shown(term) for term, _ in facts]
    width = max(map(len, terms), default=0)
    for term, (_, text) in zip(terms, facts, strict=True):
        yield from _wrapped(text, lead=_INDENT + term.ljust(width) + _GAP)


def _chart_lines(chart: "Chart") -> list[str]:
    """Draw a chart as a table with a bar in each row, if it is of a type that allows this."""
    from .charts.plain_text import text_chart

    drawn = text_chart(chart)
    if drawn is None:
        return []
    columns = [Column(str(index), title) for index, title in enumerate(drawn.columns)]
    columns.append(Column("bar", "", "left"))
    return [*_wrapped(drawn.title), *_table_lines(columns, map(Row, drawn.rows))]


def _table_lines(columns: Sequence[Column], rows: Iterable[Row]) -> Iterator[str]:
    header = Row([column.title for column in columns])
    texts = (
        # Most cells of a long table are plain strings, so that case comes first.
        [cell if type(cell) is str else worded(text_of(cell)) for cell in row.cells]
        for row in chain([header], rows)
    )
    measured_rows = [list(map(printable, cells)) for cells in islice(texts, _MEASURED_ROWS)]
    widths = [max(map(_width, cells)) for cells in zip(*measured_rows, strict=True)]
    signs = ["<" if column.align == "left" else ">" for column in columns]
    fields = (f"{{:{sign}{width}}}" for sign, width in zip(signs, widths, strict=True))
    ascii_template = _INDENT + _GAP.join(fields)
    for cells in chain(measured_rows, texts):
        line = ascii_template.format(*cells)
        if not (line.isascii() and line.isprintable()):
            line = _INDENT + _GAP.join(map(_padded, map(printable, cells), widths, columns))
        yield line


def _padded(text: str, width: int, column: Column) -> str:
    padding = " " * (width - _width(text))
    return text + padding if column.align == "left" else padding + text


def _width(text: str) -> int:
    """Return the number of columns that a text takes on a terminal."""
    if text.isascii() or not re.search(_MAY_NOT_BE_ONE_COLUMN, text):
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    """Write a model as equations, which are its form in plain text."""
    from .equations import write_model

    write_model(model, stream, options)


WRITERS: dict[str, Writer] = {**dict.fromkeys(RESULT_TYPES, write), "Model": _write_model}
