"""The sections of the report of an availability."""

from collections.abc import Iterator, Sequence

from ftree.analysis.availability.results import Availability, Group
from ftree.messages import Joined, Message, PluralMessage, Text, sentences

from ...report.blocks import (
    Beside,
    Card,
    Cards,
    Cell,
    Content,
    Paragraph,
    Report,
    ReportOptions,
    Table,
    diagram,
    number,
    number_column,
    paged_only,
    table,
    text_column,
)
from ...report.formatting import figure, near_one, percent, span
from ..cells import count_cell, unlisted_rows
from ..shared import method_label
from ..workings import requirement_table
from .charts import availability_plot, downtime_chart, reliability_plot
from .figures import FIGURE_TITLES, bounded_reliability, figure_meaning, figure_range, figure_value

_CARDS_IN_A_ROW = 4
# Each diagram may use a third of the pages that a report has for diagrams.
_PAGE_SHARE = 3
# If the ends of a range differ by more than this factor, its middle would mislead.
_WIDE_RANGE = 1.5


def report(result: Availability, options: ReportOptions) -> Report:
    """Return the report: the figures of the system, those of its groups, and its pictures."""
    report = Report(Message("Availability"), result.model.label or result.model.name, options)
    report.add(Message("The answer"), _answer(result, options))
    if [group.name for group in result.groups] != [result.system.top]:
        report.add(Message("Groups"), _group_contents(result, options))
    if options.is_paged:
        curves = Beside([availability_plot(result), reliability_plot(result)])
        report.add(Message("Starting from new"), [curves])
    blocks, states = options.illustration("block diagram"), options.illustration("state graph")
    report.add(
        Message("The system"),
        [diagram("blocks", Message("The block diagram"), blocks, _PAGE_SHARE)],
    )
    report.add(
        Message("The states"), [diagram("states", Message("The state graph"), states, _PAGE_SHARE)]
    )
    return report


def _answer(result: Availability, options: ReportOptions) -> Iterator[Content]:
    yield Paragraph(sentences(_downtime_sentence(result), _method_sentence(result)), "lead")
    cards = list(_cards(result))
    if options.is_paged:
        yield Cards(cards[:_CARDS_IN_A_ROW])
        yield Cards(cards[_CARDS_IN_A_ROW:])
    else:
        yield Cards(cards)
    yield requirement_table(result.requirements)


def _cards(result: Availability) -> Iterator[Card]:
    for key, title in FIGURE_TITLES.items():
        meaning = figure_meaning(result, key)
        if getattr(result, key) is not None:
            interval = figure_range(result, key)
            note = Joined([interval, meaning], "; ") if interval else meaning
            yield Card(title, figure_value(result, key), note)
        elif key == "reliability" and (bounds := bounded_reliability(result)):
            yield Card(title, bounds, Joined([method_label("bounds"), meaning], "; "))


def _downtime_sentence(result: Availability) -> Text:
    if not result.availability:
        return Message("The system is down all of the time.")
    ranges = result.bounds if result.method == "bounds" else result.intervals
    if ranges and ranges["downtime"][1] > _WIDE_RANGE * ranges["downtime"][0]:
        return Message(
            "In the long run, the system is down roughly {hours} hours a year.",
            hours=span(ranges["downtime"], 3),
        )
    return Message(
        "In the long run, the system is down about {hours:,g} hours a year.",
        hours=float(f"{result.downtime:.3g}"),
    )


def _method_sentence(result: Availability) -> Text:
    if result.method == "exact":
        return PluralMessage(
            "The figures are exact, from {count} state.",
            "The figures are exact, from {count:,} states.",
            result.states or 0,
        )
    if result.method == "simulation" or not result.errors:
        return Message("The figures are estimated by simulation.")
    if result.bounds_valid == "neither":
        return Message("The figures are an approximation, and their error is not known.")
    return Message(
        "Each figure is the middle of two bounds: "
        "±{downtime} in the downtime, ±{mtbf} in the MTBF.",
        downtime=percent(result.errors["downtime"]),
        mtbf=percent(result.errors["mtbf"]),
    )


def _group_contents(result: Availability, options: ReportOptions) -> Iterator[Content]:
    ranked_groups = sorted(result.groups, key=lambda group: -(group.share or 0))
    listed_groups = ranked_groups[: options.listed]
    if chart := downtime_chart(ranked_groups):
        # The empty paragraph keeps the chart at half the width of the page.
        yield paged_only(Beside([chart, Paragraph("")]))
    yield _group_table(listed_groups)
    yield unlisted_rows(Message("Groups"), len(listed_groups), len(ranked_groups))


def _group_table(groups: Sequence[Group]) -> Table | None:
    return table(
        text_column("group", Message("Group"), (group.name for group in groups)),
        number_column(
            "share",
            Message("Share of downtime"),
            (number(group.share, percent, bar=group.share) for group in groups),
        ),
        number_column(
            "availability",
            Message("Availability"),
            (number(group.availability, near_one) for group in groups),
        ),
        number_column(
            "mtbf", Message("MTBF, h"), (Cell(figure(g.mtbf, 6), g.mtbf) for g in groups)
        ),
        number_column("mttr", Message("MTTR, h"), (number(g.mttr, figure) for g in groups)),
        number_column("states", Message("States"), (count_cell(g.states) for g in groups)),
        text_column("method", Message("Method"), (method_label(g.method) for g in groups)),
        text_column("label", Message("Description"), (group.label for group in groups)),
        caption=Message("The figures of each group are for that group alone."),
    )
