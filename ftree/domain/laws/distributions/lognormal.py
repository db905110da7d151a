"""The lognormal distribution: a value whose logarithm is normal."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ftree.domain.laws.arrays import Probabilities, Values, float_or_array
from ftree.domain.laws.base import Distribution, LifeSummary, SearchSpace, require_in_range
from ftree.domain.laws.standard_normal import normal_log_density, normal_quantile

if TYPE_CHECKING:
    from random import Random

_SIGMA_RANGE = (0.02, 10)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """`mu` and `sigma` are the mean and the standard deviation of the logarithm."""

    mu: Values
    sigma: Values
    # The median, if the law was given by it. exp(mu) can differ from it in the last digit.
    stated_median: float | None = None

    name = "lognormal"
    file_keys = ({"sigma": "amount"}, {"median": "time", "mean": "time"})
    fit_method = "likelihood"
    fit_parameters = ("mu", "sigma")

    @classmethod
    def with_median(cls, median: float, sigma: float) -> Lognormal:
        """Return the law that has exactly this median."""
        return cls(math.log(median) if median else -math.inf, sigma, median)

    @property
    def median(self) -> Values:
        if self.stated_median is None:
            return float_or_array(np.exp(self.mu))
        return self.stated_median

    def probabilities(self, time: Values) -> Probabilities:
        from scipy import special

        z = np.log(time / self.median) / self.sigma
        return special.ndtr(z), special.ndtr(-z)

    def log_survival(self, time: Values) -> Values:
        from scipy import special

        return special.log_ndtr((self.mu - np.log(time)) / self.sigma)

    def log_density(self, time: Values) -> Values:
        z = (np.log(time) - self.mu) / self.sigma
        return normal_log_density(z) - np.log(self.sigma * time)

    def quantile(self, probability: Values) -> Values:
        from scipy import special

        return self.median * np.exp(self.sigma * special.ndtri(probability))

    def inverse_survival(self, probability: Values) -> Values:
        from scipy import special

        return np.exp(self.mu - self.sigma * special.ndtri(probability))

    @property
    def mean(self) -> Values:
        if self.stated_median is None:
            return float_or_array(np.exp(self.mu + self.sigma**2 / 2))
        return self.stated_median * math.exp(self.sigma**2 / 2)

    def sampler(self, generator: Random) -> Callable[[], float]:
        return partial(generator.lognormvariate, self.mu, self.sigma)

    @classmethod
    def deviate_quantile(cls, probability: Values, *arguments: Values) -> Values:
        """Take mu and sigma, or the mean, the error factor and the level of that factor."""
        z = normal_quantile(probability)
        if len(arguments) == 2:
            mu, sigma = arguments
            return np.exp(mu + sigma * z)
        mean, error_factor, level = arguments
        sigma = np.log(error_factor) / np.abs(normal_quantile(level))
        return mean * np.exp(sigma * (z - sigma / 2))

    @classmethod
    def from_file(cls, values: Mapping[str, float]) -> Lognormal:
        sigma = values["sigma"]
        require_in_range("sigma", sigma, *_SIGMA_RANGE)
        if "median" in values:
            return cls.with_median(values["median"], sigma)
        return cls.with_median(values["mean"] / math.exp(sigma**2 / 2), sigma)

    @classmethod
    def search_space(cls, lives: LifeSummary) -> SearchSpace:
        return SearchSpace(
            start=[lives.log_mean, math.log(lives.log_deviation)],
            steps=[lives.log_deviation, 1],
            locations=(0,),
        )
