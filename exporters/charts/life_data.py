"""The charts of a failure journal."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ftree.analysis.life_data.fit import Share
from ftree.engines.lifedata.groups import GroupFit, LawFit
from ftree.engines.lifedata.laws import density, survival

from ..diagrams.primitives import GREY, INK
from ..report.blocks import Beside, Chart
from .base import COLOURS, NARROW, WIDE, add_legend, canvas, finished, plain_ticks, short

_LAWS, _BARS, _POINTS = 3, 12, 300
_DASHES = ("-", "--", ":")


def pareto_charts(shares: Sequence[Share]) -> Iterator[Beside]:
    for by in dict.fromkeys(own.by for own in shares):
        rows = [own for own in shares if own.by == by]
        if charts := [c for key in ("failures", "downtime") if (c := _pareto(rows, key, by))]:
            yield Beside(charts)


def _pareto(rows: Sequence[Share], key: str, by: str) -> Chart | None:
    ranked = sorted(((getattr(own, key), own.name) for own in rows), key=lambda own: -own[0])
    if len(ranked) < 2 or not (total := sum(value for value, _ in ranked)):
        return None
    if len(ranked) > _BARS:
        ranked[_BARS - 1 :] = [(sum(value for value, _ in ranked[_BARS - 1 :]), "all others")]
    title, values = f"{key.capitalize()} by {by}", [value for value, _ in ranked]
    with canvas(NARROW, 3.2, title) as axes:
        axes.bar(range(len(values)), values, color=COLOURS[0])
        axes.set_xticks(
            range(len(values)), [short(name, 18) for _, name in ranked], rotation=35, ha="right"
        )
        axes.set_ylabel("Hours" if key == "downtime" else "Failures")
        running = axes.twinx()
        running.plot(
            100 * np.cumsum(values) / total, "o-", color=COLOURS[1], markersize=3.5, clip_on=False
        )
        running.set(ylim=(0, 100), ylabel="Running total, %")
        running.spines["right"].set_visible(True)
        return finished(title, axes, "")


def group_charts(group: GroupFit, confidence: float) -> Iterator[Beside | Chart]:
    if len(group.survival) < 2:
        return
    laws = [own for own in group.fits if not own.flawed][:_LAWS]
    # A few hundred of the steps look the same as all of them.
    picked = np.unique(np.geomspace(1, len(group.survival), _POINTS).round().astype(int) - 1)
    picked = np.union1d(picked, np.linspace(0, len(group.survival) - 1, _POINTS).astype(int))
    yield Beside([_histogram(group, laws), _paper(group, laws, picked)])
    yield _survival(group, laws, picked, confidence)


def _lines(axes: Any, laws: Sequence[LawFit], times: Any, values: Any) -> dict[str, Any]:
    return {
        own.law: axes.plot(
            times, values(own), _DASHES[index], color=COLOURS[index + 1], linewidth=1.5
        )[0]
        for index, own in enumerate(laws)
    }


def _histogram(group: GroupFit, laws: Sequence[LawFit]) -> Chart:
    title, bins = f"{group.name}: histogram and fitted densities", group.frequencies
    with canvas(NARROW, 3.2, title) as axes:
        heights = [own.density for own in bins]
        axes.stairs(heights, [bins[0].low, *(own.high for own in bins)], fill=True, color="#9ec5e6")
        times = np.linspace(0, bins[-1].high, 200)[1:]
        marks = _lines(axes, laws, times, lambda own: density(own.law, own.parameters, times))
        axes.set(
            xlabel="Hours",
            ylabel="Density, per hour",
            xlim=(0, times[-1]),
            ylim=(0, 1.4 * max(heights)),
        )
        axes.ticklabel_format(axis="y", style="plain")
        add_legend(axes, list(marks.values()), list(marks))
        return finished(title, axes, "")


def _paper(group: GroupFit, laws: Sequence[LawFit], picked: Any) -> Chart:
    """On Weibull paper the height is the logarithm of the hazard."""
    title = f"{group.name}: probability plot"
    times, _, alive, _, _ = np.transpose(group.survival)
    hazards = -np.log((alive + np.append(1, alive[:-1])) / 2)
    with canvas(NARROW, 3.2, title) as axes:
        axes.plot(times[picked], hazards[picked], "o", color=INK, markersize=2.5)
        grid, limits = (
            np.geomspace(times[0] / 1.2, times[-1] * 1.2, 100),
            (hazards[0] / 1.5, hazards[-1] * 1.5),
        )
        marks = _lines(
            axes,
            laws,
            grid,
            lambda own: (
                -np.log(np.clip(survival(own.law, own.parameters, grid), 1e-300, 1 - 1e-15))
            ),
        )
        axes.set(
            xscale="log",
            yscale="log",
            xlabel="Hours",
            ylabel="Failed",
            xlim=(grid[0], grid[-1]),
            ylim=limits,
        )
        shares = [
            own
            for own in (1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.632, 0.95, 0.999)
            if limits[0] <= -np.log1p(-own) <= limits[1]
        ]
        axes.set_yticks(-np.log1p(-np.array(shares)), [f"{100 * own:g}%" for own in shares])
        axes.set_yticks([], minor=True)
        plain_ticks(axes.xaxis, (grid[0], grid[-1]), lambda value: f"{value:,g}", 2)
        axes.grid()
        add_legend(axes, list(marks.values()), list(marks))
        return finished(title, axes, "On this paper a Weibull law is a straight line.")


def _survival(group: GroupFit, laws: Sequence[LawFit], picked: Any, confidence: float) -> Chart:
    title = f"{group.name}: survival"
    times, _, alive, low, high = np.vstack([[0, 0, 1, 1, 1], np.array(group.survival)[picked]]).T
    with canvas(WIDE, 3, title) as axes:
        band = axes.fill_between(times, low, high, step="post", color=GREY, alpha=0.2, linewidth=0)
        marks: dict[str, Any] = {
            "Kaplan-Meier": axes.step(times, alive, where="post", color=INK, linewidth=1.2)[0]
        }
        grid = np.linspace(0, times[-1], 200)
        marks |= {f"{100 * confidence:g}% band": band}
        marks |= _lines(axes, laws, grid, lambda own: survival(own.law, own.parameters, grid))
        axes.set(xlabel="Hours", ylabel="Share surviving", xlim=(0, times[-1]))
        axes.grid(axis="y")
        add_legend(axes, list(marks.values()), list(marks))
        return finished(title, axes, "The band holds at each time by itself.")
