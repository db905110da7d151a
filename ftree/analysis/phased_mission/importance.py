"""What the changes do, and how the importance of the events shifts, over the whole cycle."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from ftree.analysis.fault_tree.importance import Solved, Thresholds, rank_events
from ftree.analysis.fault_tree.levels import stages_of_events
from ftree.domain.dates import date_at
from ftree.domain.laws.unavailability import Array
from ftree.messages import ModelError

from .mission_model import MissionModel, batches
from .results import ChangeOutcome, Ranking
from .segments import Indices, Schedule, groups, merged
from .unavailability import Curve
from .whole_cycle import WholeCycle

_EVEN_RANKINGS = 10
_MOST_RANKED_CHANGES = 20

Side = Literal["before", "after"]


def _plants(curve: Curve, intervals: Indices) -> Indices:
    schedule = curve.course.schedule
    return schedule.form[curve.segment[intervals]] // len(schedule.stages)


def _around(curve: Curve, intervals: Indices, times: Array) -> list[list[float | None]]:
    """For each time: Q, and the same for a failure in any stage."""
    cycle, plants = np.empty_like(times), _plants(curve, intervals)
    for group in groups(plants):
        whole = WholeCycle(curve.course, plants[group[0]])
        for where in batches(group, len(whole.compiled.events)):
            cycle[where] = whole.probability(curve.anchors[intervals[where]], times[where])
    return [
        list(pair)
        for pair in zip(curve.probability(intervals, times).tolist(), cycle.tolist(), strict=True)
    ]


def _unchanged(course: MissionModel) -> list[float | None]:
    """The same at time 0 for the plant as first written, which a change at 0 replaces at once."""
    schedule = course.schedule
    model = replace(schedule.model, changes=(), stated_tops=schedule.model.tops)
    try:
        first = MissionModel(
            Schedule(model, schedule.cycle, min(schedule.cycle, schedule.end)),
            course.structures,
            course.top,
        )
    except ModelError:
        return [None, None]
    return _around(Curve(first), np.zeros(1, np.intp), np.zeros(1))[0]


def change_outcomes(curve: Curve) -> Iterator[ChangeOutcome]:
    schedule = curve.course.schedule
    epochs = schedule.epochs[1:]
    times = np.array([epoch.start for epoch in epochs])
    starting = np.searchsorted(curve.anchors, times)
    befores, afters = (_around(curve, np.maximum(starting - i, 0), times) for i in (1, 0))
    for epoch, before, after in zip(epochs, befores, afters, strict=True):
        day = date_at(epoch.start, schedule.model.start)
        before = before if epoch.start else _unchanged(curve.course)
        for change in epoch.changes:
            yield ChangeOutcome(
                name=change.name,
                label=change.label,
                time=epoch.start,
                date=day.date().isoformat() if day else None,
                before=before[0],
                after=after[0],
                cycle_before=before[1],
                cycle_after=after[1],
            )


def rankings(curve: Curve, thresholds: Thresholds) -> Iterator[Ranking]:
    """At even steps through the mission, and on both sides of each change's first occurrence."""
    schedule, resources = curve.course.schedule, curve.course.structures.resources
    changes = {epoch.start: tuple(c.name for c in epoch.changes) for epoch in schedule.epochs[1:]}
    firsts: dict[str, float] = {}
    for time, names in changes.items():
        firsts = dict.fromkeys(names, time) | firsts
    turns = sorted({time for time in firsts.values() if time > 0})[:_MOST_RANKED_CHANGES]
    even = (schedule.end * step / _EVEN_RANKINGS for step in range(1, _EVEN_RANKINGS))
    apart = [time for time in even if all(abs(time - turn) > schedule.end / 100 for turn in turns)]
    solved = {}
    for time in merged(np.array([*turns, schedule.end]), np.array(apart)).tolist():
        place = int(np.searchsorted(curve.ends, time * (1 - 1e-11)))
        names = changes.get(float(curve.ends[place]), ()) if curve.ends[place] <= time else ()
        sides: list[tuple[Side | None, int]] = [("before" if names else None, place)]
        sides += [("after", place + 1)] if names and time < schedule.end else []
        for side, interval in sides:
            plant = int(_plants(curve, np.array([interval]))[0])
            if plant not in solved:
                whole = WholeCycle(curve.course, plant)
                cut_sets = whole.compiled.diagram.minimal_sets(whole.compiled.roots[0], False)
                stages = stages_of_events(whole.model, resources)
                if stages is not None:
                    for name, (real, own) in whole.extras.items():
                        stages[name] = tuple(s for s in stages.get(real, ()) if s in own)
                solved[plant] = whole, cut_sets, stages
            (whole, cut_sets, stages), when = (
                solved[plant],
                (curve.anchors[[interval]], np.array([time])),
            )
            occurs, absent = whole.chances(*when)
            probability = float(whole.probability(*when)[0])
            now = Solved(whole.compiled, cut_sets, occurs[:, 0], absent[:, 0], probability)
            importance = rank_events(whole.model, now, stages, thresholds)
            yield Ranking(
                time=time, side=side, changes=names, probability=probability, importance=importance
            )
