"""A diagram in Graphviz's DOT language, for other tools to lay out.

DOT has no curved gate shapes, so gates carry the rectangular symbols, such as & and ≥1. A tree
reads from left to right, so that wide gates stay legible.
"""

import html
import textwrap
from collections.abc import Iterable, Iterator
from itertools import count, pairwise
from typing import BinaryIO

import graphviz

from ftree.analysis.diagrams.drawing import (
    Drawing,
    EventTreePath,
    Node,
    RbdNode,
    StateDiagram,
    nodes_under,
)
from ftree.domain.events import Connective
from ftree.domain.names import printable
from ftree.domain.networks import IN, OUT
from ftree.messages import Message, worded
from ftree.registry import ExportOptions

from .diagrams.event_tree_layout import figure_marks
from .diagrams.markov_layout import state_lines
from .diagrams.page_frame import heading_lines
from .diagrams.primitives import HIGHLIGHT, HIGHLIGHT_LINE_WIDTH, PALE_BLUE, WHITE
from .diagrams.rbd_layout import box_lines, frame_caption
from .diagrams.style import DOWN_STATE_FILL, DrawingStyle
from .report.formatting import probability

_FONT = "Helvetica"
# A voting gate shows its vote instead.
_GATE_SIGNS = {
    Connective.AND: "&",
    Connective.OR: "≥1",
    Connective.XOR: "2k+1",
    Connective.IFF: "2k",
    Connective.NOT: "NOT",
    Connective.NAND: "NAND",
    Connective.NOR: "NOR",
}
_EVENT_SHAPES = {
    "basic": "circle",
    "undeveloped": "diamond",
    "cut off": "triangle",
    "house": "house",
    "constant": "house",
}


def _escaped(text: str, line_length: int) -> str:
    """Return a text for an HTML label, broken into lines."""
    lines = textwrap.wrap(printable(text), line_length)
    # Graphviz expands sequences such as \N even in HTML labels.
    return "<BR/>".join(html.escape(line).replace("\\", "\\\\") for line in lines)


def _label(paragraphs: Iterable[str], line_length: int = 40) -> str:
    return "<" + "<BR/>".join(_escaped(text, line_length) for text in paragraphs) + ">"


def _add_node(
    graph: graphviz.Digraph, key: str, node: Node, style: DrawingStyle, is_bdd: bool
) -> str:
    """Add the box and the symbol of a node, and return the key that its inputs are joined to."""
    texts = style.of(node)
    attributes = {"fillcolor": texts.fill}
    if node.highlights:
        attributes |= {"color": HIGHLIGHT, "penwidth": str(HIGHLIGHT_LINE_WIDTH)}
    name = f"<B>{_escaped(texts.name, 200)}</B>" if texts.name else ""
    text = "<BR/>".join(
        filter(None, [name, _escaped(texts.label, 40), _escaped(texts.figures, 40)])
    )
    if text:
        graph.node(
            key, f"<{text}>", shape="ellipse" if node.kind == "test" else "box", **attributes
        )
    if is_bdd or (node.kind == "gate" and not node.connective):
        return key
    symbol_key = f"{key}s" if text else key
    if node.connective:
        sign = html.escape(node.vote or _GATE_SIGNS[node.connective])
        graph.node(symbol_key, f"<{sign}>", shape="box", width="0.4", **attributes)
    else:
        graph.node(symbol_key, "", shape=_EVENT_SHAPES[node.kind], width="0.25", **attributes)
    if text:
        graph.edge(key, symbol_key)
    return symbol_key


def _add_event_tree(graph: graphviz.Digraph, paths: Iterable[EventTreePath], prefix: str) -> None:
    """Add a node for each fork and each end, and an edge for each state of a fork."""
    keys: dict[tuple[tuple[str, str], ...], str] = {}
    for path in paths:
        forks = path.forks
        for depth in range(len(forks) + 1):
            if forks[:depth] in keys:
                continue
            key = keys[forks[:depth]] = f"{prefix}{len(keys)}"
            if depth < len(forks):
                graph.node(key, _label([forks[depth][0]], 30), fillcolor=PALE_BLUE)
            else:
                figure = figure_marks(path) + probability(path.result.probability)
                label = f"<<B>{_escaped(path.result.name, 40)}</B><BR/>{figure}>"
                graph.node(key, label, shape="box", fillcolor="white")
            if depth:
                graph.edge(keys[forks[: depth - 1]], key, _label([forks[depth - 1][1]], 30))


def _add_block_diagram(graph: graphviz.Digraph, root: RbdNode, prefix: str) -> None:
    for end in (IN, OUT):
        graph.node(prefix + end, end, shape="plaintext", fillcolor="white")
    _add_block(graph, root, prefix + IN, prefix + OUT, (f"{prefix}{number}" for number in count()))


def _add_block(
    graph: graphviz.Digraph, node: RbdNode, start: str, end: str, new_keys: Iterator[str]
) -> None:
    """Add a box, or a frame with its members, between the junctions `start` and `end`."""
    if not node.members:
        key = next(new_keys)
        graph.node(key, _label(text for text, _ in box_lines(node)), shape="box", fillcolor="white")
        graph.edges([(start, key), (key, end)])
        return
    links = node.links or [(IN, OUT)] * len(node.members)
    if node.is_series:
        links = list(pairwise([IN, *map(str, range(len(node.members) - 1)), OUT]))
    with graph.subgraph(name=f"cluster{next(new_keys)}") as frame:
        frame.attr(label=f"<{_escaped(frame_caption(node), 60)} >", style="dashed", fontsize="9")
        junctions = {junction: next(new_keys) for link in links for junction in link}
        for key in junctions.values():
            frame.node(key, "", shape="point", height="0.06")
        for member, (first, second) in zip(node.members, links, strict=True):
            _add_block(frame, member, junctions[first], junctions[second], new_keys)
    graph.edges([(start, junctions[IN]), (junctions[OUT], end)])


def _add_state_graph(graph: graphviz.Digraph, diagram: StateDiagram, prefix: str) -> None:
    for number, state in enumerate(diagram.states):
        fill = WHITE if state.up else DOWN_STATE_FILL
        graph.node(f"{prefix}{number}", _label(state_lines(state)), shape="box", fillcolor=fill)
    arrow = {"arrowhead": "normal", "headport": "_", "tailport": "_"}
    for source, target, rate in diagram.rates:
        graph.edge(f"{prefix}{source}", f"{prefix}{target}", f"{rate:.4g}", **arrow)


def _caption(drawing: Drawing, style: DrawingStyle) -> str:
    notes = []
    if drawing.kind == "success":
        notes.append(Message("Success tree: ¬ marks that an event does not occur."))
    if any(node.repeated for node in style.nodes):
        notes.append(Message("* marks an event that is used more than once."))
    if drawing.highlight:
        notes.append(Message("Highlighted: {events}", events=drawing.highlight))
    lines = [*heading_lines(drawing), *map(str, notes)]
    return f"<{'<BR/>'.join(_escaped(line, 90) for line in lines)}<BR/> >"


def _graph(drawing: Drawing) -> graphviz.Digraph:
    style, is_bdd = DrawingStyle(drawing), drawing.kind == "bdd"
    graph = graphviz.Digraph(
        graph_attr={
            "rankdir": "TB" if is_bdd else "LR",
            "nodesep": "0.3" if is_bdd else "0.08",
            "ranksep": "0.3",
            "fontname": _FONT,
            "labelloc": "t",
            "label": _caption(drawing, style),
        },
        node_attr={"style": "filled", "fontname": _FONT, "fontsize": "10", "height": "0.25"},
        edge_attr={"arrowhead": "none"} | ({} if is_bdd else {"headport": "w", "tailport": "e"}),
    )
    keys = {node: f"n{index}" for index, node in enumerate(style.nodes)}
    for index, section in enumerate(drawing.sections):
        # Graphviz draws a frame around a subgraph whose name starts with "cluster".
        with graph.subgraph(name=f"{'cluster' if section.title else 'tree'}{index}") as part:
            if section.title:
                part.attr(label=_label([worded(section.title)], 90))
            _add_event_tree(part, section.paths, f"p{index}-")
            if section.blocks:
                _add_block_diagram(part, section.blocks, f"s{index}-")
            if section.states:
                _add_state_graph(part, section.states, f"s{index}-")
            for node in nodes_under(section.roots):
                junction = _add_node(part, keys[node], node, style, is_bdd)
                for position, child in enumerate(node.inputs):
                    is_false_branch = node.kind == "test" and position == 0
                    part.edge(junction, keys[child], style="dashed" if is_false_branch else None)
    return graph


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    """Write a drawing as a DOT file."""
    stream.write(str(_graph(drawing).source).encode())


WRITERS = {Drawing: write_drawing}
