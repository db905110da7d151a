"""Evaluates a model's gates, as they are written, in any Boolean algebra.

This module must share no code with the solver, because the solver is checked against it.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Generic, TypeVar, assert_never

from ftree.domain.events import Connective, Formula, Operand, formulas_in
from ftree.domain.model import Model

T = TypeVar("T")


@dataclass(frozen=True)
class Algebra(Generic[T]):
    """A Boolean algebra, given by its true value, NOT and AND. All the rest is derived."""

    true: T
    negate: Callable[[T], T]
    both: Callable[[T, T], T]

    def either(self, a: T, b: T) -> T:
        """Return a OR b."""
        return self.negate(self.both(self.negate(a), self.negate(b)))

    def differ(self, a: T, b: T) -> T:
        """Return a XOR b."""
        return self.either(self.both(a, self.negate(b)), self.both(self.negate(a), b))

    def at_least(self, count: int, values: list[T]) -> T:
        """Return whether at least `count` of the values are true."""
        false = self.negate(self.true)
        if count > len(values):
            return false
        # reached[k] says that at least k of the values so far are true.
        reached = [self.true] + [false] * count
        for value in values:
            for k in range(count, 0, -1):
                reached[k] = self.either(reached[k], self.both(reached[k - 1], value))
        return reached[count]

    def connect(self, formula: Formula, values: list[T]) -> T:
        """Return the value of a formula, given the values of its arguments."""
        match formula.connective:
            case Connective.AND:
                return reduce(self.both, values)
            case Connective.OR:
                return reduce(self.either, values)
            case Connective.NOT | Connective.NAND:
                return self.negate(reduce(self.both, values))
            case Connective.NOR:
                return self.negate(reduce(self.either, values))
            case Connective.XOR:
                return reduce(self.differ, values)
            case Connective.IFF:
                return reduce(lambda a, b: self.negate(self.differ(a, b)), values)
            case Connective.IMPLY:
                return self.either(self.negate(values[0]), values[1])
            case Connective.AT_LEAST:
                return self.at_least(formula.least, values)
            case Connective.CARDINALITY:
                too_many = self.at_least(formula.most + 1, values)
                return self.both(self.at_least(formula.least, values), self.negate(too_many))
            case _:
                assert_never(formula.connective)


def interpret(model: Model, top: str, algebra: Algebra[T], events: Mapping[str, T]) -> T:
    """Return the value of a gate, given the value of each basic event."""
    return interpret_all(model, [top], algebra, events)[top]


def interpret_all(
    model: Model, tops: Iterable[str], algebra: Algebra[T], events: Mapping[str, T]
) -> dict[str | Formula, T]:
    """Return the value of every event and formula under the tops."""
    values: dict[str | Formula, T] = {}

    def value_of(operand: Operand) -> T:
        if isinstance(operand, str | Formula):
            return values[operand]
        return algebra.true if operand else algebra.negate(algebra.true)

    for name in model.below(tops):
        if name in model.gates:
            body = model.gates[name].formula
            for formula in formulas_in(body):
                values[formula] = algebra.connect(formula, [*map(value_of, formula.arguments)])
            values[name] = value_of(body)
        elif name in model.house_events:
            values[name] = value_of(model.house_events[name].state)
        else:
            values[name] = events[name]
    return values
