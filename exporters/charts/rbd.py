"""The charts of spares and of availability."""

import numpy as np

from ftree.analysis.availability.results import Availability
from ftree.analysis.redundancy_allocation.results import Improvement

from ..diagrams.primitives import GREY
from ..report.blocks import Beside, Chart
from .base import COLOURS, NARROW, WIDE, add_legend, canvas, finished


def cost_curve(result: Improvement) -> Chart | None:
    title, points = "Reliability against cost", result.curve
    if len(points) < 2:
        return None
    with canvas(WIDE, 3.6, title) as axes:
        costs, values = [own.cost for own in points], [own.reliability for own in points]
        marker = "o" if len(points) < 60 else None
        marks = {
            "best plan found": axes.step(
                costs, values, where="post", color=COLOURS[0], marker=marker, markersize=3
            )[0]
        }
        marks["this plan"] = axes.plot(
            result.cost, result.reliability_after, "D", color=COLOURS[1], markersize=8
        )[0]
        if result.target is not None:
            marks["target"] = axes.axhline(result.target, color=GREY, linestyle="--", linewidth=1)
        if result.budget is not None and result.budget <= 1.5 * costs[-1]:
            marks["budget"] = axes.axvline(result.budget, color=GREY, linestyle=":", linewidth=1.2)
        axes.set(xlabel="Cost of the spares", ylabel="Reliability")
        axes.ticklabel_format(useOffset=False)
        axes.grid(axis="y")
        add_legend(axes, list(marks.values()), list(marks))
        return finished(
            title, axes, "Away from this plan, a still better one may exist for the same cost."
        )


def availability_curves(result: Availability) -> Beside | None:
    charts, estimated = [], " It is estimated by simulation." * (result.method == "simulation")
    for key, caption in (
        ("availability", "The chance of working at that time. Dashes mark the long run."),
        ("reliability", "The chance of no failure so far."),
    ):
        known = [
            (own.time, getattr(own, key)) for own in result.curve if getattr(own, key) is not None
        ]
        if len(known) < 3:
            continue
        (times, values), title = np.transpose(known), key.capitalize()
        with canvas(NARROW, 3.1, title) as axes:
            start = int(key == "availability")
            axes.plot(times[start:], values[start:], color=COLOURS[0], linewidth=1.5)
            if start:
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter("{x:g}")
                axes.axhline(result.availability, color=GREY, linestyle="--", linewidth=1)
            axes.ticklabel_format(axis="y", useOffset=False)
            axes.set(xlabel="Hours")
            axes.grid(axis="y")
            charts.append(finished(title, axes, caption + estimated))
    return Beside(charts) if charts else None
