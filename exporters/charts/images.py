"""Draws any chart as a matplotlib figure or as SVG.

The title and the caption are not part of the picture. A renderer writes them as text.
"""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, assert_never, cast

from ftree.domain.names import printable

from ..report.charts import Chart, Histogram, ParetoChart, Plot, ShareBars, TimeCurve
from .bars import draw_pareto_chart, draw_share_bars
from .layers import histogram_plot, time_curve_plot
from .plots import draw_plot
from .style import MATPLOTLIB_SETTINGS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# In a page, the style sheet of a chart would apply to everything, and its ids would repeat.
_STYLE_SHEETS_AND_GROUP_IDS = r'(?s)<style.*?</style>|(?<=<g) id="[^"]*"'


@contextmanager
def chart_figure(chart: Chart) -> Iterator["Figure"]:
    """Draw a chart. Save the figure inside the `with` block, where the style is in force.

    The user's own matplotlib settings have no effect on the chart, and they are restored.
    """
    import matplotlib

    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(MATPLOTLIB_SETTINGS)
        # Without a fixed salt, the ids in the SVG would differ from run to run.
        matplotlib.rcParams["svg.hashsalt"] = printable(str(chart.title))
        # In SVG, the reader's browser supplies the glyphs that matplotlib's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield cast("Figure", _draw(chart).figure)


def chart_svg(chart: Chart) -> str:
    """Return a chart as an `<svg>` element for a web page. Its text stays text, and is escaped."""
    stream = io.StringIO()
    with chart_figure(chart) as figure:
        no_metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(stream, format="svg", metadata=no_metadata)
    document = stream.getvalue()
    return re.sub(_STYLE_SHEETS_AND_GROUP_IDS, "", document[document.index("<svg") :])


def _draw(chart: Chart) -> "Axes":
    match chart:
        case Plot():
            return draw_plot(chart)
        case ShareBars():
            return draw_share_bars(chart)
        case ParetoChart():
            return draw_pareto_chart(chart)
        case Histogram():
            return draw_plot(histogram_plot(chart))
        case TimeCurve():
            return draw_plot(time_curve_plot(chart))
        case _:
            assert_never(chart)
