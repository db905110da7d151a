"""The normal distribution."""

import math
from dataclasses import dataclass

import numpy as np

from ftree.domain.laws.arrays import Values
from ftree.domain.laws.base import Distribution, LifeSummary, SearchSpace
from ftree.domain.laws.standard_normal import normal_log_density, normal_quantile


@dataclass(frozen=True)
class Normal(Distribution):
    """`location` is the mean, and `deviation` is the standard deviation."""

    location: Values
    deviation: Values

    name = "normal"
    fit_method = "likelihood"
    fit_parameters = ("mean", "sd")

    def log_survival(self, time: Values) -> Values:
        from scipy import special

        return special.log_ndtr((self.location - time) / self.deviation)

    def log_density(self, time: Values) -> Values:
        z = (time - self.location) / self.deviation
        return normal_log_density(z) - np.log(self.deviation)

    def quantile(self, probability: Values) -> Values:
        from scipy import special

        return self.location + self.deviation * special.ndtri(probability)

    def inverse_survival(self, probability: Values) -> Values:
        from scipy import special

        return self.location - self.deviation * special.ndtri(probability)

    @property
    def mean(self) -> Values:
        return self.location

    @classmethod
    def deviate_quantile(cls, probability: Values, *arguments: Values) -> Values:
        mean, deviation = arguments
        return mean + deviation * normal_quantile(probability)

    @classmethod
    def search_space(cls, lives: LifeSummary) -> SearchSpace:
        deviation = lives.mtbf * lives.log_deviation
        return SearchSpace(
            start=[lives.mean, math.log(deviation)], steps=[deviation, 1], locations=(0,)
        )
