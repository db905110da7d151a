"""Reads back what the Graphviz inside pygraphviz has placed, with y growing downwards."""

import math
from typing import Any

from .primitives import INK, Path, Step, polygon


class Placement:
    def __init__(self, graph: Any) -> None:
        graph.layout(prog="dot")
        self._graph = graph
        _, _, self.width, self.height = map(float, graph.graph_attr["bb"].split(","))

    def points(self, place: str) -> list[float]:
        numbers = map(float, place.replace(",", " ").split())
        return [self.height - value if index % 2 else value for index, value in enumerate(numbers)]

    def centre(self, key: str) -> list[float]:
        return self.points(self._graph.get_node(key).attr["pos"])

    def curve(self, edge: Any, dashed: bool = False) -> list[Path]:
        """With its arrowhead, if it has one."""
        place = edge.attr["pos"]
        points = self.points(place.removeprefix("e,"))
        tip = points[:2] if place.startswith("e,") else []
        x, y, *rest = points[len(tip) :]
        steps: list[Step] = [("M", x, y)]
        steps += [("C", *rest[i : i + 6]) for i in range(0, len(rest), 6)]
        if not tip:
            return [Path(steps, dashed=dashed)]
        (x, y), length = rest[-2:], math.dist(tip, rest[-2:]) or 1
        dx, dy = 2.6 * (tip[1] - y) / length, 2.6 * (x - tip[0]) / length
        head = polygon((tip[0], tip[1]), (x + dx, y + dy), (x - dx, y - dy), fill=INK)
        return [Path(steps, dashed=dashed), head]
