"""The tables that sum up a comparison: of edits, top events, frequencies and contributions."""

from collections.abc import Sequence

from ftree.analysis.common.measures import MEASURE_NAMES, Measured
from ftree.analysis.comparison.edits import Edit
from ftree.analysis.comparison.figures import FigureChange
from ftree.analysis.comparison.results import Comparison, Contribution, Contributions
from ftree.messages import Message, PluralMessage, Text, sentences

from ...report.blocks import Cell, Medium, Table, number, number_column, table, text_column
from ...report.formatting import UNDEFINED, Words, figure, span
from ..cells import transition
from ..measures import meaning_of, value_text
from ..shared import frequency_cell, method_label
from .headlines import has_no_period, periods_mislead, periods_text

_BEFORE, _AFTER, _RATIO = Message("Before"), Message("After"), Message("After / before")
_KINDS = {
    "model": Message("Mission"),
    "system": Message("System"),
    "element": Message("Element"),
    "block": Message("Block"),
    "parameter": Message("Parameter"),
    "house-event": Message("House event"),
    "basic-event": Message("Basic event"),
    "gate": Message("Gate"),
    "common-cause-group": Message("Common-cause group"),
    "substitution": Message("Substitution"),
    "stage": Message("Stage"),
    "change": Message("Planned change"),
    "initiating-event": Message("Initiating event"),
    "event-tree": Message("Event tree"),
    "consequence": Message("Consequence"),
}
_ACTIONS = {"added": Message("added"), "removed": Message("removed"), "changed": Message("changed")}


def edit_table(edits: Sequence[Edit], title: Words = "") -> Table | None:
    """Return what differs between the two models, with the old and the new values."""
    return table(
        text_column("kind", Message("Kind"), (_KINDS[edit.kind] for edit in edits)),
        text_column("name", Message("Name"), (edit.name for edit in edits)),
        text_column("what", Message("What"), (e.property or _ACTIONS[e.action] for e in edits)),
        text_column("before", _BEFORE, (edit.before or Message("none") for edit in edits)),
        text_column("after", _AFTER, (edit.after or Message("none") for edit in edits)),
        text_column("label", Message("Description"), (edit.label for edit in edits)),
        title=title,
    )


def gain_cell(change: FigureChange) -> Cell:
    """Return the gain, or the range of gains that the bounds allow."""
    if change.has_bounds and change.gain_interval:
        return Cell(span(change.gain_interval, 3), change.gain_interval[1])
    return number(change.gain, figure)


def _figure_cell(measured: Measured) -> Cell:
    return Cell(value_text(measured, 4), measured.value)


def _methods(change: FigureChange, medium: Medium) -> Words:
    before, after = (
        method_label("bounds" if side.is_bound and side.interval else side.method)
        for side in (change.before, change.after)
    )
    return transition(before, after, medium)


def top_event_table(comparison: Comparison, medium: Medium) -> Table | None:
    """Return the main figure of each top event before and after, and the instant below a mean."""
    rows: list[tuple[str, FigureChange | None]] = []
    for difference in comparison.results:
        shown = difference.figures[:1]
        if difference.mean_after is not None:
            shown = difference.figures[:2]
        rows += [(difference.name, change) for change in shown] or [(difference.name, None)]
    changes = [change for _, change in rows]
    has_period, has_gains = not has_no_period(comparison), not periods_mislead(comparison)
    return table(
        text_column("top", Message("Top event"), (name for name, _ in rows)),
        text_column(
            "measure",
            Message("Measure"),
            (MEASURE_NAMES[c.measure] if c and has_period else "" for c in changes),
        ),
        number_column(
            "before", _BEFORE, (_figure_cell(c.before) if c else UNDEFINED for c in changes)
        ),
        number_column(
            "after", _AFTER, (_figure_cell(c.after) if c else UNDEFINED for c in changes)
        ),
        number_column(
            "gain", _RATIO, (gain_cell(c) if c and has_gains else UNDEFINED for c in changes)
        ),
        text_column(
            "method", Message("Method"), (_methods(c, medium) if c else "" for c in changes)
        ),
        title=Message("Top events"),
        caption=_measures_caption(changes, comparison) if has_period else "",
    )


def _measures_caption(changes: Sequence[FigureChange | None], comparison: Comparison) -> Text:
    if comparison.old.mission_time != comparison.new.mission_time:
        return Message("The period is {period}.", period=periods_text(comparison))
    time, model = comparison.new.mission_time, comparison.new.model
    return sentences(
        *(
            Message(
                "{measure}: {meaning}.",
                measure=MEASURE_NAMES[measure],
                meaning=meaning_of(measure, time, model),
            )
            for measure in dict.fromkeys(change.measure for change in changes if change)
        )
    )


def frequency_table(comparison: Comparison) -> Table | None:
    """Return the frequency of each sequence and consequence. A mean comes above its instant."""
    has_period, has_gains = not has_no_period(comparison), not periods_mislead(comparison)
    rows = []
    for change in comparison.frequencies:
        instant = Message("at the end") if has_period else ""
        figures: list[tuple[Words, float | None, float | None, float | None]] = [
            (instant, change.before, change.after, change.gain)
        ]
        if change.mean_after is not None:
            mean = Message("mean"), change.mean_before, change.mean_after, change.mean_gain
            figures.insert(0 if change.mean_leads else 1, mean)
        rows += [(change, *row) for row in figures]
    return table(
        text_column("name", Message("Name"), (change.name for change, *_ in rows)),
        text_column("measure", Message("Frequency"), (row[1] for row in rows)),
        number_column("before", _BEFORE, (frequency_cell(row[2], row[0].unit) for row in rows)),
        number_column("after", _AFTER, (frequency_cell(row[3], row[0].unit) for row in rows)),
        number_column(
            "gain", _RATIO, (number(row[4] if has_gains else None, figure) for row in rows)
        ),
        text_column("method", Message("Method"), (method_label(row[0].method) for row in rows)),
        title=Message("Frequencies"),
        caption=Message("The period is {period}.", period=periods_text(comparison))
        if has_period
        else "",
    )


def contribution_meaning(contributions: Contributions, comparison: Comparison) -> Text:
    """Say what a contribution is, and for which period."""
    meaning = Message(
        "An event's contribution is the sum of the probabilities of the minimal cut sets that "
        "hold it."
    )
    if has_no_period(comparison):
        return meaning
    period = periods_text(comparison)
    if contributions.are_means:
        return sentences(meaning, Message("Each is a mean over {period}.", period=period))
    return sentences(meaning, Message("Each is taken at the end of {period}.", period=period))


def contribution_table(
    rows: Sequence[Contribution], contributions: Contributions, comparison: Comparison
) -> Table | None:
    """Return the events whose contribution has changed."""
    unchanged = sum(not row.increase for row in contributions.events)
    others = PluralMessage(
        "The contribution of {count} other event has not changed.",
        "The contributions of {count:,} other events have not changed.",
        unchanged,
    )
    return table(
        text_column("event", Message("Event"), (row.name or "" for row in rows)),
        number_column("before", _BEFORE, (number(row.before, figure) for row in rows)),
        number_column("after", _AFTER, (number(row.after, figure) for row in rows)),
        number_column(
            "increase", Message("Change"), (number(row.increase, _signed) for row in rows)
        ),
        text_column("label", Message("Description"), (row.label for row in rows)),
        caption=sentences(
            contribution_meaning(contributions, comparison), others if unchanged else None
        ),
    )


def _signed(value: float | None) -> str:
    return f"+{figure(value)}" if value and value > 0 else figure(value)
