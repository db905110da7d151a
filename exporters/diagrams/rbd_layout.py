"""Lays out a reliability block diagram from left to right."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ftree.analysis.diagrams.drawing import RbdNode
from ftree.domain.networks import IN, OUT
from ftree.messages import Joined, worded

from ..report.formatting import near_one
from .graphviz_layout import Placement, add_blank_node
from .lettering import text_width, with_label, wrap
from .primitives import GREY, INK, Shape, Sheet, TextLine, box, ellipse, line, moved
from .style import REPEAT_MARK

_FONT_SIZE = 8.5
_CAPTION_FONT_SIZE = 7.5
_LINE_HEIGHT = 1.25 * _FONT_SIZE
_WIDEST_TEXT = 84.0
_NARROWEST_BOX = 44
_NARROWEST_FRAME_WITH_NOTE = 110
_GAP = 8.0
_WIRE_LENGTH = 12.0
# The space for the words at the left end of a row, and at both ends together.
_LEFT_END_WIDTH = 30
_BOTH_ENDS_WIDTH = 70


class _Picture(NamedTuple):
    """The picture of one node. The wires enter it and leave it at the height `wire_y`."""

    width: float
    height: float
    wire_y: float
    shapes: list[Shape]

    def shapes_at(self, x: float, y: float) -> Iterator[Shape]:
        for shape in self.shapes:
            yield replace(shape, marks=[moved(mark, x, y) for mark in shape.marks])


def rbd_sheets(root: RbdNode, width: float, height: float) -> Iterator[Sheet]:
    """Yield the sheets. A long series continues in the next row, and then on the next sheet."""
    title = with_label(root.name, root.label)
    rows = _rows(root, width)
    shapes, top, widest = list[Shape](), 0.0, 0.0
    for index, row in enumerate(rows):
        if shapes and top + row.height > height:
            yield Sheet(title, widest, top, shapes)
            shapes, top, widest = [], 0.0, 0.0
        y, right = top + row.wire_y, _LEFT_END_WIDTH + row.width
        entry = IN if index == 0 else f"({index})"
        exit_ = OUT if index == len(rows) - 1 else f"({index + 1})"
        ends = Shape(
            [
                line((_LEFT_END_WIDTH - _WIRE_LENGTH, y), (_LEFT_END_WIDTH, y)),
                line((right, y), (right + _WIRE_LENGTH, y)),
                TextLine(14, y + 3, entry, _FONT_SIZE, "end"),
                TextLine(right + 16, y + 3, exit_, _FONT_SIZE, "start"),
            ]
        )
        shapes += [*row.shapes_at(_LEFT_END_WIDTH, top), ends]
        top, widest = top + row.height + 2 * _GAP, max(widest, right + 36)
    yield Sheet(title, widest, top, shapes)


def box_lines(node: RbdNode) -> list[tuple[str, bool]]:
    """Return each line of a box, and whether it is bold."""
    name = wrap(_marked_name(node), _FONT_SIZE, _WIDEST_TEXT, bold=True, most_lines=3)
    label = wrap(node.label, _FONT_SIZE, _WIDEST_TEXT, most_lines=4)
    details = filter(None, [*label, _probability_text(node) or worded(node.note)])
    return [*((text, True) for text in name), *((text, False) for text in details)]


def frame_caption(node: RbdNode) -> str:
    """Return the text at the top of the frame around a block's members."""
    return with_label(_marked_name(node), str(Joined([node.note, _probability_text(node)])))


def _marked_name(node: RbdNode) -> str:
    return node.name + REPEAT_MARK if node.repeated else node.name


def _probability_text(node: RbdNode) -> str:
    if node.working_probability is None:
        return ""
    return f"p\xa0=\xa0{near_one(node.working_probability, 4)}"


def _rows(root: RbdNode, width: float) -> list[_Picture]:
    rows: list[list[_Picture]] = [[]]
    for picture in map(_picture, root.members if root.is_series and not root.note else [root]):
        needed = sum(member.width + _WIRE_LENGTH for member in (*rows[-1], picture))
        if rows[-1] and needed > width - _BOTH_ENDS_WIDTH:
            rows.append([])
        rows[-1].append(picture)
    return [_series(row) for row in rows]


def _picture(node: RbdNode) -> _Picture:
    if not node.members:
        return _box(node)
    members = [_picture(member) for member in node.members]
    if node.links:
        content = _network(node, members)
    else:
        content = _series(members) if node.is_series else _parallel(members)
    needs_frame = node.note or (node.name and len(members) > 1)
    return _framed(content, node) if needs_frame else content


def _box(node: RbdNode) -> _Picture:
    lines = box_lines(node)
    width = max(_NARROWEST_BOX, *(text_width(text, _FONT_SIZE, bold) + 8 for text, bold in lines))
    height = _LINE_HEIGHT * len(lines) + 8
    texts = [
        TextLine(width / 2, _LINE_HEIGHT * row + 1.5, text, _FONT_SIZE, bold=bold)
        for row, (text, bold) in enumerate(lines, 1)
    ]
    shape = Shape([box(0, 0, width, height), *texts], node.name, node.label)
    return _Picture(width, height, height / 2, [shape])


def _series(members: Sequence[_Picture]) -> _Picture:
    wire_y, x, shapes = max(member.wire_y for member in members), 0.0, list[Shape]()
    for member in members:
        if x > 0:
            shapes.append(Shape([line((x - _WIRE_LENGTH, wire_y), (x, wire_y))]))
        shapes += member.shapes_at(x, wire_y - member.wire_y)
        x += member.width + _WIRE_LENGTH
    height = max(wire_y - member.wire_y + member.height for member in members)
    return _Picture(x - _WIRE_LENGTH, height, wire_y, shapes)


def _parallel(members: Sequence[_Picture]) -> _Picture:
    width = max(member.width for member in members) + 2 * _WIRE_LENGTH
    top, shapes, wire_ys = 0.0, list[Shape](), []
    for member in members:
        left, y = (width - member.width) / 2, top + member.wire_y
        shapes.append(Shape([line((0, y), (left, y)), line((left + member.width, y), (width, y))]))
        shapes += member.shapes_at(left, top)
        wire_ys.append(y)
        top += member.height + _GAP
    shapes.append(Shape([line((x, wire_ys[0]), (x, wire_ys[-1])) for x in (0, width)]))
    return _Picture(width, top - _GAP, (wire_ys[0] + wire_ys[-1]) / 2, shapes)


def _framed(content: _Picture, node: RbdNode) -> _Picture:
    width = max(content.width + 2 * _GAP, _NARROWEST_FRAME_WITH_NOTE if node.note else 0)
    lines = wrap(frame_caption(node), _CAPTION_FONT_SIZE, width - 6, most_lines=4)
    top, left = 9 * len(lines) + _GAP, (width - content.width) / 2
    height, wire_y = top + content.height + _GAP, top + content.wire_y
    frame = line((0, 0), (width, 0), (width, height), (0, height), (0, 0), dashed=True)
    caption = [
        TextLine(4, 9 * row + 1, text, _CAPTION_FONT_SIZE, "start", colour=GREY)
        for row, text in enumerate(lines, 1)
    ]
    shapes = [
        Shape([frame, *caption], node.name, node.label),
        Shape([line((0, wire_y), (left, wire_y)), line((width - left, wire_y), (width, wire_y))]),
        *content.shapes_at(left, top),
    ]
    return _Picture(width, height, wire_y, shapes)


def _network(node: RbdNode, members: Sequence[_Picture]) -> _Picture:
    junctions = dict.fromkeys(junction for link in node.links for junction in link)
    keys = {junction: f"j{index}" for index, junction in enumerate(junctions)}
    graph = _network_graph(node, members, keys)
    placement = Placement(graph)
    shapes = [Shape([*placement.curve(edge)]) for edge in graph.edges()]
    for index, member in enumerate(members):
        x, y = placement.centre(str(index))
        shapes += member.shapes_at(x - member.width / 2, y - member.wire_y)
    for junction, key in keys.items():
        x, y = placement.centre(key)
        shapes.append(Shape([ellipse(x, y, 2.2, 2.2, INK)], tooltip=junction))
    (in_x, in_y), (out_x, out_y) = placement.centre(keys[IN]), placement.centre(keys[OUT])
    width = placement.width + 6
    shapes.append(
        Shape([line((0, in_y), (in_x, in_y)), line((out_x, out_y), (width, out_y), (width, in_y))])
    )
    return _Picture(width, placement.height, in_y, shapes)


def _network_graph(node: RbdNode, members: Sequence[_Picture], keys: dict[str, str]) -> Any:
    """Return a Graphviz graph with a point for each junction and a box for each link."""
    import networkx
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, strict=False, rankdir="LR", nodesep=0.14, ranksep=0.16)
    distances = networkx.single_source_shortest_path_length(networkx.Graph(list(node.links)), IN)
    distances[OUT] = len(distances) + 1
    for key in keys.values():
        graph.add_node(key, label="", shape="point", width=0.06)
    for index, (link, member) in enumerate(zip(node.links, members, strict=True)):
        height = 2 * max(member.wire_y, member.height - member.wire_y)
        add_blank_node(graph, index, "box", member.width, height)
        nearer, farther = sorted(link, key=lambda junction: distances.get(junction, 0))
        # A single box between two junctions that are equally far from "in" stands between them.
        is_vertical = (
            distances.get(nearer) == distances.get(farther) and not node.members[index].members
        )
        graph.add_edge(
            keys[nearer], index, dir="none", **({} if is_vertical else {"headport": "w"})
        )
        graph.add_edge(
            index, keys[farther], dir="none", **({} if is_vertical else {"tailport": "e"})
        )
        if is_vertical:
            graph.add_subgraph([keys[nearer], index, keys[farther]], rank="same")
    graph.add_subgraph([keys[IN]], rank="source")
    graph.add_subgraph([keys[OUT]], rank="sink")
    return graph
