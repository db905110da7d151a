"""Places one tree, top down. Many inputs hang in columns, so that a wide gate stays on the page.

Every subtree keeps a rectangle to itself, which is why nothing can overlap.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ftree.analysis.diagrams.fault_tree import Node
from ftree.domain.events import Connective

from . import symbols
from .primitives import Shape, Text, box, line, width_of, wrapped
from .style import Look, Looks

_BOX, _ROW, _PAD, _GAP = 118.0, 142.0, 4.0, 10.0
_NAME, _LABEL, _FIGURES = 9.0, 8.0, 7.5
_LEADING = 1.2
_STEM, _GATE, _EVENT, _ROW_EVENT = 7.0, 28.0, 20.0, 16.0
_BRANCH, _INVERTER = 8.0, 17.0
_COLUMN = _BRANCH + _ROW + 3 + 1.2 * _ROW_EVENT
_SIDE_TRANSFER = 24.0
_MOST_UPRIGHT = 5


@dataclass(eq=False)
class Item:
    """One appearance of a node. A gate without `inputs` is a transfer."""

    node: Node
    owner: str
    inputs: "list[Item] | None" = None
    # Whether a transfer somewhere leads here.
    target: bool = False

    def row(self) -> "Item | None":
        """The event or transfer that this can be shown as, in a column: itself or its negation."""
        if self.inputs is None:
            return self
        negation = self.node.connective == Connective.NOT and not self.node.name
        return self.inputs[0] if negation and self.inputs[0].inputs is None else None


class Block(NamedTuple):
    width: float
    height: float
    # Where its line comes in, from its left edge.
    stem: float
    paint: Callable[[float, float], Iterator[Shape]]


class Layout:
    def __init__(self, looks: Looks, most_rows: int, pages: dict[Node, int]) -> None:
        """`pages` says where each gate is drawn, and need be complete only for painting."""
        self._looks, self._most_rows, self._pages = looks, most_rows, pages
        self._texts = cache(self._set_text)

    def block(self, item: Item, compact: bool) -> Block:
        node, boxed = item.node, bool(item.node.name) or item.inputs is None or item.target
        top = self._texts(node, item.owner, False, _BOX)[1] + _STEM if boxed else 0
        side = _SIDE_TRANSFER * item.target
        if item.inputs is None:
            return Block(
                _BOX, top + _EVENT, _BOX / 2, lambda x, y: self._head(item, x + _BOX / 2, y, top)
            )
        rows = [own for own in item.inputs if own.row()]
        if len(rows) < 2 or (not compact and len(item.inputs) <= _MOST_UPRIGHT):
            rows = []
        count = math.ceil(len(rows) / self._most_rows)
        size = math.ceil(len(rows) / max(count, 1))
        blocks = [self._column(rows[i * size : (i + 1) * size]) for i in range(count)]
        blocks += [self.block(own, compact) for own in item.inputs if not rows or not own.row()]
        lefts = [sum(block.width + _GAP for block in blocks[:i]) for i in range(len(blocks))]
        first, last = blocks[0].stem, lefts[-1] + blocks[-1].stem
        half = _BOX / 2 if boxed else _GATE / 2 + width_of(node.count, _LABEL)
        stem = (first + last) / 2
        if rows:
            # A column's line runs down its left side, so the gate may sit over the column itself.
            stem = max(stem, min(half + side, _COLUMN / 2))
        shift = max(half + side - stem, 0)
        width = shift + max(lefts[-1] + blocks[-1].width, stem + half)
        bus = top + (_GATE if node.connective else 0) + _STEM
        below = bus + _STEM

        def paint(x: float, y: float) -> Iterator[Shape]:
            x += shift
            for left, block in zip(lefts, blocks, strict=True):
                yield Shape(
                    [line((x + left + block.stem, y + bus), (x + left + block.stem, y + below))]
                )
                yield from block.paint(x + left, y + below)
            across = line((x + min(first, stem), y + bus), (x + max(last, stem), y + bus))
            yield Shape([line((x + stem, y + bus - _STEM), (x + stem, y + bus)), across])
            yield from self._head(item, x + stem, y, top)

        return Block(width, below + max(block.height for block in blocks), shift + stem, paint)

    def _head(self, item: Item, x: float, y: float, top: float) -> Iterator[Shape]:
        """The box, if `top` leaves room for one, and the symbol under it."""
        node = item.node
        shape = self._box(item, x - _BOX / 2, y, False, _BOX) if top else Shape(lit=node.lit)
        shape.marks += [line((x, y + top - _STEM), (x, y + top))] * bool(top)
        if item.inputs is None:
            self._leaf(item, shape, x, y + top, _EVENT)
        elif node.connective:
            shape.marks += symbols.gate(node.connective, x, y + top, _GATE, node.count)
        if item.target:
            left, middle = x - _BOX / 2, y + (top - _STEM) / 2
            shape.marks.append(line((left - 14, middle), (left, middle)))
            shape.marks += symbols.event("gate", left - 14, middle - 8, _ROW_EVENT, page=" ")
        yield shape

    def _leaf(self, item: Item, shape: Shape, x: float, y: float, size: float) -> None:
        shape.link = self._pages.get(item.node)
        page = "" if shape.link is None else str(shape.link + 1)
        shape.marks += symbols.event(
            item.node.kind, x, y, size, self._look(item.node, "").fill, page
        )
        if shape.area:
            left, top, right, bottom = shape.area
            shape.area = left, top, max(right, x + size / 2), max(bottom, y + size)

    def _column(self, items: list[Item]) -> Block:
        rows = [(item, own, _INVERTER * (own is not item)) for item in items if (own := item.row())]
        heights = [
            self._texts(own.node, own.owner, True, _ROW - indent)[1] for _, own, indent in rows
        ]

        def paint(x: float, y: float) -> Iterator[Shape]:
            top = middle = y
            for (item, own, indent), height in zip(rows, heights, strict=True):
                middle, left, right = top + height / 2, x + _BRANCH + indent, x + _BRANCH + _ROW
                yield Shape([line((x, middle), (left, middle))], lit=item.node.lit)
                if indent:
                    yield Shape(symbols.inverter(x + _BRANCH - 1, middle), lit=item.node.lit)
                shape = self._box(own, left, top, True, _ROW - indent)
                shape.marks.append(line((right, middle), (right + _ROW_EVENT / 2 + 3, middle)))
                self._leaf(
                    own, shape, right + 3 + 0.6 * _ROW_EVENT, middle - _ROW_EVENT / 2, _ROW_EVENT
                )
                yield shape
                top += height + _PAD
            yield Shape([line((x, y), (x, middle))])

        return Block(_COLUMN, sum(heights) + _PAD * (len(rows) - 1), 0, paint)

    def _look(self, node: Node, owner: str) -> Look:
        look = self._looks.of(node)
        return (
            look._replace(name=f"Part of {owner}")
            if node.kind == "gate" and not node.name
            else look
        )

    def _box(self, item: Item, x: float, y: float, in_row: bool, width: float) -> Shape:
        node, look = item.node, self._look(item.node, item.owner)
        texts, height = self._texts(node, item.owner, in_row, width)
        return Shape(
            [
                box(x, y, width, height, look.fill),
                *(t._replace(x=x + t.x, y=y + t.y) for t in texts),
            ],
            name=node.name,
            tooltip=": ".join(filter(None, [node.name, look.label])),
            lit=node.lit,
            area=(x, y, x + width, y + height),
        )

    def _set_text(
        self, node: Node, owner: str, in_row: bool, width: float
    ) -> tuple[list[Text], float]:
        """The lines of a box, placed within it, and its height."""
        look, room = self._look(node, owner), width - 2 * _PAD
        beside = (
            in_row
            and width_of(look.name, _NAME, True) + width_of(look.figures, _FIGURES) + 3 < room
        )
        parts = [(look.name, _NAME, True), (look.label, _LABEL, False)]
        parts += [(look.figures, _FIGURES, False)] * (not beside)
        texts, y = [], _PAD - 1
        for text, size, bold in parts:
            for words in wrapped(text, size, room, bold):
                y += size * _LEADING
                place = (
                    Text(_PAD, y - 2, words, size, "start")
                    if in_row
                    else Text(width / 2, y - 2, words, size)
                )
                texts.append(place._replace(bold=bold))
        if beside:
            texts.append(
                Text(width - _PAD, _PAD + _NAME * _LEADING - 3, look.figures, _FIGURES, "end")
            )
        return texts, max(y + _PAD - 1, _ROW_EVENT + 2)
