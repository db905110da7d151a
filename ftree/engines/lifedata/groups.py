"""One group's laws, ranked, and its indicators."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import integrate

from ftree.domain.laws.unavailability import Array
from ftree.domain.names import counted

from . import empirical, estimates
from .empirical import Bin, Step, Trend
from .estimates import Estimate, Lives
from .laws import LAWS, charlier_factor, survival
from .samples import Sample, Spell

# With fewer failures, only a constant rate is fitted.
FEWEST_FOR_A_SHAPE = 10
FEWEST_FOR_MOMENTS = 20
_SIGNIFICANT = 0.05
_STRIKING = 0.01
_MOST_BELOW_ZERO = 0.01


class Settings(NamedTuple):
    confidence: float
    # The share of the units that outlast the gamma-percent life.
    gamma: float
    service_time: float
    # Whether the units were of unknown age at the start of the period.
    aged: bool


@dataclass(frozen=True, kw_only=True)
class LawFit:
    """A law that is `flawed` says why, and is never the best."""

    law: str
    parameters: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    log_likelihood: float | None
    aicc: float | None
    bernstein: float | None
    flawed: str | None
    covariance: Array | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class GroupFit:
    """Times are in hours. Without a failure, `best` is None and the intervals one-sided."""

    name: str
    label: str
    units: int | None
    failures: int
    # Those that end a life whose start is known. Only they show the shape of the law.
    whole_lives: int
    suspensions: int
    operating_time: float
    failure_rate: float | None
    failure_rate_interval: tuple[float, float]
    mtbf: float | None
    mtbf_interval: tuple[float, float]
    mttr: float | None
    # How many failures have a repair time.
    repairs: int
    availability: float | None
    best: str | None
    # By the best law.
    mean_life: float | None
    gamma_life: float | None
    gamma_life_empirical: float | None
    efficiency_retention: float | None
    trend: Trend | None
    fits: tuple[LawFit, ...] = field(repr=False)
    frequencies: tuple[Bin, ...] = field(repr=False)
    survival: tuple[Step, ...] = field(repr=False)
    # The standard error of `mttr`.
    mttr_error: float | None = field(repr=False)


def _lives(spells: Sequence[Spell]) -> Lives:
    rest = [spell for spell in spells if not spell.entry and spell.hours > 0]
    times, where = np.unique([spell.hours for spell in rest], return_inverse=True)
    copies = np.bincount(where, [spell.copies for spell in rest], len(times)).astype(float)
    return Lives(np.array([s.hours for s in spells if s.entry], float), times.astype(float), copies)


def fit_group(sample: Sample, settings: Settings, warnings: list[str]) -> GroupFit:
    ended, every = [spell for spell in sample.spells if spell.entry], _lives(sample.spells)
    count, total = len(ended), math.fsum(spell.hours * spell.copies for spell in sample.spells)
    low, high = estimates.rate_interval(
        count, total, settings.confidence, bool(len(every.suspensions)) or sample.pooled
    )
    whole = [] if sample.pooled else [s for s in sample.spells if s.began or not settings.aged]
    lives = _lives(whole)
    steps = empirical.kaplan_meier(lives, settings.confidence) if len(lives.failures) else []
    bins = empirical.frequency_table(lives, steps)
    # A constant rate knows no age, so every spell counts for it.
    found = {"exponential": Estimate([count / total], [(low, high)])} if count else {}
    if len(steps) >= 4 and len(lives.failures) >= FEWEST_FOR_A_SHAPE:
        found = _shaped(lives, found["exponential"], settings.confidence)
        if lost := [law for law in LAWS if law not in found and law != "laplace-charlier"]:
            warnings.append(
                f'"{sample.name}": the data give no clear estimate for {", ".join(lost)}'
            )
    else:
        whole = [] if sample.pooled else sample.spells
    tested = lives if len(found) > 1 or not settings.aged else None
    fits = [_judged(law, own, tested if whole else None, bins) for law, own in found.items()]
    fits.sort(key=lambda own: (own.flawed is not None, math.inf if own.aicc is None else own.aicc))
    best = fits[0] if fits else None
    curve = partial(survival, best.law, best.parameters) if best and whole else None
    trend = empirical.trend(sample.moments, whole, curve)
    repairs = [s.entry.repair for s in ended if s.entry and s.entry.repair is not None]
    mttr = math.fsum(repairs) / len(repairs) if repairs else None
    group = GroupFit(
        name=sample.name,
        label=sample.label,
        units=sample.units,
        failures=count,
        whole_lives=len(lives.failures),
        suspensions=sample.units or 0 if sample.pooled else int(every.copies.sum()),
        operating_time=total,
        failure_rate=count / total if count else None,
        failure_rate_interval=(low, high),
        mtbf=total / count if count else None,
        mtbf_interval=(1 / high, 1 / low if low else math.inf),
        mttr=mttr,
        mttr_error=float(np.std(repairs, ddof=1)) / len(repairs) ** 0.5
        if len(repairs) > 4
        else None,
        repairs=len(repairs),
        availability=None if mttr is None else total / (total + count * mttr),
        best=best.law if best else None,
        mean_life=float(LAWS[best.law].mean(*best.parameters.values())) if best else None,
        gamma_life=_life(best, settings.gamma) if best else None,
        gamma_life_empirical=next(
            (s.time for s in steps if s.survival <= settings.gamma + 1e-12), None
        ),
        efficiency_retention=_retention(best, settings.service_time) if best else None,
        trend=trend,
        fits=tuple(fits),
        frequencies=tuple(bins),
        survival=tuple(steps),
    )
    warnings += (
        f'"{sample.name}" {caution}' for caution in _cautions(group, sample, lives, settings.aged)
    )
    return group


def _shaped(lives: Lives, constant: Estimate, confidence: float) -> dict[str, Estimate]:
    found = {"exponential": constant, "rayleigh": estimates.rayleigh(lives, confidence)}
    for law in ("weibull", "lognormal", "normal", "gamma"):
        if own := estimates.by_likelihood(law, lives, confidence):
            found[law] = own
    if len(lives.failures) >= FEWEST_FOR_MOMENTS:
        helper = max(found, key=lambda law: lives.log_likelihood(law, found[law].values))
        with np.errstate(all="ignore"):
            own = estimates.by_moments(lives, helper, found[helper].values, confidence)
        found |= {"laplace-charlier": own} if np.isfinite(own.intervals).all() else {}
    return found


def _judged(law: str, estimate: Estimate, lives: Lives | None, bins: Sequence[Bin]) -> LawFit:
    names, values = LAWS[law].parameters, estimate.values
    parameters, size = dict(zip(names, values, strict=True)), len(names)
    # A constant rate may rest on more than these lives, but competes at its best for them.
    if lives and law == "exponential":
        values = [len(lives.failures) / lives.total()]
    likelihood = lives.log_likelihood(law, values) if lives else -math.inf
    count = len(lives.failures) + lives.copies.sum() if lives else 0
    known, flawed = math.isfinite(likelihood), None
    if (
        law == "laplace-charlier"
        and charlier_factor(np.linspace(-5, 5, 201), *values[2:]).min() < 0
    ):
        flawed = "its density goes negative"
    elif (
        law in ("normal", "laplace-charlier")
        and survival(law, parameters, np.zeros(1))[0] < 1 - _MOST_BELOW_ZERO
    ):
        flawed = "over 1% of its lives are negative"
    aicc = (
        2 * size * count / (count - size - 1) - 2 * likelihood
        if known and count > size + 1
        else None
    )
    return LawFit(
        law=law,
        parameters=parameters,
        intervals=dict(zip(names, estimate.intervals, strict=True)),
        log_likelihood=likelihood if known else None,
        aicc=aicc and float(aicc),
        bernstein=lives
        and empirical.bernstein(
            lives, bins, partial(survival, law, dict(zip(names, values, strict=True))), size
        ),
        flawed=flawed,
        covariance=estimate.covariance,
    )


def _life(fit: LawFit, share: float) -> float:
    with np.errstate(all="ignore"):
        return max(float(LAWS[fit.law].life(share, *fit.parameters.values())), 0)


def _retention(fit: LawFit, time: float) -> float:
    """The mean of the survival over the service time."""
    marks = [own for share in (0.99, 0.5, 0.01, 1e-9) if 0 < (own := _life(fit, share)) < time]
    area = integrate.quad(partial(survival, fit.law, fit.parameters), 0, time, points=marks or None)
    return float(area[0]) / time


def _cautions(group: GroupFit, sample: Sample, lives: Lives, aged: bool) -> Iterator[str]:
    if not group.failures:
        yield (
            "has no failure, so only an upper bound on its rate: "
            f"{group.failure_rate_interval[1]:.3g} an hour"
        )
    elif sample.pooled:
        yield "gets only a constant rate: the journal has no column that says which unit failed"
    elif len(group.fits) == 1:
        few = f"only {counted(group.whole_lives, 'failure')}" if group.whole_lives else "no failure"
        few += " after a known repair" * aged
        yield (
            f"has {few if group.whole_lives < FEWEST_FOR_A_SHAPE else 'too few distinct times'}, "
            "so it gets only a constant rate" + ", with a wide interval" * (not aged)
        )
    elif group.mean_life and group.mean_life > 2 * max(
        lives.failures.max(), lives.suspensions.max(initial=0)
    ):
        yield "has a mean life far beyond any time observed, so that figure is an extrapolation"
    if (trend := group.trend) and trend.p < _SIGNIFICANT and (trend.p_of_lives or 0) < _SIGNIFICANT:
        way = "more" if trend.statistic > 0 else "less"
        yield (
            f"fails ever {way} often (Laplace test, p = {trend.p:.1g}), so its times are not one "
            "sample; fit a recent period by itself, with --aged"
        )
    elif trend and not aged and len(group.fits) > 1 and (trend.p_of_lives or 0) < _STRIKING:
        yield (
            "has first lives unlike its later ones, so its law is in doubt; if the units were not "
            "new at the start, use --aged"
        )
    if 0 < group.repairs < group.failures:
        yield f"has a repair time for only {group.repairs:,} of its {group.failures:,} failures"
