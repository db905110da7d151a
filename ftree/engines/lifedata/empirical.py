"""What a sample shows without any law: its frequencies, its survival curve and its trend."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ftree.domain.laws.arrays import Array

from .estimates import Lives
from .samples import Spell

# The probability that a unit survives each of the given times.
SurvivalFunction = Callable[[Array], Array]

# Sturges' rule gives 1 + log2(n) bins. Textbooks write it with this rounded factor of log10(n).
_STURGES_FACTOR = 3.322
# This keeps the logarithm of a survival probability finite.
_LEAST_SURVIVAL = 1e-300
_FEWEST_FAILURES_FOR_A_TREND = 4


class Bin(NamedTuple):
    """One interval of a frequency table.

    `density` allows for the suspensions. `frequency` and `cumulative` count only the failures.
    """

    low: float
    high: float
    failures: int
    frequency: float
    cumulative: float
    density: float


class Step(NamedTuple):
    """One step of the Kaplan-Meier curve, with its confidence interval from `low` to `high`."""

    time: float
    at_risk: int
    survival: float
    low: float
    high: float


class Trend(NamedTuple):
    """The Laplace test for a trend. Its `statistic` is positive if failures become more frequent.

    That also happens when new units wear out. So `p_of_lives` is the p-value of a second test:
    whether later lives differ from earlier ones, given the best law.
    """

    statistic: float
    p: float
    p_of_lives: float | None


def kaplan_meier(lives: Lives, confidence: float) -> list[Step]:
    """Return the Kaplan-Meier curve, with Greenwood's intervals on the log-log scale."""
    times, failures = np.unique(lives.failures, return_counts=True)
    later_suspensions = np.append(_sums_from_each(lives.copies), 0)
    at_risk = (
        _sums_from_each(failures) + later_suspensions[np.searchsorted(lives.suspensions, times)]
    )
    survival = np.cumprod(1 - failures / at_risk)
    with np.errstate(all="ignore"):
        greenwood_sum = np.cumsum(failures / (at_risk * (at_risk - failures)))
        standard_error = np.sqrt(greenwood_sum) / -np.log(survival)
        power = np.exp(special.ndtri((1 + confidence) / 2) * standard_error)
        low = np.where(survival > 0, survival**power, 0)
        high = np.where(survival > 0, survival ** (1 / power), 1)
    # The variance is not defined once the curve is at 0. There, the lowest earlier limit is kept.
    high = np.where(survival > 0, high, np.minimum.accumulate(high))
    columns = times, at_risk.astype(int), survival, low, high
    return list(map(Step, *(column.tolist() for column in columns)))


def _sums_from_each(values: NDArray[Any]) -> NDArray[Any]:
    """Return, for each position, the sum of the values from there to the end."""
    return np.cumsum(values[::-1])[::-1]


def frequency_table(lives: Lives, steps: Sequence[Step]) -> list[Bin]:
    """Return the histogram of the failures, by Sturges' rule. `steps` is the Kaplan-Meier curve."""
    if len(steps) < 2:
        return []
    times = lives.failures
    bin_count = 1 + _STURGES_FACTOR * math.log10(len(times))
    width = float(np.ptp(times)) / bin_count
    edges = times.min() + width * np.arange(math.ceil(bin_count) + 1)
    edges[-1] = max(edges[-1], times.max())
    counts = np.histogram(times, edges)[0]
    survival_drops = -np.diff([1, *(step.survival for step in steps)])
    probabilities = np.histogram([step.time for step in steps], edges, weights=survival_drops)[0]
    frequencies = counts / len(times)
    cumulative = np.cumsum(counts) / len(times)
    columns = edges[:-1], edges[1:], counts, frequencies, cumulative, probabilities / width
    return list(map(Bin, *(column.tolist() for column in columns)))


def bernstein(
    lives: Lives, bins: Sequence[Bin], survival: SurvivalFunction, parameter_count: int
) -> float | None:
    """Return Bernstein's criterion: Pearson's chi-square divided by its degrees of freedom.

    The first and the last bin include the tails. The result is None if there are too few bins, or
    if the law expects no failure in one of them.
    """
    has_suspensions = len(lives.suspensions) > 0
    degrees_of_freedom = len(bins) - parameter_count
    if not has_suspensions:
        # The total number of failures is then fixed in advance.
        degrees_of_freedom -= 1
    if degrees_of_freedom < 1:
        return None
    inner_edges = np.array([interval.low for interval in bins[1:]])
    observed = np.array([interval.failures for interval in bins])
    if has_suspensions:
        # A bin expects as many failures as the hazard that the units accumulated inside it.
        times = np.append(lives.failures, lives.suspensions)
        copies = np.append(np.ones(len(lives.failures)), lives.copies)
        ages_at_edges = np.minimum(times[:, None], np.append(inner_edges, np.inf))
        expected = np.diff(copies @ _cumulative_hazard(survival, ages_at_edges), prepend=0)
    else:
        expected = -np.diff(np.concatenate([[1], survival(inner_edges), [0]])) * len(lives.failures)
    if (expected <= 0).any():
        return None
    return float(((observed - expected) ** 2 / expected).sum() / degrees_of_freedom)


def trend(
    failure_times: Sequence[float], spells: Sequence[Spell], survival: SurvivalFunction | None
) -> Trend | None:
    """Return the Laplace test, or None with too few failures.

    `failure_times` are fractions of the period. `survival` is that of the best law, if any.
    """
    count = len(failure_times)
    if count < _FEWEST_FAILURES_FOR_A_TREND:
        return None
    # Without a trend the times are uniform, with mean 1/2 and variance 1/12.
    statistic = (math.fsum(failure_times) / count - 0.5) * math.sqrt(12 * count)
    p_of_lives = None if survival is None else _p_value_of_changing_lives(spells, survival)
    return Trend(statistic, _two_sided_p_value(statistic), p_of_lives)


def _p_value_of_changing_lives(spells: Sequence[Spell], survival: SurvivalFunction) -> float | None:
    """Apply the score test of whether the hazard of a life depends on the time of its start."""
    hours, starts, copies, failed = np.array(
        [(spell.hours, spell.start, spell.copies, bool(spell.failure)) for spell in spells]
    ).T
    expected = _cumulative_hazard(survival, hours) * copies
    centred_starts = starts - starts @ expected / expected.sum()
    standard_error = math.sqrt(centred_starts**2 @ expected)
    if not standard_error:
        return None
    return _two_sided_p_value(centred_starts @ (failed - expected) / standard_error)


def _cumulative_hazard(survival: SurvivalFunction, times: Array) -> Array:
    return -np.log(np.maximum(survival(times), _LEAST_SURVIVAL))


def _two_sided_p_value(standard_score: float) -> float:
    return float(2 * special.ndtr(-abs(standard_score)))
