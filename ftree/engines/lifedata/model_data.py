"""Turns fitted laws into the basic events of a model, each with the uncertainty of its estimate."""

import math
from collections.abc import Iterator, Sequence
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
from ftree.messages import (
    ElementName,
    Joined,
    Message,
    Names,
    Option,
    Problem,
    UsageError,
    use_wording,
    warning,
)

from .results import GroupFit, LawFit, distribution_of

# What an event gets: the best law that Open-PSA has, a constant rate, or a rate with its repair.
DataLaw = Literal["best", "rate", "unavailability"]

# An error factor is the 95th percentile over the median.
_Z_95 = float(special.ndtri(0.95))


def fitted_model(
    groups: Sequence[GroupFit], kind: DataLaw, notes: Sequence[str]
) -> tuple[Model, list[Problem]]:
    """Return a model with a basic event for each group, and the warnings about their laws.

    The `notes` and the warnings become the model's notes, which every report that uses it repeats.
    """
    parameters: dict[str, Parameter] = {}
    events = {}
    chosen_fits = {}
    for group in groups:
        fit = _best_expressible_fit(group) if kind == "best" else None
        if fit is not None:
            chosen_fits[group.name] = fit
        if fit is not None and not distribution_of(fit).is_exponential:
            law = _weibull_law(group, fit, parameters)
        elif kind == "unavailability":
            law = repairable(_failure_rate(group, parameters), _repair_rate(group, parameters))
        else:
            law = exponential(_failure_rate(group, parameters))
        attributes = {
            "failures": str(group.failures),
            "operating-hours": f"{group.operating_time:.10g}",
        }
        events[group.name] = BasicEvent(group.name, law, label=group.label, attributes=attributes)

    problems = list(_warnings(groups, chosen_fits))
    # The notes go into a file, which must be the same whichever interface writes it.
    with use_wording(interface="command line"):
        warning_notes = [problem.message for problem in problems]
    model = Model(
        name="fitted-data",
        gates={},
        basic_events=events,
        house_events={},
        parameters=parameters,
        notes=(*notes, *warning_notes),
    )
    return model, problems


def _best_expressible_fit(group: GroupFit) -> LawFit | None:
    """Return the best fit that is an exponential or a Weibull law, as Open-PSA has no others."""
    for fit in group.fits:
        law = distribution_of(fit)
        if law.is_exponential or law.weibull_parameters:
            return fit
    return None


def _warnings(groups: Sequence[GroupFit], chosen_fits: dict[str, LawFit]) -> Iterator[Problem]:
    replaced = [
        group
        for group in groups
        if group.name in chosen_fits and chosen_fits[group.name].law != group.best
    ]
    if replaced:
        replacements = Joined(
            Message(
                '{written} for {best} in "{group}"',
                written=chosen_fits[group.name].law,
                best=group.best,
                group=group.name,
            )
            for group in replaced
        )
        yield warning(
            Message(
                "Where Open-PSA cannot express the best law, it gets the best that it can: "
                "{replacements}.",
                replacements=replacements,
            ),
            code="law-replaced",
            element=ElementName("element", replaced[0].name),
        )
    if unfailed := [group.name for group in groups if not group.failures]:
        yield warning(
            Message(
                "The rate of {groups} is an upper bound, because no failure was observed.",
                groups=Names(unfailed),
            ),
            code="no-failure",
            element=ElementName("element", unfailed[0]),
        )
    if ageing := [
        name for name, fit in chosen_fits.items() if not distribution_of(fit).is_exponential
    ]:
        yield warning(
            Message(
                "The Weibull law of {groups} counts from a new unit; for a short mission of a "
                "plant long in service, use {option}.",
                groups=Names(ageing),
                option=Option("data-law", "rate"),
            ),
            code="law-of-new-unit",
            element=ElementName("element", ageing[0]),
        )


def _add_parameter(
    parameters: dict[str, Parameter], name: str, value: Expression, unit: str | None = None
) -> str:
    """Define a parameter, and return its name."""
    parameters[name] = Parameter(name, value, unit=unit)
    return name


def _uncertain(estimate: float, log_deviation: float) -> Operation:
    """Return a lognormal deviate whose mean is the estimate, for an analysis without samples."""
    return lognormal(estimate, math.exp(_Z_95 * log_deviation))


def _failure_rate(group: GroupFit, parameters: dict[str, Parameter]) -> str:
    """Define the failure rate as a gamma deviate, or without a failure as its upper bound."""
    rate: Expression
    if group.failures:
        rate = Operation("gamma-deviate", (float(group.failures), 1 / group.operating_time))
    else:
        _, rate = group.failure_rate_interval
    return _add_parameter(parameters, f"{group.name}-fitted-rate", rate, "hours-1")


def _repair_rate(group: GroupFit, parameters: dict[str, Parameter]) -> str:
    if not group.mttr:
        raise UsageError(
            Message(
                '"{group}" has no repair time, which its unavailability needs.', group=group.name
            )
        )
    if group.mttr_error is None:
        # A few repairs cannot show their own scatter, so they are taken as exponential.
        relative_error = group.repairs**-0.5
    else:
        relative_error = group.mttr_error / group.mttr
    rate = _uncertain(1 / group.mttr, relative_error)
    return _add_parameter(parameters, f"{group.name}-fitted-repair-rate", rate, "hours-1")


def _weibull_law(group: GroupFit, fit: LawFit, parameters: dict[str, Parameter]) -> Operation:
    """Return a Weibull law whose parameters carry the uncertainty of the fit.

    The estimates of shape and scale are correlated, but the deviates of Open-PSA are independent.
    So the scale is written as life * exp(offset / shape), through the one quantile of the life
    whose estimate is independent of the shape's.
    """
    shape_and_scale = distribution_of(fit).weibull_parameters
    assert shape_and_scale is not None
    shape, scale = shape_and_scale
    if fit.covariance is None:
        # The shape is fixed by the law. The logarithm of the scale then has this deviation.
        uncertain_scale = _uncertain(scale, (1 / shape) / math.sqrt(group.whole_lives))
        scale_name = _add_parameter(parameters, f"{group.name}-fitted-scale", uncertain_scale)
        # `weibull` would read the name as a time with a unit.
        return Operation("Weibull", (scale_name, shape, 0.0, MISSION_TIME))

    (shape_variance, covariance), (_, scale_variance) = fit.covariance.tolist()
    offset = -shape * covariance / shape_variance
    life_variance = max(scale_variance - covariance**2 / shape_variance, 0)
    uncertain_life = _uncertain(scale * math.exp(-offset / shape), math.sqrt(life_variance))
    uncertain_shape = _uncertain(shape, math.sqrt(shape_variance))
    shape_name = _add_parameter(parameters, f"{group.name}-fitted-shape", uncertain_shape)
    life_name = _add_parameter(parameters, f"{group.name}-fitted-life", uncertain_life)
    factor = Operation("exp", (Operation("div", (offset, shape_name)),))
    return weibull(Operation("mul", (life_name, factor)), shape_name)
