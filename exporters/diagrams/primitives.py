"""The marks on a sheet. Lengths are in points, and y grows downwards."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from ftree.domain.names import printable

INK, GREY, WHITE = "#1c2430", "#55606e", "#ffffff"
# Dark enough to stand out in grey too, where its width helps it.
LIT = "#0046c8"

# ("M", x, y), ("L", x, y), ("C", x1, y1, x2, y2, x, y) or ("Z",), as in SVG.
Step = tuple[str, *tuple[float, ...]]


class Path(NamedTuple):
    steps: list[Step]
    fill: str | None = None
    dashed: bool = False


class Text(NamedTuple):
    x: float
    # Of the baseline.
    y: float
    text: str
    size: float
    anchor: Literal["start", "middle", "end"] = "middle"
    bold: bool = False
    colour: str = INK


@dataclass
class Shape:
    """The marks that stand for one thing."""

    marks: list[Path | Text] = field(default_factory=list)
    name: str = ""
    tooltip: str = ""
    lit: int = 0
    # The sheet that a click leads to, counted from 0, and where to click.
    link: int | None = None
    area: tuple[float, float, float, float] | None = None


@dataclass
class Sheet:
    title: str
    width: float
    height: float
    shapes: list[Shape]


def line(*points: tuple[float, float], dashed: bool = False) -> Path:
    return Path([("L" if i else "M", x, y) for i, (x, y) in enumerate(points)], dashed=dashed)


def polygon(*points: tuple[float, float], fill: str = WHITE, dashed: bool = False) -> Path:
    return Path([*line(*points).steps, ("Z",)], fill, dashed)


def box(x: float, y: float, width: float, height: float, fill: str = WHITE) -> Path:
    return polygon((x, y), (x + width, y), (x + width, y + height), (x, y + height), fill=fill)


def ellipse(x: float, y: float, wide: float, tall: float, fill: str = WHITE) -> Path:
    """Four Bézier arcs about (x, y), with the given half axes."""
    steps: list[Step] = [("M", x + wide, y)]
    for (a, b), (c, d) in zip(_AXES, [*_AXES[1:], _AXES[0]], strict=True):
        corners = (a + _ROUND * c, b + _ROUND * d), (c + _ROUND * a, d + _ROUND * b), (c, d)
        steps.append(("C", *(v for i, j in corners for v in (x + i * wide, y + j * tall))))
    return Path([*steps, ("Z",)], fill)


_AXES = [(1, 0), (0, 1), (-1, 0), (0, -1)]
_ROUND = 0.5523
_NARROW = dict.fromkeys(" \xa0.,:;'|iljIІіїЇ", 0.34) | dict.fromkeys("!()[]/\\-ftr", 0.42)
_WIDE = dict.fromkeys("mwMW@%—№ЖШЩЮЫФМЉЊжшщюыфœæŒÆ", 1.08)


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    if known := _NARROW.get(character) or _WIDE.get(character):
        return known
    if unicodedata.category(character) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF" or ord(character) > 0x2000:
        return 1.1
    return 0.64 if character.islower() or character.isdigit() else 0.8


def width_of(text: str, size: float, bold: bool = False) -> float:
    """At least that in DejaVu Sans, so that text also fits in other systems' narrower fonts."""
    return sum(map(_ems, text)) * size * (1.12 if bold else 1)


def wrapped(text: str, size: float, width: float, bold: bool = False, most: int = 8) -> list[str]:
    """Breaks at spaces, and inside a word only if it must. Past `most` lines, an ellipsis."""
    lines: list[str] = []
    for piece, spaced in _pieces(printable(text), width / size, bold):
        joined = lines[-1] + " " * spaced + piece if lines else ""
        if lines and width_of(joined, size, bold) <= width:
            lines[-1] = joined
        elif len(lines) == most:
            return [*lines[:-1], lines[-1][:-2] + "…"]
        else:
            lines.append(piece)
    return lines


def _pieces(text: str, ems: float, bold: bool) -> Iterator[tuple[str, bool]]:
    for word in filter(None, text.split(" ")):
        if width_of(word, 1, bold) <= ems:
            yield word, True
            continue
        start = 0
        for end, character in enumerate(word, 1):
            if (
                end == len(word)
                or character in "-_./"
                or width_of(word[start : end + 1], 1, bold) > ems
            ):
                yield word[start:end], start == 0
                start = end
