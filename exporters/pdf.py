"""A diagram as PDF pages, each transfer linked to the page that it leads to."""

import io
from typing import BinaryIO

from ftree.analysis.diagrams.draw import Drawing
from ftree.registry import ExportOptions

from .diagrams.page_frame import pages_of

MOST_PAGES = 500


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    from matplotlib.backends.backend_pdf import PdfPages
    from pypdf import PdfWriter
    from pypdf.annotations import Link

    from .diagrams.matplotlib_backend import fonts_for, painted

    pages, plain = pages_of(drawing, MOST_PAGES, "PDF", cropped=False), io.BytesIO()
    # Without a date, the same input gives the same bytes.
    with (
        fonts_for(pages),
        PdfPages(plain, metadata={"Title": pages[0].title, "CreationDate": None}) as pdf,
    ):
        for page in pages:
            pdf.savefig(painted([page]))
    writer = PdfWriter(clone_from=plain)
    for number, page in enumerate(pages):
        writer.add_outline_item(title=page.title, page_number=number)
        for sheet, x, y, scale in page.parts:
            for shape in sheet.shapes:
                if shape.link is not None and shape.area:
                    left, top, right, bottom = (scale * length for length in shape.area)
                    area = x + left, page.height - y - bottom, x + right, page.height - y - top
                    link = writer.add_annotation(
                        number, Link(rect=area, target_page_index=shape.link)
                    )
                    # pypdf leaves a page's number here, where the standard wants the page itself.
                    link["/Dest"][0] = writer.pages[shape.link].indirect_reference  # type: ignore[index]
    linked = io.BytesIO()
    writer.write(linked)
    stream.write(linked.getvalue())


WRITERS = {Drawing: write_drawing}
