"""Lays out a binary decision diagram with Graphviz."""

from collections import defaultdict

from ftree.analysis.diagrams.drawing import Node, Section, nodes_under
from ftree.messages import Message, worded

from .graphviz_layout import Placement, add_blank_node
from .lettering import text_width, wrap
from .primitives import PALE_BLUE, Shape, Sheet, TextLine, box, ellipse
from .style import DrawingStyle

_FONT_SIZE = 9.0
_WIDEST_NAME = 130.0


def bdd_sheet(section: Section, style: DrawingStyle) -> Sheet:
    """Return the whole diagram on one sheet. The tests of one event stand in one row."""
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, strict=False, nodesep=0.25, ranksep=0.3)
    keys = {node: f"n{index}" for index, node in enumerate(reversed(nodes_under(section.roots)))}
    rows = defaultdict(list)
    for node, key in keys.items():
        is_test = node.kind == "test"
        add_blank_node(graph, key, "ellipse" if is_test else "box", *_size(node, style))
        rows[node.kind, node.name if is_test else ""].append(key)
    for node, key in keys.items():
        for position, branch in enumerate(node.inputs):
            is_false_branch = node.kind == "test" and position == 0
            line_style = "dashed" if is_false_branch else "solid"
            graph.add_edge(key, keys[branch], dir="none", style=line_style)
    for row in rows.values():
        graph.add_subgraph(row, rank="same")
    placement = Placement(graph)
    shapes = [
        Shape([*placement.curve(edge, edge.attr["style"] == "dashed")]) for edge in graph.edges()
    ]
    shapes += [_shape(node, style, *placement.centre(key)) for node, key in keys.items()]
    title = worded(section.title) or ", ".join(root.name for root in section.roots)
    return Sheet(title, placement.width, placement.height, shapes)


def _shape(node: Node, style: DrawingStyle, x: float, y: float) -> Shape:
    width, height = _size(node, style)
    if node.kind == "test":
        outline = ellipse(x, y, width / 2, height / 2, style.of(node).fill)
    else:
        outline = box(x - width / 2, y - height / 2, width, height, PALE_BLUE)
    lines = _lines(node, style)
    baseline = y - (len(lines) - 1) * 0.6 * _FONT_SIZE + _FONT_SIZE / 3
    texts = [
        TextLine(x, baseline + 1.2 * _FONT_SIZE * row, text, _FONT_SIZE, bold=bold)
        for row, (text, bold) in enumerate(lines)
    ]
    return Shape([outline, *texts], node.name, node.label)


def _lines(node: Node, style: DrawingStyle) -> list[tuple[str, bool]]:
    """Return each line of a node's text, and whether it is bold."""
    if node.kind == "constant":
        return [(str(Message("1: occurs") if node.state else Message("0: does not occur")), True)]
    texts = style.of(node)
    lines = [(text, True) for text in wrap(texts.name, _FONT_SIZE, _WIDEST_NAME, bold=True)]
    if node.probability is not None:
        lines.append((texts.figures, False))
    return lines


def _size(node: Node, style: DrawingStyle) -> tuple[float, float]:
    # An ellipse needs more space around its text than a box does.
    lines, factor = _lines(node, style), 1.35 if node.kind == "test" else 1.1
    widest = max(text_width(text, _FONT_SIZE, bold) for text, bold in lines)
    return factor * widest + 10, factor * 1.2 * _FONT_SIZE * len(lines) + 8
