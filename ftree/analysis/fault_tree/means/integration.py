"""Averages functions of time over a period, in batches that fit in memory."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ftree.analysis.phased_mission.arrays import Indices
from ftree.domain.laws.arrays import Array
from ftree.domain.laws.quadrature import Panels, integrate_by_panels
from ftree.messages import LimitError, Message

from .period import Instants, Intervals, Period

# Gives a row for each function, and a column for each time.
Functions = Callable[[Instants], Array]

# A table of events by times holds about this many numbers at most.
_NUMBERS_IN_A_BATCH = 2**21
_NODES_IN_A_PANEL = 7
_FEWEST_PANELS, _MOST_PANELS = 16, 20_000
# Gauss's rule of five points has the degree of the seven-point rule that chose the panels.
_GAUSS_POINTS = 5


class Nodes(NamedTuple):
    """The nodes of a quadrature. Each stands for its share of the period."""

    variant: Indices
    anchors: Array
    times: Array
    shares: Array


def averages(period: Period, intervals: Intervals, functions: Functions, width: int) -> Array:
    """Return the mean of each function. `width` is the number of values that one time needs."""
    integrals = [totals for totals, _ in _integrate(period, intervals, functions, width)]
    return np.asarray(np.sum(integrals, axis=0) / period.length)


def nodes_for(period: Period, intervals: Intervals, functions: Functions, width: int) -> Nodes:
    """Return nodes that average these functions, and any others that are as smooth."""
    parts = [panels for _, panels in _integrate(period, intervals, functions, width)]
    numbers, starts, ends = map(np.concatenate, zip(*parts, strict=True))
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    half_widths = (ends - starts)[:, None] / 2
    numbers = np.repeat(numbers, _GAUSS_POINTS)
    return Nodes(
        variant=intervals.variant[numbers],
        anchors=intervals.anchors[numbers],
        times=(starts[:, None] + half_widths * (1 + points)).ravel(),
        shares=(half_widths * weights).ravel() / period.length,
    )


def _integrate(
    period: Period, intervals: Intervals, functions: Functions, width: int
) -> Iterator[tuple[Array, Panels]]:
    """Yield the integrals over each batch of intervals, and the panels that they needed."""
    anchors = intervals.anchors

    def integrands(first: int, numbers: Indices, times: Array) -> Array:
        numbers = numbers + first
        values = np.empty((0, len(times)))
        groups = period.instants(intervals.variant[numbers], anchors[numbers], times)
        for positions, instants in groups:
            rows = functions(instants)
            if len(positions) == len(times):
                return rows
            if not len(values):
                values = np.empty((len(rows), len(times)))
            values[:, positions] = rows
        return values

    size = _NUMBERS_IN_A_BATCH // (_NODES_IN_A_PANEL * max(width, 1))
    size = min(max(size, _FEWEST_PANELS), _MOST_PANELS)
    for first in range(0, len(anchors), size):
        starts, ends = intervals.starts[first : first + size], intervals.ends[first : first + size]
        integrals, panels = integrate_by_panels(
            partial(integrands, first), starts, ends, intervals.time_scales, size
        )
        if not integrals.converged:
            raise LimitError(Message("A law changes too abruptly to be averaged accurately."))
        yield integrals.values.sum(axis=1), panels._replace(intervals=panels.intervals + first)
