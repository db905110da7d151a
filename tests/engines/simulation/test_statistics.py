"""The confidence intervals of a simulation, against closed forms and against their coverage."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ftree.engines.simulation.statistics import mean_interval, proportion_interval, ratio_interval


def test_the_mean_of_three_values_has_a_closed_form():
    # With two degrees of freedom, Student's quantile is (2p - 1) / sqrt(2p(1 - p)).
    quantile = 0.99 / math.sqrt(2 * 0.995 * 0.005)
    # The mean is 10, and the standard deviation is 1.
    factor = math.exp(quantile / math.sqrt(3) / 10)
    assert mean_interval(np.array([9.0, 10.0, 11.0])) == approx((10 / factor, 10 * factor))


def test_the_ratio_of_two_batches_has_a_closed_form():
    # With one degree of freedom, Student's distribution is Cauchy's.
    quantile = math.tan(math.pi * 0.495)
    # The ratio is 400 / 200. The residuals are +1 and -1, so their mean has a standard error of 1.
    factor = math.exp(quantile / 200)
    interval = ratio_interval(np.array([101.0, 299.0]), np.array([50.0, 150.0]))
    assert interval == approx((2 / factor, 2 * factor))


def test_proportional_batches_leave_no_doubt():
    denominators = np.array([1.0, 5.0, 2.0])
    assert ratio_interval(3 * denominators, denominators) == approx((3, 3))


def test_the_interval_covers_the_unavailability_of_an_alternating_renewal_process():
    rng = np.random.default_rng(1)
    mtbf, mttr, trials, misses = 90, 10, 2000, 0
    for _ in range(trials):
        # Each of the 40 batches has 5 exponential lives and 5 exponential repairs.
        uptimes, downtimes = rng.gamma(5, mtbf, 40), rng.gamma(5, mttr, 40)
        low, high = ratio_interval(downtimes, uptimes + downtimes)
        misses += not low <= mttr / (mtbf + mttr) <= high
    assert 0.004 < misses / trials < 0.02


def test_a_proportion_at_either_end_has_a_closed_form():
    limit = 0.005 ** (1 / 20)
    assert proportion_interval(0, 20) == approx((0, 1 - limit))
    assert proportion_interval(20, 20) == approx((limit, 1))


@pytest.mark.parametrize("successes", [1, 7, 19])
def test_each_limit_of_a_proportion_leaves_half_the_risk_in_a_binomial_tail(successes):
    low, high = proportion_interval(successes, 20)
    assert stats.binom.sf(successes - 1, 20, low) == approx(0.005)
    assert stats.binom.cdf(successes, 20, high) == approx(0.005)
