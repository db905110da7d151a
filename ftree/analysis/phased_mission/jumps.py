"""The failures that happen at an instant: at the start, on entering a stage, at a test or a change.

Such a failure is not the jump in Q, because the top event can also become false at that instant.
It is found on a BDD of "the top event was false, and now it is true".
"""

from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities
from ftree.engines.logic.graph import FALSE, TRUE, Graph, variable

from .arrays import Indices, batches, positions_by_key
from .components.history import EventHistory
from .unavailability import UnavailabilityCurve

# A smaller jump in a probability, relative to the lesser of q and p, is rounding error.
_LEAST_JUMP = 1e-12
# An event has at most this many variables, which are the fields of its _Transition.
_VARIABLES_PER_EVENT = 3


class _Transition(NamedTuple):
    """The independent random variables that describe an event at an instant, each by its q and p.

    The last two are None if the event keeps its state.
    """

    was_failed: Probabilities
    stays_failed: Probabilities | None = None
    becomes_failed: Probabilities | None = None

    @property
    def can_fail(self) -> bool:
        return self.becomes_failed is not None and bool(self.becomes_failed[0].any())


def failures_at_interval_starts(curve: UnavailabilityCurve) -> Array:
    """Return, for each interval of the mission, the probability that it starts with a failure."""
    mission, top_literals = curve.mission, curve.top_literals
    failures = np.zeros(len(curve.starts) - 1)
    failures[0] = curve.probability(np.zeros(1, np.intp), np.zeros(1))[0]

    later = np.arange(1, len(failures))
    jump_intervals = {
        history: np.searchsorted(curve.anchors, history.jump_times())
        for history in mission.distinct_histories
    }
    has_jump = np.isin(later, np.concatenate([later[:0], *jump_intervals.values()]))
    # Intervals share a BDD if they have the same top event before, and the same top event after.
    top_pairs = top_literals[later - 1] * (top_literals.max() + 1) + top_literals[later]
    for group in positions_by_key(2 * top_pairs + has_jump):
        intervals = later[group]
        jumping = {
            history for history, jumps in jump_intervals.items() if np.isin(jumps, intervals).any()
        }
        for batch in batches(intervals, _VARIABLES_PER_EVENT * len(mission.histories)):
            failures[batch] = _failures_at_starts(curve, batch, jumping)
    return failures


def _failures_at_starts(
    curve: UnavailabilityCurve, intervals: Indices, jumping: set[EventHistory]
) -> Array:
    """Solve intervals that share their top events. Only the `jumping` events can change state."""
    mission, logic, times = curve.mission, curve.mission.logic, curve.starts[intervals]
    old_top = int(curve.top_literals[intervals[0] - 1])
    new_top = int(curve.top_literals[intervals[0]])
    if old_top == new_top and not jumping:
        return np.zeros_like(times)

    old_anchors, new_anchors = curve.anchors[intervals - 1], curve.anchors[intervals]
    events = sorted({*logic.support(old_top), *logic.support(new_top)})
    transitions = {}
    for history in {mission.histories[event] for event in events}:
        if history in jumping:
            transitions[history] = _transition(history, old_anchors, new_anchors, times)
        else:
            transitions[history] = _Transition(history.probabilities(old_anchors, times))
    is_same_coherent_top = old_top == new_top and mission.structure_functions[new_top].is_coherent
    if is_same_coherent_top and not any(transition.can_fail for transition in transitions.values()):
        return np.zeros_like(times)

    event_transitions = {event: transitions[mission.histories[event]] for event in events}
    variables = [
        probabilities
        for transition in event_transitions.values()
        for probabilities in transition
        if probabilities is not None
    ]
    graph = Graph(len(variables))
    old_states, new_states = _event_states(graph, event_transitions)
    was_true = logic.substitute(old_top, graph, old_states)
    is_true = logic.substitute(new_top, graph, new_states)
    graph.roots = [graph.all_of([was_true ^ 1, is_true])]
    diagram, roots = logic.compile(graph)
    q = np.array([q for q, _ in variables]).reshape(-1, len(times))
    p = np.array([p for _, p in variables]).reshape(-1, len(times))
    failures: Array = diagram.evaluate(roots, q, p)[0]
    return failures


def _event_states(
    graph: Graph, transitions: dict[int, _Transition]
) -> tuple[dict[int, int], dict[int, int]]:
    """Return the literal of "the event is failed" before the instant, and after it."""
    old_states, new_states = {}, {}
    index = 0
    for event, transition in transitions.items():
        was_failed = old_states[event] = new_states[event] = variable(index)
        if transition.stays_failed is None or transition.becomes_failed is None:
            index += 1
            continue
        stays_failed = _variable_or_constant(index + 1, transition.stays_failed)
        becomes_failed = _variable_or_constant(index + 2, transition.becomes_failed)
        still_failed = graph.all_of([was_failed, stays_failed])
        newly_failed = graph.all_of([was_failed ^ 1, becomes_failed])
        new_states[event] = graph.any_of([still_failed, newly_failed])
        index += _VARIABLES_PER_EVENT
    return old_states, new_states


def _variable_or_constant(index: int, probabilities: Probabilities) -> int:
    """Return a constant in place of a variable that is certain, to keep the BDD small."""
    q, p = probabilities
    if not q.any():
        return FALSE
    return variable(index) if p.any() else TRUE


def _transition(
    history: EventHistory, old_anchors: Array, new_anchors: Array, times: Array
) -> _Transition:
    """Describe the jump of an event at each of the times.

    A renewed component is independent of the old one. Any other jump only fails components, or
    only restores them, so the conditional probabilities follow from the size of the jump.
    """
    old_q, old_p = history.probabilities(old_anchors, times)
    new_q, new_p = history.probabilities(new_anchors, times)
    rise = np.where(old_q < 0.5, new_q - old_q, old_p - new_p)
    rise[np.abs(rise) <= _LEAST_JUMP * np.minimum(old_q, old_p)] = 0
    with np.errstate(all="ignore"):
        stays = np.where(rise < 0, [new_q / old_q, -rise / old_q], [[1], [0]])
        becomes = np.where(rise > 0, [rise / old_p, new_p / old_p], [[0], [1]])
    is_renewed = history.life_at(old_anchors) != history.life_at(new_anchors)
    stays = np.where(is_renewed, [new_q, new_p], stays)
    becomes = np.where(is_renewed, [new_q, new_p], becomes)
    return _Transition((old_q, old_p), (stays[0], stays[1]), (becomes[0], becomes[1]))
