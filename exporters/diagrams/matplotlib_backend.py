"""Paints pages with matplotlib. Its bundled DejaVu Sans has Latin, Cyrillic and Greek letters."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib
from matplotlib import font_manager
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as MatplotlibPath
from matplotlib.transforms import Affine2D, Transform

from ftree.messages import ExportWarning, Message, warning

from .page_frame import Page
from .primitives import (
    HIGHLIGHT,
    HIGHLIGHT_LINE_WIDTH,
    INK,
    LINE_WIDTH,
    POINTS_AN_INCH,
    Path,
    Sheet,
    TextLine,
)

_PATH_CODES = {
    "M": [MatplotlibPath.MOVETO],
    "L": [MatplotlibPath.LINETO],
    "C": [MatplotlibPath.CURVE4] * 3,
    "Z": [MatplotlibPath.CLOSEPOLY],
}
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}
_MOST_MISSING_SHOWN = 10


@contextmanager
def fonts_for(pages: Sequence[Page]) -> Iterator[None]:
    """Use the system's fonts for other scripts, and warn of the characters that no font has."""
    families, missing = _font_families(_characters_in(pages))
    if missing:
        message = Message(
            "No font on this computer has these characters: {characters}. "
            "Install a font that has them, or write SVG.",
            characters=" ".join(sorted(missing)[:_MOST_MISSING_SHOWN]),
        )
        warnings.warn(ExportWarning(warning(message, code="missing-font")), stacklevel=1)
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {"font.family": families, "pdf.fonttype": 42, "text.parse_math": False}
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _characters_in(pages: Sequence[Page]) -> set[str]:
    shapes = (shape for page in pages for part in page.parts for shape in part.sheet.shapes)
    texts = (mark.text for shape in shapes for mark in shape.marks if isinstance(mark, TextLine))
    return {character for text in texts for character in text if character.strip()}


def _font_families(characters: set[str]) -> tuple[list[str], set[str]]:
    """Return the font families that the characters need, and the characters that none has."""
    files = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        if (font.weight, font.style) == (400, "normal")
    }
    families, missing = [], set(characters)
    for family in ("DejaVu Sans", *sorted(files)):
        if not missing:
            break
        font = font_manager.get_font(files[family])
        covered = {character for character in missing if font.get_char_index(ord(character))}
        # The font named Last Resort has only a placeholder for each character.
        if covered and "Last Resort" not in family:
            families.append(family)
            missing -= covered
    return families, missing


def paint_pages(pages: Sequence[Page]) -> Figure:
    """Return one figure with the pages one below another."""
    width, height = pages[0].width, sum(page.height for page in pages)
    figure, top = Figure(figsize=(width / POINTS_AN_INCH, height / POINTS_AN_INCH)), 0.0
    for page in pages:
        for sheet, x, y, scale in page.parts:
            in_points = Affine2D().scale(scale).translate(x, top + y - height)
            in_inches = in_points.scale(1 / POINTS_AN_INCH, -1 / POINTS_AN_INCH)
            _paint_sheet(figure, sheet, scale, in_inches + figure.dpi_scale_trans)
        top += page.height
    return figure


def _paint_sheet(figure: Figure, sheet: Sheet, scale: float, transform: Transform) -> None:
    marks = [(mark, shape.highlights) for shape in sheet.shapes for mark in shape.marks]
    paths = [(mark, highlights) for mark, highlights in marks if isinstance(mark, Path)]
    widths = (HIGHLIGHT_LINE_WIDTH if highlights else LINE_WIDTH for _, highlights in paths)
    figure.add_artist(
        PathCollection(
            [_matplotlib_path(path) for path, _ in paths],
            facecolors=[path.fill or "none" for path, _ in paths],
            edgecolors=[HIGHLIGHT if highlights else INK for _, highlights in paths],
            linewidths=[width * scale for width in widths],
            linestyles=["--" if path.dashed else "-" for path, _ in paths] or "-",
            transform=transform,
        )
    )
    for text in (mark for mark, _ in marks if isinstance(mark, TextLine)):
        figure.text(
            text.x,
            text.y,
            text.text,
            weight="bold" if text.bold else "normal",
            ha=_ALIGNMENTS[text.anchor],
            size=text.size * scale,
            color=text.colour,
            transform=transform,
        )


def _matplotlib_path(path: Path) -> MatplotlibPath:
    codes = [code for command in path.commands for code in _PATH_CODES[command[0]]]
    # Matplotlib needs a point even for the command that closes a path.
    numbers = [number for command in path.commands for number in command[1:] or (0, 0)]
    return MatplotlibPath(list(zip(numbers[::2], numbers[1::2], strict=True)), codes)
