"""Splits the diagram of a report into pages, and says what those pages leave out."""

from typing import NamedTuple

from ftree.analysis.diagrams.drawing import nodes_under
from ftree.messages import Command, Joined, Message, Option, Text

from ..diagrams.page_frame import Sheets, sheets_of
from .blocks import Diagram


class DiagramPages(NamedTuple):
    """The pages of a diagram, a `caption` if they are not all, and notes for "Left out"."""

    sheets: Sheets
    caption: Text | None
    left_out: list[Text]


def paginate(diagram: Diagram, most_pages: int) -> DiagramPages:
    """Lay a diagram out. All the diagrams of the report share `most_pages`."""
    sheets = sheets_of(diagram.drawing, max(most_pages // diagram.page_share, 1))
    gates = [
        node
        for section in diagram.drawing.sections
        for node in nodes_under(section.roots)
        if node.kind == "gate" and node.name
    ]
    caption = None if sheets.complete else _caption(sheets, [gate.name for gate in gates])
    notes = [caption] if caption else []
    unknown_count = sum(gate.probability is None for gate in gates)
    if 0 < unknown_count < len(gates):
        notes.append(
            Message(
                "Gates that show no probability: {number:,}. They lack data, or are too large. "
                "{command} gives the probability of any gate.",
                number=unknown_count,
                command=Command("analyze", Option("top")),
            )
        )
    return DiagramPages(sheets, caption, [Joined([diagram.title, note], ": ") for note in notes])


def _caption(sheets: Sheets, gate_names: list[str]) -> Text:
    if not gate_names:
        return Message(
            "These are the first {pages} pages. {command} gives them all.",
            pages=len(sheets.pages),
            command=Command("draw"),
        )
    shown_names = {shape.name for page in sheets.pages for shape in page.shapes}
    return Message(
        "The {pages} pages show {shown:,} of the {total:,} gates. {command} gives them all.",
        pages=len(sheets.pages),
        shown=sum(name in shown_names for name in gate_names),
        total=len(gate_names),
        command=Command("draw"),
    )
