"""The values of expressions at one time or at many."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ftree.domain.checks.fault_tree import probability_out_of_range
from ftree.domain.expressions import (
    MISSION_TIME,
    UNREADABLE,
    Expression,
    Operation,
    Parameter,
    operations_in,
    parameters_in,
)
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.operators import GROUP_LAWS
from ftree.messages import ElementName, Joined, Location, Message, ModelError, Problem, Text

from .arguments import argument_errors, first_where
from .functions import BRANCH_INDICATORS, FUNCTIONS, LAW_FUNCTIONS
from .owner import Owner
from .units import conversion_factor, hours_per_unit

# Gives the probabilities that the named group of a model is failed and working at the given times.
GroupSolver = Callable[[Model, str, Array], tuple[Array, Array]]

# What rounding may add to a probability that is exactly 1.
_ROUNDING = 4 * np.finfo(float).eps


class Value(NamedTuple):
    """A number or an array. It is NaN where it is undefined, and `error` then says why.

    The error is raised only when it reaches a probability, because the branch of a condition that
    is not taken may be undefined.
    """

    number: Array
    # 1 - number, where that is known to more digits than the subtraction would give.
    precise_complement: Array | None = None
    error: Problem | None = None

    def complement(self) -> Array:
        """Return 1 - number, with as many correct digits as are known."""
        return 1 - self.number if self.precise_complement is None else self.precise_complement


_UNDEFINED = Value(np.array(np.nan))


class Evaluator:
    """Evaluates a model's expressions at the given times, in hours.

    Each parameter is computed only once, and each deviate stands for its mean.
    """

    def __init__(
        self,
        model: Model,
        time: ArrayLike,
        traced: bool = False,
        solve_group: GroupSolver | None = None,
    ) -> None:
        """If `traced`, `switches` collects the branch that each operation with branches takes.

        The law of a standby or repair group needs `solve_group`, which the Markov engine gives.
        """
        self._model = model
        self._time = np.asarray(time, dtype=float)
        self._traced = traced
        self._solve_group = solve_group
        self._parameters: dict[str, Value] = {}
        self.switches: list[Array] = []

    def parameter(self, name: str) -> Value:
        """Return the value of a parameter, in the unit that it declares."""
        if name not in self._parameters:
            for needed in self._model.parameters_below([name], self._parameters):
                parameter = self._model.parameters[needed]
                owner = Owner(ElementName("parameter", needed))
                self._parameters[needed] = self._compute(
                    parameter.value, owner, parameter.location, parameter.unit
                )
        return self._parameters.get(name, _UNDEFINED)

    def event(self, name: str) -> Value:
        """Return the probability of a basic event that has one. Outside [0, 1] it has an error."""
        event = self._model.basic_events[name]
        assert event.probability is not None
        owner = Owner(ElementName("basic-event", name))
        value = self.value(event.probability, owner, event.location)
        outside = (value.number < 0) | (value.number > 1 + _ROUNDING)
        if value.error or not outside.any():
            return value
        time = (
            first_where(self._time, outside) if isinstance(event.probability, Operation) else None
        )
        error = probability_out_of_range(event, first_where(value.number, outside), time)
        return value._replace(error=error)

    def value(
        self,
        expression: Expression,
        owner: Owner | None = None,
        location: Location | None = None,
        unit: str | None = None,
    ) -> Value:
        """Return the value of any expression over the model's parameters.

        `owner`, `location` and `unit` are those of the definition that holds the expression.
        """
        for parameter in parameters_in(expression):
            self.parameter(parameter)
        return self._compute(expression, owner or Owner(), location, unit)

    def arguments(self, operation: Operation, unit: str | None) -> list[Array]:
        """Return the arguments' values, in the unit of time that the operation is computed in."""
        if unit is None and hours_per_unit(operations_in(operation)) != 1:
            unit = "years"
        return [self.value(argument, unit=unit).number for argument in operation.arguments]

    def probabilities(self, names: Sequence[str]) -> tuple[Array, Array]:
        """Return q, the probability of each basic event, and its complement p.

        Each array has one row for each event. The row of an event without data is NaN.
        """
        q = np.full((len(names), *self._time.shape), np.nan)
        p = q.copy()
        errors = []
        for row, name in enumerate(names):
            law = self._model.basic_events[name].probability
            if isinstance(law, float):
                q[row], p[row] = law, 1 - law
            elif law is not None:
                value = self.event(name)
                q[row], p[row] = value.number, value.complement()
                if value.error:
                    errors.append(value.error)
        if errors:
            raise ModelError(errors)
        # Adding zero turns -0.0 into 0.0.
        return np.clip(q, 0, 1) + 0.0, np.clip(p, 0, 1) + 0.0

    def _compute(
        self, expression: Expression, owner: Owner, location: Location | None, unit: str | None
    ) -> Value:
        """Return the value of an expression whose parameters have been computed."""
        operations = operations_in(expression)
        unit_hours = hours_per_unit(operations, unit)
        results: dict[Operation, Value] = {}

        def value_of(argument: Expression) -> Value:
            if isinstance(argument, Operation):
                return results[argument]
            if isinstance(argument, str):
                return self._converted_parameter(argument, unit_hours)
            # Inside a model, a name stands in place of each Parameter.
            assert not isinstance(argument, Parameter)
            return _constant(argument, owner, location)

        with np.errstate(all="ignore"):
            for operation in operations:
                values = [value_of(argument) for argument in operation.arguments]
                if self._traced:
                    self._record_branch(operation, values)
                if operation.name == MISSION_TIME.name:
                    result = Value(self._time / unit_hours)
                elif operation.name in GROUP_LAWS:
                    assert self._solve_group is not None
                    result = Value(*self._solve_group(self._model, operation.about[0], self._time))
                elif operation is UNREADABLE:
                    result = _UNDEFINED
                elif operation.name in ("ite", "switch"):
                    result = _first_true_case(values)
                else:
                    result = self._apply(operation, values, owner, location)
                results[operation] = result
            return value_of(expression)

    def _converted_parameter(self, name: str, unit_hours: float) -> Value:
        value = self._parameters.get(name, _UNDEFINED)
        # Only a model with errors has a parameter that is not computed before it is used.
        if value is _UNDEFINED:
            return value
        factor = conversion_factor(self._model.parameters[name].unit, unit_hours)
        return value if factor == 1 else Value(value.number * factor, None, value.error)

    def _record_branch(self, operation: Operation, values: list[Value]) -> None:
        if indicator := BRANCH_INDICATORS.get(operation.name):
            branch = indicator(*(value.number for value in values))
            self.switches.append(np.asarray(branch, dtype=float))

    def _apply(
        self, operation: Operation, values: list[Value], owner: Owner, location: Location | None
    ) -> Value:
        """Return the result of one operation. It is NaN wherever an argument is NaN or wrong."""
        numbers = [value.number for value in values]
        result = _unchecked_result(operation, values)

        def problem(cause: Text, code: str) -> Problem:
            return owner.problem(cause, operation.location or location, code)

        error = next((value.error for value in values if value.error), None)
        undefined: Any = np.False_
        for number in numbers:
            undefined = undefined | np.isnan(number)
        for is_wrong, cause in argument_errors(operation.name, numbers):
            error = error or problem(cause, "invalid-argument")
            undefined = undefined | is_wrong
        not_finite = ~np.isfinite(result.number) & ~undefined
        if not_finite.any():
            cause = _no_finite_result(operation, numbers, not_finite)
            error = error or problem(cause, "not-finite")
            undefined = undefined | not_finite
        if undefined.any():
            return Value(np.where(undefined, np.nan, result.number), None, error)
        return result


def value_problems(model: Model, time: float, solve_group: GroupSolver) -> list[Problem]:
    """Return the errors of every law and parameter at one time, even if no gate uses them."""
    evaluator = Evaluator(model, time, solve_group=solve_group)
    values = [evaluator.parameter(name) for name in model.parameters]
    for name, event in model.basic_events.items():
        if not isinstance(event.probability, float | None):
            values.append(evaluator.event(name))
    return [value.error for value in values if value.error]


def condition_is_true(model: Model, condition: Expression, location: Location | None) -> bool:
    """Return whether the condition of an <if> instruction is true."""
    # The time is an array, so a value that depends on the time is an array too.
    value = Evaluator(model, [0.0]).value(condition, location=location)
    if value.error:
        raise ModelError([value.error])
    if value.number.ndim:
        description = Message(
            'The condition depends on the mission time. To give a change its time, use "at".'
        )
        raise ModelError([Problem(description, location, code="time-dependent-condition")])
    return bool(value.number)


def _constant(constant: float, owner: Owner, location: Location | None) -> Value:
    number = np.asarray(constant, dtype=float)
    if np.isfinite(number):
        return Value(number)
    cause = Message("The value {value} is not a finite number.", value=constant)
    return _UNDEFINED._replace(error=owner.problem(cause, location, "not-finite"))


def _unchecked_result(operation: Operation, values: list[Value]) -> Value:
    name = operation.name
    numbers = [value.number for value in values]
    if name in LAW_FUNCTIONS:
        return Value(*LAW_FUNCTIONS[name](*numbers))
    # The next two cases keep all the digits of a law that is written out as 1 - exp(-x).
    if name == "sub" and len(values) == 2 and operation.arguments[0] == 1:
        return Value(values[1].complement(), numbers[1])
    if name == "exp":
        return Value(np.exp(numbers[0]), -np.expm1(numbers[0]))
    return Value(np.asarray(FUNCTIONS[name](*numbers), dtype=float))


def _no_finite_result(operation: Operation, numbers: list[Array], where: Any) -> Message:
    return Message(
        "<{operator}> gives no finite number for {arguments}.",
        operator=operation.name,
        arguments=Joined(f"{first_where(number, where):.15g}" for number in numbers),
    )


def _first_true_case(values: list[Value]) -> Value:
    """Return the value of the first case whose condition is true, or else the default value.

    `values` are a condition and a value for each case, and then the default value.
    """
    result = values[-1]
    for condition, case in zip(values[-3::-2], values[-2::-2], strict=False):
        undecided = np.isnan(condition.number)
        taken = (condition.number != 0) & ~undecided
        # An undefined value is an error only at the times when it is used.
        uses = ((condition, undecided), (case, taken), (result, ~taken))
        errors = (value.error for value, used in uses if (np.isnan(value.number) & used).any())
        result = Value(
            np.where(undecided, np.nan, np.where(taken, case.number, result.number)),
            np.where(taken, case.complement(), result.complement()),
            next(errors, None),
        )
    return result
