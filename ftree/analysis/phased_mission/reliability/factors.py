"""The small Markov chains, called factors, whose product is the chain of a part of a mission.

An event has one or two factors, and is true while any of them is down. The mission is cut into
intervals. A factor may jump at the start of an interval, and has constant rates within it.
"""

from typing import NamedTuple

import numpy as np

from ftree.domain.expressions import Operation
from ftree.domain.laws.arrays import Array, from_hazard
from ftree.domain.operators import GROUP_LAWS
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.markov.chains import Chain, Flags, TooManyStatesError
from ftree.engines.markov.groups import group_chain

from ..arrays import Indices, starts_a_run
from ..components.demand_history import DemandHistory
from ..components.general_expression import GeneralExpression
from ..components.history import EventHistory, ProbabilityShareHistory
from ..components.models import (
    FAILED_UNSEEN,
    FOUND_FAILED,
    IN_REPAIR,
    IN_TEST,
    STATE_COUNT,
    WORKING,
    Ageing,
    ComponentModel,
    ConstantRate,
    FixedProbability,
    NotInstalled,
    PeriodStart,
    hazard_rise,
)
from ..components.repair_history import RepairHistory
from ..components.repair_models import RepairedAfterTest, RepairedAtOnce
from ..mission_model import MissionModel
from ..segments import anchors_between

# The number of the jump at the start of an interval where nothing happens.
NO_JUMP = -1
# The component has failed outside the event's share of its probability, so the event stays false.
_OUTSIDE_SHARE = STATE_COUNT
# These are matched exactly, because a subclass may behave in a way that no factor describes.
_HISTORIES = (EventHistory, DemandHistory, ProbabilityShareHistory, RepairHistory)
_MARKOV_MODELS = (NotInstalled, FixedProbability, ConstantRate, RepairedAtOnce, RepairedAfterTest)
_AGEING_MODELS = (Ageing, GeneralExpression)


class Regime(NamedTuple):
    """The matrix of rates of a factor, and whether it is down in each state."""

    rates: Array
    down: Flags


class Factor(NamedTuple):
    """A chain that is in state 0 before the first jump. Each jump is a transition matrix."""

    jumps: list[Array]
    jump_of_interval: Indices
    regimes: list[Regime]
    regime_of_interval: Indices

    @property
    def size(self) -> int:
        return len(self.regimes[0].down)


def has_constant_rates(history: EventHistory) -> bool:
    """Return whether `markov_factors` describes the history exactly."""
    components = history.component_models
    # The one state outside a share can wait for a test, but it cannot follow a repair too.
    if any(map(is_tested_share, components)) and any(map(_has_repair_time, components)):
        return False
    return type(history) in _HISTORIES and all(
        type(component) in _MARKOV_MODELS
        and not (component.has_disruptive_tests and component.share < 1)
        for component in components
    )


def is_tested_share(component: ComponentModel) -> bool:
    """Return whether an event has a share of a tested part's probability, and not of its rate."""
    return isinstance(component, RepairedAfterTest) and component.share < 1


def _has_repair_time(component: ComponentModel) -> bool:
    if isinstance(component, RepairedAfterTest):
        return component.law.repair_rate is not None
    return isinstance(component, RepairedAtOnce)


def only_wears(history: EventHistory) -> bool:
    """Return whether `stepped_factors` can bound the history."""
    known_models = (*_MARKOV_MODELS, *_AGEING_MODELS)
    return (
        type(history) in _HISTORIES
        and not (history.is_repaired or history.can_fall)
        and all(type(component) in known_models for component in history.component_models)
    )


def period_starts(history: EventHistory) -> Array:
    """Return the times at which the law changes, a life begins, or a test starts or ends."""
    return history._starts


def components_at(history: EventHistory, anchors: Array) -> Indices:
    """Return the number of the component model that is in force at each anchor."""
    return history._model_numbers[history._period_at(anchors)]


def markov_factors(history: EventHistory, cuts: Array) -> list[Factor]:
    """Return the factors of a history of constant rates. `cuts` must hold its `period_starts`."""
    anchors = anchors_between(cuts)[:-1]
    periods, numbers = history._period_at(anchors), components_at(history, anchors)
    kinds = np.zeros_like(periods)
    if isinstance(history, RepairHistory):
        kinds = history._start_kinds[periods]
    is_new = starts_a_run(history.life_at(anchors))
    has_jump = starts_a_run(periods)
    keys, jump_numbers = np.unique(
        np.array([numbers, kinds, is_new])[:, has_jump], axis=1, return_inverse=True
    )
    jump_of_interval = np.full(len(anchors), NO_JUMP)
    jump_of_interval[has_jump] = jump_numbers.ravel()
    components = history.component_models
    shares_probability = isinstance(history, ProbabilityShareHistory)
    jumps = [
        _entry_matrix(components[number], PeriodStart(kind), bool(new), shares_probability)
        for number, kind, new in keys.T.tolist()
    ]
    regimes = [_regime_of(component, shares_probability) for component in components]
    wear = _without_unreachable_states(Factor(jumps, jump_of_interval, regimes, numbers))
    return [wear, *_demand_factors(history, anchors)]


def _entry_matrix(
    component: ComponentModel, start: PeriodStart, is_new: bool, shares_probability: bool
) -> Array:
    matrix = np.eye(STATE_COUNT + 1)
    matrix[:STATE_COUNT, :STATE_COUNT] = component.entry_matrix(start)
    if is_tested_share(component):
        # A test ends a failure outside the share, as it ends one inside.
        found = matrix[FAILED_UNSEEN, WORKING]
        matrix[_OUTSIDE_SHARE, [WORKING, _OUTSIDE_SHARE]] = found, 1 - found
    if not is_new:
        return matrix
    at_birth = np.zeros(STATE_COUNT + 1)
    at_birth[IN_REPAIR] = component.initial_probability * component.share
    if shares_probability:
        at_birth[_OUTSIDE_SHARE] = component.initial_probability * (1 - component.share)
    at_birth[WORKING] = 1 - at_birth.sum()
    return np.tile(at_birth @ matrix, (STATE_COUNT + 1, 1))


def _regime_of(component: ComponentModel, shares_probability: bool) -> Regime:
    """Return the rates under one law. A repaired common cause has its share of the failure rate."""
    rates = np.zeros((STATE_COUNT + 1, STATE_COUNT + 1))
    if isinstance(component, ConstantRate):
        failed = IN_REPAIR if isinstance(component, RepairedAtOnce) else FAILED_UNSEEN
        rates[WORKING, failed] = component.life.rate * component.share
        if shares_probability or is_tested_share(component):
            rates[WORKING, _OUTSIDE_SHARE] = component.life.rate * (1 - component.share)
    if isinstance(component, RepairedAtOnce):
        rates[IN_REPAIR, WORKING] = component.law.repair_rate
        if component.is_repaired:
            # With this, a common cause has exactly its share of the component's Q at every time.
            rates[IN_REPAIR, WORKING] += component.life.rate * (1 - component.share)
    if isinstance(component, RepairedAfterTest) and component.law.repair_rate is not None:
        law = component.law
        rates[IN_REPAIR, WORKING] = law.repair_rate * (1 - law.bad_restart_probability)
        rates[IN_REPAIR, FAILED_UNSEEN] = law.repair_rate * law.bad_restart_probability
        rates[IN_TEST, FOUND_FAILED] = law.failure_rate_in_test * law.coverage
        rates[IN_TEST, FAILED_UNSEEN] = law.failure_rate_in_test * (1 - law.coverage)
    down, _ = component.state_probabilities(np.eye(STATE_COUNT))
    return Regime(rates, np.append(down > 0, False))


def _without_unreachable_states(factor: Factor) -> Factor:
    links = np.sum([*factor.jumps, *(regime.rates for regime in factor.regimes)], axis=0) > 0
    is_reached = np.arange(factor.size) == 0
    for _ in range(factor.size):
        is_reached = is_reached | links[is_reached].any(axis=0)
    kept = np.ix_(is_reached, is_reached)
    return factor._replace(
        jumps=[jump[kept] for jump in factor.jumps],
        regimes=[Regime(rates[kept], down[is_reached]) for rates, down in factor.regimes],
    )


def _demand_factors(history: EventHistory, anchors: Array) -> list[Factor]:
    """Return the factor of the fixed probabilities, if there are any.

    Each life draws one threshold. State i means that the i-th lowest fixed hazard is the first to
    pass it, and state 0 that none does.
    """
    fixed_hazards = np.array([component.fixed_hazard for component in history.component_models])
    levels = np.unique(fixed_hazards[fixed_hazards > 0])
    if not len(levels):
        return []
    q, p = from_hazard(levels)
    size = len(levels) + 1
    draw = np.tile(np.append(p[-1], np.diff(q, prepend=0)), (size, 1))
    regimes = [
        Regime(np.zeros((size, size)), np.append(False, levels <= hazard))
        for hazard in fixed_hazards
    ]
    return [Factor([draw], _births(history, anchors), regimes, components_at(history, anchors))]


def _births(history: EventHistory, anchors: Array) -> Indices:
    """Return jump 0 for each interval that starts a life."""
    return np.where(starts_a_run(history.life_at(anchors)), 0, NO_JUMP)


def stepped_factors(history: EventHistory, cuts: Array, is_early: bool) -> list[Factor]:
    """Return the factors of a part that wears, with each failure moved to an end of its interval.

    In a coherent tree, early failures give an upper bound, and late failures a lower bound.
    """
    anchors = anchors_between(cuts)[:-1]
    levels = history.hazard_levels(anchors, cuts[1:] if is_early else cuts[:-1])[0]
    is_new = starts_a_run(history.life_at(anchors))
    q, p = from_hazard(hazard_rise(np.where(is_new, 0, np.roll(levels, 1)), levels))
    jumps = np.array([[p, q], [np.where(is_new, p, 0), np.where(is_new, q, 1)]]).transpose(2, 0, 1)
    regime = Regime(np.zeros((2, 2)), np.array([False, True]))
    wear = Factor(list(jumps), np.arange(len(anchors)), [regime], np.zeros(len(anchors), np.intp))
    if history.has_constant_fixed_hazard:
        return [wear]
    return [wear, *_demand_factors(history, anchors)]


def chain_of_group(mission: MissionModel, event: int, most: int) -> Chain | None:
    """Return the chain of a standby or repair group that has the same law in all its lives."""
    history = mission.histories[event]
    if len(history.general_expressions) != 1:
        return None
    births = births_of(mission, event)
    return chain_of_life(mission, event, births[0], False, most) if len(births) else None


def births_of(mission: MissionModel, event: int) -> Array:
    """Return the start of each life of an event, if it has one general law in each. Else none."""
    history = mission.histories[event]
    is_plain = type(history) is EventHistory and all(
        type(component) in (GeneralExpression, NotInstalled)
        for component in history.component_models
    )
    starts = period_starts(history)
    if not is_plain or not history.has_one_period_per_life:
        return starts[:0]
    return starts[(starts >= history.installation_time) & (starts < mission.schedule.end)]


def chain_of_life(
    mission: MissionModel, event: int, birth: float, stops: bool, most: int
) -> Chain | None:
    """Return a group's chain in one life, or None if it has none of at most `most` states."""
    schedule = mission.schedule
    model = schedule.model_of(schedule.variant[np.searchsorted(schedule.starts, birth)])
    law = model.basic_events[mission.logic.events[event]].probability
    if model.system is None or not isinstance(law, Operation) or law.name not in GROUP_LAWS:
        return None
    system, (group,) = system_with_current_laws(model, model.system), law.about
    if not all(element.is_markov for element in system.leaves(group)):
        return None
    try:
        return group_chain(system, group, stops or not system.is_repaired(group), most)
    except TooManyStatesError:
        return None


def group_factors(history: EventHistory, chain: Chain, cuts: Array) -> list[Factor]:
    """Return the factor of a group, which stands still until it is installed."""
    anchors = anchors_between(cuts)[:-1]
    renewal = np.zeros((len(chain), len(chain)))
    renewal[:, 0] = 1
    not_installed = Regime(np.zeros_like(renewal), np.zeros(len(chain), bool))
    regimes = [not_installed, Regime(chain.dense(), ~chain.up)]
    is_installed = (anchors > history.installation_time).astype(np.intp)
    return [Factor([renewal], _births(history, anchors), regimes, is_installed)]
