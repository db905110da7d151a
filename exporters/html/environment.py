"""Loads the Jinja templates. They escape every name and label."""

import json
import math
from collections.abc import Iterable
from functools import cache
from importlib import resources

import jinja2
from markupsafe import Markup

from ftree.domain.names import printable
from ftree.messages import Text, worded

from .. import svg
from ..charts.images import chart_svg
from ..diagrams.primitives import Sheet
from ..report.blocks import Block, Cell
from ..report.charts import Chart
from ..report.formatting import Words
from . import words

# JavaScript sorts this after every real figure. It stands for infinity.
_LARGEST_SORT_VALUE = 1e308


def read_asset(name: str) -> str:
    """Return the text of a template, a style sheet or a script."""
    return resources.files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


def template(name: str) -> jinja2.Template:
    """Return a template by its file name."""
    return _environment().get_template(name)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(read_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    environment.globals["words"] = words
    environment.filters.update(
        as_cell=_as_cell,
        chart_svg=_chart_svg,
        json_names=_json_names,
        macro_name=_macro_name,
        sheet_svg=_sheet_svg,
        sort_value=_sort_value,
        worded=worded,
    )
    return environment


def _shown(value: object) -> object:
    """Word each text that a template writes, and spell out its control characters."""
    if isinstance(value, Text | str) and not isinstance(value, Markup):
        return printable(worded(value))
    return value


def _macro_name(block: Block) -> str:
    return "Chart" if isinstance(block, Chart) else type(block).__name__


def _as_cell(cell: Cell | Words) -> Cell:
    return cell if isinstance(cell, Cell) else Cell(cell)


def _chart_svg(chart: Chart) -> Markup:
    return Markup(chart_svg(chart))


def _sheet_svg(sheet: Sheet, is_highlighted: bool) -> Markup:
    return Markup(svg.markup(sheet, is_highlighted))


def _json_names(names: Iterable[str]) -> str:
    return json.dumps([printable(name) for name in names], ensure_ascii=False)


def _sort_value(value: float) -> float:
    return math.copysign(_LARGEST_SORT_VALUE, value) if math.isinf(value) else value
