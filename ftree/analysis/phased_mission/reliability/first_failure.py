"""The hazard of a mission's first failure, through repairs, tests, renewals, changes and stages.

The mission fails at the first instant at which the top event in force is true. Its independent
parts are in series, so their hazards add up, and each is solved by the best method that suits it.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ftree import kernel
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.arrays import Array
from ftree.engines.logic.graph import variable
from ftree.engines.markov.transient import transient_probabilities

from ..arrays import positions_by_key
from ..components.models import hazard_of
from ..mission_model import MissionModel
from .chain import chain_hazard
from .factors import births_of, chain_of_life, components_at, is_tested_share
from .independent_parts import independent_parts
from .part_bounds import part_bounds
from .parts import (
    Terms,
    events_of,
    fails_no_later_without_repair,
    hazard_without_repair,
    is_coherent,
    single_point_of,
)
from .work import HazardBounds, Work

# The work for each state of a group's chain.
_GROUP_STATE_WORK = 1e5


def hazard_bounds(mission: MissionModel, times: Array, work: Work) -> HazardBounds:
    """Return -ln R at each time, which must lie within the mission and after its start."""
    return hazard_of_parts(mission, independent_parts(mission), times, work)


def hazard_of_parts(
    mission: MissionModel, parts: Iterable[Terms], times: Array, work: Work
) -> HazardBounds:
    """Return the sum of the hazards of independent parts. The smallest are solved first."""
    total = HazardBounds.exact(np.zeros_like(times))
    solved: dict[object, HazardBounds] = {}
    for terms in sorted(parts, key=lambda terms: len(events_of(mission, terms))):
        events = events_of(mission, terms)
        key: object = tuple(terms.items())
        if len(events) == 1 and set(terms.values()) == {variable(events[0])}:
            # Single events with one history, in the same top events, have the same hazard.
            key = mission.histories[events[0]], tuple(terms)
        if key not in solved:
            solved[key] = part_hazard(mission, terms, times, work)
        total = total.in_series_with(solved[key])
    return total


def part_hazard(mission: MissionModel, terms: Terms, times: Array, work: Work) -> HazardBounds:
    """Return the hazard of one of the `independent_parts`: exact if possible, or else bounded."""
    with suppress(kernel.OutOfMemory):
        if _ends_of_segments_decide(mission, terms):
            hazard = hazard_without_repair(mission, terms, times, work)
        else:
            hazard = _hazard_of_group(mission, terms, times, work)
        if hazard is not None:
            return HazardBounds.exact(hazard)
        by_chain = chain_hazard(mission, terms, times, work)
        return by_chain or part_bounds(mission, terms, times, work)
    return HazardBounds.unknown(times)


def _ends_of_segments_decide(mission: MissionModel, terms: Terms) -> bool:
    """Return whether the method of Esary and Ziehms is exact for the part."""
    if not fails_no_later_without_repair(mission, terms):
        return False
    if any(mission.histories[event].is_repaired for event in events_of(mission, terms)):
        # The repair of a single point of failure always comes too late.
        event = single_point_of(mission, terms)
        if event is None:
            return False
        return not any(map(is_tested_share, mission.histories[event].component_models))
    return is_coherent(mission, terms) or not any(
        component.depends_on_age
        for term in terms.values()
        for event in mission.logic.negated_events(term)
        for component in mission.histories[event].component_models
    )


def _hazard_of_group(mission: MissionModel, terms: Terms, times: Array, work: Work) -> Array | None:
    """Return the hazard of a repair group in series. Each of its lives starts the chain afresh."""
    event = single_point_of(mission, terms)
    if event is None:
        return None
    births = births_of(mission, event)
    if not len(births):
        return None
    # First come the lives that end within the mission, and then the life at each of the times.
    last_lives = np.maximum(np.searchsorted(births, times) - 1, 0)
    lives = np.append(np.arange(len(births) - 1), last_lives)
    ages = np.append(np.diff(births), np.maximum(times - births[last_lives], 0))
    laws = components_at(mission.histories[event], np.nextafter(births, np.inf))[lives]
    hazards = np.empty_like(ages)
    for positions in positions_by_key(laws):
        birth = float(births[lives[positions[0]]])
        chain = chain_of_life(mission, event, birth, True, int(work.units / _GROUP_STATE_WORK))
        if chain is None or not work.spend(_GROUP_STATE_WORK * len(chain)):
            return None
        failed, working = transient_probabilities(chain.until_failure(), ages[positions])
        hazards[positions] = hazard_of(failed, working)
    if np.isnan(hazards).any():
        return None
    of_whole_lives, of_last_lives = np.split(hazards, [len(births) - 1])
    of_last_lives[times < births[0] * (1 + SAME_TIME)] = 0
    return np.asarray(np.append(0, np.cumsum(of_whole_lives))[last_lives] + of_last_lives)
