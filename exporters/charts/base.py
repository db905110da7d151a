"""Charts, as SVG whose text stays text."""

import io
import math
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from ftree.analysis.fault_tree.importance import EventImportance, Thresholds
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.domain.names import printable

from ..diagrams.primitives import GREY, INK
from ..report.blocks import Chart
from ..report.formatting import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart. Shapes or dashes differ too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00")
NARROW, WIDE = 5.2, 10.6
_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e3e7ec",
    "legend.frameon": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
}


@contextmanager
def canvas(width: float, height: float, title: str) -> Iterator["Axes"]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({**_STYLE, "svg.hashsalt": printable(title)})
        # The reader's browser supplies the glyphs.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure(figsize=(width, height), layout="constrained").subplots()


def finished(title: str, axes: "Axes", caption: str) -> Chart:
    text, figure = io.StringIO(), axes.figure
    figure.canvas.print_figure(
        text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
    )
    svg = text.getvalue()
    # Its style sheet would reach the whole page, and its ids would repeat from chart to chart.
    svg = re.sub(
        r"<style.*?</style>|(?<=<g) id=\"[^\"]*\"", "", svg[svg.index("<svg") :], flags=re.DOTALL
    )
    return Chart(title, Markup(svg), caption)


def short(text: str, most: int = 30) -> str:
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def add_legend(axes: "Axes", handles: Sequence[Any], names: Sequence[str]) -> None:
    """Names are given outright, since matplotlib would hide one that starts with an underscore."""
    labels = [" " + short(name, 24) for name in names]
    axes.legend(handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=min(len(names), 6))


def bars(
    title: str, names: Sequence[str], series: Mapping[str, Sequence[float]], caption: str
) -> Chart | None:
    """Shares, as one bar for each name and series."""
    if not names or not any(any(values) for values in series.values()):
        return None
    thickness = 0.76 / len(series)
    with canvas(NARROW, 0.5 + len(names) * (0.1 + 0.13 * len(series)), title) as axes:
        handles = []
        for index, values in enumerate(series.values()):
            places = np.arange(len(names)) + (index - (len(series) - 1) / 2) * thickness
            colour = COLOURS[0] if index == len(series) - 1 else "#b9c2cd"
            handles.append(axes.barh(places, values, thickness, color=colour))
            axes.bar_label(handles[-1], [percent(value) for value in values], padding=3, fontsize=8)
        axes.set_yticks(range(len(names)), [short(name) for name in names])
        axes.set(
            ylim=(len(names) - 0.4, -0.6), xticks=[], xlim=(0, 1.2 * max(map(max, series.values())))
        )
        axes.spines["bottom"].set_visible(False)
        if len(series) > 1:
            add_legend(axes, handles, list(series))
        return finished(title, axes, caption)


def importance_map(importance: Sequence[EventImportance], thresholds: Thresholds) -> Chart | None:
    """Fussell-Vesely against RAW. Events at one place share a mark and a name."""
    title, places = "Fussell-Vesely against RAW", defaultdict(list)
    floor = max((row.fussell_vesely or 0 for row in importance), default=0) * 1e-6
    for row in importance:
        if row.fussell_vesely and row.fussell_vesely > floor and row.raw and row.raw < 1e100:
            places[float(f"{row.fussell_vesely:.3g}"), float(f"{row.raw:.3g}")].append(row)
    if not places:
        return None
    with canvas(WIDE, 4, title) as axes:
        axes.set(
            xscale="log",
            yscale="log",
            xlabel="Fussell-Vesely: the share of the risk that it is part of",
        )
        axes.set_ylabel("RAW: the factor if it is out")
        handles = {}
        for name, colour, marker in (
            ("high", COLOURS[1], "o"),
            ("medium", COLOURS[0], "s"),
            ("low", GREY, "^"),
        ):
            if own := [place for place, rows in places.items() if rows[0].significance == name]:
                handles[name] = axes.scatter(
                    [x for x, _ in own],
                    [y for _, y in own],
                    s=26,
                    color=colour,
                    marker=marker,
                    alpha=0.85,
                )
        xs, ys = (
            sorted(filter(None, [*values, limit]))
            for values, limit in zip(
                zip(*places, strict=True), vars(thresholds).values(), strict=True
            )
        )
        axes.set(
            xlim=(xs[0] / 1.6, xs[-1] * (xs[-1] / xs[0]) ** 0.1 * 1.6),
            ylim=(ys[0] / 1.4, ys[-1] * (ys[-1] / ys[0]) ** 0.15 * 1.6),
        )
        axes.axvline(thresholds.fussell_vesely, color=GREY, linestyle="--", linewidth=0.8)
        axes.axhline(thresholds.raw, color=GREY, linestyle="--", linewidth=0.8)
        plain_ticks(axes.xaxis, axes.get_xlim(), lambda value: f"{100 * value:g}%")
        plain_ticks(axes.yaxis, axes.get_ylim(), lambda value: f"{value:g}")
        _name_points(axes, places)
        add_legend(axes, list(handles.values()), [f"{name} significance" for name in handles])
        hidden = len(importance) - sum(map(len, places.values()))
        caption = (
            "Right: improving the part pays. Up: it must not be out of service. Dashes mark the "
            "thresholds. +n counts further events at the same place."
        ) + f" {hidden:,} events of no or negligible share are not shown." * bool(hidden)
        return finished(title, axes, caption)


def plain_ticks(axis: Any, limits: tuple[float, float], shown: Any, dense: float = 3) -> None:
    low, high = map(math.log10, limits)
    steps = (1, 2, 5) if high - low < dense else (1,)
    powers = range(math.floor(low), math.ceil(high) + 1, 1 + int((high - low) / (3.4 * dense)))
    ticks = [
        v
        for power in powers
        for step in steps
        if limits[0] <= (v := step * 10.0**power) <= limits[1]
    ]
    axis.set_ticks(ticks, [shown(tick) for tick in ticks])
    axis.set_ticks([], minor=True)


def _name_points(axes: "Axes", places: Mapping[tuple[float, float], list[EventImportance]]) -> None:
    """The leading events, each where its name covers no other name and no mark."""
    to_axes = (axes.transData + axes.transAxes.inverted()).transform
    taken = [(x - 0.004, y - 0.012, x + 0.004, y + 0.012) for x, y in to_axes(list(places))]
    for place, rows in list(places.items())[:14]:
        name = short(rows[0].event, 16) + f" +{len(rows) - 1}" * (len(rows) > 1)
        (x, y), wide = to_axes(place), 0.0078 * len(name)
        for right, up in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            xs, ys = (
                sorted((x + right * 0.002, x + right * wide)),
                sorted((y + up * 0.016, y + up * 0.06)),
            )
            if 0 < xs[0] < xs[1] < 1 and not any(
                a < xs[1] and xs[0] < c and b < ys[1] and ys[0] < d for a, b, c, d in taken
            ):
                axes.text(xs[0], ys[0], name, fontsize=8, va="bottom", transform=axes.transAxes)
                taken.append((xs[0], ys[0], xs[1], ys[1]))
                break


def histogram(spread: Uncertainty, point: float | None) -> Chart | None:
    title, bins = "The spread of the probability", spread.histogram
    if len(bins) < 2:
        return None
    edges = [bins[0].low, *(own.high for own in bins)]
    with canvas(NARROW, 3.2, title) as axes:
        axes.stairs([100 * own.share for own in bins], edges, fill=True, color="#9ec5e6")
        if not math.isclose(edges[1] - edges[0], edges[-1] - edges[-2], rel_tol=1e-3):
            axes.set(xscale="log", xlim=(edges[0], edges[-1]))
            plain_ticks(axes.xaxis, (edges[0], edges[-1]), lambda value: f"{value:.0e}", 2)
        else:
            axes.locator_params(axis="x", nbins=5)
        axes.set(xlabel="Probability", ylabel="Trials, %")
        marks = {"mean": axes.axvline(spread.mean, color=COLOURS[1], linewidth=1.4)}
        for level in (5, 95):
            marks["5% and 95%"] = axes.axvline(
                spread.quantiles[level], color=GREY, linestyle="--", linewidth=1
            )
        if point:
            marks["point value"] = axes.axvline(point, color=INK, linestyle=":", linewidth=1.4)
        add_legend(axes, list(marks.values()), list(marks))
        return finished(title, axes, "The point value has every uncertain value at its mean.")
