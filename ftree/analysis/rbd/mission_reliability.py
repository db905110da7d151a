"""The chance that a system gets through its mission, which repair and a tolerated outage raise."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ftree.analysis.fault_tree.results import Result, TimeRedundancy
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.rbd import Element, System
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.boolean.compile import Compiled, compile_tops
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.evaluation import evaluator_at
from ftree.engines.markov.products import Chains
from ftree.engines.markov.transient import transient_probabilities
from ftree.messages import LimitError, ModelError

MOST_STATES = 200_000
REPAIRS = {"GLM", "periodic-test", "repair group"}


def hazard(failure: Array) -> Array:
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.minimum(failure, 1))


def first_failure(chains: Chains, names: Sequence[str], times: Array) -> Array:
    """The chance that these members, in series and with repair, have failed at some time."""
    failed = transient_probabilities(chains.of_whole(names, True).chain.until_failure(), times)[0]
    if np.isnan(failed).any():
        raise LimitError(f'the state graph of "{names[0]}" is too large to follow for so long')
    return failed


def unforgiven(failure_rate: Array, down_ratio: Array, outage: float, time: Array | float) -> Array:
    """The design method's chance of failure, from the sums of l and of l / mu over a series."""
    return -np.expm1(-time * failure_rate) * np.exp(
        -outage * failure_rate / np.maximum(down_ratio, 1e-300)
    )


def is_block(model: Model, gate: str) -> bool:
    system = model.system
    return bool(system and system.top and (gate in system.blocks or gate in model.tops))


@dataclass
class SeriesDecomposition:
    """A top event as parts in series: repaired ones by their state graphs, the rest by the diagram.

    In a fault tree, every part is left to the diagram.
    """

    model: Model
    top: str
    resources: Limits
    # Blocks to solve in one piece, though their members are independent as yet.
    whole: Container[str] = ()

    def __post_init__(self) -> None:
        self.system: System | None = None
        self.repaired: list[tuple[str, ...]] = []
        self.events = self.plain = self.model.basic_events_below([self.top])
        if is_block(self.model, self.top):
            system = self.system = system_with_current_laws(
                self.model, fault_tree_to_rbd(self.model, self.top)
            )
            parts = system.in_series(system.top or self.top, self.whole)
            self.repaired = [own for own in parts if any(map(system.is_repaired, own))]
            stated = self.model.system or system
            below = (n for own in self.repaired for member in own for n in system.below(member))
            inside = set(map(stated.event_of, below))
            self.plain = [name for name in self.events if name not in inside]
        self.outage = self.system.max_interruption if self.system else None

    @cached_property
    def compiled(self) -> Compiled:
        return compile_tops(self.model, [self.top], self.events, self.resources)

    @cached_property
    def _singles(self) -> list[Element]:
        elements = self.system.elements if self.system and self.outage else {}
        return [elements[own[0]] for own in self.repaired if own[1:] == () and own[0] in elements]

    @cached_property
    def riders(self) -> list[Element]:
        """The single elements whose outages the plant may ride through."""
        return [
            e
            for e in self._singles
            if all(own and own.is_exponential for own in (e.life, e.repair))
        ]

    def cautions(self) -> Iterator[str]:
        """What `max_interruption` does not cover."""
        riding = {own.name for own in self.riders}
        others = [name for own in self.repaired for name in own if name not in riding]
        if self.outage and others:
            yield (
                f"every outage of {quoted(others)} counts: max_interruption covers only single "
                "elements in series, with constant rates and a crew each"
            )
        elif self.outage and not riding:
            yield "max_interruption changes nothing: no single element in series is repaired"

    @cached_property
    def rates(self) -> Array:
        """Each rider's rates of failure and of repair."""
        return np.array(
            [[own.rate for own in (e.life, e.repair) if own] for e in self.riders]
        ).reshape(-1, 2)

    @property
    def is_reliability(self) -> bool:
        """Otherwise some part is repaired in a way that only its unavailability is known."""
        return not self.model.operations_of(self.plain) & REPAIRS

    def down(self, times: Array, events: Sequence[str] | None = None) -> Array:
        """The chance that the top event holds, if only these events can occur."""
        row = {name: index for index, name in enumerate(self.events)}
        chosen = self.events if events is None else events
        occurs, absent = np.zeros((len(row), len(times))), np.ones((len(row), len(times)))
        rows = [row[name] for name in chosen]
        occurs[rows], absent[rows] = evaluator_at(self.model, times).probabilities(chosen)
        return self.compiled.evaluate(occurs, absent)

    def others(self, times: Array) -> Array:
        """The hazard of all but the riders."""
        total = hazard(self.down(times, self.plain)) if self.plain else np.zeros(len(times))
        if self.system:
            chains, riding = Chains(self.system, MOST_STATES), {own.name for own in self.riders}
            for names in (own for own in self.repaired if own[0] not in riding):
                total = total + hazard(first_failure(chains, names, times))
        return total

    def failure(self, times: Array) -> Array:
        failing, mending = self.rates.T
        own = unforgiven(failing.sum(), (failing / mending).sum(), self.outage or 0, times)
        return -np.expm1(-self.others(times) - hazard(own)) + 0.0


def with_reliability(
    result: Result, model: Model, time: float, resources: Limits, warnings: list[str]
) -> Result:
    """For a block of a system file."""
    if not is_block(model, result.target.gate) or result.probability is None:
        return result
    mission, name = SeriesDecomposition(model, result.target.gate, resources), f'"{result.name}"'
    warnings += mission.cautions()
    if not mission.repaired and mission.is_reliability:
        return replace(result, reliability=1 - result.probability)
    try:
        if result.fallback:
            raise LimitError(f"its diagram does not fit {result.fallback.cause}")
        if not mission.is_reliability:
            raise LimitError("an element has a law of repair or tests that no state graph holds")
        failure = float(mission.failure(np.array([time]))[0])
    except (LimitError, ModelError) as error:
        cause = error.problems[0].message if isinstance(error, ModelError) else error
        if mission.riders:
            raise
        warnings.append(f"{name} has only its unavailability, and no reliability: {cause}")
        return replace(result, repaired=True)
    result = replace(result, reliability=1 - failure, repaired=True)
    if not mission.riders or not mission.outage:
        return result
    (failing, mending), rest = mission.rates.T, math.exp(-mission.others(np.array([time]))[0])
    mean_rate = float(failing.sum() / max((failing / mending).sum(), 1e-300))
    working = TimeRedundancy(
        max_interruption=mission.outage,
        no_failure=math.exp(-time * failing.sum()),
        mean_repair_rate=mean_rate,
        ridden_through=-math.expm1(-mean_rate * mission.outage),
        other_parts=rest,
        strict=rest * math.exp(-time * (failing * np.exp(-mending * mission.outage)).sum()),
    )
    return replace(
        result,
        probability=failure,
        method="time-redundancy",
        interval=None,
        time_redundancy=working,
        rare_event_sum=None,
        min_cut_upper_bound=None,
    )
