"""The charts of a comparison: the shares of events and of subsystems, before and after."""

from ftree.analysis.comparison.results import Difference
from ftree.analysis.fault_tree.results import Result
from ftree.messages import Message, sentences

from ...report.charts import Series, ShareBars, share_bars

_MOST_BARS = 10
_BEFORE, _AFTER = Message("before"), Message("after")
_SHARES_NOTE = Message(
    "Each side has its own total, so a share can grow even when the total falls."
)


def moved_events_chart(difference: Difference) -> ShareBars | None:
    """Return the Fussell-Vesely of the events for which it changed most."""
    changes = difference.events[:_MOST_BARS]
    return share_bars(
        Message("The events that moved most"),
        [change.event for change in changes],
        Series([change.fussell_vesely_before or 0 for change in changes], _BEFORE),
        Series([change.fussell_vesely_after or 0 for change in changes], _AFTER),
        caption=sentences(Message("The bars show Fussell-Vesely."), _SHARES_NOTE),
    )


def subsystems_chart(difference: Difference) -> ShareBars | None:
    """Return the shares of the leading subsystems."""
    before, after = _subsystem_shares(difference.old), _subsystem_shares(difference.new)
    names = list(before | after)[:_MOST_BARS]
    return share_bars(
        Message("Subsystems"),
        [name or Message("(none)") for name in names],
        Series([before.get(name, 0) for name in names], _BEFORE),
        Series([after.get(name, 0) for name in names], _AFTER),
        caption=_SHARES_NOTE,
    )


def _subsystem_shares(result: Result) -> dict[str | None, float]:
    return {name: row.share or 0 for name, row in (result.subsystems or {}).items()}
