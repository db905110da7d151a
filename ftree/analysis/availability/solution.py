"""What each method of solving a repairable system gives."""

from typing import Any, Literal, NamedTuple

from ftree.domain.laws.arrays import Array
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.engines.markov.steady import Steady
from ftree.messages import Problem

from .results import Ranges

Method = Literal["exact", "bounds", "simulation"]


class Solution(NamedTuple):
    """The figures of a whole system. A figure is None if the method does not give it."""

    method: Method
    steady: Steady
    states: int | None = None
    # For each subsystem in series, a number that is proportional to its share of the downtime.
    downtime_weights: list[float] | None = None
    intervals: Ranges | None = None
    availability_curve: Array | None = None
    reliability_curve: Array | None = None
    # The bounds of the reliability at the end of the mission, if it has no curve.
    reliability_bounds: tuple[float, float] | None = None
    mttff: float | None = None
    warnings: tuple[Problem, ...] = ()


def steady_state_figures(steady: Steady) -> dict[str, Any]:
    """Return the steady-state figures by the names that they have in a result."""
    return {
        "availability": steady.up,
        "unavailability": steady.down,
        "downtime": steady.down * HOURS_A_YEAR,
        "mtbf": steady.mtbf,
        "mttr": steady.mttr,
        "failure_frequency": steady.frequency,
    }
