"""What `availability` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ftree.analysis.common.options import Options
from ftree.analysis.common.requirements import Requirement
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.domain.rbd import System
from ftree.engines.markov.steady import Steady
from ftree.registry import Displayed

Ranges = Mapping[str, tuple[float, float]]

# The kind of quantity that each figure is.
MEASURES = {
    "availability": "share",
    "unavailability": "share",
    "downtime": "time",
    "mtbf": "time",
    "mttr": "time",
    "failure_frequency": "rate",
    "mttff": "time",
    "reliability": "share",
}


@dataclass(frozen=True, kw_only=True)
class Figures:
    """In the long run. Times are in hours, `downtime` is in a year, and the frequency per hour."""

    availability: float
    unavailability: float
    downtime: float
    mtbf: float
    mttr: float | None
    failure_frequency: float
    # The mean time to the first failure, and the chance of none in the mission, from new.
    mttff: float | None
    reliability: float | None


def long_run_figures(steady: Steady) -> dict[str, float | None]:
    return {
        "availability": steady.up,
        "unavailability": steady.down,
        "downtime": steady.down * HOURS_A_YEAR,
        "mtbf": steady.mtbf,
        "mttr": steady.mttr,
        "failure_frequency": steady.frequency,
    }


@dataclass(frozen=True, kw_only=True)
class Group(Figures):
    """A member of the system, taken alone, and its `share` of the system's downtime."""

    name: str
    label: str
    # "exact", "given", "approximate" or "simulation".
    method: str
    states: int | None
    p0: float | None
    share: float | None


class Point(NamedTuple):
    time: float
    availability: float | None
    reliability: float | None


@dataclass(frozen=True, kw_only=True)
class Availability(Figures, Displayed):
    """By "bounds", each figure is the middle of its `bounds`.

    By "simulation", `intervals` has the 99% confidence interval of each.
    """

    model: Model
    top: str
    mission_time: float
    method: str
    while_down: str
    states: int | None
    bounds: Ranges | None
    # Which of them can be relied on: "both", the "worse" one, or "neither".
    bounds_valid: str | None
    # Of the middle of the bounds, as a share of the downtime and of the MTBF.
    errors: Mapping[str, float] | None
    intervals: Ranges | None
    groups: tuple[Group, ...]
    curve: tuple[Point, ...] = field(repr=False)
    requirements: tuple[Requirement, ...]
    warnings: tuple[str, ...]
    options: Options = field(repr=False)
    system: System = field(repr=False)


@dataclass
class Solution:
    """What one method finds."""

    method: str
    steady: Steady
    states: int | None = None
    # For each part in series, a weight for its share of the downtime.
    downs: list[float] | None = None
    intervals: dict[str, tuple[float, float]] | None = None
    available: Array | None = None
    reliable: Array | None = None
    mttff: float | None = None
    warnings: list[str] = field(default_factory=list)
