"""A diagram as PDF pages. Each transfer links to the page that it leads to."""

import io
from typing import TYPE_CHECKING, BinaryIO

from ftree.analysis.diagrams.drawing import Drawing
from ftree.registry import ExportOptions

from .diagrams.page_frame import Page, pages_of

if TYPE_CHECKING:
    from pypdf import PdfWriter

MOST_PAGES = 500


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    """Paint the pages with matplotlib, and then add the bookmarks and links with pypdf."""
    from matplotlib.backends.backend_pdf import PdfPages
    from pypdf import PdfWriter

    from .diagrams.matplotlib_backend import fonts_for, paint_pages

    pages, painted = pages_of(drawing, MOST_PAGES, "PDF", cropped=False), io.BytesIO()
    # Without a date, the same input gives the same bytes.
    metadata = {"Title": pages[0].title, "CreationDate": None}
    with fonts_for(pages), PdfPages(painted, metadata=metadata) as pdf:
        for page in pages:
            pdf.savefig(paint_pages([page]))
    writer = PdfWriter(clone_from=painted)
    for index, page in enumerate(pages):
        writer.add_outline_item(title=page.title, page_number=index)
        _add_links(writer, index, page)
    linked = io.BytesIO()
    writer.write(linked)
    stream.write(linked.getvalue())


def _add_links(writer: "PdfWriter", page_index: int, page: Page) -> None:
    from pypdf.annotations import Link

    for sheet, x, y, scale in page.parts:
        for shape in sheet.shapes:
            if shape.link is None or not shape.area:
                continue
            left, top, right, bottom = (scale * length for length in shape.area)
            # In PDF, y grows upwards.
            area = x + left, page.height - y - bottom, x + right, page.height - y - top
            link = writer.add_annotation(page_index, Link(rect=area, target_page_index=shape.link))
            # pypdf leaves the number of the page here, but the standard needs the page itself.
            link["/Dest"][0] = writer.pages[shape.link].indirect_reference  # type: ignore[index]


WRITERS = {Drawing: write_drawing}
