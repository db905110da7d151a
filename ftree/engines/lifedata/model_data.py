"""Fitted laws as the basic events of a model, each with the uncertainty of its estimate."""

import math
from collections.abc import Sequence
from typing import Literal

from scipy import special

from ftree.domain.events import BasicEvent
from ftree.domain.expressions import (
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    exponential,
    lognormal,
    repairable,
    weibull,
)
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.messages import UsageError

from .groups import GroupFit, LawFit

DataLaw = Literal["best", "rate", "unavailability"]

_EXPRESSIBLE = ("exponential", "weibull", "rayleigh")
_Z95 = float(special.ndtri(0.95))


def model_data(
    groups: Sequence[GroupFit], kind: DataLaw, notes: Sequence[str]
) -> tuple[Model, list[str]]:
    """Also says where a law is not the best one. The notes go into every report that uses it."""
    events, parameters, cautions, ageing = {}, dict[str, Parameter](), [], []
    swapped = []
    for group in groups:
        usable = [own for own in group.fits if own.law in _EXPRESSIBLE] if kind == "best" else []
        if usable and usable[0].law != group.best:
            swapped.append(f'{usable[0].law} for {group.best} in "{group.name}"')
        if usable and usable[0].law != "exponential":
            law = _weibull(group, usable[0], parameters)
            ageing.append(group.name)
        elif kind == "unavailability":
            law = repairable(_rate(group, parameters), _repair_rate(group, parameters))
        else:
            law = exponential(_rate(group, parameters))
        source = {
            "failures": str(group.failures),
            "operating-hours": f"{group.operating_time:.10g}",
        }
        events[group.name] = BasicEvent(group.name, law, label=group.label, attributes=source)
    if swapped:
        cautions.append(
            "where Open-PSA cannot express the best law, it gets the best that it can: "
            + ", ".join(swapped)
        )
    if bounded := [group.name for group in groups if not group.failures]:
        cautions.append(f"the rate of {quoted(bounded)} is an upper bound, for want of any failure")
    if ageing:
        cautions.append(
            f"the Weibull law of {quoted(ageing)} counts from a new unit; for a short mission of a "
            "plant long in service, use --data-law rate"
        )
    sentences = (*notes, *(f"{own[0].upper()}{own[1:]}." for own in cautions))
    data = Model(
        name="fitted-data",
        gates={},
        basic_events=events,
        house_events={},
        parameters=parameters,
        notes=sentences,
    )
    return data, cautions


def _add(
    parameters: dict[str, Parameter], name: str, value: Expression, unit: str | None = None
) -> str:
    parameters[name] = Parameter(name, value, unit=unit)
    return name


def _spread(value: float, log_deviation: float) -> Operation:
    """Its mean is the estimate, so that an analysis without samples uses just that."""
    return lognormal(value, math.exp(_Z95 * log_deviation))


def _rate(group: GroupFit, parameters: dict[str, Parameter]) -> str:
    rate: Expression = group.failure_rate_interval[1]
    if group.failures:
        rate = Operation("gamma-deviate", (float(group.failures), 1 / group.operating_time))
    return _add(parameters, f"{group.name}-fitted-rate", rate, "hours-1")


def _repair_rate(group: GroupFit, parameters: dict[str, Parameter]) -> str:
    if not group.mttr:
        raise UsageError(f'"{group.name}" has no repair time, which its unavailability needs')
    # A few repairs cannot show their own scatter, so they are taken as exponential.
    error = group.repairs**-0.5 if group.mttr_error is None else group.mttr_error / group.mttr
    return _add(
        parameters, f"{group.name}-fitted-repair-rate", _spread(1 / group.mttr, error), "hours-1"
    )


def _weibull(group: GroupFit, fit: LawFit, parameters: dict[str, Parameter]) -> Operation:
    """The estimates of shape and scale are correlated, and Open-PSA's deviates are independent.

    So the scale is written through the one life whose estimate is independent of the shape's.
    """
    if fit.covariance is None:
        own = _spread(math.sqrt(2) * fit.parameters["sigma"], 0.5 / math.sqrt(group.whole_lives))
        name = _add(parameters, f"{group.name}-fitted-scale", own)
        return Operation("Weibull", (name, 2.0, 0.0, MISSION_TIME))
    (of_shape, both), (_, of_scale) = fit.covariance.tolist()
    shape, scale = fit.parameters["shape"], fit.parameters["scale"]
    lever = -shape * both / of_shape
    life = _spread(
        scale * math.exp(-lever / shape), math.sqrt(max(of_scale - both**2 / of_shape, 0))
    )
    shape_name = _add(parameters, f"{group.name}-fitted-shape", _spread(shape, math.sqrt(of_shape)))
    life_name = _add(parameters, f"{group.name}-fitted-life", life)
    factor = Operation("exp", (Operation("div", (lever, shape_name)),))
    return weibull(Operation("mul", (life_name, factor)), shape_name)
