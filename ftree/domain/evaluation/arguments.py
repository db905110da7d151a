"""Checks the values that an operation is given."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.operators import Role, form_of, positions_of
from ftree.messages import Message, Text, sentences


class ArgumentError(NamedTuple):
    """A broken rule. `where` is a Boolean array, and `cause` shows the first wrong value."""

    where: Any
    cause: Text


def first_where(values: Array, where: Any) -> float:
    """Return the first of the values for which the Boolean array `where` is true."""
    values, where = np.broadcast_arrays(values, where)
    return float(values[where][0])


def argument_errors(operator: str, values: Sequence[Array]) -> Iterator[ArgumentError]:
    """Yield an error for each rule that the arguments of the named operator break."""
    yield from _range_errors(operator, values)
    if operator == "uniform-deviate":
        yield from _uniform_errors(*values)
    elif operator == "periodic-test":
        yield from _periodic_test_errors(values)
    elif operator == "histogram":
        yield from _histogram_errors(values)
    elif operator in ("div", "mod"):
        yield from _division_errors(operator, values)


def _range_errors(operator: str, values: Sequence[Array]) -> Iterator[ArgumentError]:
    for argument, value in zip(form_of(operator, len(values)), values, strict=False):
        if argument.allowed is None:
            continue
        outside = argument.allowed.excludes(value)
        if outside.any():
            cause = Message(
                'In <{operator}>, the argument "{argument}" is {value:.15g}.',
                operator=operator,
                argument=argument.label,
                value=first_where(value, outside),
            )
            yield ArgumentError(outside, sentences(cause, argument.allowed.rule))


def _uniform_errors(lower_bound: Array, upper_bound: Array) -> Iterator[ArgumentError]:
    is_reversed = lower_bound > upper_bound
    if is_reversed.any():
        cause = Message(
            "In <uniform-deviate>, the lower bound, {value:.15g}, is above the upper bound.",
            value=first_where(lower_bound, is_reversed),
        )
        yield ArgumentError(is_reversed, cause)


def _periodic_test_errors(values: Sequence[Array]) -> Iterator[ArgumentError]:
    positions = positions_of("periodic-test", len(values))
    if Role.TEST_DURATION not in positions:
        return
    duration = values[positions[Role.TEST_DURATION]]
    too_long = duration > values[positions[Role.TEST_INTERVAL]]
    if too_long.any():
        cause = Message(
            "In <periodic-test>, the test duration, {value:.15g}, exceeds the test interval.",
            value=first_where(duration, too_long),
        )
        yield ArgumentError(too_long, cause)


def _histogram_errors(values: Sequence[Array]) -> Iterator[ArgumentError]:
    for start, end in pairwise([values[0], *values[1::2]]):
        is_empty = end <= start
        if is_empty.any():
            cause = Message(
                "In <histogram>, the bound {value:.15g} is not above the one before it.",
                value=first_where(end, is_empty),
            )
            yield ArgumentError(is_empty, cause)


def _division_errors(operator: str, values: Sequence[Array]) -> Iterator[ArgumentError]:
    for divisor in values[1:]:
        is_zero = divisor == 0
        if is_zero.any():
            yield ArgumentError(is_zero, Message("<{operator}> divides by 0.", operator=operator))
