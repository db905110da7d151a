"""What each Open-PSA operation computes, on arrays. A deviate gives its mean."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from ftree.domain.laws import unavailability
from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.laws.table import law_named
from ftree.domain.operators import EVENT_TREE_TESTS

# Each law returns the probabilities that the part is failed and that it works.
LAW_FUNCTIONS: dict[str, Callable[..., Probabilities]] = {
    "exponential": unavailability.exponential,
    "GLM": unavailability.glm,
    "Weibull": unavailability.weibull,
    "periodic-test": unavailability.periodic_test,
}


def _left_fold(function: Callable[..., Any]) -> Callable[..., Any]:
    """Extend a function of two arguments to any number of them, from left to right."""
    return lambda *values: reduce(function, values)


def _mean_of(law: str) -> Callable[..., Any]:
    """Return a function that takes the parameters of the named law and gives its mean."""
    return lambda *arguments: law_named(law)(*arguments).mean


def _lognormal_mean(*arguments: Array) -> Any:
    # The form with three arguments states its mean. The other form gives mu and sigma.
    return arguments[0] if len(arguments) == 3 else _mean_of("lognormal")(*arguments)


def _histogram_mean(start: Array, *bins: Array) -> Any:
    """Take the first bound, and then the upper bound and the value of each bin."""
    return _mean_of("histogram")((start, *bins[::2]), bins[1::2])


_SAME_NAME_IN_NUMPY = "abs cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in _SAME_NAME_IN_NUMPY.split()},
    "pi": lambda: np.pi,
    # Outside an event tree, no event has a state.
    **dict.fromkeys(EVENT_TREE_TESTS, lambda: 0.0),
    "neg": np.negative,
    "acos": np.arccos,
    "asin": np.arcsin,
    "atan": np.arctan,
    "add": _left_fold(np.add),
    "sub": _left_fold(np.subtract),
    "mul": _left_fold(np.multiply),
    "div": _left_fold(np.divide),
    "min": _left_fold(np.minimum),
    "max": _left_fold(np.maximum),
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
    "uniform-deviate": _mean_of("uniform"),
    "normal-deviate": _mean_of("normal"),
    "lognormal-deviate": _lognormal_mean,
    "gamma-deviate": _mean_of("gamma"),
    "beta-deviate": _mean_of("beta"),
    "histogram": _histogram_mean,
}

# Some operations jump, bend or change direction. For each of them, this function returns a number
# that is constant on each smooth, monotonic branch and differs between neighbouring branches.
BRANCH_INDICATORS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("lt", "geq"), np.less),
    **dict.fromkeys(("gt", "leq"), np.greater),
    **dict.fromkeys(("sin", "cos"), lambda x: np.floor(x / (np.pi / 2))),
    "floor": np.floor,
    "ceil": np.ceil,
    "abs": np.signbit,
    "mod": lambda x, y: np.round((x - np.fmod(x, y)) / y),
    "min": lambda *values: np.argmin(np.broadcast_arrays(*values), axis=0),
    "max": lambda *values: np.argmax(np.broadcast_arrays(*values), axis=0),
    "periodic-test": unavailability.test_phase,
}
