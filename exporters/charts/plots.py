"""Draws a plot: its layers, its axes and the names of its points."""

import math
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, assert_never

from ..report.charts import Axis, Band, Bins, Flag, Label, Layer, Line, Periods, Plot, Points, Rule
from .style import (
    COLOUR_CODES,
    DASH_CODES,
    FULL_WIDTH,
    HALF_WIDTH,
    MARKER_CODES,
    PALE_BLUE,
    SMALL_FONT_SIZE,
    add_legend,
    new_axes,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GREY = COLOUR_CODES["grey"]
# The width of a character in a point's name, as a share of the width of a wide plot.
_CHARACTER_WIDTH = 0.0078


def draw_plot(plot: Plot) -> "Axes":
    """Draw the layers in their order, which is also the order of the legend."""
    axes = new_axes(FULL_WIDTH if plot.wide else HALF_WIDTH, plot.height)
    legend: list[tuple[Any, Label]] = []
    for layer in plot.layers:
        artist = _draw_layer(axes, layer)
        if not isinstance(layer, Bins | Flag) and layer.name is not None:
            legend.append((artist, layer.name))
    _set_axis(axes, "x", plot.x, plot.wide)
    _set_axis(axes, "y", plot.y, plot.wide)
    if plot.point_names:
        _name_points(axes, plot)
    add_legend(axes, legend)
    return axes


def _draw_layer(axes: "Axes", layer: Layer) -> Any:
    """Draw one layer, and return the artist that stands for it in the legend."""
    match layer:
        case Line():
            return _draw_line(axes, layer)
        case Points():
            colour, marker = COLOUR_CODES[layer.colour], MARKER_CODES[layer.marker]
            return axes.plot(layer.x, layer.y, marker, color=colour, markersize=layer.size)[0]
        case Band():
            step: Any = "post" if layer.stepped else None
            return axes.fill_between(
                layer.x, layer.low, layer.high, step=step, color=_GREY, alpha=0.2, linewidth=0
            )
        case Bins():
            return axes.stairs(layer.heights, layer.edges, fill=True, color=PALE_BLUE)
        case Rule():
            draw_rule = axes.axvline if layer.axis == "x" else axes.axhline
            return draw_rule(
                layer.value,
                color=COLOUR_CODES[layer.colour],
                linestyle=DASH_CODES[layer.dash],
                linewidth=1 if layer.colour == "grey" else 1.4,
            )
        case Flag():
            return _draw_flag(axes, layer)
        case Periods():
            return _draw_periods(axes, layer)
        case _:
            assert_never(layer)


def _draw_line(axes: "Axes", line: Line) -> Any:
    return axes.plot(
        line.x,
        line.y,
        color=COLOUR_CODES[line.colour],
        linestyle=DASH_CODES[line.dash],
        linewidth=1.2 if line.marker else 1.4,
        drawstyle="steps-post" if line.stepped else "default",
        marker=MARKER_CODES[line.marker] if line.marker else None,
        markersize=3.5,
        # A marker on the edge of the plot is drawn whole.
        clip_on=line.marker is None,
    )[0]


def _draw_flag(axes: "Axes", flag: Flag) -> Any:
    axes.axvline(flag.x, color=_GREY, linestyle=":", linewidth=1)
    return axes.text(
        flag.x,
        0.99,
        flag.text,
        ha="center",
        va="top",
        fontsize=SMALL_FONT_SIZE,
        transform=axes.get_xaxis_transform(),
        bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": _GREY, "lw": 0.6},
    )


def _draw_periods(axes: "Axes", periods: Periods) -> Any:
    from matplotlib.patches import Patch

    look: Any = {"facecolor": COLOUR_CODES[periods.colour], "alpha": 0.2, "linewidth": 0}
    for start, end in periods.ranges:
        axes.axvspan(start, end, **look)
    return Patch(**look)


def _set_axis(axes: "Axes", direction: Literal["x", "y"], axis: Axis, wide: bool) -> None:
    """Set the label, scale, limits, ticks and grid of one axis."""
    drawn_axis = axes.xaxis if direction == "x" else axes.yaxis
    if axis.label is not None:
        drawn_axis.set_label_text(str(axis.label))
    if axis.logarithmic:
        axes.set(**{f"{direction}scale": "log"})
    else:
        style: Any = None if axis.common_exponent else "plain"
        axes.ticklabel_format(axis=direction, style=style, useOffset=False)
        if direction == "x" and not wide:
            axes.locator_params(axis="x", nbins=5)
    if axis.limits is not None:
        axes.set(**{f"{direction}lim": axis.limits})

    ticks = axis.ticks
    if ticks is None and axis.logarithmic:
        limits = axes.get_xlim() if direction == "x" else axes.get_ylim()
        ticks = [(tick, axis.tick_format.format(tick)) for tick in logarithmic_ticks(limits, wide)]
    if ticks is not None:
        drawn_axis.set_ticks([position for position, _ in ticks], [text for _, text in ticks])
        drawn_axis.set_ticks([], minor=True)
    if axis.grid:
        drawn_axis.grid(True)


def logarithmic_ticks(limits: tuple[float, float], wide: bool) -> list[float]:
    """Return round values between the limits, and few enough that their texts do not touch.

    A short axis gets 1, 2 and 5 times each power of ten. A very long one skips some powers.
    """
    low, high = limits
    first_power, last_power = math.log10(low), math.log10(high)
    decades = last_power - first_power
    most_divided_decades = 3 if wide else 2
    multiples = (1, 2, 5) if decades < most_divided_decades else (1,)
    stride = 1 + int(decades / (3.4 * most_divided_decades))
    powers = range(math.floor(first_power), math.ceil(last_power) + 1, stride)
    candidates = [multiple * 10.0**power for power in powers for multiple in multiples]
    return [tick for tick in candidates if low <= tick <= high]


class _Box(NamedTuple):
    """A rectangle, in shares of the width and height of the axes."""

    left: float
    bottom: float
    right: float
    top: float

    def overlaps(self, other: "_Box") -> bool:
        overlaps_in_x = self.left < other.right and other.left < self.right
        return overlaps_in_x and self.bottom < other.top and other.bottom < self.top


def _name_points(axes: "Axes", plot: Plot) -> None:
    """Write each name at the first corner of its point where it covers no name and no point."""
    to_shares = (axes.transData + axes.transAxes.inverted()).transform
    occupied = []
    for layer in plot.layers:
        if isinstance(layer, Points):
            for x, y in to_shares(list(zip(layer.x, layer.y, strict=True))):
                occupied.append(_Box(x - 0.004, y - 0.012, x + 0.004, y + 0.012))
    for name in plot.point_names:
        x, y = to_shares((name.x, name.y))
        for box in _corners(x, y, _CHARACTER_WIDTH * len(name.text)):
            if 0 < box.left < box.right < 1 and not any(map(box.overlaps, occupied)):
                axes.text(
                    box.left,
                    box.bottom,
                    name.text,
                    fontsize=SMALL_FONT_SIZE,
                    va="bottom",
                    transform=axes.transAxes,
                )
                occupied.append(box)
                break


def _corners(x: float, y: float, width: float) -> list[_Box]:
    """Return the four places for a name beside a point, the best one first."""
    return [
        _Box(left, bottom, right, top)
        for left, right in ((x + 0.002, x + width), (x - width, x - 0.002))
        for bottom, top in ((y + 0.016, y + 0.06), (y - 0.06, y - 0.016))
    ]
