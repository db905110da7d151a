"""The standard normal distribution without scipy, whose import takes longer than most sampling."""

import math
from functools import cache

import numpy as np

from .arrays import Array, Values

_HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2
_CELLS = 4096
# In each tail of this probability the series is not precise enough.
_TAIL = 0.01


def normal_log_density(z: Values) -> Values:
    """Return the logarithm of the standard normal density."""
    return -(z**2) / 2 - _HALF_LOG_TWO_PI


def normal_quantile(probability: Array) -> Array:
    """Return the standard normal quantile to 1e-10, by a Taylor series around tabulated points."""
    flat = np.ravel(probability)
    position = flat * _CELLS
    cell = position.astype(np.intp)
    middle, slope = (column[cell] for column in _cell_middles())
    step = (position - cell - 0.5) * slope
    square = middle * middle
    series = middle / 2 + step * ((1 / 6 + square / 3) + step * middle * (7 / 24 + square / 4))
    quantiles = middle + step * (1 + step * series)
    tails = np.flatnonzero(np.abs(flat - 0.5) > 0.5 - _TAIL)
    quantiles[tails] = _exact_quantiles(flat[tails])
    return np.reshape(quantiles, np.shape(probability))


@cache
def _cell_middles() -> tuple[Array, Array]:
    """Return the quantile in the middle of each cell, and its slope there for one cell's width."""
    middles = np.array(_exact_quantiles((np.arange(_CELLS) + 0.5) / _CELLS))
    return middles, np.sqrt(2 * np.pi) * np.exp(middles**2 / 2) / _CELLS


def _exact_quantiles(probabilities: Array) -> list[float]:
    from statistics import NormalDist

    return list(map(NormalDist().inv_cdf, probabilities.tolist()))
