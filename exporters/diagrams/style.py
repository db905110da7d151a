"""What a node's box says, and its colour."""

from typing import NamedTuple

from ftree.analysis.diagrams.draw import Drawing
from ftree.analysis.diagrams.fault_tree import Node, nodes_under
from ftree.domain.names import natural_sort_key

from ..report.formatting import probability
from .primitives import WHITE

# One hue that darkens in even steps, so that it reads in grey and to every eye. Each box also
# says its level or class in words.
SCALE = (WHITE, "#fff3d6", "#fdcf8b", "#f59a4e")
_CLASSES = {"low": SCALE[0], "medium": SCALE[2], "high": SCALE[3]}


class Look(NamedTuple):
    name: str
    label: str
    figures: str
    fill: str


class Looks:
    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self.nodes = [node for section in drawing.sections for node in nodes_under(section.roots)]
        self._highest = max((node.level or 0 for node in self.nodes), default=0)

    def key(self) -> dict[str, str]:
        """The meaning of each colour in use."""
        shades = {self._shade(node) for node in self.nodes}
        key = {}
        for fill in reversed(SCALE):
            if names := sorted(
                (name for name, own in shades if name and own == fill), key=natural_sort_key
            ):
                key[names[0] + f" to {names[-1].split()[-1]}" * (len(names) > 1)] = fill
        return key

    def _shade(self, node: Node) -> tuple[str, str]:
        if self._drawing.colour == "level" and node.level is not None:
            step = -(-3 * node.level // max(self._highest, 3))
            return f"level {node.level}", SCALE[step]
        if self._drawing.colour == "importance" and node.significance:
            return node.significance, _CLASSES[node.significance]
        return "", WHITE

    def of(self, node: Node) -> Look:
        success, (meaning, fill) = self._drawing.kind == "success", self._shade(node)
        is_event = node.kind in ("basic", "undeveloped", "test")
        letter = "P" if success else "Q"
        figures = "no data" * is_event if node.state is None else str(node.state).lower()
        if node.probability is not None:
            figures = (
                f"{letter.lower() if is_event else letter} = {probability(node.probability, 3)}"
            )
        name = "¬" * (success and bool(node.name)) + node.name + " *" * (is_event and node.repeated)
        label = "Not: " * (success and bool(node.label)) + node.label
        return Look(name, label, ", ".join(filter(None, [figures, meaning])), fill)
