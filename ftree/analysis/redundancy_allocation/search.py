"""The exact search for the best plan: dynamic programming, or else branch and bound."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftree.analysis.rbd.mission_reliability import cumulative_hazard
from ftree.domain.laws.arrays import Array

from .candidates import Candidates
from .greedy import greedy_steps
from .objective import LEAST_PRICE, Objective, Solution
from .pareto import pareto_front
from .problem import AllocationProblem, Mask, Plans, SeriesPart

# The limits count work and not time, so that every machine proves the same plans optimal.
MOST_WORK = 4_000_000_000
MOST_PLANS = 1_500_000
MOST_CHAINS = 2000
MOST_PLANS_FOR_A_PART = 70_000
# Dynamic programming only adds numbers for a combination, so it can afford more of them.
_MOST_COMBINATIONS = 20 * MOST_PLANS
_MOST_WORK_FOR_A_PART = MOST_WORK // 4
# A part may always have this many plans, however much work each plan takes.
_FEW_PLANS = 8

_BATCH_SIZE = 4096
_NUMBERS_IN_A_BATCH = 2_000_000
# After many Markov chains the batches are small, so that MOST_CHAINS is not passed by much.
_MANY_CHAINS = 200
_SMALL_BATCH_SIZE = 40


class SearchResult(NamedTuple):
    """The best plan found, and whether the search proved that no plan is better."""

    solution: Solution
    is_optimal: bool
    # The cost and the probability of failure of other good plans, for the curve.
    front: Sequence[tuple[float, float]] = ()


def exact_search(objective: Objective) -> SearchResult:
    """Search for the best plan, starting from the better result of the two greedy heuristics."""
    by_gain = list(greedy_steps(objective, weakest_first=False))[-1]
    by_weakness = list(greedy_steps(objective, weakest_first=True))[-1]
    best = objective.best_of(by_gain, by_weakness)
    # Time redundancy ties its elements together, so their hazards do not simply add up.
    if not objective.problem.decomposition.time_redundant_elements:
        result = _dynamic_programming(objective, objective.limits_to_beat(best))
        if result is not None:
            return result._replace(solution=objective.best_of(result.solution, best))
    return _branch_and_bound(objective, best)


def _dynamic_programming(objective: Objective, resource_limits: Array) -> SearchResult | None:
    """Add the parts in series one at a time, and keep the Pareto front (Kettelle's algorithm).

    The resources and the cumulative hazards of parts in series add up. So a plan that is dominated
    on the first parts cannot begin a best plan. Return None if there are too many plans.
    """
    problem, amounts = objective.problem, objective.problem.candidates.amounts
    plans_of_parts = []
    for part in problem.parts:
        plans = _affordable_plans(problem.candidates, part, resource_limits)
        if plans is None:
            return None
        plans_of_parts.append(plans)

    front_amounts, front_hazards = np.zeros((1, len(resource_limits))), np.zeros(1)
    is_optimal = True
    # For each part: its columns, its undominated plans, and the combinations that were kept.
    decisions = []
    for part, plans in zip(problem.parts, plans_of_parts, strict=True):
        problem.check_time_limit()
        part_amounts, part_hazards = (
            plans @ amounts[part.columns],
            cumulative_hazard(part.failure(plans)),
        )
        part_front, is_part_complete = pareto_front(part_amounts, part_hazards)
        if len(part_front) * len(front_amounts) > _MOST_COMBINATIONS:
            return None
        total_amounts = front_amounts[:, None] + part_amounts[part_front]
        total_amounts = total_amounts.reshape(-1, len(resource_limits))
        total_hazards = (front_hazards[:, None] + part_hazards[part_front]).ravel()
        affordable = np.flatnonzero((total_amounts <= resource_limits).all(axis=1))
        front, is_complete = pareto_front(total_amounts[affordable], total_hazards[affordable])
        kept = affordable[front]
        front_amounts, front_hazards = total_amounts[kept], total_hazards[kept]
        is_optimal = is_optimal and is_part_complete and is_complete
        decisions.append((part.columns, plans[part_front], kept))

    costs, failures = front_amounts[:, 0], -np.expm1(-front_hazards)
    position = objective.index_of_best(costs, failures, front_hazards)
    best_plan = np.zeros(len(amounts), np.intp)
    for columns, part_plans, kept in reversed(decisions):
        position, choice = divmod(int(kept[position]), len(part_plans))
        best_plan[columns] = part_plans[choice]
    front_points = list(zip(costs.tolist(), failures.tolist(), strict=True))
    return SearchResult(objective.evaluate(best_plan), is_optimal, front_points)


def _affordable_plans(
    candidates: Candidates, part: SeriesPart, resource_limits: Array
) -> Plans | None:
    """Return every plan for one part that is within the limits, or None if they are too many."""
    most_plans = min(
        MOST_PLANS_FOR_A_PART, _MOST_WORK_FOR_A_PART // part.work_per_plan + _FEW_PLANS
    )
    plans = np.zeros((1, 0), np.intp)
    for width, column in enumerate(part.columns, 1):
        counts = np.arange(candidates.max_spares[column] + 1)
        plans = np.column_stack([plans.repeat(len(counts), 0), np.tile(counts, len(plans))])
        used = plans @ candidates.amounts[part.columns[:width]]
        plans = plans[(used <= resource_limits).all(axis=1)]
        if len(plans) > most_plans:
            return None
    return plans


def _branch_and_bound(objective: Objective, best: Solution) -> SearchResult:
    """Decide the candidates one at a time, depth first, on batches of partial plans.

    The bound of a partial plan gives each undecided candidate all the spares that the remaining
    resources could buy for it alone. No completion of the plan can be more reliable than that.
    """
    problem, candidates = objective.problem, objective.problem.candidates
    order = _by_gain_per_cost(problem)
    most_plans = min(MOST_PLANS, MOST_WORK // problem.work_per_plan)
    plans_evaluated = 0
    stack = [(0, np.zeros((1, len(candidates)), np.intp))]
    while stack:
        if plans_evaluated > most_plans or problem.chains_solved > MOST_CHAINS:
            return SearchResult(best, is_optimal=False)
        problem.check_time_limit()
        depth, plans = stack.pop()
        undecided = np.isin(np.arange(len(candidates)), order[depth:])
        plans, room = _room_for_spares(candidates, plans, undecided, objective.limits_to_beat(best))
        if not len(plans):
            continue

        bounds = problem.failure(plans + room, undecided)
        plans_evaluated += len(plans)
        if objective.meets_target(best):
            is_promising = bounds <= objective.allowed_failure
        else:
            is_promising = bounds < best.failure
        column = order[depth]
        plans = _branches(plans[is_promising], column, room[is_promising, column])

        # A branch without a spare in this column is its parent, which was already evaluated.
        new_plans = plans[plans[:, column] > 0]
        if len(new_plans):
            failures = problem.failure(new_plans)
            plans_evaluated += len(new_plans)
            position = objective.index_of_best(new_plans @ candidates.costs, failures, failures)
            best = objective.best_of(best, objective.evaluate(new_plans[position]))
        size = _batch_size(problem)
        stack += [(depth + 1, plans[first : first + size]) for first in range(0, len(plans), size)]
    return SearchResult(best, is_optimal=True)


def _by_gain_per_cost(problem: AllocationProblem) -> Plans:
    """Return the columns in the order of the gain per cost of a first spare, largest first."""
    candidates = problem.candidates
    without_spares = problem.failure(np.zeros((1, len(candidates)), np.intp))
    with_one_spare = problem.failure(np.diag(np.minimum(candidates.max_spares, 1)))
    gains = without_spares - with_one_spare
    return np.argsort(-gains / np.maximum(candidates.costs, LEAST_PRICE), kind="stable")


def _room_for_spares(
    candidates: Candidates, plans: Plans, undecided: Mask, resource_limits: Array
) -> tuple[Plans, Plans]:
    """Return the plans that can still grow, and the most spares that each column could get."""
    remaining = resource_limits - plans @ candidates.amounts
    is_affordable = (remaining >= 0).all(axis=1)
    plans, remaining = plans[is_affordable], remaining[is_affordable]
    # The constants avoid overflow, and make 0 / 0 large: a spare that uses nothing always fits.
    remaining = np.minimum(remaining, 1e100)[:, None, :] + 1e-200
    affordable_counts = (remaining / np.maximum(candidates.amounts, 1e-203)).min(axis=2)
    room = (np.minimum(affordable_counts, candidates.max_spares) * undecided).astype(np.intp)
    can_grow = room.any(axis=1)
    return plans[can_grow], room[can_grow]


def _branches(plans: Plans, column: int, most_spares: Plans) -> Plans:
    """Return a copy of each plan for each number of spares in the column, from 0 to its most."""
    copies = most_spares + 1
    branches = plans.repeat(copies, 0)
    first_copy = (np.cumsum(copies) - copies).repeat(copies)
    branches[:, column] = np.arange(len(branches)) - first_copy
    return branches


def _batch_size(problem: AllocationProblem) -> int:
    size = _SMALL_BATCH_SIZE if problem.chains_solved > _MANY_CHAINS else _BATCH_SIZE
    return max(min(size, _NUMBERS_IN_A_BATCH // len(problem.candidates)), 1)
