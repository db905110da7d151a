"""Charts as bars of characters."""

import numpy as np

from ftree.exporters.charts.plain_text import text_chart
from ftree.exporters.report.charts import Axis, Histogram, ParetoChart, TimeCurve
from ftree.messages import Message

TITLE, LABEL = Message("A title"), Message("A label")


def curve_rows(times, values):
    curve = TimeCurve(
        title=TITLE,
        value_label=LABEL,
        times=np.array(times, float),
        values=np.array(values, float),
        duration=times[-1],
        peak=max(values),
        time_axis=Axis(LABEL),
        hours_per_unit=1,
        stage_numbers=np.zeros(len(times), int),
        stage_names=[],
    )
    return text_chart(curve).rows


def test_a_histogram_has_two_bins_in_each_row():
    rows = text_chart(Histogram(TITLE, LABEL, [1, 2, 3, 4, 5], [0.1, 0.1, 0.5, 0.3])).rows
    assert rows == [["1", "3.00", "20.00%", "#" * 10], ["3.00", "5.00", "80.00%", "#" * 40]]


def test_narrow_bins_get_enough_digits_to_differ():
    edges = [0.5, 0.500001, 0.500002]
    ((low, high, *_),) = text_chart(Histogram(TITLE, LABEL, edges, [0.5, 0.5])).rows
    assert (low, high) == ("0.500000", "0.500002")


def test_each_period_of_a_straight_line_spans_its_two_ends():
    rows = curve_rows(list(range(21)), [time / 40 for time in range(21)])
    assert len(rows) == 20
    for period, (_, _, lowest, highest, bar) in enumerate(rows):
        assert (float(lowest), float(highest)) == (period / 40, (period + 1) / 40)
        assert bar == "#" * (2 * period) + "::"


def test_a_jump_at_an_edge_belongs_to_neither_period():
    rows = curve_rows([*range(11), *range(10, 21)], [0.5] * 11 + [0.25] * 11)
    assert [row[-1] for row in rows] == ["#" * 40] * 10 + ["#" * 20] * 10


def test_a_curve_that_stays_at_zero_has_no_bars():
    assert {row[-1] for row in curve_rows(list(range(21)), [0] * 21)} == {""}


def test_other_charts_have_no_text_form():
    assert text_chart(ParetoChart(TITLE, ["a", "b"], [2, 1], LABEL)) is None
