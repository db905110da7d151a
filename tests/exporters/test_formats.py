import csv
import io
import json
import shlex
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

import ftree
from ftree import BasicEvent
from ftree.exporters.report import formatting as figures
from support.reports import AWKWARD, MODEL, SHOWN, exported, exported_bytes


def test_names_stay_text_in_json_and_on_the_terminal():
    analysis = ftree.analyze(MODEL)
    (result,) = json.loads(exported(analysis, "json"))["results"]
    assert sorted(result["cut_sets"]["listed"][0]["events"]) == sorted(AWKWARD)
    text = exported(analysis, "text")
    assert "\x1b" not in text
    assert all(name in text for name in SHOWN)


def test_names_stay_text_in_csv():
    analysis = ftree.analyze(MODEL)
    rows = list(csv.DictReader(io.StringIO(exported(analysis, "csv", table="importance"))))
    assert {row["top"] for row in rows} == {"'@top"}
    assert sorted(row["event"].removeprefix("'") for row in rows) == SHOWN
    assert not any(row["label"].startswith(("=", "-")) for row in rows)
    (row,) = csv.DictReader(io.StringIO(exported(analysis, "csv")))
    assert sorted(shlex.split(row["events"])) == SHOWN


def test_a_count_of_any_length_is_written_whole():
    groups = (ftree.any_of(*(BasicEvent(f"e{i}-{j}") for j in range(10))) for i in range(700))
    analysis, limit = (
        ftree.analyze(ftree.build(ftree.all_of(*groups))),
        sys.get_int_max_str_digits(),
    )
    sys.set_int_max_str_digits(640)
    try:
        texts = [exported(analysis, "json", listed=0), exported(analysis, "csv", table="summary")]
        assert "about 1.000e+700" in exported(analysis, "text", listed=0)
    finally:
        sys.set_int_max_str_digits(limit)
    assert all(f"{10**700}," in text for text in texts)


def test_rounding_never_makes_a_probability_certain_or_impossible():
    assert [figures.probability(p) for p in (1, 1 - 1e-9, 1e-30, 0)] == [
        "1",
        "1 - 1.0e-09",
        "1.000e-30",
        "0",
    ]
    assert [figures.percent(p) for p in (1e-9, 0.999999, 1)] == ["1e-07%", ">99.99%", "100.00%"]


def test_another_package_can_add_a_format(monkeypatch, tmp_path):
    plugin = SimpleNamespace(
        WRITERS={ftree.Analysis: lambda a, out, _: out.write(b"%g" % a.probability)}
    )
    found = {("ftree.exporters", "odd"): [SimpleNamespace(load=lambda: plugin)]}
    monkeypatch.setattr(
        "importlib.metadata.entry_points", lambda group, name: found.get((group, name), [])
    )
    ftree.export(ftree.analyze(MODEL), tmp_path / "out.odd")
    assert (tmp_path / "out.odd").read_text() == "0.000244141"
    with pytest.raises(ftree.UsageError, match="cannot write"):
        ftree.export(ftree.analyze(MODEL), tmp_path / "out.even")


def test_the_spaces_and_soft_hyphens_of_a_word_processor_stay():
    label = "кок\xadсо\xadвыталкиватель №\u202f2"
    analysis = ftree.analyze(ftree.build(BasicEvent("k", 0.5, label=label)))
    assert label in exported(analysis, "csv", table="importance")


def test_csv_with_semicolons_and_decimal_commas(run):
    assert (
        run(
            "analyze", "example:coke", "--table=importance", "--decimal-comma", "-o", "a.csv"
        ).status
        == 0
    )
    with open("a.csv", encoding="utf-8-sig", newline="") as file:
        row = next(csv.DictReader(file, delimiter=";"))
    assert (row["label"], row["probability"][:7]) == ("Door extractor, item 2 (Д2)", "0,00538")
    assert "needs CSV" in run("analyze", "example:coke", "--decimal-comma").err


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv", "svg", "pdf", "png", "dot"])
def test_a_failed_export_leaves_the_file_as_it_was(tmp_path, monkeypatch, suffix):
    result = (ftree.analyze if suffix in ("html", "xlsx", "csv") else ftree.draw)(MODEL)
    writers = import_module(f"ftree.exporters.{suffix}").WRITERS
    kind = type(result) if type(result) in writers else type(result).__name__
    write = writers[kind]

    def disk_fills(*arguments):
        write(*arguments)
        raise OSError(28, "No space left on device")

    monkeypatch.setitem(writers, kind, disk_fills)
    (path := tmp_path / f"out.{suffix}").write_text("old")
    with pytest.raises(ftree.UsageError, match="No space left"):
        ftree.export(result, path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(path.name, "old")]


@pytest.mark.parametrize("format", ["html", "xlsx", "svg", "pdf", "png"])
def test_the_same_input_gives_the_same_bytes(format):
    make = ftree.analyze if format in ("html", "xlsx") else ftree.draw
    assert exported_bytes(make(MODEL), format) == exported_bytes(make(MODEL), format)


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_a_whole_listing_has_the_same_bytes_as_one_row_by_row(decimal_comma):
    events = [ftree.BasicEvent(f"щ.{i}", 0.5 / (1 + i % 7)) for i in range(24)]
    result = ftree.analyze(ftree.build(ftree.at_least(4, *events[1:]) | events[0]))
    whole, by_row = (
        exported(result, "csv", listed=listed, decimal_comma=decimal_comma)
        for listed in ("all", 10**6)
    )
    assert (whole == by_row, whole.count("\n")) == (True, 8857)
