"""The parts of an analysis that sum up: all its results in a table, and a result's spread."""

from ftree.analysis.fault_tree.results import Analysis
from ftree.analysis.fault_tree.uncertainty import Uncertainty

from ..report.formatting import figure, probability, whole
from ..results.shared import DRIVERS, SEQUENCES, frequency, interval_text, spread_facts
from .page import Page

_BAR = 40
_MOST_DRIVERS = 10


def _table(page: Page, columns: dict[str, list[str]]) -> None:
    kept = {title: cells for title, cells in columns.items() if set(cells) - {"", "-"}}
    page.table(list(kept), zip(*kept.values(), strict=True))


def overview(page: Page, analysis: Analysis) -> None:
    results, consequences = analysis.results, analysis.consequences
    if len(results) > 1:
        page.heading("Results", "=")
        _table(
            page,
            {
                "<Initiating event": [result.initiating_event or "" for result in results],
                "<Name": [result.name for result in results],
                "Probability": [probability(result.probability, 6) for result in results],
                "<Method": [
                    (r.method + interval_text(r.interval)) * (r.probability is not None)
                    for r in results
                ],
                "Frequency": [frequency(r.frequency, r.frequency_unit) for r in results],
                "Cut sets": [
                    whole(r.cut_sets.count) + "+" * (not r.cut_sets.complete) if r.cut_sets else ""
                    for r in results
                ],
                "<Description": [result.label for result in results],
            },
        )
    if any(result.kind == "sequence" for result in results):
        page.paragraph(SEQUENCES)
    if consequences:
        page.heading("Consequences: the sums over their sequences")
        _table(
            page,
            {
                "<Name": [own.name for own in consequences],
                "Sequences": [str(len(own.sequences)) for own in consequences],
                "Probability": [probability(own.probability, 6) for own in consequences],
                "Frequency": [frequency(own.frequency, own.frequency_unit) for own in consequences],
                "<Method": [own.method for own in consequences],
                "<Description": [own.label for own in consequences],
            },
        )


def uncertainty(page: Page, spread: Uncertainty) -> None:
    page.heading("Uncertainty")
    page.aligned(dict(spread_facts(spread)))
    if len(spread.histogram) > 1:
        # Two bins to a line keep it on one screen.
        pairs = zip(spread.histogram[::2], spread.histogram[1::2], strict=True)
        bins = [(a.low, b.high, a.share + b.share) for a, b in pairs]
        scale = _BAR / max(share for *_, share in bins)
        digits = next(
            (n for n in range(3, 9) if all(figure(a, n) != figure(b, n) for a, b, _ in bins)), 9
        )
        page.line()
        page.table(
            ["From", "To", "Trials", "<"],
            (
                [figure(a, digits), figure(b, digits), f"{share:.2%}", "#" * round(scale * share)]
                for a, b, share in bins
            ),
        )
    if drivers := spread.drivers[:_MOST_DRIVERS]:
        page.heading("What drives the spread")
        rows = ([own.name, f"{own.correlation:.3f}", f"{own.share:.1%}"] for own in drivers)
        page.table(["<Uncertain value", "Correlation", "Share"], rows)
        page.paragraph(DRIVERS)
