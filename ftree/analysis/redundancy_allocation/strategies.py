"""Compares system-level redundancy with component-level redundancy."""

import math
from collections.abc import Iterator

import numpy as np

from ftree.analysis.rbd.mission_reliability import cumulative_hazard
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.rbd import Element, System
from ftree.domain.transforms.spares import with_spares
from ftree.engines.markov.group_laws import part_probabilities
from ftree.messages import LimitError, Message, warning

from .problem import AllocationProblem
from .results import Strategy

# With spares for every element, a chain is far larger than that of any plan within the budget. The
# comparison is only an aside, so it must not take much longer than the search.
_MOST_STATES = 5000


def compare_strategies(problem: AllocationProblem, time: float, spare: str) -> Iterator[Strategy]:
    """For n = 1, 2 and so on, compare n copies of the whole system with n spares for each element.

    The copies are hot, unless the system has one constant failure rate and no repair. Only then
    is it known how a waiting copy ages.
    """
    decomposition, candidates = problem.decomposition, problem.candidates
    halfway_failure, failure = decomposition.unreliability(np.array([time / 2, time]))
    has_constant_rate = (
        math.isclose(
            2 * cumulative_hazard(halfway_failure), cumulative_hazard(failure), rel_tol=1e-9
        )
        and 0 < failure < 1
    )
    copies_can_wait = (
        problem.standby_factor < 1
        and has_constant_rate
        and not decomposition.repaired_parts
        and decomposition.has_reliability
    )
    for count in range(1, int(candidates.max_spares.max(initial=0)) + 1):
        if copies_can_wait:
            rate = float(cumulative_hazard(failure)) / time
            with_copies = _standby_failure(rate, count, problem.standby_factor, time)
        else:
            with_copies = float(failure) ** (count + 1)
        plan = np.minimum(candidates.max_spares, count)
        try:
            with_element_spares = problem.failure_if_small(plan, _MOST_STATES)
        except LimitError:
            text = Message(
                "The comparison with spares for every element has no row for {count} or more "
                "spares each, because the state graph would be too large.",
                count=count,
            )
            problem.warnings.append(warning(text, code="strategy-left-out"))
            return
        yield Strategy(
            spares=count,
            whole_system=1 - with_copies,
            whole_system_spare=spare if copies_can_wait else "hot",
            whole_system_cost=count * candidates.cost_of_whole_system(),
            element_by_element=1 - with_element_spares,
            element_by_element_cost=float(plan @ candidates.costs),
        )


def _standby_failure(rate: float, spare_count: int, standby_factor: float, time: float) -> float:
    """Return the probability that a unit with a constant rate and all its spares have failed."""
    unit = Element(name="", life=Exponential(rate))
    system = System(top=None, elements={"": unit}, blocks={})
    group = with_spares(system, {"": spare_count}, standby_factor)
    return float(part_probabilities(group, {}, "", np.array(time))[0])
