"""What makes one plan better than another: the target, and the limits on resources."""

from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array

from .problem import AllocationProblem, Plans

# A cost or a probability that passes its limit by no more than this factor differs by rounding.
_ROUNDING = 1 + 1e-12
# A spare that costs nothing gets this price, so that a gain can be divided by it.
LEAST_PRICE = 1e-150


class Solution(NamedTuple):
    """A plan, with its probability of failure and its cost."""

    plan: Plans
    failure: float
    cost: float


class Objective:
    """Prefers the cheapest plan that meets the target, and otherwise the most reliable plan.

    `resource_limits` has the most of each resource, with the cost first. `allowed_failure` is one
    minus the target reliability, or None if there is no target.
    """

    def __init__(
        self, problem: AllocationProblem, resource_limits: Array, allowed_failure: float | None
    ) -> None:
        self.problem = problem
        self.resource_limits = resource_limits * _ROUNDING
        # No plan meets a negative target.
        self.allowed_failure = -1.0 if allowed_failure is None else allowed_failure * _ROUNDING

    def evaluate(self, plan: Plans) -> Solution:
        failure = float(self.problem.failure(plan[None])[0])
        return Solution(plan, failure, float(plan @ self.problem.candidates.costs))

    def meets_target(self, solution: Solution) -> bool:
        return solution.failure <= self.allowed_failure

    def best_of(self, *solutions: Solution) -> Solution:
        """Return the best solution, or the first of several that are equally good."""
        return min(solutions, key=self._rank)

    def _rank(self, solution: Solution) -> tuple[int, float, float]:
        cost = rounded_cost(solution.cost)
        if self.meets_target(solution):
            return 0, cost, solution.failure
        return 1, solution.failure, cost

    def index_of_best(self, costs: Array, failures: Array, risks: Array) -> int:
        """Return the position of the best of many plans.

        `risks` orders the plans by reliability. It is `failures`, or the cumulative hazards, which
        still differ where the probabilities round to 1.
        """
        cost_if_met = np.where(failures <= self.allowed_failure, relative_amounts(costs), np.inf)
        return int(np.lexsort((costs, risks, cost_if_met))[0])

    def limits_to_beat(self, best: Solution) -> Array:
        """Return the limits on resources that a plan must keep to be better than `best`."""
        resource_limits = self.resource_limits.copy()
        if self.meets_target(best):
            resource_limits[0] = best.cost * _ROUNDING
        return resource_limits


def rounded_cost(cost: float) -> float:
    """Round a cost, so that sums that differ only in their order are equal."""
    return float(f"{cost:.12g}")


def relative_amounts(amounts: Array) -> Array:
    """Return the amounts as fractions of the largest, rounded so that equal sums are equal."""
    largest = max(float(amounts.max(initial=0)), 1e-300)
    return np.round(amounts / largest, 12)
