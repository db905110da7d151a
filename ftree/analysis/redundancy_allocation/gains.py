"""What a plan buys, and what whole-system redundancy would."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ftree.analysis.common.ratios import gain_of
from ftree.analysis.rbd.mission_reliability import SeriesDecomposition, hazard
from ftree.domain.evaluation.functions import BRANCHES
from ftree.domain.laws.unavailability import Array
from ftree.domain.rbd import Duration, Element, System
from ftree.domain.transforms.spares import with_spares
from ftree.engines.markov.group_laws import part_probabilities
from ftree.messages import LimitError, ModelError

from .problem import Choices
from .results import Gain, Strategy

_STEP = 0.1
# The share of the whole area that one step may leave in doubt.
_FINEST = 1e-7


def gains(before: SeriesDecomposition, after: SeriesDecomposition, time: float) -> tuple[Gain, ...]:
    old, new = _figures(before, time), _figures(after, time)
    return tuple(Gain(key, old[key], new[key], gain_of(old[key], new[key])) for key in old)


def _figures(mission: SeriesDecomposition, time: float) -> dict[str, float | None]:
    failure = mission.failure(np.array([time]))
    timed = time > 0 and mission.model.depends_on_time(mission.events)
    lasting = timed and mission.is_reliability
    figures = {
        "reliability": 1 - float(failure[0]),
        "probability": float(failure[0]),
        "mean_time_to_failure": None,
        "failure_rate": float(hazard(failure)[0]) / time if lasting else None,
        "downtime": None,
    }
    # A law may not hold far past the mission, and a large state graph may not reach there.
    with suppress(LimitError, ModelError):
        if timed:
            figures["downtime"] = _downtime(mission, time)
        if lasting and not mission.riders:
            figures["mean_time_to_failure"] = _mean_life(mission, time)
    return figures


def _downtime(mission: SeriesDecomposition, time: float) -> float:
    model = mission.model
    if model.operations_of(mission.events) & BRANCHES.keys():
        from ftree.analysis.phased_mission.timeline import downtime

        return downtime(model, mission.top, time, mission.resources)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    edges = time * np.union1d(np.geomspace(1e-7, 1, 15), np.linspace(0, 1, 17))
    halves = np.diff(edges)[:, None] / 2
    down = mission.down((edges[:-1, None] + halves * (nodes + 1)).ravel())
    return float(down @ (halves * weights).ravel())


def _mean_life(mission: SeriesDecomposition, time: float) -> float:
    """Even steps of log time sum a smooth curve to many digits. A steep one is cut finer."""

    def surviving(times: Array) -> Array:
        alive = 1 - mission.failure(times)
        return np.where(alive > 1e-14, alive, 0)

    alive = surviving(times := time * np.exp(np.arange(-25, 45, _STEP)))
    if alive[-1]:
        return math.inf
    area = float(alive @ times) * _STEP
    if math.isclose(area, 2 * _STEP * alive[::2] @ times[::2], rel_tol=1e-6):
        return area
    while len(steep := np.flatnonzero(-np.diff(alive) * np.diff(times) > _FINEST * area)):
        middles = (times[steep] + times[steep + 1]) / 2
        times, alive = (
            np.insert(times, steep + 1, middles),
            np.insert(alive, steep + 1, surviving(middles)),
        )
    return float((alive[1:] + alive[:-1]) @ np.diff(times)) / 2


def strategies(choices: Choices, time: float, spare: str, standby: float) -> Iterator[Strategy]:
    mission = choices.mission
    half, failure = mission.failure(np.array([time / 2, time]))
    constant = math.isclose(2 * hazard(half), hazard(failure), rel_tol=1e-9) and 0 < failure < 1
    waits = standby < 1 and constant and not mission.repaired and mission.is_reliability
    for count in range(1, int(choices.most.max(initial=0)) + 1):
        plan, whole = np.minimum(choices.most, count), float(failure) ** (count + 1)
        if waits:
            one = Element(name="", life=Duration("erlang", rate=float(hazard(failure)) / time))
            copies = with_spares(
                System(top=None, elements={"": one}, blocks={}), {"": count}, standby
            )
            whole = float(part_probabilities(copies, {}, "", np.array(time))[0])
        try:
            each = float(choices.failure(plan[None])[0])
        except LimitError:
            return
        yield Strategy(
            spares=count,
            whole_system=1 - whole,
            whole_system_spare=spare if waits else "hot",
            whole_system_cost=count * choices.cost_of_a_copy(),
            element_by_element=1 - each,
            element_by_element_cost=float(plan @ choices.costs[:, 0]),
        )
