"""A diagram as one PNG picture, with its pages one under another."""

from typing import BinaryIO

from ftree.analysis.diagrams.draw import Drawing
from ftree.registry import ExportOptions

from .diagrams.page_frame import pages_of

MOST_PAGES = 20


def write_drawing(drawing: Drawing, stream: BinaryIO, options: ExportOptions) -> None:
    from .diagrams.matplotlib_backend import fonts_for, painted

    pages = pages_of(drawing, MOST_PAGES, "PNG", cropped=True)
    with fonts_for(pages):
        painted(pages).savefig(stream, format="png", dpi=160, metadata={"Software": None})


WRITERS = {Drawing: write_drawing}
