"""The values of expressions at one time or at many."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ftree.domain.checks.fault_tree import outside_range
from ftree.domain.expressions import UNREADABLE, Expression, Operation, operations_in, parameters_in
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.operators import GROUPS
from ftree.messages import Location, ModelError, Problem

from .functions import BRANCHES, FUNCTIONS, LAWS, violations
from .units import conversion, hours_per_unit

# Gives the probabilities that the named group of a model is failed and working at the given times.
GroupSolver = Callable[[Model, str, Array], tuple[Array, Array]]

# What rounding may add to a probability that is exactly 1.
_ROUNDING = 4 * np.finfo(float).eps


class Value(NamedTuple):
    """A number or an array. It is NaN where undefined, and `fault` then says why.

    A fault is an error only once it reaches a probability, since the branch of a condition that
    is not taken may well be undefined.
    """

    number: Array
    # 1 - number, where that is known to more digits than the subtraction would give.
    complement: Array | None = None
    fault: Problem | None = None

    def rest(self) -> Array:
        return 1 - self.number if self.complement is None else self.complement


_UNDEFINED = Value(np.array(np.nan))


class Evaluator:
    """Evaluates a model's expressions at the given times, in hours. Each parameter only once."""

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
        self._solve_group = solve_group
        self._traced = traced
        self.switches: list[Array] = []
        self._model = model
        self._time = np.asarray(time, dtype=float)
        self._parameters: dict[str, Value] = {}

    def parameter(self, name: str) -> Value:
        """A parameter's value, in its own unit."""
        if name not in self._parameters:
            for needed in self._model.parameters_below([name], self._parameters):
                parameter = self._model.parameters[needed]
                self._parameters[needed] = self._compute(
                    parameter.value, f'parameter "{needed}"', parameter.location, parameter.unit
                )
        return self._parameters.get(name, _UNDEFINED)

    def event(self, name: str) -> Value:
        """The probability of a basic event that has one. It has a fault unless it is in [0, 1]."""
        event = self._model.basic_events[name]
        assert event.probability is not None
        value = self.value(event.probability, f'basic event "{name}"', event.location)
        outside = (value.number < 0) | (value.number > 1 + _ROUNDING)
        if value.fault is None and outside.any():
            timed = isinstance(event.probability, Operation)
            when = f" at {_first(self._time, outside):,.15g} h" if timed else ""
            fault = outside_range(name, _first(value.number, outside), event.location, when)
            return value._replace(fault=fault)
        return value

    def value(
        self, expression: Expression, owner: str, place: Location | None, unit: str | None = None
    ) -> Value:
        """Any expression over the model's parameters, as part of a definition in `unit`."""
        for parameter in parameters_in(expression):
            self.parameter(parameter)
        return self._compute(expression, owner, place, unit)

    def arguments(self, operation: Operation, unit: str | None) -> list[Array]:
        """The values of the arguments, in the unit of time that the operation is computed in."""
        if unit is None and hours_per_unit(operations_in(operation)) != 1:
            unit = "years"
        return [self.value(part, "", None, unit).number for part in operation.arguments]

    def probabilities(self, names: Sequence[str]) -> tuple[Array, Array]:
        """P(occurred) and P(not occurred): a row for each event, NaN for one without data."""
        occurs = np.full((len(names), *self._time.shape), np.nan)
        absent = occurs.copy()
        faults = []
        for row, name in enumerate(names):
            law = self._model.basic_events[name].probability
            if isinstance(law, float):
                occurs[row], absent[row] = law, 1 - law
            elif law is not None:
                value = self.event(name)
                occurs[row], absent[row] = value.number, value.rest()
                faults += [value.fault] if value.fault else []
        if faults:
            raise ModelError(faults)
        # Adding zero turns -0.0 into 0.0.
        return np.clip(occurs, 0, 1) + 0.0, np.clip(absent, 0, 1) + 0.0

    def _compute(
        self, expression: Expression, owner: str, place: Location | None, unit: str | None = None
    ) -> Value:
        operations = operations_in(expression)
        clock = hours_per_unit(operations, unit)
        done: dict[Operation, Value] = {}

        def value_of(argument: Expression) -> Value:
            if isinstance(argument, Operation):
                return done[argument]
            if not isinstance(argument, str):
                number = np.asarray(argument, dtype=float)
                if np.isfinite(number):
                    return Value(number)
                return _UNDEFINED._replace(fault=Problem(f"{owner} holds {argument}", place))
            # Only a model with errors has a parameter that is not known by now.
            value = self._parameters.get(argument, _UNDEFINED)
            if value is _UNDEFINED:
                return value
            factor = conversion(self._model.parameters[argument].unit, clock)
            return value if factor == 1 else Value(value.number * factor, None, value.fault)

        with np.errstate(all="ignore"):
            for operation in operations:
                arguments = [value_of(argument) for argument in operation.arguments]
                if self._traced and operation.name in BRANCHES:
                    numbers = (argument.number for argument in arguments)
                    self.switches.append(
                        np.asarray(BRANCHES[operation.name](*numbers), dtype=float)
                    )
                if operation.name == "system-mission-time":
                    done[operation] = Value(self._time / clock)
                elif operation.name in GROUPS:
                    assert self._solve_group is not None
                    done[operation] = Value(
                        *self._solve_group(self._model, operation.about[0], self._time)
                    )
                elif operation is UNREADABLE:
                    done[operation] = _UNDEFINED
                elif operation.name in ("ite", "switch"):
                    done[operation] = _choose(arguments)
                else:
                    done[operation] = self._apply(operation, arguments, owner, place)
            return value_of(expression)

    def _apply(
        self, operation: Operation, values: list[Value], owner: str, place: Location | None
    ) -> Value:
        return _apply(operation, values, owner, place)


def value_problems(model: Model, time: float, solve_group: GroupSolver) -> list[Problem]:
    """The faults of every law and parameter at one time, whether or not a gate uses them."""
    evaluator = Evaluator(model, time, solve_group=solve_group)
    values = [evaluator.parameter(name) for name in model.parameters]
    for name, event in model.basic_events.items():
        if not isinstance(event.probability, float | None):
            values.append(evaluator.event(name))
    return [value.fault for value in values if value.fault]


def holds(model: Model, condition: Expression, place: Location | None) -> bool:
    """Whether the condition of an <if> instruction is true."""
    value = Evaluator(model, [0.0]).value(condition, "the condition", place)
    if value.fault:
        raise ModelError([value.fault])
    if value.number.ndim:
        message = 'the condition depends on the mission time; date a change with "at" instead'
        raise ModelError([Problem(message, place)])
    return bool(value.number)


def _first(values: Array, where: Any) -> float:
    values, where = np.broadcast_arrays(values, where)
    return float(values[where][0])


def _apply(operation: Operation, values: list[Value], owner: str, place: Location | None) -> Value:
    name, numbers = operation.name, [value.number for value in values]
    complement = None
    if name in LAWS:
        number, complement = LAWS[name](*numbers)
    elif name == "sub" and len(values) == 2 and operation.arguments[0] == 1:
        # With the next case, this keeps the digits of 1 - exp(-x) written out.
        number, complement = values[1].rest(), numbers[1]
    elif name == "exp":
        number, complement = np.exp(numbers[0]), -np.expm1(numbers[0])
    else:
        number = np.asarray(FUNCTIONS[name](*numbers), dtype=float)

    def own(message: str) -> Problem:
        return Problem(f"{owner}: in <{name}>, {message}", operation.location or place)

    fault = next((value.fault for value in values if value.fault), None)
    undefined: Any = np.False_
    for value in values:
        undefined = undefined | np.isnan(value.number)
    for broken, culprit, message in violations(name, numbers):
        if broken.any():
            fault = fault or own(message.format(f"{_first(culprit, broken):.15g}"))
            undefined = undefined | broken
    if (broken := ~np.isfinite(number) & ~undefined).any():
        shown = ", ".join(f"{_first(value, broken):.15g}" for value in numbers)
        fault = fault or own(f"{shown} gives no finite number")
        undefined = undefined | broken
    if undefined.any():
        return Value(np.where(undefined, np.nan, number), None, fault)
    return Value(number, complement)


def _choose(values: list[Value]) -> Value:
    """The value of the first case whose condition holds, else the last value."""
    result = values[-1]
    for condition, then in zip(values[-3::-2], values[-2::-2], strict=False):
        unsure = np.isnan(condition.number)
        taken = (condition.number != 0) & ~unsure
        reached = ((condition, unsure), (then, taken), (result, ~taken))
        faults = (v.fault for v, where in reached if (np.isnan(v.number) & where).any())
        result = Value(
            np.where(unsure, np.nan, np.where(taken, then.number, result.number)),
            np.where(taken, then.rest(), result.rest()),
            next(faults, None),
        )
    return result
