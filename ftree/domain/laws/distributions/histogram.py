"""The histogram deviate of Open-PSA: a choice among a few values."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ftree.domain.laws.arrays import Values
from ftree.domain.laws.base import Distribution


@dataclass(frozen=True)
class Histogram(Distribution):
    """A bin is drawn with a probability that is proportional to its width, and gives its value.

    `bounds` has one entry more than `values`.
    """

    bounds: tuple[Values, ...]
    values: tuple[Values, ...]

    name = "histogram"
    is_continuous = False

    def _bins(self) -> list[tuple[Values, Values]]:
        """Return the probability and the value of each bin."""
        width = self.bounds[-1] - self.bounds[0]
        weights = [(end - start) / width for start, end in pairwise(self.bounds)]
        return list(zip(weights, self.values, strict=True))

    def log_survival(self, time: Values) -> Values:
        survival = sum(np.where(value > time, weight, 0) for weight, value in self._bins())
        return np.log(np.minimum(survival, 1))

    def log_density(self, time: Values) -> Values:
        matches = sum(np.equal(value, time) for value in self.values)
        return np.where(matches, np.inf, -np.inf)

    def quantile(self, probability: Values) -> Values:
        """Take the bins in their written order. It is a true quantile if their values rise."""
        position = self.bounds[0] + probability * (self.bounds[-1] - self.bounds[0])
        chosen = self.values[-1]
        for end, value in zip(self.bounds[-2:0:-1], self.values[-2::-1], strict=True):
            chosen = np.where(position < end, value, chosen)
        return chosen + np.zeros_like(probability)

    @property
    def mean(self) -> Values:
        return sum(weight * value for weight, value in self._bins())

    @classmethod
    def deviate_quantile(cls, probability: Values, *arguments: Values) -> Values:
        """Take the first bound, and then the upper bound and the value of each bin."""
        return cls((arguments[0], *arguments[1::2]), arguments[2::2]).quantile(probability)
