"""The result of `improve`. The names of the fields are also keys in JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ftree.analysis.common.measures import Measure
from ftree.analysis.common.options import Options
from ftree.domain.model import Model
from ftree.registry import Displayed


@dataclass(frozen=True)
class Spare:
    """One line of the plan: the spares that one element or group gets."""

    element: str
    label: str
    spares: int
    # "hot", "warm" or "cold". A group or a law may force another kind than the caller asked for.
    kind: str
    # The redundancy ratio: the spare units over the needed units, not reduced, such as "2/2".
    ratio: str
    cost: float


@dataclass(frozen=True)
class Point:
    """The totals of one plan. In a step of a greedy method, `element` got the latest spare."""

    cost: float
    reliability: float
    probability: float
    element: str | None = None


@dataclass(frozen=True)
class Gain:
    """One measure before and after the plan. `gain` is after over before.

    A value is None if the model does not have that measure.
    """

    measure: str
    before: float | None
    after: float | None
    gain: float | None


@dataclass(frozen=True)
class Strategy:
    """The reliability with `spares` copies of the whole system, or that many for each element."""

    spares: int
    whole_system: float
    # "hot", unless the whole system has one constant failure rate and no repair.
    whole_system_spare: str
    whole_system_cost: float
    element_by_element: float
    element_by_element_cost: float


@dataclass(frozen=True, kw_only=True)
class Improvement(Displayed):
    """A plan of spares, and what it gains. `ftree.improve` returns it.

    Attributes
    ----------
    model, improved : Model
        The model without the spares, and with them.
    top : str
        The top gate.
    mission_time : float
        In hours.
    method, spare, target, budget, limits
        The options of the call, with the defaults filled in.
    met : bool or None
        Whether the plan reaches the target, or None without a target. If it is false, the plan is
        the most reliable one that was found within the limits.
    optimal : bool
        True only if no plan can be better.
    spares : mapping of str to int
        The number of units that each element gets.
    cost : float
        The cost of the plan.
    resources : mapping of str to float
        How much the plan uses of each resource in `limits`.
    reliability_method : str
        "exact" or "time-redundancy", as in `analyze`. It is "availability" for a fault tree with
        repaired events, where only the probability of working at the end of the mission is known.
    reliability_before, reliability_after : float
        The reliability without the spares, and with them. If `measure` is "unavailability", these
        are availabilities at the end of the mission.
    measure : str
        What the plan lowers: "unreliability", or "unavailability" at the end of the mission.
    mean_before, mean_after : float or None
        The mean unavailability over the mission, if a part is tested.
    default_costs : bool
        Whether most elements have no cost of their own. `optimal` then says little about money.
    plan : tuple
        For each element that gets spares: `element`, `label`, `spares`, `kind`, `ratio`, `cost`.
    gains : tuple
        For each `measure`: its value `before` and `after`, and the `gain`, after over before.
    steps : tuple
        For each step of a greedy method: the `element` that got a spare, and then the `cost`,
        `reliability` and `probability` of failure. It is empty for the exact method.
    curve : tuple
        The best `reliability` that was found at each `cost`.
    strategies : tuple
        For each number of `spares`: the reliability and the cost with copies of the
        `whole_system`, and with spares added `element_by_element`.
    warnings : tuple of str
        What the reader should know about the result.
    options : mapping
        The options that the caller gave, so that a report can repeat the call.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.improve(ftree.load("example:air-supply"), target=0.8, spare="cold")
    >>> [(line.element, line.spares, line.kind) for line in result.plan]
    [('e6', 1, 'cold'), ('e8', 1, 'cold')]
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
    reliability_method: str
    reliability_before: float
    reliability_after: float
    measure: Measure
    mean_before: float | None
    mean_after: float | None
    default_costs: bool
    plan: tuple[Spare, ...] = field(repr=False)
    gains: tuple[Gain, ...] = field(repr=False)
    steps: tuple[Point, ...] = field(repr=False)
    curve: tuple[Point, ...] = field(repr=False)
    strategies: tuple[Strategy, ...] = field(repr=False)
    warnings: tuple[str, ...]
    options: Options = field(repr=False)
