"""Reads the positions that Graphviz gives to a graph. Graphviz comes inside pygraphviz."""

import math
from typing import Any

from .primitives import INK, POINTS_AN_INCH, Path, PathCommand, polygon

_ARROW_HALF_WIDTH = 2.6


def add_blank_node(graph: Any, key: str | int, shape: str, width: float, height: float) -> None:
    """Add a node that only reserves its size, in points. With no text, Graphviz needs no font."""
    inches = {"width": width / POINTS_AN_INCH, "height": height / POINTS_AN_INCH}
    graph.add_node(key, label="", shape=shape, fixedsize=True, **inches)


class Placement:
    """The layout of a graph, with y turned to grow downwards."""

    def __init__(self, graph: Any) -> None:
        graph.layout(prog="dot")
        self._graph = graph
        _, _, self.width, self.height = map(float, graph.graph_attr["bb"].split(","))

    def coordinates(self, position: str) -> list[float]:
        """Return x, y, x, y and so on from one of Graphviz's position attributes."""
        numbers = map(float, position.replace(",", " ").split())
        return [self.height - value if index % 2 else value for index, value in enumerate(numbers)]

    def centre(self, key: str) -> list[float]:
        """Return the x and y of a node's centre."""
        return self.coordinates(self._graph.get_node(key).attr["pos"])

    def curve(self, edge: Any, dashed: bool = False) -> list[Path]:
        """Return the curve of an edge, and its arrowhead if it has one."""
        position = edge.attr["pos"]
        coordinates = self.coordinates(position.removeprefix("e,"))
        tip = coordinates[:2] if position.startswith("e,") else []
        start_x, start_y, *controls = coordinates[len(tip) :]
        commands: list[PathCommand] = [("M", start_x, start_y)]
        commands += [("C", *controls[index : index + 6]) for index in range(0, len(controls), 6)]
        curve = Path(commands, dashed=dashed)
        return [curve, _arrowhead(controls[-2:], tip)] if tip else [curve]


def _arrowhead(base: list[float], tip: list[float]) -> Path:
    (x, y), length = base, math.dist(tip, base) or 1
    dx = _ARROW_HALF_WIDTH * (tip[1] - y) / length
    dy = _ARROW_HALF_WIDTH * (x - tip[0]) / length
    return polygon((tip[0], tip[1]), (x + dx, y + dy), (x - dx, y - dy), fill=INK)
