"""Integrates Q(t) over the mission, for the time down and the expected number of failures."""

from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.laws.quadrature import integrate
from ftree.domain.model import Model
from ftree.engines.boolean.limits import Limits

from .arrays import Indices
from .jumps import failures_at_interval_starts
from .mission_model import MissionModel
from .phase_logic import PhaseLogic
from .segments import Schedule
from .unavailability import UnavailabilityCurve


class CurvePoint(NamedTuple):
    """A value of Q, with the interval and the time at which it was found."""

    probability: float
    interval: int
    time: float


class IntervalTotals(NamedTuple):
    """The totals of a curve. Each array has an entry for each interval of the mission."""

    # The integral of Q.
    downtime: Array
    # The expected number of failures, or None if failures cannot be counted.
    failures: Array | None
    probability_at_ends: Array
    # Q at time 0.
    initial_probability: float
    # The largest Q at any node of the quadrature.
    highest: CurvePoint
    converged: bool


def interval_totals(curve: UnavailabilityCurve) -> IntervalTotals:
    """Integrate the curve over each of its intervals."""
    highest = CurvePoint(-1.0, 0, 0.0)

    def integrands(intervals: Indices, times: Array) -> Array:
        nonlocal highest
        values = curve.with_repair_intensity(intervals, times)
        best = int(values[0].argmax())
        if values[0, best] > highest.probability:
            highest = CurvePoint(float(values[0, best]), int(intervals[best]), float(times[best]))
        return values

    starts, ends = curve.starts[:-1], curve.ends[:-1]
    time_scales = [
        scale
        for history in curve.mission.distinct_histories
        for component in history.component_models
        for scale in component.time_scales()
    ]
    (downtime, repairs), converged = integrate(integrands, starts, ends, time_scales)
    intervals = np.arange(len(starts))
    at_starts, at_ends = curve.probability(intervals, starts), curve.probability(intervals, ends)
    failures = None
    if curve.has_intensities:
        # Each failure in an interval either lasts to its end or is repaired within it. Counting
        # in this way needs no failure rate, which may be infinite where a component is new.
        within_intervals = np.maximum(at_ends - at_starts + repairs, 0)
        failures = failures_at_interval_starts(curve) + within_intervals
    return IntervalTotals(downtime, failures, at_ends, float(at_starts[0]), highest, converged)


def expected_downtime(model: Model, top: str, time: float, limits: Limits) -> float:
    """Return the integral of Q from 0 to `time`, with a cut at every test and jump."""
    mission = MissionModel(Schedule(model, time, time), PhaseLogic(model, limits), top)
    return float(interval_totals(UnavailabilityCurve(mission)).downtime.sum())
