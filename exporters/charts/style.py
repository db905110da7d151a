"""The colours, sizes and legend that all charts share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ftree.messages import EnglishText, Text, worded

from ..diagrams.primitives import GREY, INK
from ..report.charts import Colour, Dash, Label, Marker, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The first six are the colours of Okabe and Ito, which colour-blind readers can tell apart.
COLOUR_CODES: dict[Colour, str] = {
    "blue": "#0072b2",
    "red": "#d55e00",
    "green": "#009e73",
    "pink": "#cc79a7",
    "sky": "#56b4e9",
    "amber": "#e69f00",
    "black": INK,
    "grey": GREY,
}
PALE_BLUE = "#9ec5e6"
PALE_GREY = "#b9c2cd"
DASH_CODES: dict[Dash, Any] = {
    "solid": "-",
    "dashed": "--",
    "dash-dot": "-.",
    "dotted": ":",
    "long-dash": (0, (8, 3)),
}
MARKER_CODES: dict[Marker, str] = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "triangle-up": "^",
    "triangle-down": "v",
    "plus": "P",
}

# In inches.
HALF_WIDTH = 5.2
FULL_WIDTH = 10.6
SMALL_FONT_SIZE = 8

MATPLOTLIB_SETTINGS: Any = {
    "svg.fonttype": "none",
    # A dollar sign in a name must not start a formula.
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e3e7ec",
    "legend.frameon": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "xtick.color": INK,
    "ytick.color": INK,
}

_LONGEST_LEGEND_NAME = 24
_MOST_LEGEND_COLUMNS = 6


def new_axes(width: float, height: float) -> "Axes":
    """Return the axes of a new figure of the given size in inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained").subplots()


def label_text(label: Label, longest_name: int) -> str:
    """Word a label. A name from the model is shortened, but a message never is."""
    if isinstance(label, Text | EnglishText):
        return worded(label)
    return shortened(label, longest_name)


def add_legend(axes: "Axes", entries: Sequence[tuple[Any, Label]]) -> None:
    """Put a legend above the axes. Each entry is a matplotlib artist and its name."""
    if not entries:
        return
    # matplotlib would hide a name that starts with an underscore, so each starts with a space.
    names = [" " + label_text(name, _LONGEST_LEGEND_NAME) for _, name in entries]
    axes.legend(
        [artist for artist, _ in entries],
        names,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=min(len(entries), _MOST_LEGEND_COLUMNS),
    )
