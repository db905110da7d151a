"""Turns a histogram or a time curve into the layers of a general plot."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ftree.messages import Message

from ..report.charts import (
    COLOURS,
    DASHES,
    FEWEST_POINTS_FOR_BAND,
    Axis,
    Band,
    Bins,
    Histogram,
    Layer,
    Line,
    Periods,
    Plot,
    TimeCurve,
)

Array = NDArray[Any]

# A long curve is reduced to this many columns, which is about one for each pixel.
_COLUMNS = 700
# The space above the peak holds the flags.
_HEADROOM = 1.12


def histogram_plot(histogram: Histogram) -> Plot:
    """Return the plot of a histogram. Bins of unequal width get a logarithmic axis."""
    edges = histogram.edges
    x_axis = Axis(histogram.value_label)
    if not math.isclose(edges[1] - edges[0], edges[-1] - edges[-2], rel_tol=1e-3):
        x_axis = Axis(
            histogram.value_label, (edges[0], edges[-1]), logarithmic=True, tick_format="{:.0e}"
        )
    bins = Bins(edges, [100 * share for share in histogram.shares])
    return Plot(histogram.title, x_axis, Axis(Message("Trials, %")), [bins, *histogram.rules])


def time_curve_plot(curve: TimeCurve) -> Plot:
    """Return the plot of a time curve, reduced to the points that can be seen."""
    times = curve.times / curve.hours_per_unit
    if curve.cycles is None:
        layers = [*_whole_curve(times, curve.values), *_stage_periods(curve, times)]
    else:
        layers = _stage_peaks(curve, times, min(_COLUMNS, curve.cycles))
    y_axis = Axis(curve.value_label, (0, _HEADROOM * curve.peak or 1), grid=True)
    return Plot(
        curve.title, curve.time_axis, y_axis, [*layers, *curve.marks], wide=True, height=3.8
    )


def _whole_curve(times: Array, values: Array) -> list[Layer]:
    if len(times) < FEWEST_POINTS_FOR_BAND:
        return [Line(times, values, colour="black")]
    middles, lowest, highest = envelope(times, values, _COLUMNS)
    return [Line(middles, highest, colour="black"), Band(middles, lowest, highest)]


def _stage_periods(curve: TimeCurve, times: Array) -> list[Layer]:
    """Return the shading of each stage."""
    if not curve.stage_names:
        return []
    ranges: list[list[tuple[float, float]]] = [[] for _ in curve.stage_names]
    first_points = np.flatnonzero(np.diff(curve.stage_numbers, prepend=-1))
    end_times = [*times[first_points[1:]], times[-1]]
    for first_point, end_time in zip(first_points, end_times, strict=True):
        ranges[curve.stage_numbers[first_point]].append((times[first_point], end_time))
    return [
        Periods(ranges[number], name, COLOURS[number % len(COLOURS)])
        for number, name in enumerate(curve.stage_names)
    ]


def _stage_peaks(curve: TimeCurve, times: Array, columns: int) -> list[Layer]:
    """Return one line for each stage, through its highest value in each column."""
    lines: list[Layer] = []
    for number, name in enumerate(curve.stage_names):
        in_stage = curve.stage_numbers == number
        x, y = times[in_stage], curve.values[in_stage]
        is_short = len(x) <= 2 * columns
        if columns == _COLUMNS:
            is_short = len(x) < FEWEST_POINTS_FOR_BAND
        if not is_short:
            x, _, y = envelope(x, y, columns)
        lines.append(Line(x, y, name, COLOURS[number % len(COLOURS)], DASHES[number % len(DASHES)]))
    return lines


def envelope(times: Array, values: Array, columns: int) -> tuple[Array, Array, Array]:
    """Divide the time into equal columns, and return the middle, lowest and highest of each.

    A column that holds no point is left out.
    """
    column_numbers = np.minimum(times / times[-1] * columns, columns - 1).astype(int)
    starts = np.flatnonzero(np.diff(column_numbers, prepend=-1))
    middles = (times[starts] + np.maximum.reduceat(times, starts)) / 2
    return middles, np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
