"""Q(t), the probability that the top event in force holds, and how often it begins and ends."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ftree import kernel
from ftree.domain.laws.unavailability import Array
from ftree.engines.logic.graph import FALSE, TRUE, Graph, variable

from .event_state import History
from .mission_model import MissionModel, batches
from .phase_logic import Structure
from .segments import Indices, groups, merged, require_few

# Each event under a negation in a tree that is not coherent costs a diagram of its own.
MOST_NEGATED = 200


class Curve:
    """The segments are cut further at every test, so that Q is continuous in each interval.

    As in a Schedule, the last interval has no length.
    """

    def __init__(self, course: MissionModel) -> None:
        self.course, schedule = course, course.schedule
        knots = [history.knots for history in set(course.named.values())]
        self.starts = merged(schedule.starts, np.concatenate([np.empty(0), *knots]))
        require_few(len(self.starts), "stage ends, changes and tests")
        self.ends = np.append(self.starts[1:], schedule.end)
        self.anchors = np.append((self.starts[:-1] + self.ends[:-1]) / 2, np.inf)
        self.segment: Indices = np.searchsorted(schedule.starts, self.anchors) - 1
        self.logic = course.logic[self.segment]
        self._negated = {
            literal: [] if structure.coherent else course.structures.negated(literal)
            for literal, structure in course.used.items()
        }
        self.has_frequency = not course.free and all(
            len(events) <= MOST_NEGATED for events in self._negated.values()
        )
        self._helping = cache(self._compile_helping)

    def probability(self, intervals: Indices, times: Array, complement: bool = False) -> Array:
        values = np.empty_like(times)
        for structure, where, occurs, absent in self._batches(intervals, times):
            roots = [structure.root ^ complement]
            values[where] = structure.compiled.diagram.evaluate(roots, occurs, absent)[0]
        return values

    def with_flow(self, intervals: Indices, times: Array, into: bool) -> Array:
        """Q, and the probability per hour that the top event begins to hold, or else ceases to.

        An event that decides the top passes on its own flow: Birnbaum times the event's frequency.
        """
        values = np.zeros((2, len(times)))
        for structure, where, occurs, absent in self._batches(intervals, times):
            diagram, negated = structure.compiled.diagram, self._negated[structure.literal]
            values[0, where] = diagram.evaluate([structure.root], occurs, absent)[0]
            if not self.has_frequency or not (into or self.course.repaired or negated):
                continue
            anchors = self.anchors[intervals[where]]
            down, back = self.course.gather(structure, anchors, times[where], flows=True)
            # A Weibull shape below 1 starts with an infinite rate, which leaves Q no slope there.
            endless = np.isinf(down)
            down[endless] = 0
            flow = diagram.slope(structure.root, occurs, absent, down if into else back)
            for event in negated:
                helping, roots = self._helping(structure.literal, event)
                row = structure.support.index(event)
                flow += helping.evaluate(roots, occurs, absent)[0] * (down[row] + back[row])
            values[1, where] = np.where(endless.any(axis=0) & into, np.nan, np.maximum(flow, 0))
        if not self.has_frequency:
            values[1] = np.nan if into else 0
        return values

    def _compile_helping(self, literal: int, event: int) -> tuple[kernel.Diagram, list[int]]:
        """The states of the other events in which this one's failure undoes the top event."""
        structures = self.course.structures
        events = {own: variable(index) for index, own in enumerate(structures.support(literal))}
        graph = Graph(len(events))
        failed, working = (
            structures.copy(literal, graph, events | {event: s}) for s in (TRUE, FALSE)
        )
        graph.roots = [graph.all_of([working, failed ^ 1])]
        return structures.compile(graph)

    def _batches(
        self, intervals: Indices, times: Array
    ) -> Iterator[tuple[Structure, Indices, Array, Array]]:
        logic = self.logic[intervals]
        for group in groups(logic):
            structure = self.course.used[logic[group[0]]]
            for where in batches(group, len(structure.support)):
                anchors = self.anchors[intervals[where]]
                occurs, absent = self.course.gather(structure, anchors, times[where])
                yield structure, where, occurs, absent

    def entries(self) -> Array:
        """For each interval of the mission, P(the top holds at its start, and did not before)."""
        later = np.arange(1, len(self.starts) - 1)
        entries = np.zeros(len(self.starts) - 1)
        entries[0] = self.probability(np.zeros(1, np.intp), np.zeros(1))[0]
        jumps = {
            history: np.searchsorted(self.anchors, history.knots)
            for history in set(self.course.named.values())
        }
        jumpy = np.isin(later, np.concatenate([later[:0], *jumps.values()]))
        pairs = self.logic[later - 1] * (self.logic.max() + 1) + self.logic[later]
        for group in groups(2 * pairs + jumpy):
            own = later[group]
            moving = {history for history, at in jumps.items() if np.isin(at, own).any()}
            for where in batches(own, 3 * len(self.course.histories)):
                entries[where] = self._entering(where, moving)
        return entries

    def _entering(self, intervals: Indices, moving: set[History]) -> Array:
        structures, times = self.course.structures, self.starts[intervals]
        before, after = (int(self.logic[intervals[0] - step]) for step in (1, 0))
        if before == after and not moving:
            return np.zeros_like(times)
        sides = self.anchors[intervals - 1], self.anchors[intervals]
        events = sorted({*structures.support(before), *structures.support(after)})
        rows = [self.course.histories[event] for event in events]
        steps = {h: _transition(h, *sides, times, h in moving) for h in set(rows)}
        only_mends = all(len(step) == 1 or not step[2][0].any() for step in steps.values())
        if before == after and only_mends and self.course.used[after].coherent:
            return np.zeros_like(times)
        chances = [chance for history in rows for chance in steps[history]]
        graph, old, new, first = Graph(len(chances)), {}, {}, 0
        for event, history in zip(events, rows, strict=True):
            old[event] = new[event] = was = variable(first)
            if history in moving:
                stays, falls = (
                    FALSE if not yes.any() else variable(first + i) if no.any() else TRUE
                    for i, (yes, no) in enumerate(steps[history][1:], 1)
                )
                kept = graph.all_of([was, stays])
                new[event] = graph.any_of([kept, graph.all_of([was ^ 1, falls])])
            first += len(steps[history])
        held, holds = structures.copy(before, graph, old), structures.copy(after, graph, new)
        graph.roots = [graph.all_of([held ^ 1, holds])]
        diagram, roots = structures.compile(graph)
        occurs, absent = (np.array([c[i] for c in chances]).reshape(-1, len(times)) for i in (0, 1))
        entering: Array = diagram.evaluate(roots, occurs, absent)[0]
        return entering


def _transition(
    history: History, before: Array, after: Array, times: Array, jumps: bool
) -> list[tuple[Array, Array]]:
    """The chances of being failed before; then, after, for a part that was and that was not.

    A new part owes nothing to the old. Any other jump only fails parts or only mends them.
    """
    was, was_not = history.chances(before, times)
    if not jumps:
        return [(was, was_not)]
    now, not_now = history.chances(after, times)
    rise = np.where(was < 0.5, now - was, was_not - not_now)
    rise[np.abs(rise) <= 1e-12 * np.minimum(was, was_not)] = 0
    with np.errstate(all="ignore"):
        stays = np.where(rise < 0, [now / was, -rise / was], [[1], [0]])
        falls = np.where(rise > 0, [rise / was_not, not_now / was_not], [[0], [1]])
    renewed = history.life(before) != history.life(after)
    stays, falls = (np.where(renewed, [now, not_now], step) for step in (stays, falls))
    return [(was, was_not), (stays[0], stays[1]), (falls[0], falls[1])]
