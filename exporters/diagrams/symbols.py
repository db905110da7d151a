"""The symbols of IEC 61025. Each hangs from the point (x, y) and is `size` tall."""

from ftree.domain.events import Connective

from .primitives import WHITE, Path, Step, Text, ellipse, line, polygon, width_of

Marks = list[Path | Text]

_GATE_FILL = "#dfe6ef"


def _placed(steps: list[Step], x: float, y: float, size: float) -> list[Step]:
    return [
        (step[0], *(v * size + (y if i % 2 else x) for i, v in enumerate(step[1:])))
        for step in steps
    ]


_AND: list[Step] = [
    ("M", -0.46, 1),
    ("L", -0.46, 0.46),
    ("C", -0.46, 0.2, -0.26, 0, 0, 0),
    ("C", 0.26, 0, 0.46, 0.2, 0.46, 0.46),
    ("L", 0.46, 1),
    ("Z",),
]
_OR: list[Step] = [
    ("M", -0.48, 1),
    ("C", -0.48, 0.5, -0.36, 0.2, 0, 0),
    ("C", 0.36, 0.2, 0.48, 0.5, 0.48, 1),
    ("C", 0.25, 0.76, -0.25, 0.76, -0.48, 1),
    ("Z",),
]


def gate(connective: str, x: float, y: float, size: float, count: str = "") -> Marks:
    """A negated gate has a ring at its output. `count` is the text of a voting gate."""
    marks: Marks = [line((x, y), (x, y + size))]
    if connective in ("not", "nand", "nor", "iff"):
        ring = max(size / 10, 2)
        marks.append(ellipse(x, y + ring, ring, ring))
        y, size = y + 2 * ring, size - 2 * ring
    if connective == Connective.NOT:
        corners = (x, y), (x + 0.45 * size, y + 0.8 * size), (x - 0.45 * size, y + 0.8 * size)
        return [*marks, polygon(*corners, fill=_GATE_FILL)]
    marks.append(
        Path(_placed(_AND if connective in ("and", "nand") else _OR, x, y, size), _GATE_FILL)
    )
    if connective in ("xor", "iff"):
        marks.append(line((x - 0.48 * size, y + size), (x, y), (x + 0.48 * size, y + size)))
    if count and width_of(count, size / 3.8, True) < 0.8 * size:
        marks.append(Text(x, y + 0.68 * size, count, size / 3.8, bold=True))
    elif count:
        marks.append(Text(x + 0.55 * size, y + 0.6 * size, count, size / 3.8, "start", True))
    return marks


def inverter(x: float, y: float) -> Marks:
    """A NOT gate on a horizontal line, 13 long, with its output to the left at (x, y)."""
    corners = (x + 4, y), (x + 13, y - 5), (x + 13, y + 5)
    return [ellipse(x + 2, y, 2, 2), polygon(*corners, fill=_GATE_FILL)]


def event(kind: str, x: float, y: float, size: float, fill: str = WHITE, page: str = "") -> Marks:
    """Any other kind is a transfer: a triangle, with the page that it leads to."""
    half, middle, bottom = size / 2, y + size / 2, y + size
    if kind == "basic":
        return [ellipse(x, middle, half, half, fill)]
    if kind == "undeveloped":
        return [
            polygon(
                (x, y), (x + 1.2 * half, middle), (x, bottom), (x - 1.2 * half, middle), fill=fill
            )
        ]
    if kind in ("house", "constant"):
        eaves = y + 0.4 * size
        corners = (x + half, eaves), (x + half, bottom), (x - half, bottom), (x - half, eaves)
        return [polygon((x, y), *corners, fill=fill)]
    triangle = polygon((x, y), (x + 1.2 * half, bottom), (x - 1.2 * half, bottom), dashed=not page)
    return [
        triangle,
        Text(x, bottom - 0.1 * size, page, size * min(0.44, 1.1 / max(len(page), 1)), bold=True),
    ]
