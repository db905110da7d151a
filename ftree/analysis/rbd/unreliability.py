"""F(T) of a top event whose failures can be undone: by the chains of a block, or by its mission."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ftree.analysis.common.behaviour import Behaviour
from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.result_warnings import element_of
from ftree.analysis.fault_tree.results import Result, TimeRedundancy
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.messages import (
    LimitError,
    Message,
    ModelError,
    Option,
    Problem,
    Text,
    sentences,
    warning,
)

from .mission_reliability import SeriesDecomposition, is_block, time_redundancy_steps

if TYPE_CHECKING:
    from ftree.analysis.phased_mission.reliability.gate_failure import MissionFailure

# A reliability that nobody asked for is sought for a top event of at most this many events, and
# only if their number times the number of results is within the second limit.
_MOST_EVENTS, _MOST_EVENTS_IN_ALL = 300, 3000
# The share of the time that is left, so that the results can still be written.
_TIME_SHARE = 0.5


def with_unreliability(
    result: Result,
    snapshot: Snapshot,
    behaviour: Behaviour,
    limits: Limits,
    warnings: list[Problem],
    is_required: bool,
) -> Result:
    """Add F(T) or its bounds to a result whose probability is an unavailability."""
    laws = snapshot.laws or snapshot.tree
    is_of_block = is_block(laws, result.target.gate)
    result = replace(result, repaired=is_of_block and behaviour.is_repaired)
    is_asked = is_required or is_of_block
    failure, cause = None, None
    if is_of_block and not result.fallback and _is_unchanged(result, snapshot, behaviour):
        try:
            if solved := _solved_as_block(result, snapshot, limits):
                return solved
        except (LimitError, ModelError) as error:
            cause = _cause_of(error, limits)
    if result.fallback:
        cause = sentences(
            Message("Its decision diagram could not be built."), result.fallback.cause
        )
    elif _can_be_followed(result, snapshot) and (is_asked or _is_small(result, snapshot)):
        try:
            failure = _follow(result, snapshot, limits, is_required)
        except (LimitError, ModelError, *STOPS) as error:
            cause = _cause_of(error, limits)

    if failure and failure.figure.interval is None:
        exact = Measured(failure.figure.value, Measure.UNRELIABILITY, snapshot.time)
        return _with_figure(result, exact, failure.time_redundancy)
    if is_of_block and laws.system and laws.system.max_interruption and failure is None:
        _refuse_time_redundancy(result, snapshot, limits, cause)
    if failure is None and not is_asked:
        return result
    if is_asked:
        warnings.append(_bounds_warning(result, cause, is_required))
    lower, upper = (failure.figure.interval if failure else None) or (0.0, 1.0)
    steps = failure.time_redundancy if failure else None
    if steps is None:
        lower = max(lower, _least_probability(result, snapshot))
    upper = max(lower, upper)
    bounds = Measured(upper, Measure.UNRELIABILITY, snapshot.time, "upper bound", (lower, upper))
    return _with_figure(result, bounds, steps)


def _is_unchanged(result: Result, snapshot: Snapshot, behaviour: Behaviour) -> bool:
    """Return whether each event has been there from the start, with one law and one life."""
    if snapshot.laws is None:
        return True
    events = snapshot.laws.basic_events_below([result.target.gate])
    has_history = behaviour.is_renewed or behaviour.is_restructured or behaviour.is_demanded
    return not has_history and all(snapshot.ages.get(name) == snapshot.time for name in events)


def _solved_as_block(result: Result, snapshot: Snapshot, limits: Limits) -> Result | None:
    """Solve a block by its own chains. Return None if it has a law that they cannot represent."""
    series = SeriesDecomposition(snapshot.laws or snapshot.tree, result.target.gate, limits)
    if not series.has_reliability or not series.repaired_parts:
        return None
    other_hazard = float(series.hazard_of_other_parts(np.array([snapshot.time]))[0])
    value, steps = -math.expm1(-other_hazard) + 0.0, None
    if series.max_interruption and series.time_redundant_elements:
        failure_rates, repair_rates = series.time_redundant_rates.T
        value, steps = time_redundancy_steps(
            series.max_interruption, failure_rates * snapshot.time, repair_rates, other_hazard
        )
    return _with_figure(result, Measured(value, Measure.UNRELIABILITY, snapshot.time), steps)


def _can_be_followed(result: Result, snapshot: Snapshot) -> bool:
    """Return whether the target is one gate, which the model has at every time."""
    target = result.target
    if target.parts or target.given or result.method != "exact":
        return False
    rewrites_cut_sets = any(substitution.source for substitution in snapshot.plant.substitutions)
    return snapshot.laws is None or (target.kind == "gate" and not rewrites_cut_sets)


def _is_small(result: Result, snapshot: Snapshot) -> bool:
    """Return whether it is worth following a target whose reliability nobody asked for."""
    if result.kind == "sequence":
        return False
    count = len(snapshot.tree.basic_events_below([result.target.gate]))
    return count <= _MOST_EVENTS and count * len(snapshot.targets) <= _MOST_EVENTS_IN_ALL


def _follow(
    result: Result, snapshot: Snapshot, limits: Limits, is_required: bool
) -> "MissionFailure | None":
    from ftree.analysis.phased_mission.reliability.gate_failure import failure_in_mission

    gate = result.target.name if snapshot.laws else result.target.gate
    with limits.share(_TIME_SHARE):
        return failure_in_mission(snapshot, gate, limits, is_required)


def _least_probability(result: Result, snapshot: Snapshot) -> float:
    """Return a lower bound on Q at the end, if the mission really passes through that state."""
    if any(stage.instructions for stage in snapshot.plant.stages):
        return 0.0
    if result.method == "exact":
        return result.probability or 0.0
    return (result.fallback.lower_bound if result.fallback else None) or 0.0


def _with_figure(result: Result, unreliability: Measured, steps: TimeRedundancy | None) -> Result:
    """With time redundancy, F(T) also becomes the probability: a short outage is no failure."""
    if steps is None:
        return replace(result, unreliability=unreliability)
    if unreliability.interval is None:
        unreliability = replace(unreliability, method="time-redundancy")
    return replace(
        result,
        probability=unreliability.value,
        measure=Measure.UNRELIABILITY,
        unreliability=unreliability,
        method="time-redundancy",
        interval=unreliability.interval,
        time_redundancy=steps,
        rare_event_sum=None,
        min_cut_upper_bound=None,
    )


def _refuse_time_redundancy(
    result: Result, snapshot: Snapshot, limits: Limits, cause: Text | None
) -> None:
    """Raise if outages are tolerated, because the unavailability would not answer the question."""
    laws = snapshot.laws or snapshot.tree
    if SeriesDecomposition(laws, result.target.gate, limits).time_redundant_elements:
        refusal = Message('max_interruption cannot be applied to "{name}".', name=result.name)
        raise LimitError(sentences(refusal, cause))


def _cause_of(error: BaseException, limits: Limits) -> Text:
    if isinstance(error, ModelError):
        return error.problems[0].description
    return error.description if isinstance(error, LimitError) else limits.cause(error)


def _bounds_warning(result: Result, cause: Text | None, is_required: bool) -> Problem:
    message = Message('Only bounds are known for the reliability of "{name}".', name=result.name)
    advice = None
    if not is_required:
        advice = Message("With {require}, ftree works longer on them.", require=Option("require"))
    description = sentences(message, cause, advice)
    return warning(description, code="no-reliability", element=element_of(result.target))
