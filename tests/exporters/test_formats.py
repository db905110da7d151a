"""Text, JSON and CSV keep names as text and numbers whole, and do not depend on the language."""

import csv
import io
import json
import shlex
import subprocess
import sys
import tracemalloc

import pytest

import ftree
from ftree import BasicEvent
from ftree.exporters.results import CALCULATED_TYPES
from ftree.messages import use_wording
from support.reports import (
    AWKWARD,
    MODEL,
    SHOWN,
    BracketedTranslations,
    exported,
    exported_bytes,
    one_result_of_each_type,
)


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_names_stay_text_in_json_and_on_the_terminal():
    analysis = ftree.analyze(MODEL)
    (result,) = json.loads(exported(analysis, "json"))["results"]
    assert sorted(result["cut_sets"]["listed"][0]["events"]) == sorted(AWKWARD)
    text = exported(analysis, "text")
    assert "\x1b" not in text
    assert all(name in text for name in SHOWN)


def test_names_stay_text_in_csv():
    analysis = ftree.analyze(MODEL)
    rows = csv_rows(exported(analysis, "csv", table="importance"))
    assert {row["top"] for row in rows} == {"'@top"}
    assert sorted(row["event"].removeprefix("'") for row in rows) == SHOWN
    assert not any(row["label"].startswith(("=", "-")) for row in rows)
    (row,) = csv_rows(exported(analysis, "csv"))
    assert sorted(shlex.split(row["events"])) == SHOWN


def test_a_count_of_any_length_is_written_whole():
    groups = (ftree.any_of(*(BasicEvent(f"e{i}-{j}") for j in range(10))) for i in range(700))
    analysis = ftree.analyze(ftree.build(ftree.all_of(*groups)))
    usual_limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        texts = [exported(analysis, "json", listed=0), exported(analysis, "csv", table="summary")]
        assert "about 1.000e+700" in exported(analysis, "text", listed=0)
    finally:
        sys.set_int_max_str_digits(usual_limit)
    assert all(f"{10**700}," in text for text in texts)


def test_the_spaces_and_soft_hyphens_of_a_word_processor_stay():
    label = "кок\xadсо\xadвыталкиватель №\u202f2"
    analysis = ftree.analyze(ftree.build(BasicEvent("k", 0.5, label=label)))
    assert label in exported(analysis, "csv", table="importance")


def test_csv_with_semicolons_and_decimal_commas(run):
    done = run("analyze", "example:coke", "--table=importance", "--decimal-comma", "-o", "a.csv")
    assert done.status == 0
    with open("a.csv", encoding="utf-8-sig", newline="") as file:
        row = next(csv.DictReader(file, delimiter=";"))
    assert (row["label"], row["probability"][:7]) == ("Door extractor, item 2 (Д2)", "0,00538")
    assert "needs CSV" in run("analyze", "example:coke", "--decimal-comma").err


@pytest.mark.parametrize("format", ["html", "xlsx", "svg", "pdf", "png"])
def test_the_same_input_gives_the_same_bytes(format):
    calculate = ftree.analyze if format in ("html", "xlsx") else ftree.draw
    assert exported_bytes(calculate(MODEL), format) == exported_bytes(calculate(MODEL), format)


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_a_whole_listing_has_the_same_bytes_as_one_row_by_row(decimal_comma):
    events = [BasicEvent(f"щ.{i}", 0.5 / (1 + i % 7)) for i in range(24)]
    result = ftree.analyze(ftree.build(ftree.at_least(4, *events[1:]) | events[0]))
    in_bulk = exported(result, "csv", listed="all", decimal_comma=decimal_comma)
    row_by_row = exported(result, "csv", listed=10**6, decimal_comma=decimal_comma)
    assert (in_bulk == row_by_row, in_bulk.count("\n")) == (True, 8857)


@pytest.mark.parametrize("type_name", CALCULATED_TYPES)
def test_text_is_translated_and_json_and_csv_are_not(type_name):
    result = one_result_of_each_type()[type_name]
    english = {format: exported(result, format) for format in ("json", "csv")}
    with use_wording(BracketedTranslations()):
        assert {format: exported(result, format) for format in english} == english
        assert exported(result, "text").startswith("⟦")


def test_columns_of_text_line_up_whatever_the_alphabet():
    events = [BasicEvent(name, 0.25) for name in ("pump", "насос", "ポンプ")]
    lines = exported(ftree.analyze(ftree.build(ftree.any_of(*events))), "text").splitlines()
    start = next(index for index, line in enumerate(lines) if line.startswith("  Event "))
    # Each of the three Japanese letters takes two columns.
    ends = {line.replace("ポンプ", "xxxxxx").index("0.2500") + 6 for line in lines[start + 1 :][:3]}
    assert ends == {lines[start].index("Probability") + len("Probability")}


class FullPipe(io.RawIOBase):
    """A stream that keeps nothing, and fails after some megabytes."""

    size = 0

    def write(self, data):
        self.size += len(data)
        if self.size > 3_000_000:
            raise BrokenPipeError
        return len(data)


@pytest.mark.parametrize("format", ["text", "json"])
def test_an_endless_listing_streams_in_bounded_memory(format):
    events = [BasicEvent(f"a-long-name-of-an-event-{i}", 0.1) for i in range(40)]
    analysis = ftree.analyze(ftree.build(ftree.at_least(20, *events)))
    tracemalloc.start()
    try:
        with pytest.raises(BrokenPipeError):
            ftree.export(analysis, FullPipe(), format=format, listed="all")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert analysis.cut_sets.count > 10**11
    assert peak < 50_000_000


def test_text_output_loads_nothing_that_only_pages_need(tmp_path):
    code = (
        "import ftree.cli, sys; ftree.cli.main(['analyze', 'example:coke']); "
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, cwd=tmp_path, check=True
    )
    unwanted = {"jinja2", "markupsafe", "matplotlib", "ftree.analysis.diagrams"}
    unwanted |= {"ftree.exporters.diagrams", "ftree.exporters.html"}
    assert not unwanted & set(done.stderr.decode().split())
