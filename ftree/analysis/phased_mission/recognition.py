"""Which behaviour the expression of a law stands for."""

import math

import numpy as np

from ftree.domain.evaluation.units import hours_per_unit
from ftree.domain.expressions import TIME_UNITS, Expression, Operation, operations_in
from ftree.domain.model import Model
from ftree.domain.operators import GROUPS
from ftree.engines.markov.evaluation import evaluator_at

from .component_models import (
    Behaviour,
    Exponential,
    Fixed,
    Repaired,
    Tested,
    Weibull,
    Written,
    hazard_of,
)


def behaviour_of(model: Model, event: str, horizon: float) -> Behaviour:
    """The event must have a law. `horizon` is the greatest age that it can reach."""
    at_zero, law = (
        evaluator_at(model, 0.0).probabilities([event]),
        model.basic_events[event].probability,
    )
    assert law is not None
    group = model.group_of.get(law) if isinstance(law, str) else None
    if not model.depends_on_time([event]):
        fixed = Fixed(float(hazard_of(*at_zero)[0]))
        if group and isinstance(law, str):
            # What the part has gathered under the group's other laws is still shared out.
            fixed.share = float(evaluator_at(model, 0.0).arguments(*_defined(model, law))[-1])
        return fixed
    share, operation, unit = _factored(model, law)
    known = _standard(model, operation, unit) if 0 <= share <= 1 else None
    # Only of a common cause is it known what a share of a repaired part means.
    if known is not None and (share == 1 or group or not known.repaired):
        known.share, known.common_cause = share, group is not None
        return known
    repairs = model.operations_of([event]) & {"GLM", "periodic-test", GROUPS[1]}
    written = Written(model, event, horizon, bool(repairs))
    written.common_cause = group is not None
    return written


def _defined(
    model: Model, law: Expression, unit: str | None = None
) -> tuple[Operation, str | None]:
    while isinstance(law, str):
        parameter = model.parameters[law]
        law, unit = parameter.value, parameter.unit
    assert isinstance(law, Operation)
    return law, unit


def _factored(model: Model, law: Expression) -> tuple[float, Operation, str | None]:
    """A law of time as a constant times the rest, with the unit that the rest is defined in."""
    share, (operation, unit) = 1.0, _defined(model, law)
    while operation.name == "mul" and unit not in TIME_UNITS:
        values = evaluator_at(model, [0.0]).arguments(operation, unit)
        timed = [own for own, value in zip(operation.arguments, values, strict=True) if value.ndim]
        if len(timed) != 1 or _defined(model, timed[0])[1] in TIME_UNITS:
            break
        share *= math.prod(float(value) for value in values if not value.ndim)
        operation, unit = _defined(model, timed[0], unit)
    return share, operation, unit


def _standard(model: Model, law: Operation, unit: str | None) -> Behaviour | None:
    """A built-in law whose last argument is the time, and whose others are constant."""
    if law.name not in ("exponential", "Weibull", "GLM", "periodic-test"):
        return None
    ages, clock = np.array([0, 1e-3, 1, 7e3, 1e9]), hours_per_unit(operations_in(law), unit)
    *values, time = evaluator_at(model, ages).arguments(law, unit)
    if (
        any(v.ndim for v in values)
        or not time.ndim
        or not np.allclose(time * clock, ages, 1e-14, 0)
    ):
        return None
    numbers = [float(value) for value in values]
    match law.name, numbers:
        case "exponential", [rate]:
            return Exponential(rate / clock)
        case "Weibull", [scale, shape, shift]:
            return Weibull(scale * clock, shape, shift * clock)
        case "GLM", [initial, rate, repair]:
            return Repaired(rate / clock, repair / clock, initial)
        case _, [rate, interval, first]:
            return Tested(rate / clock, interval * clock, first * clock)
        case _, [rate, repair, interval, first]:
            return Tested(rate / clock, interval * clock, first * clock, repair / clock)
    rate, in_test, repair, interval, first, breaks, length, works, coverage, restart = numbers
    return Tested(
        rate / clock,
        interval * clock,
        first * clock,
        repair_rate=repair / clock,
        rate_in_test=in_test / clock,
        test_breaks=breaks,
        test_length=length * clock,
        works_in_test=works != 0,
        coverage=coverage,
        bad_restart=restart,
    )
