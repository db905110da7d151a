"""The allowance of work for a reliability, and the bounds that come of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array

# The allowances for a figure that nobody asked for, for the main figure, and for a requirement.
SIDE_RESULT_WORK = 2e8
MAIN_RESULT_WORK = 2e9
REQUIRED_WORK = 2e10


@dataclass
class Work:
    """Work is counted and never timed, so results repeat. A unit takes about a nanosecond."""

    units: float

    def spend(self, units: float) -> bool:
        """Take the units and return True, or take nothing and return False if too few are left."""
        if units > self.units:
            return False
        self.units -= units
        return True


class HazardBounds(NamedTuple):
    """Bounds on the cumulative hazard -ln R(t) at several times. They are equal if it is exact."""

    lower: Array
    upper: Array
    is_exact: bool = False

    @classmethod
    def exact(cls, hazard: Array) -> "HazardBounds":
        return cls(hazard, hazard, True)

    @classmethod
    def unknown(cls, times: Array) -> "HazardBounds":
        return cls(np.zeros_like(times), np.full_like(times, np.inf))

    def in_series_with(self, other: "HazardBounds") -> "HazardBounds":
        """Return the bounds for two independent parts, either of which fails the mission."""
        is_exact = self.is_exact and other.is_exact
        return HazardBounds(self.lower + other.lower, self.upper + other.upper, is_exact)

    def within(self, other: "HazardBounds") -> "HazardBounds":
        """Return the tighter of two sets of bounds on the same hazard."""
        lower = np.maximum(self.lower, other.lower)
        return HazardBounds(lower, np.maximum(np.minimum(self.upper, other.upper), lower))
