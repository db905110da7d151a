"""The reliability of a new system, and the mean time to its first failure (MTTFF)."""

import math
from collections.abc import Sequence

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.rbd import System
from ftree.engines.markov.chains import Chain
from ftree.engines.markov.steady import mean_time_to_failure
from ftree.engines.markov.transient import transient_probabilities

from .solution import Solution
from .subsystems import SubsystemSolution

# The reliability is integrated by the trapezoidal rule over log(time / MTBF), in this range.
_LOG_TIME_RANGE = (-26, 8)
# Erlang lives give a steeper curve, which needs a smaller step.
_STEP_FOR_EXPONENTIAL_LIVES = 0.3
_STEP_FOR_ERLANG_LIVES = 0.04
# The integral is complete only if its last term is below this fraction of it.
_NEGLIGIBLE_TAIL = 1e-10


def chain_reliability(chain: Chain, times: Array) -> Array:
    """Return the probability that a chain has not entered a down state by each time."""
    return transient_probabilities(chain.until_failure(), times)[1]


def reliability_and_mttff(
    subsystems: Sequence[SubsystemSolution], times: Array, mtbf: float, lives_are_exponential: bool
) -> tuple[Array | None, float | None]:
    """Return the reliability of a series at each time, and its MTTFF. None means not known.

    Until the first failure the subsystems are independent, so their reliabilities are multiplied.
    """
    chains = [subsystem.chain for subsystem in subsystems if subsystem.chain]
    if len(chains) < len(subsystems):
        return None, None
    if len(chains) == 1:
        return chain_reliability(chains[0], times), mean_time_to_failure(chains[0])
    if mtbf == math.inf and all(chain.up.all() for chain in chains):
        return np.ones_like(times), math.inf
    step = _STEP_FOR_EXPONENTIAL_LIVES if lives_are_exponential else _STEP_FOR_ERLANG_LIVES
    grid = mtbf * np.exp(np.arange(*_LOG_TIME_RANGE, step)) if mtbf < math.inf else np.empty(0)
    all_times = np.append(times, grid)
    reliability = np.prod([chain_reliability(chain, all_times) for chain in chains], axis=0)
    areas = reliability[len(times) :] * grid * step
    is_complete = len(grid) > 0 and areas[-1] < _NEGLIGIBLE_TAIL * areas.sum()
    return reliability[: len(times)], float(areas.sum()) if is_complete else None


def reliability_bounds(
    system: System, solution: Solution, subsystems: Sequence[SubsystemSolution], time: float
) -> tuple[float, float] | None:
    """Return bounds on the reliability of a system that has no chain, or None if none is known.

    The system is no more reliable than those of its subsystems that have a chain, and it has failed
    if it is down. The lower bound is exp(-time / MTBF). It is true for independent elements with
    constant rates: their chain is reversible, so from the steady state the hazard of a first
    failure starts at 1 / MTBF and falls, and a new system lasts longer still.
    """
    times = np.array([time])
    known = [float(chain_reliability(each.chain, times)[0]) for each in subsystems if each.chain]
    high = math.prod((value for value in known if not math.isnan(value)), start=1.0)
    if solution.availability_curve is not None:
        high = min(high, float(np.nanmin(solution.availability_curve, initial=1.0)))
    low = 0.0
    if not system.stops and _has_only_independent_rates(system):
        low = min(math.exp(-time / solution.steady.mtbf), high)
    return None if (low, high) == (0, 1) else (low, high)


def _has_only_independent_rates(system: System) -> bool:
    assert system.top is not None
    laws = (law for each in system.leaves(system.top) for law in (each.life, each.repair) if law)
    return all(law.is_exponential for law in laws) and not any(
        system.is_part(block.name) for block in system.blocks_below(system.top)
    )
