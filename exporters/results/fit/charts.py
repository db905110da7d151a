"""The charts of a fit: Pareto charts of the journal, and the fitted laws against the data."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ftree.analysis.life_data.results import Share
from ftree.domain.laws.arrays import Array
from ftree.domain.laws.base import Distribution
from ftree.engines.lifedata.results import GroupFit, distribution_of
from ftree.messages import Message, Text

from ...report.charts import COLOURS, Axis, Band, Bins, Dash, Label, Line, ParetoChart, Plot, Points
from ...report.formatting import described
from .labels import group_title, law_label

_MOST_COLUMNS = 12
# By the column of the journal: the titles of the charts of failures and of downtime.
_PARETO_TITLES = {
    "element": (Message("Failures by element"), Message("Downtime by element")),
    "cause": (Message("Failures by cause"), Message("Downtime by cause")),
}
# One for each law that is drawn.
_LAW_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted")
_CURVE_POINTS = 200
# A few hundred steps of a survival curve look the same as all of them.
_DRAWN_STEPS = 300
# The shares of failed units that Weibull paper marks. At 0.632 the time is the scale parameter.
_PAPER_SHARES = (1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.632, 0.95, 0.999)
_HOURS = Message("Hours")


def pareto_charts(shares: Sequence[Share], labels: Mapping[str, str]) -> list[ParetoChart | None]:
    """Return the charts of failures and of downtime for the values in one column of a journal.

    `labels` has the descriptions of the values.
    """
    failures_title, downtime_title = _PARETO_TITLES[shares[0].by]
    names = [described(share.name, labels.get(share.name, "")) for share in shares]
    return [
        _pareto_chart(failures_title, names, [s.failures for s in shares], Message("Failures")),
        _pareto_chart(downtime_title, names, [s.downtime for s in shares], _HOURS),
    ]


def _pareto_chart(
    title: Text, names: Sequence[str], values: Sequence[float], value_label: Text
) -> ParetoChart | None:
    if len(values) < 2 or not any(values):
        return None
    order = sorted(range(len(values)), key=lambda index: -values[index])
    ranked_names: list[Label] = [names[index] for index in order]
    ranked_values = [values[index] for index in order]
    if len(order) > _MOST_COLUMNS:
        last = _MOST_COLUMNS - 1
        ranked_names[last:] = [Message("all others")]
        ranked_values[last:] = [sum(ranked_values[last:])]
    return ParetoChart(title, ranked_names, ranked_values, value_label)


def density_plot(group: GroupFit) -> Plot:
    """Plot the histogram of the times to failure, with the densities of the best laws."""
    bins = group.frequencies
    heights = [interval.density for interval in bins]
    histogram = Bins([bins[0].low, *(interval.high for interval in bins)], heights)
    # Some densities are infinite at time 0.
    times = np.linspace(0, bins[-1].high, _CURVE_POINTS)[1:]
    lines = _law_lines(group, times, lambda law: law.density(times))
    return Plot(
        Message("{group}: histogram and fitted densities", group=group_title(group)),
        Axis(_HOURS, (0, times[-1])),
        Axis(Message("Density, per hour"), (0, 1.4 * max(heights)), common_exponent=False),
        [histogram, *lines],
    )


def probability_plot(group: GroupFit) -> Plot:
    """Plot the failures on Weibull paper: the cumulative hazard against time, both logarithmic."""
    times = np.array([step.time for step in group.survival])
    after_step = np.array([step.survival for step in group.survival])
    before_step = np.append(1, after_step[:-1])
    # Each failure is plotted at the middle of its step of the Kaplan-Meier curve.
    hazards = -np.log((after_step + before_step) / 2)
    drawn = _drawn_step_indices(group)
    failures = Points(times[drawn], hazards[drawn], colour="black", size=2.5)

    grid = np.geomspace(times[0] / 1.2, times[-1] * 1.2, 100)
    lines = _law_lines(group, grid, lambda law: _cumulative_hazard(law, grid))
    lowest, highest = hazards[0] / 1.5, hazards[-1] * 1.5
    ticks = [(-np.log1p(-share), f"{100 * share:g}%") for share in _PAPER_SHARES]
    visible_ticks = [(hazard, text) for hazard, text in ticks if lowest <= hazard <= highest]
    return Plot(
        Message("{group}: probability plot", group=group_title(group)),
        Axis(_HOURS, (grid[0], grid[-1]), logarithmic=True, grid=True),
        Axis(
            Message("Failed"), (lowest, highest), logarithmic=True, grid=True, ticks=visible_ticks
        ),
        [failures, *lines],
        Message("On these axes, a Weibull law is a straight line."),
    )


def _cumulative_hazard(law: Distribution, times: Array) -> Array:
    """Return the cumulative hazard, kept finite and above zero for a logarithmic axis."""
    hazard: Array = -np.log(np.clip(law.survival(times), 1e-300, 1 - 1e-15))
    return hazard


def survival_plot(group: GroupFit, confidence: float) -> Plot:
    """Plot the Kaplan-Meier curve and its confidence band, with the survival of the best laws."""
    steps = [group.survival[index] for index in _drawn_step_indices(group)]
    times = [0, *(step.time for step in steps)]
    surviving = [1, *(step.survival for step in steps)]
    observed = Line(times, surviving, Message("Kaplan-Meier"), "black", stepped=True)
    band = Band(
        times,
        [1, *(step.low for step in steps)],
        [1, *(step.high for step in steps)],
        Message("{percent:g}% band", percent=100 * confidence),
        stepped=True,
    )
    grid = np.linspace(0, times[-1], _CURVE_POINTS)
    lines = _law_lines(group, grid, lambda law: law.survival(grid))
    return Plot(
        Message("{group}: survival", group=group_title(group)),
        Axis(_HOURS, (0, times[-1])),
        Axis(Message("Share surviving"), grid=True),
        [observed, band, *lines],
        Message("The band is the confidence interval at each time, and not for the whole curve."),
        wide=True,
        height=3,
    )


def _law_lines(
    group: GroupFit, times: Array, values_of: Callable[[Distribution], Array]
) -> list[Line]:
    """Return a line for each of the best laws that are not set aside."""
    sound_fits = [fit for fit in group.fits if not fit.flawed]
    # The first colour is that of the histogram.
    return [
        Line(times, values_of(distribution_of(fit)), law_label(fit.law), colour, dash)
        for fit, colour, dash in zip(sound_fits, COLOURS[1:], _LAW_DASHES, strict=False)
    ]


def _drawn_step_indices(group: GroupFit) -> list[int]:
    """Choose steps that are spread evenly on a linear axis, and also on a logarithmic one."""
    count = len(group.survival)
    logarithmic = np.geomspace(1, count, _DRAWN_STEPS).round().astype(int) - 1
    linear = np.linspace(0, count - 1, _DRAWN_STEPS).astype(int)
    return sorted({*logarithmic.tolist(), *linear.tolist()})
