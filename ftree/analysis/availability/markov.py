"""The exact figures of a whole system, whether its elements stop while it is down or not."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.rbd import System
from ftree.domain.transforms.rbd import rbd_to_fault_tree
from ftree.engines.boolean.compile import Compiled, compile_tops
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import Steady
from ftree.engines.markov.transient import transient_probabilities

from .solution import Solution
from .subsystems import Subsystem, SubsystemSolution, SubsystemSolver, solve_chain


def solve_with_one_chain(
    chains: Chains, top: str, subsystems: Sequence[SubsystemSolution], times: Array
) -> Solution:
    """Solve a system whose working elements stop while it is down.

    That makes each subsystem depend on all the others, so one Markov chain holds them all.
    """
    if len(subsystems) == 1 and subsystems[0].chain:
        chain, steady, weights = subsystems[0].chain, subsystems[0].steady, [1.0]
    else:
        chain, works, identical_members = chains.of_whole([top], True)
        probabilities, steady = solve_chain(chains.system, top, chain)
        weights = [
            float(probabilities @ ~np.all([works(name) for name in subsystem.names], axis=0))
            for subsystem in subsystems
        ]
        # Identical members swap places in the states, so only their total weight has a meaning.
        names = [subsystem.names[0] for subsystem in subsystems]
        for pool in _interchangeable_names(chains, identical_members, names):
            positions = [position for position, name in enumerate(names) if name in pool]
            mean_weight = float(np.mean([weights[position] for position in positions]))
            for position in positions:
                weights[position] = mean_weight
    _, availability_curve = transient_probabilities(chain, times)
    return Solution("exact", steady, len(chain), weights, availability_curve=availability_curve)


def _interchangeable_names(
    chains: Chains, identical_members: list[list[str]], names: Sequence[str]
) -> list[set[str]]:
    """Return the sets of `names` that swap places, including those inside identical blocks."""
    pools: list[set[str]] = []
    for members in identical_members:
        names_by_chain: dict[object, set[str]] = defaultdict(set)
        for member in members:
            for name in chains.system.outline(member):
                if name in names:
                    chain = chains.of_whole([name], True).chain
                    names_by_chain[len(chain), np.sort(chain.rate).tobytes()].add(name)
        pools += names_by_chain.values()
    return pools


def solve_with_independent_parts(
    chains: Chains,
    solver: SubsystemSolver,
    top: str,
    subsystems: Sequence[Subsystem],
    times: Array,
    limits: Limits,
) -> Solution:
    """Solve a system whose elements go on failing while it is down.

    Its parts, which are elements and groups, are then independent. Each part is solved alone, and
    a binary decision diagram of the structure combines their figures.
    """
    system = chains.system
    for block in system.blocks_below(top):
        if block.switching:
            # No chain can hold imperfect switching, so this raises the error that says so.
            chains.of_whole([block.name], False)
    part_names = [name for name in system.outline(top) if system.is_part(name)]
    fault_tree = _fault_tree_of(system, top)
    parts = [solver.solve((name,)) for name in part_names]
    part_chains = [part.chain for part in parts if part.chain]
    compiled = compile_tops(fault_tree, [top], part_names, limits)
    up = np.array([part.steady.up for part in parts], float)
    down = np.array([part.steady.down for part in parts], float)
    frequencies = np.array([part.steady.frequency for part in parts], float)
    steady = _combine_parts(compiled, up, down, frequencies)

    positions = {name: position for position, name in enumerate(part_names)}
    weights = []
    for subsystem in subsystems:
        names_below = [name for member in subsystem for name in system.outline(member)]
        inside = [positions[name] for name in names_below if name in positions]
        weights.append(_unavailability_from(inside, compiled, up, down))

    availability_curve = None
    if parts and len(part_chains) == len(parts):
        curves = np.array([transient_probabilities(chain, times) for chain in part_chains])
        availability_curve = 1 - compiled.evaluate(curves[:, 0].copy(), curves[:, 1].copy())
    states = sum(map(len, part_chains))
    return Solution("exact", steady, states, weights, availability_curve=availability_curve)


def _fault_tree_of(system: System, top: str) -> Model:
    """Return the structure of the blocks under `top` as a fault tree."""
    blocks = {block.name: block for block in system.blocks_below(top)}
    empty_model = Model(gates={}, basic_events={}, house_events={}, parameters={})
    return rbd_to_fault_tree(empty_model, replace(system, top=None, blocks=blocks))[0]


def _combine_parts(compiled: Compiled, up: Array, down: Array, frequencies: Array) -> Steady:
    """Return the system's steady state.

    Its failure frequency is the sum of each part's frequency times the part's Birnbaum importance.
    """
    diagram, (failure,) = compiled.diagram, compiled.roots
    success = failure ^ 1  # The lowest bit of an edge negates it.
    probabilities = diagram.evaluate([success, failure], down[:, None].copy(), up[:, None].copy())
    availability, unavailability = probabilities[:, 0]
    birnbaum = diagram.condition(failure, down, up)[:, 2]
    return Steady(float(availability), float(unavailability), float(birnbaum @ frequencies))


def _unavailability_from(positions: list[int], compiled: Compiled, up: Array, down: Array) -> float:
    """Return the unavailability of a subsystem: that of the series if only these parts can fail."""
    if len(positions) == 1:
        return float(down[positions[0]])
    can_fail = np.isin(np.arange(len(up)), positions)
    return float(compiled.evaluate(np.where(can_fail, down, 0), np.where(can_fail, up, 1)))
