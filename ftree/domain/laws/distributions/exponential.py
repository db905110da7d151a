"""The exponential distribution: a constant failure rate."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ftree.domain.expressions import Expression, exponential
from ftree.domain.laws.arrays import Values, float_or_array
from ftree.domain.laws.base import Distribution, Phases

if TYPE_CHECKING:
    from random import Random


@dataclass(frozen=True)
class Exponential(Distribution):
    """The survival is exp(-rate t). A part with a rate of 0 never fails."""

    rate: Values

    name = "exponential"
    file_keys = ({"rate": "rate", "mean": "time"},)
    fit_method = "constant-rate"
    fit_parameters = ("rate",)

    def cumulative_hazard(self, time: Values) -> Values:
        return self.rate * time

    def log_survival(self, time: Values) -> Values:
        return -self.rate * time

    def log_density(self, time: Values) -> Values:
        return np.log(self.rate) - self.rate * time

    def hazard(self, time: Values) -> Values:
        return self.rate * np.ones_like(time)

    def quantile(self, probability: Values) -> Values:
        return -np.log1p(-probability) / self.rate

    def inverse_survival(self, probability: Values) -> Values:
        return -np.log(probability) / self.rate

    @property
    def mean(self) -> Values:
        with np.errstate(divide="ignore", over="ignore"):
            return float_or_array(np.divide(1, np.abs(self.rate)))

    def sampler(self, generator: Random) -> Callable[[], float]:
        return partial(generator.expovariate, self.rate)

    @property
    def phases(self) -> Phases:
        return Phases(1, self.rate)

    def expression(self) -> Expression:
        return exponential(self.rate)

    def with_scaled_hazard(self, factor: float) -> Exponential:
        return Exponential(factor * self.rate)

    @classmethod
    def from_file(cls, values: Mapping[str, float]) -> Exponential:
        return cls(values["rate"] if "rate" in values else 1 / values["mean"])
