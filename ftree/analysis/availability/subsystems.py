"""The members of a system, each solved alone."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.unavailability import Array
from ftree.domain.names import quoted
from ftree.domain.rbd import System
from ftree.engines.markov.bounds import as_one_series, in_parallel
from ftree.engines.markov.chains import Chain, TooManyStatesError
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import (
    NoSteadyStateError,
    Steady,
    mean_time_to_failure,
    stationary,
    steady_of,
)
from ftree.engines.markov.transient import transient_probabilities
from ftree.messages import ModelError, Problem


class Alone(NamedTuple):
    names: tuple[str, ...]
    method: str
    steady: Steady
    chain: Chain | None = None


def solved(system: System, name: str, chain: Chain) -> tuple[Array, Steady]:
    """The share of the time in each state, and the figures."""
    try:
        shares = stationary(chain)
        if (steady := steady_of(chain, shares)).up:
            return shares, steady
        cause = "it ends in a failure that is never repaired"
    except NoSteadyStateError:
        cause = "it can end in either of two sets of states, and never leave"
    place = system.blocks[name].location if name in system.blocks else None
    advice = "add the repairs, or use `ftree analyze` or `ftree timeline` for a mission"
    raise ModelError([Problem(f'"{name}" has no steady state: {cause}; {advice}', place)])


class Groups:
    def __init__(self, chains: Chains, stops: bool) -> None:
        self._chains, self._stops, self._system = chains, stops, chains.system
        self._known: dict[tuple[str, ...], Alone] = {}

    def alone(self, names: tuple[str, ...]) -> Alone:
        """By its state graph if that fits, else from the figures of its own members."""
        if names not in self._known:
            self._known[names] = self._alone(names)
        return self._known[names]

    def _alone(self, names: tuple[str, ...]) -> Alone:
        system = self._system
        blocks = [
            system.blocks[n] for name in names for n in system.below(name) if n in system.blocks
        ]
        if len(blocks) == 1 == len(names) and (given := blocks[0].figures):
            up = given.availability
            return Alone(
                names, "given", Steady(up, float(f"{1 - up:.15g}"), up / given.mtbf, up - given.p0)
            )
        if not any(block.figures for block in blocks):
            try:
                chain = self._chains.of_whole(names, self._stops).chain
                return Alone(names, "exact", solved(system, names[0], chain)[1], chain)
            except TooManyStatesError:
                if not self._members(names):
                    raise
        if not (members := self._members(names)):
            message = (
                f"{quoted(names)} holds a group given by its figures, which can stand only in "
                "series or in hot parallel, once"
            )
            raise ModelError([Problem(message, blocks[-1].location)])
        merge = as_one_series if system.blocks[names[0]].is_series else in_parallel
        return Alone(names, "approximate", merge([self.alone(own).steady for own in members]))

    def _members(self, names: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Of a series or parallel block, if they are independent."""
        system = self._system
        if len(names) > 1 or system.is_part(names[0]):
            return []
        block = system.blocks[names[0]]
        if block.is_series:
            parts = system.in_series(block.name)
            return parts if len(parts) > 1 or len(parts[0]) == 1 else []
        below = [own for member in block.members for own in system.below(member)]
        plain = block.need == 1 and not block.links and len(set(below)) == len(below)
        return [(member,) for member in block.members if plain]


def fewest_states(parts: Sequence[Alone]) -> float:
    """At least how many states the parts have together, with like ones merged."""
    if any(own.chain is None for own in parts):
        return math.inf
    kinds = Counter((int(own.chain.up.sum()), own.steady) for own in parts if own.chain)
    return math.prod(math.comb(size + count - 1, count) for (size, _), count in kinds.items())


def lifetime(
    parts: Sequence[Alone], times: Array, mtbf: float, smooth: bool
) -> tuple[Array | None, float | None]:
    """The reliability and the mean time to first failure. Until then, the parts are independent."""
    chains = [own.chain for own in parts if own.chain]
    if len(chains) < len(parts):
        return None, None
    if len(chains) == 1:
        return survival(chains[0], times), mean_time_to_failure(chains[0])
    step = 0.3 if smooth else 0.04
    grid = mtbf * np.exp(np.arange(-26, 8, step)) if mtbf < math.inf else np.empty(0)
    alive = np.prod([survival(own, np.append(times, grid)) for own in chains], axis=0)
    areas = alive[len(times) :] * grid * step
    mean = float(areas.sum()) if len(grid) and areas[-1] < 1e-10 * areas.sum() else None
    return alive[: len(times)], mean


def survival(chain: Chain, times: Array) -> Array:
    return transient_probabilities(chain.until_failure(), times)[1]
