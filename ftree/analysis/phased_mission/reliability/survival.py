"""The exact probability that a mission without repair has not failed, segment by segment."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ftree import kernel
from ftree.domain.laws.arrays import Array

from ..arrays import Indices
from ..mission_model import MissionModel
from ..segments import Schedule
from ..unavailability import UnavailabilityCurve
from .esary_ziehms import IndependentPart, TooManyChecksError
from .independent_parts import independent_parts

# The earlier checks that one independent part may refer to, summed over its diagrams.
MOST_CHECKS = 60_000
# A bound or a mean time is not the main result, so it gets only this fraction of the checks.
_SIDE_RESULT_SHARE = 0.05


class Survival:
    """The reliability of a mission, as cumulative hazards: R = exp(-hazard).

    Attributes
    ----------
    conditional_hazard
        Takes segments and a time in each. Gives -ln P(a check at that time passes), given that
        all the earlier segments were survived.
    segment_hazards
        The conditional hazard at the end of each segment.
    hazard_before
        The cumulative hazard at the start of each segment.
    """

    def __init__(
        self, schedule: Schedule, conditional_hazard: Callable[[Indices, Array], Array]
    ) -> None:
        self.conditional_hazard = conditional_hazard
        ends = schedule.ends[:-1]
        self.segment_hazards = conditional_hazard(np.arange(len(ends)), ends)
        self.hazard_before = np.concatenate([[0], np.cumsum(self.segment_hazards)[:-1]])

    @property
    def total_hazard(self) -> float:
        return float(self.hazard_before[-1] + self.segment_hazards[-1])

    def first_failures(self) -> Array:
        """Return the probability that the mission's first failure comes in each segment."""
        return np.asarray(np.exp(-self.hazard_before) * -np.expm1(-self.segment_hazards))


def exact_survival(mission: MissionModel, is_side_result: bool = False) -> Survival | None:
    """Solve the mission as if nothing were repaired. Return None if the diagrams are too large."""
    schedule = mission.schedule
    has_one_segment = len(schedule.ends[:-1]) == 1
    if has_one_segment and not mission.has_repair:
        return Survival(schedule, partial(_hazard_from_curve, UnavailabilityCurve(mission)))
    most_checks = int(MOST_CHECKS * _SIDE_RESULT_SHARE) if is_side_result else MOST_CHECKS
    with suppress(TooManyChecksError, kernel.OutOfMemory):
        parts = [
            IndependentPart(mission, terms, most_checks) for terms in independent_parts(mission)
        ]
        return Survival(schedule, partial(_hazard_of_parts, parts))
    return None


def _hazard_of_parts(parts: list[IndependentPart], segments: Indices, times: Array) -> Array:
    return sum((part.conditional_hazard(segments, times) for part in parts), np.zeros_like(times))


def _hazard_from_curve(curve: UnavailabilityCurve, segments: Indices, times: Array) -> Array:
    """Return -ln(1 - Q). With a single segment, there is no earlier check to depend on."""
    intervals = np.searchsorted(curve.ends, times)
    q = curve.probability(intervals, times)
    p = curve.probability(intervals, times, complement=True)
    with np.errstate(divide="ignore", over="ignore"):
        return np.log1p(q / p)
