"""The tables that sum up a comparison: of top events, and of frequencies."""

from collections.abc import Sequence

from ftree.analysis.comparison.results import Difference, FrequencyChange
from ftree.messages import Message

from ...report.blocks import Medium, Table, number, number_column, table, text_column
from ...report.formatting import figure, probability
from ..cells import transition
from ..shared import frequency_cell, method_label

_BEFORE, _AFTER, _RATIO = Message("Before"), Message("After"), Message("After / before")


def top_event_table(differences: Sequence[Difference], medium: Medium) -> Table | None:
    """Return the probability of each top event, before and after."""
    methods = [
        transition(method_label(difference.old.method), method_label(difference.new.method), medium)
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
