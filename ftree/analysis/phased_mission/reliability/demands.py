"""The exact reliability of logic with events that fail on each demand, over many cycles.

Each demand is a new life. Beside a part that wears, the method of Esary and Ziehms would refer to
every earlier cycle at each check. Here the joint distribution of the events, given that all the
checks so far have passed, is carried from one segment to the next instead.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.arrays import Array, from_hazard
from ftree.domain.traversal import postorder
from ftree.engines.logic.graph import AND, FALSE, Graph, variable

from ..arrays import Indices, batches, positions_by_key, starts_a_run
from ..components.history import EventHistory
from ..components.models import hazard_rise
from ..mission_model import MissionModel
from ..phase_logic import PhaseLogic

_MOST_VARIABLES = 14


class _Variable(NamedTuple):
    """A Boolean that can only become true within a life. It makes one event true.

    It stands for the wear of the event and of its companions, or for one step of a fixed
    probability that varies. Such a step counts where the fixed hazard reaches its `level`.
    """

    event: int
    histories: list[EventHistory]
    level: float | None = None
    step: float = 0.0


class StateRecursion:
    """Follows the joint state of the events of one independent part of the logic.

    `terms` has the part's term in each top event. The distribution is kept as a matrix, with the
    first half of the variables along its rows, so that a step is two products of small matrices.
    """

    def __init__(self, mission: MissionModel, terms: dict[int, int]) -> None:
        self._mission = mission
        self._terms = terms
        self._anchors = mission.schedule.anchors[:-1]
        self._variables = list(self._find_variables())
        self._state_count = 2 ** len(self._variables)
        self._failed_states: dict[int, Array] = {}

    def fits(self, most_numbers: int) -> bool:
        """Return whether the states of all the segments are no more than so many numbers."""
        is_small = len(self._variables) <= _MOST_VARIABLES
        return is_small and self._state_count * len(self._anchors) <= most_numbers

    def conditional_hazard(self, segments: Indices, times: Array) -> Array:
        """Return -ln P(a check at the time passes | the checks of all earlier segments passed)."""
        hazard = np.zeros_like(times)
        for first, states in self._states_before(int(segments.max(initial=-1)) + 1):
            inside = np.flatnonzero((segments >= first) & (segments < first + len(states)))
            for batch in batches(inside, self._state_count) if len(inside) else ():
                left, right, failed = self._steps(segments[batch], times[batch])
                later = left @ states[segments[batch] - first] @ right
                fails = (later * failed).sum(axis=(1, 2))
                survives = (later * (1 - failed)).sum(axis=(1, 2))
                with np.errstate(all="ignore"):
                    hazard[batch] = np.where(fails > 0, np.log1p(fails / survives), 0.0)
        return hazard

    def _find_variables(self) -> Iterator[_Variable]:
        mission = self._mission
        merged: dict[object, list[int]] = defaultdict(list)
        for event, places in _places_in_or_gates(mission.logic, self._terms).items():
            history = mission.histories[event]
            if history.has_constant_fixed_hazard:
                merged[places, history.life_at(self._anchors).tobytes()].append(event)
                continue
            if any(component.depends_on_age for component in history.component_models):
                yield _Variable(event, [history])
            levels = sorted({0.0, *(law.fixed_hazard for law in history.component_models)})
            for lower, level in pairwise(levels):
                yield _Variable(event, [history], level, level - lower)
        # Events that occur only together in OR gates, and are renewed together, act as one.
        for events in merged.values():
            yield _Variable(events[0], [mission.histories[event] for event in events])

    def _states_before(self, count: int) -> Iterator[tuple[int, Array]]:
        """Yield the distributions just before the first `count` segments, a batch at a time."""
        half = len(self._variables) // 2
        state = np.zeros((2**half, self._state_count // 2**half))
        state[0, 0] = 1
        for segments in batches(np.arange(count), self._state_count):
            self._mission.logic.limits.budget.check()
            left, right, failed = self._steps(segments, self._mission.schedule.ends[segments])
            passes = 1 - failed
            states = np.empty_like(passes)
            for index in range(len(segments)):
                states[index] = state
                state = left[index].dot(state).dot(right[index]) * passes[index]
                state /= state.sum() or 1
            yield int(segments[0]), states

    def _steps(self, segments: Indices, times: Array) -> tuple[Array, Array, Array]:
        """Return the two factors of the step up to each time, and the states that then fail."""
        matrices = [self._transitions(item, segments, times) for item in self._variables]
        half = len(matrices) // 2
        left = _kronecker(matrices[:half], len(segments)).transpose(0, 2, 1)
        right = _kronecker(matrices[half:], len(segments))
        failed = np.empty((len(segments), self._state_count))
        for group in positions_by_key(self._mission.schedule.variant[segments]):
            failed[group] = self._failed_states_in(segments[group])
        return left, right, failed.reshape(len(segments), left.shape[1], right.shape[1])

    def _transitions(self, item: _Variable, segments: Indices, times: Array) -> Array:
        """Return a variable's transition matrices, from the ends of the previous segments."""
        anchors, previous = self._anchors[segments], np.maximum(segments - 1, 0)
        old_anchors, old_times = self._anchors[previous], self._mission.schedule.ends[previous]
        history = item.histories[0]
        is_new = (segments == 0) | (history.life_at(anchors) != history.life_at(old_anchors))
        if item.level is None:
            now = np.sum([each.hazard_levels(anchors, times)[0] for each in item.histories], 0)
            before = [each.hazard_levels(old_anchors, old_times)[0] for each in item.histories]
            added = np.where(is_new, now, hazard_rise(np.sum(before, 0), now))
        else:
            added = np.where(is_new, item.step, 0.0)
        q, p = from_hazard(added)
        from_failed = np.where(is_new, p, 0), np.where(is_new, q, 1)
        return np.stack([p, q, *from_failed], axis=1).reshape(-1, 2, 2)

    def _failed_states_in(self, segments: Indices) -> Array:
        """Return 1 for each state that makes the term true, in segments of one variant."""
        mission, anchors = self._mission, self._anchors[segments]
        term = self._terms.get(int(mission.top_literals[segments[0]]), FALSE)
        count = len(self._variables)
        # A step of a fixed probability that does not count is like a variable that is false.
        mask = np.zeros(len(segments), np.intp)
        for item in self._variables:
            counts: NDArray[np.bool_] | bool = True
            if item.level is not None:
                counts = item.histories[0].hazard_levels(anchors, anchors)[1] >= item.level
            mask = 2 * mask + counts
        if term not in self._failed_states:
            self._failed_states[term] = self._truth_table(term)
        return np.asarray(self._failed_states[term][mask[:, None] & np.arange(2**count)])

    def _truth_table(self, term: int) -> Array:
        logic, count = self._mission.logic, len(self._variables)
        graph = Graph(count)
        states = dict.fromkeys(logic.support(term), FALSE)
        for index, item in enumerate(self._variables):
            states[item.event] = graph.any_of([states.get(item.event, FALSE), variable(index)])
        graph.roots = [logic.substitute(term, graph, states)]
        diagram, roots = logic.compile(graph)
        bits = (np.arange(2**count) >> np.arange(count)[::-1, None] & 1).astype(float)
        table: Array = diagram.evaluate(roots, bits, 1 - bits)[0]
        return table


def _kronecker(matrices: list[Array], count: int) -> Array:
    """Return the Kronecker product of stacks of `count` matrices, each of 2 by 2."""
    product = np.ones((count, 1, 1))
    for matrix in matrices:
        size = 2 * product.shape[1]
        product = (product[:, :, None, :, None] * matrix[:, None, :, None]).reshape(-1, size, size)
    return product


def _places_in_or_gates(logic: PhaseLogic, terms: Mapping[int, int]) -> dict[int, frozenset[int]]:
    """Return the OR gates that use each event. An event with any other use also has its own node.

    Nested OR gates count as one. The graph writes an OR as a negated AND of negations.
    """
    gates = logic.graph.gates

    def conjuncts(literal: int) -> tuple[int, ...]:
        gate = gates.get(literal >> 1)
        return gate.arguments if gate and gate.kind == AND and not literal & 1 else ()

    places: dict[int, set[int]] = defaultdict(set)

    def visit(node: int) -> list[int]:
        if node not in gates:
            if node:
                places[node - 1].add(node)
            return []
        if gates[node].kind != AND:
            return list(logic.children(node))
        others = []
        for literal in postorder([2 * node], conjuncts):
            if literal & 1 and literal >> 1 not in gates:
                places[(literal >> 1) - 1].add(node)
            elif not conjuncts(literal):
                others.append(literal >> 1)
        return others

    for _ in postorder([term >> 1 for term in terms.values()], visit):
        pass
    return {event: frozenset(nodes) for event, nodes in sorted(places.items())}


def equivalent_segments(mission: MissionModel, histories: set[EventHistory]) -> Indices:
    """Return, for each segment, the first with the same hazard. All the events must be demanded.

    Where every event gets a demand at once, the past no longer matters. The blocks of segments
    between such moments repeat, so only the first block of each kind needs solving.
    """
    schedule = mission.schedule
    anchors = schedule.anchors[:-1]
    is_new = np.array([starts_a_run(history.life_at(anchors)) for history in histories])
    fixed = [history.hazard_levels(anchors, anchors)[-1] for history in histories]
    rows = np.ascontiguousarray(np.array([mission.top_literals[:-1], *is_new, *fixed]).T)
    starts = np.flatnonzero(is_new.all(axis=0))
    ends = np.append(starts[1:], len(anchors))
    first_blocks: dict[bytes, int] = {}
    firsts = [
        first_blocks.setdefault(rows[start:end].tobytes(), start)
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
    ]
    return np.asarray(np.arange(len(anchors)) + np.repeat(firsts - starts, ends - starts))


def single_point_demand_hazard(mission: MissionModel) -> float:
    """Return the hazard of the demands on events while they are single points of failure."""
    tops_of_event = defaultdict(list)
    for literal, function in mission.structure_functions.items():
        for event in function.single_points_of_failure():
            if mission.histories[event].is_demanded:
                tops_of_event[event].append(literal)
    hazards: list[float] = []
    for event, tops in tops_of_event.items():
        history = mission.histories[event]
        anchors = mission.schedule.anchors[:-1][np.isin(mission.top_literals[:-1], tops)]
        if len(anchors):
            # One draw serves a whole life, so it counts once, at its highest value.
            firsts = np.flatnonzero(starts_a_run(history.life_at(anchors)))
            fixed = history.hazard_levels(anchors, anchors)[-1]
            hazards.append(float(np.maximum.reduceat(fixed, firsts).sum()))
    return math.fsum(hazards)
