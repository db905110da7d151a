"""A system's figures within bounds, from its groups alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ftree.domain.names import quoted
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.domain.rbd import System
from ftree.engines.markov.bounds import series_bounds
from ftree.engines.markov.steady import Steady

from .results import Solution
from .subsystems import Alone

# Below this availability of a group, even the worse bound has been seen to fail.
_POOREST = 0.9


class Bounds(NamedTuple):
    ranges: dict[str, tuple[float, float]]
    valid: str
    errors: dict[str, float]
    solution: Solution

    def trusted(self) -> dict[str, tuple[float, float]]:
        """For a verdict. In place of a bound that may fail stands the end of the figure's range."""
        if self.valid == "both":
            return self.ranges
        ranges = {key: (0.0, 1.0 if "avail" in key else math.inf) for key in self.ranges}
        for key in ranges.keys() - {"mttr"} if self.valid == "worse" else ():
            (low, high), (least, most) = self.ranges[key], ranges[key]
            ranges[key] = (low, most) if key in ("availability", "mtbf") else (least, high)
        return ranges


def bounds_of(system: System, parts: Sequence[Alone]) -> Bounds:
    worst, best = series_bounds([own.steady for own in parts])
    down, mtbf = _ends(worst.down, best.down), _ends(worst.mtbf, best.mtbf)
    up = 1 - down[1], 1 - down[0]
    ranges = {
        "availability": up,
        "unavailability": down,
        "downtime": (down[0] * HOURS_A_YEAR, down[1] * HOURS_A_YEAR),
        "mtbf": mtbf,
        "failure_frequency": (up[0] / mtbf[1], up[1] / mtbf[0]),
    }
    errors = {"downtime": 0.0, "mtbf": 0.0}
    if worst.frequency:
        ranges["mttr"] = mtbf[0] * down[0] / up[1], mtbf[1] * down[1] / up[0]
        errors = {key: (ranges[key][1] - ranges[key][0]) / sum(ranges[key]) for key in errors}
    middle = Steady(sum(up) / 2, sum(down) / 2, sum(up) / sum(mtbf))
    solution = Solution("bounds", middle, None, [own.steady.down / own.steady.up for own in parts])
    rough = [
        own.names[0] for own in parts if own.method == "approximate" or own.steady.up < _POOREST
    ]
    deep = [own.names[0] for own in parts if not _is_shallow(system, own)]
    valid = "both" if len(parts) == 1 or not deep else "worse"
    if any(own.method == "approximate" for own in parts) or (rough and valid == "worse"):
        valid = "neither"
        solution.warnings.append(
            f"the bounds are only an approximation, because of {quoted(rough)}, which is merged "
            "from its members' figures or is often down"
        )
    elif len(parts) > 1 and (moving := [own.names[0] for own in parts if _moves_on(system, own)]):
        valid = "neither"
        solution.warnings.append(
            "the bounds are only an approximation: they take a stopped group as still, and "
            f"{quoted(moving)} goes on from one working state to another"
        )
    elif valid == "worse":
        solution.warnings.append(
            f"the system may be slightly better than its better bound, because of {quoted(deep)}: "
            "that bound holds only for exponential groups with at most one spare, of like units"
        )
    return Bounds(ranges, valid, errors, solution)


def _ends(first: float, second: float) -> tuple[float, float]:
    return min(first, second), max(first, second)


def _moves_on(system: System, part: Alone) -> bool:
    below = (own for name in part.names for own in system.below(name) if own in system.blocks)
    graphs = filter(None, (system.blocks[name].graph for name in below))
    return any(a in own.up and b in own.up for own in graphs for a, b, _ in own.transitions)


def _is_shallow(system: System, part: Alone) -> bool:
    """Whether it has no spares, or only one working state besides the first."""
    blocks = [
        system.blocks[n] for name in part.names for n in system.below(name) if n in system.blocks
    ]
    if part.chain is None or all(block.is_series for block in blocks):
        return True
    return not any(block.graph for block in blocks) and bool(part.chain.up.sum() <= 2)
