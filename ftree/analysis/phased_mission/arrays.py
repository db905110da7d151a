"""Helpers that split arrays into groups and batches, so that numpy can work on each at once."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Indices: TypeAlias = NDArray[np.intp]

# An array of events by times holds about this many numbers at most.
_NUMBERS_IN_A_BATCH = 2**20
_SMALLEST_BATCH = 16


def positions_by_key(keys: Indices) -> list[Indices]:
    """Return the positions of each distinct key, in the order of the keys."""
    if not len(keys):
        return []
    if (keys == keys[0]).all():
        return [np.arange(len(keys))]
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def batches(positions: Indices, row_count: int) -> list[Indices]:
    """Split positions into batches that fit in memory with `row_count` numbers for each."""
    size = max(_NUMBERS_IN_A_BATCH // max(row_count, 1), _SMALLEST_BATCH)
    return [positions[start : start + size] for start in range(0, len(positions), size)]


def starts_a_run(values: Indices) -> NDArray[np.bool_]:
    """Return whether each value differs from the one before it. No value may be negative."""
    return np.asarray(np.diff(values, prepend=-1) != 0)
