"""What a comparison of two repairable systems shows of their availability.

This module is imported only for such a comparison, because it loads the Markov engine.
"""

import math

from ftree.analysis.availability.results import Availability
from ftree.messages import Message

from ...report.blocks import Table, number_column, table, text_column
from ...report.data_table import DataTable
from ...report.document import Document
from ...report.formatting import UNDEFINED, Words, figure, span
from ..availability.data import FIGURE_KEYS, document
from ..availability.figures import FIGURE_TITLES, figure_range, figure_value
from ..shared import method_label


def availability_documents(old: Availability, new: Availability) -> tuple[Document, Document]:
    """Return the whole JSON document of each side."""
    return document(old, None), document(new, None)


def availability_data_table(old: Availability, new: Availability) -> DataTable:
    """Return a row for each figure, and one for the method."""
    rows = [(key, getattr(old, key), getattr(new, key)) for key in (*FIGURE_KEYS, "method")]
    return DataTable(("figure", "before", "after"), lambda: rows)


def availability_table(old: Availability, new: Availability) -> Table | None:
    """Return the figures of two repairable systems. The last row names their methods."""
    ratios = [_ratio(old, new, key) for key in FIGURE_TITLES]
    return table(
        text_column("figure", Message("Figure"), [*FIGURE_TITLES.values(), Message("Method")]),
        number_column("before", Message("Before"), _values(old)),
        text_column("range_before", Message("Before, range"), _ranges(old)),
        number_column("after", Message("After"), _values(new)),
        text_column("range_after", Message("After, range"), _ranges(new)),
        number_column("gain", Message("After / before"), [*ratios, ""]),
        caption=_caption(old, new),
    )


def _values(result: Availability) -> list[Words]:
    return [*(figure_value(result, key) for key in FIGURE_TITLES), method_label(result.method)]


def _ranges(result: Availability) -> list[Words]:
    return [*(figure_range(result, key) for key in FIGURE_TITLES), ""]


def _ratio(old: Availability, new: Availability, key: str) -> Words:
    """Return after / before. Where a side has only bounds or an interval, return its range."""
    if key == "reliability" and old.mission_time != new.mission_time:
        return UNDEFINED
    before, after = _known_range(old, key), _known_range(new, key)
    if before is None or after is None or before[0] <= 0 or math.isinf(before[1]):
        return UNDEFINED
    low, high = after[0] / before[1], after[1] / before[0]
    if low == high:
        return figure(low)
    if any(side.method == "bounds" and side.bounds_valid != "both" for side in (old, new)):
        return Message("roughly {interval}", interval=span((low, high), 3))
    return span((low, high), 3)


def _known_range(result: Availability, key: str) -> tuple[float, float] | None:
    value: float | None = getattr(result, key)
    if value is None:
        return None
    ranges = result.bounds if result.method == "bounds" else result.intervals
    return (ranges or {}).get(key, (value, value))


def _caption(old: Availability, new: Availability) -> Words:
    if not (old.system.max_interruption or new.system.max_interruption):
        return ""
    return Message("These figures count every outage, also those that are tolerated.")
