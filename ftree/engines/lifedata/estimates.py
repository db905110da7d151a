"""Estimates the parameters of a law, with confidence intervals, from failures and suspensions."""

import math
from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ftree.domain.laws.arrays import Array
from ftree.domain.laws.base import Distribution, LifeSummary

# The search for the maximum likelihood works in coordinates in which 1 is a large step.
_SIMPLEX_SIZE = 0.4
_SIMPLEX_TOLERANCES = (0.03, 1e-6)
_MOST_EVALUATIONS = 1500
_MOST_NEWTON_STEPS = 8
_NEWTON_TOLERANCE = 1e-7
_DIFFERENCE_STEP = 1e-3
# A peak with less curvature than this, in any direction, is not a clear one.
_LEAST_CURVATURE = 1e-7
# Takes the place of an infinite cost, which the simplex method cannot compare.
_HIGHEST_COST = 1e100
_LEAST_LOG_DEVIATION = 1e-3

# The method of moments integrates over the rest of a suspended life with this many points.
_TAIL_POINTS = 48
_MOMENTS = 4

_Cost = Callable[[Array], float]


class Lives(NamedTuple):
    """The times to failure, and the times of the suspensions (right-censored lives)."""

    failures: Array
    # The distinct times of suspension, in rising order, and how many units share each.
    suspensions: Array
    copies: Array

    def total(self, power: int = 1) -> float:
        """Return the sum of all the times, each raised to this power."""
        return float((self.failures**power).sum() + self.suspensions**power @ self.copies)

    def log_likelihood(self, law: Distribution) -> float:
        """Return the log-likelihood of a law, or minus infinity if it is not finite."""
        with np.errstate(all="ignore"):
            of_failures = law.log_density(self.failures).sum()
            total = float(of_failures + law.log_survival(self.suspensions) @ self.copies)
        return total if math.isfinite(total) else -math.inf


class Estimate(NamedTuple):
    """The values and the confidence intervals of the parameters of a law, in their order."""

    law: type[Distribution]
    values: list[float]
    intervals: list[tuple[float, float]]
    # Only from `by_likelihood`. It is that of the logarithms of the parameters, except that a
    # location is taken as it is.
    covariance: Array | None = None

    @property
    def distribution(self) -> Distribution:
        return self.law(*self.values)


def rate_interval(
    failures: int, time: float, confidence: float, suspended: bool
) -> tuple[float, float]:
    """Return the chi-square interval of a constant rate. With no failure it is one-sided.

    `suspended` says that the observation ended at a chosen time, and not at a failure.
    """
    if not failures:
        return 0.0, -math.log1p(-confidence) / time
    tail = (1 - confidence) / 2
    upper_count = failures + 1 if suspended else failures
    low, high = special.gammaincinv([failures, upper_count], [tail, 1 - tail]) / time
    return float(low), float(high)


def by_squared_lives(law: type[Distribution], lives: Lives, confidence: float) -> Estimate:
    """Estimate the sigma of a Rayleigh law, whose squared lives are exponential."""
    count, squares = len(lives.failures), lives.total(2)
    low_rate, high_rate = rate_interval(count, squares, confidence, len(lives.suspensions) > 0)
    interval = (2 * high_rate) ** -0.5, (2 * low_rate) ** -0.5
    return Estimate(law, [math.sqrt(squares / count / 2)], [interval])


def by_likelihood(law: type[Distribution], lives: Lives, confidence: float) -> Estimate | None:
    """Return the maximum likelihood estimate, or None if the likelihood has no clear peak.

    The intervals are Wald intervals, from the curvature at the peak.
    """
    count = len(lives.failures)
    space = law.search_space(_summary(lives))
    size = len(space.start)
    mixing = np.eye(size) if space.mixing is None else np.array(space.mixing, float)
    is_location = np.isin(np.arange(size), space.locations)

    def coordinates(point: Array) -> Array:
        return mixing @ (space.start + point * space.steps)

    def parameters(values: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.where(is_location, values, np.exp(np.where(is_location, 0, values)))

    def cost(point: Array) -> float:
        likelihood = lives.log_likelihood(law(*parameters(coordinates(point))))
        return min(-likelihood / count, _HIGHEST_COST)

    point = _minimum(cost, size)
    if point is None:
        return None
    jacobian = mixing * space.steps
    _, curvature = _derivatives(cost, point)
    covariance = jacobian @ np.linalg.inv(curvature * count) @ jacobian.T
    # Student's quantile makes up for the optimism of the normal one in small samples.
    margin = special.stdtrit(count - size, (1 + confidence) / 2) * np.sqrt(np.diag(covariance))
    centre = coordinates(point)
    lows, highs = parameters(centre - margin).tolist(), parameters(centre + margin).tolist()
    intervals = list(zip(lows, highs, strict=True))
    return Estimate(law, parameters(centre).tolist(), intervals, covariance)


def _summary(lives: Lives) -> LifeSummary:
    logs = np.log(lives.failures)
    return LifeSummary(
        mtbf=lives.total() / len(lives.failures),
        mean=float(lives.failures.mean()),
        log_mean=float(logs.mean()),
        log_deviation=max(float(logs.std()), _LEAST_LOG_DEVIATION),
    )


def _minimum(cost: _Cost, size: int) -> Array | None:
    """Search from the origin by Nelder-Mead, then refine. If that fails, search more closely."""
    point = np.zeros(size)
    for tolerance in _SIMPLEX_TOLERANCES:
        options = {
            "initial_simplex": point + np.vstack([np.zeros(size), _SIMPLEX_SIZE * np.eye(size)]),
            "xatol": tolerance,
            "fatol": tolerance,
            "maxfev": _MOST_EVALUATIONS,
        }
        point = optimize.minimize(cost, point, method="Nelder-Mead", options=options).x
        if (refined := _refined_by_newton(cost, point)) is not None:
            return refined
    return None


def _refined_by_newton(cost: _Cost, start: Array) -> Array | None:
    """Return the minimum to which Newton's method converges, if it is no worse than the start."""
    point = start
    for _ in range(_MOST_NEWTON_STEPS):
        gradient, curvature = _derivatives(cost, point)
        if not np.linalg.eigvalsh(curvature)[0] > _LEAST_CURVATURE:
            return None
        step = np.linalg.solve(curvature, gradient)
        point = point - step
        if np.abs(step).max() < _NEWTON_TOLERANCE and cost(point) <= cost(start) + 1e-9:
            return point
    return None


def _derivatives(cost: _Cost, point: Array) -> tuple[Array, Array]:
    """Return the gradient and the Hessian matrix, by central differences."""
    size = len(point)
    directions = np.eye(size)

    def cost_at(offset: Array) -> float:
        return cost(point + _DIFFERENCE_STEP * offset)

    gradient, hessian = np.empty(size), np.empty((size, size))
    centre = cost(point)
    for i, direction in enumerate(directions):
        behind, ahead = cost_at(-direction), cost_at(direction)
        gradient[i] = ahead - behind
        hessian[i, i] = behind - 2 * centre + ahead
    for i, j in combinations(range(size), 2):
        a, b = directions[i], directions[j]
        mixed = cost_at(a + b) - cost_at(a - b) - cost_at(b - a) + cost_at(-a - b)
        hessian[i, j] = hessian[j, i] = mixed / 4
    return gradient / (2 * _DIFFERENCE_STEP), hessian / _DIFFERENCE_STEP**2


def by_moments(
    law: type[Distribution], lives: Lives, tail_law: Distribution, confidence: float
) -> Estimate | None:
    """Estimate the mean, the standard deviation, the skewness and the excess kurtosis.

    A suspension counts with the moments that `tail_law` expects of a life that has lasted so long.
    The result is None if an interval is not finite.
    """
    count = len(lives.failures)
    # The moments are taken of standardised times, which keeps their digits.
    centre, scale = float(lives.failures.mean()), float(lives.failures.std())

    def parameters(raw: Array) -> Array:
        mean = raw[0]
        second = raw[1] - mean**2
        third = raw[2] - 3 * mean * raw[1] + 2 * mean**3
        fourth = raw[3] - 4 * mean * raw[2] + 6 * mean**2 * raw[1] - 3 * mean**4
        skewness, excess = third / second**1.5, fourth / second**2 - 3
        return np.array([centre + scale * mean, scale * second**0.5, skewness, excess])

    with np.errstate(all="ignore"):
        powers = _expected_powers(lives, tail_law, centre, scale)
        copies = np.append(np.ones(count), lives.copies)
        raw_moments = np.average(powers, axis=0, weights=copies)
        values = parameters(raw_moments)
        # The variance is by the delta method, as if only the failures gave information.
        jacobian = optimize.approx_fprime(raw_moments, parameters, 1e-6)
        influence = (powers - raw_moments) @ jacobian.T
        variance = np.average(influence**2, axis=0, weights=copies) * copies.sum() / count**2
        margin = special.stdtrit(count - _MOMENTS, (1 + confidence) / 2) * np.sqrt(variance)
        intervals = list(zip((values - margin).tolist(), (values + margin).tolist(), strict=True))
    return Estimate(law, values.tolist(), intervals) if np.isfinite(intervals).all() else None


def _expected_powers(lives: Lives, tail_law: Distribution, centre: float, scale: float) -> Array:
    """Return the first powers of the standardised life: a row for each failure and suspension."""
    exponents = np.arange(1, _MOMENTS + 1)
    of_failures = ((lives.failures[:, None] - centre) / scale) ** exponents
    shares, weights = _tail_quadrature()
    survival = np.exp(tail_law.log_survival(lives.suspensions))
    ends = tail_law.inverse_survival(np.maximum(survival[:, None] * shares, 1e-300))
    of_suspensions = [((ends - centre) / scale) ** exponent @ weights for exponent in exponents]
    return np.vstack([of_failures, np.stack(of_suspensions, axis=1)])


@cache
def _tail_quadrature() -> tuple[Array, Array]:
    """Return Gauss-Legendre points from 0 to 1, cubed to crowd the far tail, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(_TAIL_POINTS)
    return ((nodes + 1) / 2) ** 3, weights * 1.5 * ((nodes + 1) / 2) ** 2
