"""Judges the results of an analysis against requirements such as "reliability>=0.8"."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.requirements import Criterion, Requirement, parse_criteria
from ftree.analysis.common.snapshot import Snapshot
from ftree.messages import Message, Problem, warning

from .result_warnings import element_of
from .results import Result

_Requirements: TypeAlias = str | float | Iterable[str] | None
_Interval: TypeAlias = tuple[float, float] | None

_QUANTITY_KINDS = {"reliability": "share", "probability": "share", "mean_probability": "share"}


def criteria_of(requirements: _Requirements) -> list[Criterion]:
    """Parse requirements on the reliability, the probability or the mean probability."""
    return parse_criteria(requirements, _QUANTITY_KINDS)


def requires_reliability(requirements: _Requirements) -> bool:
    """Return whether any requirement is on the reliability."""
    return any(criterion.measure == "reliability" for criterion in criteria_of(requirements))


def requires_mean(requirements: _Requirements) -> bool:
    """Return whether any requirement is on the mean probability."""
    return any(criterion.measure == "mean_probability" for criterion in criteria_of(requirements))


def judge_results(
    criteria: Sequence[Criterion], results: Sequence[Result]
) -> tuple[Requirement, ...]:
    """Return the verdict of every criterion on every result."""
    return tuple(_judge(criterion, result) for result in results for criterion in criteria)


def requirement_warnings(
    criteria: Sequence[Criterion], results: Sequence[Result], snapshot: Snapshot
) -> Iterator[Problem]:
    """Warn where a verdict rests on one instant of a sawtooth, or on two figures that disagree."""
    for result in results:
        element = element_of(result.target)
        for criterion in criteria:
            values = {"requirement": criterion.text, "name": result.target.key}
            if _strict_figure_disagrees(criterion, result):
                text = Message(
                    'For "{name}", the design method for time redundancy and the strict figure '
                    "disagree on {requirement}. The strict figure counts every long outage.",
                    **values,
                )
                yield warning(text, code="time-redundancy-disagrees", element=element)
            elif _judges_one_instant(criterion, result, snapshot):
                text = Message(
                    'Parts of "{name}" are tested or renewed, so {requirement} judges only one '
                    'instant of a sawtooth. For the average, require "mean_probability".',
                    **values,
                )
                yield warning(text, code="requirement-on-one-instant", element=element)


def _judges_one_instant(criterion: Criterion, result: Result, snapshot: Snapshot) -> bool:
    if criterion.measure != "probability" or result.time_redundancy:
        return False
    return behaviour_of(snapshot, result.target).is_sawtooth


def _judge(criterion: Criterion, result: Result) -> Requirement:
    value, interval = _figure_of(criterion, result)
    if _strict_figure_disagrees(criterion, result):
        interval = _with_strict_figure(criterion, result)
    is_bounded = criterion.measure == "reliability" and value is None
    if is_bounded and interval:
        # The verdict rests on both bounds, so either can stand for the value that is not known.
        return replace(criterion.judge(result.target.key, interval[0], interval), value=None)
    error_is_known = result.method != "estimate" or interval is not None
    return criterion.judge(result.target.key, value, interval, error_is_known)


def _figure_of(criterion: Criterion, result: Result) -> tuple[float | None, _Interval]:
    if criterion.measure == "reliability":
        return result.reliability, result.reliability_interval
    if criterion.measure == "probability":
        return result.probability, result.interval
    return result.mean_probability, None


def _with_strict_figure(criterion: Criterion, result: Result) -> _Interval:
    """Return the span of the design method's figure and the strict one, if there are both."""
    if result.time_redundancy is None or criterion.measure == "mean_probability":
        return None
    value, interval = _figure_of(criterion, result)
    strict = result.time_redundancy.strict
    ends = [strict if criterion.measure == "reliability" else 1 - strict, *(interval or ())]
    if value is not None:
        ends.append(value)
    return min(ends), max(ends)


def _strict_figure_disagrees(criterion: Criterion, result: Result) -> bool:
    span = _with_strict_figure(criterion, result)
    return span is not None and criterion.judge(result.name, span[0], span).verdict == "undecided"
