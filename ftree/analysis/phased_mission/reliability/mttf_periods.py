"""Says whether a plant settles into a pattern that repeats, and how long that takes.

A plant settles if each part forgets its past: it has constant rates and is repaired, or it is
renewed again and again. Each further period then takes the same share of the survivors.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ftree.messages import LimitError, ModelError

from ..components.history import EventHistory
from ..components.models import ComponentModel, ConstantRate, NotInstalled
from ..components.repair_models import RepairedAfterTest, RepairedAtOnce
from ..mission_model import MissionModel
from ..segments import Schedule

# The plant is followed through at most this many stage ends, tests and repeats of a change.
_MOST_SEGMENTS = 100_000
_MOST_TESTS = 20_000
_MOST_REPEATS_OF_A_CHANGE = 200
# After this many mean repair times, the state at the start has no weight any more.
_SETTLING_TIMES = 25


class Pattern(NamedTuple):
    """From `start` on, the plant behaves alike in every span of the length `period`."""

    start: float
    period: float


def common_period(intervals: Sequence[float]) -> float:
    """Return the least common multiple of some times."""
    fractions = [Fraction(f"{interval:.12g}") for interval in intervals]
    multiple = math.lcm(*(fraction.numerator for fraction in fractions))
    divisor = math.gcd(*(fraction.denominator for fraction in fractions))
    return float(min(Fraction(multiple, divisor), Fraction(10**300)))


def with_end(mission: MissionModel, end: float) -> MissionModel:
    """Return the same plant in a mission of another length."""
    schedule = mission.schedule
    longer = Schedule(schedule.model, schedule.cycle_length, end)
    return MissionModel(longer, mission.logic, mission.top)


def farthest_end(mission: MissionModel) -> float:
    """Return the time up to which the plant can be followed at a moderate cost."""
    schedule, model = mission.schedule, mission.schedule.model
    ends = [interval * _MOST_TESTS for interval in _test_intervals(mission)]
    ends += [c.at + c.every * _MOST_REPEATS_OF_A_CHANGE for c in model.changes if c.every]
    if model.stages:
        ends.append(schedule.cycle_length * (_MOST_SEGMENTS // len(model.stages)))
    return max(min(ends, default=math.inf), schedule.end)


def after_all_changes(mission: MissionModel) -> MissionModel | None:
    """Return a mission that meets every change and stage, or None if that is out of reach."""
    schedule, model = mission.schedule, mission.schedule.model
    last_change = max((change.at for change in model.changes), default=0.0)
    repeats = max((change.every or 0.0 for change in model.changes), default=0.0)
    end = last_change + 2 * repeats + (schedule.cycle_length if model.stages else last_change / 100)
    if end <= schedule.end:
        return mission
    if end <= farthest_end(mission):
        # A law or a change that is valid within the mission need not be valid far beyond it.
        with suppress(ModelError, LimitError):
            return with_end(mission, end)
    return None


def single_points(mission: MissionModel) -> set[str]:
    """Return the events that fail the plant at once, in every stage and after every change."""
    functions = mission.structure_functions.values()
    events = set.intersection(*(set(function.single_points_of_failure()) for function in functions))
    return {mission.logic.events[event] for event in events}


def events_with_memory(mission: MissionModel) -> list[str]:
    """Return the events that wear out, or whose failure can stay for ever in a working plant."""
    model = mission.schedule.model
    renewed = {name for change in model.changes if change.every for name in change.renew}
    # Such an event cannot stay failed for a whole cycle, so the survivors all have it working.
    stopping = {
        mission.logic.events[event]
        for function in mission.structure_functions.values()
        for event in function.single_points_of_failure()
    }
    if any(setting.kind != "parameter" for _, setting in model.all_settings()) and model.changes:
        stopping = single_points(mission)
    return [
        name
        for name, history in mission.histories_by_name.items()
        if name not in renewed
        and not history.is_demanded
        and _has_memory(history, name in stopping)
    ]


def _has_memory(history: EventHistory, stops_plant: bool) -> bool:
    components = [c for c in history.component_models if not isinstance(c, NotInstalled)]
    if any(c.depends_on_age and not isinstance(c, ConstantRate) for c in components):
        return True
    is_restored = any(0 < _recovery_time(component) < math.inf for component in components)
    return bool(components) and not (stops_plant or is_restored)


def pattern_of(mission: MissionModel) -> Pattern | None:
    """Return the pattern that the plant settles into, if it does. It must meet every change."""
    if events_with_memory(mission):
        return None
    schedule, model = mission.schedule, mission.schedule.model
    components = [c for history in mission.distinct_histories for c in history.component_models]
    recovery = max((time for time in map(_recovery_time, components) if time < math.inf), default=0)
    periods = _test_intervals(mission) + [change.every for change in model.changes if change.every]
    if model.stages:
        periods.append(schedule.cycle_length)
    period = common_period(periods) if periods else recovery or schedule.end
    first_tests = [float(c.law.first_test) for c in components if isinstance(c, RepairedAfterTest)]
    last_change = max((change.at for change in model.changes), default=0.0)
    start = last_change + max(first_tests, default=0) + _SETTLING_TIMES * recovery
    return Pattern(period * (math.ceil(start / period) + 1), period)


def _test_intervals(mission: MissionModel) -> list[float]:
    return [
        float(component.law.interval)
        for history in mission.distinct_histories
        for component in history.component_models
        if isinstance(component, RepairedAfterTest)
    ]


def _recovery_time(component: ComponentModel) -> float:
    """Return the time scale on which a repaired component forgets its state, or else 0."""
    if isinstance(component, RepairedAtOnce) and component.is_repaired:
        return 1 / float(component.law.repair_rate)
    if not isinstance(component, RepairedAfterTest):
        return 0.0
    law = component.law
    restored_share = float(law.coverage * (1 - law.bad_restart_probability))
    if not restored_share or law.repair_rate == 0:
        return math.inf
    repair_time = 0.0 if law.repair_rate is None else 1 / float(law.repair_rate)
    # The fewer failures a test misses, the fewer intervals it takes to settle.
    waiting_time = float(law.interval) * math.sqrt(max(1 - restored_share, 1 / _SETTLING_TIMES))
    return (waiting_time + repair_time) / restored_share
