"""Lays out the state graph of a Markov chain with Graphviz."""

from ftree.analysis.diagrams.drawing import State, StateDiagram
from ftree.messages import Message, worded

from ..report.formatting import probability
from .graphviz_layout import Placement, add_blank_node
from .lettering import text_width, with_label, wrap
from .primitives import GREY, WHITE, Shape, Sheet, TextLine, box
from .style import DOWN_STATE_FILL

_FONT_SIZE = 8.5
_RATE_FONT_SIZE = 7.5
_LINE_HEIGHT = 1.25 * _FONT_SIZE
_WIDEST_TEXT = 105.0
# It reserves the space for the label of an edge. With no text to measure, Graphviz needs no font.
_BLANK_LABEL = (
    '<<table border="0" fixedsize="true" width="{}" height="11"><tr><td></td></tr></table>>'
)


def state_lines(state: State) -> list[str]:
    """Return the lines of a state's box. The last says whether it is up, and for how long."""
    lines = [
        line for part in state.description for line in wrap(worded(part), _FONT_SIZE, _WIDEST_TEXT)
    ]
    share = "" if state.share is None else probability(state.share, 3)
    return [*lines, with_label(str(Message("UP") if state.up else Message("DOWN")), share)]


def state_sheet(diagram: StateDiagram) -> Sheet:
    """Return the whole state graph on one sheet."""
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=0.15, ranksep=0.25)
    for number, state in enumerate(diagram.states):
        add_blank_node(graph, number, "box", *_size(state_lines(state)))
    for source, target, rate in diagram.rates:
        text = f"{rate:.4g}"
        blank = _BLANK_LABEL.format(round(text_width(text, _RATE_FONT_SIZE)) + 4)
        graph.add_edge(source, target, label=blank, comment=text, arrowsize=0.7)
    placement, shapes = Placement(graph), []
    for edge in graph.edges():
        x, y = placement.coordinates(edge.attr["lp"])
        label = TextLine(x, y + 3, edge.attr["comment"], _RATE_FONT_SIZE, colour=GREY)
        shapes.append(Shape([*placement.curve(edge), label]))
    for number, state in enumerate(diagram.states):
        shapes.append(_state_shape(state, *placement.centre(str(number))))
    return Sheet(diagram.name, placement.width, placement.height, shapes)


def _size(lines: list[str]) -> tuple[float, float]:
    widest = max(text_width(line, _FONT_SIZE, bold=True) for line in lines)
    return widest + 8, _LINE_HEIGHT * len(lines) + 7


def _state_shape(state: State, x: float, y: float) -> Shape:
    lines = state_lines(state)
    width, height = _size(lines)
    top = y - height / 2
    texts = (
        TextLine(x, top + _LINE_HEIGHT * row + 1, line, _FONT_SIZE, bold=row == len(lines))
        for row, line in enumerate(lines, 1)
    )
    fill = WHITE if state.up else DOWN_STATE_FILL
    return Shape([box(x - width / 2, top, width, height, fill), *texts])
