"""The gamma distribution."""

import math
from dataclasses import dataclass

import numpy as np

from ftree.domain.laws.arrays import Probabilities, Values
from ftree.domain.laws.base import Distribution, LifeSummary, SearchSpace

# Keeps the logarithm of the survival finite, so that a search can leave a very bad point.
_LEAST_SURVIVAL = 1e-300


@dataclass(frozen=True)
class Gamma(Distribution):
    """The density is proportional to t ** (shape - 1) exp(-t / scale)."""

    shape: Values
    scale: Values

    name = "gamma"
    fit_method = "likelihood"
    fit_parameters = ("shape", "scale")

    def probabilities(self, time: Values) -> Probabilities:
        from scipy import special

        scaled_time = time / self.scale
        return special.gammainc(self.shape, scaled_time), special.gammaincc(self.shape, scaled_time)

    def log_survival(self, time: Values) -> Values:
        from scipy import special

        survival = special.gammaincc(self.shape, time / self.scale)
        return np.log(np.maximum(survival, _LEAST_SURVIVAL))

    def log_density(self, time: Values) -> Values:
        from scipy import special

        scaled_time = time / self.scale
        log_power = self.shape * np.log(scaled_time)
        return log_power - scaled_time - np.log(time) - special.gammaln(self.shape)

    def quantile(self, probability: Values) -> Values:
        from scipy import special

        return self.scale * special.gammaincinv(self.shape, probability)

    def inverse_survival(self, probability: Values) -> Values:
        from scipy import special

        return self.scale * special.gammainccinv(self.shape, probability)

    @property
    def mean(self) -> Values:
        return self.shape * self.scale

    @classmethod
    def search_space(cls, lives: LifeSummary) -> SearchSpace:
        """Search by the shape and the mean, whose estimates are nearly independent."""
        return SearchSpace(
            start=[-2 * math.log(lives.log_deviation), math.log(lives.mtbf)],
            steps=[1, min(lives.log_deviation, 1)],
            # log(scale) = log(mean) - log(shape)
            mixing=[[1, 0], [-1, 1]],
        )
