"""The sections of the report of a comparison."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from ftree.analysis.comparison.results import Comparison, Contributions, Difference, RankChange
from ftree.analysis.fault_tree.results import Result
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.messages import Joined, Message, Option, PluralMessage, Text, sentences

from ...report.blocks import (
    MOST_ROWS,
    Beside,
    Cards,
    Cell,
    Content,
    Diagram,
    LeftOut,
    Medium,
    Paragraph,
    Report,
    ReportOptions,
    Selection,
    Table,
    diagram,
    number_column,
    table,
    text_column,
)
from ...report.formatting import Words, percent, whole
from ..analysis.set_tables import set_table, unlisted_sets
from ..cells import transition, unlisted_rows
from ..shared import named, significance_label
from .cards import difference_cards
from .charts import events_chart, subsystems_chart
from .headlines import cautions, verdict
from .overviews import (
    contribution_meaning,
    contribution_table,
    edit_table,
    frequency_table,
    top_event_table,
)

# Pages show the details of this many top events. Each has two diagrams.
_MOST_IN_DETAIL = 4
# More differences than these would push the answer off the first screen.
_MOST_EDITS_IN_OPENING = 6


def report(comparison: Comparison, options: ReportOptions) -> Report:
    """Return the report: the change and its effect, and then the details of each top event."""
    model, differences = comparison.new.model, comparison.results
    report = Report(Message("Comparison"), model.label or model.name, options)
    report.add(Message("The change and its effect"), _opening(comparison, options))
    if comparison.availability:
        from .availability import availability_table

        figures = availability_table(*comparison.availability)
        report.add(Message("Availability in the long run"), [figures])

    detailed = differences[:_MOST_IN_DETAIL] if options.is_paged else differences
    if len(detailed) < len(differences):
        report.left_out.append(
            Message(
                "Only {shown} of the {total:,} top events are shown in detail. "
                "Choose others with {option}.",
                shown=len(detailed),
                total=len(differences),
                option=Option("top"),
            )
        )
    for index, difference in enumerate(detailed):
        _add_top_event(report, comparison, difference, options)
        _add_details(report, comparison, index, options)
    edits = comparison.edits
    if len(edits) > _MOST_EDITS_IN_OPENING:
        listed = edits[: MOST_ROWS if options.is_paged else options.listed]
        if len(listed) > _MOST_EDITS_IN_OPENING:
            left_out = _unlisted(Message("Differences"), len(listed), len(edits), options)
            report.add(
                Message("All differences between the models"), [edit_table(listed), left_out]
            )
    return report


def _unlisted(subject: Text, listed: int, total: int, options: ReportOptions) -> LeftOut | None:
    # On pages, the option "list" limits only the cut sets.
    if not options.is_paged or listed >= total:
        return unlisted_rows(subject, listed, total)
    return LeftOut(
        Message(
            "{subject}: the first {listed:,} of {total:,} are listed. XLSX has them all.",
            subject=subject,
            listed=listed,
            total=total,
        )
    )


def _opening(comparison: Comparison, options: ReportOptions) -> Iterator[Content]:
    """Yield what has changed in the model, and then the answer. Jupyter shows only this."""
    edits = comparison.edits
    yield edit_table(edits[:_MOST_EDITS_IN_OPENING], Message("What changed in the model"))
    if len(edits) > _MOST_EDITS_IN_OPENING:
        more = Message(
            "These are the first {listed} of {total:,} differences.",
            listed=_MOST_EDITS_IN_OPENING,
            total=len(edits),
        )
        yield Paragraph(more, "note")
    elif not edits:
        yield Paragraph(Message("The two sides have the same logic and the same data."))
    if len(comparison.results) == 1:
        yield from _answer(comparison.results[0], comparison, options)
    else:
        yield top_event_table(comparison, options.medium)
    yield frequency_table(comparison)


def _answer(
    difference: Difference, comparison: Comparison, options: ReportOptions
) -> Iterator[Content]:
    yield Paragraph(verdict(difference, comparison), "lead")
    yield Cards(difference_cards(difference, comparison, counts_changes=options.is_paged))
    for caution in cautions(difference, comparison):
        yield Paragraph(caution, "note")


def _add_top_event(
    report: Report, comparison: Comparison, difference: Difference, options: ReportOptions
) -> None:
    """Add the answer, unless the opening has it, and the contributions that have changed."""
    top_name = transition(difference.old.target.key, difference.name, options.medium)
    title = named(Message("Top event {name}", name=top_name), difference.new.label)
    contents: list[Content] = []
    if len(comparison.results) > 1:
        contents += _answer(difference, comparison, options)
    if contributions := difference.contributions:
        if options.is_paged:
            charts = [events_chart(contributions, comparison), subsystems_chart(contributions)]
            contents.append(Beside(charts))
        changed = [row for row in contributions.events if row.increase]
        listed = changed[: MOST_ROWS if options.is_paged else options.listed]
        contents += [
            contribution_table(listed, contributions, comparison),
            _unlisted(Message("Changed contributions"), len(listed), len(changed), options),
        ]
        if not changed:
            meaning = contribution_meaning(contributions, comparison)
            contents.append(Paragraph(sentences(Message("No contribution has changed."), meaning)))
    else:
        contents.append(Paragraph(Message("Without probabilities, there are no contributions.")))
    report.add(title, contents)


def _add_details(
    report: Report, comparison: Comparison, index: int, options: ReportOptions
) -> None:
    """Add the cut sets that one top event lost and gained, and the events that moved."""
    difference = comparison.results[index]
    name, old, new = difference.name, difference.old, difference.new

    def add_section(title: Text, summary: Words, contents: Iterable[Content]) -> None:
        # On pages, a title must name its top event, because the list of contents shows it.
        if options.is_paged and len(comparison.results) > 1:
            title = Joined([name, title], ": ")
        report.add(title, contents, summary=summary, is_minor=True)

    def tree(side: Literal["before", "after"], title: Text) -> Diagram | LeftOut | None:
        illustration = options.illustration(side, name)
        return diagram(f"{side}{index}", title, illustration, len(options.illustrations))

    old_tree = tree("before", Message("The tree of {name}, before", name=old.name))
    subject = Message("Cut sets removed for {name}", name=name)
    removed = _cut_sets(difference.removed, subject, comparison.old.model, old, old_tree, options)
    summary = _removed_summary(difference.removed)
    add_section(Message("Minimal cut sets removed"), summary, [old_tree, *removed])

    new_tree = tree("after", Message("The tree of {name}, after", name=new.name))
    subject = Message("Cut sets added for {name}", name=name)
    added = _cut_sets(difference.added, subject, comparison.new.model, new, new_tree, options)
    summary = _added_summary(difference.added)
    add_section(Message("Minimal cut sets added"), summary, [new_tree, *added])

    add_section(
        Message("Changes in rank, class or level"),
        PluralMessage("{count} event", "{count:,} events", len(difference.events)),
        _rank_change_contents(difference, new_tree, options),
    )


def _removed_summary(cut_sets: MinimalSets) -> Words:
    total = whole(cut_sets.count)
    if not cut_sets.share:
        return total
    return Message(
        "{total} ({share} of the sum before)", total=total, share=percent(cut_sets.share)
    )


def _added_summary(cut_sets: MinimalSets) -> Words:
    total = whole(cut_sets.count)
    if not cut_sets.share:
        return total
    return Message("{total} ({share} of the sum after)", total=total, share=percent(cut_sets.share))


def _cut_sets(
    cut_sets: MinimalSets,
    subject: Text,
    model: Model,
    side: Result,
    tree: Diagram | LeftOut | None,
    options: ReportOptions,
) -> list[Content]:
    """Return the table of the cut sets that only one side has, and a note if it is shortened."""
    has_probabilities = side.probability is not None
    count = options.most_rows
    return [
        set_table(cut_sets, model, count, options, "", tree, has_probabilities),
        unlisted_sets(cut_sets, subject, options, has_probabilities),
    ]


def _rank_change_contents(
    difference: Difference, tree: Diagram | LeftOut | None, options: ReportOptions
) -> Iterator[Content]:
    # On pages, the option "list" limits only the cut sets.
    changes = difference.events[: MOST_ROWS if options.is_paged else options.listed]
    selections = []
    if isinstance(tree, Diagram):
        selections = [Selection(tree.key, [change.event]) for change in changes]
    yield _rank_change_table(changes, difference.contributions, selections, options.medium)
    yield _unlisted(Message("Events that moved"), len(changes), len(difference.events), options)


def _rank_change_table(
    changes: Sequence[RankChange],
    contributions: Contributions | None,
    selections: Sequence[Selection],
    medium: Medium,
) -> Table | None:
    increases = {row.name: row.increase for row in contributions.events} if contributions else {}
    ranks = [Cell(transition(c.rank_before, c.rank_after, medium), c.rank_after) for c in changes]
    levels = [
        Cell(transition(c.level_before, c.level_after, medium), c.level_after) for c in changes
    ]
    classes = [_class_transition(change, medium) for change in changes]
    return table(
        text_column("event", Message("Event"), (change.event for change in changes)),
        number_column("rank", Message("Rank"), ranks),
        text_column(
            "contribution",
            Message("Contribution"),
            (_trend(increases.get(change.event)) for change in changes),
        ),
        text_column("significance", Message("Class"), classes),
        number_column("level", Message("Level"), levels),
        text_column("label", Message("Description"), (change.label for change in changes)),
        caption=Message(
            "The largest moves come first. Events that matter equally share a rank. Ranks and "
            "classes are relative: an untouched event moves up when others are improved."
        ),
        selections=selections,
    )


def _trend(increase: float | None) -> Words:
    if increase is None:
        return ""
    if increase == 0:
        return Message("unchanged")
    return Message("larger") if increase > 0 else Message("smaller")


def _class_transition(change: RankChange, medium: Medium) -> Words:
    before, after = change.significance_before, change.significance_after
    return transition(
        significance_label(before) if before else None,
        significance_label(after) if after else None,
        medium,
    )
