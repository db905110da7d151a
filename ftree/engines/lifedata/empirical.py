"""What a sample shows without any law: its frequencies, its survival curve and its trend."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ftree.domain.laws.unavailability import Array

from .estimates import Lives
from .samples import Spell


class Bin(NamedTuple):
    """`density` allows for the suspensions; `frequency` and `cumulative` are of failures alone."""

    low: float
    high: float
    failures: int
    frequency: float
    cumulative: float
    density: float


class Step(NamedTuple):
    time: float
    at_risk: int
    survival: float
    low: float
    high: float


class Trend(NamedTuple):
    """Laplace's `statistic` is positive if failures come ever more often.

    Units that wear out from new do that too. `p_of_lives` is of the test that later lives differ
    from earlier ones, given the best law.
    """

    statistic: float
    p: float
    p_of_lives: float | None


def kaplan_meier(lives: Lives, confidence: float) -> list[Step]:
    """With Greenwood's variance, on the log-log scale."""
    times, failed = np.unique(lives.failures, return_counts=True)
    later = np.append(np.cumsum(lives.copies[::-1])[::-1], 0)
    at_risk = np.cumsum(failed[::-1])[::-1] + later[np.searchsorted(lives.suspensions, times)]
    alive = np.cumprod(1 - failed / at_risk)
    with np.errstate(all="ignore"):
        error = np.sqrt(np.cumsum(failed / (at_risk * (at_risk - failed)))) / -np.log(alive)
        power = np.exp(special.ndtri((1 + confidence) / 2) * error)
        low, high = (
            np.where(alive > 0, alive**power, 0),
            np.where(alive > 0, alive ** (1 / power), 1),
        )
    columns = (
        times,
        at_risk.astype(int),
        alive,
        low,
        np.minimum.accumulate(high) * (alive == 0) + high * (alive > 0),
    )
    return list(map(Step, *(column.tolist() for column in columns)))


def frequency_table(lives: Lives, steps: Sequence[Step]) -> list[Bin]:
    """By Sturges' rule."""
    times = lives.failures
    if len(steps) < 2:
        return []
    bins = 1 + 3.322 * math.log10(len(times))
    width = float(np.ptp(times)) / bins
    edges = times.min() + width * np.arange(math.ceil(bins) + 1)
    edges[-1] = max(edges[-1], times.max())
    counts = np.histogram(times, edges)[0]
    falls = -np.diff([1, *(step.survival for step in steps)])
    masses = np.histogram([step.time for step in steps], edges, weights=falls)[0]
    shares = counts / len(times)
    columns = edges[:-1], edges[1:], counts, shares, np.cumsum(counts) / len(times), masses / width
    return list(map(Bin, *(column.tolist() for column in columns)))


def bernstein(
    lives: Lives, bins: Sequence[Bin], survival: Callable[[Array], Array], parameters: int
) -> float | None:
    """Pearson's chi-square over its degrees of freedom. The outer bins take in the tails."""
    suspended = bool(len(lives.suspensions))
    if (freedom := len(bins) - parameters - (not suspended)) < 1:
        return None
    inner, counts = (
        np.array([own.low for own in bins[1:]]),
        np.array([own.failures for own in bins]),
    )
    expected = -np.diff(np.concatenate([[1], survival(inner), [0]])) * len(lives.failures)
    if suspended:
        # A bin expects the hazard that the units met while they were in it.
        times = np.append(lives.failures, lives.suspensions)
        met = -np.log(
            np.maximum(survival(np.minimum(times[:, None], np.append(inner, np.inf))), 1e-300)
        )
        expected = np.diff(np.append(np.ones(len(lives.failures)), lives.copies) @ met, prepend=0)
    if (expected <= 0).any():
        return None
    return float(((counts - expected) ** 2 / expected).sum() / freedom)


def trend(
    moments: Sequence[float], spells: Sequence[Spell], survival: Callable[[Array], Array] | None
) -> Trend | None:
    """`moments` are the failures' times as shares of the period."""
    if len(moments) < 4:
        return None
    statistic = (math.fsum(moments) / len(moments) - 0.5) * math.sqrt(12 * len(moments))
    of_lives = None
    if survival is not None:
        hours, began, copies, failed = np.array(
            [(s.hours, s.began, s.copies, bool(s.entry)) for s in spells]
        ).T
        expected = -np.log(np.maximum(survival(hours), 1e-300)) * copies
        began = began - began @ expected / expected.sum()
        if spread := math.sqrt(began**2 @ expected):
            of_lives = float(2 * special.ndtr(-abs(began @ (failed - expected)) / spread))
    return Trend(statistic, float(2 * special.ndtr(-abs(statistic))), of_lives)
