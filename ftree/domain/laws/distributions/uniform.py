"""The uniform distribution."""

from dataclasses import dataclass

import numpy as np

from ftree.domain.laws.arrays import Values
from ftree.domain.laws.base import Distribution


@dataclass(frozen=True)
class Uniform(Distribution):
    """Every value from `low` to `high` is equally probable."""

    low: Values
    high: Values

    name = "uniform"

    def log_survival(self, time: Values) -> Values:
        return np.log1p(-np.clip((time - self.low) / (self.high - self.low), 0, 1))

    def log_density(self, time: Values) -> Values:
        is_inside = (self.low <= time) & (time <= self.high)
        return np.where(is_inside, -np.log(self.high - self.low), -np.inf)

    def quantile(self, probability: Values) -> Values:
        return self.low + probability * (self.high - self.low)

    @property
    def mean(self) -> Values:
        return (self.low + self.high) / 2
