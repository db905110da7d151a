"""The result of fitting laws to the life data of one group."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ftree.domain.laws.arrays import Array
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.table import law_named

from .empirical import Bin, Step, Trend


@dataclass(frozen=True, kw_only=True)
class LawFit:
    """One law, fitted to the lives of one group.

    Attributes
    ----------
    law : str
        The name of the law, such as "weibull".
    parameters, intervals : mapping
        The estimate and the confidence interval of each parameter. Times are in hours.
    log_likelihood, aicc : float or None
        The log-likelihood, and Akaike's criterion for small samples. A lower AICc is better.
    bernstein : float or None
        Bernstein's criterion: Pearson's chi-square over its degrees of freedom.
    flawed : str or None
        Why the law cannot describe a life. A flawed law is never the best.
    covariance : array or None
        For a maximum likelihood estimate: the covariance of the logarithms of the parameters. A
        location, such as a mean, is taken without the logarithm.
    """

    law: str
    parameters: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    log_likelihood: float | None
    aicc: float | None
    bernstein: float | None
    flawed: str | None
    covariance: Array | None = field(default=None, repr=False, compare=False)


def distribution_of(fit: LawFit) -> Distribution:
    """Return the law of a fit, with the estimated parameters."""
    return law_named(fit.law)(*fit.parameters.values())


@dataclass(frozen=True, kw_only=True)
class GroupFit:
    """The reliability indicators and the fitted laws of one group. Times are in hours.

    If the group has no failure, the estimates are None and the intervals are one-sided.

    Attributes
    ----------
    name, label : str
        The name of the group, and the label of its element.
    units : int or None
        The number of units that were observed, if the journal is dated.
    failures, suspensions : int
        The numbers of lives that ended in a failure, and that did not.
    whole_lives : int
        The failures that end a life whose start is known. Only they show the shape of the law.
    operating_time : float
        The total time in operation.
    failure_rate, mtbf : float or None
        The constant failure rate and its inverse. Each has a confidence interval beside it.
    mttr, mttr_error : float or None
        The mean time to repair, and its standard error.
    repairs : int
        The number of failures that have a repair time.
    availability : float or None
        The share of the time in operation.
    best : str or None
        The name of the best law.
    mean_life, gamma_life, efficiency_retention : float or None
        By the best law: the mean life, the life that gamma percent of the units outlast, and the
        mean of the survival over the service time.
    gamma_life_empirical : float or None
        The gamma-percent life by the Kaplan-Meier curve.
    trend : Trend or None
        The Laplace test for a trend in the dates of the failures.
    fits : tuple of LawFit
        The laws, with the best first.
    frequencies, survival : tuple
        The frequency table, and the steps of the Kaplan-Meier curve.
    """

    name: str
    label: str
    units: int | None
    failures: int
    whole_lives: int
    suspensions: int
    operating_time: float
    failure_rate: float | None
    failure_rate_interval: tuple[float, float]
    mtbf: float | None
    mtbf_interval: tuple[float, float]
    mttr: float | None
    repairs: int
    availability: float | None
    best: str | None
    mean_life: float | None
    gamma_life: float | None
    gamma_life_empirical: float | None
    efficiency_retention: float | None
    trend: Trend | None
    fits: tuple[LawFit, ...] = field(repr=False)
    frequencies: tuple[Bin, ...] = field(repr=False)
    survival: tuple[Step, ...] = field(repr=False)
    mttr_error: float | None = field(repr=False)
