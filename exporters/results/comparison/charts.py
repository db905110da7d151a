"""The charts of a comparison: the contributions of events and of subsystems, before and after."""

from collections.abc import Sequence

from ftree.analysis.comparison.results import Comparison, Contribution, Contributions
from ftree.messages import Message, Text, sentences

from ...report.charts import Series, ShareBars, share_bars
from ...report.formatting import described
from .overviews import contribution_meaning

_MOST_BARS = 10


def events_chart(contributions: Contributions, comparison: Comparison) -> ShareBars | None:
    """Return the events whose contribution changed most, and then the largest of the others."""
    meaning = contribution_meaning(contributions, comparison)
    return _chart(
        Message("What each event contributes"), contributions.events, contributions, meaning
    )


def subsystems_chart(contributions: Contributions) -> ShareBars | None:
    """Return the contributions of the leading subsystems."""
    return _chart(Message("Subsystems"), contributions.subsystems, contributions, None)


def _chart(
    title: Text, rows: Sequence[Contribution], contributions: Contributions, meaning: Text | None
) -> ShareBars | None:
    # One scale for both sides: the bar of an untouched machine keeps its length.
    if scale := contributions.total_before:
        note = Message("Both bars are percentages of the total before the change.")
    elif scale := contributions.total_after:
        note = Message("Both bars are percentages of the total after the change.")
    else:
        return None
    changed = [row for row in rows if row.increase]
    unchanged = sorted((row for row in rows if not row.increase), key=lambda row: -(row.after or 0))
    shown = [*changed, *unchanged][:_MOST_BARS]
    return share_bars(
        title,
        [described(row.name, row.label) if row.name else Message("(none)") for row in shown],
        Series([(row.before or 0) / scale for row in shown], Message("before")),
        Series([(row.after or 0) / scale for row in shown], Message("after")),
        caption=sentences(meaning, note),
    )
