"""The charts of an analysis. Sections import this module on use, since most text has no chart."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from ftree.analysis.fault_tree.importance import EventImportance, Thresholds
from ftree.analysis.fault_tree.results import Result
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.messages import Message, PluralMessage, Text, sentences

from ...report.blocks import Beside
from ...report.charts import (
    Axis,
    Colour,
    Histogram,
    Layer,
    Marker,
    Plot,
    PointName,
    Points,
    Rule,
    Series,
    ShareBars,
    group_name,
    share_bars,
)
from ...report.formatting import described, percent, set_members
from .labels import DRIVERS_NOTE, DRIVERS_TITLE, NO_SUBSYSTEM, STRUCTURAL_MEANING
from .set_tables import set_labels

_MOST_BARS = 12
_MOST_NAMED_POINTS = 14
# An event is not shown if its Fussell-Vesely is below this share of the largest one.
_NEGLIGIBLE_SHARE = 1e-6
_LARGEST_RAW_SHOWN = 1e100
_SIGNIFICANCE_LOOKS: dict[str, tuple[Text, Colour, Marker]] = {
    "high": (Message("high significance"), "red", "circle"),
    "medium": (Message("medium significance"), "blue", "square"),
    "low": (Message("low significance"), "grey", "triangle-up"),
}

# Fussell-Vesely in percent, and RAW.
_Position = tuple[float, float]


def cut_set_bars(cut_sets: MinimalSets, model: Model) -> ShareBars | None:
    """Return a bar chart of the shares of the leading cut sets."""
    leading_sets = cut_sets.top(_MOST_BARS)
    shares = [cut_set.share or 0 for cut_set in leading_sets]
    return share_bars(
        Message("What each cut set contributes"),
        [described(set_members(cut_set), set_labels(model, cut_set)) for cut_set in leading_sets],
        Series(shares),
        caption=Message(
            "Together these are {share} of the sum over all the cut sets.",
            share=percent(min(sum(shares), 1)),
        ),
    )


def importance_bars(result: Result) -> Beside:
    """Return bar charts of the leading events and subsystems."""
    events = list(islice((result.importance or {}).values(), _MOST_BARS))
    names = [described(row.event, row.label) for row in events]
    if result.probability is None:
        series = Series([max(row.structural or 0, 0) for row in events])
        title = Message("Structural importance")
        return Beside([share_bars(title, names, series, caption=STRUCTURAL_MEANING)])
    event_chart = share_bars(
        Message("Events"),
        names,
        Series([row.fussell_vesely or 0 for row in events]),
        caption=Message("Fussell-Vesely: the share of the cut sets that contain the event."),
    )
    subsystems = list(islice((result.subsystems or {}).values(), _MOST_BARS))
    subsystem_chart = share_bars(
        Message("Subsystems"),
        [row.subsystem or NO_SUBSYSTEM for row in subsystems],
        Series([row.share or 0 for row in subsystems]),
        caption=Message("The share of the cut sets that contain an event of the subsystem."),
    )
    return Beside([event_chart, subsystem_chart])


def importance_map(importance: Sequence[EventImportance], thresholds: Thresholds) -> Plot | None:
    """Plot RAW against Fussell-Vesely. Events at one position share a marker and a name."""
    events_at = _events_by_position(importance)
    if not events_at:
        return None
    x_threshold, y_threshold = 100 * thresholds.fussell_vesely, thresholds.raw
    layers: list[Layer] = []
    for significance, (name, colour, marker) in _SIGNIFICANCE_LOOKS.items():
        positions = [xy for xy, rows in events_at.items() if rows[0].significance == significance]
        if positions:
            x, y = zip(*positions, strict=True)
            layers.append(Points(x, y, name, colour, marker))
    layers += [Rule("x", x_threshold), Rule("y", y_threshold)]
    x_axis = Axis(
        Message("Fussell-Vesely: the share of the risk that involves the event"),
        _limits([x_threshold, *(x for x, _ in events_at)], low_margin=1.6, extension=0.1),
        logarithmic=True,
        tick_format="{:g}%",
    )
    y_axis = Axis(
        Message("RAW: the risk factor if the part is down"),
        _limits([y_threshold, *(y for _, y in events_at)], low_margin=1.4, extension=0.15),
        logarithmic=True,
        tick_format="{:g}",
    )
    names = [
        PointName(x, y, group_name([described(row.event, row.label) for row in rows]))
        for (x, y), rows in list(events_at.items())[:_MOST_NAMED_POINTS]
    ]
    hidden_count = len(importance) - sum(map(len, events_at.values()))
    return Plot(
        Message("Fussell-Vesely against RAW"),
        x_axis,
        y_axis,
        layers,
        _map_caption(hidden_count),
        wide=True,
        height=4,
        point_names=names,
    )


def _events_by_position(
    importance: Sequence[EventImportance],
) -> dict[_Position, list[EventImportance]]:
    """Group the events that a logarithmic plot can show by their measures, to three digits."""
    largest = max((row.fussell_vesely or 0 for row in importance), default=0)
    events_at = defaultdict(list)
    for row in importance:
        share, raw = row.fussell_vesely, row.raw
        if share and share > largest * _NEGLIGIBLE_SHARE and raw and raw < _LARGEST_RAW_SHOWN:
            events_at[100 * float(f"{share:.3g}"), float(f"{raw:.3g}")].append(row)
    return events_at


def _limits(values: Sequence[float], low_margin: float, extension: float) -> tuple[float, float]:
    """Return the limits of a logarithmic axis, which is longer by `extension` to hold names."""
    low, high = min(filter(None, values)), max(values)
    return low / low_margin, high * (high / low) ** extension * 1.6


def _map_caption(hidden_count: int) -> Text:
    caption = Message(
        "A part far to the right is worth improving. A part high up must not be out of service. "
        "The dashed lines are the thresholds. +n counts further events at the same place."
    )
    if not hidden_count:
        return caption
    hidden = PluralMessage(
        "{count} event is not shown, because its share is zero or very small.",
        "{count:,} events are not shown, because their share is zero or very small.",
        hidden_count,
    )
    return sentences(caption, hidden)


def uncertainty_histogram(uncertainty: Uncertainty, point_value: float | None) -> Histogram | None:
    """Return the histogram of the trials, or None if they all gave the same probability."""
    bins = uncertainty.histogram
    if len(bins) < 2:
        return None
    rules = [
        Rule("x", uncertainty.mean, Message("mean"), "red", "solid"),
        Rule("x", uncertainty.quantiles[5], Message("5% and 95%")),
        Rule("x", uncertainty.quantiles[95]),
    ]
    if point_value:
        rules.append(Rule("x", point_value, Message("point value"), "black", "dotted"))
    return Histogram(
        Message("The spread of the probability"),
        Message("Probability"),
        [bins[0].low, *(interval.high for interval in bins)],
        [interval.share for interval in bins],
        rules,
        Message("The point value is the result when every uncertain value is at its mean."),
    )


def driver_bars(uncertainty: Uncertainty, model: Model) -> ShareBars | None:
    """Return a bar chart of the uncertain values that explain most of the spread."""
    drivers = uncertainty.drivers[:_MOST_BARS]
    labels = {name: parameter.label for name, parameter in model.parameters.items()}
    labels |= {name: event.label for name, event in model.basic_events.items()}
    names = [described(driver.name, labels.get(driver.name, "")) for driver in drivers]
    shares = [driver.share for driver in drivers]
    return share_bars(DRIVERS_TITLE, names, Series(shares), caption=DRIVERS_NOTE)
