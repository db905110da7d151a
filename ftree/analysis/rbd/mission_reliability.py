"""The probability that a system never fails during its mission, with repair and time redundancy.

Time redundancy means that the plant tolerates an outage shorter than `max_interruption`.
"""

import math
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ftree.analysis.fault_tree.results import TimeRedundancy
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.operators import REPAIR_LAWS
from ftree.domain.rbd import Element, System
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.boolean.compile import Compiled, compile_tops
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.evaluation import evaluator_at
from ftree.engines.markov.products import Chains
from ftree.engines.markov.transient import transient_probabilities
from ftree.messages import (
    ElementName,
    LimitError,
    Message,
    ModelError,
    Names,
    Problem,
    warning,
)

MOST_STATES = 200_000
# Keeps a division defined where no element can fail.
_TINY = 1e-300


def cumulative_hazard(unreliability: Array) -> Array:
    """Return -ln(1 - F). The cumulative hazards of independent parts in series add up."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.minimum(unreliability, 1))


def repairable_unreliability(chains: Chains, members: Sequence[str], times: Array) -> Array:
    """Return the probability that repairable members in series have failed by each time."""
    chain = chains.of_whole(members, True).chain.until_failure()
    unreliability = transient_probabilities(chain, times)[0]
    if np.isnan(unreliability).any():
        raise LimitError(
            Message(
                'The state graph of "{name}" is too large to solve for so long a time.',
                name=members[0],
            )
        )
    return unreliability


def time_redundant_unreliability(
    failure_rate: Array, downtime_ratio: Array, max_interruption: float, time: Array | float
) -> Array:
    """Return the design method's probability of an outage that is longer than is tolerated.

    Over the elements in series, `failure_rate` is the sum of their failure rates, and
    `downtime_ratio` is the sum of failure rate divided by repair rate.
    """
    return -np.expm1(-time * failure_rate) * np.exp(
        -max_interruption * failure_rate / np.maximum(downtime_ratio, _TINY)
    )


def is_block(model: Model, gate: str) -> bool:
    """Return whether the gate comes from a system file that is the whole model."""
    system = model.system
    return bool(system and system.top and (gate in system.blocks or gate in model.tops))


@dataclass
class SeriesDecomposition:
    """A top event as independent parts in series.

    Each repaired part is solved by its Markov chain, and the rest by the decision diagram. In a
    fault tree, the decision diagram solves everything. `whole_blocks` are not divided into their
    members, even if those are independent.
    """

    model: Model
    top: str
    limits: Limits
    whole_blocks: Container[str] = ()

    def __post_init__(self) -> None:
        self.system: System | None = None
        # Each part is a tuple of members that share something, and so are solved together.
        self.repaired_parts: list[tuple[str, ...]] = []
        self.events = self.model.basic_events_below([self.top])
        # The events outside the repaired parts.
        self.diagram_events = self.events
        self.max_interruption: float | None = None
        if is_block(self.model, self.top):
            system = fault_tree_to_rbd(self.model, self.top)
            self._decompose(system_with_current_laws(self.model, system))

    def _decompose(self, system: System) -> None:
        self.system, self.max_interruption = system, system.max_interruption
        parts = system.in_series(system.top or self.top, self.whole_blocks)
        self.repaired_parts = [part for part in parts if any(map(system.is_repaired, part))]
        event_of = (self.model.system or system).event_of
        repaired_events = {
            event_of(name)
            for part in self.repaired_parts
            for member in part
            for name in system.below(member)
        }
        self.diagram_events = [name for name in self.events if name not in repaired_events]

    @cached_property
    def compiled(self) -> Compiled:
        """The decision diagram of the top event."""
        return compile_tops(self.model, [self.top], self.events, self.limits)

    @cached_property
    def time_redundant_elements(self) -> list[Element]:
        """The single elements with constant rates, whose short outages are tolerated."""
        if self.system is None or not self.max_interruption:
            return []
        single_elements = (
            self.system.elements[part[0]]
            for part in self.repaired_parts
            if len(part) == 1 and part[0] in self.system.elements
        )
        return [
            element
            for element in single_elements
            if all(law and law.is_exponential for law in (element.life, element.repair))
        ]

    @cached_property
    def time_redundant_rates(self) -> Array:
        """A row for each time-redundant element: its failure rate and its repair rate."""
        rows = [
            [law.constant_rate for law in (element.life, element.repair) if law]
            for element in self.time_redundant_elements
        ]
        return np.array(rows).reshape(-1, 2)

    def _markov_parts(self) -> list[tuple[str, ...]]:
        """Return the repaired parts whose every outage is a failure of the system."""
        tolerated = {element.name for element in self.time_redundant_elements}
        return [part for part in self.repaired_parts if part[0] not in tolerated]

    def warnings(self) -> Iterator[Problem]:
        """Warn of the parts that `max_interruption` does not apply to."""
        if not self.max_interruption:
            return
        top = ElementName("block", self.top)
        if members := [name for part in self._markov_parts() for name in part]:
            message = Message(
                "Every outage of {members} counts as a failure. max_interruption applies only to "
                "single elements in series that have constant rates and a repair crew each.",
                members=Names(members),
            )
            yield warning(message, code="time-redundancy-not-applied", element=top)
        elif not self.time_redundant_elements:
            message = Message(
                "max_interruption changes nothing, because no single element in series is repaired."
            )
            yield warning(message, code="time-redundancy-unused", element=top)

    @property
    def has_reliability(self) -> bool:
        """False if a part is repaired or tested in a way that gives only its unavailability."""
        return not self.model.operations_of(self.diagram_events) & REPAIR_LAWS

    def unavailability(self, times: Array, events: Sequence[str] | None = None) -> Array:
        """Return the probability of the top event at each time, if only `events` can occur."""
        possible = self.events if events is None else events
        row_of = {name: row for row, name in enumerate(self.events)}
        rows = [row_of[name] for name in possible]
        q, p = np.zeros((len(row_of), len(times))), np.ones((len(row_of), len(times)))
        q[rows], p[rows] = evaluator_at(self.model, times).probabilities(possible)
        return self.compiled.evaluate(q, p)

    def hazard_of_other_parts(self, times: Array) -> Array:
        """Return the cumulative hazard of everything except the time-redundant elements."""
        total = np.zeros(len(times))
        if self.diagram_events:
            total = cumulative_hazard(self.unavailability(times, self.diagram_events))
        if self.system:
            chains = Chains(self.system, MOST_STATES)
            for part in self._markov_parts():
                total = total + cumulative_hazard(repairable_unreliability(chains, part, times))
        return total

    def unreliability(self, times: Array) -> Array:
        """Return the probability that the system has failed at least once by each time."""
        failure_rates, repair_rates = self.time_redundant_rates.T
        long_outage = time_redundant_unreliability(
            failure_rates.sum(),
            (failure_rates / repair_rates).sum(),
            self.max_interruption or 0,
            times,
        )
        # Adding zero turns -0.0 into 0.0.
        return -np.expm1(-self.hazard_of_other_parts(times) - cumulative_hazard(long_outage)) + 0.0


def strict_unreliability(model: Model, top: str, time: float, limits: Limits) -> float | None:
    """Return the probability that a block has any outage, or None if its chains cannot give it."""
    if is_block(model, top):
        with suppress(LimitError, ModelError):
            series = SeriesDecomposition(model, top, limits)
            series.max_interruption = None
            if series.has_reliability:
                return float(series.unreliability(np.array([time]))[0])
    return None


def time_redundancy_steps(
    max_interruption: float, exposures: Array, repair_rates: Array, other_hazard: float
) -> tuple[float, TimeRedundancy]:
    """Return the design method's unreliability, and its terms with the strict reliability.

    An exposure is a failure rate times the time for which it holds, with one of the `repair_rates`.
    `other_hazard` is the cumulative hazard of the parts whose every outage is a failure.
    """
    exposure, downtime = exposures.sum(), (exposures / repair_rates).sum()
    long_outage = time_redundant_unreliability(exposure, downtime, max_interruption, 1.0)
    mean_repair_rate = float(exposure / max(downtime, _TINY))
    long_outages = (exposures * np.exp(-repair_rates * max_interruption)).sum()
    steps = TimeRedundancy(
        max_interruption=max_interruption,
        no_failure=math.exp(-exposure),
        mean_repair_rate=mean_repair_rate,
        ridden_through=-math.expm1(-mean_repair_rate * max_interruption),
        other_parts=math.exp(-other_hazard),
        strict=math.exp(-other_hazard - long_outages),
    )
    return -math.expm1(-other_hazard - cumulative_hazard(long_outage)) + 0.0, steps
