"""Solves the subsystems of a system, each one alone.

A subsystem is one member of a series, or several members that share an element or a repair crew.
It is given by the names of those members.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ftree.domain.laws.arrays import Array
from ftree.domain.rbd import Block, System, VendorData
from ftree.engines.markov.bounds import as_one_series, in_parallel
from ftree.engines.markov.chains import Chain, TooManyStatesError
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import (
    ALWAYS_DOWN,
    NoSteadyStateError,
    Steady,
    stationary,
    steady_of,
)
from ftree.messages import Command, ElementName, Message, ModelError, Names, Problem, sentences

Subsystem = tuple[str, ...]


class SubsystemSolution(NamedTuple):
    """The steady state of one subsystem, and its Markov chain if it was solved with one."""

    names: Subsystem
    method: Literal["exact", "given", "approximate", "simulation"]
    steady: Steady
    chain: Chain | None = None


def blocks_of(system: System, subsystem: Subsystem) -> list[Block]:
    """Return all the blocks in a subsystem, at any depth."""
    return [block for name in subsystem for block in system.blocks_below(name)]


def solve_chain(system: System, name: str, chain: Chain) -> tuple[Array, Steady]:
    """Return the stationary probabilities of the chain of `name`, and its figures."""
    try:
        probabilities = stationary(chain)
    except NoSteadyStateError:
        cause = Message(
            '"{name}" has no steady state: it can end in either of two sets of states, and never '
            "leave that set.",
            name=name,
        )
    else:
        steady = steady_of(chain, probabilities)
        if steady.up:
            return probabilities, steady
        cause = Message(
            '"{name}" has no steady state: it ends in a failure that is never repaired.', name=name
        )
    advice = Message(
        "Add the repairs, or use {analyze} or {timeline} for a mission.",
        analyze=Command("analyze"),
        timeline=Command("timeline"),
    )
    block = system.blocks.get(name)
    problem = Problem(
        sentences(cause, advice),
        block.location if block else None,
        code="no-steady-state",
        element=ElementName("block" if block else "element", name),
    )
    raise ModelError([problem])


class SubsystemSolver:
    """Solves each subsystem once. If `stops` is true, its elements stop while it is down."""

    def __init__(self, chains: Chains, stops: bool) -> None:
        self._chains = chains
        self._stops = stops
        self._system = chains.system
        self._solutions: dict[Subsystem, SubsystemSolution] = {}

    def solve(self, names: Subsystem) -> SubsystemSolution:
        """Use the subsystem's Markov chain if it fits, or else the figures of its members."""
        if names not in self._solutions:
            self._solutions[names] = self._solve(names)
        return self._solutions[names]

    def _solve(self, names: Subsystem) -> SubsystemSolution:
        if any(self._system.fixed_state(name) is False for name in names):
            return SubsystemSolution(
                names, "exact", ALWAYS_DOWN, Chain.from_transitions([False], [])
            )
        blocks = blocks_of(self._system, names)
        if len(names) == 1 and len(blocks) == 1 and blocks[0].figures:
            return SubsystemSolution(names, "given", _steady_state_from(blocks[0].figures))
        if not any(block.figures for block in blocks):
            try:
                chain = self._chains.of_whole(names, self._stops).chain
                _, steady = solve_chain(self._system, names[0], chain)
                return SubsystemSolution(names, "exact", steady, chain)
            except TooManyStatesError:
                if not self._independent_members(names):
                    raise
        members = self._independent_members(names)
        if not members:
            message = Message(
                "{names} contains a group that is given by its figures. Such a group can be used "
                "only once, and only in series or in hot parallel.",
                names=Names(names),
            )
            block = blocks[-1]
            element = ElementName("block", block.name)
            raise ModelError(
                [Problem(message, block.location, code="misplaced-given-group", element=element)]
            )
        combine = as_one_series if self._system.blocks[names[0]].is_series else in_parallel
        steady = combine([self.solve(member).steady for member in members])
        return SubsystemSolution(names, "approximate", steady)

    def _independent_members(self, names: Subsystem) -> list[Subsystem]:
        """Return the members of a series or parallel block, or none if they are not independent."""
        system = self._system
        if len(names) > 1 or system.is_part(names[0]):
            return []
        block = system.blocks[names[0]]
        if block.is_series:
            subsystems = system.in_series(block.name)
            return subsystems if len(subsystems) > 1 or len(subsystems[0]) == 1 else []
        names_below = [name for member in block.members for name in system.below(member)]
        shares_a_member = len(set(names_below)) < len(names_below)
        if block.need != 1 or block.links or shares_a_member:
            return []
        return [(member,) for member in block.members]


def _steady_state_from(data: VendorData) -> Steady:
    up = data.availability
    # Rounding to 15 digits removes the error of the subtraction: 1 - 0.9982 gives 0.0018.
    down = float(f"{1 - up:.15g}")
    return Steady(up, down, up / data.mtbf, up - data.p0)


def fewest_states(subsystems: Sequence[SubsystemSolution]) -> float:
    """Return a lower bound on the states of the whole series, with identical subsystems merged."""
    copies: Counter[tuple[int, Steady]] = Counter()
    for subsystem in subsystems:
        if subsystem.chain is None:
            return math.inf
        copies[int(subsystem.chain.up.sum()), subsystem.steady] += 1
    # Identical subsystems have one state for each multiset of their working states.
    return math.prod(
        math.comb(up_states + count - 1, count) for (up_states, _), count in copies.items()
    )
