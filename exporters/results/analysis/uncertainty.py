"""The sections on the uncertainty of a probability."""

from ftree.analysis.common.measures import MEASURE_NAMES, Measure
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.messages import Joined, Message

from ...report.blocks import Beside, Facts, Paragraph, Table, number_column, table, text_column
from ...report.formatting import figure, probability, rounded_span
from ..measures import meaning_of
from .detail import Detail
from .labels import DRIVERS_NOTE, DRIVERS_TITLE

_MOST_DRIVERS_ON_SCREEN = 10


def add_uncertainty(detail: Detail, uncertainty: Uncertainty) -> None:
    """Add the statistics of the samples, their histogram, and the values that matter most."""
    from .charts import driver_bars, uncertainty_histogram

    histogram = uncertainty_histogram(uncertainty, detail.result.probability)
    charts = [histogram, driver_bars(uncertainty, detail.analysis.model)]
    detail.add(Message("Uncertainty"), [_subject(detail), _statistics(uncertainty), Beside(charts)])
    if not detail.options.is_paged:
        detail.add(DRIVERS_TITLE, [_driver_table(uncertainty)])


def _subject(detail: Detail) -> Paragraph | None:
    """Say which figure was sampled, if the answer has several."""
    result = detail.result
    if result.measure == Measure.UNRELIABILITY and not result.mean_leads:
        return None
    meaning = meaning_of(result.measure, result.time, detail.analysis.model)
    return Paragraph(
        Message(
            "The figure that is sampled: {figure}.",
            figure=Joined([MEASURE_NAMES[result.measure], meaning], "; "),
        ),
        "note",
    )


def _statistics(uncertainty: Uncertainty) -> Facts:
    if uncertainty.method == "latin-hypercube":
        samples = Message(
            "{samples:,} by a Latin hypercube, seed {seed}; these are estimates",
            samples=uncertainty.samples,
            seed=uncertainty.seed,
        )
    else:
        samples = Message(
            "{samples:,} by Monte Carlo, seed {seed}; these are estimates",
            samples=uncertainty.samples,
            seed=uncertainty.seed,
        )
    mean = Message(
        "{mean} (standard error {error})",
        mean=probability(uncertainty.mean),
        error=figure(uncertainty.standard_error, 2),
    )
    low, median, high = (uncertainty.quantiles[level] for level in (5, 50, 95))
    return Facts(
        [
            (Message("Samples"), samples),
            (Message("Mean"), mean),
            (Message("Median"), probability(median)),
            (Message("5% to 95%"), rounded_span(low, high)),
            (Message("Standard deviation"), figure(uncertainty.standard_deviation)),
            (Message("Error factor"), figure(uncertainty.error_factor, 3)),
        ]
    )


def _driver_table(uncertainty: Uncertainty) -> Table | None:
    drivers = uncertainty.drivers[:_MOST_DRIVERS_ON_SCREEN]
    correlations = (f"{driver.correlation:.3f}" for driver in drivers)
    return table(
        text_column("name", Message("Uncertain value"), (driver.name for driver in drivers)),
        number_column("correlation", Message("Correlation"), correlations),
        number_column("share", Message("Share"), (f"{driver.share:.1%}" for driver in drivers)),
        caption=DRIVERS_NOTE,
    )
