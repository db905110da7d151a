"""The sections on the uncertainty of a probability."""

from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.messages import Message

from ...report.blocks import Beside, Facts, Table, number_column, table, text_column
from ...report.formatting import figure, probability
from .detail import Detail
from .labels import DRIVERS_NOTE, DRIVERS_TITLE

_MOST_DRIVERS_ON_SCREEN = 10


def add_uncertainty(detail: Detail, uncertainty: Uncertainty) -> None:
    """Add the statistics of the samples, their histogram, and the values that matter most."""
    from .charts import driver_bars, uncertainty_histogram

    histogram = uncertainty_histogram(uncertainty, detail.result.probability)
    charts = [histogram, driver_bars(uncertainty)]
    detail.add(Message("Uncertainty"), [_statistics(uncertainty), Beside(charts)])
    if not detail.options.is_paged:
        detail.add(DRIVERS_TITLE, [_driver_table(uncertainty)])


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
    low, median, high = (probability(uncertainty.quantiles[level]) for level in (5, 50, 95))
    return Facts(
        [
            (Message("Samples"), samples),
            (Message("Mean"), mean),
            (Message("Median"), median),
            (Message("5% to 95%"), Message("{low} to {high}", low=low, high=high)),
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
