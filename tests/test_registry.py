"""A new format is one module and one line in a table, or a plug-in in another package."""

import sys
from types import SimpleNamespace

import pytest

import ftree
from ftree import registry
from ftree.exporters.report import blocks
from ftree.exporters.results import RESULT_TYPES, description_of
from ftree.messages import worded
from support.reports import MODEL, exported, one_result_of_each_type


def markdown_of(block):
    """Yield the lines of a block. This is a whole renderer, and it knows no particular result."""
    match block:
        case blocks.Paragraph():
            yield worded(block.text)
        case blocks.Lines():
            yield from map(worded, block.lines)
        case blocks.Facts(entries) | blocks.Cards(entries):
            yield from ("- " + ": ".join(map(worded, entry)) for entry in entries)
        case blocks.Beside():
            yield from (line for inner in block.blocks for line in markdown_of(inner))
        case blocks.Table():
            yield " | ".join(worded(column.title) for column in block.columns)
            yield " | ".join("---" for _ in block.columns)
            for row in block.rows:
                yield " | ".join(worded(blocks.text_of(cell)) for cell in row.cells)
        case _:
            yield f"![{type(block).__name__}]({worded(block.title)})"


def write_markdown(result, stream, options):
    description = description_of(result)
    report = description.report(
        result, blocks.ReportOptions("pages", options.listed, True, options.illustrations)
    )
    closing_sections = description.provenance(result).closing_sections(report.left_out)
    lines = [f"# {report.kind}"]
    for section in [*report.sections, *closing_sections]:
        lines.append(f"## {worded(section.title)}")
        lines += (line for block in section.blocks for line in markdown_of(block))
    stream.write("\n".join(lines).encode())


@pytest.mark.parametrize(
    ("type_name", "phrase"),
    [
        ("Analysis", "![Diagram](The tree of Z)"),
        ("Availability", "![Diagram](The block diagram)"),
        ("Comparison", "- Before: Unreliability: 0.0"),
        ("Fit", "--- | ---"),
        ("Improvement", "- Cost: 2"),
        ("Plan", "ftree plan --mtbf"),
        ("Sweep", "0.176683"),
        ("Timeline", "![TimeCurve]"),
        ("Validation", "17 gates"),
    ],
)
def test_a_new_format_writes_every_result(monkeypatch, tmp_path, type_name, phrase):
    module = SimpleNamespace(WRITERS=dict.fromkeys(RESULT_TYPES, write_markdown))
    monkeypatch.setitem(sys.modules, "ftree.exporters.markdown", module)
    line = registry.Format("markdown", ("md",), has_pictures=True)
    monkeypatch.setitem(registry.FORMATS, "markdown", line)
    ftree.export(one_result_of_each_type()[type_name], tmp_path / "report.md")
    assert phrase in (tmp_path / "report.md").read_text("utf-8")


def test_the_samples_cover_every_type_of_result():
    assert set(one_result_of_each_type()) == set(RESULT_TYPES)


@pytest.mark.parametrize("key", [ftree.Analysis, "Analysis"])
def test_another_package_can_add_a_format(monkeypatch, tmp_path, key):
    def write(analysis, stream, options):
        stream.write(b"%g" % analysis.probability)

    entry_point = SimpleNamespace(load=lambda: SimpleNamespace(WRITERS={key: write}))
    installed = {("ftree.exporters", "plain"): [entry_point]}
    monkeypatch.setattr(
        "importlib.metadata.entry_points", lambda group, name: installed.get((group, name), [])
    )
    ftree.export(ftree.analyze(MODEL), tmp_path / "out.plain")
    assert (tmp_path / "out.plain").read_text() == "0.000244141"
    with pytest.raises(ftree.UsageError, match=r'Cannot write .* as "other"'):
        ftree.export(ftree.analyze(MODEL), tmp_path / "out.other")


def test_a_format_for_models_writes_the_model_of_an_improvement():
    improvement = one_result_of_each_type()["Improvement"]
    assert exported(improvement, "equations") == exported(improvement.improved, "equations")
    assert exported(improvement, "text") != exported(improvement.improved, "text")


def test_a_type_of_another_package_is_not_taken_for_a_result_of_the_same_name():
    with pytest.raises(ftree.UsageError, match="not a result"):
        exported(type("Analysis", (), {})(), "json")
