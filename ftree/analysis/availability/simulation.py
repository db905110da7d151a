"""The figures of a simulated system, each with its 99% interval."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np
from scipy import special

from ftree.domain.laws.unavailability import Array
from ftree.domain.names import quoted
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.domain.rbd import System
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.steady import Steady
from ftree.engines.simulation.repairable import Plant
from ftree.messages import LimitError

from .results import Solution

RISK = 0.01
_BATCHES = 40
# Of the batches, how many let the plant forget that it was new.
_WARMING = 4
_FEWEST_FAILURES = 100
_MOST_RUNS = 2000


def long_run(
    system: System,
    root: str,
    parts: Sequence[tuple[str, ...]],
    stops: bool,
    samples: int,
    seed: int,
    resources: Limits,
) -> Solution:
    """One long run of so many failures of elements, in batches that are nearly independent."""
    plant = Plant(system, root, stops, seed)
    run, failed, downs = plant.run(), Counter[str](), [0.0] * len(parts)
    batches, working = [], True
    for batch in range(-_WARMING, _BATCHES):
        up = down = failures = 0.0
        for step, (wait, name) in enumerate(islice(run, 2 * samples // _BATCHES)):
            if wait == math.inf:
                return Solution("simulation", Steady(1, 0, 0))
            if step % 4096 == 0:
                resources.budget.check()
            works = plant.works
            failed[name] += works[name]
            failures, working = failures + (working and not works[root]), works[root]
            if working:
                up += wait
                continue
            down += wait
            for index, names in enumerate(parts if batch >= 0 else ()):
                downs[index] += wait * (not all(map(works.__getitem__, names)))
        batches += [(up, down, failures)] * (batch >= 0)
        resources.tell(f"{max(batch, 0)} of {_BATCHES} batches")
    ups, lost, counts = np.array(batches).T
    if counts.sum() < _FEWEST_FAILURES:
        raise LimitError(
            f'"{root}" failed {counts.sum():.0f} times in {samples:,} failures of its elements, '
            f"too seldom to measure; raise --samples, or fit Erlang laws and use --method exact"
        )
    total = ups + lost
    low, high = _ratio(lost, total)
    intervals = {
        "availability": (max(1 - high, 0), 1 - low),
        "unavailability": (low, min(high, 1)),
        "downtime": (low * HOURS_A_YEAR, min(high, 1) * HOURS_A_YEAR),
        "mtbf": _ratio(ups, counts),
        "mttr": _ratio(lost, counts),
        "failure_frequency": _ratio(counts, total),
    }
    steady = Steady(*(float(own.sum() / total.sum()) for own in (ups, lost, counts)))
    solution = Solution("simulation", steady, None, downs, intervals)
    if rare := [
        e.name for e in plant.leaves if failed[e.name] < 30 and e.life and e.life.mean < math.inf
    ]:
        solution.warnings.append(
            f"{quoted(rare)} failed under 30 times in the simulation, so the intervals may miss "
            "their part; raise --samples"
        )
    return solution


def _ratio(top: Array, bottom: Array) -> tuple[float, float]:
    """On a logarithmic scale, since the sums are skewed when failures are few."""
    ratio = float(top.sum() / bottom.sum())
    error = float(np.std(top - ratio * bottom, ddof=1) / top.mean()) / math.sqrt(len(top))
    factor = math.exp(float(special.stdtrit(len(top) - 1, 1 - RISK / 2)) * error)
    return ratio / factor, ratio * factor


def from_new(
    solution: Solution, plant: Plant, root: str, times: Array, samples: int, resources: Limits
) -> None:
    """Adds the first failure and the curves, from as many fresh runs as the same work allows."""
    steady, size = solution.steady, len(plant.leaves)
    if not steady.frequency or solution.intervals is None:
        return
    pace = sum(1 / own.life.mean for own in plant.leaves if own.life)
    runs = int(min(_MOST_RUNS, samples / (pace * steady.mtbf + size)))
    firsts, events = list[float](), 0
    while len(firsts) < runs and events < 20 * samples:
        resources.budget.check()
        now = 0.0
        for wait, _ in islice(plant.run(), 20 * samples):
            if not plant.works[root]:
                break
            now, events = now + wait, events + 1
        firsts.append(now)
    if runs >= 30 and events < 20 * samples:
        lives = np.array(firsts)
        solution.mttff, solution.reliable = (
            float(lives.mean()),
            (lives > times[:, None]).mean(axis=1),
        )
        alive = int((lives > times[-1]).sum())
        low = special.betaincinv(alive, runs - alive + 1, RISK / 2) if alive else 0
        high = special.betaincinv(alive + 1, runs - alive, 1 - RISK / 2) if alive < runs else 1
        solution.intervals |= {
            "mttff": _ratio(lives, np.ones(runs)),
            "reliability": (float(low), float(high)),
        }
    # The curve of availability is followed only as far as that work reaches.
    horizon = min(times[-1], samples / _MOST_RUNS / 2 / pace)
    near, up, runs = (
        times[times <= horizon].tolist(),
        np.zeros(len(times)),
        min(_MOST_RUNS, samples // size),
    )
    for _ in range(runs if runs >= 100 else 0):
        resources.budget.check()
        now, index = 0.0, 0
        for wait, _ in plant.run():
            now += wait
            while index < len(near) and near[index] < now:
                up[index], index = up[index] + plant.works[root], index + 1
            if index == len(near):
                break
    solution.available = np.where(times <= horizon, up / runs, np.nan) if runs >= 100 else None
