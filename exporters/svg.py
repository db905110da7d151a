"""A diagram as SVG. Its pages lie one under another, and each transfer links to its own."""

from collections.abc import Iterator
from html import escape
from typing import BinaryIO

from ftree.analysis.diagrams.draw import Drawing
from ftree.domain.names import printable
from ftree.registry import ExportOptions

from .diagrams.page_frame import Page, pages_of
from .diagrams.primitives import INK, LIT, Path, Shape, Sheet, Text

MOST_PAGES = 2000
FONTS = "'DejaVu Sans', Verdana, Arial, sans-serif"


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _mark(mark: Path | Text) -> str:
    if isinstance(mark, Path):
        steps = "".join(step[0] + " ".join(map(_number, step[1:])) for step in mark.steps)
        fill = f' fill="{mark.fill}"' if mark.fill else ""
        return f'<path d="{steps}"{fill}{_DASHED * mark.dashed}/>'
    if not mark.text.strip():
        return ""
    look = (
        f' text-anchor="{mark.anchor}"' * (mark.anchor != "start")
        + ' font-weight="bold"' * mark.bold
    )
    return (
        f'<text x="{_number(mark.x)}" y="{_number(mark.y)}" font-size="{_number(mark.size)}" '
        f'fill="{mark.colour}" stroke="none"{look}>{escape(mark.text)}</text>'
    )


_DASHED = ' stroke-dasharray="3 2"'


def _shape(shape: Shape, lit: bool, links: str | None) -> str:
    body, data = "".join(map(_mark, shape.marks)), ""
    if shape.tooltip:
        body = f"<title>{escape(printable(shape.tooltip))}</title>{body}"
    if shape.name:
        data += f' data-name="{escape(printable(shape.name))}"'
    if shape.lit:
        data += (
            f' stroke="{LIT}" stroke-width="2.6" class="marked"'
            if lit
            else f' data-sets="{shape.lit:x}"'
        )
    if shape.link is not None and links is None:
        data += f' data-page="{shape.link}"'
    elif shape.link is not None:
        body = f'<a href="#{links}{shape.link + 1}">{body}</a>'
    return f"<g{data}>{body}</g>" if data else body


def markup(sheet: Sheet, lit: bool, links: str | None = None) -> str:
    """`lit` shows the lit shapes as such, rather than leaving it to a script; so do `links`."""
    shapes = "\n".join(_shape(shape, lit, links) for shape in sheet.shapes)
    return f'<g fill="none" stroke="{INK}" stroke-width="0.8" font-family="{FONTS}">{shapes}</g>'


def document(pages: list[Page]) -> Iterator[str]:
    width, height, y = pages[0].width, sum(page.height for page in pages), 0.0
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}pt" height="{height:.0f}pt" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img">\n'
        f'<title>{escape(pages[0].title)}</title><rect width="100%" height="100%" fill="#fff"/>\n'
    )
    for number, page in enumerate(pages, 1):
        yield f'<g id="page-{number}" transform="translate(0 {y:.1f})">'
        yield f'<path d="M0 0H{width:.0f}" stroke="#aab2bd"/>' * (number > 1)
        for sheet, left, top, scale in page.parts:
            place = f"translate({left:.1f} {top:.1f}) scale({scale:.3f})"
            yield f'<g transform="{place}">{markup(sheet, True, "page-")}</g>\n'
        yield "</g>\n"
        y += page.height
    yield "</svg>\n"


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    pages = pages_of(drawing, MOST_PAGES, "SVG", cropped=True)
    stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    for piece in document(pages):
        stream.write(piece.encode())


WRITERS = {Drawing: write_drawing}
