"""A diagram as one PNG picture, with its pages one below another."""

from typing import BinaryIO

from ftree.analysis.diagrams.drawing import Drawing
from ftree.registry import ExportOptions

from .diagrams.page_frame import pages_of

MOST_PAGES = 20


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    """Write a drawing as a PNG file."""
    from .diagrams.matplotlib_backend import fonts_for, paint_pages

    pages = pages_of(drawing, MOST_PAGES, "PNG", cropped=True)
    with fonts_for(pages):
        paint_pages(pages).savefig(stream, format="png", dpi=160, metadata={"Software": None})


WRITERS = {Drawing: write_drawing}
