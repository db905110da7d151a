"""The report of an analysis."""

from collections.abc import Sequence
from dataclasses import replace

from ftree.analysis.diagrams.draw import event_trees_of
from ftree.analysis.diagrams.illustrations import drawing_of
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.domain.names import counted
from ftree.engines.boolean.cut_sets import MinimalSet, MinimalSets, Truncation

from ..charts import base as charts
from ..report.blocks import (
    Beside,
    Block,
    Cards,
    Cell,
    Facts,
    Paragraph,
    Report,
    Table,
    number,
    table,
)
from ..report.formatting import figure, percent, probability, set_members, whole
from ..results import shared as wording
from ..results.shared import SET_TITLES, narrowed, one_in
from ..results.workings import requirement_table, working_sections
from . import tables
from .diagram import scheme_block, tree_block

_MOST_TOPS = 8
_DRIVERS = 5
_BARS = 12


def analysis_report(analysis: Analysis, listed: int | None) -> Report:
    report = Report("Fault-tree analysis", analysis.model.label or analysis.model.name)
    results = sorted(analysis.results, key=lambda result: -(result.probability or 0))
    if len(results) > 1:
        report.add("The answers", [overview(results)])
    report.add("Consequences", [_consequences(analysis)])
    if len(results) > 1 and (drawing := event_trees_of(analysis)):
        report.add("Event trees", [tree_block(report, "paths", "The paths", drawing, 3)])
    if len(results) > _MOST_TOPS:
        report.left_out.append(
            f"Only the {_MOST_TOPS} most probable of the {len(results):,} results are shown in "
            "detail; choose others with --top."
        )
    for index, result in enumerate(shown := results[:_MOST_TOPS]):
        _detail(report, analysis, result, listed, f"tree{index}", len(shown))
    return report


def overview(results: Sequence[Result]) -> Table | None:
    columns: dict[str, list[Cell | str]] = {
        "<Name": [result.name for result in results],
        "<Initiating event": [result.initiating_event or "" for result in results],
        "<Description": [result.label for result in results],
        "Probability": [number(r.probability, lambda p: probability(p, 6)) for r in results],
        "Frequency": [
            Cell(wording.frequency(r.frequency, r.frequency_unit), r.frequency) for r in results
        ],
        "<Method": [own.method + wording.interval_text(own.interval) for own in results],
        "Cut sets": [_count(result) for result in results],
    }
    sequences = any(result.kind == "sequence" for result in results)
    return table("", columns, caption=wording.SEQUENCES * sequences)


def _count(result: Result) -> Cell | str:
    if result.cut_sets is None:
        return "-"
    count = result.cut_sets.count
    return Cell(whole(count) + "+" * (not result.cut_sets.complete), min(count, 10**300))


def _consequences(analysis: Analysis) -> Table | None:
    rows = analysis.consequences
    columns: dict[str, list[Cell | str]] = {
        "<Name": [own.name for own in rows],
        "<Description": [own.label for own in rows],
        "<Sequences": [", ".join(own.sequences) for own in rows],
        "Probability": [number(own.probability, probability) for own in rows],
        "Frequency": [
            Cell(wording.frequency(r.frequency, r.frequency_unit), r.frequency) for r in rows
        ],
        "<Method": [own.method for own in rows],
    }
    return table("", columns, caption="The sums over their sequences.")


def _uncertainty(result: Result) -> list[Block | None]:
    if (spread := result.uncertainty) is None:
        return []
    drivers = spread.drivers[:_BARS]
    shares = {"": [own.share for own in drivers]}
    pictures = [
        charts.histogram(spread, result.probability),
        charts.bars(
            "What drives the spread", [own.name for own in drivers], shares, wording.DRIVERS
        ),
    ]
    return [Facts(wording.spread_facts(spread)), Beside([chart for chart in pictures if chart])]


def answer(
    analysis: Analysis | None, result: Result, sets: Sequence[MinimalSet], tree: str = ""
) -> list[Block | None]:
    """The probability, and the few events and cut sets that drive it."""
    name = f"{result.label} ({result.name})" if result.label else wording.title_of(result)
    lead = f"{name}: some basic events have no data, so the probability is unknown."
    cards = []
    if result.probability is not None:
        kind = "estimated probability" if result.method == "estimate" else "probability"
        lead = f"{name}: {kind} {probability(result.probability, 3)}{one_in(result.probability)}."
        method = wording.method_of(result)
        cards.append(("Probability", probability(result.probability, 6), method))
    cards += wording.reliability_facts(result)
    if result.frequency is not None:
        cards.append(("Frequency", wording.frequency(result.frequency, result.frequency_unit), ""))
    if spread := result.uncertainty:
        bounds = " to ".join(probability(spread.quantiles[level], 2) for level in (5, 95))
        cards.append(("With the data's uncertainty", bounds, "5% to 95%, estimated"))
    caveats = Facts(wording.fallback_facts(result)) if result.fallback else None
    if result.cut_sets is None or result.importance is None:
        return [Paragraph(lead, "lead"), Cards(cards), caveats]
    limits = narrowed(analysis.narrowing if analysis else Truncation(), result).strip(" ()")
    cards.append(
        (
            "Minimal cut sets",
            whole(result.cut_sets.count),
            limits or "the ways in which it can happen",
        )
    )
    if result.coherent:
        singles = result.cut_sets.by_order.get(1, 0)
        cards.append(
            ("Single points of failure", f"{singles:,}", limits or "events that cause it alone")
        )
    classes = [row.significance for row in result.importance.values()]
    if any(classes):
        cards.append(
            (
                "Highly significant events",
                f"{classes.count('high'):,}",
                f"of {counted(len(classes), 'basic event')}",
            )
        )
    model = analysis.model if analysis else None
    drivers = [
        tables.importance_table(
            "The events that matter most", result.importance, _DRIVERS, tree, brief=True
        ),
        _brief(tables.set_table("The leading cut sets", sets[:_DRIVERS], model, tree)),
    ]
    return [
        Paragraph(lead, "lead"),
        Cards(cards),
        caveats or _reading(result),
        Beside([d for d in drivers if d]),
    ]


def _brief(sets: Table | None) -> Table | None:
    if sets is None:
        return None
    kept = [
        i for i, name in enumerate(sets.columns) if name in ("<Events", "<Description", "Share")
    ]
    rows = [row._replace(cells=[row.cells[i] for i in kept]) for row in sets.rows]
    return sets._replace(columns=[sets.columns[i] for i in kept], rows=rows)


def _reading(result: Result) -> Paragraph | None:
    """What the ranking means, in a manager's words."""
    rows = list((result.importance or {}).values())
    if not rows or not rows[0].fussell_vesely:
        return None
    first, sentences = rows[0], []
    tied = [row for row in rows if percent(row.fussell_vesely) == percent(first.fussell_vesely)]
    share = percent(first.fussell_vesely)
    # Importance goes by being down at the end, which is not this probability.
    risk = "the time down" if result.time_redundancy else "the risk"
    if len(tied) == 1:
        name = f"{first.event} ({first.label})" if first.label else first.event
        sentences.append(f"{name} matters most: it takes part in {share} of {risk}.")
        if first.criticality and first.criticality > 0 and not result.time_redundancy:
            sentences.append(
                f"If it never failed, the probability would fall by {percent(first.criticality)}."
            )
    else:
        sentences.append(f"No one event leads: {len(tied):,} each take part in {share} of {risk}.")
    parts = [row for row in (result.subsystems or {}).values() if row.subsystem and row.share]
    if len(parts) > 1:
        leaders = " and ".join(f"{row.subsystem} ({percent(row.share)})" for row in parts[:2])
        sentences.append(f"The subsystems that carry most of it are {leaders}.")
    if result.time_redundancy:
        sentences.append("For what a part adds to the chance of a long outage, set it to 0.")
    return Paragraph(" ".join(sentences))


def _detail(
    report: Report, analysis: Analysis, result: Result, listed: int | None, tree: str, tops: int
) -> None:
    model, whose = analysis.model, f" of {result.target.key}" * (tops > 1)
    listings = [
        (own, tables.listed_sets(report, own, listed, f"of {result.target.key}"))
        for own in result.listings()
    ]
    sets = listings[0][1] if listings else []
    leading = result.cut_sets.top(_BARS) if result.cut_sets else []
    report.add(
        wording.title_of(result) if tops > 1 else "The answer",
        answer(analysis, result, leading, tree),
    )
    verdicts = [own for own in analysis.requirements if own.of == result.target.key]
    report.add(f"Requirements{whose}", [requirement_table(verdicts)])
    report.sections += (own._replace(title=own.title + whose) for own in working_sections(result))
    report.add(f"Uncertainty{whose}", _uncertainty(result))
    lighting = [found.events for found in max(sets, leading, key=len)[: tables.MOST_LIT]]
    moment, scheme = replace(analysis.moment, targets=[result.target]), None
    if result.reliability is not None or result.repaired:
        scheme = scheme_block(report, tree, "The block diagram", moment, "blocks")
        report.add(f"The system{whose}", [scheme])
    # A network's gates say nothing to a reader.
    if not (scheme and model.system and model.system.networks):
        drawing, key = drawing_of(analysis, result, lighting), tree + "-faults" * bool(scheme)
        title = f"The tree of {result.target.key}"
        report.add(f"The tree{whose}", [tree_block(report, key, title, drawing, tops)])
    for own, found in listings:
        cuts = own.kind == "cut set"
        report.add(
            SET_TITLES[own.kind] + whose,
            [
                _orders(own, narrowed(analysis.narrowing, result)),
                *(_cut_set_blocks(result, leading) if cuts else ()),
                tables.set_table(
                    f"The first {len(found):,}" if len(found) < own.count else "All of them",
                    found,
                    model,
                    tree,
                    cuts,
                ),
            ],
        )
    if result.importance:
        rows = list(result.importance.values())
        if len(rows) > tables.MOST_ROWS:
            report.left_out.append(
                f"The tables show {tables.MOST_ROWS:,} of the {len(rows):,} events of "
                f"{result.name}; XLSX has them all."
            )
        report.add(
            ("Approximate importance" if result.fallback else "Importance") + whose,
            [
                Beside([chart for chart in _importance_bars(result) if chart]),
                charts.importance_map(rows[: tables.MOST_ROWS], analysis.thresholds),
                tables.importance_table("Basic events", result.importance, tables.MOST_ROWS, tree),
                tables.subsystem_table((result.subsystems or {}).values()),
            ],
        )
        if rows[0].level is not None:
            report.add(f"Levels{whose}", [tables.stage_matrix(model, result.importance, tree)])
    if check := result.cross_check:
        findings = {
            "Disagrees": check.disagreements,
            "Verified": check.verified,
            "Not checked": check.not_checked,
        }
        facts = [(term, finding) for term, own in findings.items() for finding in own]
        report.add(f"Cross-check{whose}: {check.status}", [Facts(facts)])


def _orders(sets: MinimalSets, limits: str) -> Paragraph:
    if len(sets.by_order) == 1:
        size = counted(next(iter(sets.by_order)), "event")
        return Paragraph(f"{whole(sets.count)} in all{limits}, each of {size}.")
    orders = [
        f"{whole(count)} of {counted(order, 'event')}" for order, count in sets.by_order.items()
    ]
    rest = f", and {len(orders) - 25:,} larger sizes" * (len(orders) > 25)
    return Paragraph(
        f"{whole(sets.count)} in all{limits}{': ' * bool(orders)}{'; '.join(orders[:25])}{rest}."
    )


def _cut_set_blocks(result: Result, leading: Sequence[MinimalSet]) -> list[Block | None]:
    shares = [found.share or 0 for found in leading]
    caption = f"Together these are {percent(min(sum(shares), 1))} of the sum over all the cut sets."
    chart = charts.bars(
        "What each cut set contributes", [set_members(f) for f in leading], {"": shares}, caption
    )
    facts = []
    if result.rare_event_sum is not None:
        facts = [
            (
                f"{'Exact' if result.method == 'exact' else 'Estimated'} probability",
                probability(result.probability, 6),
            ),
            ("Rare-event sum", f"{figure(result.rare_event_sum, 6)} (an approximation)"),
            (
                "Min-cut upper bound",
                f"{probability(result.min_cut_upper_bound, 6)} (an approximation)",
            ),
        ]
    if result.coherent is False:
        facts.append(
            (
                "Negation",
                "The tree is not coherent: a failure can prevent the top event. Its cut sets "
                "leave out the events that must not occur.",
            )
        )
    elif result.has_negation:
        facts.append(
            (
                "Negation",
                "The tree is written with negation, but is coherent: no failure ever prevents "
                "the top event.",
            )
        )
    return [Beside([*filter(None, [chart]), Facts(facts)])] if facts else []


def _importance_bars(result: Result) -> list[Block | None]:
    rows = list((result.importance or {}).values())[:_BARS]
    names = [row.event for row in rows]
    if result.probability is None:
        meaning = "The share of the other events' states in which this one decides."
        return [
            charts.bars(
                "Structural importance",
                names,
                {"": [max(r.structural or 0, 0) for r in rows]},
                meaning,
            )
        ]
    parts = list((result.subsystems or {}).values())[:_BARS]
    return [
        charts.bars(
            "Events",
            names,
            {"": [row.fussell_vesely or 0 for row in rows]},
            "Fussell-Vesely: the share of the cut sets that hold the event.",
        ),
        charts.bars(
            "Subsystems",
            [row.subsystem or "(none)" for row in parts],
            {"": [row.share or 0 for row in parts]},
            "The share of the cut sets that touch the subsystem.",
        ),
    ]
