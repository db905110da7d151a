"""Places a BDD, with the Graphviz that comes inside pygraphviz."""

from collections import defaultdict

from ftree.analysis.diagrams.draw import Section
from ftree.analysis.diagrams.fault_tree import Node, nodes_under

from .graphviz_layout import Placement
from .primitives import Shape, Sheet, Text, box, ellipse, width_of, wrapped
from .style import Looks

_SIZE, _WIDEST = 9.0, 130.0


def bdd_sheet(section: Section, looks: Looks) -> Sheet:
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, strict=False, nodesep=0.25, ranksep=0.3)
    nodes = {f"n{index}": node for index, node in enumerate(reversed(nodes_under(section.roots)))}
    keys, ranks = {node: key for key, node in nodes.items()}, defaultdict(list)
    for key, node in nodes.items():
        width, height = _measure(node, looks)
        outline = "ellipse" if node.kind == "test" else "box"
        graph.add_node(
            key, label="", shape=outline, fixedsize=True, width=width / 72, height=height / 72
        )
        ranks[node.kind, node.name if node.kind == "test" else ""].append(key)
    for key, node in nodes.items():
        for side, branch in enumerate(node.inputs):
            low = node.kind == "test" and not side
            graph.add_edge(key, keys[branch], dir="none", style="dashed" if low else "solid")
    for same in ranks.values():
        graph.add_subgraph(same, rank="same")
    placed = Placement(graph)
    shapes = [
        Shape([*placed.curve(edge, edge.attr["style"] == "dashed")]) for edge in graph.edges()
    ]
    for key, node in nodes.items():
        (x, y), (wide, tall) = placed.centre(key), _measure(node, looks)
        outlined = box(x - wide / 2, y - tall / 2, wide, tall, "#dfe6ef")
        if node.kind == "test":
            outlined = ellipse(x, y, wide / 2, tall / 2, looks.of(node).fill)
        lines = _lines(node, looks)
        first = y - (len(lines) - 1) * 0.6 * _SIZE + _SIZE / 3
        texts = [
            Text(x, first + 1.2 * _SIZE * i, text, _SIZE, bold=bold)
            for i, (text, bold) in enumerate(lines)
        ]
        shapes.append(Shape([outlined, *texts], node.name, node.label))
    return Sheet(
        section.title or ", ".join(root.name for root in section.roots),
        placed.width,
        placed.height,
        shapes,
    )


def _lines(node: Node, looks: Looks) -> list[tuple[str, bool]]:
    if node.kind == "constant":
        return [("1: occurs" if node.state else "0: does not", True)]
    look = looks.of(node)
    name = [(text, True) for text in wrapped(look.name, _SIZE, _WIDEST, bold=True)]
    return name + [(look.figures, False)] * (node.probability is not None)


def _measure(node: Node, looks: Looks) -> tuple[float, float]:
    lines, spare = _lines(node, looks), 1.35 if node.kind == "test" else 1.1
    widest = max(width_of(text, _SIZE, bold) for text, bold in lines)
    return spare * widest + 10, spare * 1.2 * _SIZE * len(lines) + 8
