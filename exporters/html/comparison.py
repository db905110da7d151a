"""The report of a comparison."""

from ftree.analysis.comparison import Comparison, Difference
from ftree.analysis.diagrams.illustrations import drawing_of

from ..charts import base as charts
from ..report.blocks import Beside, Block, Cards, Cell, Paragraph, Report, Table, number, table
from ..report.formatting import figure, percent, probability, whole
from ..results.availability import designs
from ..results.frequencies import frequency_sections
from ..results.shared import verdict
from . import tables
from .diagram import tree_block

_MOST_TOPS = 4
_BARS = 10


def comparison_report(comparison: Comparison, listed: int | None) -> Report:
    model, results = comparison.new.model, comparison.results
    report = Report("Comparison", model.label or model.name)
    if comparison.availability:
        report.sections.append(designs(*comparison.availability))
    report.sections += frequency_sections(comparison.frequencies)
    if len(results) > 1:
        report.add("The answers", [overview(comparison)])
    if len(results) > _MOST_TOPS:
        report.left_out.append(
            f"Only {_MOST_TOPS} of the {len(results):,} top events are shown in detail (--top)."
        )
    for index, result in enumerate(shown := results[:_MOST_TOPS]):
        whose = f" of {result.name}" * (len(results) > 1)
        report.add(f"The answer{whose}", [*answer(result), _charts(result)])
        for when, verb, side, own, sets in (
            ("before", "removed", comparison.old, result.old, result.removed),
            ("after", "added", comparison.new, result.new, result.added),
        ):
            key, found = (
                f"{when}{index}",
                tables.listed_sets(report, sets, listed, f"{verb} for {result.name}"),
            )
            drawing = drawing_of(side, own, [cut.events for cut in found[: tables.MOST_LIT]])
            share = f": {percent(sets.share)} of the sum {when}" if sets.share else ""
            report.add(
                f"{when.capitalize()}{whose}",
                [
                    tree_block(
                        report, key, f"The tree of {own.name}, {when}", drawing, 2 * len(shown)
                    ),
                    tables.set_table(
                        f"{whole(sets.count)} cut sets {verb}{share}", found, side.model, key
                    )
                    or Paragraph(f"No cut set is {verb}."),
                ],
            )
        report.add(f"Rankings{whose}", [tables.shift_table(result.events, f"after{index}")])
        if len(result.events) > tables.MOST_ROWS:
            report.left_out.append(
                f"{tables.MOST_ROWS:,} of the {len(result.events):,} events that moved are listed."
            )
    return report


def overview(comparison: Comparison) -> Table | None:
    results = comparison.results
    columns: dict[str, list[Cell | str]] = {
        "<Top event": [result.name for result in results],
        "Before": [number(result.before, probability) for result in results],
        "After": [number(result.after, probability) for result in results],
        "After / before": [number(result.gain, figure) for result in results],
    }
    return table("Top events", columns)


def answer(result: Difference) -> list[Block | None]:
    name = f"{result.new.label} ({result.name})" if result.new.label else f"Top event {result.name}"
    cards = [
        ("Before", probability(result.before, 6), result.old.method),
        ("After", probability(result.after, 6), result.new.method),
        ("After / before", figure(result.gain), "the gain"),
        ("Cut sets removed", whole(result.removed.count), ""),
        ("Cut sets added", whole(result.added.count), ""),
    ]
    return [Paragraph(f"{name}: {verdict(result)}.", "lead"), Cards(cards)]


def _charts(result: Difference) -> Block:
    sides = {"before": result.old, "after": result.new}
    names = [shift.event for shift in result.events[:_BARS]]
    parts = list({name: None for side in sides.values() for name in side.subsystems or ()})[:_BARS]
    events, subsystems = {}, {}
    for when, side in sides.items():
        importance, groups = dict(side.importance or ()), dict(side.subsystems or ())
        events[when] = [getattr(importance.get(name), "fussell_vesely", 0) or 0 for name in names]
        subsystems[when] = [getattr(groups.get(name), "share", 0) or 0 for name in parts]
    caption = "Each side's share is of its own total, so a share can grow as the total falls."
    found = [
        charts.bars("The events that moved most", names, events, f"Fussell-Vesely. {caption}"),
        charts.bars("Subsystems", [name or "(none)" for name in parts], subsystems, caption),
    ]
    return Beside([chart for chart in found if chart])
