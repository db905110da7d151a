"""The model of a component whose probability is an expression of time that is no built-in law."""

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.model import Model
from ftree.domain.operators import REPAIR_LAWS
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Message

from ..segments import MOST_TIME_POINTS, too_many_time_points
from .models import ComponentModel, hazard_of, hazard_rise

# The expression is searched for steps and falls at this many even ages.
_GRID_POINTS = 513
# A smaller relative fall in the cumulative hazard is rounding error.
_LEAST_FALL = 1e-9
# These two are fractions of the age: the width to which a step is located, and the half-width of
# a central difference. An age counts as at least _LEAST_AGE of the greatest age.
_STEP_WIDTH = 1e-15
_DIFFERENCE_WIDTH = 1e-5
_LEAST_AGE = 1e-3
_TIME_SCALE_COUNT = 7


class GeneralExpression(ComponentModel):
    """Takes -ln(1 - q) of the expression, at the component's age, as its cumulative hazard.

    The expression is evaluated only up to `greatest_age`, since it may be invalid beyond that.

    Attributes
    ----------
    can_fall
        Whether q can fall with age. The expression is then no law of ageing, and the component's
        state cannot be carried into another law.
    ages_before_steps, ages_after_steps
        The ages on the two sides of each place where the expression may jump, in order.
    """

    def __init__(self, model: Model, event: str, greatest_age: float) -> None:
        self._model = model
        self._event = event
        self._greatest_age = greatest_age
        grid = np.linspace(0, greatest_age, _GRID_POINTS)
        steps = self._find_steps(grid)
        self.ages_before_steps, self.ages_after_steps = steps
        hazards = self._hazard_at(np.union1d(grid, steps))
        has_repair = not model.operations_of([event]).isdisjoint(REPAIR_LAWS)
        self.can_fall = has_repair or bool((hazards[1:] < hazards[:-1] * (1 - _LEAST_FALL)).any())
        self.fixed_hazard = float(hazards[0])

    def probabilities_at(self, ages: Array) -> Probabilities:
        """Return q and p as the expression is written."""
        q, p = evaluator_at(self._model, ages).probabilities([self._event])
        return q[0], p[0]

    def cumulative_hazard(self, start_ages: Array, end_ages: Array) -> Array:
        return hazard_rise(self._hazard_at(start_ages), self._hazard_at(end_ages))

    def hazard_rate(self, ages: Array) -> Array:
        """Return a central difference that crosses no step. It has about six correct digits."""
        half_widths = _DIFFERENCE_WIDTH * np.maximum(ages, _LEAST_AGE * self._greatest_age)
        lower = self.on_same_side(ages, np.maximum(ages - half_widths, 0))
        upper = self.on_same_side(ages, np.minimum(ages + half_widths, self._greatest_age))
        return np.asarray(self.cumulative_hazard(lower, upper) / np.maximum(upper - lower, 1e-300))

    def time_scales(self) -> list[float]:
        # Nothing is known about the expression, so cover a wide range.
        return [self._greatest_age / 4**power for power in range(1, _TIME_SCALE_COUNT + 1)]

    def on_same_side(self, anchor_ages: Array, ages: Array) -> Array:
        """Return each age, moved if necessary so that no step lies between it and its anchor."""
        steps_passed = np.searchsorted(self.ages_after_steps, anchor_ages, "right")
        lowest = np.append(0, self.ages_after_steps)[steps_passed]
        highest = np.append(self.ages_before_steps, np.inf)[steps_passed]
        return np.where(np.isinf(anchor_ages), ages, np.minimum(np.maximum(ages, lowest), highest))

    def _hazard_at(self, ages: Array) -> Array:
        return hazard_of(*self.probabilities_at(ages))

    def _find_steps(self, grid: Array) -> Array:
        """Locate the steps by bisection. Return a row of ages before them, and a row after."""
        brackets = np.array([grid[:-1], grid[1:]])
        located = [np.empty((2, 0))]
        while brackets.size:
            brackets = brackets[:, self._switches_within(brackets)]
            lower, upper = brackets
            is_narrow = upper - lower <= _STEP_WIDTH * np.maximum(upper, _LEAST_AGE * grid[-1])
            located.append(brackets[:, is_narrow])
            lower, upper = brackets[:, ~is_narrow]
            middle = (lower + upper) / 2
            brackets = np.concatenate([[lower, middle], [middle, upper]], axis=1)
            if brackets.shape[1] > MOST_TIME_POINTS:
                raise too_many_time_points(
                    Message(
                        'The number of steps in the law of "{event}" is {number:,}.',
                        event=self._event,
                        number=brackets.shape[1],
                    )
                )
        steps = np.concatenate(located, axis=1)
        return steps[:, np.argsort(steps[0])]

    def _switches_within(self, brackets: Array) -> NDArray[np.bool_]:
        """Return whether a condition, a remainder or the like switches within each bracket.

        Each switch is traced by itself, so a brief window between two switches cannot hide.
        """
        evaluator = evaluator_at(self._model, brackets, traced=True)
        evaluator.event(self._event)
        has_switch = np.zeros(brackets.shape[1], bool)
        for branches in map(np.nan_to_num, evaluator.switches):
            if branches.ndim:
                has_switch |= branches[0] != branches[1]
        return has_switch
