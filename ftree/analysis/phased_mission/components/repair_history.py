"""The history of a basic event that is repaired or tested under at least one of its laws."""

from collections.abc import Sequence

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities

from ..arrays import Indices, starts_a_run
from ..segments import Schedule, merge_times
from .history import AgeSpans, EventHistory
from .models import IN_REPAIR, STATE_COUNT, WORKING, ComponentModel, PeriodStart
from .repair_models import RepairedAfterTest


class RepairHistory(EventHistory):
    """A multi-phase Markov chain over the states of a component.

    The periods are also cut where a test starts or ends. Each period has a matrix for entering it,
    and one for passing through it. Their running product gives the state at any time.
    """

    def __init__(
        self,
        schedule: Schedule,
        component_models: Sequence[ComponentModel],
        model_of_segment: Indices,
        life_of_segment: Indices,
    ) -> None:
        super().__init__(schedule, component_models, model_of_segment, life_of_segment)
        self._start_kinds = np.full(len(self._starts), PeriodStart.NO_TEST)
        self._test_times = np.empty(0)
        if any(isinstance(component, RepairedAfterTest) for component in component_models):
            self._cut_at_tests(schedule.starts)
        self._states_at_starts = self._solve_period_starts()

    def jump_times(self) -> Array:
        # A change of law can begin or end a test that takes the component down.
        is_disruptive = self._by_period(lambda component: component.has_disruptive_tests)
        law_changes = self._starts[is_disruptive + np.roll(is_disruptive, 1) > 0]
        return np.concatenate([super().jump_times(), self._test_times, law_changes])

    def probabilities(self, anchors: Array, times: Array) -> Probabilities:
        return self._probabilities(anchors, times, with_fixed=True)

    def persistent_probabilities(self, anchors: Array, times: Array) -> Probabilities:
        return self._probabilities(anchors, times, with_fixed=self.has_constant_fixed_hazard)

    def intensities(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        intensities = np.empty((2, len(times)))
        for spans in self._spans_until(anchors, times):
            component = spans.component
            whole = np.array(component.intensities(self._state_after(spans), spans.end_ages))
            passes_demand = np.exp(-component.fixed_hazard)
            intensities[:, spans.positions] = whole * component.share * passes_demand
        return intensities[0], intensities[1]

    def _probabilities(self, anchors: Array, times: Array, with_fixed: bool) -> Probabilities:
        q, p = np.empty_like(times), np.empty_like(times)
        for spans in self._spans_until(anchors, times):
            component = spans.component
            down, up = component.state_probabilities(self._state_after(spans))
            down, up = component.share * down, up + (1 - component.share) * down
            fixed_hazard = component.fixed_hazard if with_fixed else 0.0
            q[spans.positions] = down - up * np.expm1(-fixed_hazard)
            p[spans.positions] = up * np.exp(-fixed_hazard)
        return np.minimum(q, 1), np.minimum(p, 1)

    def _state_after(self, spans: AgeSpans) -> Array:
        state = self._states_at_starts[:, spans.periods]
        return spans.component.advance(state, spans.start_ages, spans.end_ages)

    def _cut_at_tests(self, segment_starts: Array) -> None:
        """Start a new period wherever a test starts or ends."""
        starts_by_period, ends_by_period = [np.empty(0)], [np.empty(0)]
        for spans in self._whole_periods():
            ages = zip(spans.start_ages.tolist(), spans.end_ages.tolist(), strict=True)
            for period, (start_age, end_age) in zip(spans.periods, ages, strict=True):
                tests = spans.component.tests_between(start_age, end_age)
                starts_by_period.append(tests.start_ages + self._birth_times[period])
                ends_by_period.append(tests.end_ages + self._birth_times[period])
                if tests.is_running_at_start:
                    self._start_kinds[period] = PeriodStart.TEST_CONTINUES
        test_starts, test_ends = np.concatenate(starts_by_period), np.concatenate(ends_by_period)

        # A test that falls on the end of a segment, except for rounding, takes exactly that time.
        grid = merge_times(segment_starts, np.concatenate([test_starts, test_ends]))
        middles = (grid[:-1] + grid[1:]) / 2
        test_starts = grid[np.searchsorted(middles, test_starts)]
        test_ends = grid[np.searchsorted(middles, test_ends)]

        self._test_times = np.concatenate([test_starts, test_ends])
        self._split_periods(np.setdiff1d(self._test_times, self._starts))
        self._start_kinds[np.isin(self._starts, test_ends)] = PeriodStart.NO_TEST
        self._start_kinds[np.isin(self._starts, test_starts)] = PeriodStart.TEST_STARTS

    def _split_periods(self, new_starts: Array) -> None:
        """Add periods. Each is like the period from which it is split."""
        starts = np.concatenate([self._starts, new_starts])
        parents = np.concatenate([np.arange(len(self._starts)), self._period_at(new_starts)])
        order = np.argsort(starts, kind="stable")
        self._starts, parents = starts[order], parents[order]
        self._model_numbers = self._model_numbers[parents]
        self._lives = self._lives[parents]
        self._birth_times = self._birth_times[parents]
        self._start_kinds = self._start_kinds[parents]
        self._starts_a_life = starts_a_run(self._lives)

    def _solve_period_starts(self) -> Array:
        """Return the probability of each state (rows) just after the start of each period."""
        shape = len(self._starts), STATE_COUNT, STATE_COUNT
        entering, passing = np.empty(shape), np.empty(shape)
        for component, _, periods, start_ages, end_ages in self._whole_periods():
            entry_matrices = np.array([component.entry_matrix(kind) for kind in PeriodStart])
            entering[periods] = entry_matrices[self._start_kinds[periods]]
            for row, pure_state in enumerate(np.eye(STATE_COUNT)):
                states = np.outer(pure_state, np.ones(len(periods)))
                passing[periods, row] = component.advance(states, start_ages, end_ages).T

        # A period is reached through the one before it. A new life forgets the earlier state.
        reaching = np.roll(passing, 1, axis=0)
        is_new = self._starts_a_life
        initial = self._by_period(lambda component: component.initial_probability)[is_new, None]
        reaching[is_new] = 0
        reaching[is_new, :, WORKING] = 1 - initial
        reaching[is_new, :, IN_REPAIR] = initial
        states = _running_products(reaching @ entering)[:, WORKING]
        return np.ascontiguousarray((states / states.sum(axis=1, keepdims=True)).T)


def _running_products(matrices: Array) -> Array:
    """Return the product of each prefix, by a parallel scan that halves the list at each level."""
    if len(matrices) == 1:
        return matrices
    products = matrices.copy()
    products[1::2] = _running_products(matrices[:-1:2] @ matrices[1::2])
    products[2::2] = products[1:-1:2] @ matrices[2::2]
    return products
