"""The probability that a mission with repair fails, or bounds where there is no exact value."""

import copy
import math
from typing import NamedTuple

import numpy as np

from ..mission_model import MissionModel
from ..results import Figure
from ..segments import Schedule
from ..unavailability import UnavailabilityCurve
from .demands import single_point_demand_hazard
from .first_failure import hazard_bounds
from .survival import Survival, exact_survival
from .work import MAIN_RESULT_WORK, HazardBounds, Work

# A diagram that would only tighten a bound is not worth more memory than this.
_BYTES_FOR_A_BOUND = 2**28
# Bounds within this factor of each other need no tightening.
_TIGHT = 1 + 1e-9


class SolvedMission(NamedTuple):
    """A mission without repair, and its exact solution."""

    mission: MissionModel
    survival: Survival


def failure_bounds(
    curve: UnavailabilityCurve, highest_probability: float, expected_failures: float | None
) -> Figure:
    """Return the probability that the mission fails: exact, or an upper bound with its interval.

    What `first_failure` leaves open is bounded for the whole mission too. The lower bounds are
    `highest_probability`, which is the largest Q that counts as a failure, and the probability that
    a single point of failure fails. The upper bounds are the expected number of failures (Markov's
    inequality), and the probability that the same mission fails without repair.
    """
    mission = curve.mission
    single_points = _single_point_hazard(curve) + single_point_demand_hazard(mission)
    least = max(highest_probability, -math.expm1(-single_points))
    if least >= 1:
        return Figure(1.0, "upper bound", (1.0, 1.0))
    end = np.array([mission.schedule.end])
    figure = figure_of(hazard_bounds(as_side_work(mission), end, Work(MAIN_RESULT_WORK)))
    if figure.interval is None:
        return figure
    lower, upper = figure.interval
    lower = max(lower, least)
    if expected_failures is not None:
        upper = min(upper, expected_failures)
    if upper > lower * _TIGHT and (exact := _unreliability_of_block(mission)) is not None:
        return Figure(exact)
    if mission.has_repair and upper > lower * _TIGHT:
        unrepaired = solve_without_repair(mission, mission.schedule)
        if unrepaired is not None:
            upper = min(upper, -math.expm1(-unrepaired.survival.total_hazard))
    upper = max(upper, lower)
    return Figure(upper, "upper bound", (lower, upper))


def figure_of(hazard: HazardBounds) -> Figure:
    """Return the probability of failure by the last of the times."""
    # Adding zero turns -0.0 into 0.0.
    lower, upper = (-math.expm1(-bound[-1]) + 0.0 for bound in (hazard.lower, hazard.upper))
    if hazard.is_exact:
        return Figure(upper)
    return Figure(upper, "upper bound", (min(lower, upper), upper))


def as_side_work(mission: MissionModel) -> MissionModel:
    """Return a view of the mission whose new diagrams get only a little memory."""
    view = copy.copy(mission)
    view.logic = mission.logic.with_limits(
        mission.logic.limits.for_optional_work(_BYTES_FOR_A_BOUND)
    )
    return view


def _unreliability_of_block(mission: MissionModel) -> float | None:
    """Solve a system file by its own chains, which are smaller where elements are identical."""
    model, top = mission.schedule.model, mission.top_of(0)
    if model.system is None or model.evolves or len(mission.structure_functions) > 1:
        return None
    from ftree.analysis.rbd.mission_reliability import strict_unreliability

    return strict_unreliability(model, top, mission.schedule.end, mission.logic.limits)


def repair_only_helps(mission: MissionModel) -> bool:
    """Return whether the plant is sure to fail no later without repair than with it."""
    has_disruptive_tests = any(
        component.has_disruptive_tests
        for history in mission.distinct_histories
        for component in history.component_models
    )
    return mission.is_coherent and not mission.falling_events and not has_disruptive_tests


def solve_without_repair(mission: MissionModel, schedule: Schedule) -> SolvedMission | None:
    """Solve the same plant without repair. Return None if that is no bound, or costs too much."""
    if not repair_only_helps(mission):
        return None
    logic = mission.logic.with_limits(mission.logic.limits.for_optional_work(_BYTES_FOR_A_BOUND))
    unrepaired = MissionModel(schedule, logic, mission.top, with_repair=False)
    survival = exact_survival(unrepaired, is_side_result=True)
    return None if survival is None else SolvedMission(unrepaired, survival)


def _single_point_hazard(curve: UnavailabilityCurve) -> float:
    """Return the hazard that events accumulate while they are single points of failure."""
    mission = curve.mission
    total = 0.0
    for literal, function in mission.structure_functions.items():
        intervals = np.flatnonzero(curve.top_literals[:-1] == literal)
        anchors, starts, ends = (
            curve.anchors[intervals],
            curve.starts[intervals],
            curve.ends[intervals],
        )
        histories = [mission.histories[event] for event in function.single_points_of_failure()]
        hazards = {
            history: history.hazard_between(anchors, starts, ends).sum()
            for history in set(histories)
        }
        total += math.fsum(hazards[history] for history in histories)
    return total
