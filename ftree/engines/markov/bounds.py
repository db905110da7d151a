"""Combines groups in series or in parallel, from the long-run figures of each group alone."""

import math
from collections.abc import Sequence

from .steady import ALWAYS_DOWN, Steady

# The least p0 that the formulas use, as a share of the availability.
_LEAST_P0_SHARE = 1e-12


def series_bounds(groups: Sequence[Steady]) -> tuple[Steady, Steady]:
    """Return the worst and the best case for groups in series that stop one another.

    In the worst case, a stop also halts the repairs in the other groups.
    """
    worst = _in_series(groups, [group.up for group in groups], up=1)
    best_up = 1 + math.fsum(group.exposed / _p0(group) for group in groups)
    best = _in_series(groups, [_p0(group) for group in groups], best_up)
    return worst, best


def as_one_series(groups: Sequence[Steady]) -> Steady:
    """Return the worst case of a series, with its p0, for use as a member of something larger."""
    if not all(group.up for group in groups):
        return ALWAYS_DOWN
    worst, _ = series_bounds(groups)
    p0 = 1 / (1 + math.fsum((group.down + group.exposed) / _p0(group) for group in groups))
    return worst._replace(exposed=max(worst.up - p0, 0))


def in_parallel(groups: Sequence[Steady]) -> Steady:
    """Return the figures of groups in hot parallel, taken as one."""
    groups = [group for group in groups if group.up]
    if not groups:
        return ALWAYS_DOWN
    down = math.prod(group.down for group in groups)
    if not down:
        return Steady(up=1, down=0, frequency=0)
    repair_rates = [group.frequency / group.down for group in groups]
    total_repair_rate = math.fsum(repair_rates)
    exposures = []
    for group, repair_rate in zip(groups, repair_rates, strict=True):
        # The state in which only this group is up: its flow into failure, over its exit rate.
        failure_flow = group.up * down / group.down / group.mtbf
        exposures.append(failure_flow / (1 / group.mtbf + total_repair_rate - repair_rate))
    return Steady(1 - down, down, down * total_repair_rate, math.fsum(exposures))


def _p0(group: Steady) -> float:
    """Return p0, kept above 0.

    It is 0 if the first state is left permanently, and the formulas then take their limit.
    """
    return max(group.p0, _LEAST_P0_SHARE * group.up)


def _in_series(groups: Sequence[Steady], divisors: Sequence[float], up: float) -> Steady:
    """Add up the groups' figures, each over its divisor, and normalise them together with `up`."""
    pairs = list(zip(groups, divisors, strict=True))
    down = math.fsum(group.down / divisor for group, divisor in pairs)
    frequency = math.fsum(group.frequency / divisor for group, divisor in pairs)
    total = up + down
    return Steady(up / total, down / total, frequency / total)
