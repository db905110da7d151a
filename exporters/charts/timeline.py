"""Charts over the time of a mission."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.quantities import HOURS_A_YEAR

from ..diagrams.primitives import GREY, INK
from ..report.blocks import Chart
from ..report.formatting import probability
from .base import COLOURS, WIDE, add_legend, canvas, finished, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("-", "--", "-.", ":")
_MARKERS = "osD^vP"
_COLUMNS = 700
_MOST_STAGE_BANDS = 60


def _time_axis(axes: "Axes", timeline: Timeline) -> float:
    """Marks the changes by number, and returns the hours in the axis's unit."""
    end = timeline.mission.duration
    unit, name = (HOURS_A_YEAR, "Years") if end >= 2 * HOURS_A_YEAR else (1.0, "Hours")
    start = timeline.model.start
    axes.set(xlim=(0, end / unit), xlabel=name + (f" from {start.date()}" if start else ""))
    axes.grid(axis="y")
    numbers = {change.name: index for index, change in enumerate(timeline.model.changes, 1)}
    marks: dict[int, tuple[float, list[int]]] = {}
    for change in timeline.changes:
        marks.setdefault(round(60 * change.time / end), (change.time / unit, []))[1].append(
            numbers[change.name]
        )
    across = axes.get_xaxis_transform()
    for time, own in marks.values():
        axes.axvline(time, color=GREY, linestyle=":", linewidth=1)
        label = ",".join(map(str, sorted(set(own))[:3]))
        axes.text(
            time,
            0.99,
            label,
            ha="center",
            va="top",
            fontsize=8,
            transform=across,
            bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": GREY, "lw": 0.6},
        )
    return unit


def _change_key(timeline: Timeline) -> str:
    made = {change.name for change in timeline.changes}
    names = [f"{i} {c.name}" for i, c in enumerate(timeline.model.changes, 1) if c.name in made]
    return f" Changes: {', '.join(names)}." * bool(names)


def curve(timeline: Timeline) -> Chart:
    title, points, names = "Q over time", timeline.points, [stage.name for stage in timeline.stages]
    stage_ends = (timeline.mission.cycles or 0) * len(names)
    with canvas(WIDE, 3.8, title) as axes:
        unit, handles = _time_axis(axes, timeline), []
        times, caption = (
            points.time / unit,
            "Q is the probability that the top event in force holds.",
        )
        if stage_ends > _MOST_STAGE_BANDS:
            caption = "Each line is the highest Q in that stage, cycle after cycle."
            for index in range(len(names)):
                own = points.stage_numbers == index
                columns = min(_COLUMNS, int(timeline.mission.cycles or 1))
                x, _, high = _envelope(times[own], points.probability[own], columns)
                handles += axes.plot(
                    x, high, _DASHES[index % 4], color=COLOURS[index % 6], linewidth=1.4
                )
        else:
            x, low, high = _envelope(times, points.probability, _COLUMNS)
            axes.plot(x, high, color=INK, linewidth=1.4)
            if len(x) < len(times):
                axes.fill_between(x, low, high, color=INK, alpha=0.15, linewidth=0)
                caption += " The band is its range, where it moves too fast to draw."
            handles = _stage_bands(axes, times, points.stage_numbers, len(names))
        mean = timeline.mission.average_probability
        handles.append(axes.axhline(mean, color=GREY, linewidth=0.8, linestyle=(0, (8, 3))))
        axes.set(ylim=(0, 1.12 * timeline.mission.peak_probability or 1), ylabel="Q")
        add_legend(axes, handles, [*names, f"average {probability(mean, 3)}"])
        return finished(title, axes, caption + _change_key(timeline))


def _stage_bands(axes: "Axes", times: Any, stages: Any, count: int) -> list[Any]:
    from matplotlib.patches import Patch

    looks: list[Any] = [
        {"facecolor": COLOURS[i % 6], "alpha": 0.2, "linewidth": 0} for i in range(count)
    ]
    firsts = np.flatnonzero(np.diff(stages, prepend=-1))
    for first, end in zip(firsts, [*times[firsts[1:]], times[-1]], strict=True) if count else ():
        axes.axvspan(times[first], end, **looks[stages[first]])
    return [Patch(**look) for look in looks]


def _envelope(times: Any, values: Any, columns: int) -> tuple[Any, Any, Any]:
    """The points themselves if they are few, else the lowest and highest in each column."""
    if len(times) <= 2 * columns or columns == _COLUMNS > len(times) / 4:
        return times, values, values
    column = np.minimum(times / times[-1] * columns, columns - 1).astype(int)
    firsts = np.flatnonzero(np.diff(column, prepend=-1))
    middles = (times[firsts] + np.maximum.reduceat(times, firsts)) / 2
    return middles, np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)


def shifting_importance(timeline: Timeline) -> Chart | None:
    """Events that fare alike throughout share one line."""
    title, lines, rankings = "The leading events over time", defaultdict(list), timeline.rankings
    for name in {name: None for ranking in rankings for name in ranking.importance}:
        shares = (getattr(r.importance.get(name), "fussell_vesely", 0) or 0 for r in rankings)
        lines[tuple(round(share, 9) for share in shares)].append(name)
    leaders = sorted(filter(any, lines), key=max, reverse=True)[:6]
    if not leaders:
        return None
    with canvas(WIDE, 3.6, title) as axes:
        unit, handles = _time_axis(axes, timeline), []
        for index, own in enumerate(leaders):
            look: Any = {
                "color": COLOURS[index],
                "marker": _MARKERS[index],
                "markersize": 4,
                "linewidth": 1.2,
            }
            handles += axes.plot(
                [r.time / unit for r in rankings], [100 * s for s in own], clip_on=False, **look
            )
        axes.set(ylim=(0, 115 * max(leaders[0])), ylabel="Fussell-Vesely, %")
        add_legend(
            axes,
            handles,
            [
                short(lines[own][0], 16) + f" +{len(lines[own]) - 1}" * (len(lines[own]) > 1)
                for own in leaders
            ],
        )
        caption = (
            "Marks are computed, and lines only join them. +n counts further events that fare "
            "alike."
        )
        return finished(title, axes, caption + _change_key(timeline))
