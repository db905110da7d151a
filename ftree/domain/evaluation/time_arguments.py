"""Decides whether an expression is the mission time, by simplifying it.

Each part of the expression is reduced to the form `factor * t ** power + offset`, which must be
true for all ages t above 0 and up to a horizon. So `t * 1`, `(2 * t) / 2` and `max(t, 0)` are the
mission time. A part that has no such form makes the answer no.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from ftree.domain.expressions import (
    MISSION_TIME,
    TIME_UNITS,
    Expression,
    Operation,
    operations_in,
    parameters_in,
)
from ftree.domain.model import Model

from .evaluator import Evaluator
from .units import conversion_factor, hours_per_unit

# Conversions between units may leave this relative error.
_ROUNDING = 1e-14
_UNIT_OF_HOURS = {hours: unit for unit, (hours, _) in TIME_UNITS.items()}
# The signs of (left - right) for which each comparison is true.
_TRUE_SIGNS = {"lt": (-1,), "leq": (-1, 0), "gt": (1,), "geq": (0, 1), "eq": (0,), "df": (-1, 1)}


class _Term(NamedTuple):
    """The function `factor * t ** power + offset`, where t is in hours."""

    offset: float
    factor: float = 0.0
    power: float = 1.0


class _NoSimpleFormError(ArithmeticError):
    """An operation on terms gives something that is not a term."""


def is_mission_time(model: Model, expression: Expression, hours: float, horizon: float) -> bool:
    """Return whether an expression equals the mission time at every age up to `horizon` hours.

    The expression is part of a definition whose unit of time has this many `hours`.
    """
    if isinstance(expression, Operation) and expression.name == MISSION_TIME.name:
        return True
    simplifier = _Simplifier(model, horizon)
    for name in model.parameters_below(parameters_in(expression)):
        simplifier.add_parameter(name)
    term = simplifier.simplify(expression, hours)
    if term is None or term.offset != 0 or not math.isclose(term.power, 1, rel_tol=_ROUNDING):
        return False
    # The term says nothing of the age 0, where a condition may choose another value.
    if abs(simplifier.value_at_zero(expression, hours)) > 0:
        return False
    return math.isclose(term.factor * hours, 1, rel_tol=_ROUNDING)


class _Simplifier:
    """Reduces expressions to terms. None stands for an expression that has no term."""

    def __init__(self, model: Model, horizon: float) -> None:
        self._model = model
        self._horizon = horizon
        self._evaluator = Evaluator(model, 0.0)
        # The terms of the parameters that use the time, each in its declared unit.
        self._timed_parameters: dict[str, _Term | None] = {}

    def add_parameter(self, name: str) -> None:
        """Simplify a parameter. Those that it uses must have been added."""
        parameter = self._model.parameters[name]
        operations = operations_in(parameter.value)
        has_time = any(operation.name == MISSION_TIME.name for operation in operations)
        if has_time or any(
            used in self._timed_parameters for used in parameters_in(parameter.value)
        ):
            hours = hours_per_unit(operations, parameter.unit)
            self._timed_parameters[name] = self.simplify(parameter.value, hours)

    def value_at_zero(self, expression: Expression, hours: float) -> float:
        """Return the value at the age 0, in a definition whose unit has this many `hours`."""
        return float(self._evaluator.value(expression, unit=_UNIT_OF_HOURS[hours]).number)

    def simplify(self, expression: Expression, hours: float) -> _Term | None:
        """Return the term of an expression, in a definition whose unit has this many `hours`."""
        timed_operations: dict[Expression, _Term | None] = {}

        def uses_time(part: Expression) -> bool:
            return part in timed_operations or part in self._timed_parameters

        def term_of(part: Expression) -> _Term | None:
            if not uses_time(part):
                return _Term(self.value_at_zero(part, hours))
            if not isinstance(part, str):
                return timed_operations[part]
            term = self._timed_parameters[part]
            factor = conversion_factor(self._model.parameters[part].unit, hours)
            return None if term is None else _scaled(term, factor)

        for operation in operations_in(expression):
            if operation.name == MISSION_TIME.name:
                timed_operations[operation] = _Term(0.0, 1 / hours)
            elif any(map(uses_time, operation.arguments)):
                terms = [term_of(argument) for argument in operation.arguments]
                timed_operations[operation] = self._apply(operation.name, terms)
        return term_of(expression)

    def _apply(self, name: str, arguments: Sequence[_Term | None]) -> _Term | None:
        try:
            if name in ("ite", "switch"):
                return self._chosen_case(arguments)
            terms = [term for term in arguments if term is not None]
            return self._combine(name, terms) if len(terms) == len(arguments) else None
        except (ArithmeticError, ValueError):
            return None

    def _combine(self, name: str, terms: list[_Term]) -> _Term:
        """Return the term of an operation, or raise an error if it has none."""
        first = terms[0]
        match name:
            case "add":
                return reduce(_sum, terms)
            case "sub":
                return reduce(_difference, terms)
            case "neg":
                return _scaled(first, -1)
            case "mul":
                return reduce(_product, terms)
            case "div":
                return reduce(_product, (_power(term, -1) for term in terms[1:]), first)
            case "mean" | "uniform-deviate":
                return _scaled(reduce(_sum, terms), 1 / len(terms))
            case "normal-deviate":
                return first
            case "lognormal-deviate" if len(terms) == 3:
                return first
            case "sqrt":
                return _power(first, 0.5)
            case "pow" if not terms[1].factor:
                return _power(first, terms[1].offset)
            case "abs":
                return _scaled(first, self._sign(first))
            case "max":
                return reduce(lambda a, b: b if self._compare(a, b) < 0 else a, terms)
            case "min":
                return reduce(lambda a, b: b if self._compare(a, b) > 0 else a, terms)
            case "mod" if self._sign(first) >= 0 and self._compare(first, terms[1]) < 0:
                return first
            case _ if name in _TRUE_SIGNS:
                return _Term(float(self._compare(first, terms[1]) in _TRUE_SIGNS[name]))
            case "not":
                return _Term(float(not self._sign(first)))
            case "and":
                return _Term(float(all(map(self._sign, terms))))
            case "or":
                return _Term(float(any(map(self._sign, terms))))
        raise _NoSimpleFormError

    def _chosen_case(self, arguments: Sequence[_Term | None]) -> _Term | None:
        """Return the value of the first case whose condition is true, or else the last value."""
        for condition, value in zip(arguments[:-1:2], arguments[1::2], strict=True):
            if condition is None:
                return None
            if self._sign(condition):
                return value
        return arguments[-1]

    def _compare(self, left: _Term, right: _Term) -> int:
        return self._sign(_difference(left, right))

    def _sign(self, term: _Term) -> int:
        """Return -1, 0 or 1, or raise an error if the sign changes before the horizon."""
        if term.power <= 0 and term.factor:
            raise _NoSimpleFormError
        # A term is monotonic, so its values at the two ends decide.
        ends = term.offset, term.factor * math.pow(self._horizon, term.power) + term.offset
        if math.isnan(ends[1]) or min(ends) < 0 < max(ends):
            raise _NoSimpleFormError
        if max(ends) > 0:
            return 1
        return -1 if min(ends) < 0 else 0


def _scaled(term: _Term, factor: float) -> _Term:
    return _Term(term.offset * factor, term.factor * factor, term.power)


def _sum(left: _Term, right: _Term) -> _Term:
    if left.factor and right.factor and left.power != right.power:
        raise _NoSimpleFormError
    power = left.power if left.factor else right.power
    return _Term(left.offset + right.offset, left.factor + right.factor, power)


def _difference(left: _Term, right: _Term) -> _Term:
    return _sum(left, _scaled(right, -1))


def _product(left: _Term, right: _Term) -> _Term:
    if not left.factor:
        return _scaled(right, left.offset)
    if not right.factor:
        return _scaled(left, right.offset)
    if left.offset or right.offset:
        raise _NoSimpleFormError
    return _Term(0.0, left.factor * right.factor, left.power + right.power)


def _power(base: _Term, exponent: float) -> _Term:
    if exponent == 1:
        return base
    if not base.factor:
        return _Term(math.pow(base.offset, exponent))
    if base.offset:
        raise _NoSimpleFormError
    return _Term(0.0, math.pow(base.factor, exponent), base.power * exponent)
