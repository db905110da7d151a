"""How long, or how many units, to observe in order to estimate a failure rate."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from typing import NamedTuple

from ftree.analysis.common.options import NumberOption, Options, options_to_repeat
from ftree.domain.quantities import HOURS_A_YEAR, to_period
from ftree.messages import Message, Option, UsageError, english_texts, warning
from ftree.registry import Displayed

_DEFAULT_CONFIDENCE = 0.9
_DEFAULT_ERROR = 0.15
_SMALLEST_ERROR = 1e-4
_LARGEST_FACTOR = 1e12
# A rounding error must not add a whole unit to the plan.
_ROUNDING_MARGIN = 1e-12
# Programs may compare `Plan.formula`, so these words never change.
_GIVEN_FACTOR = Message("x is given")
_COMPUTED_FACTOR = Message("x is the least whole number for which chi2(g; 2x + 2) / 2x <= 1 + d")


@dataclass(frozen=True, kw_only=True)
class Plan(Displayed):
    """A plan of observation, in which each failed unit is replaced.

    Attributes
    ----------
    factor : float
        The number of failures, x, that the observation is expected to see.
    formula : str
        How the factor was found.
    confidence : float or None
        The confidence level, g. It is None if only the factor was given.
    error : float or None
        The relative error, d. It is None if only the factor was given.
    mtbf : float
        The expected mean time between failures, in hours.
    units : int
        The number of units to observe.
    time : float
        The time of observation, in hours.
    years : float
        The same time, in years.
    options : mapping
        The options of the call, so that a report can repeat them.
    warnings : tuple of str
        The options that had no effect.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.plan(mtbf="5y", time="2y", factor=100)
    >>> result.units, result.years
    (250, 2.0)
    """

    factor: float
    formula: str
    confidence: float | None
    error: float | None
    mtbf: float
    units: int
    time: float
    years: float
    options: Options = field(repr=False)
    warnings: tuple[str, ...] = ()


class _Options(NamedTuple):
    mtbf: float | str
    units: int | None
    time: float | str | None
    confidence: NumberOption
    error: NumberOption
    factor: NumberOption


def plan(
    *,
    mtbf: float | str,
    units: int | None = None,
    time: float | str | None = None,
    confidence: float | None = None,
    error: float | None = None,
    factor: float | None = None,
) -> Plan:
    """Find how long to observe a number of units, or how many units to observe for a time.

    The plan has `units` * `time` = x * `mtbf`. The factor x is the smallest number of failures
    after which the one-sided chi-square upper limit of the failure rate is within the relative
    `error` of its estimate.

    Parameters
    ----------
    mtbf : float or str
        The expected mean time between failures, in hours or as text such as "5y".
    units : int, optional
        The number of units that are observed. Give either this or `time`.
    time : float or str, optional
        The time of observation, in hours or as text such as "2y".
    confidence : float, optional
        The confidence level, from 0.5 to below 1. The default is 0.9.
    error : float, optional
        The relative error, from 0.0001 to 1. The default is 0.15.
    factor : float, optional
        The factor x, for example from the table of a standard. It is then not computed.

    Returns
    -------
    Plan
        The number of units, the time, and the factor.

    Raises
    ------
    UsageError
        If both or neither of `units` and `time` are given, or if a number is out of its range.

    Examples
    --------
    >>> import ftree
    >>> round(ftree.plan(mtbf="5y", units=130, factor=114).years, 3)
    4.385
    """
    options = options_to_repeat(_Options(mtbf, units, time, confidence, error, factor))
    _check_arguments(units, time, factor)
    warnings = []
    formula = _GIVEN_FACTOR
    if factor is None:
        confidence = _DEFAULT_CONFIDENCE if confidence is None else confidence
        error = _DEFAULT_ERROR if error is None else error
        factor = _failures_needed(confidence, error)
        formula = _COMPUTED_FACTOR
    elif confidence is not None or error is not None:
        message = Message("The factor is given, so the confidence and the error only describe it.")
        warnings.append(warning(message, code="unused-option"))
    mtbf_hours = to_period(mtbf)
    unit_hours = factor * mtbf_hours
    hours = unit_hours / (units or 1) if time is None else to_period(time)
    return Plan(
        factor=factor,
        formula=formula.english(),
        confidence=confidence,
        error=error,
        mtbf=mtbf_hours,
        units=units or math.ceil(unit_hours / hours * (1 - _ROUNDING_MARGIN)),
        time=hours,
        years=hours / HOURS_A_YEAR,
        options=options,
        warnings=english_texts(warnings),
    )


def _check_arguments(units: int | None, time: float | str | None, factor: float | None) -> None:
    if (units is None) == (time is None):
        raise UsageError(
            Message(
                "Give either {units} or {time}. The other one is then computed.",
                units=Option("units"),
                time=Option("time"),
            )
        )
    if units is not None and not (isinstance(units, int) and units >= 1):
        raise UsageError(
            Message(
                "The number of units must be a whole number from 1 up, not {value}.",
                value=str(units),
            )
        )
    if factor is not None and not 0 < factor < _LARGEST_FACTOR:
        raise UsageError(
            Message(
                "The factor must be above 0 and below {limit:g}, and {value:g} is not.",
                limit=_LARGEST_FACTOR,
                value=factor,
            )
        )


def _failures_needed(confidence: float, error: float) -> int:
    """Return the least x for which chi2(confidence; 2x + 2) / 2x <= 1 + error, by bisection."""
    from scipy.special import gammaincinv

    if not 0.5 <= confidence < 1 or not _SMALLEST_ERROR <= error <= 1:
        raise UsageError(
            Message("The confidence must be from 0.5 to below 1, and the error from 0.0001 to 1.")
        )

    def is_enough(failures: int) -> bool:
        return bool(gammaincinv(failures + 1, confidence) <= failures * (1 + error))

    candidates = range(1, 2**40)
    return candidates[bisect_left(candidates, True, key=is_enough)]
