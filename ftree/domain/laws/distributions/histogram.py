"""The histogram deviate of Open-PSA: a choice among a few values."""

from collections.abc import Iterable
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

    def _average(self, values: Iterable[Values]) -> Values:
        """Return the average of one value for each bin, weighted by the widths of the bins."""
        bins = zip(pairwise(self.bounds), values, strict=True)
        total = sum((end - start) * value for (start, end), value in bins)
        return total / (self.bounds[-1] - self.bounds[0])

    def log_survival(self, time: Values) -> Values:
        survival = self._average(np.where(value > time, 1.0, 0.0) for value in self.values)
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
        return self._average(self.values)

    @classmethod
    def deviate_quantile(cls, probability: Values, *arguments: Values) -> Values:
        """Take the first bound, and then the upper bound and the value of each bin."""
        return cls((arguments[0], *arguments[1::2]), arguments[2::2]).quantile(probability)
