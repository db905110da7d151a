"""The beta distribution, for an uncertain probability."""

from dataclasses import dataclass

import numpy as np

from ftree.domain.laws.arrays import Probabilities, Values
from ftree.domain.laws.base import Distribution


@dataclass(frozen=True)
class Beta(Distribution):
    """From 0 to 1, the density is proportional to x ** (alpha - 1) (1 - x) ** (beta - 1)."""

    alpha: Values
    beta: Values

    name = "beta"

    def probabilities(self, time: Values) -> Probabilities:
        from scipy import special

        x = np.clip(time, 0, 1)
        below = special.betainc(self.alpha, self.beta, x)
        return below, special.betainc(self.beta, self.alpha, 1 - x)

    def log_survival(self, time: Values) -> Values:
        return np.log(self.probabilities(time)[1])

    def log_density(self, time: Values) -> Values:
        from scipy import special

        log_powers = special.xlogy(self.alpha - 1, time) + special.xlog1py(self.beta - 1, -time)
        is_inside = (time >= 0) & (time <= 1)
        return np.where(is_inside, log_powers - special.betaln(self.alpha, self.beta), -np.inf)

    def quantile(self, probability: Values) -> Values:
        from scipy import special

        return special.betaincinv(self.alpha, self.beta, probability)

    @property
    def mean(self) -> Values:
        return self.alpha / (self.alpha + self.beta)
