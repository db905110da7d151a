"""The Laplace-Charlier law (Gram-Charlier series A): a normal law with two corrections."""

from dataclasses import astuple, dataclass

import numpy as np

from ftree.domain.laws.arrays import Values
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.standard_normal import normal_log_density
from ftree.messages import Message

# A quantile is searched within this many standard deviations of the mean.
_SEARCHED_DEVIATIONS = 12
# The sign of the density is checked at these numbers of standard deviations from the mean.
_CHECKED_DEVIATIONS = np.linspace(-5, 5, 201)


@dataclass(frozen=True)
class LaplaceCharlier(Distribution):
    """The parameters are the mean, the standard deviation, the skewness and the excess kurtosis.

    With large corrections the density is negative in places. Its logarithm is NaN there.
    """

    location: Values
    deviation: Values
    skewness: Values
    excess: Values

    name = "laplace-charlier"
    fit_method = "moments"
    fit_parameters = ("mean", "sd", "skewness", "excess")

    def _density_factor(self, z: Values) -> Values:
        """Return what multiplies the normal density."""
        return 1 + self.skewness / 6 * (z**3 - 3 * z) + self.excess / 24 * (z**4 - 6 * z**2 + 3)

    def log_survival(self, time: Values) -> Values:
        from scipy import special

        z = (time - self.location) / self.deviation
        correction = self.skewness / 6 * (z**2 - 1) + self.excess / 24 * (z**3 - 3 * z)
        survival = special.ndtr(-z) + np.exp(normal_log_density(z)) * correction
        return np.log(np.minimum(survival, 1))

    def log_density(self, time: Values) -> Values:
        z = (time - self.location) / self.deviation
        return normal_log_density(z) + np.log(self._density_factor(z) / self.deviation)

    def quantile(self, probability: Values) -> Values:
        return self.inverse_survival(1 - probability)

    def inverse_survival(self, probability: Values) -> Values:
        return np.vectorize(_solve_survival, otypes=[float])(probability, *astuple(self))

    @property
    def mean(self) -> Values:
        return self.location

    def flaw(self) -> Message | None:
        if self._density_factor(_CHECKED_DEVIATIONS).min() < 0:
            return Message("its density goes negative")
        return super().flaw()


def _solve_survival(probability: float, *parameters: float) -> float:
    """Return the time at which one law has this survival, by Brent's method."""
    from scipy import optimize

    law = LaplaceCharlier(*map(float, parameters))
    reach = _SEARCHED_DEVIATIONS * law.deviation
    time: float = optimize.brentq(
        lambda time: float(law.survival(time) - probability),
        law.location - reach,
        law.location + reach,
    )
    return time
