"""The mean time to failure (MTTF), with the cycles and the repeating changes going on for ever.

The MTTF is the integral of the reliability R(t). The mission is made longer and longer until
failure is almost certain, and R is then integrated over it. For plants with repair, see
`mttf_repair`.
"""

import math
from contextlib import suppress

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.laws.quadrature import integrate
from ftree.messages import LimitError, ModelError

from ..arrays import Indices
from ..mission_model import MissionModel
from ..results import Figure
from ..segments import Schedule
from .bounds import SolvedMission, repair_only_helps, solve_without_repair
from .survival import Survival, exact_survival

# At this cumulative hazard the reliability is 1e-13, and failure counts as certain.
_CERTAIN_HAZARD = 30.0
# These limit how far past its end the mission is followed.
_MOST_SEGMENTS = 100_000
_MOST_REPEATS_OF_A_CHANGE = 200
# If the hazard has stopped growing after this many hours, the MTTF is infinite.
_FOR_EVER = 1e22
# Each extension multiplies the length of the mission by a factor in this range.
_LEAST_GROWTH, _MOST_GROWTH = 1.5, 16
# With more segments than this, sums over their starts and ends replace the integral.
_MOST_INTEGRATED_SEGMENTS = 3000


def mttf_without_repair(mission: MissionModel, survival: Survival) -> Figure | None:
    """Return the MTTF of a coherent mission that has been solved exactly.

    Open-PSA gives each common cause a share of the group's probability, so it levels off below 1
    and might never occur. The MTTF gives it that share of the rate, and is then only an estimate.
    """
    if not any(history.is_share_of_group for history in mission.distinct_histories):
        return mttf_of_solved(SolvedMission(mission, survival))
    with_shared_rates = solve_without_repair(mission, mission.schedule)
    if with_shared_rates is None:
        return None
    mttf = mttf_of_solved(with_shared_rates)
    return mttf._replace(method="estimate") if mttf.method == "exact" else mttf


def common_causes_without_rate(mission: MissionModel) -> list[str]:
    """Return the common causes whose law shows no rate to share out. With any, there is no MTTF."""
    return [
        name
        for name, history in mission.histories_by_name.items()
        if any(law.is_common_cause for law in history.general_expressions)
    ]


def _lowest_value(figure: Figure) -> float:
    return figure.interval[0] if figure.interval else figure.value


def _at_least(value: float) -> Figure:
    return Figure(value, "lower bound", (value, math.inf))


def mttf_of_solved(solved: SolvedMission) -> Figure:
    """Extend the mission until failure is certain, and integrate its reliability."""
    previous_hazard = math.nan
    while solved.survival.total_hazard < _CERTAIN_HAZARD:
        hazard = solved.survival.total_hazard
        if solved.mission.schedule.end > _FOR_EVER and hazard <= previous_hazard * (1 + 1e-12):
            return Figure(math.inf)
        extended = _extend(solved.mission, hazard)
        if extended is None:
            return _at_least(_lowest_value(_integral_of_reliability(solved)))
        solved, previous_hazard = extended, hazard
    return _integral_of_reliability(solved)


def _extend(mission: MissionModel, hazard: float) -> SolvedMission | None:
    """Solve a longer mission. Return None if that is not possible, or would not help."""
    schedule = mission.schedule
    end = _extended_end(schedule, hazard)
    if end is None:
        return None
    # A law or a change that is valid within the mission need not be valid far beyond it.
    with suppress(ModelError, LimitError):
        longer_schedule = Schedule(schedule.model, schedule.cycle_length, end)
        longer = MissionModel(longer_schedule, mission.logic, mission.top, with_repair=False)
        if repair_only_helps(longer) and (mission.has_repair or not longer.has_repair):
            survival = exact_survival(longer, is_side_result=True)
            return None if survival is None else SolvedMission(longer, survival)
    return None


def _extended_end(schedule: Schedule, hazard: float) -> float | None:
    """Return the end of the next longer mission, or None if the limits leave no useful one."""
    model = schedule.model
    # Failure would be certain at this time, if the hazard went on growing as it has so far.
    needed_end = schedule.end * _CERTAIN_HAZARD / max(hazard, 1e-100)
    end = min(schedule.end * _MOST_GROWTH, max(needed_end, 2 * schedule.end))
    if model.stages:
        end = min(end, schedule.cycle_length * (_MOST_SEGMENTS // len(model.stages)))
    for change in model.changes:
        end = min(end, change.at + (change.every or math.inf) * _MOST_REPEATS_OF_A_CHANGE)
    is_out_of_reach = len(schedule.starts) > _MOST_INTEGRATED_SEGMENTS and needed_end > 4 * end
    if is_out_of_reach or end < _LEAST_GROWTH * schedule.end or end > _FOR_EVER * _MOST_GROWTH**2:
        return None
    return end


def _integral_of_reliability(solved: SolvedMission) -> Figure:
    """Integrate R(t) to the end of the mission, or until failure is certain."""
    schedule, survival = solved.mission.schedule, solved.survival
    count = int(np.searchsorted(survival.hazard_before, _CERTAIN_HAZARD))
    starts, ends = schedule.starts[:count], schedule.ends[:count]
    if count > _MOST_INTEGRATED_SEGMENTS:
        # R falls within each segment, so its values at the two ends bound the integral.
        upper_terms = np.exp(-survival.hazard_before[:count]) * (ends - starts)
        lower_terms = upper_terms * np.exp(-survival.segment_hazards[:count])
        if any(history.is_demanded for history in solved.mission.distinct_histories):
            # A demand fails at the very start of its segment.
            upper_terms *= np.exp(-survival.conditional_hazard(np.arange(count), starts))
        lower, upper = float(lower_terms.sum()), float(upper_terms.sum())
        return Figure((lower + upper) / 2, "estimate", (lower, upper))

    def reliability(segments: Indices, times: Array) -> Array:
        within_segment = survival.conditional_hazard(segments, times)
        return np.atleast_2d(np.exp(-survival.hazard_before[segments] - within_segment))

    values, converged = integrate(reliability, starts, ends)
    return Figure(float(values.sum()), "exact" if converged else "estimate")
