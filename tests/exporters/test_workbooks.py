"""Workbooks, as openpyxl reads them back."""

import io

import openpyxl
import pytest

import ftree
from support.reports import MODEL, SHOWN, exported_bytes


def workbook(result, **options):
    return openpyxl.load_workbook(io.BytesIO(exported_bytes(result, "xlsx", **options)))


def records(sheet):
    """Return each row of a sheet as a dict by the names of the columns."""
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_each_table_is_a_sheet_with_real_numbers():
    analysis = ftree.analyze(ftree.load("example:coke"))
    book = workbook(analysis, listed=10)
    assert book.sheetnames == ["About", "Summary", "Cut sets", "Importance", "Subsystems"]
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
    assert records(book["Summary"])[0]["probability"] == pytest.approx(analysis.probability, 1e-15)
    assert records(book["Importance"])[0]["label"] == "Door extractor, item 2 (Д2)"
    about = dict(book["About"].values)
    assert about["Left out"].startswith("Cut sets of Z: the first 10 of 74 are listed")
    assert "illustrative" in about["Note"]


def test_names_stay_text_and_infinity_is_spelled():
    book = workbook(ftree.analyze(MODEL))
    assert sorted(row["event"] for row in records(book["Importance"])) == SHOWN
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert records(book["Importance"])[0]["rrw"] == "inf"


def test_timelines_and_comparisons():
    coke = ftree.load("example:coke")
    assert records(workbook(ftree.timeline(coke))["Points"])[-1]["time"] == 18
    (row,) = records(workbook(ftree.compare(coke, at=(1, 2)))["Summary"])
    assert row["gain"] == pytest.approx(2, rel=0.01)


def test_more_rows_than_a_sheet_holds_are_refused(monkeypatch):
    monkeypatch.setattr("ftree.exporters.xlsx.MOST_ROWS", 50)
    with pytest.raises(ftree.LimitError, match="write CSV"):
        workbook(ftree.analyze(ftree.load("example:coke")))
