"""Draws a histogram or a time curve for plain text, as a table whose last column is a bar."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from ftree.domain.dates import date_at
from ftree.messages import Message, PluralMessage, Text

from ..report.charts import Chart, Histogram, TimeCurve
from ..report.formatting import UNDEFINED, Words, digits_to_differ, figure, probability, short_time

_LONGEST_BAR = 40
_PERIODS = 20
# Times that differ by less than this share differ only by rounding.
_TIME_TOLERANCE = 1e-11
_FEWEST_DIGITS = 3


class TextChart(NamedTuple):
    """A table of numbers. Each row has one more cell than there are `columns`: its bar."""

    title: Text
    columns: Sequence[Text]
    rows: Sequence[Sequence[Words]]


def text_chart(chart: Chart) -> TextChart | None:
    """Return a chart as a table with bars, or None if plain text does not show this type."""
    if isinstance(chart, Histogram):
        return _histogram(chart)
    if isinstance(chart, TimeCurve):
        return _time_curve(chart)
    return None


def _histogram(histogram: Histogram) -> TextChart:
    # Each row holds two bins, so that the chart fits on one screen.
    ranges = list(zip(histogram.edges[:-1:2], histogram.edges[2::2], strict=True))
    pairs = zip(histogram.shares[::2], histogram.shares[1::2], strict=True)
    shares = [first + second for first, second in pairs]
    scale = _LONGEST_BAR / max(shares)
    digits = max(digits_to_differ(low, high, _FEWEST_DIGITS) for low, high in ranges)
    rows = [
        [figure(low, digits), figure(high, digits), f"{share:.2%}", "#" * round(scale * share)]
        for (low, high), share in zip(ranges, shares, strict=True)
    ]
    return TextChart(histogram.title, [Message("From"), Message("To"), Message("Trials")], rows)


def _time_curve(curve: TimeCurve) -> TextChart:
    """Show the range of the curve in equal periods: "#" up to the lowest, ":" to the highest."""
    import numpy as np

    times = curve.times
    edges = np.linspace(0, curve.duration, _PERIODS + 1)
    edge_points = np.searchsorted(times, edges * (1 - _TIME_TOLERANCE))
    # If the curve jumps at an edge, the point before the jump belongs only to the earlier period.
    jumps_at_edge = times[np.minimum(edge_points + 1, len(times) - 1)] == times[edge_points]
    rows: list[list[Words]] = []
    for period in range(_PERIODS):
        start, stop = edge_points[period], edge_points[period + 1]
        if jumps_at_edge[period]:
            start += 1
        if times[stop] <= edges[period + 1] * (1 + _TIME_TOLERANCE):
            stop += 1
        values = curve.values[start:stop]
        if len(values) == 0:
            continue
        lowest, highest = values.min(), values.max()
        rows.append(
            [
                *_date_cells(edges[period], curve.start),
                short_time(edges[period]),
                short_time(edges[period + 1]),
                probability(lowest),
                probability(highest),
                _range_bar(lowest, highest, curve.peak),
            ]
        )
    title = PluralMessage(
        "{title}: the range in each period, from {count} point",
        "{title}: the range in each period, from {count:,} points",
        len(times),
        title=curve.title,
    )
    columns = [Message("From"), Message("To"), Message("Lowest"), Message("Highest")]
    if curve.start:
        columns.insert(0, Message("Date"))
    return TextChart(title, columns, rows)


def _date_cells(time: float, start: datetime | None) -> list[str]:
    """Return a cell with the date at that time, or no cell if the mission has no start date."""
    if start is None:
        return []
    day = date_at(time, start)
    return [UNDEFINED if day is None else day.date().isoformat()]


def _range_bar(lowest: float, highest: float, peak: float) -> str:
    if not peak:
        return ""
    solid_length = round(_LONGEST_BAR * lowest / peak)
    full_length = round(_LONGEST_BAR * highest / peak)
    return "#" * solid_length + ":" * (full_length - solid_length)
