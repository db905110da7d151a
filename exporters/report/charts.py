"""The charts of a report, as plain data. The package `exporters.charts` draws them.

A label is a `Text`, or a plain string if it is a name from the model. A long plain string is
shortened when it is drawn. This module imports nothing heavy, because text reports use it too.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from ftree.domain.names import printable
from ftree.messages import Text

if TYPE_CHECKING:
    from numpy.typing import NDArray

Label = Text | str
Numbers: TypeAlias = "Sequence[float] | NDArray[Any]"

Colour = Literal["blue", "red", "green", "pink", "sky", "amber", "black", "grey"]
Dash = Literal["solid", "dashed", "dash-dot", "dotted", "long-dash"]
Marker = Literal["circle", "square", "diamond", "triangle-up", "triangle-down", "plus"]

# The looks of the first series, the second, and so on. Series differ in dash or marker as well as
# in colour, so that a chart can be read in black and white.
COLOURS: tuple[Colour, ...] = ("blue", "red", "green", "pink", "sky", "amber")
DASHES: tuple[Dash, ...] = ("solid", "dashed", "dash-dot", "dotted")
MARKERS: tuple[Marker, ...] = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "triangle-down",
    "plus",
)

# A `TimeCurve` with at least this many points is drawn as a band between its extremes.
FEWEST_POINTS_FOR_BAND = 2800


class Axis(NamedTuple):
    """One axis of a `Plot`. Limits and ticks that are not given are chosen to fit the data."""

    label: Text | None
    limits: tuple[float, float] | None = None
    logarithmic: bool = False
    grid: bool = False
    # How a logarithmic axis writes its ticks, in the syntax of `str.format`.
    tick_format: str = "{:,g}"
    # The position and the text of each tick, for a special scale such as Weibull paper.
    ticks: Sequence[tuple[float, str]] | None = None
    # Whether a linear axis may write a common power of ten at its end.
    common_exponent: bool = True


# The layers of a plot. A layer that has a `name` appears in the legend.


class Line(NamedTuple):
    """A line through points. If it is `stepped`, each value stays until the next x."""

    x: Numbers
    y: Numbers
    name: Label | None = None
    colour: Colour = "blue"
    dash: Dash = "solid"
    marker: Marker | None = None
    stepped: bool = False


class Points(NamedTuple):
    """Points that are not joined. `size` is the width of a marker, in typographic points."""

    x: Numbers
    y: Numbers
    name: Label | None = None
    colour: Colour = "blue"
    marker: Marker = "circle"
    size: float = 5


class Band(NamedTuple):
    """The shaded area between two curves."""

    x: Numbers
    low: Numbers
    high: Numbers
    name: Label | None = None
    stepped: bool = False


class Bins(NamedTuple):
    """The columns of a histogram. There is one more edge than there are heights."""

    edges: Numbers
    heights: Numbers


class Rule(NamedTuple):
    """A straight line across the whole plot, at one value of the axis "x" or "y"."""

    axis: Literal["x", "y"]
    value: float
    name: Label | None = None
    colour: Colour = "grey"
    dash: Dash = "dashed"


class Flag(NamedTuple):
    """A vertical line with a short text at its top, which marks a moment."""

    x: float
    text: str


class Periods(NamedTuple):
    """Ranges of x that have one background colour, such as every occurrence of one stage."""

    ranges: Sequence[tuple[float, float]]
    name: Label
    colour: Colour


Layer = Line | Points | Band | Bins | Rule | Flag | Periods


class PointName(NamedTuple):
    """A name beside a point. It is left out if it would cover another name or a point."""

    x: float
    y: float
    text: str


class Series(NamedTuple):
    """One share, from 0 to 1, for each name of a `ShareBars`."""

    shares: Sequence[float]
    name: Label | None = None


# The charts.


class Plot(NamedTuple):
    """Curves and points on two axes. A plot that is not `wide` fills half the width of a page."""

    title: Text
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    caption: Text | None = None
    wide: bool = False
    # In inches.
    height: float = 3.2
    point_names: Sequence[PointName] = ()


class ShareBars(NamedTuple):
    """Horizontal bars, each with its percentage. The last series is the one that stands out."""

    title: Text
    names: Sequence[Label]
    series: Sequence[Series]
    caption: Text | None = None


class ParetoChart(NamedTuple):
    """Columns from the largest to the smallest, with a line for their running total."""

    title: Text
    names: Sequence[Label]
    values: Sequence[float]
    value_label: Text
    caption: Text | None = None


class Histogram(NamedTuple):
    """The share of random trials in each bin. Plain text shows this chart too.

    The bins are equal either in width or on a logarithmic scale, and their number is even.
    """

    title: Text
    value_label: Text
    edges: Sequence[float]
    shares: Sequence[float]
    rules: Sequence[Rule] = ()
    caption: Text | None = None


class TimeCurve(NamedTuple):
    """A probability over time, with up to millions of points. Plain text shows this chart too."""

    title: Text
    value_label: Text
    # In hours from 0 to `duration`. Two points at one time are the two sides of a jump.
    times: "NDArray[Any]"
    values: "NDArray[Any]"
    duration: float
    # The highest value, which sets the scale.
    peak: float
    time_axis: Axis
    # The length of one unit of `time_axis`. The positions of `marks` are in that unit.
    hours_per_unit: float
    # For each point, the index of its stage in `stage_names`.
    stage_numbers: "NDArray[Any]"
    stage_names: Sequence[str]
    # If this is not None, the stages are too many to shade. Each stage is then drawn as a line
    # through its highest values, with one point for each of this number of cycles.
    cycles: int | None = None
    marks: Sequence[Rule | Flag] = ()
    caption: Text | None = None
    # The date at time 0, if the model has one.
    start: datetime | None = None


Chart = Plot | ShareBars | ParetoChart | Histogram | TimeCurve


def share_bars(
    title: Text, names: Sequence[Label], *series: Series, caption: Text | None = None
) -> ShareBars | None:
    """Return a bar chart, or None if every bar would be empty."""
    if not names or not any(any(shares) for shares, _ in series):
        return None
    return ShareBars(title, names, series, caption)


def shortened(name: str, length: int) -> str:
    """Return a printable name of at most `length` characters."""
    name = printable(name)
    return name if len(name) <= length else name[: length - 1] + "…"


def group_name(names: Sequence[str]) -> str:
    """Return a short label for several names at one place of a chart, such as "pump +2"."""
    first = shortened(names[0], 28)
    return f"{first} +{len(names) - 1}" if len(names) > 1 else first
