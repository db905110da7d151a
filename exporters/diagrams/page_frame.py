"""Turns a drawing into sheets, and frames each sheet with a title, a heading and a legend."""

from itertools import islice
from typing import NamedTuple

from ftree.analysis.diagrams.drawing import Drawing, Section
from ftree.messages import LimitError, Message, Option, worded

from ..results.shared import opening_facts, snapshot_facts
from .bdd_layout import bdd_sheet
from .event_tree_layout import event_tree_sheets
from .legend import legend_sheet
from .lettering import with_label, wrap
from .markov_layout import state_sheet
from .pagination import Pagination
from .primitives import GREY, Shape, Sheet, TextLine
from .rbd_layout import rbd_sheets
from .style import DrawingStyle

# The width and height in landscape, in points.
_PAPER_SIZES = {"A4": (841.89, 595.28), "A3": (1190.55, 841.89)}
_MARGIN = 24.0
_TITLE_HEIGHT = 14
_SPACE_ABOVE_CONTENT = 20
_SPACE_BELOW_CONTENT = 10
# At this scale the smallest lettering prints at 6.4 points, and labels at 6.8.
_SMALLEST_SCALE = 0.85
_HEADING_FONT_SIZE = 7.5
_TITLES = {
    "fault": Message("Fault tree"),
    "success": Message("Success tree"),
    "bdd": Message("Binary decision diagram"),
    "event-tree": Message("Event tree"),
    "blocks": Message("Block diagram"),
    "states": Message("State graph"),
}


class Sheets(NamedTuple):
    """The content of each page, and the heading and legend that every page repeats."""

    pages: list[Sheet]
    # False if the drawing needs more pages than were allowed.
    complete: bool
    heading: Sheet
    legend: Sheet


class PlacedSheet(NamedTuple):
    """A sheet with its top left corner on a page, and its scale there."""

    sheet: Sheet
    x: float
    y: float
    scale: float = 1.0


class Page(NamedTuple):
    """A finished page."""

    title: str
    width: float
    height: float
    parts: list[PlacedSheet]


def heading_lines(drawing: Drawing) -> list[str]:
    """Return what the drawing is of: its model, its time, its data and its notes."""
    facts = opening_facts(drawing.model, snapshot_facts(drawing.snapshot))
    return [with_label(worded(term), worded(text)) for term, text in facts]


def sheets_of(drawing: Drawing, most_pages: int) -> Sheets:
    """Lay out a drawing for its paper. A fault tree or an event tree stops at `most_pages`."""
    style = DrawingStyle(drawing)
    paper_width, paper_height = _PAPER_SIZES[drawing.paper]
    width = paper_width - 2 * _MARGIN
    heading = _heading(drawing, width)
    legend_height = legend_sheet(drawing, style, width, has_transfers=True, is_partial=False).height
    spaces = _SPACE_ABOVE_CONTENT + _SPACE_BELOW_CONTENT
    height = paper_height - 2 * _MARGIN - heading.height - legend_height - spaces
    pages: list[Sheet] = []
    complete = True
    for section in drawing.sections:
        if drawing.kind == "bdd":
            pages.append(bdd_sheet(section, style))
        else:
            complete &= _add_section(pages, section, style, (width, height), most_pages)
    has_transfers = any(shape.link is not None for page in pages for shape in page.shapes)
    legend = legend_sheet(drawing, style, width, has_transfers, is_partial=not complete)
    return Sheets(pages, complete, heading, legend)


def _add_section(
    pages: list[Sheet],
    section: Section,
    style: DrawingStyle,
    size: tuple[float, float],
    most_pages: int,
) -> bool:
    """Add the sheets of a section to the pages, and return whether all of them were allowed."""
    width, height = size[0] / _SMALLEST_SCALE, size[1] / _SMALLEST_SCALE
    if section.paths:
        # One sheet more than is allowed shows that the limit was passed.
        pages += islice(event_tree_sheets(section, width, size[1]), most_pages + 1 - len(pages))
        complete = len(pages) <= most_pages
        del pages[most_pages:]
        return complete
    if section.blocks:
        pages += rbd_sheets(section.blocks, width, height)
        return True
    if section.states:
        pages.append(state_sheet(section.states))
        return True
    pagination = Pagination(section, style, width, height, first_page=len(pages))
    complete = pagination.fill(most_pages - len(pages))
    pages += pagination.sheets()
    return complete


def pages_of(drawing: Drawing, most_pages: int, format: str, cropped: bool) -> list[Page]:
    """Return every page of a drawing, or raise LimitError if the format allows too few."""
    sheets = sheets_of(drawing, most_pages)
    if not sheets.complete:
        raise LimitError(
            Message(
                "The diagram is too large for {format}, where the limit is {limit:,} pages. "
                "Draw a part of it with {top} or {depth}, or write DOT.",
                format=format,
                limit=most_pages,
                top=Option("top"),
                depth=Option("depth"),
            )
        )
    return framed(drawing, sheets, cropped)


def framed(drawing: Drawing, sheets: Sheets, cropped: bool) -> list[Page]:
    """Put each sheet on a page. If `cropped`, a page is only as tall as its content needs."""
    paper_width, paper_height = _PAPER_SIZES[drawing.paper]
    heading, legend, pages = sheets.heading, sheets.legend, []
    top = _MARGIN + heading.height + _SPACE_ABOVE_CONTENT
    width = paper_width - 2 * _MARGIN
    height = paper_height - top - legend.height - _MARGIN - _SPACE_BELOW_CONTENT
    for number, sheet in enumerate(sheets.pages, 1):
        scale, page_height = min(width / sheet.width, 1), paper_height
        if cropped:
            bottom = top + sheet.height * scale
            page_height = bottom + _SPACE_BELOW_CONTENT + legend.height + _MARGIN
        else:
            scale = min(scale, height / sheet.height)
        title_row = _title_row(
            f"{_TITLES[drawing.kind]}: {sheet.title}", number, len(sheets.pages), width
        )
        parts = [
            PlacedSheet(title_row, _MARGIN, _MARGIN),
            PlacedSheet(heading, _MARGIN, _MARGIN + _TITLE_HEIGHT),
            PlacedSheet(sheet, (paper_width - sheet.width * scale) / 2, top, scale),
            PlacedSheet(legend, _MARGIN, page_height - _MARGIN - legend.height),
        ]
        pages.append(Page(title_row.title, paper_width, page_height, parts))
    return pages


def _title_row(full_title: str, number: int, page_count: int, width: float) -> Sheet:
    (title,) = wrap(full_title, 12, width - 100, bold=True, most_lines=1)
    shape = Shape([TextLine(0, 10, title, 12, "start", bold=True)])
    if page_count > 1:
        position = Message("Page {number} of {total}", number=number, total=page_count)
        shape.marks.append(TextLine(width, 10, str(position), 9, "end"))
    return Sheet(title, width, _TITLE_HEIGHT, [shape])


def _heading(drawing: Drawing, width: float) -> Sheet:
    paragraph = " ".join(line.rstrip(".") + "." for line in heading_lines(drawing))
    lines = wrap(paragraph, _HEADING_FONT_SIZE, width, most_lines=5)
    shape = Shape(
        [
            TextLine(0, 9 * row, text, _HEADING_FONT_SIZE, "start", colour=GREY)
            for row, text in enumerate(lines, 1)
        ]
    )
    return Sheet("", width, 9 * len(lines) + 6, [shape])
