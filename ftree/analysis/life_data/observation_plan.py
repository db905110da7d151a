"""How long, or how many units, to observe."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field

from ftree.analysis.common.options import Options, options_given
from ftree.domain.quantities import HOURS_A_YEAR, to_period
from ftree.messages import UsageError
from ftree.registry import Displayed


@dataclass(frozen=True, kw_only=True)
class Plan(Displayed):
    """`units` watched for `time` hours see about `factor` failures. Failed units are replaced."""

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


def plan(
    *,
    mtbf: float | str,
    units: int | None = None,
    time: float | str | None = None,
    confidence: float | None = None,
    error: float | None = None,
    factor: float | None = None,
) -> Plan:
    """The `time` to watch so many `units`, or the units to watch for that time: x `mtbf` / N.

    The factor x is the fewest failures after which the rate's one-sided upper limit, at the
    `confidence` (0.9), is within the relative `error` (0.15) of its estimate; or it is given.

    >>> import ftree
    >>> round(ftree.plan(mtbf="5y", units=130, factor=114).years, 3)
    4.385
    """
    options = options_given(locals())
    if (units is None) == (time is None):
        raise UsageError("give either the number of --units or the --time, and get the other")
    if units is not None and not (isinstance(units, int) and units >= 1):
        raise UsageError(f"the number of units must be 1, 2, 3, ..., not {units}")
    formula, idle = "x is given", confidence is not None or error is not None
    if factor is None:
        confidence, error = (
            0.9 if confidence is None else confidence,
            0.15 if error is None else error,
        )
        factor, idle = _failures(confidence, error), False
        formula = "x is the least whole number for which chi2(g; 2x + 2) / 2x <= 1 + d"
    elif not 0 < factor < 1e12:
        raise UsageError(f"the factor must be above 0, and {factor:g} is not")
    mean = to_period(mtbf)
    hours = to_period(time) if time is not None else factor * mean / (units or 1)
    return Plan(
        factor=factor,
        formula=formula,
        confidence=confidence,
        error=error,
        mtbf=mean,
        units=units or math.ceil(factor * mean / hours * (1 - 1e-12)),
        time=hours,
        years=hours / HOURS_A_YEAR,
        options=options,
        warnings=("the factor is given, so the confidence and the error only describe it",) * idle,
    )


def _failures(confidence: float, error: float) -> int:
    from scipy.special import gammaincinv

    if not 0.5 <= confidence < 1 or not 1e-4 <= error <= 1:
        raise UsageError(
            "the confidence must be from 0.5 to below 1, and the error from 0.0001 to 1"
        )
    counts = range(1, 2**40)
    return counts[
        bisect_left(counts, True, key=lambda x: gammaincinv(x + 1, confidence) <= x * (1 + error))
    ]
