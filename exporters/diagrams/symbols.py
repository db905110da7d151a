"""The symbols of IEC 61025. Each hangs from the point (x, y) and is `size` tall."""

from ftree.domain.events import Connective

from .lettering import text_width
from .primitives import (
    PALE_BLUE,
    WHITE,
    Mark,
    Path,
    PathCommand,
    TextLine,
    ellipse,
    line,
    placed_commands,
    polygon,
)

# The outlines are one unit tall.
_AND_OUTLINE: list[PathCommand] = [
    ("M", -0.46, 1),
    ("L", -0.46, 0.46),
    ("C", -0.46, 0.2, -0.26, 0, 0, 0),
    ("C", 0.26, 0, 0.46, 0.2, 0.46, 0.46),
    ("L", 0.46, 1),
    ("Z",),
]
_OR_OUTLINE: list[PathCommand] = [
    ("M", -0.48, 1),
    ("C", -0.48, 0.5, -0.36, 0.2, 0, 0),
    ("C", 0.36, 0.2, 0.48, 0.5, 0.48, 1),
    ("C", 0.25, 0.76, -0.25, 0.76, -0.48, 1),
    ("Z",),
]
_NEGATED = (Connective.NOT, Connective.NAND, Connective.NOR, Connective.IFF)


def gate(connective: Connective, x: float, y: float, size: float, vote: str = "") -> list[Mark]:
    """Return a gate's line and then its symbol. A negated gate has a ring at its output.

    `vote` is the text of a voting gate, such as "2/3".
    """
    marks: list[Mark] = [line((x, y), (x, y + size))]
    if connective in _NEGATED:
        radius = max(size / 10, 2)
        marks.append(ellipse(x, y + radius, radius, radius))
        y, size = y + 2 * radius, size - 2 * radius
    if connective == Connective.NOT:
        corners = (x, y), (x + 0.45 * size, y + 0.8 * size), (x - 0.45 * size, y + 0.8 * size)
        return [*marks, polygon(*corners, fill=PALE_BLUE)]
    outline = _AND_OUTLINE if connective in (Connective.AND, Connective.NAND) else _OR_OUTLINE
    marks.append(Path(placed_commands(outline, x, y, size), PALE_BLUE))
    if connective in (Connective.XOR, Connective.IFF):
        marks.append(line((x - 0.48 * size, y + size), (x, y), (x + 0.48 * size, y + size)))
    font_size = size / 3.8
    if vote and text_width(vote, font_size, bold=True) < 0.8 * size:
        marks.append(TextLine(x, y + 0.68 * size, vote, font_size, bold=True))
    elif vote:
        marks.append(TextLine(x + 0.55 * size, y + 0.6 * size, vote, font_size, "start", bold=True))
    return marks


def inverter(x: float, y: float) -> list[Mark]:
    """Return a NOT gate on a horizontal line. It is 13 long, and its output is at (x, y)."""
    corners = (x + 4, y), (x + 13, y - 5), (x + 13, y + 5)
    return [ellipse(x + 2, y, 2, 2), polygon(*corners, fill=PALE_BLUE)]


def event(
    kind: str, x: float, y: float, size: float, fill: str = WHITE, page: str = ""
) -> list[Mark]:
    """Return the symbol for a kind of node. A gate is shown as a transfer to its `page`."""
    half, middle, bottom = size / 2, y + size / 2, y + size
    if kind == "basic":
        return [ellipse(x, middle, half, half, fill)]
    if kind == "undeveloped":
        diamond = (x, y), (x + 1.2 * half, middle), (x, bottom), (x - 1.2 * half, middle)
        return [polygon(*diamond, fill=fill)]
    if kind in ("house", "constant"):
        roof = y + 0.4 * size
        walls = (x + half, roof), (x + half, bottom), (x - half, bottom), (x - half, roof)
        return [polygon((x, y), *walls, fill=fill)]
    return transfer(x, y, size, page)


def transfer(x: float, y: float, size: float, page: str) -> list[Mark]:
    """Return a triangle with the page that it leads to. Without a page, it is dashed."""
    half_width, bottom = 1.2 * (size / 2), y + size
    triangle = polygon((x, y), (x + half_width, bottom), (x - half_width, bottom), dashed=not page)
    font_size = size * min(0.44, 1.1 / max(len(page), 1))
    return [triangle, TextLine(x, bottom - 0.1 * size, page, font_size, bold=True)]
