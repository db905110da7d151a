"""Renders a report as one HTML file that loads nothing else."""

import base64
import hashlib
from typing import BinaryIO

from markupsafe import Markup

from ftree.messages import PluralMessage
from ftree.messages.wording import current_wording
from ftree.registry import ExportOptions

from ..report.blocks import Diagram, ReportOptions
from ..report.diagram_pages import paginate
from ..report.provenance import WARNINGS_KEY
from ..results import CALCULATED_TYPES, description_of
from .environment import read_asset, template
from .words import script_words

# The diagrams of one report share this many pages, which is about 3 MB.
MOST_PAGES = 90
_MOST_PRINTED_PAGES = 12


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the opening facts, the sections of the result, and the closing sections."""
    description = description_of(result)
    provenance = description.provenance(result)
    report_options = ReportOptions("pages", options.listed, options.to_file, options.illustrations)
    report = description.report(result, report_options)
    diagram_pages = {
        block.key: paginate(block, MOST_PAGES)
        for section in report.sections
        for block in section.blocks
        if isinstance(block, Diagram)
    }
    left_out = list(report.left_out)
    for pages in diagram_pages.values():
        left_out += pages.left_out
    script = read_asset("viewer.js") + read_asset("report.js")
    pieces = template("report.html").generate(
        language=current_wording().translations.info().get("language", "en"),
        report=report,
        provenance=provenance,
        warning_count=PluralMessage(
            "{count} warning", "{count:,} warnings", len(provenance.warnings)
        ),
        warnings_key=WARNINGS_KEY,
        sections=[*report.sections, *provenance.closing_sections(left_out)],
        diagram_pages=diagram_pages,
        most_printed_pages=_MOST_PRINTED_PAGES,
        style=Markup(read_asset("report.css") + read_asset("page.css")),
        script=Markup(script),
        # The page's security policy lets only this one script run.
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        script_words=script_words(),
    )
    for piece in pieces:
        stream.write(piece.encode())


WRITERS = dict.fromkeys(CALCULATED_TYPES, write)
