"""What each Open-PSA operation computes, on arrays. Deviates give their means."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from ftree.domain.laws import unavailability as laws
from ftree.domain.laws.unavailability import Array, Probabilities
from ftree.domain.operators import FORMS, TESTS

LAWS: dict[str, Callable[..., Probabilities]] = {
    "exponential": laws.exponential,
    "GLM": laws.glm,
    "Weibull": laws.weibull,
    "periodic-test": laws.periodic_test,
}


def _fold(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: reduce(function, values)


def _histogram(start: Array, *bins: Array) -> Any:
    ends = [start, *bins[::2]]
    areas = ((b - a) * value for (a, b), value in zip(pairwise(ends), bins[1::2], strict=True))
    return sum(areas) / (ends[-1] - start)


def _lognormal(first: Array, second: Array, level: Array | None = None) -> Any:
    return np.exp(first + second**2 / 2) if level is None else first


_SAME_NAME = "abs cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in _SAME_NAME.split()},
    "pi": lambda: np.pi,
    # Outside an event tree no event has a state.
    **dict.fromkeys(TESTS, lambda: 0.0),
    "neg": np.negative,
    "acos": np.arccos,
    "asin": np.arcsin,
    "atan": np.arctan,
    "add": _fold(np.add),
    "sub": _fold(np.subtract),
    "mul": _fold(np.multiply),
    "div": _fold(np.divide),
    "min": _fold(np.minimum),
    "max": _fold(np.maximum),
    "mean": lambda *values: sum(values) / len(values),
    "mod": np.fmod,
    "pow": np.power,
    "not": np.logical_not,
    "and": lambda *values: reduce(np.logical_and, values, np.True_),
    "or": lambda *values: reduce(np.logical_or, values, np.False_),
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, deviation: mean,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": np.multiply,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
    "histogram": _histogram,
}

# For each operation that jumps, bends or turns back: a number that tells its branches apart.
BRANCHES: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("lt", "geq"), np.less),
    **dict.fromkeys(("gt", "leq"), np.greater),
    **dict.fromkeys(("sin", "cos"), lambda x: np.floor(x / (np.pi / 2))),
    "floor": np.floor,
    "ceil": np.ceil,
    "abs": np.signbit,
    "mod": lambda x, y: np.round((x - np.fmod(x, y)) / y),
    "min": lambda *values: np.argmin(np.broadcast_arrays(*values), axis=0),
    "max": lambda *values: np.argmax(np.broadcast_arrays(*values), axis=0),
    "periodic-test": laws.test_phase,
}

_OUTSIDE: dict[str, Callable[[Array], Any]] = {
    "not negative": lambda x: x < 0,
    "above 0": lambda x: x <= 0,
    "at least 1": lambda x: x < 1,
    "from 0 to 1": lambda x: (x < 0) | (x > 1),
    "between 0 and 1": lambda x: (x <= 0) | (x >= 1),
}


def violations(name: str, values: Sequence[Array]) -> Iterator[tuple[Any, Array, str]]:
    """For each rule on the arguments: where it is broken, the value, and a message for it."""
    for form in FORMS.get(name, ()):
        if len(form) == len(values):
            for (meaning, must_be), value in zip(form, values, strict=True):
                if must_be:
                    rule = "not be negative" if must_be == "not negative" else f"be {must_be}"
                    yield _OUTSIDE[must_be](value), value, f"its {meaning} is {{}} and must {rule}"
    if name == "uniform-deviate":
        yield values[0] > values[1], values[0], "its lower bound, {}, is above its upper bound"
    elif name == "periodic-test" and len(values) == 11:
        yield values[6] > values[3], values[6], "its test duration, {}, exceeds the test interval"
    elif name == "histogram":
        for start, end in pairwise([values[0], *values[1::2]]):
            yield end <= start, end, "its bound {} is not above the one before"
    elif name in ("div", "mod"):
        for divisor in values[1:]:
            yield divisor == 0, divisor, "it divides by {}"
