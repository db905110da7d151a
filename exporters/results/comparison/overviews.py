"""The tables that sum up a comparison: of top events, of frequencies and of availability."""

import math
from collections.abc import Sequence

from ftree.analysis.availability.results import Availability
from ftree.analysis.comparison import Difference, FrequencyChange
from ftree.messages import Message

from ...report.blocks import Table, number, number_column, table, text_column
from ...report.formatting import Words, figure, probability
from ..availability.figures import FIGURE_TITLES, figure_range, figure_value
from ..cells import transition
from ..shared import frequency_cell, method_label

_BEFORE, _AFTER, _RATIO = Message("Before"), Message("After"), Message("After / before")


def top_event_table(differences: Sequence[Difference]) -> Table | None:
    """Return the probability of each top event, before and after."""
    methods = [
        transition(method_label(difference.old.method), method_label(difference.new.method))
        for difference in differences
    ]
    return table(
        text_column("top", Message("Top event"), (difference.name for difference in differences)),
        number_column("before", _BEFORE, (number(d.before, probability) for d in differences)),
        number_column("after", _AFTER, (number(d.after, probability) for d in differences)),
        number_column("gain", _RATIO, (number(d.gain, figure) for d in differences)),
        text_column("method", Message("Method"), methods),
    )


def frequency_table(changes: Sequence[FrequencyChange]) -> Table | None:
    """Return the frequency of each sequence and consequence, before and after."""
    return table(
        text_column("name", Message("Name"), (change.name for change in changes)),
        number_column("before", _BEFORE, (frequency_cell(c.before, c.unit) for c in changes)),
        number_column("after", _AFTER, (frequency_cell(c.after, c.unit) for c in changes)),
        number_column("gain", _RATIO, (number(change.gain, figure) for change in changes)),
        text_column("method", Message("Method"), (method_label(c.method) for c in changes)),
    )


def availability_table(old: Availability, new: Availability) -> Table | None:
    """Return the figures of two repairable systems. The last row names their methods."""
    ratios = [_ratio(getattr(old, key), getattr(new, key)) for key in FIGURE_TITLES]
    return table(
        text_column("figure", Message("Figure"), [*FIGURE_TITLES.values(), Message("Method")]),
        number_column("before", _BEFORE, _values(old)),
        text_column("range_before", Message("Before, range"), _ranges(old)),
        number_column("after", _AFTER, _values(new)),
        text_column("range_after", Message("After, range"), _ranges(new)),
        number_column("gain", _RATIO, [*map(figure, ratios), ""]),
    )


def _values(result: Availability) -> list[Words]:
    return [*(figure_value(result, key) for key in FIGURE_TITLES), method_label(result.method)]


def _ranges(result: Availability) -> list[Words]:
    return [*(figure_range(result, key) for key in FIGURE_TITLES), ""]


def _ratio(before: float | None, after: float | None) -> float | None:
    if not before or math.isinf(before) or after is None:
        return None
    return after / before
