"""The ways to choose a plan: two that add one spare at a time, and two that are exact."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ftree.analysis.rbd.mission_reliability import hazard
from ftree.domain.laws.unavailability import Array

from .problem import Choices, Part, Plans

# Bounds on work, so that whether a plan is proved optimal depends on no clock.
_MOST_WORK = 4_000_000_000
_MOST_PLANS = 1_500_000
_MOST_GRAPHS = 2000
_MOST_OPTIONS = 70_000
_WIDEST_FRONT = (100_000, 6000)
_BATCH = 4096
_ROUNDING = 1 + 1e-12
_CERTAIN = 1 - 1e-12


class Found(NamedTuple):
    plan: Plans
    failure: float
    cost: float


class Search:
    """`limits` has the most of each resource, cost first. `goal` is the failure allowed, if any."""

    def __init__(self, choices: Choices, limits: Array, goal: float | None) -> None:
        self._choices, self._costs, self._limits = choices, choices.costs, limits * _ROUNDING
        self._goal = -1.0 if goal is None else goal * _ROUNDING
        # The cost and failure of some good plans, for the curve.
        self.seen: list[tuple[float, float]] = []

    def meets(self, found: Found) -> bool:
        return found.failure <= self._goal

    def _found(self, plan: Plans) -> Found:
        return Found(
            plan, float(self._choices.failure(plan[None])[0]), float(plan @ self._costs[:, 0])
        )

    def _merit(self, found: Found) -> tuple[bool, float, float]:
        cost = float(f"{found.cost:.12g}")
        return (False, cost, found.failure) if self.meets(found) else (True, found.failure, cost)

    def steps(self, weakest: bool, beyond: float | None = None) -> Iterator[Found]:
        """No spares, and then one more at a time. With `beyond`, up to that cost whatever else."""
        choices, limits = self._choices, self._limits.copy()
        limits[0] = limits[0] if beyond is None else beyond
        found, others = self._found(np.zeros(len(choices.names), np.intp)), np.isfinite(limits[1:])
        # With more limits than one, a spare weighs by its share of each.
        prices = self._costs[:, 0]
        if others.any() and math.isfinite(limits[0]):
            prices = (self._costs / np.maximum(limits, 1e-300)).sum(axis=1)
        # Steps that show no gain yet, since failure is certain but for rounding.
        blind: list[Found] = []
        while True:
            blind.append(found)
            if found.failure < _CERTAIN or not found.plan.any():
                yield from blind
                blind = []
            fits = (found.plan @ self._costs + self._costs <= limits).all(axis=1)
            columns = np.flatnonzero(fits & (found.plan < choices.most))
            if not len(columns) or (self.meets(found) and beyond is None):
                return
            plans = np.tile(found.plan, (len(columns), 1))
            plans[np.arange(len(columns)), columns] += 1
            gains = found.failure - choices.failure(plans)
            certain = found.failure >= _CERTAIN
            if not (useful := (gains > 1e-14 * found.failure) | certain).any():
                return
            worth = gains / np.maximum(prices[columns], 1e-150)
            worth = choices.weakness(found.plan)[columns] if weakest or certain else worth
            # Of those that are equal but for rounding, the first.
            worth = np.where(useful, worth, -1)
            found = self._found(plans[np.argmax(worth * (1 + 1e-9) >= worth.max())])
            choices.mission.resources.budget.check()

    def exact(self) -> tuple[Found, bool]:
        """The best plan found, and whether none can be better."""
        best = min((list(self.steps(weakest))[-1] for weakest in (False, True)), key=self._merit)
        limits = self._limits.copy()
        limits[0] = best.cost * _ROUNDING if self.meets(best) else limits[0]
        if not self._choices.mission.riders and (solved := self._by_parts(limits)):
            return min(solved[0], best, key=self._merit), solved[1]
        return self._by_branching(best)

    def _options(self, part: Part, limits: Array) -> Plans | None:
        """Every plan for one part that is within the limits, unless they are too many."""
        plans, most = (
            np.zeros((1, 0), np.intp),
            min(_MOST_OPTIONS, _MOST_WORK // 4 // part.work + 8),
        )
        for done, column in enumerate(part.columns, 1):
            counts = np.arange(self._choices.most[column] + 1)
            plans = np.column_stack([plans.repeat(len(counts), 0), np.tile(counts, len(plans))])
            plans = plans[(plans @ self._costs[part.columns[:done]] <= limits).all(axis=1)]
            if len(plans) > most:
                return None
        return plans

    def _by_parts(self, limits: Array) -> tuple[Found, bool] | None:
        """Dynamic programming over the parts in series, keeping each plan that no other beats."""
        parts = self._choices.parts
        options = [self._options(part, limits) for part in parts]
        spent, hazards, trail, whole = np.zeros((1, len(limits))), np.zeros(1), [], True
        if any(own is None for own in options):
            return None
        for part, plans in zip(parts, options, strict=True):
            assert plans is not None
            self._choices.mission.resources.budget.check()
            costs, own = plans @ self._costs[part.columns], hazard(part.failure(plans))
            kept, complete = _unbeaten(costs, own)
            if len(kept) * len(spent) > 20 * _MOST_PLANS:
                return None
            sums = (spent[:, None] + costs[kept]).reshape(-1, len(limits))
            totals, fits = (
                (hazards[:, None] + own[kept]).ravel(),
                np.flatnonzero((sums <= limits).all(axis=1)),
            )
            front, all_kept = _unbeaten(sums[fits], totals[fits])
            spent, hazards, whole = (
                sums[fits[front]],
                totals[fits[front]],
                whole and complete and all_kept,
            )
            trail.append((part.columns, plans[kept], fits[front]))
        failures = -np.expm1(-hazards)
        self.seen += zip(spent[:, 0].tolist(), failures.tolist(), strict=True)
        met = failures <= self._goal
        cheapest = np.where(met, _rounded(spent[:, 0]), np.inf)
        index = int(np.lexsort((spent[:, 0], hazards, cheapest))[0])
        plan = np.zeros(len(self._costs), np.intp)
        for columns, plans, chosen in reversed(trail):
            index, option = divmod(int(chosen[index]), len(plans))
            plan[columns] = plans[option]
        return self._found(plan), whole

    def _by_branching(self, best: Found) -> tuple[Found, bool]:
        """Branch and bound. A branch is bounded by giving each open candidate all it can afford."""
        choices, size = self._choices, len(self._costs)
        gains = choices.failure(np.zeros((1, size), np.intp)) - choices.failure(
            np.diag(np.minimum(choices.most, 1))
        )
        order = np.argsort(-gains / np.maximum(self._costs[:, 0], 1e-150), kind="stable")
        stack, tried = [(0, np.zeros((1, size), np.intp))], 0
        while stack:
            if (
                tried > min(_MOST_PLANS, _MOST_WORK // choices.work)
                or choices.solved > _MOST_GRAPHS
            ):
                return best, False
            choices.mission.resources.budget.check()
            depth, plans = stack.pop()
            limits, open_ = self._limits.copy(), np.isin(np.arange(size), order[depth:])
            limits[0] = best.cost * _ROUNDING if self.meets(best) else limits[0]
            left = limits - plans @ self._costs
            plans, left = plans[fits := (left >= 0).all(axis=1)], left[fits]
            afforded = (np.minimum(left, 1e100)[:, None, :] + 1e-200) / np.maximum(
                self._costs, 1e-203
            )
            room = (np.minimum(afforded.min(axis=2), choices.most) * open_).astype(np.intp)
            plans, room = plans[more := room.any(axis=1)], room[more]
            if not len(plans):
                continue
            bounds, tried = choices.failure(plans + room, open_), tried + len(plans)
            hopeful = bounds <= self._goal if self.meets(best) else bounds < best.failure
            plans, room, column = plans[hopeful], room[hopeful], order[depth]
            counts = room[:, column] + 1
            plans = plans.repeat(counts, 0)
            plans[:, column] = np.arange(len(plans)) - (np.cumsum(counts) - counts).repeat(counts)
            if len(new := plans[plans[:, column] > 0]):
                failures, costs = choices.failure(new), new @ self._costs[:, 0]
                cheapest = np.where(failures <= self._goal, _rounded(costs), np.inf)
                index, tried = np.lexsort((costs, failures, cheapest))[0], tried + len(new)
                best = min(best, self._found(new[index]), key=self._merit)
            batch = max(min(_BATCH // (1 + 100 * (choices.solved > 200)), 2_000_000 // size), 1)
            stack += [(depth + 1, plans[i : i + batch]) for i in range(0, len(plans), batch)]
        return best, True


def _rounded(costs: Array) -> Array:
    scale = max(float(costs.max(initial=0)), 1e-300)
    return np.round(costs / scale, 12)


def _unbeaten(costs: Array, hazards: Array) -> tuple[Plans, bool]:
    """The plans that no other matches in every way; and whether none of them had to be dropped."""
    costs = np.column_stack([_rounded(column) for column in costs.T])
    order = np.lexsort((hazards, *costs.T[::-1]))
    if costs.shape[1] == 1:
        least = np.minimum.accumulate(hazards[order])
        kept = order[np.append(True, least[1:] < least[:-1])]
    else:
        points, kept = np.column_stack([costs[:, 1:], hazards]), order[:0]
        for first in range(0, len(order), 512):
            block = order[first : first + 512]
            block = block[~_matched(points[kept], points[block]).any(axis=0)]
            kept = np.append(
                kept, block[~np.triu(_matched(points[block], points[block]), 1).any(axis=0)]
            )
    widest = _WIDEST_FRONT[costs.shape[1] > 1]
    return kept[:: math.ceil(len(kept) / widest)], len(kept) <= widest


def _matched(earlier: Array, later: Array) -> Any:
    return np.logical_and.reduce([a[:, None] <= b for a, b in zip(earlier.T, later.T, strict=True)])
