"""The sections of the report of a timeline."""

from collections.abc import Iterable, Iterator

from ftree.analysis.common.ratios import gain_of
from ftree.analysis.phased_mission.results import Timeline
from ftree.messages import Command, Message, Names, Option, Text

from ...report.blocks import (
    Cards,
    Cell,
    Content,
    FilledColumn,
    LeftOut,
    Paragraph,
    Report,
    ReportOptions,
    Table,
    diagram,
    number,
    number_column,
    screen_only,
    table,
    text_column,
)
from ...report.formatting import Words, figure, percent, probability, short_time
from ..cells import unlisted_rows
from ..shared import dated_time
from .charts import probability_curve
from .headlines import lead_sentence, mission_cards, safety_cards
from .rankings import ranking_contents

_SIL_CAUTION = Message(
    "A SIL here is only the band of IEC 61508 that the number falls in. To claim that level, the "
    "system must also meet the architectural and systematic requirements of the standard."
)


def report(timeline: Timeline, options: ReportOptions) -> Report:
    """Return the report: the answer, the stages, the changes, the rankings and the trees."""
    model = timeline.model
    report = Report(Message("Timeline"), model.label or model.name, options)
    answer: list[Content] = [
        Paragraph(lead_sentence(timeline), "lead"),
        Cards(mission_cards(timeline)),
        # On pages, the caption of the curve explains Q.
        screen_only(Paragraph(_meaning_of_q(timeline), "note")),
        probability_curve(timeline),
    ]
    report.add(Message("The answer"), answer)
    if timeline.tested or timeline.options.get("sil"):
        safety: list[Content] = [Cards(safety_cards(timeline)), Paragraph(_SIL_CAUTION, "note")]
        report.add(Message("As a safety function"), safety, is_minor=True)
    report.add(Message("Stages"), [_stage_table(timeline)], is_minor=True)
    report.add(Message("Changes"), _change_contents(timeline, options), is_minor=True)
    report.add(Message("Importance over time"), ranking_contents(timeline, options), is_minor=True)
    trees_title = Message("The tree at each change") if timeline.changes else Message("The tree")
    report.add(trees_title, _tree_contents(timeline, options))
    return report


def _meaning_of_q(timeline: Timeline) -> Text:
    if timeline.top is None:
        return Message(
            "Q is the probability that the top event of the running stage is true at a given time."
        )
    return Message("Q is the probability that the top event is true at a given time.")


def _stage_table(timeline: Timeline) -> Table | None:
    stages, total = timeline.stages, timeline.mission.failure_probability
    first_failures = [stage.first_failure for stage in stages]
    shares = [value / total if value is not None and total else None for value in first_failures]
    has_first_failures = any(value is not None for value in first_failures)
    caption = Message(
        "Fails first: the probability that the mission's first failure is in this stage."
    )
    return table(
        text_column("stage", Message("Stage"), (stage.name for stage in stages)),
        text_column("label", Message("Description"), (s.label for s in stages), only="pages"),
        text_column("top", Message("Top event"), (stage.top for stage in stages)),
        _probability_column("q", Message("Q at its last end"), (s.probability for s in stages)),
        _probability_column("mean", Message("Average Q"), (s.average_probability for s in stages)),
        _probability_column("first_failure", Message("Fails first"), first_failures),
        number_column("share", Message("Share"), (number(s, percent, bar=s) for s in shares)),
        number_column(
            "expected_failures",
            Message("Expected failures"),
            (number(stage.expected_failures, figure) for stage in stages),
        ),
        caption=caption if has_first_failures else "",
    )


def _change_contents(timeline: Timeline, options: ReportOptions) -> Iterator[Content]:
    changes = timeline.changes[: options.most_rows]
    columns = [
        number_column("time", Message("Time"), (Cell(short_time(c.time), c.time) for c in changes)),
        text_column("date", Message("Date"), (change.date or "" for change in changes)),
        text_column("change", Message("Change"), (change.name for change in changes)),
        text_column("label", Message("Description"), (c.label for c in changes), only="pages"),
    ]
    # Pages need their width for the description, so they show only one pair of probabilities.
    if not options.is_paged or not timeline.stages:
        columns += [
            _probability_column("before", Message("Q before"), (c.before for c in changes)),
            _probability_column("after", Message("Q after"), (c.after for c in changes)),
        ]
    caption: Words = ""
    if timeline.stages:
        before, after = [c.cycle_before for c in changes], [c.cycle_after for c in changes]
        columns += [
            _probability_column("cycle_before", Message("Any stage, before"), before),
            _probability_column("cycle_after", Message("Any stage, after"), after),
        ]
        caption = Message("Any stage: the probability that the top event of some stage is true.")
    ratios = [gain_of(change.cycle_before, change.cycle_after) for change in changes]
    ratio_cells = (Cell(figure(ratio, 3), ratio) for ratio in ratios)
    columns.append(number_column("ratio", Message("After / before"), ratio_cells, only="pages"))
    yield table(*columns, caption=caption)
    yield unlisted_rows(Message("Changes"), len(changes), len(timeline.changes))


def _probability_column(key: str, title: Text, values: Iterable[float | None]) -> FilledColumn:
    return number_column(key, title, (number(value, probability) for value in values))


def _tree_contents(timeline: Timeline, options: ReportOptions) -> Iterator[Content]:
    """Yield the tree at the start, and after the first occurrence of each change."""
    illustrations = options.illustrations
    for index, illustration in enumerate(illustrations):
        title = Message("At the start")
        if illustration.changes:
            title = Message(
                "At {time}, after {changes}",
                time=dated_time(illustration.time, timeline.model),
                changes=Names(illustration.changes),
            )
        yield diagram(f"tree{index}", title, illustration, page_share=len(illustrations))
    first_times = {change.name: change.time for change in reversed(timeline.changes)}
    tree_count = len({0, *first_times.values()})
    if illustrations and len(illustrations) < tree_count:
        yield LeftOut(
            Message(
                "Only {drawn} of the {total} trees are drawn. {command} draws any of them.",
                drawn=len(illustrations),
                total=tree_count,
                command=Command("draw", Option("at")),
            )
        )
