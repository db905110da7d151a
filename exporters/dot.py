"""A diagram in Graphviz's DOT language, for other tools to lay out.

DOT has no curved gate shapes, so gates carry the rectangular symbols: &, ≥1 and the like. A tree
reads left to right, so that wide gates stay legible.
"""

import html
import textwrap
from collections.abc import Iterator
from itertools import count, pairwise
from typing import BinaryIO

import graphviz

from ftree.analysis.diagrams.draw import Drawing, Section
from ftree.analysis.diagrams.fault_tree import Node, nodes_under
from ftree.analysis.diagrams.rbd import RbdNode
from ftree.domain.names import printable
from ftree.registry import ExportOptions

from .diagrams.markov_layout import state_lines
from .diagrams.primitives import LIT
from .diagrams.rbd_layout import box_lines, caption_of
from .diagrams.style import SCALE, Looks
from .report.formatting import marks, probability
from .results.shared import moment_facts, opening

_FONT = "Helvetica"
_SIGNS = {
    "and": "&",
    "or": "≥1",
    "xor": "2k+1",
    "iff": "2k",
    "not": "NOT",
    "nand": "NAND",
    "nor": "NOR",
}
_OUTLINES = {"basic": "circle", "undeveloped": "diamond", "cut off": "triangle"}


def _lines(text: str, width: int) -> str:
    # Graphviz expands \N and its like even in HTML labels.
    lines = textwrap.wrap(printable(text), width)
    return "<BR/>".join(html.escape(line).replace("\\", "\\\\") for line in lines)


def _add(graph: graphviz.Digraph, key: str, node: Node, looks: Looks, bdd: bool) -> str:
    """Draws the node, and returns the key of the part that its inputs join."""
    look = looks.of(node)
    style = {"fillcolor": look.fill} | ({"color": LIT, "penwidth": "2.6"} if node.lit else {})
    name = f"<B>{_lines(look.name, 200)}</B>" if look.name else ""
    text = "<BR/>".join(filter(None, [name, _lines(look.label, 40), _lines(look.figures, 40)]))
    if text:
        graph.node(key, f"<{text}>", shape="ellipse" if node.kind == "test" else "box", **style)
    if bdd or (node.kind == "gate" and not node.connective):
        return key
    symbol = f"{key}s" if text else key
    if node.connective:
        sign = _SIGNS.get(node.connective) or node.count
        graph.node(symbol, f"<{html.escape(sign)}>", shape="box", width="0.4", **style)
    else:
        graph.node(symbol, "", shape=_OUTLINES.get(node.kind, "house"), width="0.25", **style)
    if text:
        graph.edge(key, symbol)
    return symbol


def _paths(graph: graphviz.Digraph, section: Section, prefix: str) -> None:
    """An event tree: a node for each fork, and an edge for each of its states."""
    keys: dict[tuple[tuple[str, str], ...], str] = {}
    for states, result, shared in section.endings:
        figure = marks(result.method, shared) + probability(result.probability)
        for depth in (depth for depth in range(len(states) + 1) if states[:depth] not in keys):
            key = keys[states[:depth]] = f"{prefix}{len(keys)}"
            if depth < len(states):
                graph.node(key, f"<{_lines(states[depth][0], 30)}>", fillcolor="#dfe6ef")
            else:
                graph.node(
                    key,
                    f"<<B>{_lines(result.name, 40)}</B><BR/>{figure}>",
                    shape="box",
                    fillcolor="white",
                )
            if depth:
                graph.edge(keys[states[: depth - 1]], key, f"<{_lines(states[depth - 1][1], 30)}>")


def _blocks(
    graph: graphviz.Digraph, piece: RbdNode, start: str, end: str, keys: Iterator[str]
) -> None:
    """Draws the piece between two junctions."""
    if not piece.members:
        text = "<BR/>".join(_lines(words, 40) for words, _ in box_lines(piece))
        graph.node(key := next(keys), f"<{text}>", shape="box", fillcolor="white")
        graph.edges([(start, key), (key, end)])
        return
    size = len(piece.members)
    links = piece.links or [("in", "out")] * size
    if piece.series:
        links = list(pairwise(["in", *map(str, range(size - 1)), "out"]))
    with graph.subgraph(name=f"cluster{next(keys)}") as part:
        part.attr(label=f"<{_lines(caption_of(piece), 60)} >", style="dashed", fontsize="9")
        junctions = {node: next(keys) for link in links for node in link}
        for key in junctions.values():
            part.node(key, "", shape="point", height="0.06")
        for member, (a, b) in zip(piece.members, links, strict=True):
            _blocks(part, member, junctions[a], junctions[b], keys)
    graph.edges([(start, junctions["in"]), (junctions["out"], end)])


def _schemes(graph: graphviz.Digraph, section: Section, prefix: str) -> None:
    if section.blocks:
        for end in ("in", "out"):
            graph.node(prefix + end, end, shape="plaintext", fillcolor="white")
        _blocks(
            graph, section.blocks, f"{prefix}in", f"{prefix}out", (f"{prefix}{i}" for i in count())
        )
    for number, state in enumerate(section.states.states if section.states else ()):
        text = "<BR/>".join(_lines(words, 40) for words in state_lines(state))
        graph.node(
            f"{prefix}{number}", f"<{text}>", shape="box", fillcolor=SCALE[2 * (not state.up)]
        )
    for a, b, rate in section.states.rates if section.states else ():
        graph.edge(
            f"{prefix}{a}",
            f"{prefix}{b}",
            f"{rate:.4g}",
            arrowhead="normal",
            headport="_",
            tailport="_",
        )


def source(drawing: Drawing) -> str:
    looks, bdd = Looks(drawing), drawing.kind == "bdd"
    caption = [": ".join(fact) for fact in opening(drawing.model, moment_facts(drawing.moment))]
    caption += ["Success tree: ¬ marks that an event does not occur."] * (drawing.kind == "success")
    caption += ["* marks an event that is used more than once."] * any(
        n.repeated for n in looks.nodes
    )
    caption += [f"Highlighted: {drawing.highlight}"] * bool(drawing.highlight)
    graph = graphviz.Digraph(
        graph_attr={
            "rankdir": "TB" if bdd else "LR",
            "nodesep": "0.3" if bdd else "0.08",
            "ranksep": "0.3",
            "fontname": _FONT,
            "labelloc": "t",
            "label": f"<{'<BR/>'.join(_lines(line, 90) for line in caption)}<BR/> >",
        },
        node_attr={"style": "filled", "fontname": _FONT, "fontsize": "10", "height": "0.25"},
        edge_attr={"arrowhead": "none"} | ({} if bdd else {"headport": "w", "tailport": "e"}),
    )
    keys = {node: f"n{index}" for index, node in enumerate(looks.nodes)}
    for index, section in enumerate(drawing.sections):
        with graph.subgraph(name=f"{'cluster' if section.title else 'tree'}{index}") as part:
            if section.title:
                part.attr(label=f"<{_lines(section.title, 90)}>")
            _paths(part, section, f"p{index}-")
            _schemes(part, section, f"s{index}-")
            for node in nodes_under(section.roots):
                joint = _add(part, keys[node], node, looks, bdd)
                for side, used in enumerate(node.inputs):
                    part.edge(
                        joint,
                        keys[used],
                        style="dashed" if node.kind == "test" and not side else None,
                    )
    return str(graph.source)


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    stream.write(source(drawing).encode())


WRITERS = {Drawing: write_drawing}
