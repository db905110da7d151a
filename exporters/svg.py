"""A diagram as SVG. Its pages lie one below another, and each transfer links to its page."""

from collections.abc import Iterator
from html import escape
from typing import BinaryIO

from ftree.analysis.diagrams.drawing import Drawing
from ftree.domain.names import printable
from ftree.registry import ExportOptions

from .diagrams.page_frame import Page, pages_of
from .diagrams.primitives import (
    HIGHLIGHT,
    HIGHLIGHT_LINE_WIDTH,
    INK,
    LINE_WIDTH,
    Path,
    Shape,
    Sheet,
    TextLine,
)

MOST_PAGES = 2000
FONTS = "'DejaVu Sans', Verdana, Arial, sans-serif"


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _path(path: Path) -> str:
    commands = "".join(
        command[0] + " ".join(map(_number, command[1:])) for command in path.commands
    )
    fill = f' fill="{path.fill}"' if path.fill else ""
    dashes = ' stroke-dasharray="3 2"' if path.dashed else ""
    return f'<path d="{commands}"{fill}{dashes}/>'


def _text(line: TextLine) -> str:
    if not line.text.strip():
        return ""
    anchor = "" if line.anchor == "start" else f' text-anchor="{line.anchor}"'
    weight = ' font-weight="bold"' if line.bold else ""
    return (
        f'<text x="{_number(line.x)}" y="{_number(line.y)}" font-size="{_number(line.size)}" '
        f'fill="{line.colour}" stroke="none"{anchor}{weight}>{escape(line.text)}</text>'
    )


def _shape(shape: Shape, show_highlights: bool, link_prefix: str | None) -> str:
    body = "".join(_path(mark) if isinstance(mark, Path) else _text(mark) for mark in shape.marks)
    attributes = ""
    if shape.tooltip:
        body = f"<title>{escape(printable(shape.tooltip))}</title>{body}"
    if shape.name:
        attributes += f' data-name="{escape(printable(shape.name))}"'
    if shape.highlights and show_highlights:
        attributes += f' stroke="{HIGHLIGHT}" stroke-width="{HIGHLIGHT_LINE_WIDTH}" class="marked"'
    elif shape.highlights:
        attributes += f' data-sets="{shape.highlights:x}"'
    if shape.link is not None and link_prefix is None:
        attributes += f' data-page="{shape.link}"'
    elif shape.link is not None:
        body = f'<a href="#{link_prefix}{shape.link + 1}">{body}</a>'
    return f"<g{attributes}>{body}</g>" if attributes else body


def markup(sheet: Sheet, show_highlights: bool, link_prefix: str | None = None) -> str:
    """Return a sheet as one SVG group.

    Without `show_highlights` and without `link_prefix`, the highlights and the links are only
    data attributes, which the script of a report acts on.
    """
    shapes = "\n".join(_shape(shape, show_highlights, link_prefix) for shape in sheet.shapes)
    style = f'fill="none" stroke="{INK}" stroke-width="{LINE_WIDTH}" font-family="{FONTS}"'
    return f"<g {style}>{shapes}</g>"


def document(pages: list[Page]) -> Iterator[str]:
    """Yield the pieces of one <svg> element that holds all the pages."""
    width, height, page_top = pages[0].width, sum(page.height for page in pages), 0.0
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}pt" height="{height:.0f}pt" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img">\n'
        f'<title>{escape(pages[0].title)}</title><rect width="100%" height="100%" fill="#fff"/>\n'
    )
    for number, page in enumerate(pages, 1):
        yield f'<g id="page-{number}" transform="translate(0 {page_top:.1f})">'
        if number > 1:
            yield f'<path d="M0 0H{width:.0f}" stroke="#aab2bd"/>'
        for sheet, left, top, scale in page.parts:
            transform = f"translate({left:.1f} {top:.1f}) scale({scale:.3f})"
            yield f'<g transform="{transform}">{markup(sheet, True, "page-")}</g>\n'
        yield "</g>\n"
        page_top += page.height
    yield "</svg>\n"


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    """Write a drawing as an SVG file."""
    pages = pages_of(drawing, MOST_PAGES, "SVG", cropped=True)
    stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    for piece in document(pages):
        stream.write(piece.encode())


WRITERS = {Drawing: write_drawing}
