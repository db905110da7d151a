"""The Weibull distribution: a failure rate that is a power of the age."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ftree.domain.expressions import Expression, weibull
from ftree.domain.laws.arrays import Values, float_or_array
from ftree.domain.laws.base import Distribution, LifeSummary, SearchSpace, require_in_range

if TYPE_CHECKING:
    from random import Random

_SHAPE_RANGE = (0.02, 1000)
# The standard deviation of the logarithm of a life is about this number divided by the shape.
_LOG_DEVIATION_AT_SHAPE_ONE = 1.2


@dataclass(frozen=True)
class Weibull(Distribution):
    """The survival is exp(-((t - shift) / scale) ** shape). Nothing fails before the `shift`."""

    shape: Values
    scale: Values
    shift: Values = 0.0

    name = "weibull"
    file_keys = ({"shape": "amount"}, {"scale": "time", "mean": "time"})
    fit_method = "likelihood"
    fit_parameters = ("shape", "scale")

    def _scaled_age(self, time: Values) -> Values:
        return np.maximum(time - self.shift, 0) / self.scale

    def cumulative_hazard(self, time: Values) -> Values:
        return self._scaled_age(time) ** self.shape

    def log_survival(self, time: Values) -> Values:
        return -self.cumulative_hazard(time)

    def log_density(self, time: Values) -> Values:
        age = self._scaled_age(time)
        log_hazard = np.log(self.shape / self.scale) + (self.shape - 1) * np.log(age)
        return np.where(time >= self.shift, log_hazard - age**self.shape, -np.inf)

    def hazard(self, time: Values) -> Values:
        with np.errstate(divide="ignore", over="ignore"):
            rate = self.shape / self.scale * self._scaled_age(time) ** (self.shape - 1)
        return np.where(time >= self.shift, rate, 0.0)

    def quantile(self, probability: Values) -> Values:
        return self.shift + self.scale * (-np.log1p(-probability)) ** (1 / self.shape)

    def inverse_survival(self, probability: Values) -> Values:
        return self.shift + self.scale * (-np.log(probability)) ** (1 / self.shape)

    @property
    def mean(self) -> Values:
        gamma = np.vectorize(_gamma) if np.ndim(self.shape) else _gamma
        return float_or_array(self.shift + self.scale * gamma(1 + 1 / self.shape))

    def sampler(self, generator: Random) -> Callable[[], float]:
        draw, shape, scale, shift = generator.weibullvariate, self.shape, self.scale, self.shift
        return lambda: shift + draw(scale, shape)

    def expression(self) -> Expression:
        return weibull(self.scale, self.shape, self.shift)

    def with_scaled_hazard(self, factor: float) -> Weibull:
        return replace(self, scale=self.scale / factor ** (1 / self.shape))

    @property
    def weibull_parameters(self) -> tuple[float, float] | None:
        return None if self.shift else (self.shape, self.scale)

    @property
    def fits_system_file(self) -> bool:
        return self.shift == 0 and super().fits_system_file

    @classmethod
    def from_file(cls, values: Mapping[str, float]) -> Weibull:
        shape = values["shape"]
        require_in_range("shape", shape, *_SHAPE_RANGE)
        if "scale" in values:
            return cls(shape, values["scale"])
        return cls(shape, values["mean"] / cls(shape, scale=1.0).mean)

    @classmethod
    def search_space(cls, lives: LifeSummary) -> SearchSpace:
        shape = _LOG_DEVIATION_AT_SHAPE_ONE / lives.log_deviation
        return SearchSpace(
            start=[math.log(shape), math.log(lives.mtbf)], steps=[1, min(lives.log_deviation, 1)]
        )


def _gamma(x: float) -> float:
    """Return the gamma function, or infinity if it overflows. It needs no scipy."""
    try:
        return math.gamma(x)
    except OverflowError:
        return math.inf
