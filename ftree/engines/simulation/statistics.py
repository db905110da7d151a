"""Confidence intervals for the figures that a simulation measures."""

import math

import numpy as np
from scipy import special

from ftree.domain.laws.arrays import Array

# The probability that an interval misses the true value. So the confidence level is 99%.
RISK = 0.01


def ratio_interval(numerators: Array, denominators: Array) -> tuple[float, float]:
    """Return the interval of the ratio of two sums, by the method of batch means.

    Each batch gives one numerator and one denominator, and the batches must be nearly independent.
    The delta method gives the relative standard error. Student's interval is then taken on a
    logarithmic scale, because the sums are skewed when failures are few.
    """
    batch_count = len(numerators)
    ratio = float(numerators.sum() / denominators.sum())
    residuals = numerators - ratio * denominators
    relative_error = float(np.std(residuals, ddof=1) / numerators.mean()) / math.sqrt(batch_count)
    student_quantile = float(special.stdtrit(batch_count - 1, 1 - RISK / 2))
    factor = math.exp(student_quantile * relative_error)
    return ratio / factor, ratio * factor


def mean_interval(values: Array) -> tuple[float, float]:
    """Return the interval of the mean of independent positive values."""
    return ratio_interval(values, np.ones(len(values)))


def proportion_interval(successes: int, trials: int) -> tuple[float, float]:
    """Return the exact Clopper-Pearson interval of a probability."""
    low, high = 0.0, 1.0
    if successes > 0:
        low = float(special.betaincinv(successes, trials - successes + 1, RISK / 2))
    if successes < trials:
        high = float(special.betaincinv(successes + 1, trials - successes, 1 - RISK / 2))
    return low, high
