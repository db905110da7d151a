"""The quantile function of each deviate, which turns a uniform draw into a sample of it."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from statistics import NormalDist
from typing import Any

import numpy as np

from .unavailability import Array

_CELLS = 4096
_TAIL = 0.01


def _special() -> Any:
    return import_module("scipy.special")


@cache
def _grid() -> tuple[Array, Array]:
    """The quantile in the middle of each cell, and its slope there."""
    middles = np.array(list(map(NormalDist().inv_cdf, (np.arange(_CELLS) + 0.5) / _CELLS)))
    return middles, np.sqrt(2 * np.pi) * np.exp(middles**2 / 2) / _CELLS


def normal_quantile(share: Array) -> Array:
    """To 1e-10, by Taylor's series. Importing scipy takes longer than sampling most trees."""
    flat = np.ravel(share)
    place = flat * _CELLS
    cell = place.astype(np.intp)
    middle, slope = (column[cell] for column in _grid())
    step, square = (place - cell - 0.5) * slope, middle * middle
    series = middle / 2 + step * ((1 / 6 + square / 3) + step * middle * (7 / 24 + square / 4))
    values = middle + step * (1 + step * series)
    tails = np.flatnonzero(np.abs(flat - 0.5) > 0.5 - _TAIL)
    values[tails] = list(map(NormalDist().inv_cdf, flat[tails].tolist()))
    return np.reshape(values, np.shape(share))


def _lognormal(draw: Array, first: Array, second: Array, level: Array | None = None) -> Any:
    if level is None:
        return np.exp(first + second * normal_quantile(draw))
    deviation = np.log(second) / np.abs(normal_quantile(level))
    return first * np.exp(deviation * (normal_quantile(draw) - deviation / 2))


def _histogram(draw: Array, start: Array, *bins: Array) -> Any:
    """A bin is drawn by its width, and gives its expression's value."""
    place, value = start + draw * (bins[-2] - start), bins[-1]
    for end, own in zip(bins[-4::-2], bins[-3::-2], strict=True) if len(bins) > 2 else ():
        value = np.where(place < end, own, value)
    return value + np.zeros_like(draw)


QUANTILES: dict[str, Callable[..., Any]] = {
    "uniform-deviate": lambda draw, low, high: low + draw * (high - low),
    "normal-deviate": lambda draw, mean, deviation: mean + deviation * normal_quantile(draw),
    "lognormal-deviate": _lognormal,
    "gamma-deviate": lambda draw, shape, scale: scale * _special().gammaincinv(shape, draw),
    "beta-deviate": lambda draw, alpha, beta: _special().betaincinv(alpha, beta, draw),
    "histogram": _histogram,
}
