"""The probability of a tree whose diagram does not fit, with an interval.

With U the union of the leading cut sets, P(top) = P(U) + P(top, not U) - P(U, not top). The first
term is exact, and the last is zero for a coherent tree. The rest is counted in random trials.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from ftree import kernel
from ftree.domain.laws.unavailability import Array
from ftree.engines.logic.graph import Graph

from .cut_sets import element_weights, ranked
from .limits import Limits
from .truncation import Leading, union_in

CONFIDENCE = 0.99
# The half-width that is aimed at, as a share of the probability.
_AIM = 0.002
# Trials are bounded in gate inputs read, so that without a time limit no clock has a say.
_MOST_READS = 8_000_000_000
_PILOT_READS = 20_000_000
_BATCHES = 64


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    trials: int = 0


def estimate(
    graph: Graph,
    leading: Leading,
    occurs: Array,
    absent: Array,
    resources: Limits,
    risk: float,
    time: float,
) -> tuple[Estimate, float | None]:
    """The interval misses with probability `risk` at most, and takes about the part of the `time`
    left. Also returns the proven lower bound, if there is one.
    """
    cases = occurs[:, None].copy(), absent[:, None].copy()
    known = float(leading.diagram.evaluate([leading.root], *cases)[0, 0])
    monotone, circuit = graph.monotone(), graph.pruned()
    (top,), union = circuit.roots, union_in(circuit, leading.family)
    sides = 1 if monotone else 2
    added = removed = Estimate(0, 0, 0)
    if leading.cutoff > 0:
        # Such a state holds a cut set that is not among the leading ones.
        trials = _Trials(circuit, top, union, occurs, leading.cutoff, resources)
        added = trials.measure(known, risk / sides, time / sides)
    if not monotone and known:
        _, likeliest = next(ranked(leading.family, element_weights(occurs, absent)))
        trials = _Trials(circuit, union, top, occurs, likeliest, resources)
        removed = trials.measure(known, risk / sides, time)
    low = max(known - removed.high, 0) + added.low
    high = min(max(known - removed.low, 0) + added.high, 1)
    value = min(max(known + added.value - removed.value, low), high)
    return Estimate(value, low, high, added.trials + removed.trials), known if monotone else None


class _Trials:
    """Counts the states in which `wanted` holds and `unless` does not.

    In each such state, the product of the failed events' probabilities is at most `ceiling`. The
    trials therefore favour failures, and a hit is kept with just the probability that undoes the
    favour. The count is then binomial, with the probability sought divided by `scale`.
    """

    def __init__(
        self,
        circuit: Graph,
        wanted: int,
        unless: int,
        occurs: Array,
        ceiling: float,
        resources: Limits,
    ) -> None:
        logs, floor = np.log(np.maximum(occurs, 1e-300)), math.log(max(ceiling, 1e-300))

        def favoured(tilt: float) -> Array:
            return np.where(occurs > 0, np.exp((1 - tilt) * logs), 0)

        def log_scale(tilt: float) -> float:
            return float(np.log1p(favoured(tilt) - occurs).sum() + tilt * floor)

        # Chernoff's bound, at its least.
        tilt = min((step / 50 for step in range(51)), key=log_scale)
        chances = np.minimum(favoured(tilt) / (1 - occurs + favoured(tilt)), 1)
        self._scale, self._resources = math.exp(log_scale(tilt)), resources
        self._thinning = (tilt * logs).tolist(), -tilt * floor
        gates = list(circuit.gates.values())
        self._reads = len(occurs) + sum(len(g.arguments) * max(g.threshold, 1) for g in gates) + 50
        self._trials = kernel.Trials(gates, wanted, unless, chances.tolist(), resources.budget)

    def _hits(self, seed: int, rounds: int) -> int:
        return self._trials.count(seed, rounds, *self._thinning)

    def measure(self, known: float, risk: float, time: float) -> Estimate:
        """A pilot run fixes the number of trials, and is then set aside: stopping on the count
        itself would spoil the interval.
        """
        resources, size = self._resources, kernel.Trials.ROUND
        pilot, before = max(min(_PILOT_READS // self._reads, 2000), 1), resources.seconds_left
        first = self._hits(0, pilot)
        share = (first + 1) / (pilot * size)
        aim = _AIM * (known / self._scale + first / (pilot * size))
        wanted = 7 * share / aim**2 if aim > 1e-100 else math.inf
        rounds = min(wanted / size, _MOST_READS / self._reads)
        if math.isfinite(before):
            speed = pilot * resources.jobs / max(before - resources.seconds_left, 1e-4)
            rounds = min(rounds, 0.8 * time * resources.seconds_left * speed)
        each, counts = math.ceil(max(rounds, 1) / _BATCHES), list[int]()
        with suppress(kernel.OutOfTime), resources.share(time):
            seeds = range(1, _BATCHES + 1)
            resources.map(lambda s: counts.append(self._hits(s, each)), seeds, "batches of trials")
        hits, trials = (sum(counts), each * size * len(counts)) if counts else (first, pilot * size)
        # Clopper and Pearson's interval, which never covers less than it states.
        low = float(betaincinv(hits, trials - hits + 1, risk / 2)) if hits else 0.0
        high = float(betaincinv(hits + 1, trials - hits, 1 - risk / 2)) if hits < trials else 1.0
        return Estimate(self._scale * hits / trials, self._scale * low, self._scale * high, trials)
