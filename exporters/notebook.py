"""Renders what Jupyter shows: a diagram, or the first section of a report. It has no script."""

from collections.abc import Sequence

from markupsafe import Markup

from ftree.analysis.diagrams.drawing import Drawing
from ftree.messages import Message

from . import svg
from .diagrams.page_frame import framed, sheets_of
from .html.environment import read_asset, template
from .report.blocks import Block, Facts, Paragraph, ReportOptions
from .results import description_of, is_part

_MOST_ROWS = 20
_MOST_PAGES = 8


def fragment(result: object) -> str:
    """Return a piece of HTML that shows a result, a part of a result, or a drawing."""
    if isinstance(result, Drawing):
        return _drawing_fragment(result)
    description = description_of(result)
    blocks: list[Block] = []
    if not is_part(result):
        provenance = description.provenance(result)
        blocks.append(Facts(provenance.facts))
        blocks += [Paragraph(warning, "warning") for warning in provenance.warnings]
    report = description.report(result, ReportOptions("pages", _MOST_ROWS))
    if report.sections:
        blocks += report.sections[0].blocks
    return _rendered(blocks)


def _drawing_fragment(drawing: Drawing) -> str:
    sheets = sheets_of(drawing, _MOST_PAGES)
    picture = "".join(svg.document(framed(drawing, sheets, cropped=True)))
    blocks = [Paragraph(warning, "warning") for warning in drawing.warnings]
    if not sheets.complete:
        note = Message("These are the first pages. Export the drawing to get them all.")
        blocks.insert(0, Paragraph(note, "note"))
    return _rendered(blocks, picture)


def _rendered(blocks: Sequence[Block], picture: str = "") -> str:
    style = Markup(read_asset("report.css"))
    return template("notebook.html").render(blocks=blocks, picture=Markup(picture), style=style)
