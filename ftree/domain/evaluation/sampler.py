"""Evaluates a model's expressions with a sample of each deviate in place of its mean."""

from collections.abc import Callable

import numpy as np

from ftree.domain.expressions import Operation
from ftree.domain.laws.arrays import Array
from ftree.domain.laws.deviates import QUANTILES
from ftree.domain.model import Model
from ftree.domain.operators import DEVIATES, PROBABILITY, Range, form_of
from ftree.messages import ElementName, Location, ModelError

from .evaluator import Evaluator, GroupSolver, Value
from .owner import Owner

# Returns one uniform draw in (0, 1) for each trial. A second call for a deviate gives the same.
UniformDraws = Callable[[Operation, Owner], Array]


class Sampler(Evaluator):
    """Evaluates expressions at one time in `size` trials, by inverse transform sampling.

    A sample that a law cannot take, such as a negative rate, is clipped to the allowed range.
    `clipped` says for each trial whether any value was clipped in it.
    """

    def __init__(
        self, model: Model, time: float, size: int, draw: UniformDraws, solve_group: GroupSolver
    ) -> None:
        super().__init__(model, np.array([time]), solve_group=solve_group)
        self._draw = draw
        self.clipped = np.zeros(size, bool)

    def sampled(self, event: str) -> tuple[Array, Array]:
        """Return the probability of a basic event in each trial, and its complement."""
        definition = self._model.basic_events[event]
        assert definition.probability is not None
        owner = Owner(ElementName("basic-event", event), is_sample=True)
        value = self.value(definition.probability, owner, definition.location)
        if value.error:
            raise ModelError([value.error])
        value = self._clip(value, PROBABILITY)
        return value.number, value.complement()

    def _clip(self, value: Value, allowed: Range) -> Value:
        low, high = allowed.clip_limits
        outside = (value.number < low) | (value.number > high)
        if not outside.any():
            return value
        self.clipped |= outside
        return Value(np.clip(value.number, low, high), None, value.error)

    def _apply(
        self, operation: Operation, values: list[Value], owner: Owner, location: Location | None
    ) -> Value:
        if form := form_of(operation.name, len(values)):
            values = [
                self._clip(value, argument.allowed) if argument.allowed else value
                for argument, value in zip(form, values, strict=True)
            ]
        point_value = super()._apply(operation, values, owner, location)
        if operation.name not in DEVIATES or point_value.error:
            return point_value
        numbers = [value.number for value in values]
        return Value(QUANTILES[operation.name](self._draw(operation, owner), *numbers))
