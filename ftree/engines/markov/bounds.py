"""Bounds on groups in series that stop one another, from each group's figures alone."""

import math
from collections.abc import Sequence

from .steady import Steady


def series_bounds(groups: Sequence[Steady]) -> tuple[Steady, Steady]:
    """The worst case, in which a stop halts the other groups' repairs too, and the best."""
    worst = _in_series(groups, [own.up for own in groups], 1)
    spare = 1 + math.fsum(own.exposed / _p0(own) for own in groups)
    return worst, _in_series(groups, [_p0(own) for own in groups], spare)


def _p0(group: Steady) -> float:
    """A first state that is left for good has no share, and the formulas then take their limit."""
    return max(group.p0, 1e-12 * group.up)


def _in_series(groups: Sequence[Steady], weights: Sequence[float], up: float) -> Steady:
    down, frequency = (
        math.fsum(getattr(own, key) / weight for own, weight in zip(groups, weights, strict=True))
        for key in ("down", "frequency")
    )
    return Steady(up / (up + down), down / (up + down), frequency / (up + down))


def as_one_series(groups: Sequence[Steady]) -> Steady:
    """For a series that is itself a member of something larger."""
    worst = series_bounds(groups)[0]
    p0 = 1 / (1 + math.fsum((own.down + own.exposed) / _p0(own) for own in groups))
    return worst._replace(exposed=max(worst.up - p0, 0))


def in_parallel(groups: Sequence[Steady]) -> Steady:
    """Groups in hot parallel, as one."""
    down = math.prod(own.down for own in groups)
    if not down:
        return Steady(1, 0, 0)
    returns = [own.frequency / own.down for own in groups]
    exposed = math.fsum(
        own.up * down / own.down / own.mtbf / (1 / own.mtbf + math.fsum(returns) - back)
        for own, back in zip(groups, returns, strict=True)
    )
    return Steady(1 - down, down, down * math.fsum(returns), exposed)
