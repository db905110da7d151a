"""Questions about one independent part of a mission, and its solution without repair."""

import copy
from collections.abc import Container
from typing import TypeAlias

import numpy as np

from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.arrays import Array
from ftree.engines.logic.graph import FALSE, variable

from ..arrays import Indices
from ..mission_model import MissionModel
from .esary_ziehms import IndependentPart, TooManyChecksError
from .survival import MOST_CHECKS, Survival
from .work import Work

# The term that a part has in each top event, by the literal of that top event.
Terms: TypeAlias = dict[int, int]

# The work of one event in one check, and in one segment.
_CHECK_WORK, _SEGMENT_WORK = 1e5, 200


def events_of(mission: MissionModel, terms: Terms) -> list[int]:
    """Return the events that the part uses in any top event, in order."""
    return sorted({event for term in terms.values() for event in mission.logic.support(term)})


def terms_by_segment(mission: MissionModel, terms: Terms) -> Indices:
    """Return the part's term in each segment that has a length."""
    tops, top_of_segment = np.unique(mission.top_literals[:-1], return_inverse=True)
    return np.array([terms.get(top, FALSE) for top in tops.tolist()])[top_of_segment]


def is_coherent(mission: MissionModel, terms: Terms) -> bool:
    """Return whether no failure can make any term of the part false."""
    logic = mission.logic
    return all(
        not logic.negated_events(term) or logic.structure_function(term).is_coherent
        for term in terms.values()
    )


def single_point_of(mission: MissionModel, terms: Terms) -> int | None:
    """Return the event that is the whole part, if its failure ends the mission at any time."""
    events = events_of(mission, terms)
    if len(events) == 1 and (terms_by_segment(mission, terms) == variable(events[0])).all():
        return events[0]
    return None


def with_only(mission: MissionModel, terms: Terms, events: Container[int]) -> Terms:
    """Return the terms that are left if no other event ever occurs."""
    logic = mission.logic
    literals = {
        event: variable(event) if event in events else FALSE for event in events_of(mission, terms)
    }
    return {top: logic.substitute(term, logic.graph, literals) for top, term in terms.items()}


def mission_of_part(mission: MissionModel, terms: Terms) -> MissionModel:
    """Return a view of the mission in which only this part can fail."""
    view = copy.copy(mission)
    view.top_literals = np.array([terms.get(top, FALSE) for top in mission.top_literals.tolist()])
    view.structure_functions = {
        term: mission.logic.structure_function(term)
        for term in np.unique(view.top_literals).tolist()
    }
    view.is_coherent = is_coherent(mission, terms)
    view.histories = {event: mission.histories[event] for event in events_of(mission, terms)}
    view.histories_by_name = {
        mission.logic.events[event]: history for event, history in view.histories.items()
    }
    view.distinct_histories = set(view.histories.values())
    view.has_repair = any(history.is_repaired for history in view.distinct_histories)
    view.falling_events = [
        name for name in mission.falling_events if name in view.histories_by_name
    ]
    return view


def fails_no_later_without_repair(mission: MissionModel, terms: Terms) -> bool:
    """Return whether no event of the part has a falling law, or a test that takes it down."""
    histories = (mission.histories[event] for event in events_of(mission, terms))
    return not any(
        history.can_fall or any(law.has_disruptive_tests for law in history.component_models)
        for history in histories
    )


def hazard_without_repair(
    mission: MissionModel, terms: Terms, times: Array, work: Work
) -> Array | None:
    """Return the part's hazard by the method of Esary and Ziehms, or None if it costs too much."""
    schedule, events = mission.schedule, events_of(mission, terms)
    histories = {mission.histories[event] for event in events}
    life_count = max(
        (int(history.life_at(schedule.anchors)[-1]) for history in histories), default=0
    )
    check_count = len(set(terms.values())) + life_count
    event_work = _CHECK_WORK * check_count + _SEGMENT_WORK * (len(schedule.starts) + len(times))
    if not work.spend(event_work * (len(events) + 2)):
        return None
    most_checks = min(MOST_CHECKS, int(work.units / _CHECK_WORK / max(len(events), 1)))
    try:
        survival = Survival(
            schedule, IndependentPart(mission, terms, most_checks).conditional_hazard
        )
    except TooManyChecksError:
        work.spend(work.units / 2)
        return None
    segments = np.searchsorted(schedule.ends[:-1], times * (1 - SAME_TIME))
    within_segment = survival.segment_hazards[segments]
    is_inside = times < schedule.ends[segments]
    within_segment[is_inside] = survival.conditional_hazard(segments[is_inside], times[is_inside])
    return np.asarray(survival.hazard_before[segments] + within_segment)
