"""Lays out one fault tree from the top down.

Every subtree has a rectangle to itself, so nothing can overlap. The inputs of a wide gate are
stacked in columns, so that the gate stays on the page.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ftree.analysis.diagrams.drawing import Node
from ftree.domain.events import Connective
from ftree.messages import Message

from . import symbols
from .lettering import text_width, with_label, wrap
from .primitives import Shape, TextLine, box, line, moved
from .style import DrawingStyle, NodeStyle

# An upright box has its symbol below it. A stacked box is in a column, with its symbol beside it.
_UPRIGHT_BOX_WIDTH = 118.0
_STACKED_BOX_WIDTH = 142.0
_PADDING = 4.0
_GAP = 10.0
_NAME_FONT_SIZE = 9.0
_LABEL_FONT_SIZE = 8.0
_FIGURES_FONT_SIZE = 7.5
_LINE_SPACING = 1.2
_STEM_LENGTH = 7.0
_GATE_SIZE = 28.0
_EVENT_SIZE = 20.0
_STACKED_EVENT_SIZE = 16.0
_BRANCH_LENGTH = 8.0
_INVERTER_WIDTH = 17.0
_COLUMN_WIDTH = _BRANCH_LENGTH + _STACKED_BOX_WIDTH + 3 + 1.2 * _STACKED_EVENT_SIZE
_SIDE_TRANSFER_WIDTH = 24.0
_MOST_UPRIGHT_INPUTS = 5


@dataclass(eq=False)
class Appearance:
    """One appearance of a node on a page. A gate without `inputs` appears as a transfer."""

    node: Node
    # The nearest gate above it that has a name.
    parent_name: str
    inputs: "list[Appearance] | None" = None
    is_transfer_target: bool = False

    def as_row(self) -> "Appearance | None":
        """Return what a column would show: this leaf, or the leaf that this negates, or None."""
        if self.inputs is None:
            return self
        is_negation = self.node.connective == Connective.NOT and not self.node.name
        return self.inputs[0] if is_negation and self.inputs[0].inputs is None else None


class Subtree(NamedTuple):
    """The rectangle of a subtree. `paint` yields its shapes for a given top left corner."""

    width: float
    height: float
    # Where the line from its parent comes in, measured from its left edge.
    stem_x: float
    paint: Callable[[float, float], Iterator[Shape]]


class _Row(NamedTuple):
    """One input in a column. If it is negated, an inverter stands before its `leaf`."""

    appearance: Appearance
    leaf: Appearance
    indent: float
    height: float


class FaultTreeLayout:
    """Measures and paints subtrees.

    `page_of` says on which page each gate is drawn. It must be complete only for painting.
    """

    def __init__(self, style: DrawingStyle, most_rows: int, page_of: dict[Node, int]) -> None:
        self._style, self._most_rows, self._page_of = style, most_rows, page_of
        self._box_texts = cache(self._typeset_box)

    def subtree(self, root: Appearance, compact: bool) -> Subtree:
        """Lay out a node and its inputs. If `compact`, even a few inputs go into a column."""
        node = root.node
        has_box = bool(node.name) or root.inputs is None or root.is_transfer_target
        symbol_top = 0.0
        if has_box:
            _, box_height = self._box_texts(node, root.parent_name, False, _UPRIGHT_BOX_WIDTH)
            symbol_top = box_height + _STEM_LENGTH
        if root.inputs is None:
            middle = _UPRIGHT_BOX_WIDTH / 2
            return Subtree(
                _UPRIGHT_BOX_WIDTH,
                symbol_top + _EVENT_SIZE,
                middle,
                lambda x, y: self._upright_node(root, x + middle, y, symbol_top),
            )
        half_width = _UPRIGHT_BOX_WIDTH / 2
        if not has_box:
            half_width = _GATE_SIZE / 2 + text_width(node.vote, _LABEL_FONT_SIZE)
        return self._gate_subtree(root, root.inputs, compact, symbol_top, half_width)

    def _gate_subtree(
        self,
        gate: Appearance,
        inputs: list[Appearance],
        compact: bool,
        symbol_top: float,
        half_width: float,
    ) -> Subtree:
        """Put the inputs side by side, and the gate over a horizontal line that joins them."""
        columns = self._columns(inputs, compact)
        upright = [item for item in inputs if not columns or not item.as_row()]
        parts = [*columns, *(self.subtree(item, compact) for item in upright)]
        lefts = [sum(part.width + _GAP for part in parts[:index]) for index in range(len(parts))]
        first_stem, last_stem = parts[0].stem_x, lefts[-1] + parts[-1].stem_x
        space_on_left = half_width + (_SIDE_TRANSFER_WIDTH if gate.is_transfer_target else 0)
        stem_x = (first_stem + last_stem) / 2
        if columns:
            # A column's line runs down its left side, so the gate may stand over the column itself.
            stem_x = max(stem_x, min(space_on_left, _COLUMN_WIDTH / 2))
        shift = max(space_on_left - stem_x, 0)
        bus_y = symbol_top + (_GATE_SIZE if gate.node.connective else 0) + _STEM_LENGTH
        inputs_y = bus_y + _STEM_LENGTH

        def paint(x: float, y: float) -> Iterator[Shape]:
            x += shift
            for left, part in zip(lefts, parts, strict=True):
                input_x = x + left + part.stem_x
                yield Shape([line((input_x, y + bus_y), (input_x, y + inputs_y))])
                yield from part.paint(x + left, y + inputs_y)
            stem = line((x + stem_x, y + bus_y - _STEM_LENGTH), (x + stem_x, y + bus_y))
            bus_left, bus_right = x + min(first_stem, stem_x), x + max(last_stem, stem_x)
            yield Shape([stem, line((bus_left, y + bus_y), (bus_right, y + bus_y))])
            yield from self._upright_node(gate, x + stem_x, y, symbol_top)

        width = shift + max(lefts[-1] + parts[-1].width, stem_x + half_width)
        return Subtree(width, inputs_y + max(part.height for part in parts), shift + stem_x, paint)

    def _columns(self, inputs: list[Appearance], compact: bool) -> list[Subtree]:
        """Return the columns for the inputs that are leaves, or none if those stay upright."""
        leaves = [item for item in inputs if item.as_row()]
        if len(leaves) < 2 or (not compact and len(inputs) <= _MOST_UPRIGHT_INPUTS):
            return []
        count = math.ceil(len(leaves) / self._most_rows)
        size = math.ceil(len(leaves) / count)
        return [self._column(leaves[index * size : (index + 1) * size]) for index in range(count)]

    def _column(self, inputs: list[Appearance]) -> Subtree:
        rows = []
        for appearance in inputs:
            leaf = appearance.as_row()
            assert leaf is not None
            indent = 0.0 if leaf is appearance else _INVERTER_WIDTH
            width = _STACKED_BOX_WIDTH - indent
            _, height = self._box_texts(leaf.node, leaf.parent_name, True, width)
            rows.append(_Row(appearance, leaf, indent, height))

        def paint(x: float, y: float) -> Iterator[Shape]:
            top = middle = y
            for row in rows:
                yield from self._stacked_node(row, x, top)
                middle = top + row.height / 2
                top += row.height + _PADDING
            yield Shape([line((x, y), (x, middle))])

        total_height = sum(row.height for row in rows) + _PADDING * (len(rows) - 1)
        return Subtree(_COLUMN_WIDTH, total_height, 0, paint)

    def _stacked_node(self, row: _Row, x: float, top: float) -> Iterator[Shape]:
        middle, highlights = top + row.height / 2, row.appearance.node.highlights
        left, right = x + _BRANCH_LENGTH + row.indent, x + _BRANCH_LENGTH + _STACKED_BOX_WIDTH
        yield Shape([line((x, middle), (left, middle))], highlights=highlights)
        if row.indent:
            yield Shape(symbols.inverter(x + _BRANCH_LENGTH - 1, middle), highlights=highlights)
        shape = self._box(row.leaf, left, top, True, _STACKED_BOX_WIDTH - row.indent)
        size = _STACKED_EVENT_SIZE
        shape.marks.append(line((right, middle), (right + size / 2 + 3, middle)))
        self._add_leaf_symbol(shape, row.leaf.node, right + 3 + 0.6 * size, middle - size / 2, size)
        yield shape

    def _upright_node(
        self, appearance: Appearance, x: float, y: float, symbol_top: float
    ) -> Iterator[Shape]:
        """Yield the box, unless `symbol_top` is 0, and the symbol below it. x is their middle."""
        node, left, symbol_y = appearance.node, x - _UPRIGHT_BOX_WIDTH / 2, y + symbol_top
        if symbol_top:
            shape = self._box(appearance, left, y, False, _UPRIGHT_BOX_WIDTH)
            shape.marks.append(line((x, symbol_y - _STEM_LENGTH), (x, symbol_y)))
        else:
            shape = Shape(highlights=node.highlights)
        if appearance.inputs is None:
            self._add_leaf_symbol(shape, node, x, symbol_y, _EVENT_SIZE)
        elif node.connective:
            shape.marks += symbols.gate(node.connective, x, symbol_y, _GATE_SIZE, node.vote)
        if appearance.is_transfer_target:
            middle = y + (symbol_top - _STEM_LENGTH) / 2
            shape.marks.append(line((left - 14, middle), (left, middle)))
            # A blank page number makes the triangle solid.
            shape.marks += symbols.transfer(left - 14, middle - 8, _STACKED_EVENT_SIZE, page=" ")
        yield shape

    def _add_leaf_symbol(self, shape: Shape, node: Node, x: float, y: float, size: float) -> None:
        """Add the symbol of an event, or of a transfer with its link."""
        shape.link = self._page_of.get(node)
        page = "" if shape.link is None else str(shape.link + 1)
        shape.marks += symbols.event(node.kind, x, y, size, self._style.of(node).fill, page)
        if shape.area:
            left, top, right, bottom = shape.area
            shape.area = left, top, max(right, x + size / 2), max(bottom, y + size)

    def _node_style(self, node: Node, parent_name: str) -> NodeStyle:
        style = self._style.of(node)
        if node.kind == "gate" and not node.name:
            return style._replace(name=str(Message("Part of {gate}", gate=parent_name)))
        return style

    def _box(
        self, appearance: Appearance, x: float, y: float, stacked: bool, width: float
    ) -> Shape:
        node = appearance.node
        style = self._node_style(node, appearance.parent_name)
        texts, height = self._box_texts(node, appearance.parent_name, stacked, width)
        return Shape(
            [box(x, y, width, height, style.fill), *(moved(text, x, y) for text in texts)],
            name=node.name,
            tooltip=with_label(node.name, style.label),
            highlights=node.highlights,
            area=(x, y, x + width, y + height),
        )

    def _typeset_box(
        self, node: Node, parent_name: str, stacked: bool, width: float
    ) -> tuple[list[TextLine], float]:
        """Return the lines of a box, placed within it, and the height of the box."""
        style, inner_width = self._node_style(node, parent_name), width - 2 * _PADDING
        name_width = text_width(style.name, _NAME_FONT_SIZE, bold=True)
        figures_width = text_width(style.figures, _FIGURES_FONT_SIZE)
        figures_beside_name = stacked and name_width + figures_width + 3 < inner_width
        paragraphs = [(style.name, _NAME_FONT_SIZE, True), (style.label, _LABEL_FONT_SIZE, False)]
        if not figures_beside_name:
            paragraphs.append((style.figures, _FIGURES_FONT_SIZE, False))
        texts, y = [], _PADDING - 1
        for paragraph, size, bold in paragraphs:
            for text in wrap(paragraph, size, inner_width, bold):
                y += size * _LINE_SPACING
                if stacked:
                    texts.append(TextLine(_PADDING, y - 2, text, size, "start", bold))
                else:
                    texts.append(TextLine(width / 2, y - 2, text, size, "middle", bold))
        if figures_beside_name:
            baseline = _PADDING + _NAME_FONT_SIZE * _LINE_SPACING - 3
            texts.append(
                TextLine(width - _PADDING, baseline, style.figures, _FIGURES_FONT_SIZE, "end")
            )
        return texts, max(y + _PADDING - 1, _STACKED_EVENT_SIZE + 2)
