"""Places a state graph."""

from ftree.analysis.diagrams.markov import State, States

from ..report.formatting import probability
from .graphviz_layout import Placement
from .primitives import GREY, WHITE, Shape, Sheet, Text, box, width_of, wrapped
from .style import SCALE

_SIZE, _WIDEST = 8.5, 105.0
# Room for a label. With no text to measure, Graphviz needs no fonts.
_BLANK = '<<table border="0" fixedsize="true" width="{}" height="11"><tr><td></td></tr></table>>'


def state_lines(state: State) -> list[str]:
    lines = [line for words in state.words.split(", ") for line in wrapped(words, _SIZE, _WIDEST)]
    share = "" if state.share is None else f": {probability(state.share, 3)}"
    return [*lines, ("UP" if state.up else "DOWN") + share]


def states_sheet(graph: States) -> Sheet:
    import pygraphviz

    placing = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=0.15, ranksep=0.25)
    texts, sizes = list(map(state_lines, graph.states)), []
    for number, lines in enumerate(texts):
        sizes.append(
            (max(width_of(own, _SIZE, True) for own in lines) + 8, 1.25 * _SIZE * len(lines) + 7)
        )
        wide, tall = (size / 72 for size in sizes[-1])
        placing.add_node(number, label="", shape="box", fixedsize=True, width=wide, height=tall)
    for source, target, rate in graph.rates:
        text = f"{rate:.4g}"
        room = _BLANK.format(round(width_of(text, 7.5)) + 4)
        placing.add_edge(source, target, label=room, comment=text, arrowsize=0.7)
    placed, shapes = Placement(placing), []
    for edge in placing.edges():
        x, y = placed.points(edge.attr["lp"])
        shapes.append(
            Shape([*placed.curve(edge), Text(x, y + 3, edge.attr["comment"], 7.5, colour=GREY)])
        )
    for number, (state, lines) in enumerate(zip(graph.states, texts, strict=True)):
        (x, y), (wide, tall) = placed.centre(str(number)), sizes[number]
        top = y - tall / 2
        words = (
            Text(x, top + 1.25 * _SIZE * row + 1, line, _SIZE, bold=row == len(lines))
            for row, line in enumerate(lines, 1)
        )
        shapes.append(
            Shape([box(x - wide / 2, top, wide, tall, WHITE if state.up else SCALE[2]), *words])
        )
    return Sheet(graph.name, placed.width, placed.height, shapes)
