"""A time that is known exactly: the degenerate distribution."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.laws.arrays import Values
from ftree.domain.laws.base import Distribution

if TYPE_CHECKING:
    from random import Random


@dataclass(frozen=True)
class FixedTime(Distribution):
    """The life or the repair always lasts `time`."""

    time: Values

    name = "fixed"
    file_keys = ({"time": "time", "mean": "time"},)
    is_continuous = False

    def log_survival(self, time: Values) -> Values:
        return np.where(time < self.time, 0.0, -np.inf)

    def log_density(self, time: Values) -> Values:
        return np.where(time == self.time, np.inf, -np.inf)

    def quantile(self, probability: Values) -> Values:
        return self.time + np.zeros_like(probability)

    @property
    def mean(self) -> Values:
        return self.time

    def sampler(self, generator: Random) -> Callable[[], float]:
        """Take no number from the generator."""
        return lambda: self.time

    def expression(self) -> Expression:
        return Operation("geq", (MISSION_TIME, self.time))

    @classmethod
    def from_file(cls, values: Mapping[str, float]) -> FixedTime:
        return cls(values["time"] if "time" in values else values["mean"])
