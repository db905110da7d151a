"""A comparison as text."""

from typing import BinaryIO

from ftree.analysis.comparison import Comparison, Difference
from ftree.domain.names import counted
from ftree.registry import ExportOptions

from ..report.formatting import percent, probability, whole
from ..results.frequencies import frequency_sections
from ..results.shared import method_of, moved, side_facts, verdict
from .analysis import set_table
from .page import Page
from .sections import write_sections


def write_comparison(comparison: Comparison, stream: BinaryIO, options: ExportOptions) -> None:
    page, sides = Page(stream), {"Before": comparison.old, "After": comparison.new}
    page.facts(side_facts(comparison))
    page.warnings(comparison.warnings, options)
    if comparison.availability:
        from ..results.availability import designs

        write_sections(page, [designs(*comparison.availability)])
    write_sections(page, frequency_sections(comparison.frequencies))
    for result in comparison.results:
        label = result.new.label
        page.heading(
            f"Top event {moved(result.old.target.key, result.name)}{': ' * bool(label)}{label}", "="
        )
        figures = {
            title: f"{probability(side.probability, 6)}  ({method_of(side)}), "
            f"{whole(count := side.cut_sets.count if side.cut_sets else 0)} minimal cut "
            f"set{'s' * (count != 1)}"
            for title, side in zip(sides, (result.old, result.new), strict=True)
        }
        page.aligned(figures | {"Change": verdict(result)})
        for verb, sets, side, known in (
            ("removed", result.removed, comparison.old, result.before),
            ("added", result.added, comparison.new, result.after),
        ):
            when = "before" if side is comparison.old else "after"
            share = f", {percent(sets.share)} of the sum {when}" if sets.share else ""
            page.heading(f"Minimal cut sets {verb}: {whole(sets.count)}{share}")
            set_table(page, side.model, sets, known is not None, options.listed)
        _shifts(page, result, options.listed)


def _shifts(page: Page, result: Difference, listed: int | None) -> None:
    rows = result.events[:listed]
    page.heading(f"Changed in rank, level or class: {counted(len(result.events), 'event')}")
    if not rows:
        return
    columns = {
        "<Event": [row.event for row in rows],
        "<Rank": [moved(row.rank_before, row.rank_after) for row in rows],
        "F-V before": [percent(row.fussell_vesely_before) for row in rows],
        "F-V after": [percent(row.fussell_vesely_after) for row in rows],
        "<Class": [moved(row.significance_before, row.significance_after) for row in rows],
        "<Level": [moved(row.level_before, row.level_after) for row in rows],
        "<Description": [row.label for row in rows],
    }
    columns = {title: cells for title, cells in columns.items() if set(cells) - {"", "-"}}
    page.table(list(columns), zip(*columns.values(), strict=True))
    page.line("  Events that matter equally share a rank. The largest moves come first.")
    if len(rows) < len(result.events):
        page.line(f"  These are the first {len(rows):,}. For more, use --list N or --list all.")
