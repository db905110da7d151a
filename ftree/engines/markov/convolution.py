"""Cold standby of any lives: the distribution of their sum, by numerical convolution."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import interpolate, special

from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.distributions.erlang import Erlang

# The distribution of a sum is tabulated at this many times, and at a third as many in its low tail.
_GRID_POINTS = 3000
# The probabilities at which the low tail starts and ends, and at which the whole grid ends.
_TAIL_START = 1e-40
_TAIL_END = 1e-4
_GRID_END = 1 - 1e-15
# Smaller probabilities are left out of the table, and are extrapolated.
_LEAST_TABULATED = 1e-250
# The steps of the tanh-sinh quadrature.
_QUADRATURE_STEPS = np.linspace(-3.2, 3.2, 257)

_Cdf = Callable[[Array], Array]


def cold_standby_probabilities(lives: tuple[Distribution, ...], times: Array) -> Probabilities:
    """Return the probabilities that the sum of the lives is at most each time, and that it is more.

    They are correct to about seven digits.
    """
    # Every law of phases, the exponential too, is evaluated by the incomplete gamma function.
    lives = tuple(Erlang(*life.phases) if life.phases else life for life in lives)
    if len(lives) == 1:
        with np.errstate(divide="ignore", over="ignore"):
            return lives[0].probabilities(times)
    if any(life.mean == np.inf for life in lives):
        return np.zeros_like(times), np.ones_like(times)
    # The integrals run over the narrower lives, so that what is integrated is smooth.
    widest_first = sorted(lives, key=lambda life: life.quantile(0.25) - life.quantile(0.75))
    failed = _cdf_of_sum(tuple(widest_first))(times)
    return failed, 1 - failed


@lru_cache(maxsize=256)
def _cdf_of_sum(lives: tuple[Distribution, ...]) -> _Cdf:
    """Tabulate the distribution of a sum. Each entry is a tanh-sinh integral over the last life."""
    if len(lives) == 1:
        return lives[0].cdf
    cdf_of_others, last = _cdf_of_sum(lives[:-1]), lives[-1]
    times = _time_grid(lives)
    nodes = special.expit(np.pi * np.sinh(_QUADRATURE_STEPS))
    weights = nodes * nodes[::-1] * np.cosh(_QUADRATURE_STEPS)
    # The variable of integration is the probability of the last life, from 0 up to this limit.
    upper_limit = np.minimum(last.cdf(times), 1 - 1e-16)
    last_lives = last.quantile(upper_limit[:, None] * nodes)
    integrand = cdf_of_others(np.maximum(times[:, None] - last_lives, 0))
    return _interpolated(times, upper_limit * (integrand @ weights) / weights.sum())


def _time_grid(lives: tuple[Distribution, ...]) -> Array:
    """Return logarithmically spaced times that cover the sum of the lives."""
    start = max(life.quantile(_TAIL_START) for life in lives)
    tail_end = max(life.quantile(_TAIL_END) for life in lives)
    end = sum(life.quantile(_GRID_END) for life in lives)
    start = max(start, tail_end * _TAIL_START)
    return np.append(
        np.geomspace(start, tail_end, _GRID_POINTS // 3, endpoint=False),
        np.geomspace(tail_end, end, _GRID_POINTS),
    )


def _interpolated(grid: Array, probabilities: Array) -> _Cdf:
    """Return a cubic spline on logarithmic axes, which goes on as a power law below the grid."""
    is_tabulated = probabilities > _LEAST_TABULATED
    log_grid = np.log(grid[is_tabulated])
    spline = interpolate.CubicSpline(log_grid, np.log(probabilities[is_tabulated]))

    def cdf(times: Array) -> Array:
        log_times = np.log(np.maximum(times, 1e-300))
        inside = spline(np.clip(log_times, log_grid[0], log_grid[-1]))
        below = np.minimum(log_times - log_grid[0], 0) * spline(log_grid[0], 1)
        return np.where(times > 0, np.exp(np.minimum(inside + below, 0)), 0)

    return cdf
