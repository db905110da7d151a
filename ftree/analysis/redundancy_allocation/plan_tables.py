"""Turns the solutions of a search into the rows of a result: the plan, its steps and its curve."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ftree.domain.transforms.spares import can_wait

from .greedy import greedy_steps
from .objective import Objective, Solution, rounded_cost
from .problem import AllocationProblem
from .results import Point, Spare
from .search import SearchResult

_MOST_CURVE_POINTS = 200
# A point joins the curve only if it lowers the probability of failure by more than this fraction.
_LEAST_IMPROVEMENT = 1e-9
_KIND_OF_STANDBY_FACTOR = {1.0: "hot", 0.0: "cold"}


def plan_lines(problem: AllocationProblem, solution: Solution) -> Iterator[Spare]:
    """Yield a line for each candidate that gets spares."""
    candidates = problem.candidates
    for column in np.flatnonzero(solution.plan).tolist():
        name, count = candidates.names[column], int(solution.plan[column])
        group = candidates.system.blocks.get(name)
        if group:
            label, needed, present = group.label, group.need, len(group.members)
            standby_factor = group.standby
        else:
            label, needed, present = candidates.units[column].label, 1, 1
            standby_factor = problem.standby_factor
            if not can_wait(candidates.system, name, standby_factor):
                standby_factor = 1.0
        yield Spare(
            element=name,
            label=label,
            spares=count,
            kind=_KIND_OF_STANDBY_FACTOR.get(standby_factor, "warm"),
            ratio=f"{present + count - needed}/{needed}",
            cost=count * float(candidates.costs[column]),
        )


def step_points(problem: AllocationProblem, steps: Sequence[Solution]) -> Iterator[Point]:
    """Yield a point for each step of a greedy method, with the element that got the spare."""
    for previous, step in pairwise(steps):
        element = problem.candidates.names[int(np.argmax(step.plan - previous.plan))]
        yield Point(step.cost, 1 - step.failure, step.failure, element)


def cost_curve(
    objective: Objective, steps: Sequence[Solution], result: SearchResult
) -> tuple[Point, ...]:
    """Return the best reliability that was found at each cost.

    To show what more money would buy, greedy steps continue the curve to twice the cost of the
    plan, and at least to the cost of three typical spares.
    """
    costs = objective.problem.candidates.costs
    typical_cost = float(np.median(costs)) if len(costs) else 0
    last_cost = max(2 * result.solution.cost, 3 * typical_cost)
    further_steps = greedy_steps(objective, weakest_first=False, up_to_cost=last_cost)
    solutions = [*steps, result.solution, *further_steps]
    plans = [*result.front, *((solution.cost, solution.failure) for solution in solutions)]

    points: list[Point] = []
    for cost, failure in sorted((rounded_cost(cost), failure) for cost, failure in plans):
        if not points or failure < points[-1].probability * (1 - _LEAST_IMPROVEMENT):
            points.append(Point(cost, 1 - failure, failure))
    stride = math.ceil(len(points) / _MOST_CURVE_POINTS)
    return (*points[:-1:stride], points[-1])
