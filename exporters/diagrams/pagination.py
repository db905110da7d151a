"""Shares a tree out among pages. Each gate is drawn once; its other uses are transfers to it."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ftree.analysis.diagrams.draw import Section
from ftree.analysis.diagrams.fault_tree import Node

from .fault_tree_layout import Block, Item, Layout
from .primitives import Sheet
from .style import Looks

_BETWEEN_TREES = 22.0
_ROW_HEIGHT = 46.0
_MORE = "More inputs of this gate"


@dataclass
class _Page:
    roots: list[Item]
    compact: bool


class Pagination:
    """`width` and `height` are the room on a page."""

    def __init__(
        self, section: Section, looks: Looks, width: float, height: float, first: int
    ) -> None:
        self._section, self._width, self._height, self._first = section, width, height, first
        self._where: dict[Node, int] = {}
        self._layout = Layout(looks, int(height // _ROW_HEIGHT), self._where)
        self._waiting = deque(Item(root, root.name) for root in section.roots)
        self._pages: list[_Page] = []

    def fill(self, most: int) -> bool:
        """Makes at most so many pages, and says whether they hold the whole tree."""
        while self._next() and len(self._pages) < most:
            self._pages.append(self._page())
        return not self._next()

    def sheets(self) -> Iterator[Sheet]:
        for page in self._pages:
            placed, width, height = self._arrange(page)
            names = ", ".join(dict.fromkeys(root.node.name or root.owner for root in page.roots))
            shapes = [shape for block, x, y in placed for shape in block.paint(x, y)]
            yield Sheet(self._section.title or names, width, height, shapes)

    def _next(self) -> Item | None:
        while self._waiting and self._waiting[0].node in self._where:
            self._waiting.popleft()
        return self._waiting[0] if self._waiting else None

    def _page(self) -> _Page:
        # The familiar upright boxes are kept for a tree that fits whole in that form.
        root = self._root()
        page, before = _Page([root], compact=False), len(self._where)
        if not self._open(page, root) or self._grow(page, root):
            while len(self._where) > before:
                self._where.popitem()
            page = _Page([root := self._root()], compact=True)
            while not self._open(page, root) and len(root.node.inputs) > 3:
                root.node = self._shortened(root.node, root.owner)
            if root.inputs is None:
                self._open(page, root, force=True)
            self._waiting.extend(self._grow(page, root))
        self._where[self._waiting.popleft().node] = self._first + len(self._pages)
        while self._next():
            page.roots.append(root := self._root())
            if not self._open(page, root):
                page.roots.pop()
                break
            self._waiting.extend(self._grow(page, root))
        return page

    def _root(self) -> Item:
        waiting = self._waiting[0]
        return Item(waiting.node, waiting.owner, target=waiting.node not in self._section.roots)

    def _shortened(self, node: Node, owner: str) -> Node:
        """The same gate with fewer inputs, the last of which is a transfer to all the rest."""
        own, rest = node.inputs, []
        if own[-1].label == _MORE and not own[-1].connective:
            own, rest = own[:-1], own[-1].inputs
        kept = min(len(own) * 7 // 8, int(self._width * self._height / 4000))
        more = Node("gate", node.name or owner, _MORE, inputs=[*own[kept:], *rest])
        for moved in more.inputs:
            more.lit |= moved.lit
        return replace(node, inputs=[*own[:kept], more])

    def _open(self, page: _Page, item: Item, force: bool = False) -> bool:
        """Shows a gate's inputs, if they fit."""
        if len(item.node.inputs) > self._width * self._height / 3000:
            return False
        item.inputs = [Item(node, item.node.name or item.owner) for node in item.node.inputs]
        target, item.target = item.target, item.target or item.node.repeated
        _, width, height = self._arrange(page)
        if not force and (width > self._width or height > self._height):
            item.inputs, item.target = None, target
            return False
        self._where[item.node] = self._first + len(self._pages)
        return True

    def _grow(self, page: _Page, root: Item) -> list[Item]:
        """Opens the gates under the root, nearest first, and returns those that did not fit."""
        queue, left = deque(root.inputs or ()), []
        while queue:
            item = queue.popleft()
            if item.node.kind != "gate" or item.node in self._where:
                continue
            # A formula without a name belongs to its gate's own picture.
            if item.node.name and any(o.node.kind == "gate" and not o.node.name for o in queue):
                queue.append(item)
            elif self._open(page, item):
                queue.extend(item.inputs or ())
            else:
                left.append(item)
        return [item for item in left if item.node not in self._where]

    def _arrange(self, page: _Page) -> tuple[list[tuple[Block, float, float]], float, float]:
        """The trees side by side, and on further shelves below."""
        placed, x, y, width, height = [], 0.0, 0.0, 0.0, 0.0
        for root in page.roots:
            block = self._layout.block(root, page.compact)
            if x and x + block.width > self._width:
                x, y = 0, height + 2 * _BETWEEN_TREES
            placed.append((block, x, y))
            width, height = max(width, x + block.width), max(height, y + block.height)
            x += block.width + _BETWEEN_TREES
        return placed, width, height
