"""What `availability` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ftree.analysis.common.options import Options
from ftree.analysis.common.requirements import Requirement
from ftree.domain.model import Model
from ftree.domain.rbd import System
from ftree.registry import Displayed

# The lower and the upper limit of each figure, by the name of the figure.
Ranges = Mapping[str, tuple[float, float]]

# The kind of quantity of each figure that a requirement may name.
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
    """The figures that a system and each of its groups have. `Availability` describes them."""

    availability: float
    unavailability: float
    downtime: float
    mtbf: float
    mttr: float | None
    failure_frequency: float
    mttff: float | None
    reliability: float | None


@dataclass(frozen=True, kw_only=True)
class Group(Figures):
    """A member of the system, solved alone, and its `share` of the system's downtime."""

    name: str
    label: str
    # This is "exact", "given", "approximate" or "simulation".
    method: str
    states: int | None
    # In a simple group, this is the probability that all its elements work. See `Steady.p0`.
    p0: float | None
    share: float | None


class Point(NamedTuple):
    """The availability and the reliability at one time after the system was new."""

    time: float
    availability: float | None
    reliability: float | None


@dataclass(frozen=True, kw_only=True)
class Availability(Figures, Displayed):
    """The steady-state figures of a repairable system. Times are in hours.

    Attributes
    ----------
    availability, unavailability : float
        The fractions of the time in which the system works, and in which it is down.
    downtime : float
        The hours of downtime in a year.
    mtbf : float
        The mean operating time between failures.
    mttr : float or None
        The mean time to restore the system. It is None if it never fails, or never works.
    failure_frequency : float
        The mean number of failures per hour.
    mttff : float or None
        The mean time to the first failure of a new system, if the method can give it.
    reliability : float or None
        The probability that a new system does not fail during the mission time.
    reliability_bounds : tuple of float, or None
        The bounds of the reliability, if the system is too large for its value.
    model : Model
        The model that was solved.
    top : str
        The block or gate that the figures are about.
    mission_time : float
        The time of `reliability`, and the end of `curve`.
    method : str
        "exact", "bounds" or "simulation". With "bounds", each figure is the middle of its bounds.
    while_down : str
        "stop" or "run": what the working elements do while the system is down.
    states : int or None
        The number of states of the Markov chains, for the exact method.
    bounds : mapping or None
        The lower and the upper bound of each figure.
    bounds_valid : str or None
        Which bounds can be relied on: "both", only the "worse" one, or "neither".
    errors : mapping or None
        The largest relative error of the middle of the bounds, for the downtime and the MTBF.
    intervals : mapping or None
        The 99% confidence interval of each simulated figure.
    groups : tuple
        The figures of each member of the system alone, and its `share` of the downtime.
    curve : tuple
        The `time`, `availability` and `reliability` at points of the mission.
    requirements : tuple
        The verdict on each condition in `require`.
    warnings : tuple of str
        The limits of the figures, and the warnings about the model.
    options : mapping
        The options of the call, so that a report can repeat them.
    system : System
        The block diagram that was solved.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.availability(ftree.load("example:four-groups"))
    >>> result.method, [round(bound, 4) for bound in result.bounds["availability"]]
    ('bounds', [0.963, 0.9634])
    """

    model: Model
    top: str
    mission_time: float
    method: str
    while_down: str
    states: int | None
    bounds: Ranges | None
    bounds_valid: str | None
    errors: Mapping[str, float] | None
    intervals: Ranges | None
    groups: tuple[Group, ...]
    curve: tuple[Point, ...] = field(repr=False)
    requirements: tuple[Requirement, ...]
    warnings: tuple[str, ...]
    options: Options = field(repr=False)
    system: System = field(repr=False)
    reliability_bounds: tuple[float, float] | None = None
