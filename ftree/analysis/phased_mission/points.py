"""Samples Q(t) for tables and charts, and finds its peak."""

import numpy as np

from ftree.domain.evaluation.configurations import SAME_TIME

from .results import Points
from .totals import CurvePoint
from .unavailability import UnavailabilityCurve

# The search for the peak looks at a grid around the best time so far, and then narrows the grid
# to one step on each side.
_PEAK_ROUNDS = 8
_STEPS_ON_EACH_SIDE = 16


def sample_curve(curve: UnavailabilityCurve, step_count: int) -> Points:
    """Return Q at both ends of every interval, and at `step_count` even steps of the mission."""
    schedule = curve.mission.schedule
    step_count = max(step_count, 1)
    even_times = schedule.end * np.arange(1, step_count) / step_count
    even_intervals = np.searchsorted(curve.starts, even_times) - 1
    distances_to_ends = np.minimum(
        even_times - curve.starts[even_intervals], curve.ends[even_intervals] - even_times
    )
    is_inside = distances_to_ends > SAME_TIME * even_times

    all_intervals = np.arange(len(curve.starts) - 1)
    intervals = np.concatenate([all_intervals, even_intervals[is_inside], all_intervals])
    times = np.concatenate([curve.starts[:-1], even_times[is_inside], curve.ends[:-1]])
    if schedule.epoch[-1] != schedule.epoch[-2]:
        # A change that is due at the very end also gets a point after it.
        intervals = np.append(intervals, len(all_intervals))
        times = np.append(times, curve.ends[-1])
    order = np.argsort(intervals, kind="stable")
    intervals, times = intervals[order], times[order]

    probability, frequency = curve.with_failure_intensity(intervals, times)
    stage_numbers = schedule.stage[curve.segment[intervals]]
    stage_names = [stage.name if stage else None for stage in schedule.stages]
    return Points(times, probability, frequency, stage_numbers, stage_names)


def find_peak(
    curve: UnavailabilityCurve, highest: CurvePoint, points: Points
) -> tuple[float, float]:
    """Return the largest Q and its time.

    The true peak may lie between the nodes of the quadrature, so the search closes in on it from
    the `highest` node. It is never lower than any of the sampled `points`.
    """
    peak, interval, time = highest
    start, end = curve.starts[interval], curve.ends[interval]
    if start < time < end:
        radius = (end - start) / 4
        grid = np.linspace(-1, 1, 2 * _STEPS_ON_EACH_SIDE + 1)
        for _ in range(_PEAK_ROUNDS):
            times = np.clip(time + radius * grid, start, end)
            values = curve.probability(np.full(len(times), interval), times)
            peak, time = max((peak, time), (float(values.max()), float(times[values.argmax()])))
            radius /= _STEPS_ON_EACH_SIDE
    best = int(points.probability.argmax())
    if points.probability[best] > peak:
        return float(points.probability[best]), float(points.time[best])
    return peak, time
