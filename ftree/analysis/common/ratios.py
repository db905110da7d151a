"""The gain of a change."""

import math


def gain_of(before: float | None, after: float | None) -> float | None:
    """After over before. None if either is unknown, or both are zero or infinite."""
    if before is None or after is None or (before == after and before in (0, math.inf)):
        return None
    return after / before if before else math.inf
