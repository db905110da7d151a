"""The marks that a diagram is made of. Lengths are in points, and y grows downwards."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

INK = "#1c2430"
GREY = "#55606e"
WHITE = "#ffffff"
# The fill of gate symbols and of column heads.
PALE_BLUE = "#dfe6ef"
# It is dark enough to stand out when it is printed in grey, where its wider line helps too.
HIGHLIGHT = "#0046c8"
LINE_WIDTH = 0.8
HIGHLIGHT_LINE_WIDTH = 2.6
POINTS_AN_INCH = 72

# ("M", x, y), ("L", x, y), ("C", x1, y1, x2, y2, x, y) or ("Z",), as in SVG.
PathCommand = tuple[str, *tuple[float, ...]]

_AXIS_DIRECTIONS = [(1, 0), (0, 1), (-1, 0), (0, -1)]
# The distance of a control point that makes a Bézier curve closest to a quarter of a circle.
_ARC_CONTROL = 0.5523


class Path(NamedTuple):
    """A line or an outline. It is not filled unless `fill` is given."""

    commands: list[PathCommand]
    fill: str | None = None
    dashed: bool = False


class TextLine(NamedTuple):
    """One line of text. `y` is the position of its baseline."""

    x: float
    y: float
    text: str
    size: float
    anchor: Literal["start", "middle", "end"] = "middle"
    bold: bool = False
    colour: str = INK


Mark = Path | TextLine


@dataclass
class Shape:
    """The marks that stand for one thing, such as an event with its box and its symbol."""

    marks: list[Mark] = field(default_factory=list)
    name: str = ""
    tooltip: str = ""
    # One bit for each set of events that highlights this shape.
    highlights: int = 0
    # The sheet that a click leads to, counted from 0.
    link: int | None = None
    # Where to click: left, top, right and bottom.
    area: tuple[float, float, float, float] | None = None


@dataclass
class Sheet:
    """One picture: the content of a page, or its heading, or its legend."""

    title: str
    width: float
    height: float
    shapes: list[Shape]


def line(*points: tuple[float, float], dashed: bool = False) -> Path:
    """Return straight lines through the points."""
    commands: list[PathCommand] = [
        ("L" if index else "M", *point) for index, point in enumerate(points)
    ]
    return Path(commands, dashed=dashed)


def polygon(*points: tuple[float, float], fill: str = WHITE, dashed: bool = False) -> Path:
    """Return a closed outline through the points."""
    return Path([*line(*points).commands, ("Z",)], fill, dashed)


def box(x: float, y: float, width: float, height: float, fill: str = WHITE) -> Path:
    """Return a rectangle whose top left corner is (x, y)."""
    return polygon((x, y), (x + width, y), (x + width, y + height), (x, y + height), fill=fill)


def ellipse(x: float, y: float, x_radius: float, y_radius: float, fill: str = WHITE) -> Path:
    """Return an ellipse about (x, y), made of four Bézier arcs."""
    commands: list[PathCommand] = [("M", x + x_radius, y)]
    for index, (start_x, start_y) in enumerate(_AXIS_DIRECTIONS):
        end_x, end_y = _AXIS_DIRECTIONS[(index + 1) % 4]
        coordinates: list[float] = []
        for unit_x, unit_y in (
            (start_x + _ARC_CONTROL * end_x, start_y + _ARC_CONTROL * end_y),
            (end_x + _ARC_CONTROL * start_x, end_y + _ARC_CONTROL * start_y),
            (end_x, end_y),
        ):
            coordinates += [x + unit_x * x_radius, y + unit_y * y_radius]
        commands.append(("C", *coordinates))
    return Path([*commands, ("Z",)], fill)


def placed_commands(
    commands: Sequence[PathCommand], x: float, y: float, scale: float = 1
) -> list[PathCommand]:
    """Scale the commands of a path, and then move their origin to (x, y)."""
    offsets = x, y
    return [
        (letter, *(value * scale + offsets[index % 2] for index, value in enumerate(coordinates)))
        for letter, *coordinates in commands
    ]


def moved(mark: Mark, x: float, y: float) -> Mark:
    """Return the mark moved right by x and down by y."""
    if isinstance(mark, TextLine):
        return mark._replace(x=mark.x + x, y=mark.y + y)
    return mark._replace(commands=placed_commands(mark.commands, x, y))
