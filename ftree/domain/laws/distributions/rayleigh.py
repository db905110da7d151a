"""The Rayleigh distribution: a failure rate that is proportional to the age."""

import math
from dataclasses import dataclass

import numpy as np

from ftree.domain.laws.arrays import Values
from ftree.domain.laws.base import Distribution

from .weibull import Weibull


@dataclass(frozen=True)
class Rayleigh(Distribution):
    """The survival is exp(-(t / sigma) ** 2 / 2). It is a Weibull law of shape 2."""

    sigma: Values

    name = "rayleigh"
    fit_method = "squared-lives"
    fit_parameters = ("sigma",)

    def log_survival(self, time: Values) -> Values:
        return -((time / self.sigma) ** 2) / 2

    def log_density(self, time: Values) -> Values:
        return Weibull(*self.weibull_parameters).log_density(time)

    def quantile(self, probability: Values) -> Values:
        return self.sigma * np.sqrt(-2 * np.log1p(-probability))

    def inverse_survival(self, probability: Values) -> Values:
        return self.sigma * np.sqrt(-2 * np.log(probability))

    @property
    def mean(self) -> Values:
        return self.sigma * math.sqrt(math.pi / 2)

    @property
    def weibull_parameters(self) -> tuple[float, float]:
        return 2.0, self.sigma * math.sqrt(2)
