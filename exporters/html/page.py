"""Renders a report. Every name and label is escaped, and the page may load nothing."""

import base64
import hashlib
import json
import math
from collections.abc import Callable
from functools import cache
from importlib import resources
from typing import Any, BinaryIO

import jinja2
from markupsafe import Markup

from ftree.domain.names import printable
from ftree.registry import ExportOptions, Writer

from ..report.blocks import Facts, Paragraph, Report
from ..report.provenance import Record, record_of


def asset(name: str) -> str:
    return resources.files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


@cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        kind=lambda block: type(block).__name__,
        names=lambda names: json.dumps([printable(name) for name in names], ensure_ascii=False),
        sortable=lambda value: math.copysign(1e308, value) if math.isinf(value) else value,
    )
    return environment


def writer(compose: Callable[[Any, int | None], Report]) -> Writer:
    """`compose(result, listed)` gives the sections between the opening facts and the method."""

    def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
        record, report = record_of(result), compose(result, options.listed)
        _close(report, record)
        script = asset("report.js")
        page = templates().get_template("report.html")
        for piece in page.generate(
            report=report,
            record=record,
            style=Markup(asset("report.css") + asset("page.css")),
            script=Markup(script),
            digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        ):
            stream.write(piece.encode())

    return write


def _close(report: Report, record: Record) -> None:
    report.add("Warnings", [Paragraph(warning, "warning") for warning in record.warnings])
    report.add("Left out", [Paragraph(note, "note") for note in dict.fromkeys(report.left_out)])
    report.add("Method and assumptions", [Facts(record.method)])
    report.add("This run", [Facts(record.run)])
