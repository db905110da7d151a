"""The sections of the report of a timeline."""

from collections.abc import Iterator

from ftree.analysis.common.ratios import gain_of
from ftree.analysis.phased_mission.results import Timeline
from ftree.messages import Command, Message, Names, Option, Text

from ...report.blocks import (
    Cards,
    Cell,
    Content,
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
from ...report.formatting import figure, percent, probability, short_time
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
    if timeline.repaired or timeline.safety.pfd_sil:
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
            "Q is the probability at a given time that the top event of the running stage is true."
        )
    return Message("Q is the probability that the top event is true at a given time.")


def _stage_table(timeline: Timeline) -> Table | None:
    stages, total = timeline.stages, timeline.mission.failure_probability
    first_failures = [stage.first_failure for stage in stages]
    shares = [value / total if value is not None and total else None for value in first_failures]
    has_first_failures = any(value is not None for value in first_failures)
    caption = Message("Fails first: the probability that the first failure is in this stage.")
    return table(
        text_column("stage", Message("Stage"), (stage.name for stage in stages)),
        text_column("label", Message("Description"), (s.label for s in stages), only="pages"),
        text_column("top", Message("Top event"), (stage.top for stage in stages)),
        number_column(
            "probability",
            Message("Q at its last end"),
            (number(stage.probability, probability) for stage in stages),
        ),
        number_column(
            "average_probability",
            Message("Average Q"),
            (number(stage.average_probability, probability) for stage in stages),
        ),
        number_column(
            "first_failure",
            Message("Fails first"),
            (number(value, probability) for value in first_failures),
        ),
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
        number_column(
            "before", Message("Q before"), (number(c.before, probability) for c in changes)
        ),
        number_column("after", Message("Q after"), (number(c.after, probability) for c in changes)),
    ]
    ratio_title = Message("After / before")
    caption: Text | str = ""
    if timeline.stages:
        columns += [
            number_column(
                "cycle_before",
                Message("Any stage, before"),
                (number(change.cycle_before, probability) for change in changes),
            ),
            number_column(
                "cycle_after",
                Message("Any stage, after"),
                (number(change.cycle_after, probability) for change in changes),
            ),
        ]
        ratio_title = Message("Any stage, after / before")
        caption = Message("Any stage: the probability that the top event of some stage is true.")
    ratios = [gain_of(change.cycle_before, change.cycle_after) for change in changes]
    ratio_cells = (Cell(figure(ratio, 3), ratio) for ratio in ratios)
    columns.append(number_column("ratio", ratio_title, ratio_cells, only="pages"))
    yield table(*columns, caption=caption)
    yield unlisted_rows(Message("Changes"), len(changes), len(timeline.changes))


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
