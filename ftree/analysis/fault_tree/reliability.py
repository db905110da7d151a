"""Says which measure a result's probability is, and adds the reliability over the mission."""

from dataclasses import replace

from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.measures import Measure
from ftree.analysis.common.snapshot import Snapshot
from ftree.engines.boolean.limits import Limits
from ftree.messages import Problem

from .results import Result


def with_reliability(
    result: Result, snapshot: Snapshot, limits: Limits, warnings: list[Problem]
) -> Result:
    """Return the result with its measure and its reliability."""
    if not behaviour_of(snapshot, result.target).can_recover:
        result = replace(result, measure=Measure.UNRELIABILITY)
    if snapshot.tree.system is None:
        return result
    from ftree.analysis.rbd import mission_reliability

    return mission_reliability.with_reliability(
        result, snapshot.tree, snapshot.time, limits, warnings
    )
