"""The Erlang distribution: the sum of several exponential phases."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ftree.domain.laws.arrays import Probabilities, Values, float_or_array
from ftree.domain.laws.base import Distribution, ParameterError, Phases
from ftree.messages import Message

from .exponential import Exponential

if TYPE_CHECKING:
    from random import Random

MOST_PHASES = 100


@dataclass(frozen=True)
class Erlang(Distribution):
    """`shape` is the number of phases, and `rate` is the rate of each phase."""

    shape: Values
    rate: Values

    name = "erlang"
    file_keys = ({"shape": "amount"}, {"rate": "rate", "mean": "time"})

    def probabilities(self, time: Values) -> Probabilities:
        from scipy import special

        scaled_time = self.rate * time
        return special.gammainc(self.shape, scaled_time), special.gammaincc(self.shape, scaled_time)

    def log_survival(self, time: Values) -> Values:
        failed, working = self.probabilities(time)
        with np.errstate(divide="ignore"):
            return np.where(failed < 0.5, np.log1p(-failed), np.log(working))

    def log_density(self, time: Values) -> Values:
        from scipy import special

        scaled_time = self.rate * time
        log_power = special.xlogy(self.shape - 1, scaled_time)
        return np.log(self.rate) + log_power - scaled_time - special.gammaln(self.shape)

    def quantile(self, probability: Values) -> Values:
        from scipy import special

        return special.gammaincinv(self.shape, probability) / self.rate

    @property
    def mean(self) -> Values:
        with np.errstate(divide="ignore", over="ignore"):
            return float_or_array(np.divide(self.shape, self.rate))

    def sampler(self, generator: Random) -> Callable[[], float]:
        return partial(generator.gammavariate, self.shape, 1 / self.rate)

    @property
    def phases(self) -> Phases:
        return Phases(int(self.shape), self.rate)

    @classmethod
    def from_file(cls, values: Mapping[str, float]) -> Distribution:
        """Return an `Exponential` for one phase, so that identical elements have equal laws."""
        shape = values["shape"]
        if not (1 <= shape <= MOST_PHASES and shape % 1 == 0):
            description = Message(
                "An Erlang shape must be a whole number from 1 to {most}.", most=MOST_PHASES
            )
            raise ParameterError(description, "shape")
        rate = values["rate"] if "rate" in values else shape / values["mean"]
        return Exponential(rate) if shape == 1 else cls(shape, rate)
