"""The warnings that come with a timeline."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from ftree.analysis.common.demands import single_draw_warnings
from ftree.analysis.common.warnings import coarse_splits
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.transforms.what_if import idle_settings
from ftree.messages import Command, Message, Names, Option, PluralMessage, Problem, warning

from .components.histories import history_warnings
from .components.history import EventHistory
from .mission_model import MissionModel
from .reliability.mttf import common_causes_without_rate
from .segments import Schedule
from .unavailability import MOST_NEGATED_EVENTS, UnavailabilityCurve


def timeline_warnings(
    curve: UnavailabilityCurve, is_exact: bool, has_converged: bool
) -> Iterator[Problem]:
    """Yield every warning of a timeline.

    `is_exact` says whether the mission's probability of failure is exact, and `has_converged`
    whether the integrals of Q are accurate.
    """
    mission, schedule = curve.mission, curve.mission.schedule
    analysed = [
        (schedule.model_of(variant), [mission.top_of(schedule.stage_of(variant))])
        for variant in schedule.variants()
    ]
    yield from schedule.model.warnings
    yield from idle_settings(schedule.model, analysed)
    yield from history_warnings(mission.histories_by_name, _first_uses(mission))
    yield from _common_cause_warnings(curve)
    yield from _unused_feature_warnings(mission)
    yield from _mission_length_warnings(schedule)
    yield from _missing_figure_warnings(curve)
    yield from _accuracy_warnings(mission, is_exact, has_converged)
    yield from single_draw_warnings(schedule.model, analysed, schedule.cycle_length, schedule.end)


def _first_uses(mission: MissionModel) -> dict[str, float]:
    """Return the time at which each event is first below the top event in force."""
    first_uses: dict[str, float] = {}
    literals, first_segments = np.unique(mission.top_literals, return_index=True)
    for literal, segment in zip(literals, first_segments, strict=True):
        for name in mission.structure_functions[literal].compiled.events:
            first_uses[name] = min(first_uses.get(name, math.inf), mission.schedule.starts[segment])
    return first_uses


def _common_cause_warnings(curve: UnavailabilityCurve) -> Iterator[Problem]:
    model, histories = curve.mission.schedule.model, curve.mission.histories_by_name

    @cache
    def highest_probability(history: EventHistory) -> float:
        q, _ = history.probabilities(curve.anchors[:-1], curve.ends[:-1])
        return float(q.max())

    return coarse_splits(model, histories, lambda name: highest_probability(histories[name]))


def _unused_feature_warnings(mission: MissionModel) -> Iterator[Problem]:
    model = mission.schedule.model
    if model.system and model.system.max_interruption:
        text = Message("A timeline counts every outage. It does not use max_interruption.")
        yield warning(text, code="time-redundancy-ignored")
    if model.system and model.system.top and mission.falling_events:
        text = Message(
            "For repair groups, {analyze} and {availability} give the exact reliability.",
            analyze=Command("analyze"),
            availability=Command("availability"),
        )
        yield warning(text, code="repair-group-bounded")
    if model.scenarios.trees:
        text = Message(
            "A timeline follows only gates. For the event trees, use {command}.",
            command=Command("analyze", Option("at")),
        )
        yield warning(text, code="event-trees-ignored")


def _mission_length_warnings(schedule: Schedule) -> Iterator[Problem]:
    model = schedule.model
    late = [change.name for change in model.changes if change.at > schedule.end * (1 + SAME_TIME)]
    if late:
        too_late = PluralMessage(
            "The mission ends before change {changes}.",
            "The mission ends before changes {changes}.",
            len(late),
            changes=Names(late),
        )
        yield warning(too_late, code="change-after-mission")
    cycle_count = model.cycle.count if model.cycle else 1
    is_planned_length = math.isclose(cycle_count * schedule.cycle_length, schedule.end)
    if cycle_count > 1 and model.stated_mission_time == schedule.end and not is_planned_length:
        conflict = PluralMessage(
            "The length of the mission is the model's mission time, not its {count} cycle.",
            "The length of the mission is the model's mission time, not its {count:,} cycles.",
            cycle_count,
        )
        yield warning(conflict, code="cycle-count-ignored")


def _missing_figure_warnings(curve: UnavailabilityCurve) -> Iterator[Problem]:
    mission = curve.mission
    if common_causes := common_causes_without_rate(mission):
        text = Message(
            "There is no mean time to failure, because the law of these common causes is not a "
            "built-in law: {events}.",
            events=Names(common_causes),
        )
        yield warning(text, code="no-mean-time-to-failure")
    if mission.falling_events:
        text = Message(
            "The law of {events} can fall with time, and is not a plain GLM or periodic test. "
            "Q(t) follows the law, but failures cannot be counted.",
            events=Names(mission.falling_events),
        )
        yield warning(text, code="falling-law")
    elif not curve.has_intensities:
        text = Message(
            "Failures are not counted, because the number of negated events is over {limit}.",
            limit=MOST_NEGATED_EVENTS,
        )
        yield warning(text, code="too-many-negated-events")


def _accuracy_warnings(
    mission: MissionModel, is_exact: bool, has_converged: bool
) -> Iterator[Problem]:
    if is_exact and not mission.is_coherent:
        text = Message(
            "The tree is not coherent, so its top event can become true and then false again. The "
            "mission's probability of failure counts it only at the ends of stages, at changes "
            "and at the end of the mission."
        )
        yield warning(text, code="non-coherent-mission")
    if not is_exact and not mission.has_repair and not mission.falling_events:
        text = Message(
            "The whole mission is too large for an exact calculation, so its probability of "
            "failure is given as bounds."
        )
        yield warning(text, code="mission-too-large")
    if not has_converged:
        text = Message(
            "Q(t) is too irregular to integrate accurately. The averages and the counts have "
            "fewer than six correct digits."
        )
        yield warning(text, code="inaccurate-integral")
