"""What `improve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ftree.analysis.common.options import Options
from ftree.domain.model import Model
from ftree.registry import Displayed


@dataclass(frozen=True)
class Spare:
    """One line of the plan. `ratio` is the spares over the units needed, as it stands."""

    element: str
    label: str
    spares: int
    # "hot", "warm" or "cold": how they wait, which a group or a law may decide.
    kind: str
    ratio: str
    cost: float


@dataclass(frozen=True)
class Point:
    """A plan on the curve, or a step: the `element` that got a spare, and the totals after it."""

    cost: float
    reliability: float
    probability: float
    element: str | None = None


@dataclass(frozen=True)
class Gain:
    """`gain` is after over before. None is a figure that the model does not have."""

    measure: str
    before: float | None
    after: float | None
    gain: float | None


@dataclass(frozen=True)
class Strategy:
    """The reliability with so many copies of the whole system, or as many spares for each part."""

    spares: int
    whole_system: float
    # "hot", unless the whole system has one constant rate and no repair.
    whole_system_spare: str
    whole_system_cost: float
    element_by_element: float
    element_by_element_cost: float


@dataclass(frozen=True, kw_only=True)
class Improvement(Displayed):
    """`spares` maps elements to their added units, and `improved` is the model with them.

    `optimal` is true only if no plan can be better. `met` is None without a target; if it is
    false, the plan is the most reliable one found within the limits.
    """

    model: Model
    improved: Model = field(repr=False)
    top: str
    mission_time: float
    method: str
    spare: str
    target: float | None
    budget: float | None
    limits: Mapping[str, float]
    met: bool | None
    optimal: bool
    spares: Mapping[str, int]
    cost: float
    resources: Mapping[str, float]
    # "exact" or "time-redundancy", as in `analyze`; "availability" where repaired events leave
    # only the chance of being up at the mission's end.
    reliability_method: str
    reliability_before: float
    reliability_after: float
    plan: tuple[Spare, ...] = field(repr=False)
    gains: tuple[Gain, ...] = field(repr=False)
    steps: tuple[Point, ...] = field(repr=False)
    curve: tuple[Point, ...] = field(repr=False)
    strategies: tuple[Strategy, ...] = field(repr=False)
    warnings: tuple[str, ...]
    options: Options = field(repr=False)
