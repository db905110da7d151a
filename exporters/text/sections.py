"""The sections of a report as text, without its pictures."""

from collections.abc import Iterable
from typing import BinaryIO

from ftree.registry import ExportOptions

from ..report.blocks import Beside, Block, Cards, Facts, Paragraph, Section, Table
from ..results import topic_of
from .page import Page


def write_topic(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    topic, page = topic_of(result), Page(stream)
    record, report = topic.record(result), topic.report(result, options.listed, False)
    page.facts(record.facts)
    page.warnings(record.warnings, options)
    write_sections(page, report.sections)
    for note in report.left_out:
        page.paragraph(note)


def write_sections(page: Page, sections: Iterable[Section]) -> None:
    for section in sections:
        page.heading(section.title, "=")
        for index, block in enumerate(section.blocks):
            if index:
                page.line()
            _block(page, block)


def _block(page: Page, block: Block) -> None:
    if isinstance(block, Paragraph):
        page.paragraph(block.text)
    elif isinstance(block, Facts):
        page.aligned(dict(block.facts))
    elif isinstance(block, Cards):
        page.aligned({n: f"{value}  ({why})" if why else value for n, value, why in block.figures})
    elif isinstance(block, Beside):
        for inner in block.blocks:
            _block(page, inner)
    elif isinstance(block, Table):
        page.paragraph(block.title)
        rows = ([c if isinstance(c, str) else c.text for c in row.cells] for row in block.rows)
        page.table(block.columns, rows)
        page.paragraph(block.caption)
