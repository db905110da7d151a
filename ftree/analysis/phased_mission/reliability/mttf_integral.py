"""The mean time to failure as the integral of R(t), where parts are repaired, tested or renewed.

`first_failure` gives R(t) exactly or as bounds, so the integral is exact or has bounds too. The
plant is followed until failure is certain, or until it settles and the rest is a geometric series.
"""

import math
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.laws.quadrature import integrate
from ftree.messages import LimitError, ModelError

from ..arrays import Indices
from ..mission_model import MissionModel
from ..results import Figure
from ..segments import merge_times
from ..unavailability import UnavailabilityCurve
from .bounds import as_side_work
from .first_failure import hazard_bounds
from .mttf_periods import Pattern, farthest_end, with_end
from .work import HazardBounds, Work

# At this cumulative hazard the reliability is 2e-9, and failure counts as certain.
_CERTAIN_HAZARD = 20.0
# The work allowed for a first look at R(t), and for its integral.
_WORK, _FINAL_WORK = 3e8, 1e9
# Each extension multiplies the length of the mission by a factor in this range.
_LEAST_GROWTH, _MOST_GROWTH = 1.5, 16
_FOR_EVER = 1e22
# A first look at R(t) takes these fractions of the mission. Its sums take this many times.
_COARSE_GRID = np.geomspace(1e-6, 1, 40)
_FINE_GRID_SIZE, _GRID_SIZE_FOR_BOUNDS = 1500, 400
# With more stage ends, tests and changes than this, sums over a grid replace the quadrature.
_MOST_INTEGRATED_INTERVALS = 1500
# The plant has settled if the hazards of two periods in a row differ by less than this fraction.
_SETTLED = 1e-7
# A time this little after a jump, as a fraction of the mission, is on the later side of it.
_AFTER_JUMP = 1e-10
# Bounds within this factor of each other give an estimate.
_NARROW = 1.25


class _NotExactError(Exception):
    """R(t) is known only as bounds."""


def bounded_figure(lower: float, upper: float) -> Figure:
    """Return the figure of a mean time that lies between two proven bounds."""
    upper = max(lower, upper)
    if upper <= lower * _NARROW:
        return Figure((lower + upper) / 2, "estimate", (lower, upper))
    return Figure(lower, "lower bound", (lower, upper))


def mttf_of_pattern(mission: MissionModel, pattern: Pattern) -> Figure | None:
    """Return the MTTF of a plant that settles, or None if R(t) is not exact or has not settled."""
    start, period = pattern
    times = start + period * np.arange(3)
    if times[-1] > farthest_end(mission):
        return None
    with suppress(ModelError, LimitError, _NotExactError):
        longer = with_end(mission, float(times[-1]))
        hazards = _exact_hazards(longer, times, Work(_WORK))
        if hazards[0] >= _CERTAIN_HAZARD:
            return None
        earlier, last = np.diff(hazards)
        if not (last > 0 and math.isclose(earlier, last, rel_tol=_SETTLED)):
            return None
        # The last period stands for itself and all the later ones.
        edges, weights = np.array([0, *times[1:]]), np.array([1, -1 / math.expm1(-last)])
        with suppress(_NotExactError):
            return _quadrature(longer, edges, weights)
        grids = (np.linspace(*ends, _FINE_GRID_SIZE // 2) for ends in pairwise(edges))
        grid = np.union1d(*(_on_jumps(longer, even_grid) for even_grid in grids))
        reliability = np.exp(-np.append(0, _exact_hazards(longer, grid[1:], Work(_FINAL_WORK))))
        widths = np.diff(grid) * np.where(grid[:-1] < edges[1], *weights)
        return bounded_figure(float(reliability[1:] @ widths), float(reliability[:-1] @ widths))
    return None


def mttf_until_failure(mission: MissionModel, first_end: float) -> Figure | None:
    """Follow the plant from `first_end` on until failure is certain, or as far as is possible."""
    followed = _follow(mission, first_end)
    if followed is None:
        return None
    longer, times, hazards = followed
    is_certain = hazards.lower >= _CERTAIN_HAZARD
    count = int(is_certain.argmax()) + 1 if is_certain.any() else len(times)
    times = np.append(0, times[:count])
    longer = with_end(longer, float(times[-1]))
    if hazards.is_exact and is_certain.any():
        with suppress(_NotExactError):
            return _quadrature(longer, times[[0, -1]], np.ones(1))

    # The gap between the bounds is least if the grid is dense as the root of the slope of R.
    falls = sum(-np.diff(np.exp(-np.append(0, bound[:count]))) for bound in hazards[:2])
    weights = np.append(0, np.cumsum(np.sqrt(np.maximum(falls, 1e-12) * np.diff(times))))
    size = _FINE_GRID_SIZE if hazards.is_exact else _GRID_SIZE_FOR_BOUNDS
    grid = _on_jumps(longer, np.interp(np.linspace(0, weights[-1], size), weights, times))
    fine = _hazards(longer, grid[1:], Work(_FINAL_WORK))
    bounds = [_sums(times, hazards.lower[:count], hazards.upper[:count]), _sums(grid, *fine[:2])]
    upper = min(high for _, high in bounds) if is_certain.any() else math.inf
    return bounded_figure(max(low for low, _ in bounds), upper)


def _on_jumps(mission: MissionModel, grid: Array) -> Array:
    """Move the times of a grid onto nearby jumps, since steps of equal length cost far less."""
    jumps = UnavailabilityCurve(mission).starts
    earlier_jumps = jumps[np.searchsorted(jumps, grid[1:-1], "right") - 1]
    inner = np.where(earlier_jumps > grid[:-2], earlier_jumps, grid[1:-1])
    return merge_times(grid[[0, -1]], inner)


def _hazards(mission: MissionModel, times: Array, work: Work) -> HazardBounds:
    return hazard_bounds(as_side_work(mission), times, work)


def _sums(times: Array, lower_hazards: Array, upper_hazards: Array) -> tuple[float, float]:
    """Bound the integral of R by its values at the ends of each step, since R never rises."""
    widths = np.diff(times)
    at_starts = np.exp(-np.append(0, lower_hazards[:-1]))
    return float(np.exp(-upper_hazards) @ widths), float(at_starts @ widths)


def _follow(mission: MissionModel, end: float) -> tuple[MissionModel, Array, HazardBounds] | None:
    """Return the longest useful mission, with the hazards at some of its times."""
    followed, previous_hazard = None, 0.0
    # A law or a change that is valid within the mission need not be valid far beyond it.
    with suppress(ModelError, LimitError):
        while True:
            longer, times = with_end(mission, end), end * _COARSE_GRID
            hazards = _hazards(longer, times, Work(_WORK))
            hazard = float(hazards.lower[-1])
            followed = longer, times, hazards
            needed_end = end * _CERTAIN_HAZARD / max(hazard, 1e-100)
            farthest = min(farthest_end(longer), _FOR_EVER)
            # Once the lower bound on R has reached 0, only the upper bound could still improve.
            is_stuck = hazards.upper[-1] >= _CERTAIN_HAZARD and (
                hazard <= previous_hazard * _LEAST_GROWTH or needed_end > _MOST_GROWTH**2 * farthest
            )
            next_end = min(end * _MOST_GROWTH, max(1.1 * needed_end, 2 * end), farthest)
            if hazard >= _CERTAIN_HAZARD or is_stuck or next_end < _LEAST_GROWTH * end:
                break
            end, previous_hazard = next_end, hazard
    mission.logic.limits.budget.check()
    return followed


def _exact_hazards(mission: MissionModel, times: Array, work: Work) -> Array:
    distinct_times, positions = np.unique(times, return_inverse=True)
    hazards = _hazards(mission, distinct_times, work)
    if not hazards.is_exact:
        raise _NotExactError
    return np.asarray(hazards.lower[positions])


def _quadrature(mission: MissionModel, edges: Array, weights: Array) -> Figure:
    """Integrate R between each two edges, and add up the integrals with these weights."""
    jumps = UnavailabilityCurve(mission).starts
    cuts = merge_times(edges, jumps[jumps < edges[-1]])
    if len(cuts) > _MOST_INTEGRATED_INTERVALS:
        raise _NotExactError
    starts, ends = cuts[:-1], cuts[1:]
    earliest = starts + _AFTER_JUMP * edges[-1]
    interval_weights = weights[np.searchsorted(edges, (starts + ends) / 2) - 1]
    work = Work(_FINAL_WORK)

    def reliability(intervals: Indices, times: Array) -> Array:
        times = np.minimum(np.maximum(times, earliest[intervals]), ends[intervals])
        hazards = _exact_hazards(mission, times, work)
        return np.atleast_2d(np.exp(-hazards) * interval_weights[intervals])

    values, converged = integrate(reliability, starts, ends)
    return Figure(float(values.sum()), "exact" if converged else "estimate")
