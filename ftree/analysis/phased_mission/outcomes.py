"""The figures of a timeline: for the whole mission, and for each stage."""

import math
from collections.abc import Iterator

import numpy as np

from ftree.domain.laws.arrays import Array

from .components.models import hazard_rise
from .mission_model import MissionModel
from .points import find_peak
from .reliability.bounds import as_side_work, failure_bounds
from .reliability.first_failure import hazard_bounds
from .reliability.mttf import common_causes_without_rate, mttf_without_repair
from .reliability.mttf_repair import mttf_of_settling_plant, mttf_with_repair
from .reliability.survival import Survival
from .reliability.work import MAIN_RESULT_WORK, Work
from .results import Figure, Mission, Points, StageOutcome
from .totals import IntervalTotals
from .unavailability import UnavailabilityCurve


def mission_outcome(
    curve: UnavailabilityCurve, totals: IntervalTotals, survival: Survival | None, points: Points
) -> Mission:
    """Return the figures of the whole mission. `survival` is its exact solution, if it has one."""
    mission, schedule = curve.mission, curve.mission.schedule
    peak, peak_time = find_peak(curve, totals.highest, points)
    average = min(float(totals.downtime.sum()) / schedule.end, peak)
    expected_failures = None if totals.failures is None else float(totals.failures.sum())

    mttf = None
    if survival is not None:
        # Adding zero turns -0.0 into 0.0.
        failure = Figure(-math.expm1(-survival.total_hazard) + 0.0)
        if mission.is_coherent:
            mttf = mttf_without_repair(mission, survival)
            if mttf and mttf.method == "lower bound":
                mttf = mttf_of_settling_plant(mission) or mttf
    else:
        failure = failure_bounds(curve, _highest_counted(mission, totals), expected_failures)
        if mission.has_repair or mission.falling_events:
            mean_up_time = None
            if expected_failures and not totals.initial_probability:
                mean_up_time = (1 - average) * schedule.end / expected_failures
            mttf = mttf_with_repair(mission, mean_up_time)

    cycles = (
        float(f"{schedule.end / schedule.cycle_length:.12g}") if schedule.model.stages else None
    )
    return Mission(
        duration=schedule.end,
        cycles=cycles,
        failure_probability=failure.value,
        method=failure.method,
        interval=failure.interval,
        average_probability=average,
        peak_probability=peak,
        peak_time=peak_time,
        mean_time_to_failure=None if common_causes_without_rate(mission) else mttf,
        expected_failures=expected_failures,
        failure_frequency=None if expected_failures is None else expected_failures / schedule.end,
    )


def _highest_counted(mission: MissionModel, totals: IntervalTotals) -> float:
    """Return the largest Q at a time when a true top event fails the mission.

    If components can recover, that is any time. Otherwise only the ends of intervals count.
    """
    if mission.has_repair or mission.falling_events:
        return totals.highest.probability
    return float(totals.probability_at_ends.max())


def _first_failures_with_repair(mission: MissionModel) -> Array | None:
    """Return the probability that the first failure comes in each segment, if that is exact."""
    ends = mission.schedule.ends[:-1]
    hazards = hazard_bounds(as_side_work(mission), ends, Work(MAIN_RESULT_WORK))
    if not hazards.is_exact:
        return None
    before = np.append(0, hazards.lower[:-1])
    return np.asarray(np.exp(-before) * -np.expm1(-hazard_rise(before, hazards.lower)))


def stage_outcomes(
    curve: UnavailabilityCurve, totals: IntervalTotals, survival: Survival | None, figures: Mission
) -> Iterator[StageOutcome]:
    """Yield the figures of each stage, over all its cycles."""
    schedule = curve.mission.schedule
    stage_of_interval = schedule.stage[curve.segment[:-1]]
    interval_lengths = (curve.ends - curve.starts)[:-1]
    first_failures = None
    if survival is not None:
        first_failures = survival.first_failures()
    elif schedule.model.stages and figures.method == "exact":
        first_failures = _first_failures_with_repair(curve.mission)
    for number, stage in enumerate(schedule.model.stages):
        is_in_stage = stage_of_interval == number
        probability = first_failure = average = expected_failures = None
        last_segment = schedule.last_segment_of(number)
        if last_segment is not None:
            last_interval = np.searchsorted(curve.segment, last_segment, "right") - 1
            probability = float(totals.probability_at_ends[last_interval])
        if first_failures is not None:
            first_failure = float(first_failures[schedule.stage[:-1] == number].sum())
        if time_in_stage := float(interval_lengths[is_in_stage].sum()):
            average = min(float(totals.downtime[is_in_stage].sum()) / time_in_stage, 1)
        if totals.failures is not None:
            expected_failures = float(totals.failures[is_in_stage].sum())
        yield StageOutcome(
            name=stage.name,
            label=stage.label,
            top=curve.mission.top_of(number),
            probability=probability,
            first_failure=first_failure,
            average_probability=average,
            expected_failures=expected_failures,
        )
