"""The legend of a diagram: the symbols, colours and notes that this diagram uses."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ftree.analysis.diagrams.drawing import Drawing
from ftree.domain.events import Connective
from ftree.messages import Message

from . import symbols
from .lettering import text_width, wrap
from .primitives import WHITE, Mark, Shape, Sheet, TextLine, box, line
from .style import DOWN_STATE_FILL, DrawingStyle

_FONT_SIZE = 7.5
_SAMPLE_WIDTH = 19
_ROW_HEIGHT = 17

_GATE_MEANINGS = {
    Connective.OR: Message("OR"),
    Connective.AND: Message("AND"),
    Connective.AT_LEAST: Message("k/n: at least k of n"),
    Connective.CARDINALITY: Message("k to m of n"),
    Connective.XOR: Message("XOR"),
    Connective.IFF: Message("not XOR"),
    Connective.NOT: Message("NOT"),
    Connective.NAND: Message("NAND"),
    Connective.NOR: Message("NOR"),
}
_EVENT_MEANINGS = {
    "basic": Message("basic event"),
    "undeveloped": Message("undeveloped event"),
    "house": Message("house event"),
}
_REPEATED = Message("* used more than once.")

# Draws a sample whose top left corner is at x and y.
_Sample = Callable[[float, float], list[Mark]]


class _Entry(NamedTuple):
    """A sample and its meaning. A note has no sample."""

    meaning: Message
    sample: _Sample | None = None
    is_highlighted: bool = False


def legend_sheet(
    drawing: Drawing, style: DrawingStyle, width: float, has_transfers: bool, is_partial: bool
) -> Sheet:
    """Return the legend, in as many rows as the width needs."""
    shapes, x, y = [], 0.0, 0.0
    for entry in _entries(drawing, style, has_transfers, is_partial):
        (meaning,) = wrap(str(entry.meaning), _FONT_SIZE, width / 2, most_lines=1)
        indent = _SAMPLE_WIDTH if entry.sample else 0
        length = indent + text_width(meaning, _FONT_SIZE) + 8
        if x + length > width:
            x, y = 0, y + _ROW_HEIGHT
        sample = entry.sample(x, y) if entry.sample else []
        shapes.append(Shape(sample, highlights=int(entry.is_highlighted)))
        shapes.append(Shape([TextLine(x + indent, y + 10, meaning, _FONT_SIZE, "start")]))
        x += length
    return Sheet("", width, y + 15, shapes)


def _gate_sample(connective: Connective) -> _Sample:
    # The first mark is the line through the gate.
    return lambda x, y: symbols.gate(connective, x + 8, y, 14)[1:]


def _event_sample(kind: str, page: str = "") -> _Sample:
    return lambda x, y: symbols.event(kind, x + 8, y + 1, 12, page=page)


def _line_sample(dashed: bool) -> _Sample:
    return lambda x, y: [line((x, y + 7), (x + 16, y + 7), dashed=dashed)]


def _fill_sample(fill: str) -> _Sample:
    return lambda x, y: [box(x, y + 2, 16, 10, fill)]


def _entries(
    drawing: Drawing, style: DrawingStyle, has_transfers: bool, is_partial: bool
) -> Iterator[_Entry]:
    if drawing.kind == "event-tree":
        yield _Entry(Message("Probabilities are conditional on the initiating event."))
        if any(path.shares_sequence for section in drawing.sections for path in section.paths):
            yield _Entry(Message("Σ: the sum for all the paths to that sequence."))
    elif drawing.kind == "blocks":
        yield _Entry(Message("The system works while there is a path from in to out."))
        yield _Entry(Message("p: the probability of working at that time."))
        yield _Entry(_REPEATED)
    elif drawing.kind == "states":
        yield _Entry(Message("up"), _fill_sample(WHITE))
        yield _Entry(Message("down"), _fill_sample(DOWN_STATE_FILL))
        yield _Entry(Message("Rates are per hour."))
        yield _Entry(Message("The number in a state is its share of the time."))
        yield _Entry(Message("Identical elements are counted together."))
    else:
        yield from _symbol_entries(drawing, style, has_transfers, is_partial)
        yield from _colour_entries_and_notes(drawing, style)


def _symbol_entries(
    drawing: Drawing, style: DrawingStyle, has_transfers: bool, is_partial: bool
) -> Iterator[_Entry]:
    kinds = {node.kind for node in style.nodes}
    if drawing.kind == "bdd":
        yield _Entry(Message("the event occurs"), _line_sample(dashed=False))
        yield _Entry(Message("it does not occur"), _line_sample(dashed=True))
    else:
        connectives = {node.connective for node in style.nodes}
        for connective, meaning in _GATE_MEANINGS.items():
            if connective in connectives:
                yield _Entry(meaning, _gate_sample(connective))
        for kind, meaning in _EVENT_MEANINGS.items():
            if kind in kinds:
                yield _Entry(meaning, _event_sample(kind))
        if has_transfers:
            yield _Entry(Message("drawn on page n"), _event_sample("gate", page="n"))
    if is_partial or "cut off" in kinds:
        yield _Entry(Message("not drawn"), _event_sample("cut off"))


def _colour_entries_and_notes(drawing: Drawing, style: DrawingStyle) -> Iterator[_Entry]:
    for fill, meaning in style.colour_key():
        yield _Entry(meaning, _fill_sample(fill))
    if drawing.highlight:
        meaning = Message("highlighted: {events}", events=drawing.highlight)
        yield _Entry(meaning, _fill_sample(WHITE), is_highlighted=True)
    if drawing.colour == "level":
        yield _Entry(Message("Level: how many stages the event can fail."))
    if any(node.repeated and node.kind == "basic" for node in style.nodes):
        yield _Entry(_REPEATED)
    if drawing.kind == "success":
        yield _Entry(Message("¬ the event does not occur."))
