"""The chance that the mission fails, and when: exact where that can be had, else bounded."""

import math
from contextlib import suppress

import numpy as np

from ftree import kernel
from ftree.domain.laws.quadrature import integrate
from ftree.domain.laws.unavailability import Array
from ftree.messages import LimitError, ModelError

from .component_models import Behaviour, Fixed
from .exact_reliability import Survival, TooManyChecksError
from .mission_model import MissionModel
from .results import Figure
from .segments import Indices, Schedule
from .unavailability import Curve

# A diagram that would only tighten a bound is not worth more.
_BYTES_FOR_A_BOUND = 2**28
_SIDE_EFFORT = 0.05
# How far past the mission the mean time to failure is followed.
_MOST_SEGMENTS = 100_000
_MOST_EPOCHS = 200
_LONGEST = 1e22
_GROWTH = 16
# With more segments than this, the sum over their ends stands for the integral.
_MOST_INTEGRATED = 3000
# A hazard that leaves a chance of 1e-13.
_CERTAIN = 30.0


class _OneCheck(Survival):
    """With a single segment, surviving is just the top event not holding."""

    def __init__(self, course: MissionModel) -> None:
        self._curve = Curve(course)
        self.steps = self.hazard(np.zeros(1, np.intp), course.schedule.ends[:1])
        self.before = np.zeros(1)

    def hazard(self, segments: Indices, times: Array) -> Array:
        intervals = np.searchsorted(self._curve.ends, times)
        fails, survives = (
            self._curve.probability(intervals, times, side) for side in (False, True)
        )
        with np.errstate(divide="ignore", over="ignore"):
            return np.log1p(fails / survives)


def survival_of(course: MissionModel, effort: float = 1.0) -> Survival | None:
    """As if nothing were repaired. None if the exact diagrams are out of reach."""
    if len(course.logic) == 2 and not course.repaired:
        return _OneCheck(course)
    with suppress(TooManyChecksError, kernel.OutOfMemory):
        return Survival(course, effort)
    return None


def bounded_failure(curve: Curve, seen: float, expected: float | None) -> Figure:
    """`seen` is the largest Q that counts as a failure, and `expected` the number of failures."""
    course = curve.course
    low = max(seen, -math.expm1(-_series_hazard(curve)))
    high = min(1.0, math.inf if expected is None else expected)
    if (
        course.repaired
        and high > low * (1 + 1e-9)
        and (found := _unrepaired(course, course.schedule))
    ):
        high = min(high, -math.expm1(-found[1].total))
    high = max(high, low)
    return Figure(high, "upper bound", (low, high))


def _only_helped_by_repair(course: MissionModel) -> bool:
    laws = [law for history in course.named.values() for law in history.laws]
    return course.coherent and not course.free and not any(law.disturbed for law in laws)


def _unrepaired(course: MissionModel, schedule: Schedule) -> tuple[MissionModel, Survival] | None:
    """The same plant with no repair, which fails sooner, if that is cheap to solve."""
    if not _only_helped_by_repair(course):
        return None
    structures = course.structures.using(course.structures.resources.lesser(_BYTES_FOR_A_BOUND))
    other = MissionModel(schedule, structures, course.top, repairs=False)
    survival = survival_of(other, _SIDE_EFFORT)
    return (other, survival) if survival else None


def lifetime_without_repair(course: MissionModel, survival: Survival) -> Figure | None:
    if not course.divided:
        return mean_time_to_failure(course, survival)
    if not (found := _unrepaired(course, course.schedule)):
        return None
    mean = mean_time_to_failure(*found)
    return mean._replace(method="estimate") if mean.method == "exact" else mean


def lifetime_with_repair(course: MissionModel, up_time: float | None) -> Figure | None:
    """`up_time` is the mean time from one failure's end to the next."""
    schedule = course.schedule
    laws = [history for history in course.named.values() if not history.repaired]
    # A part that stays failed stops every cycle anew, which makes the up time far too short.
    if len(course.used) > 1 and any(
        type(law) not in (Fixed, Behaviour) for h in laws for law in h.laws
    ):
        estimate = None
    else:
        estimate = up_time
    brief = Schedule(schedule.model, schedule.cycle, min(schedule.end, up_time or math.inf))
    found = _unrepaired(course, brief)
    bound = mean_time_to_failure(*found) if found else Figure(0.0)
    least = bound.interval[0] if bound.interval else bound.value
    if math.isinf(least):
        return bound
    if estimate is not None and estimate >= least * (1 - 1e-6):
        return Figure(max(estimate, least), "estimate", (least, math.inf))
    return Figure(least, "lower bound", (least, math.inf)) if least else None


def _series_hazard(curve: Curve) -> float:
    """The hazard of the events that alone cause the top event, while they do."""
    course, total = curve.course, 0.0
    for literal, structure in course.used.items():
        own = np.flatnonzero(curve.logic[:-1] == literal)
        rows = [course.histories[event] for event in structure.single_points()]
        times = curve.anchors[own], curve.starts[own], curve.ends[own]
        exposures = {history: history.exposure(*times).sum() for history in set(rows)}
        total += math.fsum(exposures[history] for history in rows)
    return total


def mean_time_to_failure(course: MissionModel, survival: Survival) -> Figure:
    """The integral of the chance of no failure so far, with the cycles going on for ever."""
    earlier = math.nan
    while survival.total < _CERTAIN:
        schedule = course.schedule
        if schedule.end > _LONGEST and survival.total <= earlier * (1 + 1e-12):
            return Figure(math.inf)
        longer = _longer(course, survival.total)
        if longer is None:
            reached = _restricted_mean(course, survival)
            least = reached.interval[0] if reached.interval else reached.value
            return Figure(least, "lower bound", (least, math.inf))
        earlier, (course, survival) = survival.total, longer
    return _restricted_mean(course, survival)


def _longer(course: MissionModel, hazard: float) -> tuple[MissionModel, Survival] | None:
    schedule, model = course.schedule, course.schedule.model
    # If the hazard went on as it has so far.
    needed = schedule.end * _CERTAIN / max(hazard, 1e-100)
    end = min(schedule.end * _GROWTH, max(needed, 2 * schedule.end))
    if model.stages:
        end = min(end, schedule.cycle * (_MOST_SEGMENTS // len(model.stages)))
    for change in model.changes:
        end = min(end, change.at + (change.every or math.inf) * _MOST_EPOCHS)
    hopeless = len(course.logic) > _MOST_INTEGRATED and needed > 4 * end
    if hopeless or end < 1.5 * schedule.end or end > _LONGEST * _GROWTH**2:
        return None
    # A law or a change that is sound within the mission need not be so far beyond it.
    with suppress(ModelError, LimitError):
        longer = MissionModel(
            Schedule(model, schedule.cycle, end), course.structures, course.top, repairs=False
        )
        if _only_helped_by_repair(longer) and (course.repaired or not longer.repaired):
            survival = survival_of(longer, _SIDE_EFFORT)
            return (longer, survival) if survival else None
    return None


def _restricted_mean(course: MissionModel, survival: Survival) -> Figure:
    count = int(np.searchsorted(survival.before, _CERTAIN))
    starts, ends = course.schedule.starts[:count], course.schedule.ends[:count]
    if count > _MOST_INTEGRATED:
        entering = np.exp(-survival.before[:count]) * (ends - starts)
        low, high = float((entering * np.exp(-survival.steps[:count])).sum()), float(entering.sum())
        return Figure((low + high) / 2, "estimate", (low, high))

    def surviving(segments: Indices, times: Array) -> Array:
        return np.atleast_2d(np.exp(-survival.before[segments] - survival.hazard(segments, times)))

    values, converged = integrate(surviving, starts, ends)
    return Figure(float(values.sum()), "exact" if converged else "estimate")
