"""A timeline as text."""

from collections import Counter
from typing import BinaryIO

import numpy as np

from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.names import counted
from ftree.registry import ExportOptions

from ..report.formatting import figure, percent, probability, short_time
from ..results import shared as wording
from .page import Page

_ROWS = 20
_BAR = 40
_LEADERS = 5


def write_timeline(timeline: Timeline, stream: BinaryIO, options: ExportOptions) -> None:
    page = Page(stream)
    page.facts(wording.opening(timeline.model, wording.mission_facts(timeline)))
    page.warnings(timeline.warnings, options)
    page.heading("The mission", "=")
    _figures(page, wording.mission_figures(timeline))
    whose = "the running stage's top event" if timeline.top is None else "the top event"
    page.paragraph(f"Q is the probability that {whose} holds at a given time.")
    if timeline.repaired or timeline.safety.pfd_sil:
        page.heading("As a safety function")
        _figures(page, wording.safety_figures(timeline))
        page.paragraph(wording.SIL_CAUTION)
    _stages(page, timeline)
    _changes(page, timeline, options.listed)
    _curve(page, timeline)
    _rankings(page, timeline)


def _figures(page: Page, rows: list[tuple[str, str, str]]) -> None:
    page.aligned({name: f"{value}  ({how})" if how else value for name, value, how in rows})


def _stages(page: Page, timeline: Timeline) -> None:
    stages, total = timeline.stages, timeline.mission.failure_probability
    if not stages:
        return
    page.heading("Stages")
    columns = {
        "<Stage": [stage.name for stage in stages],
        "<Top event": [stage.top for stage in stages],
        "Q at last end": [probability(stage.probability) for stage in stages],
        "Average Q": [probability(stage.average_probability) for stage in stages],
    }
    firsts = [stage.first_failure for stage in stages if stage.first_failure is not None]
    if firsts:
        columns["Fails first"] = [probability(first) for first in firsts]
        columns["Share"] = [percent(first / total if total else None) for first in firsts]
    elif timeline.mission.expected_failures is not None:
        columns["Expected failures"] = [figure(stage.expected_failures) for stage in stages]
    page.table(list(columns), zip(*columns.values(), strict=True))
    if firsts:
        page.line("  Fails first: the probability that the first failure is in this stage.")


def _changes(page: Page, timeline: Timeline, listed: int | None) -> None:
    changes = timeline.changes[:listed]
    if not changes:
        return
    page.heading("Changes")
    columns = {"Time": [short_time(change.time) for change in changes]}
    if timeline.model.start:
        columns["<Date"] = [change.date or "-" for change in changes]
    columns["<Change"] = [change.name for change in changes]
    columns["Q before"] = [probability(change.before) for change in changes]
    columns["Q after"] = [probability(change.after) for change in changes]
    if timeline.stages:
        columns["Any stage before"] = [probability(change.cycle_before) for change in changes]
        columns["After"] = [probability(change.cycle_after) for change in changes]
    page.table(list(columns), zip(*columns.values(), strict=True))
    if timeline.stages:
        page.line("  Any stage: the probability that the top event of some stage holds.")
    if more := len(timeline.changes) - len(changes):
        page.line(f"  {more:,} more follow. For those, use --list N or --list all.")


def _curve(page: Page, timeline: Timeline) -> None:
    points, peak = timeline.points, timeline.mission.peak_probability
    page.heading(f"Q over time: the range of its {counted(len(points), 'point')}, period by period")
    edges = np.linspace(0, timeline.mission.duration, _ROWS + 1)
    # Of two points at one time, the one before the jump closes a period.
    cuts = np.searchsorted(points.time, edges * (1 - 1e-11))
    jumps = points.time[np.minimum(cuts + 1, len(points) - 1)] == points.time[cuts]
    jumps[-1] = False
    rows = []
    for index in range(_ROWS):
        last = cuts[index + 1] + (points.time[cuts[index + 1]] <= edges[index + 1] * (1 + 1e-11))
        own = points.probability[cuts[index] + jumps[index] : last]
        if len(own):
            low, high = (round(_BAR * q / peak) if peak else 0 for q in (own.min(), own.max()))
            times = short_time(edges[index]), short_time(edges[index + 1])
            rows.append(
                [
                    *times,
                    probability(own.min()),
                    probability(own.max()),
                    "#" * low + ":" * (high - low),
                ]
            )
    page.table(["From", "To", "Lowest", "Highest", "<"], rows)


def _rankings(page: Page, timeline: Timeline) -> None:
    page.heading("Importance over time" + ", for a failure in any stage" * bool(timeline.stages))
    rows = []
    for ranking in timeline.rankings:
        events = ranking.importance.values()
        classes = Counter(row.significance for row in events)
        leaders = [row.event for row in ranking.importance.top(_LEADERS) if row.fussell_vesely]
        counts = [str(classes[name]) for name in ("high", "medium", "low")]
        rows.append(
            [
                wording.ranking_time(ranking),
                probability(ranking.probability),
                *counts,
                " ".join(leaders),
            ]
        )
    page.table(["<Time", "Q", "High", "Medium", "Low", "<Leading events"], rows)
    page.paragraph(
        "High, medium and low count the events in each significance class. The leaders are by "
        "Fussell-Vesely. JSON and CSV give every event's rank, class and level at each time."
    )
    for before, after in zip(timeline.rankings, timeline.rankings[1:], strict=False):
        was = {name: row.level for name, row in before.importance.items()}
        moves = [
            f"{name} ({wording.moved(was.get(name), row.level)})".replace(" ", "\xa0")
            for name, row in after.importance.items()
            if row.level != was.get(name)
        ]
        if moves:
            more = f" and {len(moves) - _ROWS:,} more" * (len(moves) > _ROWS)
            page.paragraph(
                ", ".join(moves[:_ROWS]) + more, f"  Levels by {short_time(after.time)}: "
            )
