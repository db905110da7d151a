"""Divides a fault tree among pages. Each gate is drawn once, and its other uses are transfers."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ftree.analysis.diagrams.drawing import Node, Section
from ftree.messages import Message, worded

from .fault_tree_layout import Appearance, FaultTreeLayout, Subtree
from .primitives import Sheet
from .style import DrawingStyle

_GAP_BETWEEN_TREES = 22.0
_ROW_HEIGHT = 46.0
# The least and the typical area of one input, in square points. They spare hopeless layouts.
_LEAST_INPUT_AREA = 3000
_TYPICAL_INPUT_AREA = 4000
_FEWEST_INPUTS_TO_DIVIDE = 4


@dataclass
class _Page:
    roots: list[Appearance]
    compact: bool


class _Arrangement(NamedTuple):
    """The trees of a page, each with its top left corner, and the size that they take."""

    subtrees: list[tuple[Subtree, float, float]]
    width: float
    height: float


class Pagination:
    """Fills pages of the given size. The first of them has the index `first_page`."""

    def __init__(
        self, section: Section, style: DrawingStyle, width: float, height: float, first_page: int
    ) -> None:
        self._section, self._width, self._height = section, width, height
        self._first_page = first_page
        self._page_of: dict[Node, int] = {}
        self._layout = FaultTreeLayout(style, int(height // _ROW_HEIGHT), self._page_of)
        self._waiting = deque(Appearance(root, root.name) for root in section.roots)
        self._pages: list[_Page] = []
        # The nodes that stand for the remaining inputs of a gate that is too wide for one page.
        self._continuations: set[Node] = set()

    def fill(self, most_pages: int) -> bool:
        """Make at most so many pages, and return whether they hold the whole tree."""
        while self._has_waiting_gate() and len(self._pages) < most_pages:
            self._pages.append(self._next_page())
        return not self._has_waiting_gate()

    def sheets(self) -> Iterator[Sheet]:
        """Paint the pages that have been filled."""
        for page in self._pages:
            subtrees, width, height = self._arrange(page)
            names = dict.fromkeys(root.node.name or root.parent_name for root in page.roots)
            shapes = [shape for subtree, x, y in subtrees for shape in subtree.paint(x, y)]
            yield Sheet(worded(self._section.title) or ", ".join(names), width, height, shapes)

    @property
    def _current_page(self) -> int:
        return self._first_page + len(self._pages)

    def _has_waiting_gate(self) -> bool:
        while self._waiting and self._waiting[0].node in self._page_of:
            self._waiting.popleft()
        return bool(self._waiting)

    def _next_root(self) -> Appearance:
        waiting = self._waiting[0]
        is_top = waiting.node in self._section.roots
        return Appearance(waiting.node, waiting.parent_name, is_transfer_target=not is_top)

    def _next_page(self) -> _Page:
        page = self._upright_page() or self._compact_page()
        self._page_of[self._waiting.popleft().node] = self._current_page
        # Further trees share the page while they fit.
        while self._has_waiting_gate():
            root = self._next_root()
            page.roots.append(root)
            if not self._expand(page, root):
                page.roots.pop()
                break
            self._waiting.extend(self._expand_descendants(page, root))
        return page

    def _upright_page(self) -> _Page | None:
        """Return a page in the familiar upright form, if the whole next tree fits it."""
        root, gates_before = self._next_root(), len(self._page_of)
        page = _Page([root], compact=False)
        if self._expand(page, root) and not self._expand_descendants(page, root):
            return page
        while len(self._page_of) > gates_before:
            self._page_of.popitem()
        return None

    def _compact_page(self) -> _Page:
        """Return a page with as much of the next tree as fits. The rest waits for later pages."""
        root = self._next_root()
        page = _Page([root], compact=True)
        while not self._expand(page, root) and len(root.node.inputs) >= _FEWEST_INPUTS_TO_DIVIDE:
            root.node = self._with_fewer_inputs(root.node, root.parent_name)
        if root.inputs is None:
            self._expand(page, root, force=True)
        self._waiting.extend(self._expand_descendants(page, root))
        return page

    def _with_fewer_inputs(self, gate: Node, parent_name: str) -> Node:
        """Return the same gate with fewer inputs, the last of which leads to all the others."""
        shown, deferred = gate.inputs, []
        if shown[-1] in self._continuations:
            shown, deferred = shown[:-1], shown[-1].inputs
        kept = min(len(shown) * 7 // 8, int(self._width * self._height / _TYPICAL_INPUT_AREA))
        label = str(Message("More inputs of this gate"))
        rest = Node("gate", gate.name or parent_name, label, inputs=[*shown[kept:], *deferred])
        for node in rest.inputs:
            rest.highlights |= node.highlights
        self._continuations.add(rest)
        return replace(gate, inputs=[*shown[:kept], rest])

    def _expand(self, page: _Page, gate: Appearance, force: bool = False) -> bool:
        """Show the inputs of a gate if they fit on the page, and return whether they do."""
        if len(gate.node.inputs) > self._width * self._height / _LEAST_INPUT_AREA:
            return False
        parent_name, was_target = gate.node.name or gate.parent_name, gate.is_transfer_target
        gate.inputs = [Appearance(node, parent_name) for node in gate.node.inputs]
        gate.is_transfer_target = was_target or gate.node.repeated
        _, width, height = self._arrange(page)
        if not force and (width > self._width or height > self._height):
            gate.inputs, gate.is_transfer_target = None, was_target
            return False
        self._page_of[gate.node] = self._current_page
        return True

    def _expand_descendants(self, page: _Page, root: Appearance) -> list[Appearance]:
        """Expand the gates below the root, nearest first, and return those that did not fit."""
        queue, left_out = deque(root.inputs or ()), []
        while queue:
            gate = queue.popleft()
            if gate.node.kind != "gate" or gate.node in self._page_of:
                continue
            # A formula without a name belongs to the picture of its gate, so it goes first.
            if gate.node.name and any(_is_unnamed_gate(other.node) for other in queue):
                queue.append(gate)
            elif self._expand(page, gate):
                queue.extend(gate.inputs or ())
            else:
                left_out.append(gate)
        return [gate for gate in left_out if gate.node not in self._page_of]

    def _arrange(self, page: _Page) -> _Arrangement:
        """Put the trees side by side, and start a new row when the width is used up."""
        subtrees, x, y, width, height = [], 0.0, 0.0, 0.0, 0.0
        for root in page.roots:
            subtree = self._layout.subtree(root, page.compact)
            if x and x + subtree.width > self._width:
                x, y = 0, height + 2 * _GAP_BETWEEN_TREES
            subtrees.append((subtree, x, y))
            width, height = max(width, x + subtree.width), max(height, y + subtree.height)
            x += subtree.width + _GAP_BETWEEN_TREES
        return _Arrangement(subtrees, width, height)


def _is_unnamed_gate(node: Node) -> bool:
    return node.kind == "gate" and not node.name
