"""Proven bounds on the hazard of a part that has no exact solution.

From below: the highest Q so far, and the hazard of disjoint clusters of likely cut sets. Those are
independent, and each of them alone fails a coherent part.

From above: the expected number of failures (Markov's inequality), the part without repair, and the
sum of the hazards of all the cut sets. The last holds for events that are associated in time
(Esary and Proschan), as independent events of two states are.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice

import numpy as np

from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.arrays import Array
from ftree.engines.boolean.cut_sets import element_weights, ranked
from ftree.engines.logic.graph import FALSE, TRUE, variable

from ..components.history import EventHistory
from ..components.models import hazard_of
from ..components.repair_models import RepairedAfterTest
from ..mission_model import MissionModel
from ..totals import interval_totals
from ..unavailability import UnavailabilityCurve
from .chain import chain_hazard
from .factors import has_constant_rates, only_wears, period_starts
from .parts import (
    Terms,
    events_of,
    fails_no_later_without_repair,
    hazard_without_repair,
    is_coherent,
    mission_of_part,
    with_only,
)
from .work import HazardBounds, Work

_MOST_CUT_SETS = 300
_MOST_EVENTS_IN_A_CLUSTER = 6
# The work of integrating over an interval, for each event and for each node of the diagram.
_EVENT_WORK, _NODE_WORK = 5e4, 1e3
# Starting an integral costs as much as this many intervals.
_INTERVALS_TO_START = 20
# The cut sets are ranked by each event's mean probability at these fractions of the mission.
_SAMPLED_FRACTIONS = np.array([0.137, 0.389, 0.613, 0.971])


def part_bounds(mission: MissionModel, terms: Terms, times: Array, work: Work) -> HazardBounds:
    """Return the tightest bounds that the work allows."""
    bounds = _from_unavailability(mission, terms, times, work)
    if not is_coherent(mission, terms):
        return bounds
    if fails_no_later_without_repair(mission, terms):
        unrepaired = hazard_without_repair(mission, terms, times, work)
        if unrepaired is not None:
            bounds = bounds.within(HazardBounds(np.zeros_like(times), unrepaired))
    if TRUE in terms.values() or not work.spend(_EVENT_WORK * _MOST_CUT_SETS):
        return bounds
    cut_sets = {term: _likely_cut_sets(mission, term) for term in set(terms.values()) - {FALSE}}
    lower = np.zeros_like(times)
    for cluster in _clusters(cut_set for sets in cut_sets.values() for cut_set in sets):
        if solved := chain_hazard(mission, with_only(mission, terms, cluster), times, work):
            lower = lower + solved.lower
    upper = _sum_over_cut_sets(mission, terms, cut_sets, times, work)
    return bounds.within(HazardBounds(lower, upper))


def _from_unavailability(
    mission: MissionModel, terms: Terms, times: Array, work: Work
) -> HazardBounds:
    """Bound the hazard by the highest Q, and by the expected number of failures."""
    part = mission_of_part(mission, terms)
    starts = np.concatenate([part.schedule.starts, *map(period_starts, part.distinct_histories)])
    node_count = max(
        function.compiled.diagram.size for function in part.structure_functions.values()
    )
    interval_work = _EVENT_WORK * len(part.histories) + _NODE_WORK * node_count
    if not work.spend(interval_work * (len(np.unique(starts)) + _INTERVALS_TO_START)):
        return HazardBounds.unknown(times)
    curve = UnavailabilityCurve(part)
    totals = interval_totals(curve)
    intervals = np.searchsorted(curve.ends[:-1], times * (1 - SAME_TIME))
    earlier = np.append(0, np.maximum.accumulate(totals.probability_at_ends))[intervals]
    lower = np.maximum(earlier, curve.probability(intervals, times))
    lower = np.where(times > totals.highest.time, totals.highest.probability, 0).clip(lower, 1)
    upper = np.ones_like(times)
    if totals.failures is not None and totals.converged:
        upper = np.clip(np.cumsum(totals.failures)[intervals], lower, 1)
    return HazardBounds(hazard_of(lower, 1 - lower), hazard_of(upper, 1 - upper))


def _likely_cut_sets(mission: MissionModel, term: int) -> list[set[int]]:
    """Return the most probable cut sets. There is one more than the limit if any are left out."""
    function = mission.logic.structure_function(term)
    times = _SAMPLED_FRACTIONS * mission.schedule.end
    q = mission.probabilities(function.support, times, times)[0].mean(axis=1).clip(1e-30, 1)
    family = function.compiled.diagram.minimal_sets(function.root, False)
    return [
        {function.support[element >> 1] for element in elements}
        for elements, _ in islice(ranked(family, element_weights(q, 1 - q)), _MOST_CUT_SETS + 1)
    ]


def _clusters(cut_sets: Iterable[set[int]]) -> list[set[int]]:
    """Gather cut sets, the first ones first, into small sets of events that do not overlap."""
    clusters: list[set[int]] = []
    for cut_set in cut_sets:
        touched = [cluster for cluster in clusters if cluster & cut_set]
        merged = cut_set.union(*touched)
        if not touched or len(merged) <= _MOST_EVENTS_IN_A_CLUSTER:
            place = clusters.index(touched[0]) if touched else len(clusters)
            clusters = [cluster for cluster in clusters if cluster not in touched]
            clusters.insert(place, merged)
    return clusters


def _sum_over_cut_sets(
    mission: MissionModel,
    terms: Terms,
    cut_sets: dict[int, list[set[int]]],
    times: Array,
    work: Work,
) -> Array:
    """Return the sum of the cut sets' hazards. It is infinite where it would be no bound."""
    unknown = HazardBounds.unknown(times).upper
    histories = [mission.histories[event] for event in events_of(mission, terms)]
    is_complete = all(len(sets) <= _MOST_CUT_SETS for sets in cut_sets.values())
    if not is_complete or not all(map(_has_two_states, histories)):
        return unknown
    solved: dict[object, HazardBounds] = {}
    hazards = [HazardBounds.exact(np.zeros_like(times))]
    for cut_set, tops in _with_their_tops(terms, cut_sets):
        key = tops, *sorted(id(mission.histories[event]) for event in cut_set)
        if key not in solved:
            term = mission.logic.graph.all_of([variable(event) for event in cut_set])
            hazard = chain_hazard(mission, dict.fromkeys(tops, term), times, work)
            if hazard is None:
                return unknown
            solved[key] = hazard
        hazards.append(solved[key])
    return reduce(HazardBounds.in_series_with, hazards).upper


def _with_their_tops(
    terms: Terms, cut_sets: dict[int, list[set[int]]]
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Yield each distinct cut set, with the top events that have it."""
    tops_of: dict[tuple[int, ...], list[int]] = {}
    for top, term in terms.items():
        for cut_set in cut_sets.get(term, ()):
            tops_of.setdefault(tuple(sorted(cut_set)), []).append(top)
    return ((cut_set, tuple(tops)) for cut_set, tops in tops_of.items())


def _has_two_states(history: EventHistory) -> bool:
    """Return whether the event is only up or down, with no wait for a test before its repair."""
    return only_wears(history) or (
        has_constant_rates(history)
        and not any(
            isinstance(component, RepairedAfterTest) and component.law.repair_rate is not None
            for component in history.component_models
        )
    )
