"""The exact chance of getting through the mission, where nothing is repaired.

The top event is checked at the end of each segment. Each life of a part has one random threshold,
and the part is failed at a check if its hazard has passed that. The hazards at several checks,
sorted, cut the threshold's range into independent steps: one variable each (Esary and Ziehms).

Three things keep the diagrams small however many cycles there are. Parts of the logic that share
no event are solved apart. A check on coherent logic makes earlier checks on the same logic and
the same lives redundant. And an earlier check matters only if its lives link it to the present.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.unavailability import Array, from_hazard
from ftree.domain.traversal import postorder
from ftree.engines.logic.graph import FALSE, Graph, variable

from .mission_model import MissionModel, batches
from .segments import Indices, groups

# The earlier checks that one independent part may refer to, summed over its diagrams.
MOST_CHECKS = 60_000

Life = tuple[int, int]
# A life, and which of its random thresholds.
Draw = tuple[Life, int]


class TooManyChecksError(Exception):
    pass


class Survival:
    def __init__(self, course: MissionModel, effort: float = 1.0) -> None:
        most = int(MOST_CHECKS * effort)
        self._parts = [_Part(course, terms, most) for terms in _independent_parts(course)]
        ends = course.schedule.ends[:-1]
        # For each segment, -ln P(it is survived, given that all before it were).
        self.steps = self.hazard(np.arange(len(ends)), ends)
        self.before = np.concatenate([[0], np.cumsum(self.steps)[:-1]])

    def hazard(self, segments: Indices, times: Array) -> Array:
        """The same for a check at any time within a segment."""
        return sum((part.hazard(segments, times) for part in self._parts), np.zeros_like(times))

    @property
    def first_failures(self) -> Array:
        return np.asarray(np.exp(-self.before) * -np.expm1(-self.steps))

    @property
    def total(self) -> float:
        return float(self.before[-1] + self.steps[-1])


def _independent_parts(course: MissionModel) -> list[dict[int, int]]:
    """For each group of events that no term links to the others: its term in each structure."""
    structures = course.structures
    alternatives = {}
    for literal, structure in course.used.items():
        singles = set(structure.single_points())
        others = {e: FALSE if e in singles else variable(e) for e in structure.support}
        rest = structures.copy(literal, structures.graph, others)
        # Splitting an OR whose negations cancel would give terms that are not coherent.
        whole = structure.coherent and structures.negated(rest)
        terms = [rest] if whole else structures.alternatives(rest)
        alternatives[literal] = [*map(variable, sorted(singles)), *terms]
    tops = [term >> 1 for terms in alternatives.values() for term in terms]
    links: dict[int, list[int]] = defaultdict(list)
    for node in postorder(tops, structures.below):
        for child in structures.below(node):
            links[node].append(child)
            links[child].append(node)
    part_of: dict[int, int] = {}
    for top in tops:
        if top not in part_of:
            part_of.update(dict.fromkeys(postorder([top], links.__getitem__), top))
    parts: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for literal, terms in alternatives.items():
        for term in terms:
            parts[part_of[term >> 1]][literal].append(term)
    return [{k: structures.graph.any_of(v) for k, v in part.items()} for part in parts.values()]


class _Check(NamedTuple):
    """A term on certain lives, and the segments that check it. Each outdoes those before it."""

    term: int
    lives: list[Life]
    segments: Indices


class _Part:
    def __init__(self, course: MissionModel, terms: dict[int, int], most: int) -> None:
        self._course, self._structures = course, course.structures
        self._checks = sorted(self._find_checks(terms), key=lambda check: check.segments[0])
        self._users: dict[Life, list[int]] = defaultdict(list)
        self._check_of = np.full(len(course.logic), -1)
        for index, check in enumerate(self._checks):
            self._check_of[check.segments] = index
            for life in check.lives:
                self._users[life].append(index)
        self._firsts = np.array([check.segments[0] for check in self._checks])
        self._earlier: dict[tuple[int, int], list[int]] = {}
        everything, spent = np.arange(len(course.logic) - 1), 0
        for _, index, known in self._plans(everything):
            self._earlier[index, known] = self._linked(index, known)
            spent += max(len(self._earlier[index, known]) - len(course.schedule.stages), 0)
            if spent > most:
                raise TooManyChecksError

    def _find_checks(self, terms: dict[int, int]) -> Iterator[_Check]:
        course, schedule = self._course, self._course.schedule
        for term in dict.fromkeys(terms.values()):
            wholes = [literal for literal, own in terms.items() if own == term]
            segments = np.flatnonzero(np.isin(course.logic[:-1], wholes))
            events = self._structures.support(term)
            histories = {course.histories[event] for event in events}
            lives = {history: history.life(schedule.anchors[segments]) for history in histories}
            # Lives only ever advance, so their sum tells them apart.
            kinds = sum(lives.values(), np.zeros_like(segments))
            if not all(history.steady for history in histories):
                kinds = kinds * (schedule.form.max() + 1) + schedule.form[segments]
            if self._structures.negated(term) and not any(course.used[w].coherent for w in wholes):
                kinds = segments
            for group in groups(kinds):
                own = [(event, int(lives[course.histories[event]][group[0]])) for event in events]
                yield _Check(term, own, segments[group])

    def _plans(self, segments: Indices) -> Iterator[tuple[Indices, int, int]]:
        """The positions that share a check and the number of checks known by then, with both."""
        checked = np.flatnonzero(self._check_of[segments] >= 0)
        checks = self._check_of[segments[checked]]
        known = np.searchsorted(self._firsts, segments[checked])
        for group in groups(known * len(self._checks) + checks):
            yield checked[group], int(checks[group[0]]), int(known[group[0]])

    def _linked(self, index: int, known: int) -> list[int]:
        lives: set[Life] = set()

        def neighbours(check: int) -> list[int]:
            new = [life for life in self._checks[check].lives if life not in lives]
            lives.update(new)
            return [other for life in new for other in self._users[life] if other < known]

        return sorted(check for check in postorder([index], neighbours) if check < known)

    def hazard(self, segments: Indices, times: Array) -> Array:
        hazard = np.zeros_like(times)
        for group, index, known in self._plans(segments):
            self._structures.resources.budget.check()
            checks = [self._checks[other] for other in (*self._earlier[index, known], index)]
            for where in batches(group, sum(len(check.lives) + 1 for check in checks)):
                hazard[where] = self._step(checks, segments[where], times[where])
        return hazard

    def _step(self, checks: list[_Check], segments: Indices, times: Array) -> Array:
        """The last of `checks` is the present one."""
        schedule = self._course.schedule
        latest = [c.segments[np.searchsorted(c.segments, segments) - 1] for c in checks[:-1]]
        # In order of time, the levels mostly need no sorting.
        order = np.argsort([own[0] for own in latest]).tolist()
        checks = [*(checks[slot] for slot in order), checks[-1]]
        at = np.array([*(latest[slot] for slot in order), segments])
        when = np.concatenate([schedule.ends[at[:-1]], times[None]])
        slots: dict[Life, list[int]] = defaultdict(list)
        for slot, check in enumerate(checks):
            for life in check.lives:
                slots[life].append(slot)
        levels: dict[Draw, Array] = {}
        shared: dict[tuple[object, ...], list[Array]] = {}
        for life, rows in slots.items():
            history = self._course.histories[life[0]]
            if (key := (history, *rows)) not in shared:
                parts = history.levels(schedule.anchors[at[rows]].ravel(), when[rows].ravel())
                shared[key] = [part.reshape(len(rows), -1) for part in parts]
            levels.update({(life, draw): level for draw, level in enumerate(shared[key])})
        # One diagram serves all the segments in which the levels come in the same order.
        unsorted = [
            level for own in shared.values() for level in own if (level[1:] < level[:-1]).any()
        ]
        orders = [np.argsort(level, axis=0, kind="stable") for level in unsorted]
        kinds = np.zeros(len(segments), np.intp)
        if unlike := [order for order in orders if (order != order[:, :1]).any()]:
            kinds = np.unique(np.concatenate(unlike), axis=1, return_inverse=True)[1].ravel()
        if not kinds.any():
            return self._solve(checks, slots, levels, len(times))
        hazard = np.empty_like(times)
        for group in groups(kinds):
            own = {life: level[:, group] for life, level in levels.items()}
            hazard[group] = self._solve(checks, slots, own, len(group))
        return hazard

    def _solve(
        self,
        checks: list[_Check],
        slots: dict[Life, list[int]],
        levels: dict[Draw, Array],
        size: int,
    ) -> Array:
        rises, ranked = [np.empty((0, size))], {}
        for draw, level in levels.items():
            order = np.argsort(level[:, 0], kind="stable")
            with np.errstate(invalid="ignore"):
                rise = np.diff(level[order], axis=0, prepend=0)
            rise[np.isnan(rise)] = 0
            real = np.asarray(rise.any(axis=1))
            ranked[draw] = order.tolist(), real.tolist()
            rises.append(rise[real])
        occurs, absent = from_hazard(np.concatenate(rises))
        graph, count = Graph(len(occurs)), 0
        states: list[dict[int, int]] = [{} for _ in checks]
        for (life, _), (ranks, counts) in ranked.items():
            failed = FALSE
            for row, new in zip(ranks, counts, strict=True):
                failed = graph.any_of([failed, variable(count)]) if new else failed
                state = states[slots[life][row]]
                state[life[0]] = graph.any_of([state.get(life[0], FALSE), failed])
                count += new
        *earlier, now = (
            self._structures.copy(check.term, graph, state)
            for check, state in zip(checks, states, strict=True)
        )
        so_far = graph.any_of(earlier) ^ 1
        graph.roots = [graph.all_of([so_far, now]), graph.all_of([so_far, now ^ 1])]
        diagram, roots = self._structures.compile(graph)
        fails, survives = diagram.evaluate(roots, occurs, absent)
        with np.errstate(all="ignore"):
            return np.where(fails > 0, np.log1p(fails / survives), 0.0)
