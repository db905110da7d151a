"""Bounds on the figures of a series, from the figures of its subsystems alone."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ftree.domain.quantities import HOURS_A_YEAR
from ftree.domain.rbd import System
from ftree.engines.markov.bounds import series_bounds
from ftree.engines.markov.steady import Steady
from ftree.messages import Message, Names, Problem, warning

from .results import Ranges
from .solution import Solution
from .subsystems import SubsystemSolution, blocks_of

# Which of the two bounds can be relied on.
Validity = Literal["both", "worse", "neither"]

# Below this availability of a subsystem, even the worse bound has been seen to fail.
_LOWEST_SAFE_AVAILABILITY = 0.9
_FRACTIONS = ("availability", "unavailability")
# The worse bound is the lower one for these figures. It is the upper one for the others, except
# the MTTR, whose bounds each depend on both cases.
_HIGHER_IS_BETTER = ("availability", "mtbf")


class Bounds(NamedTuple):
    """The bounds of each figure, and the solution that is in the middle of them."""

    ranges: Ranges
    validity: Validity
    # The largest relative error of the middle, for the downtime and for the MTBF.
    errors: dict[str, float]
    middle: Solution

    def certain_ranges(self) -> Ranges:
        """Return the ranges for a verdict. A bound that may fail becomes 0, 1 or infinity."""
        if self.validity == "both":
            return self.ranges
        ranges = {}
        for figure, (low, high) in self.ranges.items():
            largest = 1.0 if figure in _FRACTIONS else math.inf
            if self.validity == "neither" or figure == "mttr":
                ranges[figure] = 0.0, largest
            elif figure in _HIGHER_IS_BETTER:
                ranges[figure] = low, largest
            else:
                ranges[figure] = 0.0, high
        return ranges


def bounds_of(system: System, subsystems: Sequence[SubsystemSolution]) -> Bounds:
    """Return the bounds for subsystems in series, which stop while any of them is down."""
    worst, best = series_bounds([subsystem.steady for subsystem in subsystems])
    low_down, high_down = sorted((worst.down, best.down))
    low_mtbf, high_mtbf = sorted((worst.mtbf, best.mtbf))
    low_up, high_up = 1 - high_down, 1 - low_down
    ranges = {
        "availability": (low_up, high_up),
        "unavailability": (low_down, high_down),
        "downtime": (low_down * HOURS_A_YEAR, high_down * HOURS_A_YEAR),
        "mtbf": (low_mtbf, high_mtbf),
        "failure_frequency": (low_up / high_mtbf, high_up / low_mtbf),
    }
    errors = {"downtime": 0.0, "mtbf": 0.0}
    if worst.frequency:
        ranges["mttr"] = low_mtbf * low_down / high_up, high_mtbf * high_down / low_up
        errors = {figure: _relative_half_width(*ranges[figure]) for figure in errors}
    validity, problem = _judge_validity(system, subsystems)
    middle = Solution(
        "bounds",
        Steady(
            (low_up + high_up) / 2,
            (low_down + high_down) / 2,
            (low_up + high_up) / (low_mtbf + high_mtbf),
        ),
        downtime_weights=[subsystem.steady.down / subsystem.steady.up for subsystem in subsystems],
        warnings=(problem,) if problem else (),
    )
    return Bounds(ranges, validity, errors, middle)


def _relative_half_width(low: float, high: float) -> float:
    return (high - low) / (low + high)


def _judge_validity(
    system: System, subsystems: Sequence[SubsystemSolution]
) -> tuple[Validity, Problem | None]:
    """Return which bounds hold, and a warning that names the cause if one of them may not."""
    is_approximate = False
    # Each list has the first name of each such subsystem.
    unsafe, complex_spares, changing = [], [], []
    for subsystem in subsystems:
        name = subsystem.names[0]
        is_approximate |= subsystem.method == "approximate"
        if subsystem.method == "approximate" or subsystem.steady.up < _LOWEST_SAFE_AVAILABILITY:
            unsafe.append(name)
        # A single subsystem is never stopped by another one.
        if len(subsystems) > 1 and not _has_simple_spares(system, subsystem):
            complex_spares.append(name)
        if len(subsystems) > 1 and _changes_between_up_states(system, subsystem):
            changing.append(name)

    if is_approximate or (unsafe and complex_spares):
        message = Message(
            "The bounds are only an approximation, because of {names}. Such a group is combined "
            "from the figures of its members, or is often down.",
            names=Names(unsafe),
        )
        return "neither", warning(message, code="approximate-bounds")
    if changing:
        message = Message(
            "The bounds are only an approximation. They assume that a stopped group does not "
            "change, but these groups go from one working state to another: {names}.",
            names=Names(changing),
        )
        return "neither", warning(message, code="approximate-bounds")
    if complex_spares:
        message = Message(
            "The system may be slightly better than its better bound, because of {names}. That "
            "bound is true only for groups of identical units with exponential laws and at most "
            "one spare.",
            names=Names(complex_spares),
        )
        return "worse", warning(message, code="one-sided-bounds")
    return "both", None


def _changes_between_up_states(system: System, subsystem: SubsystemSolution) -> bool:
    """Return whether a state graph that the user wrote goes from one up state to another."""
    graphs = [block.graph for block in blocks_of(system, subsystem.names) if block.graph]
    return any(
        source in graph.up and target in graph.up
        for graph in graphs
        for source, target, _ in graph.transitions
    )


def _has_simple_spares(system: System, subsystem: SubsystemSolution) -> bool:
    """Return whether a subsystem has no spares, or only one up state besides the first."""
    blocks = blocks_of(system, subsystem.names)
    if subsystem.chain is None or all(block.is_series for block in blocks):
        return True
    return not any(block.graph for block in blocks) and bool(subsystem.chain.up.sum() <= 2)
