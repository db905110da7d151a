"""Ranks the basic events by their importance for a failure in any stage, at several times."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ftree.analysis.fault_tree.importance import SolvedTop, Thresholds, rank_events
from ftree.analysis.fault_tree.stage_levels import stages_of_events

from .mission_model import MissionModel
from .results import Ranking
from .segments import Schedule, merge_times
from .unavailability import UnavailabilityCurve
from .whole_cycle import WholeCycle

_EVEN_STEPS = 10
_MOST_RANKED_CHANGES = 20
# An even step is left out if it is within one such part of the mission from a ranked change.
_MISSION_PARTS = 100
# A time that passes the end of an interval by this fraction differs from it only by rounding.
_ROUNDING = 1e-11


class _RankedInstant(NamedTuple):
    time: float
    interval: int
    side: Literal["before", "after"] | None
    changes: tuple[str, ...]


def rankings(curve: UnavailabilityCurve, thresholds: Thresholds) -> Iterator[Ranking]:
    """Rank at even steps of the mission, and on both sides of each change's first occurrence."""
    rankers: dict[int, _Ranker] = {}
    for instant in _ranked_instants(curve):
        configuration = int(curve.configuration_of(np.array([instant.interval]))[0])
        if configuration not in rankers:
            rankers[configuration] = _Ranker(curve.mission, configuration, thresholds)
        yield rankers[configuration].rank(instant, curve.anchors[instant.interval])


def _ranked_instants(curve: UnavailabilityCurve) -> Iterator[_RankedInstant]:
    schedule = curve.mission.schedule
    changes_at = {
        epoch.start: tuple(change.name for change in epoch.changes) for epoch in schedule.epochs[1:]
    }
    for time in _ranked_times(schedule, changes_at):
        interval = int(np.searchsorted(curve.ends, time * (1 - _ROUNDING)))
        interval_end = float(curve.ends[interval])
        changes = changes_at.get(interval_end, ()) if interval_end <= time else ()
        yield _RankedInstant(time, interval, "before" if changes else None, changes)
        if changes and time < schedule.end:
            yield _RankedInstant(time, interval + 1, "after", changes)


def _ranked_times(schedule: Schedule, changes_at: dict[float, tuple[str, ...]]) -> list[float]:
    first_occurrences: dict[str, float] = {}
    for time, names in changes_at.items():
        for name in names:
            first_occurrences.setdefault(name, time)
    change_times = sorted({time for time in first_occurrences.values() if time > 0})
    change_times = change_times[:_MOST_RANKED_CHANGES]

    least_gap = schedule.end / _MISSION_PARTS
    even_times = [schedule.end * step / _EVEN_STEPS for step in range(1, _EVEN_STEPS)]
    even_times = [
        time for time in even_times if all(abs(time - other) > least_gap for other in change_times)
    ]
    times = merge_times(np.array([*change_times, schedule.end]), np.array(even_times))
    return [float(time) for time in times]


class _Ranker:
    """Keeps what the rankings of one configuration share: its BDD, cut sets and stages."""

    def __init__(self, mission: MissionModel, configuration: int, thresholds: Thresholds) -> None:
        self._thresholds = thresholds
        self._cycle = WholeCycle(mission, configuration)
        compiled = self._cycle.compiled
        self._cut_sets = compiled.diagram.minimal_sets(compiled.roots[0], False)
        self._stages_of_event = stages_of_events(self._cycle.model, mission.logic.limits)
        if self._stages_of_event is not None:
            for name, demand in self._cycle.stage_demands.items():
                stages = self._stages_of_event.get(demand.event, ())
                self._stages_of_event[name] = tuple(
                    stage for stage in stages if stage in demand.stages
                )

    def rank(self, instant: _RankedInstant, anchor: float) -> Ranking:
        cycle, anchors, times = self._cycle, np.array([anchor]), np.array([instant.time])
        q, p = cycle.event_probabilities(anchors, times)
        probability = float(cycle.probability(anchors, times)[0])
        solved = SolvedTop(cycle.compiled, self._cut_sets, q[:, 0], p[:, 0], probability)
        return Ranking(
            time=instant.time,
            side=instant.side,
            changes=instant.changes,
            probability=probability,
            importance=rank_events(cycle.model, solved, self._stages_of_event, self._thresholds),
        )
