"""The history of a basic event without repair, across stages, changes and renewals.

The mission is cut into periods. A period has one component model, and lies within one life of the
component. The cumulative hazard adds up over the periods of a life (the cumulative exposure model).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities, from_hazard
from ftree.messages import Message

from ..arrays import Indices, positions_by_key, starts_a_run
from ..segments import MOST_TIME_POINTS, Schedule, too_many_time_points
from .general_expression import GeneralExpression
from .models import (
    ComponentModel,
    ConstantRate,
    FixedProbability,
    NotInstalled,
    hazard_of,
    hazard_rise,
)

# An age within this fraction of the mission from a step in a law differs from it by rounding.
_AGE_ROUNDING = 1e-11


class AgeSpans(NamedTuple):
    """Spans of age under one component model. Each begins at the start of its period."""

    component: ComponentModel
    # The places of the spans in the arrays of the question that was asked.
    positions: Indices
    periods: Indices
    start_ages: Array
    end_ages: Array

    def cumulative_hazard(self) -> Array:
        return self.component.cumulative_hazard(self.start_ages, self.end_ages)


class EventHistory:
    """A component that is never repaired.

    Each life has a random threshold, and the component is failed once its cumulative hazard has
    passed it. For each segment of the schedule, `model_of_segment` is the number of the component
    model in force, and `life_of_segment` tells the lives apart.

    Attributes
    ----------
    is_repaired
        Whether some law of the event has repair or tests, even if this history ignores them.
    can_fall
        Whether some law is a general expression that can fall with time.
    is_share_of_group
        Whether the event is a common cause that has only a part of its group's probability.
    has_constant_fixed_hazard
        Whether all the laws have the same fixed probability, which is usually 0.
    installation_time
        When the component first enters the tree. It is infinite if it never does.
    ignores_demand_probability
        Whether a law brings a new probability on demand in mid-life, where it has no effect.
    is_demanded
        Whether the event fails on each demand.
    outlasts_members
        Whether it is a common cause that stays as it is when one of its members is renewed.
    """

    is_demanded = False
    outlasts_members = False

    def __init__(
        self,
        schedule: Schedule,
        component_models: Sequence[ComponentModel],
        model_of_segment: Indices,
        life_of_segment: Indices,
    ) -> None:
        self.component_models = component_models
        self._end = schedule.end
        # Each of the next five arrays has an entry for each period.
        first_segments = np.flatnonzero(
            starts_a_run(model_of_segment) | starts_a_run(life_of_segment)
        )
        self._starts = schedule.starts[first_segments]
        self._model_numbers = model_of_segment[first_segments]
        self._starts_a_life = starts_a_run(life_of_segment[first_segments])
        self._lives: Indices = np.cumsum(self._starts_a_life) - 1
        self._birth_times = self._starts[self._starts_a_life][self._lives]

        self.general_expressions = [
            component for component in component_models if isinstance(component, GeneralExpression)
        ]
        self.is_repaired = any(component.is_repaired for component in component_models)
        self.can_fall = any(expression.can_fall for expression in self.general_expressions)
        self.is_share_of_group = any(
            component.is_common_cause and component.share < 1 for component in component_models
        )
        fixed_hazards = [component.fixed_hazard for component in component_models]
        self.has_constant_fixed_hazard = len(set(fixed_hazards)) == 1
        variants, segments = np.unique(schedule.variant, return_index=True)
        self.fixed_hazard_of_variant = {
            int(variant): fixed_hazards[model_of_segment[segment]]
            for variant, segment in zip(variants, segments, strict=True)
        }

        is_installed = self._by_period(lambda component: not isinstance(component, NotInstalled))
        self.installation_time = float(self._starts[is_installed > 0].min(initial=math.inf))
        initial = self._by_period(lambda component: component.initial_probability)
        initial_at_birth = initial[self._starts_a_life][self._lives]
        is_new_value = (initial != initial_at_birth) & (initial > 0)
        # The window of a common cause opens in mid-life, with nothing to compare its law with.
        was_idle = self._by_period(lambda component: component.is_idle)[self._starts_a_life]
        self.ignores_demand_probability = bool(is_new_value[was_idle[self._lives] == 0].any())

    @property
    def has_one_period_per_life(self) -> bool:
        return bool(self._starts_a_life.all())

    @property
    def changes_law_within_a_life(self) -> bool:
        is_active = self._by_period(lambda component: component.is_idle) == 0
        return not starts_a_run(self._lives[is_active]).all()

    @property
    def has_one_share_per_life(self) -> bool:
        shares = self._by_period(lambda component: component.share)
        is_unchanged = np.isclose(shares, np.roll(shares, 1), rtol=1e-12, atol=0)
        return bool((self._starts_a_life | is_unchanged).all())

    def jump_times(self) -> Array:
        """Return the times at which the probability may jump, in no order."""
        fixed_hazards = self._by_period(lambda component: component.fixed_hazard)
        times = [self._starts[self._starts_a_life | (fixed_hazards != np.roll(fixed_hazards, 1))]]
        for spans in self._whole_periods():
            if isinstance(spans.component, GeneralExpression):
                times += self._step_times(spans, spans.component.ages_after_steps)
        return np.concatenate(times)

    def _step_times(self, spans: AgeSpans, step_ages: Array) -> list[Array]:
        """Return the times at which the component reaches these ages within each of the spans."""
        firsts, lasts = np.searchsorted(step_ages, [spans.start_ages, spans.end_ages])
        count = int((lasts - firsts).sum())
        if count > MOST_TIME_POINTS:
            raise too_many_time_points(
                Message("The number of steps in the law of one part is {number:,}.", number=count)
            )
        return [
            self._birth_times[spans.periods[index]] + step_ages[firsts[index] : lasts[index]]
            for index in np.flatnonzero(lasts > firsts)
        ]

    def life_at(self, anchors: Array) -> Indices:
        """Return the number of the life that is running at each anchor."""
        return self._lives[self._period_at(anchors)]

    def age_under_one_law(self, anchor: float) -> float | None:
        """Return the age at the end, or None if an earlier law of that life also counts.

        Fixed probabilities leave no trace, so a life with only those has one law in this sense.
        """
        last = self._period_at(np.array([anchor]))[0]
        is_same_life = self._lives[: last + 1] == self._lives[last]
        numbers = set(self._model_numbers[: last + 1][is_same_life].tolist())
        components = [self.component_models[number] for number in numbers]
        active = [component for component in components if not component.is_idle]
        if len(active) < len(components):
            return self._time_open() if [*map(type, active)] == [ConstantRate] else None
        has_one_law = len(components) == 1 and not isinstance(components[0], NotInstalled)
        if has_one_law or all(isinstance(component, FixedProbability) for component in components):
            return float(self._end - self._birth_times[last])
        return None

    def _time_open(self) -> float:
        """Return the length of a common cause's window. At a constant rate it acts as an age."""
        is_shut = self._by_period(lambda law: law.is_idle or isinstance(law, NotInstalled))
        return float(np.diff(self._starts, append=self._end)[is_shut == 0].sum())

    def hazard_levels(self, anchors: Array, times: Array) -> list[Array]:
        """Return the hazard that counts against each threshold, as if nothing were repaired.

        There is usually one threshold. A fixed probability that varies has a second one, because
        passing a demand says nothing about the wear that the component can take.
        """
        wear, fixed = np.empty_like(times), np.empty_like(times)
        for spans in self._spans_until(anchors, times):
            wear[spans.positions] = self._hazard_since_birth(spans)
            fixed[spans.positions] = spans.component.fixed_hazard
        return [wear + fixed] if self.has_constant_fixed_hazard else [wear, fixed]

    def probabilities(self, anchors: Array, times: Array) -> Probabilities:
        """Return q and p at each time."""
        q, p = from_hazard(np.sum(self.hazard_levels(anchors, times), axis=0))
        if self.can_fall:
            # A law that falls has no cumulative hazard, so it is followed as it is written.
            for spans in self._spans_until(anchors, times):
                if isinstance(spans.component, GeneralExpression):
                    as_written = spans.component.probabilities_at(spans.end_ages)
                    q[spans.positions], p[spans.positions] = as_written
        return q, p

    def persistent_probabilities(self, anchors: Array, times: Array) -> Probabilities:
        """Return q and p without the fixed probability of the law in force, if that varies."""
        if self.has_constant_fixed_hazard:
            return self.probabilities(anchors, times)
        return from_hazard(self.hazard_levels(anchors, times)[0])

    def intensities(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        """Return the unconditional intensities of failure and of repair, per hour."""
        failing = np.exp(-np.sum(self.hazard_levels(anchors, times), axis=0))
        for spans in self._spans_until(anchors, times):
            rate = _share_of(spans.component.hazard_rate(spans.end_ages), spans.component.share)
            # A component that has certainly failed may have an infinite rate.
            failing[spans.positions] *= np.where(failing[spans.positions] > 0, rate, 0)
        return failing, np.zeros_like(failing)

    def hazard_between(self, anchors: Array, starts: Array, ends: Array) -> Array:
        """Return the hazard of failing between two times that no test or change separates.

        It serves a lower bound, so it is 0 where it is not known.
        """
        hazard = np.zeros_like(ends)
        if self.can_fall:
            return hazard
        for spans in self._spans_until(anchors, ends):
            component = spans.component
            if not component.has_disruptive_tests:
                ages = np.maximum(starts[spans.positions] - self._birth_times[spans.periods], 0)
                whole_hazard = component.cumulative_hazard(ages, spans.end_ages)
                hazard[spans.positions] = _share_of(whole_hazard, component.share)
        return hazard

    def _hazard_since_birth(self, spans: AgeSpans) -> Array:
        """Return the cumulative hazard of the whole life, at the end of each span."""
        within_period = _share_of(spans.cumulative_hazard(), spans.component.share)
        return np.asarray(self._hazard_at_period_starts[spans.periods] + within_period)

    @cached_property
    def _hazard_at_period_starts(self) -> Array:
        shares = self._by_period(lambda component: component.share)
        initial_hazards, period_hazards = self._period_hazards()
        return self._sum_over_life(
            _share_of(initial_hazards, shares), _share_of(period_hazards, shares)
        )

    def _period_hazards(self) -> tuple[Array, Array]:
        """Return, for each period, the hazard that a new life starts with and the hazard added."""
        initial = self._by_period(lambda component: component.initial_probability)
        added = np.empty_like(self._starts)
        for spans in self._whole_periods():
            added[spans.periods] = spans.cumulative_hazard()
        return hazard_of(initial, 1 - initial), added

    def _sum_over_life(self, at_birth: Array, added: Array) -> Array:
        """Return, at the start of each period, the value at birth plus what was added since."""
        terms = np.where(self._starts_a_life, at_birth, np.roll(added, 1))
        if self.has_one_period_per_life:
            return terms
        lives = np.split(terms, np.flatnonzero(self._starts_a_life)[1:])
        return np.concatenate([life.cumsum() for life in lives])

    def _period_at(self, anchors: Array) -> Indices:
        return np.maximum(np.searchsorted(self._starts, anchors) - 1, 0)

    def _by_period(self, value_of: Callable[[ComponentModel], float]) -> Array:
        """Return a value of the component model that is in force in each period."""
        values = np.array([value_of(component) for component in self.component_models], float)
        return values[self._model_numbers]

    def _spans_until(self, anchors: Array, times: Array) -> Iterator[AgeSpans]:
        """Yield the spans from the start of each anchor's period to its time, model by model."""
        all_periods = self._period_at(anchors)
        for positions in positions_by_key(self._model_numbers[all_periods]):
            periods = all_periods[positions]
            component = self.component_models[self._model_numbers[periods[0]]]
            starts, births = self._starts[periods], self._birth_times[periods]
            ages = np.maximum(times[positions], starts) - births
            if isinstance(component, GeneralExpression):
                kept_ages = component.on_same_side(anchors[positions] - births, ages)
                is_rounding = np.abs(kept_ages - ages) <= _AGE_ROUNDING * self._end
                ages = np.where(is_rounding, kept_ages, ages)
            yield AgeSpans(component, positions, periods, starts - births, ages)

    def _whole_periods(self) -> Iterator[AgeSpans]:
        """Yield the span of every period from its start to its end, model by model."""
        ends = np.append(self._starts[1:], self._end)
        for periods in positions_by_key(self._model_numbers):
            component = self.component_models[self._model_numbers[periods[0]]]
            births = self._birth_times[periods]
            start_ages, end_ages = self._starts[periods] - births, ends[periods] - births
            yield AgeSpans(component, periods, periods, start_ages, end_ages)


class ProbabilityShareHistory(EventHistory):
    """An event that gets a share of whatever probability an unrepaired component gains.

    Open-PSA defines a common cause in this way. A plain `EventHistory` gives the event that share
    of the hazard instead. Here the component is working, or has failed inside the share, which
    makes the event true, or has failed outside it.
    """

    @cached_property
    def _states_at_period_starts(self) -> tuple[Array, Array, Array]:
        """The probabilities of working, of failure inside the share, and of failure outside it."""
        shares = self._by_period(lambda component: component.share)
        initial_hazards, period_hazards = self._period_hazards()
        working = np.exp(-self._sum_over_life(initial_hazards, period_hazards))
        at_birth = -np.expm1(-initial_hazards)
        in_period = working * -np.expm1(-period_hazards)
        inside = self._sum_over_life(shares * at_birth, shares * in_period)
        outside = self._sum_over_life((1 - shares) * at_birth, (1 - shares) * in_period)
        return working, inside, outside

    def _hazard_since_birth(self, spans: AgeSpans) -> Array:
        working, inside, outside = (state[spans.periods] for state in self._states_at_period_starts)
        q, p = from_hazard(spans.cumulative_hazard())
        newly_failed, still_working = working * q, working * p
        share = spans.component.share
        is_true = np.minimum(inside + share * newly_failed, 1)
        is_false = outside + (1 - share) * newly_failed + still_working
        return hazard_of(is_true, is_false)

    def hazard_between(self, anchors: Array, starts: Array, ends: Array) -> Array:
        if self.can_fall:
            return np.zeros_like(ends)
        at_starts, at_ends = self.hazard_levels(anchors, starts), self.hazard_levels(anchors, ends)
        return hazard_rise(at_starts[0], at_ends[0])

    def intensities(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        failing = np.empty_like(times)
        working_at_starts, _, _ = self._states_at_period_starts
        for spans in self._spans_until(anchors, times):
            component = spans.component
            survives = np.exp(-spans.cumulative_hazard() - component.fixed_hazard)
            working = working_at_starts[spans.periods] * survives
            rate = component.hazard_rate(spans.end_ages)
            failing[spans.positions] = _share_of(rate, component.share * working)
        return failing, np.zeros_like(failing)


def _share_of(hazard: Array, share: Array | float) -> Array:
    """Multiply a hazard by a share. A share of 0 gives 0, even of an infinite hazard."""
    return np.where(share > 0, hazard, 0) * share
