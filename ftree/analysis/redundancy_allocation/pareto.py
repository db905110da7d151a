"""The Pareto front of plans: those that no other plan dominates."""

import math

import numpy as np

from ftree.domain.laws.arrays import Array

from .objective import relative_amounts
from .problem import Mask, Plans

# A wider front is thinned. With several resources, the work grows as the square of the width.
_WIDEST_WITH_ONE_RESOURCE = 100_000
_WIDEST_WITH_SEVERAL_RESOURCES = 6000
_BLOCK_SIZE = 512


def pareto_front(amounts: Array, hazards: Array) -> tuple[Plans, bool]:
    """Return the positions of the plans on the front, and whether the front is complete.

    `amounts` has a row for each plan and a column for each resource. A plan is dominated if
    another plan is at least as good in every resource and in its cumulative hazard. Of equal plans,
    the first is kept. A front that is too wide is thinned evenly, and is then not complete.
    """
    amounts = np.column_stack([relative_amounts(column) for column in amounts.T])
    by_cost = np.lexsort((hazards, *amounts.T[::-1]))
    if amounts.shape[1] == 1:
        least_so_far = np.minimum.accumulate(hazards[by_cost])
        front = by_cost[np.append(True, least_so_far[1:] < least_so_far[:-1])]
        widest = _WIDEST_WITH_ONE_RESOURCE
    else:
        front = _undominated(np.column_stack([amounts[:, 1:], hazards]), by_cost)
        widest = _WIDEST_WITH_SEVERAL_RESOURCES
    return front[:: math.ceil(len(front) / widest)], len(front) <= widest


def _undominated(criteria: Array, by_cost: Plans) -> Plans:
    """Return the plans that no earlier plan in the order `by_cost` dominates in `criteria`."""
    front = by_cost[:0]
    for first in range(0, len(by_cost), _BLOCK_SIZE):
        block = by_cost[first : first + _BLOCK_SIZE]
        block = block[~_dominates(criteria[front], criteria[block]).any(axis=0)]
        within_block = np.triu(_dominates(criteria[block], criteria[block]), 1)
        front = np.append(front, block[~within_block.any(axis=0)])
    return front


def _dominates(earlier: Array, later: Array) -> Mask:
    """Return a matrix that says whether each earlier plan is as good as each later plan."""
    comparisons = [
        first[:, None] <= second for first, second in zip(earlier.T, later.T, strict=True)
    ]
    return np.asarray(np.logical_and.reduce(comparisons))
