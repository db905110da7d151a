"""The Pareto front, compared with testing every pair of plans."""

import numpy as np
import pytest

from ftree.analysis.redundancy_allocation.pareto import pareto_front


@pytest.mark.parametrize("resource_count", [1, 2, 3])
@pytest.mark.parametrize("plan_count", [1, 40, 1200])
def test_the_front_has_each_undominated_plan_once(resource_count, plan_count):
    rng = np.random.default_rng(plan_count)
    amounts = rng.integers(0, 12, (plan_count, resource_count)).astype(float)
    hazards = rng.integers(0, 6, plan_count) + 40 - amounts.sum(axis=1)
    plans = np.column_stack([amounts, hazards])
    distinct = np.unique(plans, axis=0)
    undominated = [plan for plan in distinct if (distinct <= plan).all(axis=1).sum() == 1]

    front, is_complete = pareto_front(amounts, hazards)
    assert is_complete
    assert sorted(map(tuple, plans[front])) == sorted(map(tuple, undominated))
