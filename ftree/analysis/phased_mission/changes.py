"""The effect of each change to the plant: the probabilities just before it and just after it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftree.domain.dates import date_at
from ftree.domain.laws.arrays import Array
from ftree.messages import ModelError

from .arrays import Indices, batches, positions_by_key
from .mission_model import MissionModel
from .results import ChangeOutcome
from .segments import Schedule
from .unavailability import UnavailabilityCurve
from .whole_cycle import WholeCycle


class _FailureProbabilities(NamedTuple):
    running_stage: float | None
    any_stage: float | None


def change_outcomes(curve: UnavailabilityCurve) -> Iterator[ChangeOutcome]:
    """Yield an outcome for each occurrence of each change, in the order of time."""
    schedule = curve.mission.schedule
    epochs = schedule.epochs[1:]
    times = np.array([epoch.start for epoch in epochs])
    next_intervals = np.searchsorted(curve.anchors, times)
    just_before = _failure_probabilities(curve, np.maximum(next_intervals - 1, 0), times)
    just_after = _failure_probabilities(curve, next_intervals, times)
    for epoch, before, after in zip(epochs, just_before, just_after, strict=True):
        day = date_at(epoch.start, schedule.model.start)
        if epoch.start == 0:
            before = _before_any_change(curve.mission)
        for change in epoch.changes:
            yield ChangeOutcome(
                name=change.name,
                label=change.label,
                time=epoch.start,
                date=day.date().isoformat() if day else None,
                before=before.running_stage,
                after=after.running_stage,
                cycle_before=before.any_stage,
                cycle_after=after.any_stage,
            )


def _failure_probabilities(
    curve: UnavailabilityCurve, intervals: Indices, times: Array
) -> list[_FailureProbabilities]:
    any_stage = np.empty_like(times)
    configurations = curve.configuration_of(intervals)
    for group in positions_by_key(configurations):
        cycle = WholeCycle(curve.mission, int(configurations[group[0]]))
        for positions in batches(group, len(cycle.compiled.events)):
            anchors = curve.anchors[intervals[positions]]
            any_stage[positions] = cycle.probability(anchors, times[positions])
    running_stage = curve.probability(intervals, times)
    return list(map(_FailureProbabilities, running_stage.tolist(), any_stage.tolist()))


def _before_any_change(mission: MissionModel) -> _FailureProbabilities:
    """Evaluate the plant as it is written at time 0, although a change replaces it at once.

    That plant never runs, so it may lack data. Its probabilities are then None.
    """
    schedule = mission.schedule
    model = replace(schedule.model, changes=(), stated_tops=schedule.model.tops)
    end = min(schedule.cycle_length, schedule.end)
    try:
        first_cycle = Schedule(model, schedule.cycle_length, end)
        unchanged = MissionModel(first_cycle, mission.logic, mission.top)
    except ModelError:
        return _FailureProbabilities(None, None)
    curve = UnavailabilityCurve(unchanged)
    return _failure_probabilities(curve, np.zeros(1, np.intp), np.zeros(1))[0]
