"""The measures of reliability before and after a plan, and the gain in each."""

import math
from contextlib import suppress

import numpy as np

from ftree.analysis.common.ratios import gain_of
from ftree.analysis.rbd.mission_reliability import SeriesDecomposition, cumulative_hazard
from ftree.domain.evaluation.functions import BRANCH_INDICATORS
from ftree.domain.laws.arrays import Array
from ftree.messages import LimitError, ModelError

from .results import Gain

_GAUSS_NODES = 12
# The grid for the mean time to failure, as natural logarithms of time over the mission time.
_FIRST_LOG_TIME, _LAST_LOG_TIME, _LOG_STEP = -25, 45, 0.1
# A smaller reliability is the rounding error of 1 - q.
_LEAST_RELIABILITY = 1e-14
# The fraction of the whole integral that one step of the trapezoidal rule may leave in doubt.
_STEP_TOLERANCE = 1e-7


def gains_of_plan(
    before: SeriesDecomposition, after: SeriesDecomposition, time: float
) -> tuple[Gain, ...]:
    """Compare the system before and after the spares are added."""
    old, new = _measures(before, time), _measures(after, time)
    return tuple(
        Gain(measure, old[measure], new[measure], gain_of(old[measure], new[measure]))
        for measure in old
    )


def _measures(decomposition: SeriesDecomposition, time: float) -> dict[str, float | None]:
    """Return the value of each measure, or None if the model does not have it."""
    failure = decomposition.unreliability(np.array([time]))
    depends_on_time = time > 0 and decomposition.model.depends_on_time(decomposition.events)
    has_lifetime = depends_on_time and decomposition.has_reliability
    measures = {
        "reliability": 1 - float(failure[0]),
        "probability": float(failure[0]),
        "mean_time_to_failure": None,
        "failure_rate": float(cumulative_hazard(failure)[0]) / time if has_lifetime else None,
        "downtime": None,
    }
    # A law may be invalid far past the mission, and a large Markov chain may not reach that far.
    with suppress(LimitError, ModelError):
        if depends_on_time:
            measures["downtime"] = _downtime(decomposition, time)
        if has_lifetime and not decomposition.time_redundant_elements:
            measures["mean_time_to_failure"] = _mean_time_to_failure(decomposition, time)
    return measures


def _downtime(decomposition: SeriesDecomposition, time: float) -> float:
    """Return the expected time down in the mission, which is the integral of Q(t)."""
    model = decomposition.model
    if model.operations_of(decomposition.events) & BRANCH_INDICATORS.keys():
        # Q(t) may jump, so the integral needs a cut at each jump.
        from ftree.analysis.phased_mission.totals import expected_downtime

        return expected_downtime(model, decomposition.top, time, decomposition.limits)
    # Gauss-Legendre quadrature. The geometric edges resolve the transient at the start.
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_NODES)
    edges = time * np.union1d(np.geomspace(1e-7, 1, 15), np.linspace(0, 1, 17))
    half_widths = np.diff(edges)[:, None] / 2
    unavailability = decomposition.unavailability(
        (edges[:-1, None] + half_widths * (nodes + 1)).ravel()
    )
    return float(unavailability @ (half_widths * weights).ravel())


def _mean_time_to_failure(decomposition: SeriesDecomposition, time: float) -> float:
    """Return the integral of the reliability R(t) over all time.

    Even steps in the logarithm of time integrate a smooth curve to many digits. If twice the step
    gives another answer, the curve is steep, and the trapezoidal rule is refined where it falls.
    """

    def reliability_at(times: Array) -> Array:
        reliability = 1 - decomposition.unreliability(times)
        return np.where(reliability > _LEAST_RELIABILITY, reliability, 0)

    times = time * np.exp(np.arange(_FIRST_LOG_TIME, _LAST_LOG_TIME, _LOG_STEP))
    reliability = reliability_at(times)
    if reliability[-1]:
        return math.inf
    integral = float(reliability @ times) * _LOG_STEP
    with_double_step = 2 * _LOG_STEP * reliability[::2] @ times[::2]
    if math.isclose(integral, with_double_step, rel_tol=1e-6):
        return integral
    while True:
        doubt = -np.diff(reliability) * np.diff(times)
        steep = np.flatnonzero(doubt > _STEP_TOLERANCE * integral)
        if not len(steep):
            return float((reliability[1:] + reliability[:-1]) @ np.diff(times)) / 2
        middles = (times[steep] + times[steep + 1]) / 2
        times = np.insert(times, steep + 1, middles)
        reliability = np.insert(reliability, steep + 1, reliability_at(middles))
