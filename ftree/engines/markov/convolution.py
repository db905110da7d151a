"""Cold standby of any lives: the distribution of their sum."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import interpolate, special

from ftree.domain.laws.unavailability import Array, Probabilities, from_hazard
from ftree.domain.rbd import Duration

_POINTS = 3000
_FLOOR = 1e-250


def life_chances(life: Duration, times: Array) -> Probabilities:
    with np.errstate(divide="ignore", over="ignore"):
        if life.law == "weibull":
            return from_hazard((times / life.scale) ** life.shape)
        if life.law == "lognormal":
            score = np.log(times / life.scale) / life.shape
            return special.ndtr(score), special.ndtr(-score)
    worn = life.rate * times
    return special.gammainc(life.shape, worn), special.gammaincc(life.shape, worn)


def _quantile(life: Duration, share: Any) -> Any:
    if life.law == "weibull":
        return life.scale * (-np.log1p(-share)) ** (1 / life.shape)
    if life.law == "lognormal":
        return life.scale * np.exp(life.shape * special.ndtri(share))
    return special.gammaincinv(life.shape, share) / life.rate


def cold_chances(lives: tuple[Duration, ...], times: Array) -> Probabilities:
    """To about seven digits."""
    if len(lives) == 1:
        return life_chances(lives[0], times)
    if any(life.mean == np.inf for life in lives):
        return np.zeros_like(times), np.ones_like(times)
    # The integrals run over the narrower lives, so that what is integrated is smooth.
    widest_first = sorted(lives, key=lambda own: _quantile(own, 0.25) - _quantile(own, 0.75))
    failed = _of_sum(tuple(widest_first))(times)
    return failed, 1 - failed


@lru_cache(maxsize=256)
def _of_sum(lives: tuple[Duration, ...]) -> Callable[[Array], Array]:
    """Tabulated on a logarithmic grid. Each entry is a tanh-sinh integral over the last life."""
    if len(lives) == 1:
        return lambda times: life_chances(lives[0], times)[0]
    earlier, last = _of_sum(lives[:-1]), lives[-1]
    end = sum(_quantile(life, 1 - 1e-15) for life in lives)
    start = max(_quantile(life, 1e-40) for life in lives)
    middle = max(_quantile(life, 1e-4) for life in lives)
    times = np.append(
        np.geomspace(max(start, middle * 1e-40), middle, _POINTS // 3, endpoint=False),
        np.geomspace(middle, end, _POINTS),
    )
    steps = np.linspace(-3.2, 3.2, 257)
    nodes = special.expit(np.pi * np.sinh(steps))
    weights = nodes * nodes[::-1] * np.cosh(steps)
    reached = np.minimum(life_chances(last, times)[0], 1 - 1e-16)
    spent = _quantile(last, reached[:, None] * nodes)
    values = reached * (earlier(np.maximum(times[:, None] - spent, 0)) @ weights) / weights.sum()
    logs, kept = np.log(times[values > _FLOOR]), np.log(values[values > _FLOOR])
    spline = interpolate.CubicSpline(logs, kept)

    def distribution(times: Array) -> Array:
        place = np.log(np.maximum(times, 1e-300))
        inside = spline(np.clip(place, logs[0], logs[-1]))
        below = np.minimum(place - logs[0], 0) * spline(logs[0], 1)
        return np.where(times > 0, np.exp(np.minimum(inside + below, 0)), 0)

    return distribution
