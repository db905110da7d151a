"""The first failure of a part with repair, by a multi-phase Markov chain.

The chain is the product of the `factors` of the part's events. In each interval, the states in
which the part's term is true lead to one absorbing state, which no repair or renewal can leave.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.arrays import Array
from ftree.engines.logic.graph import FALSE, TRUE
from ftree.engines.markov.chains import Chain, Flags

from ..arrays import Indices, starts_a_run
from ..components.models import hazard_of
from ..mission_model import MissionModel
from ..segments import anchors_between, merge_times
from . import factors
from .factors import NO_JUMP, Factor
from .parts import Terms, events_of, is_coherent, terms_by_segment
from .propagation import Propagator
from .work import HazardBounds, Work

_MOST_STATES = 2**16
_MOST_GROUP_STATES = 1000
# The work of setting up one event, one interval, and one state of one factor.
_EVENT_WORK, _INTERVAL_WORK, _STATE_WORK = 4e5, 2e4, 100
# Durations that differ by less than this fraction of the mission differ only by rounding.
_SAME_DURATION = 2.0**-46
# A part that wears is followed in even steps: one for this much of the work that is left.
_WORK_FOR_A_STEP = 1e6
_FEWEST_STEPS, _MOST_STEPS = 32, 8192


class _Phase(NamedTuple):
    """The states in which the part works, and their chain with a last state for its failure."""

    works: Flags
    chain: Chain


def chain_hazard(
    mission: MissionModel, terms: Terms, times: Array, work: Work
) -> HazardBounds | None:
    """Return the hazard of a part, or None if it has no chain or the work does not suffice.

    It is exact if all the rates are constant. Events that wear make it a pair of close bounds.
    """
    events = events_of(mission, terms)
    if 2 ** len(events) > _MOST_STATES or not work.spend(_EVENT_WORK * len(events)):
        return None
    groups, wearing = {}, set()
    for event in events:
        history = mission.histories[event]
        if factors.has_constant_rates(history):
            continue
        if group := factors.chain_of_group(mission, event, _MOST_GROUP_STATES):
            groups[event] = group
        elif factors.only_wears(history) and is_coherent(mission, terms):
            wearing.add(event)
        else:
            return None

    step_count = int(np.clip(work.units / _WORK_FOR_A_STEP, _FEWEST_STEPS, _MOST_STEPS))
    cuts = _cuts(mission, terms, times, step_count if wearing else 1)
    if not work.spend(_INTERVAL_WORK * len(cuts) * (1 + 2 * len(wearing))):
        return None
    segments = np.searchsorted(mission.schedule.starts, anchors_between(cuts)[:-1]) - 1
    term_of_interval = terms_by_segment(mission, terms)[segments]

    def factors_of(event: int, is_early: bool) -> list[Factor]:
        history = mission.histories[event]
        if event in groups:
            return factors.group_factors(history, groups[event], cuts)
        if event in wearing:
            return factors.stepped_factors(history, cuts, is_early)
        return factors.markov_factors(history, cuts)

    hazards = []
    for is_early in (False, True) if wearing else (False,):
        owned = [(event, factor) for event in events for factor in factors_of(event, is_early)]
        hazard = _Product(mission, owned).solve(cuts, term_of_interval, work)
        if hazard is None:
            return None
        hazards.append(hazard[np.searchsorted(cuts, times * (1 - SAME_TIME))])
    return HazardBounds(hazards[0], hazards[-1], not wearing)


def _cuts(mission: MissionModel, terms: Terms, times: Array, step_count: int) -> Array:
    """Return 0, the mission's end, and every time between at which anything happens to the part."""
    schedule = mission.schedule
    histories = {mission.histories[event] for event in events_of(mission, terms)}
    term_changes = schedule.starts[:-1][starts_a_run(terms_by_segment(mission, terms))]
    changes = np.concatenate([term_changes, *map(factors.period_starts, histories)])
    cuts = merge_times(np.array([0, schedule.end]), changes[changes < schedule.end])
    return merge_times(cuts, np.append(times, np.linspace(0, schedule.end, step_count + 1)))


class _Product:
    """The joint states of factors, each given with its event. The last factor varies fastest."""

    def __init__(self, mission: MissionModel, owned: Sequence[tuple[int, Factor]]) -> None:
        self._logic = mission.logic
        self._events = [event for event, _ in owned]
        self._factors = [factor for _, factor in owned]
        sizes = [factor.size for factor in self._factors]
        self._size = math.prod(sizes)
        self._strides = [math.prod(sizes[index + 1 :]) for index in range(len(sizes))]

    def solve(self, cuts: Array, term_of_interval: Indices, work: Work) -> Array | None:
        """Return the cumulative hazard just before each cut, or None if that is too much work."""
        if self._size > _MOST_STATES:
            return None
        durations = np.diff(cuts)
        regimes = [factor.regime_of_interval for factor in self._factors]
        phase_keys, phase_of_interval = np.unique(
            np.array([term_of_interval, *regimes]), axis=1, return_inverse=True
        )
        phase_work = _EVENT_WORK + _STATE_WORK * self._size * len(self._factors)
        if not work.spend(phase_work * phase_keys.shape[1]):
            return None
        phases = [self._phase(term, numbers) for term, *numbers in phase_keys.T.tolist()]

        phase_of_interval = phase_of_interval.ravel()
        lengths = np.round(durations / cuts[-1] / _SAME_DURATION)
        _, firsts, passage_of_interval, use_counts = np.unique(
            np.array([phase_of_interval, lengths]), True, True, True, axis=1
        )
        propagators = [
            Propagator(phases[phase_of_interval[first]].chain, float(durations[first]), int(count))
            for first, count in zip(firsts, use_counts, strict=True)
        ]
        jumps = np.array([factor.jump_of_interval for factor in self._factors]).T
        jump_work = 10 * self._size * (len(durations) + int((jumps != NO_JUMP).sum()))
        if not work.spend(jump_work + sum(propagator.work for propagator in propagators)):
            return None

        state = np.zeros(self._size)
        state[0] = 1
        failed, surviving = np.zeros(len(cuts)), np.ones(len(cuts))
        for interval, passage in enumerate(passage_of_interval.ravel().tolist()):
            self._logic.limits.budget.check()
            state = self._after_jumps(state, jumps[interval].tolist())
            works = phases[phase_of_interval[interval]].works
            later = propagators[passage].advance(np.append(state[works], state[~works].sum()))
            state = np.zeros(self._size)
            state[works] = later[:-1]
            failed[interval + 1] = failed[interval] + later[-1]
            surviving[interval + 1] = state.sum()
        return hazard_of(np.minimum(failed, 1), surviving)

    def _after_jumps(self, state: Array, jump_numbers: Sequence[int]) -> Array:
        for factor, stride, number in zip(self._factors, self._strides, jump_numbers, strict=True):
            if number != NO_JUMP:
                state = (factor.jumps[number].T @ state.reshape(-1, factor.size, stride)).ravel()
        return state

    def _phase(self, term: int, regime_numbers: Sequence[int]) -> _Phase:
        states = np.arange(self._size)
        is_down = {event: np.zeros(self._size, bool) for event in self._events}
        sources, targets, rates = [states[:0]], [states[:0]], [np.empty(0)]
        for index, factor in enumerate(self._factors):
            regime, stride = factor.regimes[regime_numbers[index]], self._strides[index]
            local_states = states // stride % factor.size
            is_down[self._events[index]] |= regime.down[local_states]
            local_sources, local_targets = np.nonzero(regime.rates)
            others = states[local_states == 0, None]
            sources.append((others + local_sources * stride).ravel())
            targets.append((others + local_targets * stride).ravel())
            rates.append(np.tile(regime.rates[local_sources, local_targets], len(others)))

        works = np.full(self._size, term == FALSE)
        if term not in (FALSE, TRUE):
            function = self._logic.structure_function(term)
            q = np.array([is_down[event] for event in function.support], float)
            works = function.compiled.diagram.evaluate([function.root], q, 1 - q)[0] == 0
        source, rate = np.concatenate(sources), np.concatenate(rates)
        whole = Chain(works, source, np.concatenate(targets), rate, np.zeros(len(rate), bool))
        up_count = int(works.sum())
        new_numbers = np.where(works, np.cumsum(works) - 1, up_count)
        is_up = np.arange(up_count + 1) < up_count
        return _Phase(works, whole.renumbered(is_up, new_numbers, works[source]))
