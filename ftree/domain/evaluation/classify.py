"""Tells which standard law the expression of a basic event stands for.

The classifier reads the structure of the expression. It follows parameters, converts units of
time, and takes out constant factors. A built-in law is recognised if its last argument is the
mission time and its other arguments do not depend on the time. A deviate stands at its mean.
"""

import math
from typing import NamedTuple, TypeAlias

from ftree.domain.expressions import TIME_UNITS, Expression, Operation, operations_in
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.distributions.weibull import Weibull
from ftree.domain.laws.unavailability import PeriodicallyTested, Repairable
from ftree.domain.model import Model
from ftree.domain.operators import GROUP_LAWS

from .evaluator import Evaluator
from .time_arguments import is_mission_time
from .units import hours_per_unit

# In hours. No mission is longer, so it does not matter what an expression does after this age.
LONGEST_AGE = 1e9


class ConstantProbability(NamedTuple):
    """A probability that does not depend on the time, and 1 minus it with all its digits."""

    probability: float
    complement: float


StandardLaw: TypeAlias = Distribution | ConstantProbability | Repairable | PeriodicallyTested


class Classification(NamedTuple):
    """The probability of an event is `share` times that of `law`, whose times are in hours.

    A `ConstantProbability` includes the share already. Its share is not 1 only for an event of a
    common-cause group.
    """

    # It is None if the event has no expression, or one that is not a standard law.
    law: StandardLaw | None
    share: float = 1.0
    # Whether the law is multiplied by constants, even if their product is 1.
    is_scaled: bool = False
    # Whether the event belongs to a common-cause group.
    is_common_cause: bool = False


class _Definition(NamedTuple):
    """An expression that is not just the name of a parameter, and the unit that it is in."""

    expression: Expression
    unit: str | None


def classify(model: Model, event: str, horizon: float = LONGEST_AGE) -> Classification:
    """Return the law that a basic event follows at every age up to `horizon` hours.

    An invalid constant probability raises `ModelError`. The arguments of a law of time are not
    checked here: evaluate the event for that.
    """
    expression = model.basic_events[event].probability
    if expression is None:
        return Classification(None)
    is_common_cause = isinstance(expression, str) and expression in model.group_of
    unknown = Classification(None, is_common_cause=is_common_cause)
    definition = _definition_of(model, expression)
    if not model.depends_on_time([event]):
        return _classify_constant(model, event, definition, is_common_cause)
    if not model.operations_of([event]).isdisjoint(GROUP_LAWS):
        return unknown

    # The time is an array here, so a value is an array exactly if the time is used in it.
    evaluator = Evaluator(model, [0.0])
    share, unscaled = _without_constant_factors(model, evaluator, definition)
    law = _built_in_law(model, evaluator, unscaled, horizon) if 0 <= share <= 1 else None
    if law is None:
        return unknown
    return Classification(law, share, unscaled != definition, is_common_cause)


def _definition_of(model: Model, expression: Expression, unit: str | None = None) -> _Definition:
    """Follow the names of parameters until there is a number or an operation."""
    while isinstance(expression, str):
        parameter = model.parameters[expression]
        expression, unit = parameter.value, parameter.unit
    return _Definition(expression, unit)


def _classify_constant(
    model: Model, event: str, definition: _Definition, is_common_cause: bool
) -> Classification:
    evaluator = Evaluator(model, 0.0)
    failed, working = evaluator.probabilities([event])
    share = 1.0
    if is_common_cause and isinstance(definition.expression, Operation):
        # The law of a common-cause event is the product of the total probability and its share.
        share = float(evaluator.arguments(definition.expression, definition.unit)[-1])
    law = ConstantProbability(float(failed[0]), float(working[0]))
    return Classification(law, share, is_common_cause=is_common_cause)


def _without_constant_factors(
    model: Model, evaluator: Evaluator, definition: _Definition
) -> tuple[float, _Definition]:
    """Split an expression of time into a constant and the one factor that uses the time."""
    share = 1.0
    while True:
        product, unit = definition
        if not isinstance(product, Operation) or product.name != "mul" or unit in TIME_UNITS:
            return share, definition
        values = evaluator.arguments(product, unit)
        timed_factors = [
            factor for factor, value in zip(product.arguments, values, strict=True) if value.ndim
        ]
        # A factor in a unit of time is a time or a rate, and so is not a probability.
        if len(timed_factors) != 1 or _definition_of(model, timed_factors[0]).unit in TIME_UNITS:
            return share, definition
        share *= math.prod(float(value) for value in values if not value.ndim)
        definition = _definition_of(model, timed_factors[0], unit)


def _built_in_law(
    model: Model, evaluator: Evaluator, definition: _Definition, horizon: float
) -> StandardLaw | None:
    """Return the law in hours, if the definition is a built-in law of the mission time."""
    operation, unit = definition
    if not isinstance(operation, Operation) or operation.name not in _BUILT_IN_LAWS:
        return None
    hours = hours_per_unit(operations_in(operation), unit)
    *values, _ = evaluator.arguments(operation, unit)
    if any(value.ndim for value in values):
        return None
    if not is_mission_time(model, operation.arguments[-1], hours, horizon):
        return None
    return _BUILT_IN_LAWS[operation.name](hours, [float(value) for value in values])


def _exponential(hours: float, arguments: list[float]) -> StandardLaw:
    (rate,) = arguments
    return Exponential(rate / hours)


def _weibull(hours: float, arguments: list[float]) -> StandardLaw:
    scale, shape, shift = arguments
    return Weibull(shape, scale * hours, shift * hours)


def _repairable(hours: float, arguments: list[float]) -> StandardLaw:
    initial_probability, failure_rate, repair_rate = arguments
    return Repairable(failure_rate / hours, repair_rate / hours, initial_probability)


def _periodically_tested(hours: float, arguments: list[float]) -> StandardLaw:
    part = PeriodicallyTested.from_arguments(*arguments)
    return part._replace(
        failure_rate=part.failure_rate / hours,
        interval=part.interval * hours,
        first_test=part.first_test * hours,
        repair_rate=None if part.repair_rate is None else part.repair_rate / hours,
        failure_rate_in_test=part.failure_rate_in_test / hours,
        test_duration=part.test_duration * hours,
    )


# Each function takes the hours in the unit of time, and the arguments other than the time.
_BUILT_IN_LAWS = {
    "exponential": _exponential,
    "Weibull": _weibull,
    "GLM": _repairable,
    "periodic-test": _periodically_tested,
}
