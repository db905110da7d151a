"""A drawing as finished sheets, with the heading and the legend that go on each."""

from itertools import islice
from typing import NamedTuple

from ftree.analysis.diagrams.draw import Drawing
from ftree.analysis.diagrams.fault_tree import Node
from ftree.messages import LimitError

from ..results.shared import moment_facts, opening
from . import symbols
from .bdd_layout import bdd_sheet
from .event_tree_layout import event_tree_sheets
from .markov_layout import states_sheet
from .pagination import Pagination
from .primitives import GREY, Shape, Sheet, Text, box, line, width_of, wrapped
from .rbd_layout import block_sheets
from .style import SCALE, Looks

# Landscape, in points.
PAPERS = {"A4": (841.89, 595.28), "A3": (1190.55, 841.89)}
MARGIN = 24.0
# The smallest lettering then prints at 6.4 points, and labels at 6.8.
_SMALLEST_SCALE = 0.85
_SMALL = 7.5
_TITLES = {
    "fault": "Fault tree",
    "success": "Success tree",
    "bdd": "Binary decision diagram",
    "event-tree": "Event tree",
    "blocks": "Block diagram",
    "states": "State graph",
}
_GATES = {
    "or": "OR",
    "and": "AND",
    "atleast": "k/n: at least k of n",
    "cardinality": "k to m of n",
    "xor": "XOR",
    "iff": "not XOR",
    "not": "NOT",
    "nand": "NAND",
    "nor": "NOR",
}
_EVENTS = {"basic": "basic event", "undeveloped": "undeveloped event", "house": "house event"}


class Sheets(NamedTuple):
    pages: list[Sheet]
    # Whether they hold the whole drawing.
    complete: bool
    heading: Sheet
    legend: Sheet


class Placed(NamedTuple):
    """A sheet's top left corner on a larger one, and its scale there."""

    sheet: Sheet
    x: float
    y: float
    scale: float = 1.0


class Page(NamedTuple):
    title: str
    width: float
    height: float
    parts: list[Placed]


def sheets_of(drawing: Drawing, most: int) -> Sheets:
    looks, (width, height) = Looks(drawing), PAPERS[drawing.paper]
    width -= 2 * MARGIN
    heading = _heading(drawing, width)
    room = (
        height
        - 2 * MARGIN
        - heading.height
        - _legend(drawing, looks, width, True, False).height
        - 30
    )
    pages: list[Sheet] = []
    complete = True
    for section in drawing.sections:
        if section.endings:
            pages += islice(
                event_tree_sheets(section, width / _SMALLEST_SCALE, room), most + 1 - len(pages)
            )
            complete &= len(pages) <= most
            del pages[most:]
            continue
        if section.blocks:
            pages += block_sheets(section.blocks, width / _SMALLEST_SCALE, room / _SMALLEST_SCALE)
            continue
        if section.states:
            pages.append(states_sheet(section.states))
            continue
        if drawing.kind == "bdd":
            pages.append(bdd_sheet(section, looks))
            continue
        pagination = Pagination(
            section, looks, width / _SMALLEST_SCALE, room / _SMALLEST_SCALE, len(pages)
        )
        complete &= pagination.fill(most - len(pages))
        pages += pagination.sheets()
    linked = any(shape.link is not None for page in pages for shape in page.shapes)
    return Sheets(pages, complete, heading, _legend(drawing, looks, width, linked, not complete))


def pages_of(drawing: Drawing, most: int, format: str, cropped: bool) -> list[Page]:
    """Whole pages of the paper, or `cropped` to the height that each needs."""
    sheets = sheets_of(drawing, most)
    if not sheets.complete:
        raise LimitError(
            f"the diagram needs more than the limit for {format}, {most:,} pages; "
            "draw a part with --top or --depth, or write DOT"
        )
    return framed(drawing, sheets, cropped)


def framed(drawing: Drawing, sheets: Sheets, cropped: bool) -> list[Page]:
    width, height = PAPERS[drawing.paper]
    heading, legend, pages = sheets.heading, sheets.legend, []
    top = MARGIN + heading.height + 20
    room = width - 2 * MARGIN, height - top - legend.height - MARGIN - 10
    for number, sheet in enumerate(sheets.pages, 1):
        tall = 1 if cropped else room[1] / sheet.height
        scale = min(room[0] / sheet.width, tall, 1)
        own = top + sheet.height * scale + 10 + legend.height + MARGIN if cropped else height
        place = f"Page {number} of {len(sheets.pages)}" * (len(sheets.pages) > 1)
        (title,) = wrapped(f"{_TITLES[drawing.kind]}: {sheet.title}", 12, room[0] - 100, True, 1)
        texts = Text(0, 10, title, 12, "start", True), Text(room[0], 10, place, 9, "end")
        parts = [
            Placed(Sheet("", room[0], 14, [Shape(list(texts))]), MARGIN, MARGIN),
            Placed(heading, MARGIN, MARGIN + 14),
            Placed(sheet, (width - sheet.width * scale) / 2, top, scale),
            Placed(legend, MARGIN, own - MARGIN - legend.height),
        ]
        pages.append(Page(title, width, own, parts))
    return pages


def _heading(drawing: Drawing, width: float) -> Sheet:
    facts = opening(drawing.model, moment_facts(drawing.moment))
    text = " ".join(f"{term}: {fact.rstrip('.')}." for term, fact in facts)
    lines = wrapped(text, _SMALL, width, most=5)
    texts = [
        Text(0, 9 * (i + 1), words, _SMALL, "start", colour=GREY) for i, words in enumerate(lines)
    ]
    return Sheet("", width, 9 * len(lines) + 6, [Shape(list(texts))])


def _legend(drawing: Drawing, looks: Looks, width: float, linked: bool, partial: bool) -> Sheet:
    shapes, x, y = [], 0.0, 0.0
    for kind, key, meaning in _entries(drawing, looks, linked, partial):
        (meaning,) = wrapped(meaning, _SMALL, width / 2, most=1)
        length = 19 * bool(kind) + width_of(meaning, _SMALL) + 8
        if x + length > width:
            x, y = 0, y + 17
        marks: symbols.Marks = []
        if kind == "gate":
            marks = symbols.gate(key, x + 8, y, 14)[1:]
        elif kind == "event":
            marks = symbols.event(key, x + 8, y + 1, 12, page="n" * (key == "gate"))
        elif kind == "line":
            marks = [line((x, y + 7), (x + 16, y + 7), dashed=bool(key))]
        elif kind:
            marks = [box(x, y + 2, 16, 10, key)]
        shapes.append(Shape(marks, lit=int(kind == "lit")))
        shapes.append(Shape([Text(x + 19 * bool(kind), y + 10, meaning, _SMALL, "start")]))
        x += length
    return Sheet("", width, y + 15, shapes)


def _entries(
    drawing: Drawing, looks: Looks, linked: bool, partial: bool
) -> list[tuple[str, str, str]]:
    if drawing.kind == "event-tree":
        shared = any(ending.shared for section in drawing.sections for ending in section.endings)
        notes = ["Probabilities are conditional on the initiating event."]
        return [
            ("", "", note) for note in notes + ["Σ: for all the paths to that sequence."] * shared
        ]
    if drawing.kind == "blocks":
        notes = [
            "It works while there is a way from in to out.",
            "p: the chance of working at that time.",
        ]
        return [("", "", note) for note in (*notes, "* used more than once.")]
    if drawing.kind == "states":
        notes = [
            "Rates are per hour.",
            "A state's figure is its share of the time.",
            "Like elements are not told apart.",
        ]
        return [
            ("fill", SCALE[0], "up"),
            ("fill", SCALE[2], "down"),
            *(("", "", note) for note in notes),
        ]
    nodes: list[Node] = looks.nodes
    connectives, kinds = {n.connective for n in nodes if n.connective}, {n.kind for n in nodes}
    entries = [("gate", key, meaning) for key, meaning in _GATES.items() if key in connectives]
    entries += [("event", key, meaning) for key, meaning in _EVENTS.items() if key in kinds]
    if drawing.kind == "bdd":
        entries = [("line", "", "the event occurs"), ("line", "dashed", "it does not")]
    entries += [("event", "gate", "drawn on page n")] * (linked and drawing.kind != "bdd")
    entries += [("event", "cut off", "not drawn")] * (partial or "cut off" in kinds)
    suffix = " significance" * (drawing.colour == "importance")
    entries += [("fill", fill, meaning + suffix) for meaning, fill in looks.key().items()]
    entries += [("lit", "#ffffff", f"highlighted: {drawing.highlight}")] * bool(drawing.highlight)
    entries += [("", "", "Level: how many stages the event can fail.")] * (
        drawing.colour == "level"
    )
    entries += [("", "", "* used more than once.")] * any(
        n.repeated and n.kind == "basic" for n in nodes
    )
    return entries + [("", "", "¬ the event does not occur.")] * (drawing.kind == "success")
