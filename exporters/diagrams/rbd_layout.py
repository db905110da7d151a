"""Places a block diagram, left to right."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ftree.analysis.diagrams.rbd import RbdNode

from ..report.formatting import near_one
from .graphviz_layout import Placement
from .primitives import GREY, INK, Path, Shape, Sheet, Text, box, ellipse, line, width_of, wrapped

_SIZE, _WIDEST, _GAP, _LEAD = 8.5, 84.0, 8.0, 12.0


class _Laid(NamedTuple):
    """It is entered and left at the height `axis`."""

    width: float
    height: float
    axis: float
    shapes: list[Shape]

    def at(self, x: float, y: float) -> Iterator[Shape]:
        def moved(mark: Path | Text) -> Path | Text:
            if isinstance(mark, Text):
                return mark._replace(x=mark.x + x, y=mark.y + y)
            return mark._replace(
                steps=[
                    (kind, *(v + (x, y)[i % 2] for i, v in enumerate(own)))
                    for kind, *own in mark.steps
                ]
            )

        return (replace(shape, marks=list(map(moved, shape.marks))) for shape in self.shapes)


def block_sheets(root: RbdNode, width: float, height: float) -> Iterator[Sheet]:
    """A long series goes on in the next row, and on the next sheet."""
    title = ": ".join(filter(None, [root.name, root.label]))
    rows: list[list[_Laid]] = [[]]
    for laid in map(_laid, root.members if root.series and not root.note else [root]):
        if rows[-1] and sum(own.width + _LEAD for own in (*rows[-1], laid)) > width - 70:
            rows.append([])
        rows[-1].append(laid)
    shapes, top, widest = list[Shape](), 0.0, 0.0
    for number, row in enumerate(map(_series, rows)):
        if shapes and top + row.height > height:
            yield Sheet(title, widest, top, shapes)
            shapes, top, widest = [], 0.0, 0.0
        y, right = top + row.axis, 30 + row.width
        ends = (
            "in" if not number else f"({number})",
            "out" if number == len(rows) - 1 else f"({number + 1})",
        )
        wires = line((18, y), (30, y)), line((right, y), (right + 12, y))
        words = (
            Text(14, y + 3, ends[0], _SIZE, "end"),
            Text(right + 16, y + 3, ends[1], _SIZE, "start"),
        )
        shapes += [*row.at(30, top), Shape([*wires, *words])]
        top, widest = top + row.height + 2 * _GAP, max(widest, right + 36)
    yield Sheet(title, widest, top, shapes)


def box_lines(piece: RbdNode) -> list[tuple[str, bool]]:
    name = [
        (own, True) for own in wrapped(piece.name + " *" * piece.repeated, _SIZE, _WIDEST, True, 3)
    ]
    figure = piece.note if piece.works is None else f"p\xa0=\xa0{near_one(piece.works, 4)}"
    return name + [
        (own, False) for own in (*wrapped(piece.label, _SIZE, _WIDEST, most=4), figure) if own
    ]


def caption_of(piece: RbdNode) -> str:
    figure = "" if piece.works is None else f"p\xa0=\xa0{near_one(piece.works, 4)}"
    words = ", ".join(filter(None, [piece.note, figure]))
    return ": ".join(filter(None, [piece.name + " *" * piece.repeated, words]))


def _laid(piece: RbdNode) -> _Laid:
    if not piece.members:
        lines = box_lines(piece)
        wide = max(44, *(width_of(text, _SIZE, bold) + 8 for text, bold in lines))
        tall = 1.25 * _SIZE * len(lines) + 8
        texts = [
            Text(wide / 2, 1.25 * _SIZE * row + 1.5, text, _SIZE, bold=bold)
            for row, (text, bold) in enumerate(lines, 1)
        ]
        return _Laid(
            wide, tall, tall / 2, [Shape([box(0, 0, wide, tall), *texts], piece.name, piece.label)]
        )
    members = list(map(_laid, piece.members))
    inner = (
        _network(piece, members)
        if piece.links
        else _series(members)
        if piece.series
        else _parallel(members)
    )
    return _framed(inner, piece) if piece.note or (piece.name and len(members) > 1) else inner


def _series(members: Sequence[_Laid]) -> _Laid:
    axis, x, shapes = max(own.axis for own in members), 0.0, list[Shape]()
    for own in members:
        shapes += [Shape([line((x - _LEAD, axis), (x, axis))])] * (x > 0)
        shapes += own.at(x, axis - own.axis)
        x += own.width + _LEAD
    return _Laid(x - _LEAD, max(axis - own.axis + own.height for own in members), axis, shapes)


def _parallel(members: Sequence[_Laid]) -> _Laid:
    width, y, shapes, heights = (
        max(own.width for own in members) + 2 * _LEAD,
        0.0,
        list[Shape](),
        [],
    )
    for own in members:
        x, axis = (width - own.width) / 2, y + own.axis
        shapes.append(
            Shape([line((0, axis), (x, axis)), line((x + own.width, axis), (width, axis))])
        )
        shapes += own.at(x, y)
        heights.append(axis)
        y += own.height + _GAP
    rails = [line((x, heights[0]), (x, heights[-1])) for x in (0, width)]
    return _Laid(width, y - _GAP, (heights[0] + heights[-1]) / 2, [*shapes, Shape([*rails])])


def _framed(inner: _Laid, piece: RbdNode) -> _Laid:
    width = max(inner.width + 2 * _GAP, 110 if piece.note else 0)
    lines = wrapped(caption_of(piece), 7.5, width - 6, most=4)
    top, left = 9 * len(lines) + _GAP, (width - inner.width) / 2
    height, axis = top + inner.height + _GAP, top + inner.axis
    frame = line((0, 0), (width, 0), (width, height), (0, height), (0, 0), dashed=True)
    texts = [
        Text(4, 9 * row + 1, own, 7.5, "start", colour=GREY) for row, own in enumerate(lines, 1)
    ]
    wires = line((0, axis), (left, axis)), line((width - left, axis), (width, axis))
    shapes = [
        Shape([frame, *texts], piece.name, piece.label),
        Shape([*wires]),
        *inner.at(left, top),
    ]
    return _Laid(width, height, axis, shapes)


def _network(piece: RbdNode, members: Sequence[_Laid]) -> _Laid:
    import networkx
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, strict=False, rankdir="LR", nodesep=0.14, ranksep=0.16)
    steps = networkx.single_source_shortest_path_length(networkx.Graph(list(piece.links)), "in")
    steps["out"] = len(steps) + 1
    keys = {
        node: f"j{i}" for i, node in enumerate(dict.fromkeys(n for own in piece.links for n in own))
    }
    for key in keys.values():
        graph.add_node(key, label="", shape="point", width=0.06)
    for index, (link, own) in enumerate(zip(piece.links, members, strict=True)):
        tall = 2 * max(own.axis, own.height - own.axis)
        graph.add_node(
            index, label="", shape="box", fixedsize=True, width=own.width / 72, height=tall / 72
        )
        first, second = sorted(link, key=lambda node: steps.get(node, 0))
        # A link between two nodes that are equally far along stands between them.
        across = steps.get(first) == steps.get(second) and not piece.members[index].members
        graph.add_edge(keys[first], index, dir="none", **({} if across else {"headport": "w"}))
        graph.add_edge(index, keys[second], dir="none", **({} if across else {"tailport": "e"}))
        if across:
            graph.add_subgraph([keys[first], index, keys[second]], rank="same")
    graph.add_subgraph([keys["in"]], rank="source")
    graph.add_subgraph([keys["out"]], rank="sink")
    placed = Placement(graph)
    shapes = [Shape([*placed.curve(edge)]) for edge in graph.edges()]
    for index, own in enumerate(members):
        x, y = placed.centre(str(index))
        shapes += own.at(x - own.width / 2, y - own.axis)
    for node, key in keys.items():
        x, y = placed.centre(key)
        shapes.append(Shape([ellipse(x, y, 2.2, 2.2, INK)], tooltip=node))
    (left, axis), (right, last) = placed.centre(keys["in"]), placed.centre(keys["out"])
    width = placed.width + 6
    wires = line((0, axis), (left, axis)), line((right, last), (width, last), (width, axis))
    return _Laid(width, placed.height, axis, [*shapes, Shape([*wires])])
