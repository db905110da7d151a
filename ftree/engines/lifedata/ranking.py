"""Fits every law that the table offers to a set of lives, and ranks the laws by AICc."""

import math
from collections.abc import Iterable, Sequence

from ftree.domain.laws.base import Distribution
from ftree.domain.laws.table import fitted_laws

from . import empirical, estimates
from .empirical import Bin
from .estimates import Estimate, Lives
from .results import LawFit

FEWEST_FOR_MOMENTS = 20


def estimate_every_law(
    lives: Lives, constant_rate: Estimate, confidence: float
) -> tuple[list[Estimate], list[str]]:
    """Return the estimates, and the names of the laws whose likelihood has no clear peak.

    The constant rate is estimated by the caller, because it can use more than these lives.
    """
    laws = fitted_laws()
    results = [constant_rate]
    without_peak = []
    for law in laws:
        if law.fit_method == "squared-lives":
            results.append(estimates.by_squared_lives(law, lives, confidence))
        elif law.fit_method == "likelihood":
            if estimate := estimates.by_likelihood(law, lives, confidence):
                results.append(estimate)
            else:
                without_peak.append(law.name)

    if len(lives.failures) >= FEWEST_FOR_MOMENTS:
        # The most likely of the other laws says how long the suspended lives would have lasted.
        tail_law = max((estimate.distribution for estimate in results), key=lives.log_likelihood)
        for law in laws:
            if law.fit_method != "moments":
                continue
            if estimate := estimates.by_moments(law, lives, tail_law, confidence):
                results.append(estimate)
    return results, without_peak


def ranked_fits(
    candidates: Iterable[Estimate], lives: Lives | None, bins: Sequence[Bin]
) -> list[LawFit]:
    """Return the fits with the lowest AICc first, and the flawed ones last.

    Without `lives` to test them on, the fits have no measures of their quality.
    """

    def rank(fit: LawFit) -> tuple[bool, float]:
        return fit.flawed is not None, math.inf if fit.aicc is None else fit.aicc

    return sorted((_assessed(estimate, lives, bins) for estimate in candidates), key=rank)


def _assessed(estimate: Estimate, lives: Lives | None, bins: Sequence[Bin]) -> LawFit:
    names = estimate.law.fit_parameters
    likelihood = aicc = bernstein = None
    if lives is not None:
        tested_law = _best_for(lives, estimate)
        bernstein = empirical.bernstein(lives, bins, tested_law.survival, len(names))
        if math.isfinite(value := lives.log_likelihood(tested_law)):
            likelihood = value
            aicc = _aicc(value, len(names), len(lives.failures) + float(lives.copies.sum()))
    flaw = estimate.distribution.flaw()
    return LawFit(
        law=estimate.law.name,
        parameters=dict(zip(names, estimate.values, strict=True)),
        intervals=dict(zip(names, estimate.intervals, strict=True)),
        log_likelihood=likelihood,
        aicc=aicc,
        bernstein=bernstein,
        flawed=flaw.english() if flaw else None,
        covariance=estimate.covariance,
    )


def _best_for(lives: Lives, estimate: Estimate) -> Distribution:
    """Return the law to test. A constant rate competes with its best value for just these lives."""
    if estimate.law.fit_method == "constant-rate":
        return estimate._replace(values=[len(lives.failures) / lives.total()]).distribution
    return estimate.distribution


def _aicc(log_likelihood: float, parameter_count: int, sample_size: float) -> float | None:
    """Return Akaike's information criterion with the correction for small samples, if defined."""
    if sample_size <= parameter_count + 1:
        return None
    penalty = 2 * parameter_count * sample_size / (sample_size - parameter_count - 1)
    return penalty - 2 * log_likelihood
