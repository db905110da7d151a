"""The charts of an availability: the shares of the downtime, and the curves from new."""

from collections.abc import Sequence

from ftree.analysis.availability.results import Availability, Group
from ftree.messages import Message, Text, sentences

from ...report.charts import Axis, Line, Plot, Rule, Series, ShareBars, share_bars
from ...report.formatting import described

_MOST_BARS = 12
_FEWEST_POINTS = 3
_HEIGHT = 3.1


def downtime_chart(ranked_groups: Sequence[Group]) -> ShareBars | None:
    """Return the shares of the downtime that the first groups cause."""
    groups = ranked_groups[:_MOST_BARS]
    return share_bars(
        Message("Where the downtime comes from"),
        [described(group.name, group.label) for group in groups],
        Series([group.share or 0 for group in groups]),
    )


def availability_plot(result: Availability) -> Plot | None:
    """Plot the availability over time, if the method gives it."""
    points = [(p.time, p.availability) for p in result.curve if p.availability is not None]
    if len(points) < _FEWEST_POINTS:
        return None
    # The first point is at time 0, which a logarithmic axis cannot show.
    times, values = zip(*points[1:], strict=True)
    caption = Message(
        "The probability that the system works at that time. The dashed line is the long-run value."
    )
    return Plot(
        Message("Availability"),
        Axis(Message("Hours"), logarithmic=True),
        Axis(None, grid=True),
        [Line(times, values), Rule("y", result.availability)],
        _with_method(caption, result),
        height=_HEIGHT,
    )


def reliability_plot(result: Availability) -> Plot | None:
    """Plot the reliability over time, if the method gives it."""
    points = [(p.time, p.reliability) for p in result.curve if p.reliability is not None]
    if len(points) < _FEWEST_POINTS:
        return None
    times, values = zip(*points, strict=True)
    caption = Message("The probability that the system has not failed before that time.")
    return Plot(
        Message("Reliability"),
        Axis(Message("Hours")),
        Axis(None, grid=True),
        [Line(times, values)],
        _with_method(caption, result),
        height=_HEIGHT,
    )


def _with_method(caption: Text, result: Availability) -> Text:
    if result.method == "simulation":
        return sentences(caption, Message("The curve is estimated by simulation."))
    return caption
