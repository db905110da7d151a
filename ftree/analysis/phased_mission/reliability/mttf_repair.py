"""Chooses how to find the mean time to failure of a plant whose parts are repaired or tested."""

import math
from collections.abc import Iterator
from contextlib import suppress

from ftree.messages import LimitError, Message, ModelError, Names, Problem, sentences, warning

from ..mission_model import MissionModel
from ..results import Figure
from ..segments import Schedule
from ..totals import interval_totals
from ..unavailability import UnavailabilityCurve
from .bounds import solve_without_repair
from .mttf import common_causes_without_rate, mttf_of_solved
from .mttf_integral import bounded_figure, mttf_of_pattern, mttf_until_failure
from .mttf_periods import (
    Pattern,
    after_all_changes,
    events_with_memory,
    farthest_end,
    pattern_of,
    single_points,
    with_end,
)

# The mean time between failures stands for the time to the first only in a plant that is mostly up.
_HIGHEST_UNAVAILABILITY = 0.05
# A failure is usually certain after this many mean up times.
_UP_TIMES_TO_FAILURE = 25


def mttf_with_repair(mission: MissionModel, mean_up_time: float | None) -> Figure | None:
    """Return the MTTF exactly if possible, and otherwise its bounds or a justified estimate.

    `mean_up_time` is that of the mission. It only says where the search starts.
    """
    schedule = mission.schedule
    short_end = min(schedule.end, mean_up_time or math.inf)
    first_end = min(schedule.end, _UP_TIMES_TO_FAILURE * short_end)
    short_schedule = Schedule(schedule.model, schedule.cycle_length, short_end)
    solved = solve_without_repair(mission, short_schedule)
    unrepaired = None if solved is None else mttf_of_solved(solved)
    if unrepaired and math.isinf(unrepaired.value):
        return unrepaired
    whole = after_all_changes(mission)
    shared = [h for h in (whole or mission).distinct_histories if h.is_share_of_group]
    is_unaffected = whole is not None and _is_repair_too_late(whole)
    mttf: Figure | None
    if unrepaired and is_unaffected and unrepaired.method != "lower bound":
        mttf = unrepaired
    else:
        # A share of the probability of an unrepaired part levels off, and so has no mean time.
        can_follow = all(history.is_repaired for history in shared)
        mttf = _best_figure(whole or mission, whole is not None, can_follow, first_end, unrepaired)
    if mttf and shared and mttf.method == "exact":
        return mttf._replace(method="estimate")
    return mttf


def mttf_of_settling_plant(mission: MissionModel) -> Figure | None:
    """Return the MTTF of a plant that settles into a pattern, however far off its failure is."""
    whole = after_all_changes(mission)
    if whole is None or any(history.is_share_of_group for history in whole.distinct_histories):
        return None
    pattern = pattern_of(whole)
    return None if pattern is None else mttf_of_pattern(whole, pattern)


def _is_repair_too_late(mission: MissionModel) -> bool:
    """Return whether every repaired part fails the plant before its repair can start."""
    stopping = single_points(mission)
    return all(
        name in stopping
        for name, history in mission.histories_by_name.items()
        if history.is_repaired
    )


def _best_figure(
    mission: MissionModel,
    meets_all_changes: bool,
    can_follow: bool,
    first_end: float,
    unrepaired: Figure | None,
) -> Figure | None:
    pattern = pattern_of(mission) if meets_all_changes else None
    followed = None
    if can_follow:
        followed = mttf_of_pattern(mission, pattern) if pattern else None
        followed = followed or mttf_until_failure(mission, first_end)
    if followed and followed.method != "lower bound":
        return followed
    lower, upper = followed.interval if followed and followed.interval else (0.0, math.inf)
    if unrepaired:
        lower = max(lower, unrepaired.interval[0] if unrepaired.interval else unrepaired.value)
    bounded = bounded_figure(lower, upper) if lower else None
    if bounded and bounded.method == "estimate":
        return bounded
    estimate = _settled_up_time(mission, pattern) if pattern else None
    if estimate is not None and lower * (1 - 1e-6) <= estimate <= upper:
        return Figure(max(estimate, lower), "estimate", (lower, upper))
    return bounded


def _settled_up_time(mission: MissionModel, pattern: Pattern) -> float | None:
    """Return the mean time from the end of a failure to the next one, once the plant has settled.

    Return None where that is far from the time to the first failure.
    """
    start, period = pattern
    # If the logic changes, one long outage of a part counts as a failure in every cycle.
    if len(mission.structure_functions) > 1 or start + period > farthest_end(mission):
        return None
    with suppress(ModelError, LimitError):
        before, after = (
            interval_totals(UnavailabilityCurve(with_end(mission, end)))
            for end in (start, start + period)
        )
        if before.failures is None or after.failures is None:
            return None
        failures = float(after.failures.sum() - before.failures.sum())
        downtime = float(after.downtime.sum() - before.downtime.sum())
        # A failure before the plant has settled must be rare, or it would be the first one.
        is_early_failure_rare = before.failures.sum() <= max(
            _HIGHEST_UNAVAILABILITY, 1.1 * failures * start / period
        )
        is_steady = is_early_failure_rare and (
            not mission.schedule.model.changes or failures * start / period < 0.1
        )
        if failures > 0 and is_steady and downtime < _HIGHEST_UNAVAILABILITY * period:
            return (period - downtime) / failures
    return None


def mttf_warnings(mission: MissionModel, mttf: Figure | None) -> Iterator[Problem]:
    """Say why a repaired plant has only bounds on its mean time to failure, or not even those."""
    if not mission.has_repair or common_causes_without_rate(mission):
        return
    if mttf is not None and mttf.method != "lower bound":
        return
    fact = Message("The mean time to failure cannot be found exactly, and no estimate is given.")
    if events := events_with_memory(mission):
        reason = Message(
            "The mean time between failures would mislead, because these events wear out or are "
            "never restored: {events}.",
            events=Names(events),
        )
    else:
        reason = Message(
            "The mean time between failures would mislead, because the plant is often down, or "
            "does not stay the same from stage to stage or from year to year."
        )
    yield warning(sentences(fact, reason), code="mean-time-to-failure-withheld")
