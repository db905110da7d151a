"""The charts of a timeline: Q over time, and the leading events over time."""

from collections import defaultdict

from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.model import Model
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.messages import Joined, Message, Text, sentences

from ...report.charts import (
    COLOURS,
    FEWEST_POINTS_FOR_BAND,
    MARKERS,
    Axis,
    Flag,
    Layer,
    Line,
    Plot,
    Rule,
    TimeCurve,
    group_name,
    shortened,
)
from ...report.formatting import described, probability
from .dates import date_ticks

_MOST_SHADED_PERIODS = 60
# The time axis has room for about this many flags. Changes that are closer share one flag.
_FLAG_POSITIONS = 60
_MOST_NUMBERS_ON_FLAG = 3
_LONGEST_LINE_NAME = 40


def probability_curve(timeline: Timeline) -> TimeCurve:
    """Return the chart of Q over the whole mission."""
    mission, points = timeline.mission, timeline.points
    stage_names = [stage.name for stage in timeline.stages]
    cycles = None
    caption: Text = Message("Q is the probability that the current top event is true.")
    if (mission.cycles or 0) * len(stage_names) > _MOST_SHADED_PERIODS:
        cycles = max(int(mission.cycles or 0), 1)
        caption = Message("Each line shows the highest Q in one stage, cycle after cycle.")
    elif len(points) >= FEWEST_POINTS_FOR_BAND:
        band = Message("Where Q changes too fast to draw, the band shows its range.")
        caption = sentences(caption, band)
    average_name = Message("average {value}", value=probability(mission.average_probability, 3))
    average = Rule("y", mission.average_probability, average_name, dash="long-dash")
    return TimeCurve(
        title=Message("Q over time"),
        value_label=Message("Unavailability Q"),
        times=points.time,
        values=points.probability,
        duration=mission.duration,
        peak=mission.peak_probability,
        time_axis=_time_axis(timeline),
        hours_per_unit=_hours_per_unit(timeline),
        stage_numbers=points.stage_numbers,
        stage_names=stage_names,
        cycles=cycles,
        start=timeline.model.start,
        marks=[*_change_flags(timeline), average],
        caption=sentences(caption, _change_key(timeline)),
    )


def leading_events_plot(timeline: Timeline) -> Plot | None:
    """Plot the Fussell-Vesely of the leading events. Events with equal values share one line."""
    events_with = _events_by_shares(timeline)
    leaders = sorted(filter(any, events_with), key=max, reverse=True)[: len(COLOURS)]
    if not leaders:
        return None
    times = [ranking.time / _hours_per_unit(timeline) for ranking in timeline.rankings]
    layers: list[Layer] = list(_change_flags(timeline))
    for shares, colour, marker in zip(leaders, COLOURS, MARKERS, strict=False):
        percentages = [100 * share for share in shares]
        name = group_name(events_with[shares])
        layers.append(Line(times, percentages, name, colour, marker=marker))
    caption = Message(
        "The marks are calculated, and the lines only join them. "
        "+n counts further events that have the same values."
    )
    lines = [_line_description(events_with[shares], timeline.model) for shares in leaders]
    key = Message("Lines: {events}.", events=Joined(lines, "; "))
    return Plot(
        Message("The leading events over time"),
        _time_axis(timeline),
        # The space above the highest line holds the flags.
        Axis(Message("Fussell-Vesely, %"), (0, 115 * max(leaders[0])), grid=True),
        layers,
        sentences(key, caption, _change_key(timeline)),
        wide=True,
        height=3.6,
    )


def _line_description(events: list[str], model: Model) -> str:
    """Return the description of the first event of a line, and count the others."""
    event = model.basic_events.get(events[0])
    name = shortened(described(events[0], "" if event is None else event.label), _LONGEST_LINE_NAME)
    return f"{name} +{len(events) - 1}" if len(events) > 1 else name


def _events_by_shares(timeline: Timeline) -> dict[tuple[float, ...], list[str]]:
    """Group the events by their Fussell-Vesely at all the times of ranking."""
    rankings = timeline.rankings
    events_with = defaultdict(list)
    for event in dict.fromkeys(name for ranking in rankings for name in ranking.importance):
        rows = [ranking.importance.get(event) for ranking in rankings]
        shares = tuple(round(row.fussell_vesely or 0, 9) if row else 0 for row in rows)
        events_with[shares].append(event)
    return events_with


def _hours_per_unit(timeline: Timeline) -> float:
    """Return the unit of the time axis: a year for a mission of two years or more, or an hour."""
    return HOURS_A_YEAR if timeline.mission.duration >= 2 * HOURS_A_YEAR else 1.0


def _time_axis(timeline: Timeline) -> Axis:
    unit, start = _hours_per_unit(timeline), timeline.model.start
    duration = timeline.mission.duration
    if start is not None and (ticks := date_ticks(start, duration)):
        in_units = [(time / unit, text) for time, text in ticks]
        return Axis(Message("Date"), (0, duration / unit), ticks=in_units)
    if start is None:
        label = Message("Years") if unit == HOURS_A_YEAR else Message("Hours")
    elif unit == HOURS_A_YEAR:
        label = Message("Years from {date}", date=start.date())
    else:
        label = Message("Hours from {date}", date=start.date())
    return Axis(label, (0, duration / unit))


def _change_numbers(timeline: Timeline) -> dict[str, int]:
    return {change.name: number for number, change in enumerate(timeline.model.changes, 1)}


def _change_flags(timeline: Timeline) -> list[Flag]:
    """Return the flags that mark each change by its number in the model."""
    numbers, unit = _change_numbers(timeline), _hours_per_unit(timeline)
    time_at: dict[int, float] = {}
    numbers_at: dict[int, set[int]] = defaultdict(set)
    for change in timeline.changes:
        position = round(_FLAG_POSITIONS * change.time / timeline.mission.duration)
        time_at.setdefault(position, change.time / unit)
        numbers_at[position].add(numbers[change.name])
    return [
        Flag(time, ",".join(map(str, sorted(numbers_at[position])[:_MOST_NUMBERS_ON_FLAG])))
        for position, time in time_at.items()
    ]


def _change_key(timeline: Timeline) -> Text | None:
    """Return the sentence that names the change of each flag, if there are any."""
    applied = {change.name for change in timeline.changes}
    numbers = _change_numbers(timeline)
    entries = Joined(
        [
            f"{numbers[change.name]} {change.label or change.name}"
            for change in timeline.model.changes
            if change.name in applied
        ],
        "; ",
    )
    return Message("Changes: {changes}.", changes=entries) if entries else None
