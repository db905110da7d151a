"""Charts as figures and as SVG: what is drawn must be the data that was given."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from lxml import etree

from ftree.exporters.charts.images import chart_figure, chart_svg
from ftree.exporters.charts.layers import envelope
from ftree.exporters.charts.plots import logarithmic_ticks
from ftree.exporters.report.charts import (
    Axis,
    Band,
    Bins,
    Flag,
    Histogram,
    Line,
    ParetoChart,
    Periods,
    Plot,
    PointName,
    Points,
    Rule,
    Series,
    ShareBars,
    TimeCurve,
    share_bars,
)
from ftree.messages import Message
from support.reports import AWKWARD, SHOWN

TITLE, LABEL = Message("A title"), Message("A label")


def time_curve(times, values, stage_numbers, cycles=None):
    return TimeCurve(
        title=TITLE,
        value_label=LABEL,
        times=times,
        values=values,
        duration=times[-1],
        peak=values.max(),
        time_axis=Axis(LABEL),
        hours_per_unit=1,
        stage_numbers=stage_numbers,
        stage_names=["fill", "drain"],
        cycles=cycles,
    )


EVERY_LAYER = [
    Line([1, 2], [1, 2], "line", marker="square", stepped=True),
    Points([1], [2], "points"),
    Band([1, 2], [1, 1], [2, 2], "band"),
    Bins([1, 2, 3], [1, 2]),
    Rule("y", 1.5, "rule"),
    Flag(1.5, "flag"),
    Periods([(1, 2)], "periods", "green"),
]
EVERY_CHART = [
    Plot(TITLE, Axis(LABEL, logarithmic=True), Axis(None, grid=True), EVERY_LAYER),
    ShareBars(TITLE, ["a", "b"], [Series([0.1, 0.2], "old"), Series([0.3, 0], "new")]),
    ParetoChart(TITLE, ["a", "b"], [3, 1], LABEL),
    Histogram(TITLE, LABEL, [1, 2, 3], [0.25, 0.75]),
    time_curve(np.arange(4.0), np.array([0, 0.1, 0.3, 0.2]), np.array([0, 0, 1, 1])),
]


def svg_texts(chart):
    root = etree.fromstring(chart_svg(chart))
    return [element.text.strip() for element in root.iter("{*}text")]


@pytest.mark.parametrize("chart", EVERY_CHART, ids=lambda chart: type(chart).__name__)
def test_every_chart_gives_repeatable_svg_and_a_png(chart):
    settings_before = dict(matplotlib.rcParams)
    svg = chart_svg(chart)
    assert dict(matplotlib.rcParams) == settings_before
    with matplotlib.rc_context({"font.size": 30, "lines.linewidth": 9}):
        assert chart_svg(chart) == svg
    assert "<style" not in svg
    stream = io.BytesIO()
    with chart_figure(chart) as figure:
        figure.savefig(stream, format="png")
    assert stream.getvalue().startswith(b"\x89PNG")


def test_the_legend_names_the_layers_in_order():
    with chart_figure(EVERY_CHART[0]) as figure:
        names = [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()]
    assert names == ["line", "points", "band", "rule", "periods"]


def test_awkward_names_stay_text():
    bars = share_bars(TITLE, AWKWARD, Series([0.5] * len(AWKWARD), "_hidden"))
    assert {*SHOWN, "_hidden"} <= set(svg_texts(bars))


def test_a_long_name_is_shortened_but_a_message_is_not():
    message = Message("A label that is much longer than the longest name of a bar")
    texts = svg_texts(share_bars(TITLE, ["x" * 80, message], Series([0.5, 0.25])))
    assert {"x" * 41 + "…", str(message), "50.00%", "25.00%"} == set(texts)


def test_bars_that_would_all_be_empty_are_no_chart():
    assert share_bars(TITLE, ["a"], Series([0])) is None
    assert share_bars(TITLE, [], Series([])) is None


def test_the_running_total_of_a_pareto_chart_ends_at_100_percent():
    with chart_figure(ParetoChart(TITLE, ["a", "b", "c"], [6, 3, 1], LABEL)) as figure:
        assert list(figure.axes[1].lines[0].get_ydata()) == [60, 90, 100]


@pytest.mark.parametrize(("edges", "scale"), [([1, 2, 3], "linear"), ([1, 10, 100], "log")])
def test_the_bins_of_a_histogram_choose_its_scale(edges, scale):
    with chart_figure(Histogram(TITLE, LABEL, edges, [0.5, 0.5])) as figure:
        assert figure.axes[0].get_xscale() == scale


def test_a_name_that_has_no_free_corner_is_left_out():
    names = [PointName(0.5, 0.5, f"name{number}") for number in range(6)]
    axis = Axis(None, (0, 1))
    plot = Plot(TITLE, axis, axis, [Points([0.5], [0.5])], wide=True, point_names=names)
    assert [text for text in svg_texts(plot) if "name" in text] == [n.text for n in names[:4]]


@pytest.mark.parametrize("cycles", [None, 50])
def test_a_long_curve_is_reduced_without_losing_its_peak(cycles):
    times = np.linspace(0, 1000, 200_000)
    values = np.full(len(times), 0.1)
    values[123_457] = 0.9
    stage_numbers = (times > 500).astype(int)
    with chart_figure(time_curve(times, values, stage_numbers, cycles)) as figure:
        drawn_values = np.concatenate([line.get_ydata() for line in figure.axes[0].lines])
    assert len(drawn_values) <= 700
    assert drawn_values.max() == 0.9


def test_the_envelope_agrees_with_a_plain_loop():
    random = np.random.default_rng(1)
    times, values = np.sort([*random.uniform(0, 10, 500), 10]), random.random(501)
    _, lowest, highest = envelope(times, values, 10)
    for column in range(10):
        inside = [v for t, v in zip(times, values, strict=True) if min(int(t), 9) == column]
        assert (lowest[column], highest[column]) == (min(inside), max(inside))


def test_logarithmic_ticks_are_round_and_few():
    assert logarithmic_ticks((0.9, 30), wide=True) == [1, 2, 5, 10, 20]
    assert 3 <= len(logarithmic_ticks((1e-200, 1), wide=False)) <= 8


def test_chart_data_needs_no_drawing_library():
    code = (
        "import sys, ftree.exporters.report.charts, ftree.exporters.charts.plain_text;"
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-P", "-c", code], check=False).returncode == 0
