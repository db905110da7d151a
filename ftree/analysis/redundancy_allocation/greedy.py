"""The greedy heuristics, which add one spare at a time."""

import math
from collections.abc import Iterator

import numpy as np

from ftree.domain.laws.arrays import Array

from .objective import LEAST_PRICE, Objective, Solution

# At this probability, failure is certain except for rounding, so no spare shows a gain.
_CERTAIN_FAILURE = 1 - 1e-12
# A smaller gain, relative to the probability of failure, is rounding error.
_LEAST_GAIN = 1e-14
# Scores that differ by no more than this factor are a tie, which the first candidate wins.
_TIE = 1 + 1e-9


def greedy_steps(
    objective: Objective, weakest_first: bool, up_to_cost: float | None = None
) -> Iterator[Solution]:
    """Yield the plan without spares, and then each plan with one spare more.

    The spare goes to the candidate with the largest gain per cost or, with `weakest_first`, to the
    candidate that is most likely to fail. The steps end at the target or at the limits. With
    `up_to_cost`, that cost replaces the budget and the target is ignored.
    """
    problem, candidates = objective.problem, objective.problem.candidates
    resource_limits = objective.resource_limits.copy()
    if up_to_cost is not None:
        resource_limits[0] = up_to_cost
    prices = _prices(candidates.amounts, resource_limits)
    current = objective.evaluate(np.zeros(len(candidates), np.intp))
    # Steps that leave failure certain are held back until a later step shows that they help.
    pending: list[Solution] = []
    while True:
        is_certain = current.failure >= _CERTAIN_FAILURE
        pending.append(current)
        if current.failure < _CERTAIN_FAILURE or not current.plan.any():
            yield from pending
            pending = []

        used_after_step = current.plan @ candidates.amounts + candidates.amounts
        is_affordable = (used_after_step <= resource_limits).all(axis=1)
        columns = np.flatnonzero(is_affordable & (current.plan < candidates.max_spares))
        if not len(columns) or (objective.meets_target(current) and up_to_cost is None):
            return
        next_plans = np.tile(current.plan, (len(columns), 1))
        next_plans[np.arange(len(columns)), columns] += 1
        gains = current.failure - problem.failure(next_plans)
        is_useful = (gains > _LEAST_GAIN * current.failure) | is_certain
        if not is_useful.any():
            return

        if weakest_first or is_certain:
            scores = problem.candidate_failures(current.plan)[columns]
        else:
            scores = gains / np.maximum(prices[columns], LEAST_PRICE)
        scores = np.where(is_useful, scores, -1)
        current = objective.evaluate(next_plans[np.argmax(scores * _TIE >= scores.max())])
        problem.check_time_limit()


def _prices(amounts: Array, resource_limits: Array) -> Array:
    """Return the price of each candidate's spare, by which its gain is divided.

    This is the cost. With a budget and other limits too, it is the sum of the fractions of each
    limit that the spare uses.
    """
    if math.isfinite(resource_limits[0]) and np.isfinite(resource_limits[1:]).any():
        return np.asarray((amounts / np.maximum(resource_limits, 1e-300)).sum(axis=1))
    return amounts[:, 0]
