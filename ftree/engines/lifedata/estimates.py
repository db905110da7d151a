"""The parameters of each law, with their intervals, from failures and suspensions."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ftree.domain.laws.unavailability import Array

from .laws import LAWS

_STEP = 1e-3
_TAIL_POINTS = 48


class Lives(NamedTuple):
    """The times of failures, and each distinct time of suspension with how many share it."""

    failures: Array
    suspensions: Array
    copies: Array

    def total(self, power: int = 1) -> float:
        return float((self.failures**power).sum() + self.suspensions**power @ self.copies)

    def log_likelihood(self, law: str, values: Array | list[float]) -> float:
        own = LAWS[law]
        with np.errstate(all="ignore"):
            failed = own.log_density(self.failures, *values).sum()
            total = float(failed + own.log_survival(self.suspensions, *values) @ self.copies)
        return total if math.isfinite(total) else -math.inf


class Estimate(NamedTuple):
    values: list[float]
    intervals: list[tuple[float, float]]
    # For a two-parameter law: of the logarithms of its parameters, but of a location as it is.
    covariance: Array | None = None


def rate_interval(
    failures: int, time: float, confidence: float, suspended: bool
) -> tuple[float, float]:
    """By chi-square. With no failure it is one-sided."""
    if not failures:
        return 0.0, -math.log1p(-confidence) / time
    tail = (1 - confidence) / 2
    low, high = special.gammaincinv([failures, failures + suspended], [tail, 1 - tail]) / time
    return float(low), float(high)


def rayleigh(lives: Lives, confidence: float) -> Estimate:
    """The squares of its lives are exponential."""
    count, squares = len(lives.failures), lives.total(2)
    low, high = rate_interval(count, squares, confidence, bool(len(lives.suspensions)))
    return Estimate([math.sqrt(squares / count / 2)], [((2 * high) ** -0.5, (2 * low) ** -0.5)])


def by_likelihood(law: str, lives: Lives, confidence: float) -> Estimate | None:
    """For the two-parameter laws. None if the likelihood has no clear peak."""
    count, logs = len(lives.failures), np.log(lives.failures)
    mean, spread = lives.total() / count, max(float(logs.std()), 1e-3)
    # Each coordinate is scaled so that a unit is a large move.
    origin, scales = {
        "weibull": ([math.log(1.2 / spread), math.log(mean)], [1, min(spread, 1)]),
        "gamma": ([-2 * math.log(spread), math.log(mean)], [1, min(spread, 1)]),
        "lognormal": ([float(logs.mean()), math.log(spread)], [spread, 1]),
        "normal": ([float(lives.failures.mean()), math.log(mean * spread)], [mean * spread, 1]),
    }[law]
    # The gamma law is searched by its shape and its mean, which are nearly independent.
    mixing = np.array([[1, 0], [-(law == "gamma"), 1]], float)
    linear = np.array([law in ("lognormal", "normal"), False])

    def natural(place: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.where(linear, place, np.exp(np.where(linear, 0, place)))

    def cost(point: Array) -> float:
        return min(
            -lives.log_likelihood(law, natural(mixing @ (origin + point * scales))) / count, 1e100
        )

    point = _peak(cost)
    if point is None:
        return None
    place, jacobian = mixing @ (origin + point * scales), mixing * scales
    covariance = jacobian @ np.linalg.inv(_slopes(cost, point)[1] * count) @ jacobian.T
    # Student's quantile makes up for the optimism of the normal one in small samples.
    reach = special.stdtrit(count - 2, (1 + confidence) / 2) * np.sqrt(np.diag(covariance))
    low, values, high = (natural(place + side * reach).tolist() for side in (-1, 0, 1))
    return Estimate(values, list(zip(low, high, strict=True)), covariance)


def _peak(cost: Callable[[Array], float]) -> Array | None:
    """A rough search, then Newton's steps."""
    point = np.zeros(2)
    for tolerance in (0.03, 1e-6):
        simplex = point + np.array([[0, 0], [0.4, 0], [0, 0.4]])
        settings = {
            "initial_simplex": simplex,
            "xatol": tolerance,
            "fatol": tolerance,
            "maxfev": 1500,
        }
        trial = point = optimize.minimize(cost, point, method="Nelder-Mead", options=settings).x
        for _ in range(8):
            gradient, curvature = _slopes(cost, trial)
            if not np.linalg.eigvalsh(curvature)[0] > 1e-7:
                break
            step = np.linalg.solve(curvature, gradient)
            trial = trial - step
            if np.abs(step).max() < 1e-7 and cost(trial) <= cost(point) + 1e-9:
                return np.asarray(trial)
    return None


def _slopes(cost: Callable[[Array], float], point: Array) -> tuple[Array, Array]:
    grid = np.array(
        [[cost(point + _STEP * np.array([i, j])) for j in (-1, 0, 1)] for i in (-1, 0, 1)]
    )
    gradient = np.array([grid[2, 1] - grid[0, 1], grid[1, 2] - grid[1, 0]]) / (2 * _STEP)
    mixed = (grid[2, 2] - grid[2, 0] - grid[0, 2] + grid[0, 0]) / 4
    along = grid[:, 1] @ [1, -2, 1], grid[1] @ [1, -2, 1]
    return gradient, np.array([[along[0], mixed], [mixed, along[1]]]) / _STEP**2


def by_moments(lives: Lives, helper: str, values: list[float], confidence: float) -> Estimate:
    """Laplace-Charlier's. A suspension's moments are those that the `helper` law expects of it."""
    law, (nodes, weights) = LAWS[helper], np.polynomial.legendre.leggauss(_TAIL_POINTS)
    # The cube crowds the points into the far tail.
    shares, weights = ((nodes + 1) / 2) ** 3, weights * 1.5 * ((nodes + 1) / 2) ** 2
    left = np.exp(law.log_survival(lives.suspensions, *values))
    ends = law.life(np.maximum(left[:, None] * shares, 1e-300), *values)
    centre, unit = float(lives.failures.mean()), float(lives.failures.std())
    powers = np.arange(1, 5)
    own = ((lives.failures[:, None] - centre) / unit) ** powers
    rows = np.vstack(
        [own, np.stack([((ends - centre) / unit) ** k @ weights for k in powers], axis=1)]
    )
    copies = np.append(np.ones(len(own)), lives.copies)

    def parameters(raw: Array) -> Array:
        m = raw[0]
        second = raw[1] - m**2
        third = raw[2] - 3 * m * raw[1] + 2 * m**3
        fourth = raw[3] - 4 * m * raw[2] + 6 * m**2 * raw[1] - 3 * m**4
        return np.array(
            [centre + unit * m, unit * second**0.5, third / second**1.5, fourth / second**2 - 3]
        )

    raw = np.average(rows, axis=0, weights=copies)
    found, jacobian = parameters(raw), optimize.approx_fprime(raw, parameters, 1e-6)
    # By the delta method, as if only the failures told anything.
    spread = (
        np.average(((rows - raw) @ jacobian.T) ** 2, axis=0, weights=copies)
        * copies.sum()
        / len(own) ** 2
    )
    reach = special.stdtrit(len(own) - 4, (1 + confidence) / 2) * np.sqrt(spread)
    return Estimate(
        found.tolist(), list(zip((found - reach).tolist(), (found + reach).tolist(), strict=True))
    )
