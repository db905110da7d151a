"""The seven laws of life, each as its density, survival and quantile."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from ftree.domain.laws.unavailability import Array

_HALF_LOG_TAU = math.log(2 * math.pi) / 2
_FLOOR = 1e-300


class Law(NamedTuple):
    """Each function takes times, or for `life` shares surviving, and then the parameters."""

    parameters: tuple[str, ...]
    log_density: Callable[..., Any]
    log_survival: Callable[..., Any]
    life: Callable[..., Any]
    mean: Callable[..., float]


def _log_normal(z: Array) -> Array:
    return -(z**2) / 2 - _HALF_LOG_TAU


def _weibull(t: Array, shape: float, scale: float) -> Any:
    return np.log(shape / scale) + (shape - 1) * np.log(t / scale) - (t / scale) ** shape


def charlier_factor(z: Array, skewness: float, excess: float) -> Array:
    """What multiplies the normal density. It can be negative."""
    return 1 + skewness / 6 * (z**3 - 3 * z) + excess / 24 * (z**4 - 6 * z**2 + 3)


def _charlier(t: Array, mean: float, sd: float, skewness: float, excess: float) -> Any:
    z = (t - mean) / sd
    return _log_normal(z) + np.log(charlier_factor(z, skewness, excess) / sd)


def _charlier_survival(t: Array, mean: float, sd: float, skewness: float, excess: float) -> Any:
    z = (t - mean) / sd
    bend = skewness / 6 * (z**2 - 1) + excess / 24 * (z**3 - 3 * z)
    return np.log(np.minimum(special.ndtr(-z) + np.exp(_log_normal(z)) * bend, 1))


def _charlier_life(share: float, mean: float, sd: float, *shape: float) -> Any:
    def excess(t: Any) -> float:
        return float(np.nan_to_num(np.exp(_charlier_survival(t, mean, sd, *shape))) - share)

    return optimize.brentq(excess, mean - 12 * sd, mean + 12 * sd)


LAWS = {
    "exponential": Law(
        ("rate",),
        lambda t, rate: np.log(rate) - rate * t,
        lambda t, rate: -rate * t,
        lambda share, rate: -np.log(share) / rate,
        lambda rate: 1 / rate,
    ),
    "weibull": Law(
        ("shape", "scale"),
        _weibull,
        lambda t, shape, scale: -((t / scale) ** shape),
        lambda share, shape, scale: scale * (-np.log(share)) ** (1 / shape),
        lambda shape, scale: scale * special.gamma(1 + 1 / shape),
    ),
    "lognormal": Law(
        ("mu", "sigma"),
        lambda t, mu, sigma: _log_normal((np.log(t) - mu) / sigma) - np.log(sigma * t),
        lambda t, mu, sigma: special.log_ndtr((mu - np.log(t)) / sigma),
        lambda share, mu, sigma: np.exp(mu - sigma * special.ndtri(share)),
        lambda mu, sigma: np.exp(mu + sigma**2 / 2),
    ),
    "normal": Law(
        ("mean", "sd"),
        lambda t, mean, sd: _log_normal((t - mean) / sd) - np.log(sd),
        lambda t, mean, sd: special.log_ndtr((mean - t) / sd),
        lambda share, mean, sd: mean - sd * special.ndtri(share),
        lambda mean, sd: mean,
    ),
    "gamma": Law(
        ("shape", "scale"),
        lambda t, shape, scale: (
            shape * np.log(t / scale) - t / scale - np.log(t) - special.gammaln(shape)
        ),
        lambda t, shape, scale: np.log(np.maximum(special.gammaincc(shape, t / scale), _FLOOR)),
        lambda share, shape, scale: scale * special.gammainccinv(shape, share),
        lambda shape, scale: shape * scale,
    ),
    "rayleigh": Law(
        ("sigma",),
        lambda t, sigma: _weibull(t, 2, sigma * math.sqrt(2)),
        lambda t, sigma: -((t / sigma) ** 2) / 2,
        lambda share, sigma: sigma * np.sqrt(-2 * np.log(share)),
        lambda sigma: sigma * math.sqrt(math.pi / 2),
    ),
    "laplace-charlier": Law(
        ("mean", "sd", "skewness", "excess"),
        _charlier,
        _charlier_survival,
        _charlier_life,
        lambda mean, *_: mean,
    ),
}


def survival(law: str, parameters: Mapping[str, float], times: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(
            np.nan_to_num(np.exp(LAWS[law].log_survival(times, *parameters.values())))
        )


def density(law: str, parameters: Mapping[str, float], times: Array) -> Array:
    """Zero where it would be negative."""
    with np.errstate(all="ignore"):
        return np.asarray(np.nan_to_num(np.exp(LAWS[law].log_density(times, *parameters.values()))))
