"""The measures of IEC 61508, and a check that the length of the mission does not flatter them.

A tested part is at its best just after a test. So the average of Q is too low if the mission ends
between two tests, or if it starts with an interval that is shorter than the others.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ftree.domain.laws.unavailability import PeriodicallyTested
from ftree.messages import LimitError, Message, ModelError, Option, Problem, sentences, warning

from .components.history import EventHistory
from .components.repair_models import RepairedAfterTest
from .mission_model import MissionModel
from .reliability.mttf_periods import common_period, with_end
from .results import Mission, Safety, WholeTestIntervals
from .totals import IntervalTotals, interval_totals
from .unavailability import UnavailabilityCurve

# The upper ends of the bands of SIL 1 to 4 in IEC 61508-1: on demand, and per hour.
_PFD_BANDS = (1e-1, 1e-2, 1e-3, 1e-4)
_PFH_BANDS = (1e-5, 1e-6, 1e-7, 1e-8)
# Two numbers that differ by less than this fraction are equal.
_ROUNDING = 1e-9
# Within one band, PFDavg flatters if whole test intervals give more than this multiple of it.
_FLATTERING = 1.02
# In a mission of more tests than this, one incomplete interval makes no difference.
_MANY_TESTS = 100
# A period that is common to all tests is used if it is at most this many of the longest interval.
_LONGEST_COMMON_PERIOD = 12
# The next test is looked for within these multiples of the mission, or of a known test interval.
_HORIZONS = (2, 16, 128, 1024)


def tested_events(mission: MissionModel) -> list[str]:
    """Return the events that have periodic tests under some law of the mission."""
    schedule = mission.schedule
    models = {schedule.model_of(variant) for variant in schedule.variants()}
    return [
        name
        for name, history in mission.histories_by_name.items()
        if _test_laws(history)
        or (
            history.can_fall
            and any("periodic-test" in model.operations_of([name]) for model in models)
        )
    ]


def safety_outcome(
    mission: MissionModel, figures: Mission, totals: IntervalTotals
) -> tuple[Safety, list[Problem]]:
    """Return PFDavg and PFH, each with its safety integrity level (SIL), and their warnings."""
    pfd, pfh = figures.average_probability, figures.failure_frequency
    # A system that starts failed, or is often down, fails seldom only because it seldom works.
    pfh_sil = None
    if pfh is not None and not totals.initial_probability and pfd < _PFD_BANDS[0]:
        pfh_sil = _integrity_level(pfh, _PFH_BANDS)
    pfd_sil = _integrity_level(pfd, _PFD_BANDS)
    safety = Safety(pfd_avg=pfd, pfd_sil=pfd_sil, pfh=pfh, pfh_sil=pfh_sil)
    try:
        whole = _over_whole_intervals(mission)
    except (LimitError, ModelError):
        mission.logic.limits.budget.check()
        text = Message(
            "PFDavg is too low if the mission ends between two tests, and the model cannot be "
            "followed to the next test. Let {option} end at a test.",
            option=Option("mission-time"),
        )
        return safety, [warning(text, code="incomplete-test-interval")]
    if whole is None or (whole.pfd_avg <= _FLATTERING * pfd and whole.pfd_sil >= pfd_sil):
        return safety, []
    return replace(safety, over_test_intervals=whole), [_flattery_warning(pfd, whole)]


def _flattery_warning(pfd: float, whole: WholeTestIntervals) -> Problem:
    cause = Message(
        "The mission does not cover whole test intervals, so its PFDavg of {value:.3g} is too low.",
        value=pfd,
    )
    if whole.pfd_sil:
        advice = Message(
            "Over whole test intervals, from {start:,.10g} to {end:,.10g} h, PFDavg is "
            "{value:.3g}, in the band of SIL {sil}.",
            start=whole.start,
            end=whole.end,
            value=whole.pfd_avg,
            sil=whole.pfd_sil,
        )
    else:
        advice = Message(
            "Over whole test intervals, from {start:,.10g} to {end:,.10g} h, PFDavg is "
            "{value:.3g}, which is worse than SIL 1.",
            start=whole.start,
            end=whole.end,
            value=whole.pfd_avg,
        )
    return warning(sentences(cause, advice), code="incomplete-test-interval")


def _integrity_level(value: float, band_ends: tuple[float, ...]) -> int:
    """Return the SIL, or 0 for none. A value on the boundary of two bands is in the worse band."""
    return sum(value < band_end * (1 - _ROUNDING) for band_end in band_ends)


def _test_laws(history: EventHistory) -> list[PeriodicallyTested]:
    return [
        component.law
        for component in history.component_models
        if isinstance(component, RepairedAfterTest)
    ]


def _over_whole_intervals(mission: MissionModel) -> WholeTestIntervals | None:
    """Return PFDavg over whole test intervals, or None if the mission is such a period itself.

    It may raise LimitError or ModelError, because it follows the model past the mission.
    """
    end = mission.schedule.end
    names = [
        name
        for name in tested_events(mission)
        if not _has_many_tests(mission.histories_by_name[name], end)
    ]
    if not names:
        return None
    start, stop = _regular_period(mission, names) or (0.0, _end_of_open_intervals(mission, names))
    if not start and math.isclose(stop, end, rel_tol=_ROUNDING):
        return None
    average = min((_downtime(mission, stop) - _downtime(mission, start)) / (stop - start), 1)
    return WholeTestIntervals(
        start=start, end=stop, pfd_avg=average, pfd_sil=_integrity_level(average, _PFD_BANDS)
    )


def _has_many_tests(history: EventHistory, end: float) -> bool:
    laws = _test_laws(history)
    return bool(laws) and all(max(law.interval, law.first_test) * _MANY_TESTS < end for law in laws)


def _regular_period(mission: MissionModel, names: Sequence[str]) -> tuple[float, float] | None:
    """Return a span with whole intervals of every part, within the mission if one fits there.

    Return None if a first test is late, a change moves the tests, or they have no common period.
    """
    schedule = mission.schedule
    laws = []
    for history in {mission.histories_by_name[name] for name in names}:
        part_laws = _test_laws(history)
        has_one_life = not history.life_at(schedule.anchors).any()
        has_one_plan = len({(law.interval, law.first_test) for law in part_laws}) == 1
        if not (has_one_life and has_one_plan) or part_laws[0].first_test > part_laws[0].interval:
            return None
        laws.append(part_laws[0])
    period = common_period([float(law.interval) for law in laws])
    if period > _LONGEST_COMMON_PERIOD * max(law.interval for law in laws):
        return None
    start = max(float(law.first_test % law.interval) for law in laws)
    # Past the mission, the wear of other parts would raise the average for another reason.
    count = math.floor((schedule.end - start) / period * (1 + _ROUNDING))
    return start, start + period * max(count, 1)


def _end_of_open_intervals(mission: MissionModel, names: Sequence[str]) -> float:
    """Return the time by which every part has had a test or a renewal since the mission's end."""
    end = mission.schedule.end
    laws = [law for name in names for law in _test_laws(mission.histories_by_name[name])]
    reach = max([end, *(float(max(law.interval, law.first_test)) for law in laws)])
    next_tests: dict[str, float] = {}
    for factor in _HORIZONS:
        longer = with_end(mission, factor * reach * (1 + _ROUNDING))
        for name in names:
            jumps = longer.histories_by_name[name].jump_times()
            if len(later := jumps[jumps >= end * (1 - _ROUNDING)]):
                next_tests[name] = float(np.min(later))
        if all(name in next_tests or _test_laws(mission.histories_by_name[name]) for name in names):
            break
    return max(next_tests.values(), default=end)


def _downtime(mission: MissionModel, end: float) -> float:
    if not end:
        return 0.0
    return float(interval_totals(UnavailabilityCurve(with_end(mission, end))).downtime.sum())
