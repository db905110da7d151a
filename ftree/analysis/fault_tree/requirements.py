"""Judges the results of an analysis against requirements such as "reliability>=0.8"."""

from collections.abc import Iterable, Sequence

from ftree.analysis.common.requirements import Criterion, Requirement, parse_criteria
from ftree.domain.model import Model
from ftree.domain.operators import REPAIR_LAWS
from ftree.messages import Message, UsageError

from .results import Result

_QUANTITY_KINDS = {"reliability": "share", "probability": "share"}


def criteria_of(requirements: str | float | Iterable[str]) -> list[Criterion]:
    """Parse requirements on the reliability or the probability."""
    return parse_criteria(requirements, _QUANTITY_KINDS)


def judge_results(
    criteria: Sequence[Criterion], results: Sequence[Result], model: Model
) -> tuple[Requirement, ...]:
    """Return the verdict of every criterion on every result."""
    return tuple(_judge(criterion, result, model) for result in results for criterion in criteria)


def _judge(criterion: Criterion, result: Result, model: Model) -> Requirement:
    if criterion.measure == "reliability":
        value, interval = _reliability_and_interval(result, model)
    else:
        value, interval = result.probability, result.interval
    error_is_known = result.method != "estimate" or interval is not None
    return criterion.judge(result.target.key, value, interval, error_is_known)


def _reliability_and_interval(
    result: Result, model: Model
) -> tuple[float | None, tuple[float, float] | None]:
    if result.repaired:
        return result.reliability, None
    if _has_repairs(model, result.target.gate):
        raise UsageError(
            Message(
                'Parts of "{name}" are repaired, so its probability is an unavailability. '
                'The reliability does not follow from it. Require "probability<=..." instead.',
                name=result.name,
            )
        )
    reliability = None if result.probability is None else 1 - result.probability
    if result.interval is None:
        return reliability, None
    low, high = result.interval
    return reliability, (1 - high, 1 - low)


def _has_repairs(model: Model, gate: str) -> bool:
    # The gate of a sequence is not in the model, so for a sequence every event counts.
    events = model.basic_events_below([gate]) if gate in model.gates else []
    return not REPAIR_LAWS.isdisjoint(model.operations_of(events or list(model.basic_events)))
