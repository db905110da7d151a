"""Evaluates a model's expressions with a sample of each deviate in place of its mean."""

from collections.abc import Callable

import numpy as np

from ftree.domain.expressions import Operation
from ftree.domain.laws.deviates import QUANTILES
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.operators import FORMS
from ftree.messages import Location, ModelError

from .evaluator import Evaluator, GroupSolver, Value

_TINY = 1e-300
_RANGES = {
    "not negative": (0, np.inf),
    "above 0": (_TINY, np.inf),
    "at least 1": (1, np.inf),
    "from 0 to 1": (0, 1),
    "between 0 and 1": (_TINY, 1 - 1e-16),
}


class Sampler(Evaluator):
    """`draw(deviate, owner)` gives its uniform draws: the same whenever it is asked again.

    A sample that a law cannot take, such as a negative rate, is clipped to what it can.
    """

    def __init__(
        self,
        model: Model,
        time: float,
        size: int,
        draw: Callable[[Operation, str], Array],
        solve_group: GroupSolver,
    ) -> None:
        super().__init__(model, np.array([time]), solve_group=solve_group)
        self._draw = draw
        # For each trial, whether any value was clipped in it.
        self.clipped = np.zeros(size, bool)

    def sampled(self, event: str) -> tuple[Array, Array]:
        """Its two chances in each trial."""
        definition = self._model.basic_events[event]
        assert definition.probability is not None
        value = self.value(definition.probability, f'a sample of "{event}"', definition.location)
        if value.fault:
            raise ModelError([value.fault])
        value = self._within(value, 0, 1)
        return value.number, value.rest()

    def _within(self, value: Value, low: float, high: float) -> Value:
        outside = (value.number < low) | (value.number > high)
        if not outside.any():
            return value
        self.clipped |= outside
        return Value(np.clip(value.number, low, high), None, value.fault)

    def _apply(
        self, operation: Operation, values: list[Value], owner: str, place: Location | None
    ) -> Value:
        for form in (own for own in FORMS.get(operation.name, ()) if len(own) == len(values)):
            values = [
                self._within(value, *_RANGES[argument.must_be]) if argument.must_be else value
                for argument, value in zip(form, values, strict=True)
            ]
        mean = super()._apply(operation, values, owner, place)
        if operation.name not in QUANTILES or mean.fault:
            return mean
        return Value(
            QUANTILES[operation.name](self._draw(operation, owner), *(v.number for v in values))
        )
