"""Finds the means of the targets of one snapshot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.laws.arrays import Array
from ftree.domain.targets import Target
from ftree.engines.boolean.limits import Limits, TooMuchWorkError

from ..exact import DiagramCache, TargetSolver
from ..results import Result
from ..sequence_frequencies import Frequencies
from .curves import Curves, ProbabilityCurve
from .integration import averages
from .period import Instants, Period
from .ranking import with_mean_ranking

# A mean that was not asked for may take this many steps, which is some tens of seconds. A step is
# the probability of one event at one time, or the evaluation of _NODES_IN_A_STEP nodes of a BDD.
_MOST_OPTIONAL_STEPS = 2e8
_NODES_IN_A_STEP = 50


class Means(NamedTuple):
    """The mean probability of a target, and its mean frequency if it has a frequency."""

    probability: float | None = None
    frequency: float | None = None


class MeanFinder:
    """Averages targets over the period of a snapshot. If `is_optional`, its work is limited."""

    def __init__(
        self,
        snapshot: Snapshot,
        frequencies: Frequencies,
        limits: Limits,
        cache: DiagramCache | None,
        is_optional: bool,
    ) -> None:
        self._period = Period(snapshot, limits)
        self._frequencies = frequencies
        self._limits = limits
        self._shared_cache = cache
        # Without a shared cache, only the diagrams of the latest targets are kept.
        self._cache: DiagramCache = {} if cache is None else cache
        self._steps_left = _MOST_OPTIONAL_STEPS if is_optional else np.inf

    def means(self, targets: Sequence[Target]) -> list[Means]:
        """Average some targets together, so that an event that they share is evaluated once."""
        if self._shared_cache is None:
            self._cache.clear()
        curves = Curves(self._period, self._frequencies, self._limits, self._cache)
        sequences = [target for target in targets if self._frequencies.of_sequence(target)]
        for target in targets:
            curves.add(target, with_frequency=target in sequences)
        events = sorted(curves.events)
        intervals = self._period.intervals(events)
        node_count = sum(
            max(
                (function.compiled.diagram.size for function in curve.functions.values()), default=0
            )
            for curve in curves.probabilities.values()
        )
        steps = len(self._period.varying_histories(events)) + node_count / _NODES_IN_A_STEP
        if steps * len(intervals.starts) > self._steps_left:
            raise TooMuchWorkError

        def functions(instants: Instants) -> Array:
            self._steps_left -= steps * len(instants.times)
            if self._steps_left < 0:
                raise TooMuchWorkError
            probabilities = [curves.probabilities[target].at(instants) for target in targets]
            frequencies = [curves.frequency_at(sequence, instants) for sequence in sequences]
            return np.array([*probabilities, *frequencies])

        width = len(events) + len(targets) + len(sequences)
        values = averages(self._period, intervals, functions, width).tolist()
        frequency_of = dict(zip(sequences, values[len(targets) :], strict=True))
        return [
            Means(min(probability, 1.0), frequency_of.get(target))
            for target, probability in zip(targets, values, strict=False)
        ]

    def ranked(self, result: Result, solver: TargetSolver) -> Result:
        """Return a result with the averages of its sets and its importance."""
        curve = ProbabilityCurve(self._period, result.target, self._limits, self._cache)
        return with_mean_ranking(result, curve, self._period, solver, self._limits)
