"""Draws the charts that have one bar for each name."""

from typing import TYPE_CHECKING

import numpy as np

from ftree.messages import Message

from ..report.charts import ParetoChart, ShareBars
from ..report.formatting import percent
from .style import (
    COLOUR_CODES,
    HALF_WIDTH,
    PALE_GREY,
    SMALL_FONT_SIZE,
    add_legend,
    label_text,
    new_axes,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_ROW_NAME = 42
_LONGEST_COLUMN_NAME = 18
# The part of a row's height that its bars fill together.
_ROW_FILL = 0.76


def draw_share_bars(chart: ShareBars) -> "Axes":
    """Draw one row for each name, with one bar in it for each series."""
    rows, bars_per_row = len(chart.names), len(chart.series)
    axes = new_axes(HALF_WIDTH, 0.5 + rows * (0.1 + 0.13 * bars_per_row))
    thickness = _ROW_FILL / bars_per_row
    legend = []
    for index, (shares, name) in enumerate(chart.series):
        positions = np.arange(rows) + (index - (bars_per_row - 1) / 2) * thickness
        colour = COLOUR_CODES["blue"] if index == bars_per_row - 1 else PALE_GREY
        bars = axes.barh(positions, shares, thickness, color=colour)
        percentages = [percent(share) for share in shares]
        axes.bar_label(bars, percentages, padding=3, fontsize=SMALL_FONT_SIZE)
        if name is not None:
            legend.append((bars, name))
    axes.set_yticks(range(rows), [label_text(name, _LONGEST_ROW_NAME) for name in chart.names])
    longest_bar = max(max(series.shares) for series in chart.series)
    # The first name is at the top, and the longest bar leaves room for its percentage.
    axes.set(ylim=(rows - 0.4, -0.6), xticks=[], xlim=(0, 1.2 * longest_bar))
    axes.spines["bottom"].set_visible(False)
    add_legend(axes, legend)
    return axes


def draw_pareto_chart(chart: ParetoChart) -> "Axes":
    """Draw the columns, and their running total on a second axis at the right."""
    axes = new_axes(HALF_WIDTH, 3.2)
    positions = range(len(chart.values))
    names = [label_text(name, _LONGEST_COLUMN_NAME) for name in chart.names]
    axes.bar(positions, chart.values, color=COLOUR_CODES["blue"])
    axes.set_xticks(positions, names, rotation=35, ha="right")
    axes.set_ylabel(str(chart.value_label))

    right_axes = axes.twinx()
    running_total = 100 * np.cumsum(chart.values) / sum(chart.values)
    right_axes.plot(running_total, "o-", color=COLOUR_CODES["red"], markersize=3.5, clip_on=False)
    right_axes.set(ylim=(0, 100), ylabel=str(Message("Running total, %")))
    right_axes.spines["right"].set_visible(True)
    return axes
