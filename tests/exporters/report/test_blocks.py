"""A report holds only what its medium shows, so a renderer needs to decide nothing."""

from itertools import count, islice

import pytest

from ftree.exporters.report.blocks import (
    Beside,
    Column,
    LeftOut,
    Paragraph,
    Report,
    ReportOptions,
    Row,
    Table,
    number_column,
    paged_only,
    screen_only,
    table,
    text_column,
)
from ftree.messages import Message

TITLE, NOTE = Message("Title"), Message("Some rows are not shown.")


def empty_report(medium):
    return Report(Message("Kind"), "model", ReportOptions(medium, listed=10))


@pytest.mark.parametrize("medium", ["screen", "pages"])
def test_a_marked_block_or_section_appears_in_its_medium_only(medium):
    report = empty_report(medium)
    report.add(TITLE, [screen_only(Paragraph("screen")), paged_only(Paragraph("pages")), None])
    report.add("screen", [Paragraph("text")], only="screen")
    report.add("pages", [Paragraph("text")], only="pages")
    first, second = report.sections
    assert (first.blocks, second.title) == ([Paragraph(medium)], medium)


def test_a_section_that_says_nothing_is_not_added():
    report = empty_report("screen")
    report.add(TITLE, [None, paged_only(Paragraph("text")), Beside([None])])
    assert report.sections == []


def test_an_omission_is_noted_in_place_on_the_screen_and_at_the_end_on_pages():
    screen, pages = empty_report("screen"), empty_report("pages")
    for report in (screen, pages):
        report.add(TITLE, [LeftOut(NOTE)])
    assert (screen.sections[0].blocks, screen.left_out) == ([Paragraph(NOTE, "note")], [])
    assert (pages.sections, pages.left_out) == ([], [NOTE])


def test_endless_rows_stay_lazy_when_a_column_is_hidden():
    columns = [Column("number", TITLE), Column("square", TITLE, only="pages")]
    report = empty_report("screen")
    report.add(TITLE, [Table("", columns, (Row([str(n), str(n * n)]) for n in count(2)))])
    (shown,) = report.sections[0].blocks
    assert [column.key for column in shown.columns] == ["number"]
    assert [row.cells for row in islice(shown.rows, 2)] == [["2"], ["3"]]


def test_a_table_drops_empty_columns_and_keeps_two_with_one_title():
    shown = table(
        text_column("name", TITLE, ["a", "b"]),
        number_column("unknown", TITLE, ["-", ""]),
        number_column("size", TITLE, ["1", "-"]),
    )
    assert [(column.key, column.align) for column in shown.columns] == [
        ("name", "left"),
        ("size", "right"),
    ]
    assert table(text_column("name", TITLE, [])) is None
