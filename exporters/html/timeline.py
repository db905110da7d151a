"""The report of a timeline."""

from collections import Counter
from itertools import groupby, islice

from ftree.analysis.common.ratios import gain_of
from ftree.analysis.diagrams.illustrations import drawings_at_changes
from ftree.analysis.fault_tree.importance import ranks_of
from ftree.analysis.phased_mission.results import Timeline

from ..charts import timeline as time_charts
from ..report.blocks import Block, Cards, Cell, Paragraph, Report, Table, number, table
from ..report.formatting import figure, percent, probability, short_time
from ..results import shared as wording
from . import tables
from .diagram import tree_block

_MOST_TREES = 12
_MOST_EVENTS = 200


def timeline_report(timeline: Timeline, listed: int | None) -> Report:
    report = Report("Timeline", timeline.model.label or timeline.model.name)
    report.add("The answer", answer(timeline))
    report.add("Stages", [stage_table(timeline)])
    most = min(tables.MOST_ROWS, tables.MOST_ROWS if listed is None else listed)
    report.add("Changes", [_change_table(timeline, most)])
    if len(timeline.changes) > most:
        report.left_out.append(
            f"Of {len(timeline.changes):,} changes, the first {most:,} are listed (--list)."
        )
    report.add(
        "Rankings over time",
        [time_charts.shifting_importance(timeline), *_rank_tables(report, timeline)],
    )
    moments = len(
        {0, *{change.name: change.time for change in reversed(timeline.changes)}.values()}
    )
    trees = []
    for index, (time, names, drawing) in enumerate(
        islice(drawings_at_changes(timeline), _MOST_TREES)
    ):
        title = (
            f"At {wording.dated(time, timeline.model)}, after {' and '.join(names)}"
            if names
            else "At the start"
        )
        trees.append(tree_block(report, f"tree{index}", title, drawing, min(moments, _MOST_TREES)))
    report.add("The tree at each change" if timeline.changes else "The tree", trees)
    if moments > _MOST_TREES:
        report.left_out.append(
            f"Only {_MOST_TREES} of the {moments} trees are drawn; `ftree draw --at` gives any."
        )
    if timeline.repaired or timeline.safety.pfd_sil:
        blocks: list[Block] = [
            Cards(wording.safety_figures(timeline)),
            Paragraph(wording.SIL_CAUTION, "note"),
        ]
        report.add("As a safety function", blocks)
    return report


def answer(timeline: Timeline) -> list[Block | None]:
    mission = timeline.mission
    chance, how = wording.failure_chance(timeline)
    lead = f"The mission fails with probability {chance} ({how})."
    if timeline.repaired:
        lead = (
            f"The plant is down {percent(mission.average_probability)} of the time on average. At "
            f"worst, at {short_time(mission.peak_time)}, the chance that it is down is "
            f"{percent(mission.peak_probability)}."
        )
    elif mission.failure_probability and (
        firsts := [s for s in timeline.stages if s.first_failure]
    ):
        worst = max(firsts, key=lambda stage: stage.first_failure or 0)
        share = percent((worst.first_failure or 0) / mission.failure_probability)
        lead += f' If it does, it most likely fails first in stage "{worst.name}" ({share}).' * (
            len(timeline.stages) > 1
        )
    return [
        Paragraph(lead, "lead"),
        Cards(wording.mission_figures(timeline)),
        time_charts.curve(timeline),
    ]


def stage_table(timeline: Timeline) -> Table | None:
    stages, total = timeline.stages, timeline.mission.failure_probability or 1
    columns: dict[str, list[Cell | str]] = {
        "<Stage": [stage.name for stage in stages],
        "<Description": [stage.label for stage in stages],
        "<Top event": [stage.top for stage in stages],
        "Q at its last end": [number(stage.probability, probability) for stage in stages],
        "Average Q": [number(stage.average_probability, probability) for stage in stages],
        "Fails first": [
            number(s.first_failure, probability, s.first_failure and s.first_failure / total)
            for s in stages
        ],
        "Expected failures": [number(stage.expected_failures, figure) for stage in stages],
    }
    return table("", columns)


def _change_table(timeline: Timeline, most: int) -> Table | None:
    changes = timeline.changes[:most]
    columns: dict[str, list[Cell | str]] = {
        "Time": [Cell(short_time(change.time), change.time) for change in changes],
        "<Date": [change.date or "" for change in changes],
        "<Change": [change.name for change in changes],
        "<Description": [change.label for change in changes],
        "Before": [number(change.cycle_before, probability) for change in changes],
        "After": [number(change.cycle_after, probability) for change in changes],
        "After / before": [
            number(
                gain_of(c.cycle_before, c.cycle_after),
                lambda gain: figure(gain, 3),
            )
            for c in changes
        ],
    }
    what = "the top event of some stage" if timeline.stages else "the top event"
    return table("", columns, caption=f"The probability that {what} holds.")


def _rank_tables(report: Report, timeline: Timeline) -> list[Block | None]:
    rankings = timeline.rankings
    classes = [
        Counter(row.significance for row in ranking.importance.values()) for ranking in rankings
    ]
    moments: dict[str, list[Cell | str]] = {
        "No.": [Cell(str(index), index) for index in range(1, len(rankings) + 1)],
        "<Time": [Cell(wording.ranking_time(ranking), ranking.time) for ranking in rankings],
        "Q": [number(ranking.probability, probability) for ranking in rankings],
        **{
            name.capitalize(): [Cell(str(c[name]), c[name]) for c in classes]
            for name in ("high", "medium", "low")
        },
        "<Leading events": [
            " ".join(row.event for row in r.importance.top(5) if row.fussell_vesely)
            for r in rankings
        ],
    }
    ranks = [ranks_of(ranking.importance) for ranking in rankings]
    every = {name: None for own in reversed(ranks) for name in own}
    names = sorted(every, key=lambda name: min(own.get(name, len(every)) for own in ranks))[
        :_MOST_EVENTS
    ]
    if len(names) < len(every):
        report.left_out.append(
            f"Ranks over time are shown for {len(names)} of {len(every):,} events; XLSX has them "
            "all."
        )
    matrix: dict[str, list[Cell | str]] = {"<Event": list(names)}
    for index, (ranking, own) in enumerate(zip(rankings, ranks, strict=True), 1):
        matrix[str(index)] = [
            tables.significance(ranking.importance[name].significance)._replace(
                text=str(own[name]), value=own[name]
            )
            if name in own
            else Cell("-")
            for name in names
        ]
    levels = ([str(r.importance[n].level) for r in rankings if n in r.importance] for n in names)
    if timeline.stages:
        matrix["Level"] = [" → ".join(level for level, _ in groupby(own)) for own in levels]
    stages = " Q and the ranks are for a failure in any stage." * bool(timeline.stages)
    return [
        table(
            "The moments",
            moments,
            caption=f"High, medium and low count the events in each significance class.{stages}",
        ),
        table(
            "Each event's rank at those moments",
            matrix,
            caption="Dark: high significance. Light: medium. White: low.",
        ),
    ]
