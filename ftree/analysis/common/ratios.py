"""The gain of a change: a figure after the change, divided by the figure before it."""

import math


def gain_of(before: float | None, after: float | None) -> float | None:
    """Return `after / before`, or None if either is unknown, or both are zero or infinite."""
    if before is None or after is None:
        return None
    if before == after and before in (0, math.inf):
        return None
    return after / before if before else math.inf
