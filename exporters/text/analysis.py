"""An analysis as text."""

from collections import defaultdict
from collections.abc import Iterator
from typing import BinaryIO

from ftree.analysis.fault_tree.results import Analysis, CrossCheck, Result
from ftree.domain.model import Model
from ftree.domain.names import counted, natural_sort_key
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.registry import ExportOptions

from ..report.formatting import figure, percent, probability, set_members, whole
from ..results.shared import (
    SET_TITLES,
    analysis_facts,
    fallback_facts,
    frequency,
    method_of,
    narrowed,
    reliability_facts,
    title_of,
)
from .page import Page
from .summaries import overview, uncertainty

_MEANINGS = {
    "cut set": "Each is a smallest set of events that together cause {top}.",
    "path set": "Each is a smallest set of events whose absence prevents {top}, all others "
    "having occurred. Its probability is that none of them occurs.",
    "prime implicant": "Each is a smallest set of conditions that cause {top} whatever else "
    "happens. ~ marks an event that must not occur.",
}
_MOST_ON_SCREEN = 10
_MOST_ORDERS = 40
_MOST_IN_A_LEVEL = 100


def write_analysis(analysis: Analysis, stream: BinaryIO, options: ExportOptions) -> None:
    page = Page(stream)
    page.facts(analysis_facts(analysis))
    page.warnings(analysis.warnings, options)
    overview(page, analysis)
    shown = analysis.results
    if analysis.moment.sequences and len(shown) > 1 and shown[0].cut_sets is None:
        shown = tuple(result for result in shown if result.uncertainty or result.cross_check)
    elif len(shown) > _MOST_ON_SCREEN and not options.to_file and options.listed is not None:
        shown = tuple(sorted(shown, key=lambda r: -(r.probability or 0))[:_MOST_ON_SCREEN])
        page.paragraph(
            f"The {len(shown)} most probable follow. For others, use --top, or write a file."
        )
    for result in shown:
        _answer(page, result)
        if result.uncertainty:
            uncertainty(page, result.uncertainty)
        for sets in result.listings():
            _listing(page, analysis, result, sets, options.listed)
        if result.importance and options.listed != 0:
            _importance(page, analysis, result, options.listed)
        _levels(page, analysis.model, result, options.listed)
        _subsystems(page, result)
        if result.cross_check:
            _cross_check(page, result.cross_check)
    if analysis.requirements or any(own.explanations or own.time_redundancy for own in shown):
        from ..report.blocks import Section
        from ..results.workings import requirement_table, working_sections
        from .sections import write_sections

        write_sections(page, (section for own in shown for section in working_sections(own)))
        if verdicts := requirement_table(analysis.requirements):
            write_sections(page, [Section("Requirements", [verdicts])])


def _answer(page: Page, result: Result) -> None:
    page.heading(f"{title_of(result)}{': ' * bool(result.label)}{result.label}", "=")
    if result.probability is None:
        page.line("  Probability: unknown, since some basic events have none")
    else:
        method = method_of(result)
        page.line(f"  Probability          {probability(result.probability, 6)}  ({method})")
    for term, value, meaning in reliability_facts(result):
        page.line(f"  {term:<21}{value}  ({meaning})")
    for term, fact in fallback_facts(result):
        page.paragraph(fact, f"  {term:<21}")
    if result.frequency is not None:
        page.line(f"  Frequency            {frequency(result.frequency, result.frequency_unit)}")
    if result.rare_event_sum is not None:
        page.line(f"  Rare-event sum       {figure(result.rare_event_sum, 6)}  (approximation)")
    if result.min_cut_upper_bound is not None:
        bound = probability(result.min_cut_upper_bound, 6)
        page.line(f"  Min-cut upper bound  {bound}  (approximation)")
    if result.kind == "sequence":
        return
    if result.coherent is False:
        page.line("  The tree has negation and is not coherent: a failure can prevent the event.")
    elif result.has_negation:
        coherent = ", but is coherent: no failure ever prevents the event" * bool(result.coherent)
        page.line(f"  The tree is written with negation{coherent}.")


def _listing(
    page: Page, analysis: Analysis, result: Result, sets: MinimalSets, listed: int | None
) -> None:
    sizes = {1: "a single event"}
    only = next(iter(sets.by_order)) if len(sets.by_order) == 1 else None
    alike = f", each {sizes.get(only, f'of {only} events')}" if only and sets.count > 1 else ""
    limits = narrowed(analysis.narrowing, result)
    page.heading(f"{SET_TITLES[sets.kind]}: {whole(sets.count)}{alike}{limits}")
    if not sets.complete and not result.fallback:
        share = "" if sets.share is None else f" These make up {percent(sets.share)} of the sum."
        page.paragraph(f"The list is narrowed; the probability and importance are not.{share}")
    if sets.count:
        page.paragraph(_MEANINGS[sets.kind].format(top=result.name))
    if len(sets.by_order) > 1:
        orders = [f"{order}:\xa0{whole(count)}" for order, count in sets.by_order.items()]
        rest = ", ..." * (len(orders) > _MOST_ORDERS)
        page.paragraph(";  ".join(orders[:_MOST_ORDERS]) + rest, "  By number of events:  ")
    set_table(page, analysis.model, sets, result.probability is not None, listed)


def set_table(page: Page, model: Model, sets: MinimalSets, known: bool, listed: int | None) -> None:
    """`known` says whether the sets have probabilities."""
    if listed == 0 or not sets.count:
        return
    with_shares = known and sets.kind != "path set"

    def rows() -> Iterator[list[str]]:
        for rank, found in enumerate(sets.first(listed), 1):
            members = set_members(found) or "(the empty set)"
            if len(found.events) == found.order == 1:
                members = f"{members:<4}  {model.basic_events[found.events[0]].label}"
            numbers = [probability(found.probability)] * known + [
                percent(found.share)
            ] * with_shares
            yield [str(rank), *numbers, members]

    page.line()
    page.table(["Rank", *["Probability"] * known, *["Share"] * with_shares, "<Events"], rows())
    if listed is not None and sets.count > listed:
        first = "most probable" if known else "smallest"
        page.line(f"  These are the {listed:,} {first}. For more, use --list N or --list all.")


def _importance(page: Page, analysis: Analysis, result: Result, listed: int | None) -> None:
    assert result.importance is not None
    rows = list(result.importance.values())[:listed]
    part = f"the first {len(rows):,} of " * (len(rows) < len(result.importance))
    title = "Approximate importance" if result.fallback else "Importance"
    page.heading(f"{title}: {part}{counted(len(result.importance), 'basic event')}")
    columns = {"<Event": [row.event for row in rows]}
    if result.probability is None:
        columns["Structural"] = [figure(row.structural) for row in rows]
        legend = {"Structural": "the share of the other events' states in which this one decides"}
    else:
        columns |= {
            "Probability": [probability(row.probability) for row in rows],
            "F-V": [percent(row.fussell_vesely) for row in rows],
            "Birnbaum": [figure(row.birnbaum) for row in rows],
            "RAW": [figure(row.raw) for row in rows],
            "RRW": [figure(row.rrw) for row in rows],
            "<Class": [row.significance or "-" for row in rows],
        }
        thresholds = analysis.thresholds
        legend = {
            "F-V": "Fussell-Vesely: the share of the cut sets that hold the event; the ranking",
            "Birnbaum": "the top probability with the event certain, less that with it impossible",
            "RAW": "how many times the top probability grows if the event is certain",
            "RRW": "how many times the top probability falls if the event is impossible",
            "Class": f"significance: high if F-V >= {100 * thresholds.fussell_vesely:g}% "
            f"and RAW >= {thresholds.raw:g}, medium if one holds, else low",
        }
    if rows[0].level is not None:
        columns["Level"] = [str(row.level) for row in rows]
    if any(row.label for row in rows):
        columns["<Description"] = [row.label for row in rows]
    page.table(list(columns), zip(*columns.values(), strict=True))
    page.line()
    page.aligned(legend)
    if result.probability is not None:
        page.line("  JSON and CSV also give criticality, diagnostic and structural importance.")


def _levels(page: Page, model: Model, result: Result, listed: int | None) -> None:
    if not result.importance or result.importance.top(1)[0].level is None:
        return
    levels: dict[int, list[str]] = defaultdict(list)
    for name in sorted(result.importance, key=natural_sort_key):
        levels[result.importance[name].level or 0].append(name)
    page.heading("Levels: in how many stages an event can take part in a failure")
    page.paragraph(", ".join(stage.name for stage in model.stages), "  Stages: ")
    for level, names in sorted(levels.items(), reverse=True):
        most = len(names) if listed is None else max(listed, _MOST_IN_A_LEVEL)
        shown = " ".join(names[:most]) + " ..." * (len(names) > most)
        page.paragraph(shown, f"  Level {level}: {counted(len(names), 'event')}:  ")


def _subsystems(page: Page, result: Result) -> None:
    if not result.subsystems:
        return
    page.heading("Subsystems")
    rows = list(result.subsystems.values())
    columns = {
        "<Subsystem": [row.subsystem or "(none)" for row in rows],
        "Events": [f"{row.events:,}" for row in rows],
    }
    if result.probability is None:
        columns["Summed structural"] = [figure(row.structural) for row in rows]
    else:
        columns["Share of cut sets"] = [percent(row.share) for row in rows]
        columns["Summed F-V"] = [percent(row.fussell_vesely) for row in rows]
        columns["Summed criticality"] = [figure(row.criticality) for row in rows]
    page.table(list(columns), zip(*columns.values(), strict=True))


def _cross_check(page: Page, check: CrossCheck) -> None:
    page.heading(f"Cross-check with pyeda: {check.status}")
    for lead, findings in (
        ("  DISAGREES:   ", check.disagreements),
        ("  Verified:    ", check.verified),
        ("  Not checked: ", check.not_checked),
    ):
        for finding in findings:
            page.paragraph(finding, lead)
