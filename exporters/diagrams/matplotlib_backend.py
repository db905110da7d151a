"""Paints pages with matplotlib, whose own DejaVu Sans covers Latin, Cyrillic, Greek and more."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib
from matplotlib import font_manager
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from .page_frame import Page
from .primitives import INK, LIT, Path, Text

_CODES = {"M": [Outline.MOVETO], "L": [Outline.LINETO], "C": [Outline.CURVE4] * 3}
_ALIGN = {"start": "left", "middle": "center", "end": "right"}


@contextmanager
def fonts_for(pages: Sequence[Page]) -> Iterator[None]:
    """Falls back on the system's fonts for other scripts, and warns of what none of them has."""
    sheets = (part.sheet for page in pages for part in page.parts)
    marks = (mark for sheet in sheets for shape in sheet.shapes for mark in shape.marks)
    missing = {c for mark in marks if isinstance(mark, Text) for c in mark.text if c.strip()}
    families = []
    known = font_manager.fontManager.ttflist
    files = {
        font.name: font.fname for font in known if (font.weight, font.style) == (400, "normal")
    }
    for family in ("DejaVu Sans", *sorted(files)):
        if not missing:
            break
        font = font_manager.get_font(files[family])
        found = {character for character in missing if font.get_char_index(ord(character))}
        if found and "Last Resort" not in family:
            families.append(family)
            missing -= found
    if missing:
        shown = " ".join(sorted(missing)[:10])
        warnings.warn(
            f"no font here has {shown}; install one that does, or write SVG", stacklevel=1
        )
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {"font.family": families, "pdf.fonttype": 42, "text.parse_math": False}
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def painted(pages: Sequence[Page]) -> Figure:
    """The pages one under another."""
    width, height = pages[0].width, sum(page.height for page in pages)
    figure, top = Figure(figsize=(width / 72, height / 72)), 0.0
    for page in pages:
        for sheet, x, y, scale in page.parts:
            place = Affine2D().scale(scale).translate(x, top + y - height).scale(1 / 72, -1 / 72)
            transform = place + figure.dpi_scale_trans
            marks = [(mark, shape.lit) for shape in sheet.shapes for mark in shape.marks]
            paths = [(mark, lit) for mark, lit in marks if isinstance(mark, Path)]
            outlines = PathCollection(
                [_outline(path) for path, _ in paths],
                facecolors=[path.fill or "none" for path, _ in paths],
                edgecolors=[LIT if lit else INK for _, lit in paths],
                linewidths=[(2.6 if lit else 0.8) * scale for _, lit in paths],
                linestyles=["--" if path.dashed else "-" for path, _ in paths] or "-",
                transform=transform,
            )
            figure.add_artist(outlines)
            for text in (mark for mark, _ in marks if isinstance(mark, Text)):
                look = {"weight": "bold" if text.bold else "normal", "ha": _ALIGN[text.anchor]}
                size, colour = text.size * scale, text.colour
                figure.text(
                    text.x, text.y, text.text, look, size=size, color=colour, transform=transform
                )
        top += page.height
    return figure


def _outline(path: Path) -> Outline:
    codes = [code for step in path.steps for code in _CODES.get(step[0], [Outline.CLOSEPOLY])]
    numbers = [number for step in path.steps for number in step[1:] or (0, 0)]
    return Outline(list(zip(numbers[::2], numbers[1::2], strict=True)), codes)
