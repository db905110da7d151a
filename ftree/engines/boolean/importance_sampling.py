"""Estimates the probability of a tree that is too large for its whole diagram, with an interval.

With U the union of the leading cut sets, P(top) = P(U) + P(top, not U) - P(U, not top). The first
term is exact, and the last is zero for a coherent tree. The rest is found by importance sampling.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from ftree import kernel
from ftree.domain.laws.arrays import Array
from ftree.engines.logic.graph import Graph
from ftree.messages import Message

from .cut_sets import element_weights, ranked
from .limits import Limits
from .truncation import LeadingSets, add_union

CONFIDENCE = 0.99
# About the square of the normal quantile for that confidence.
_SQUARED_QUANTILE = 7
# The half-width of the interval that the trials aim at, as a share of the probability.
_RELATIVE_HALF_WIDTH = 0.002
# The square of a half-width below this could underflow.
_SMALLEST_HALF_WIDTH = 1e-100
_SMALLEST_PROBABILITY = 1e-300
_TILT_STEPS = 50

# Trials are limited by the number of gate inputs that they read, so that without a time limit
# the result does not depend on a clock.
_MOST_READS = 8_000_000_000
_PILOT_READS = 20_000_000
_OVERHEAD_READS = 50
_MOST_PILOT_ROUNDS = 2000
_BATCH_COUNT = 64
# The trials are planned to fill only this share of their time.
_PLANNED_TIME_SHARE = 0.8
_SHORTEST_PILOT_SECONDS = 1e-4


class Estimate(NamedTuple):
    """An estimated probability, its confidence interval, and the number of trials behind it."""

    value: float
    low: float
    high: float
    trials: int = 0


class TopEstimate(NamedTuple):
    """The estimate for a top event. Only a monotone tree has a proven `lower_bound`."""

    estimate: Estimate
    lower_bound: float | None


def estimate_probability(
    graph: Graph,
    leading: LeadingSets,
    q: Array,
    p: Array,
    limits: Limits,
    risk: float,
    time_share: float,
) -> TopEstimate:
    """Estimate the probability of the graph's one root, from each variable's q and p = 1 - q.

    The interval misses the true value with probability `risk` at most. The trials take about
    `time_share` of the time that is left.
    """
    one_case = q[:, None].copy(), p[:, None].copy()
    union_probability = float(leading.diagram.evaluate([leading.root], *one_case)[0, 0])
    is_monotone = graph.monotone()
    circuit = graph.pruned()
    (top,) = circuit.roots
    union = add_union(circuit, leading.family)
    term_count = 1 if is_monotone else 2
    added = removed = Estimate(0, 0, 0)
    if leading.cutoff > 0:
        # A state of "top, not U" holds a cut set that is less probable than the cut-off.
        trials = _TiltedTrials(circuit, top, union, q, leading.cutoff, limits)
        added = trials.measure(union_probability, risk / term_count, time_share / term_count)
    if not is_monotone and union_probability:
        _, largest_set_probability = next(ranked(leading.family, element_weights(q, p)))
        trials = _TiltedTrials(circuit, union, top, q, largest_set_probability, limits)
        removed = trials.measure(union_probability, risk / term_count, time_share)
    low = max(union_probability - removed.high, 0) + added.low
    high = min(max(union_probability - removed.low, 0) + added.high, 1)
    value = min(max(union_probability + added.value - removed.value, low), high)
    estimate = Estimate(value, low, high, added.trials + removed.trials)
    return TopEstimate(estimate, union_probability if is_monotone else None)


class _TiltedTrials:
    """Estimates the probability that the literal `wanted` is true and `unless` is false.

    In each such state, the product of the failed events' probabilities must be at most `ceiling`.
    Failure probabilities are raised by exponential tilting. A hit is then kept with just the
    probability that undoes the tilt. So the number of hits is binomial, and its probability is the
    wanted one divided by a known scale.
    """

    def __init__(
        self, circuit: Graph, wanted: int, unless: int, q: Array, ceiling: float, limits: Limits
    ) -> None:
        log_q = np.log(np.maximum(q, _SMALLEST_PROBABILITY))
        log_ceiling = math.log(max(ceiling, _SMALLEST_PROBABILITY))

        def failure_weights(tilt: float) -> Array:
            return np.where(q > 0, np.exp((1 - tilt) * log_q), 0)

        def log_scale(tilt: float) -> float:
            return float(np.log1p(failure_weights(tilt) - q).sum() + tilt * log_ceiling)

        # The scale is Chernoff's bound on the wanted probability. The best tilt makes it least.
        tilt = min((step / _TILT_STEPS for step in range(_TILT_STEPS + 1)), key=log_scale)
        weights = failure_weights(tilt)
        tilted_q = np.minimum(weights / (1 - q + weights), 1)
        self._scale = math.exp(log_scale(tilt))
        self._limits = limits
        self._thinning = (tilt * log_q).tolist(), -tilt * log_ceiling
        gates = list(circuit.gates.values())
        gate_reads = sum(len(gate.arguments) * max(gate.threshold, 1) for gate in gates)
        self._reads_per_round = len(q) + gate_reads + _OVERHEAD_READS
        self._trials = kernel.Trials(gates, wanted, unless, tilted_q.tolist(), limits.budget)

    def measure(self, known_probability: float, risk: float, time_share: float) -> Estimate:
        """Return an estimate that is precise enough to be added to `known_probability`.

        A pilot run fixes the number of trials. Its hits count only if there is no time for other
        trials, because a stopping rule that depends on the counted hits would spoil the interval.
        """
        limits, round_size = self._limits, kernel.Trials.ROUND
        pilot_rounds = max(min(_PILOT_READS // self._reads_per_round, _MOST_PILOT_ROUNDS), 1)
        pilot_trials = pilot_rounds * round_size
        seconds_before = limits.seconds_left
        pilot_hits = self._count_hits(0, pilot_rounds)

        needed_trials = self._needed_trials(known_probability, pilot_hits, pilot_trials)
        rounds = min(needed_trials / round_size, _MOST_READS / self._reads_per_round)
        if math.isfinite(seconds_before):
            pilot_seconds = max(seconds_before - limits.seconds_left, _SHORTEST_PILOT_SECONDS)
            rounds_per_second = pilot_rounds * limits.jobs / pilot_seconds
            seconds = _PLANNED_TIME_SHARE * time_share * limits.seconds_left
            rounds = min(rounds, seconds * rounds_per_second)

        batch_rounds = math.ceil(max(rounds, 1) / _BATCH_COUNT)
        batch_hits = self._run_batches(batch_rounds, time_share)
        if not batch_hits:
            return self._estimate(pilot_hits, pilot_trials, risk)
        return self._estimate(sum(batch_hits), batch_rounds * round_size * len(batch_hits), risk)

    def _count_hits(self, seed: int, rounds: int) -> int:
        return self._trials.count(seed, rounds, *self._thinning)

    def _needed_trials(self, known_probability: float, pilot_hits: int, pilot_trials: int) -> float:
        hit_share = (pilot_hits + 1) / pilot_trials
        scaled_total = known_probability / self._scale + pilot_hits / pilot_trials
        half_width = _RELATIVE_HALF_WIDTH * scaled_total
        if half_width > _SMALLEST_HALF_WIDTH:
            return _SQUARED_QUANTILE * hit_share / half_width**2
        return math.inf

    def _run_batches(self, rounds: int, time_share: float) -> list[int]:
        """Return the number of hits in each batch that ends in time."""
        batch_hits: list[int] = []

        def run_batch(seed: int) -> None:
            batch_hits.append(self._count_hits(seed, rounds))

        with suppress(kernel.OutOfTime), self._limits.share(time_share):
            self._limits.map(run_batch, range(1, _BATCH_COUNT + 1), Message("Batches of trials"))
        return batch_hits

    def _estimate(self, hits: int, trials: int, risk: float) -> Estimate:
        """Use the Clopper-Pearson interval, whose coverage is never less than it states."""
        low = float(betaincinv(hits, trials - hits + 1, risk / 2)) if hits else 0.0
        high = float(betaincinv(hits + 1, trials - hits, 1 - risk / 2)) if hits < trials else 1.0
        return Estimate(self._scale * hits / trials, self._scale * low, self._scale * high, trials)
