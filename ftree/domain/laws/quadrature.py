"""Adaptive integration over many intervals at once, with the nodes of each round in one batch."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ftree.analysis.phased_mission.segments import Indices

from .unavailability import Array

# Gander and Gautschi's pair: Lobatto's four points inside a Kronrod rule of seven. The ends are
# nodes, so that a brief transient after a jump cannot slip between them.
_NODES = np.array([-1, -np.sqrt(2 / 3), -np.sqrt(1 / 5), 0, np.sqrt(1 / 5), np.sqrt(2 / 3), 1])
_FINE = np.array([77, 432, 625, 672, 625, 432, 77]) / 1470
_COARSE = np.array([1, 0, 5, 0, 5, 0, 1]) / 6
# This bounds the error of the coarse rule. That of the fine one, which is used, is far smaller.
_TOLERANCE = 1e-8
_MOST_ROUNDS = 60
_MOST_SPLITS = 1_000_000
_AT_ONCE = 20_000


class Integrals(NamedTuple):
    # A row for each integrand, and a column for each interval.
    values: Array
    converged: bool


def integrate(
    function: Callable[[Indices, Array], Array],
    starts: Array,
    ends: Array,
    paces: Iterable[float] = (),
) -> Integrals:
    """`function(intervals, times)` gives a row of values, none negative, for each integrand.

    `paces` are the times in which transients die away. One that starts from zero, such as
    t exp(-t), shows at no node of a long interval, so each gets a cut of its own.
    """
    owner, low, high = np.arange(len(starts)), starts, ends
    for pace in sorted({4.0 ** math.ceil(math.log(p, 4)) for p in paces if 0 < p < 1e300}):
        cut = starts[owner] + pace
        long = (low < cut) & (cut + 4 * pace < high)
        owner = np.concatenate([owner, owner[long]])
        low, high = (
            np.concatenate([low, cut[long]]),
            np.append(np.where(long, cut, high), high[long]),
        )
    span, splits = (ends - starts).sum(), 0
    for turn in range(_MOST_ROUNDS):
        parts = [
            _rules(function, owner[part], low[part], high[part])
            for part in (slice(i, i + _AT_ONCE) for i in range(0, len(owner), _AT_ONCE))
        ]
        fine, coarse = np.concatenate(parts, axis=2)
        if turn == 0:
            totals = np.zeros((len(fine), len(starts)))
        whole = (totals.sum(axis=1) + fine.sum(axis=1))[:, None]
        error = np.abs(fine - coarse)
        allowed = _TOLERANCE * (fine + whole * np.maximum((high - low) / span, 1e-6))
        rough = (error > allowed + 1e-300).any(axis=0)
        splits += int(rough.sum())
        give_up = turn == _MOST_ROUNDS - 1 or splits > _MOST_SPLITS + 8 * len(starts)
        done = ~rough | give_up
        for total, row in zip(totals, fine, strict=True):
            total += np.bincount(owner[done], row[done], len(starts))
        if done.all():
            break
        middle = (low[rough] + high[rough]) / 2
        owner = np.tile(owner[rough], 2)
        low, high = np.concatenate([low[rough], middle]), np.concatenate([middle, high[rough]])
    return Integrals(totals, bool((error[:, rough].sum(axis=1) <= 1e-6 * whole[:, 0]).all()))


def _rules(
    function: Callable[[Indices, Array], Array], owner: Indices, low: Array, high: Array
) -> Array:
    half = (high - low) / 2
    times = np.minimum(low[:, None] + half[:, None] * (1 + _NODES), high[:, None])
    values = function(np.repeat(owner, len(_NODES)), times.ravel())
    values = values.reshape(len(values), len(owner), len(_NODES))
    return np.array([(values * weights).sum(axis=2) * half for weights in (_FINE, _COARSE)])
