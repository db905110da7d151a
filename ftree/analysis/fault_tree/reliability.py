"""Says which measure a result's probability is, and adds the reliability over the mission."""

from dataclasses import replace

from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.common.snapshot import Snapshot
from ftree.engines.boolean.limits import Limits
from ftree.messages import Problem

from .monotony import falls_with_time
from .results import Result


def with_reliability(
    result: Result,
    snapshot: Snapshot,
    limits: Limits,
    warnings: list[Problem],
    is_required: bool = False,
) -> Result:
    """Return the result with its measure, its unreliability F(T) and its reliability.

    Unless a requirement depends on the reliability, it gets only a little work.
    """
    behaviour = behaviour_of(snapshot, result.target)
    if not behaviour.can_recover and not falls_with_time(result, snapshot, limits):
        result = replace(result, measure=Measure.UNRELIABILITY)
    if result.probability is None:
        return result
    system = snapshot.tree.system
    if system and system.max_interruption:
        from ftree.analysis.rbd.mission_reliability import SeriesDecomposition

        laws = snapshot.laws or snapshot.tree
        warnings += SeriesDecomposition(laws, result.target.gate, limits).warnings()

    if result.measure == Measure.UNRELIABILITY or snapshot.time == 0:
        unreliability: Measured | None = Measured(
            result.probability, Measure.UNRELIABILITY, snapshot.time, result.method, result.interval
        )
    else:
        from ftree.analysis.rbd.unreliability import with_unreliability

        result = with_unreliability(result, snapshot, behaviour, limits, warnings, is_required)
        unreliability = result.unreliability
    if unreliability is None:
        return result
    if result.kind == "sequence" and not is_required:
        # A sequence is an outcome of its initiating event, and not a thing that works or fails.
        return replace(result, unreliability=unreliability)
    interval = unreliability.interval
    return replace(
        result,
        unreliability=unreliability,
        reliability=None if unreliability.method == "upper bound" else 1 - unreliability.value,
        reliability_interval=(1 - interval[1], 1 - interval[0]) if interval else None,
    )
