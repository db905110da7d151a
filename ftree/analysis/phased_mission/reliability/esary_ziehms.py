"""The exact reliability of a phased mission without repair, by the method of Esary and Ziehms.

The top event is *checked* at the end of each segment. Each life of a component has a random
threshold, and the component is failed at a check if its cumulative hazard has passed the threshold.
So the checks depend on each other. Sort the hazards that a life has at several checks: they cut the
range of the threshold into steps. Each step is an independent Boolean variable, and the component
is failed at a check if any step up to that check's hazard is true. One BDD over these variables
then gives the probability of passing all the checks.

Three facts keep the diagrams small, however many cycles there are:

1. Parts of the logic that share no event are solved apart (see `independent_parts`).
2. A check on coherent logic implies all earlier checks on the same logic and the same lives.
3. An earlier check matters only if shared lives link it to the present check.

Events that fail on each demand have a life in every cycle. For them, see `demands`.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from ftree.domain.laws.arrays import Array, from_hazard
from ftree.domain.traversal import postorder
from ftree.engines.logic.graph import FALSE, Graph, variable

from ..arrays import Indices, batches, positions_by_key
from ..mission_model import MissionModel
from .demands import StateRecursion, equivalent_segments

# The number of an event, and the number of one of its lives.
_Life: TypeAlias = tuple[int, int]
# A life, and which of its thresholds is meant. See `EventHistory.hazard_levels`.
_Threshold: TypeAlias = tuple[_Life, int]

_NO_CHECK = -1
# An earlier check in a diagram costs about as much as this many states in `StateRecursion`.
_STATES_PER_CHECK = 1000


class TooManyChecksError(Exception):
    """The exact diagrams would refer to more earlier checks than is allowed."""


class _Check(NamedTuple):
    """A term on certain lives, and the segments that check it. The latest implies the others."""

    term: int
    lives: list[_Life]
    segments: Indices


class _Steps(NamedTuple):
    """How the hazards of one life at several checks cut the range of a threshold."""

    # The life's checks, in the order of its hazard at them.
    order: list[int]
    # Whether the hazard rises at each of them. A step without a rise needs no variable.
    has_rise: list[bool]


class IndependentPart:
    """One independent part of a mission's logic. `terms` has its term in each top event.

    Raises TooManyChecksError if the diagrams would refer to more than `most_checks` earlier checks
    in all. One earlier check for each stage is free in every diagram.
    """

    def __init__(self, mission: MissionModel, terms: dict[int, int], most_checks: int) -> None:
        events = {event for term in terms.values() for event in mission.logic.support(term)}
        histories = {mission.histories[event] for event in events}
        demanded = {history for history in histories if history.is_demanded}
        segments = np.arange(len(mission.top_literals) - 1)
        self._hazards: Array | None = None
        if demanded and demanded == histories:
            equivalents = equivalent_segments(mission, histories)
            if (equivalents < segments).any():
                # Nothing wears, so the hazard does not depend on the time within a segment.
                distinct, positions = np.unique(equivalents, return_inverse=True)
                diagrams = _CheckDiagrams(mission, terms, most_checks, distinct)
                ends = mission.schedule.ends[distinct]
                self._hazards = diagrams.conditional_hazard(distinct, ends)[positions]
                return
        recursion = StateRecursion(mission, terms) if demanded else None
        self._solver = (
            recursion
            if recursion and recursion.fits(most_checks * _STATES_PER_CHECK)
            else _CheckDiagrams(mission, terms, most_checks, segments)
        )

    def conditional_hazard(self, segments: Indices, times: Array) -> Array:
        """Return -ln P(a check at the time passes | the checks of all earlier segments passed)."""
        if self._hazards is not None:
            return self._hazards[segments]
        return self._solver.conditional_hazard(segments, times)


class _CheckDiagrams:
    """The diagrams for the checks of some segments, which share no life with any other segment."""

    def __init__(
        self, mission: MissionModel, terms: dict[int, int], most_checks: int, segments: Indices
    ) -> None:
        self._mission = mission
        self._segments = segments
        self._logic = mission.logic
        self._checks = sorted(self._find_checks(terms), key=lambda check: check.segments[0])
        self._first_segments = np.array([check.segments[0] for check in self._checks])
        self._check_of_segment = np.full(len(mission.top_literals), _NO_CHECK)
        self._checks_of_life: dict[_Life, list[int]] = defaultdict(list)
        for index, check in enumerate(self._checks):
            self._check_of_segment[check.segments] = index
            for life in check.lives:
                self._checks_of_life[life].append(index)

        self._earlier_checks: dict[tuple[int, int], list[int]] = {}
        checks_used = 0
        for _, present, past_count in self._group_by_past(segments):
            earlier = self._linked_checks(present, past_count)
            self._earlier_checks[present, past_count] = earlier
            checks_used += max(len(earlier) - len(mission.schedule.stages), 0)
            if checks_used > most_checks:
                raise TooManyChecksError

    def conditional_hazard(self, segments: Indices, times: Array) -> Array:
        """Return -ln P(a check at the time passes | the checks of all earlier segments passed)."""
        hazard = np.zeros_like(times)
        for group, present, past_count in self._group_by_past(segments):
            self._logic.limits.budget.check()
            earlier = [self._checks[index] for index in self._earlier_checks[present, past_count]]
            check = self._checks[present]
            row_count = sum(len(other.lives) + 1 for other in (*earlier, check))
            for batch in batches(group, row_count):
                hazard[batch] = self._hazard_of_check(check, earlier, segments[batch], times[batch])
        return hazard

    def _find_checks(self, terms: dict[int, int]) -> Iterator[_Check]:
        """Yield the checks of each term. Segments share a check if the latest implies the rest."""
        mission, schedule = self._mission, self._mission.schedule
        for term in dict.fromkeys(terms.values()):
            tops = [top for top, term_of_top in terms.items() if term_of_top == term]
            segments = self._segments[np.isin(mission.top_literals[self._segments], tops)]
            if not len(segments):
                continue
            history_of = {event: mission.histories[event] for event in self._logic.support(term)}
            histories = set(history_of.values())
            lives = {history: history.life_at(schedule.anchors[segments]) for history in histories}

            is_coherent = not self._logic.negated_events(term) or any(
                mission.structure_functions[top].is_coherent for top in tops
            )
            if is_coherent:
                # The number of a life only ever grows, so the sum tells the combinations apart.
                keys = sum(lives.values(), np.zeros_like(segments))
                if not all(history.has_constant_fixed_hazard for history in histories):
                    # A fixed probability may be lower in a later variant.
                    keys = keys * (schedule.variant.max() + 1) + schedule.variant[segments]
            else:
                keys = segments
            for group in positions_by_key(keys):
                checked_lives = [
                    (event, int(lives[history][group[0]])) for event, history in history_of.items()
                ]
                yield _Check(term, checked_lives, segments[group])

    def _group_by_past(self, segments: Indices) -> Iterator[tuple[Indices, int, int]]:
        """Group the segments by their check, and by how many checks have been made before them.

        Yield the positions of each group, its check, and that number.
        """
        positions = np.flatnonzero(self._check_of_segment[segments] != _NO_CHECK)
        checks = self._check_of_segment[segments[positions]]
        past_counts = np.searchsorted(self._first_segments, segments[positions])
        for group in positions_by_key(past_counts * len(self._checks) + checks):
            yield positions[group], int(checks[group[0]]), int(past_counts[group[0]])

    def _linked_checks(self, present: int, past_count: int) -> list[int]:
        """Return those of the first `past_count` checks that shared lives link to the present."""
        seen_lives: set[_Life] = set()

        def neighbours(check: int) -> list[int]:
            new_lives = [life for life in self._checks[check].lives if life not in seen_lives]
            seen_lives.update(new_lives)
            return [
                other
                for life in new_lives
                for other in self._checks_of_life[life]
                if other < past_count
            ]

        return sorted(check for check in postorder([present], neighbours) if check < past_count)

    def _hazard_of_check(
        self, present: _Check, earlier: list[_Check], segments: Indices, times: Array
    ) -> Array:
        """Return the conditional hazard of one check, made in each of the segments.

        From here on a check is known by its slot, which is its place in the list `checks`.
        """
        latest_segments = [
            check.segments[np.searchsorted(check.segments, segments) - 1] for check in earlier
        ]
        # With the checks in the order of time, the hazards mostly need no sorting.
        order = np.argsort([latest[0] for latest in latest_segments]).tolist()
        checks = [*(earlier[index] for index in order), present]
        check_segments = np.array([*(latest_segments[index] for index in order), segments])
        check_times = np.concatenate(
            [self._mission.schedule.ends[check_segments[:-1]], times[None]]
        )
        slots_of_life: dict[_Life, list[int]] = defaultdict(list)
        for slot, check in enumerate(checks):
            for life in check.lives:
                slots_of_life[life].append(slot)

        levels, distinct_levels = self._hazard_levels(slots_of_life, check_segments, check_times)
        orderings = _number_the_orderings(distinct_levels, len(segments))
        if not orderings.any():
            return self._solve(checks, slots_of_life, levels, len(times))
        # One diagram serves all the segments in which the hazards come in the same order.
        hazard = np.empty_like(times)
        for group in positions_by_key(orderings):
            group_levels = {threshold: level[:, group] for threshold, level in levels.items()}
            hazard[group] = self._solve(checks, slots_of_life, group_levels, len(group))
        return hazard

    def _hazard_levels(
        self, slots_of_life: dict[_Life, list[int]], check_segments: Indices, check_times: Array
    ) -> tuple[dict[_Threshold, Array], list[Array]]:
        """Return the hazard that counts against each threshold, with a row for each of its checks.

        Events with one history share their arrays. The second result has each array once.
        """
        levels: dict[_Threshold, Array] = {}
        computed: dict[tuple[object, ...], list[Array]] = {}
        for life, slots in slots_of_life.items():
            event, _ = life
            history = self._mission.histories[event]
            key = history, *slots
            if key not in computed:
                anchors = self._mission.schedule.anchors[check_segments[slots]]
                flat_levels = history.hazard_levels(anchors.ravel(), check_times[slots].ravel())
                computed[key] = [level.reshape(len(slots), -1) for level in flat_levels]
            for number, level in enumerate(computed[key]):
                levels[life, number] = level
        return levels, [level for shared in computed.values() for level in shared]

    def _solve(
        self,
        checks: list[_Check],
        slots_of_life: dict[_Life, list[int]],
        levels: dict[_Threshold, Array],
        column_count: int,
    ) -> Array:
        """Return the conditional hazard of the last check. All columns must sort in one order."""
        steps, step_hazards = _cut_into_steps(levels, column_count)
        graph = Graph(len(step_hazards))
        states = _event_states(graph, steps, slots_of_life, len(checks))
        *earlier_failures, present_failure = (
            self._logic.substitute(check.term, graph, state)
            for check, state in zip(checks, states, strict=True)
        )
        passed_so_far = graph.any_of(earlier_failures) ^ 1
        graph.roots = [
            graph.all_of([passed_so_far, present_failure]),
            graph.all_of([passed_so_far, present_failure ^ 1]),
        ]
        diagram, roots = self._logic.compile(graph)
        fails_now, survives = diagram.evaluate(roots, *from_hazard(step_hazards))
        with np.errstate(all="ignore"):
            return np.where(fails_now > 0, np.log1p(fails_now / survives), 0.0)


def _number_the_orderings(levels: list[Array], column_count: int) -> Indices:
    """Number the columns, so that two have one number if every array sorts alike in both."""
    unsorted = [level for level in levels if (level[1:] < level[:-1]).any()]
    orders = [np.argsort(level, axis=0, kind="stable") for level in unsorted]
    varying_orders = [order for order in orders if (order != order[:, :1]).any()]
    if not varying_orders:
        return np.zeros(column_count, np.intp)
    return np.unique(np.concatenate(varying_orders), axis=1, return_inverse=True)[1].ravel()


def _cut_into_steps(
    levels: dict[_Threshold, Array], column_count: int
) -> tuple[dict[_Threshold, _Steps], Array]:
    """Return the steps of each threshold, and a row of hazards for each step that has a rise."""
    steps = {}
    step_hazards = [np.empty((0, column_count))]
    for threshold, level in levels.items():
        order = np.argsort(level[:, 0], kind="stable")
        with np.errstate(invalid="ignore"):
            rises = np.diff(level[order], axis=0, prepend=0)
        # After an infinite hazard, there is nothing more to add.
        rises[np.isnan(rises)] = 0
        has_rise = np.asarray(rises.any(axis=1))
        steps[threshold] = _Steps(order.tolist(), has_rise.tolist())
        step_hazards.append(rises[has_rise])
    return steps, np.concatenate(step_hazards)


def _event_states(
    graph: Graph,
    steps: dict[_Threshold, _Steps],
    slots_of_life: dict[_Life, list[int]],
    check_count: int,
) -> list[dict[int, int]]:
    """Return, for each check and event, the literal of "the event is failed at that check"."""
    states: list[dict[int, int]] = [{} for _ in range(check_count)]
    next_variable = 0
    for (life, _), (order, has_rise) in steps.items():
        event, _ = life
        threshold_passed = FALSE
        for row, is_step in zip(order, has_rise, strict=True):
            if is_step:
                threshold_passed = graph.any_of([threshold_passed, variable(next_variable)])
                next_variable += 1
            state = states[slots_of_life[life][row]]
            state[event] = graph.any_of([state.get(event, FALSE), threshold_passed])
    return states
