"""F(T) of one gate of a snapshot, found by following its mission from time 0."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.results import TimeRedundancy
from ftree.analysis.rbd.mission_reliability import is_block, time_redundancy_steps
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.engines.boolean.limits import Limits

from ..components.repair_models import RepairedAtOnce
from ..mission_model import MissionModel
from ..phase_logic import PhaseLogic
from ..results import Figure
from ..segments import Schedule
from .bounds import figure_of
from .factors import components_at
from .first_failure import hazard_of_parts
from .independent_parts import independent_parts
from .parts import Terms, single_point_of
from .work import REQUIRED_WORK, SIDE_RESULT_WORK, Work

# A reliability that nobody asked for gets this much memory, and this many segments times events.
_SIDE_RESULT_BYTES = 2**26
_SIDE_RESULT_CELLS = 1_000_000
# A mission this much longer includes the changes that are due at its end.
_JUST_AFTER = 1 + 16 * SAME_TIME


class MissionFailure(NamedTuple):
    """F(T). With `time_redundancy`, it is that of the design method."""

    figure: Figure
    time_redundancy: TimeRedundancy | None = None


def failure_in_mission(
    snapshot: Snapshot, gate: str, limits: Limits, is_required: bool
) -> MissionFailure | None:
    """Follow a gate from time 0 to the snapshot. Return None if that is too much side work."""
    schedule = _schedule_of(snapshot)
    model = schedule.model
    if not is_required:
        if len(schedule.starts) * len(model.basic_events_below([gate])) > _SIDE_RESULT_CELLS:
            return None
        limits = limits.for_optional_work(_SIDE_RESULT_BYTES)
    mission = MissionModel(schedule, PhaseLogic(model, limits), gate)
    parts = independent_parts(mission)
    tolerated = model.system.max_interruption if model.system and is_block(model, gate) else None
    outages = [_outages_of(mission, terms) if tolerated else [] for terms in parts]
    other_parts = [terms for terms, rows in zip(parts, outages, strict=True) if not rows]
    work = Work(REQUIRED_WORK if is_required else SIDE_RESULT_WORK)
    hazard = hazard_of_parts(mission, other_parts, np.array([schedule.end]), work)
    if not tolerated or not any(outages):
        return MissionFailure(figure_of(hazard))

    exposures, repair_rates = np.array([row for rows in outages for row in rows]).T
    lower, _ = time_redundancy_steps(tolerated, exposures, repair_rates, hazard.lower[0])
    upper, steps = time_redundancy_steps(tolerated, exposures, repair_rates, hazard.upper[0])
    figure = Figure(upper) if hazard.is_exact else Figure(upper, "upper bound", (lower, upper))
    return MissionFailure(figure, steps)


def _schedule_of(snapshot: Snapshot) -> Schedule:
    """Return a schedule whose segments of some length cover every moment up to the snapshot."""
    schedule = snapshot.schedule
    if schedule is None or snapshot.laws is None:
        # Without settings, the stages make no difference to one gate.
        model = snapshot.tree
        plain = replace(model, cycle=None, substitutions=(), stated_tops=model.tops)
        return Schedule(plain, snapshot.time, snapshot.time)
    if snapshot.is_after_changes and schedule.epoch[-1] != schedule.epoch[-2]:
        return Schedule(schedule.model, schedule.cycle_length, schedule.end * _JUST_AFTER)
    return schedule


def _outages_of(mission: MissionModel, terms: Terms) -> list[tuple[float, float]]:
    """Return the exposure and the repair rate under each law of a time-redundant element.

    The list is empty unless the part is one element in series, with constant rates throughout.
    """
    event, schedule = single_point_of(mission, terms), mission.schedule
    system = schedule.model.system
    if event is None or system is None or mission.logic.events[event] not in system.elements:
        return []
    history = mission.histories[event]
    numbers = components_at(history, schedule.anchors)
    rows = []
    for number, component in enumerate(history.component_models):
        if type(component) is not RepairedAtOnce:
            return []
        if not component.is_repaired or component.initial_probability or component.share != 1:
            return []
        duration = (schedule.ends - schedule.starts)[numbers == number].sum()
        rows.append((float(component.law.failure_rate * duration), component.law.repair_rate))
    return rows
