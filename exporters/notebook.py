"""Results and trees as Jupyter shows them: the opening of their report, without any script."""

from collections.abc import Sequence

from markupsafe import Markup

from ftree.analysis.comparison import Comparison
from ftree.analysis.diagrams.draw import Drawing
from ftree.analysis.fault_tree.importance import EventImportance, Ranked
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.analysis.phased_mission.results import Timeline
from ftree.engines.boolean.cut_sets import MinimalSets

from .diagrams.page_frame import framed, sheets_of
from .html import analysis, comparison, tables, timeline
from .html.page import asset, templates
from .report.blocks import Block, Chart, Facts, Paragraph
from .report.formatting import whole
from .report.provenance import record_of
from .results import TOPICS, topic_of
from .svg import document

_ROWS = 20
_PAGES = 8


def fragment(result: object) -> str:
    blocks = [block for block in _blocks(result) if block is not None]
    page = templates().get_template("notebook.html")
    return page.render(blocks=blocks, style=Markup(asset("report.css")))


def _blocks(result: object) -> Sequence[Block | None]:
    if isinstance(result, Drawing):
        sheets = sheets_of(result, _PAGES)
        rest = (
            "" if sheets.complete else "These are the first pages; export the drawing to get all."
        )
        picture = Chart("", Markup("".join(document(framed(result, sheets, cropped=True)))), rest)
        return [picture, *(Paragraph(warning, "warning") for warning in result.warnings)]
    if isinstance(result, MinimalSets):
        title = (
            f"{result.kind.capitalize()}s: the first {min(result.count, _ROWS)} of "
            f"{whole(result.count)}"
        )
        return [tables.set_table(title, result.top(_ROWS), None) or Paragraph(f"No {result.kind}.")]
    if isinstance(result, Ranked):
        if all(isinstance(row, EventImportance) for row in result.values()):
            title = f"Importance: the first {min(len(result), _ROWS)} of {len(result):,}"
            return [tables.importance_table(title, result, _ROWS) or Paragraph("No rows.")]
        return [tables.subsystem_table(result.values())]
    if isinstance(result, Result):
        return analysis.answer(None, result, result.cut_sets.top(5) if result.cut_sets else [])
    record = record_of(result)
    warnings = [Paragraph(warning, "warning") for warning in record.warnings]
    return [Facts(record.facts), *warnings, *_answer(result)]


def _answer(result: object) -> Sequence[Block | None]:
    if type(result).__name__ in TOPICS:
        return topic_of(result).report(result, _ROWS, False).sections[0].blocks
    if isinstance(result, Timeline):
        return [*timeline.answer(result), timeline.stage_table(result)]
    if isinstance(result, Comparison):
        first, *others = result.results
        return [comparison.overview(result)] if others else comparison.answer(first)
    assert isinstance(result, Analysis)
    if len(result.results) > 1:
        return [analysis.overview(result.results)]
    return analysis.answer(
        result, result.results[0], result.cut_sets.top(5) if result.cut_sets else []
    )
