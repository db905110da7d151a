"""Computes the reliability indicators and the ranked laws of one group of a journal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import integrate

from ftree.domain.laws.base import Distribution
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.messages import Problem

from . import empirical
from .cautions import FEWEST_FOR_A_SHAPE, group_warnings, no_estimate_warning
from .empirical import Step
from .estimates import Estimate, Lives, rate_interval
from .ranking import estimate_every_law, ranked_fits
from .results import GroupFit, distribution_of
from .samples import Sample, Spell

_FEWEST_DISTINCT_TIMES = 4
_FEWEST_FOR_MTTR_ERROR = 5
# The integral of a survival curve is split at the times with these survivals.
_BREAK_SURVIVALS = (0.99, 0.5, 0.01, 1e-9)
_ROUNDING = 1e-12


class Settings(NamedTuple):
    """The options of a fit."""

    confidence: float
    # The share of the units that outlast the gamma-percent life.
    gamma: float
    # In hours. The efficiency retention is the mean survival over this time.
    service_time: float
    # Whether the units were of unknown age at the start of the period.
    aged: bool


def fit_sample(sample: Sample, settings: Settings) -> tuple[GroupFit, list[Problem]]:
    """Return the indicators and the laws of a group, and the warnings about them."""
    all_lives = _lives(sample.spells)
    failures = len(all_lives.failures)
    total_time = math.fsum(spell.hours * spell.copies for spell in sample.spells)
    is_suspended = len(all_lives.suspensions) > 0 or sample.is_pooled
    low_rate, high_rate = rate_interval(failures, total_time, settings.confidence, is_suspended)

    spells = _spells_of_known_age(sample, settings.aged)
    lives = _lives(spells)
    steps = empirical.kaplan_meier(lives, settings.confidence) if len(lives.failures) else []
    bins = empirical.frequency_table(lives, steps)

    # A constant rate does not depend on the age, so every spell counts for it.
    constant_rate = Estimate(Exponential, [failures / total_time], [(low_rate, high_rate)])
    problems = []
    if len(steps) >= _FEWEST_DISTINCT_TIMES and len(lives.failures) >= FEWEST_FOR_A_SHAPE:
        candidates, without_peak = estimate_every_law(lives, constant_rate, settings.confidence)
        if without_peak:
            problems.append(no_estimate_warning(sample.name, without_peak))
    else:
        candidates = [constant_rate] if failures else []
        spells = [] if sample.is_pooled else sample.spells
    can_be_tested = bool(spells) and (len(candidates) > 1 or not settings.aged)
    fits = ranked_fits(candidates, lives if can_be_tested else None, bins)
    best = distribution_of(fits[0]) if fits else None

    repair_times = _repair_times(sample.spells)
    mttr = math.fsum(repair_times) / len(repair_times) if repair_times else None
    group = GroupFit(
        name=sample.name,
        label=sample.label,
        units=sample.units,
        failures=failures,
        whole_lives=len(lives.failures),
        suspensions=(sample.units or 0) if sample.is_pooled else int(all_lives.copies.sum()),
        operating_time=total_time,
        failure_rate=failures / total_time if failures else None,
        failure_rate_interval=(low_rate, high_rate),
        mtbf=total_time / failures if failures else None,
        mtbf_interval=(1 / high_rate, 1 / low_rate if low_rate else math.inf),
        mttr=mttr,
        mttr_error=_standard_error(repair_times),
        repairs=len(repair_times),
        availability=None if mttr is None else total_time / (total_time + failures * mttr),
        best=best.name if best else None,
        mean_life=float(best.mean) if best else None,
        gamma_life=_life_outlasted_by(best, settings.gamma) if best else None,
        gamma_life_empirical=_empirical_life(steps, settings.gamma),
        efficiency_retention=_mean_survival(best, settings.service_time) if best else None,
        trend=empirical.trend(
            sample.failure_times, spells, best.survival if best and spells else None
        ),
        fits=tuple(fits),
        frequencies=tuple(bins),
        survival=tuple(steps),
    )
    problems += group_warnings(group, lives, sample.is_pooled, settings.aged)
    return group, problems


def _spells_of_known_age(sample: Sample, aged: bool) -> list[Spell]:
    """Return the spells that start with a new or a repaired unit."""
    if sample.is_pooled:
        return []
    return [spell for spell in sample.spells if spell.start or not aged]


def _lives(spells: Sequence[Spell]) -> Lives:
    failure_times = np.array([spell.hours for spell in spells if spell.failure], float)
    suspended = [spell for spell in spells if not spell.failure and spell.hours > 0]
    times, positions = np.unique([spell.hours for spell in suspended], return_inverse=True)
    copies = np.bincount(positions, [spell.copies for spell in suspended], len(times))
    return Lives(failure_times, times.astype(float), copies.astype(float))


def _repair_times(spells: Sequence[Spell]) -> list[float]:
    entries = (spell.failure for spell in spells if spell.failure)
    return [entry.repair_time for entry in entries if entry.repair_time is not None]


def _standard_error(repair_times: Sequence[float]) -> float | None:
    if len(repair_times) < _FEWEST_FOR_MTTR_ERROR:
        return None
    return float(np.std(repair_times, ddof=1) / len(repair_times) ** 0.5)


def _life_outlasted_by(law: Distribution, share: float) -> float:
    """Return the time that this share of the units outlast, or 0 if it would be negative."""
    with np.errstate(all="ignore"):
        return max(float(law.inverse_survival(share)), 0)


def _empirical_life(steps: Sequence[Step], share: float) -> float | None:
    """Return the first time at which the Kaplan-Meier curve has fallen to this share."""
    return next((step.time for step in steps if step.survival <= share + _ROUNDING), None)


def _mean_survival(law: Distribution, service_time: float) -> float:
    times = (_life_outlasted_by(law, share) for share in _BREAK_SURVIVALS)
    break_points = [time for time in times if 0 < time < service_time]
    area = integrate.quad(law.survival, 0, service_time, points=break_points or None)[0]
    return float(area) / service_time
