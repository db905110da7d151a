"""The array types of the numerical code, and helpers that every law shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# The probability of being failed, and that of working. Each is computed directly, so that
# neither loses digits when the other is close to 1.
Probabilities: TypeAlias = tuple[Array, Array]
# One number or an array of numbers. A result has the shape that its inputs broadcast to.
Values: TypeAlias = Any


def from_hazard(cumulative_hazard: Array) -> Probabilities:
    """Return the probabilities of being failed and of working, after this cumulative hazard."""
    return -np.expm1(-cumulative_hazard), np.exp(-cumulative_hazard)


def float_or_array(values: Values) -> Values:
    """Return a single number as a Python float, and an array as it is."""
    return values if np.ndim(values) else float(values)
