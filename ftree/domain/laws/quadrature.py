"""Adaptive Gauss-Lobatto quadrature over many intervals at once.

Each round evaluates the integrands at the nodes of all the open panels in one batch, and then
halves the panels whose error is too large.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import Array

# Takes the number of an interval for each time, and the times. Gives a row for each integrand.
Integrands: TypeAlias = Callable[[NDArray[np.intp], Array], Array]

# Gander and Gautschi's pair of rules: Lobatto's four points inside a Kronrod rule of seven. The
# ends of a panel are nodes, so that a brief transient after a jump cannot slip between the nodes.
_NODES = np.array([-1, -np.sqrt(2 / 3), -np.sqrt(1 / 5), 0, np.sqrt(1 / 5), np.sqrt(2 / 3), 1])
_KRONROD_WEIGHTS = np.array([77, 432, 625, 672, 625, 432, 77]) / 1470
_LOBATTO_WEIGHTS = np.array([1, 0, 5, 0, 5, 0, 1]) / 6
# This bounds the error of the Lobatto rule. The Kronrod rule gives the result, with far less error.
_TOLERANCE = 1e-8
# However short a panel is, it may use this fraction of the error allowed for the whole integral.
_LEAST_ERROR_SHARE = 1e-6
# When the work runs out, the result still counts as converged if its relative error is below this.
_ACCEPTABLE_ERROR = 1e-6
_MOST_ROUNDS = 60
_MOST_SPLITS = 1_000_000
_EXTRA_SPLITS_PER_INTERVAL = 8
_PANELS_IN_A_BATCH = 20_000


class Integrals(NamedTuple):
    """`values` has a row for each integrand, and a column for each interval."""

    values: Array
    converged: bool


class Panels(NamedTuple):
    """Pieces of the intervals. Panel i runs from `starts[i]` to `ends[i]` in `intervals[i]`."""

    intervals: NDArray[np.intp]
    starts: Array
    ends: Array


def integrate(
    integrands: Integrands, starts: Array, ends: Array, time_scales: Iterable[float] = ()
) -> Integrals:
    """Integrate functions that are never negative over each interval from `starts` to `ends`.

    `time_scales` are the times in which transients die away. A transient that starts from zero,
    such as t exp(-t), shows at no node of a long interval, so each time scale gets a cut.
    """
    return integrate_by_panels(integrands, starts, ends, time_scales)[0]


def integrate_by_panels(
    integrands: Integrands,
    starts: Array,
    ends: Array,
    time_scales: Iterable[float] = (),
    batch_size: int = _PANELS_IN_A_BATCH,
) -> tuple[Integrals, Panels]:
    """Do as `integrate`, `batch_size` panels at a time, and return the final panels too."""
    panels = _cut_at_time_scales(starts, ends, time_scales)
    finished = []
    total_length = (ends - starts).sum()
    splits_left = _MOST_SPLITS + _EXTRA_SPLITS_PER_INTERVAL * len(starts)
    for round_number in range(1, _MOST_ROUNDS + 1):
        kronrod, lobatto = _apply_rules(integrands, panels, batch_size)
        if round_number == 1:
            totals = np.zeros((len(kronrod), len(starts)))
        whole_integrals = (totals.sum(axis=1) + kronrod.sum(axis=1))[:, None]
        errors = np.abs(kronrod - lobatto)
        error_shares = np.maximum((panels.ends - panels.starts) / total_length, _LEAST_ERROR_SHARE)
        allowed_errors = _TOLERANCE * (kronrod + whole_integrals * error_shares)
        is_inaccurate = (errors > allowed_errors + 1e-300).any(axis=0)

        splits_left -= int(is_inaccurate.sum())
        is_out_of_work = round_number == _MOST_ROUNDS or splits_left < 0
        is_done = ~is_inaccurate | is_out_of_work
        for total, values in zip(totals, kronrod, strict=True):
            total += np.bincount(panels.intervals[is_done], values[is_done], len(starts))
        finished.append([column[is_done] for column in panels])
        if is_done.all():
            break
        panels = _halves(panels, is_inaccurate)
    remaining_errors = errors[:, is_inaccurate].sum(axis=1)
    converged = (remaining_errors <= _ACCEPTABLE_ERROR * whole_integrals[:, 0]).all()
    final_panels = Panels(*map(np.concatenate, zip(*finished, strict=True)))
    return Integrals(totals, bool(converged)), final_panels


def _cut_at_time_scales(starts: Array, ends: Array, time_scales: Iterable[float]) -> Panels:
    """Cut each interval one time scale after its start, if much of the interval remains."""
    # Rounding up to a power of 4 lets similar time scales share one cut.
    scales = {4.0 ** math.ceil(math.log(scale, 4)) for scale in time_scales if 0 < scale < 1e300}
    panels = Panels(np.arange(len(starts)), starts, ends)
    for scale in sorted(scales):
        cuts = starts[panels.intervals] + scale
        is_long = (panels.starts < cuts) & (cuts + 4 * scale < panels.ends)
        panels = Panels(
            np.concatenate([panels.intervals, panels.intervals[is_long]]),
            np.concatenate([panels.starts, cuts[is_long]]),
            np.concatenate([np.where(is_long, cuts, panels.ends), panels.ends[is_long]]),
        )
    return panels


def _halves(panels: Panels, is_chosen: NDArray[np.bool_]) -> Panels:
    starts, ends = panels.starts[is_chosen], panels.ends[is_chosen]
    middles = (starts + ends) / 2
    return Panels(
        np.tile(panels.intervals[is_chosen], 2),
        np.concatenate([starts, middles]),
        np.concatenate([middles, ends]),
    )


def _apply_rules(integrands: Integrands, panels: Panels, batch_size: int) -> Array:
    """Return the Kronrod and the Lobatto estimates, each by integrand and then by panel."""
    estimates = []
    for first in range(0, len(panels.intervals), batch_size):
        batch = slice(first, first + batch_size)
        intervals, starts, ends = panels.intervals[batch], panels.starts[batch], panels.ends[batch]
        half_widths = (ends - starts) / 2
        times = np.minimum(starts[:, None] + half_widths[:, None] * (1 + _NODES), ends[:, None])
        values = integrands(np.repeat(intervals, len(_NODES)), times.ravel())
        values = values.reshape(len(values), len(intervals), len(_NODES))
        kronrod = (values * _KRONROD_WEIGHTS).sum(axis=2) * half_widths
        lobatto = (values * _LOBATTO_WEIGHTS).sum(axis=2) * half_widths
        estimates.append(np.array([kronrod, lobatto]))
    return np.concatenate(estimates, axis=2)
