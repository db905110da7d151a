"""What the box of a node says, and its colour."""

import math
from typing import NamedTuple

from ftree.analysis.diagrams.drawing import Drawing, Node, nodes_under
from ftree.messages import Joined, Message

from ..report.formatting import probability
from .primitives import WHITE

# One hue that darkens in even steps, so that it can be read in grey and by colour-blind people.
# Each box also says its level or its significance in words.
SHADES = (WHITE, "#fff3d6", "#fdcf8b", "#f59a4e")
DOWN_STATE_FILL = SHADES[2]
# It follows the name of an event or an element that is used more than once.
REPEAT_MARK = " *"


class _Significance(NamedTuple):
    fill: str
    in_box: Message
    in_legend: Message


_SIGNIFICANCES = {
    "high": _Significance(SHADES[3], Message("high"), Message("high significance")),
    "medium": _Significance(SHADES[2], Message("medium"), Message("medium significance")),
    "low": _Significance(SHADES[0], Message("low"), Message("low significance")),
}


class NodeStyle(NamedTuple):
    """The three texts of a box, and its colour."""

    name: str
    label: str
    figures: str
    fill: str


class DrawingStyle:
    """Gives each node of one drawing its texts and its colour."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self.nodes = [node for section in drawing.sections for node in nodes_under(section.roots)]
        self._highest_level = max((node.level or 0 for node in self.nodes), default=0)

    def colour_key(self) -> list[tuple[str, Message]]:
        """Return each colour that is in use and its meaning, the darkest first."""
        if self._drawing.colour == "importance":
            used = {node.significance for node in self.nodes}
            classes = (entry for name, entry in _SIGNIFICANCES.items() if name in used)
            return [(entry.fill, entry.in_legend) for entry in classes]
        if self._drawing.colour != "level":
            return []
        levels = sorted({node.level for node in self.nodes if node.level is not None})
        key = []
        for fill in reversed(SHADES):
            match [level for level in levels if self._level_fill(level) == fill]:
                case [only]:
                    key.append((fill, Message("level {level}", level=only)))
                case [first, *_, last]:
                    key.append((fill, Message("level {first} to {last}", first=first, last=last)))
        return key

    def of(self, node: Node) -> NodeStyle:
        """Return the texts and the colour of a node's box."""
        name, label = node.name, node.label
        if self._drawing.kind == "success":
            name = name and f"¬{name}"
            label = label and str(Message("Not: {label}", label=label))
        if node.is_basic_event and node.repeated:
            name += REPEAT_MARK
        fill, meaning = self._shade(node)
        return NodeStyle(name, label, str(Joined([self._value(node), meaning])), fill)

    def _value(self, node: Node) -> Message | str | None:
        if node.probability is not None:
            letter = "P" if self._drawing.kind == "success" else "Q"
            symbol = letter.lower() if node.is_basic_event else letter
            return f"{symbol} = {probability(node.probability, 3)}"
        if node.state is not None:
            return Message("true") if node.state else Message("false")
        return Message("no data") if node.is_basic_event else None

    def _level_fill(self, level: int) -> str:
        darkest = len(SHADES) - 1
        return SHADES[math.ceil(darkest * level / max(self._highest_level, darkest))]

    def _shade(self, node: Node) -> tuple[str, Message | None]:
        if self._drawing.colour == "level" and node.level is not None:
            return self._level_fill(node.level), Message("level {level}", level=node.level)
        if self._drawing.colour == "importance" and node.significance:
            significance = _SIGNIFICANCES[node.significance]
            return significance.fill, significance.in_box
        return WHITE, None
