"""The exact figures of a whole system, under either convention."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.transforms.rbd import rbd_to_fault_tree
from ftree.engines.boolean.compile import compile_tops
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import Steady
from ftree.engines.markov.transient import transient_probabilities

from .results import Solution
from .subsystems import Alone, Groups, solved


def by_one_chain(chains: Chains, root: str, parts: Sequence[Alone], times: Array) -> Solution:
    """Working elements stop while the system is down, which ties every part to every other."""
    if len(parts) == 1 and (chain := parts[0].chain):
        available = transient_probabilities(chain, times)[1]
        return Solution("exact", parts[0].steady, len(chain), [1.0], available=available)
    chain, works, twins = chains.of_whole([root], True)
    shares, steady = solved(chains.system, root, chain)
    weights = [float(shares @ ~np.all([works(n) for n in own.names], axis=0)) for own in parts]
    # Like members trade places in the states, so only their sum has a meaning.
    for group in _pooled(chains, twins, [part.names[0] for part in parts]):
        places = [index for index, part in enumerate(parts) if part.names[0] in group]
        mean = float(np.mean([weights[index] for index in places] or [0]))
        weights = [mean if index in places else own for index, own in enumerate(weights)]
    return Solution(
        "exact", steady, len(chain), weights, available=transient_probabilities(chain, times)[1]
    )


def _pooled(chains: Chains, twins: list[list[str]], names: Sequence[str]) -> list[set[str]]:
    """The sets of names that stand for one another, whole twins' members included."""
    system, pools = chains.system, list[set[str]]()
    for same in twins:
        below = [own for name in same for own in system.outline(name) if own in names]
        kinds: dict[object, set[str]] = {}
        for name in below:
            chain = chains.of_whole([name], True).chain
            kinds.setdefault((len(chain), np.sort(chain.rate).tobytes()), set()).add(name)
        pools += kinds.values()
    return pools


def by_structure(
    chains: Chains,
    groups: Groups,
    root: str,
    parts: Sequence[tuple[str, ...]],
    times: Array,
    resources: Limits,
) -> Solution:
    """Elements go on failing, so the parts are independent, and the diagram joins their figures."""
    system = chains.system
    outline = system.outline(root)
    below = system.below(root)
    kept = {name: system.blocks[name] for name in below if name in system.blocks}
    for block in (own for own in kept.values() if own.switching):
        chains.of_whole([block.name], False)
    empty = Model(gates={}, basic_events={}, house_events={}, parameters={})
    names = [name for name in outline if system.is_part(name)]
    model = rbd_to_fault_tree(empty, replace(system, top=None, blocks=kept))[0]
    alone = [groups.alone((name,)) for name in names]
    states = sum(len(own.chain) for own in alone if own.chain)
    compiled = compile_tops(model, [root], names, resources)
    up, down, frequency = np.array([own.steady[:3] for own in alone]).reshape(-1, 3).T.copy()
    diagram, (top,) = compiled.diagram, compiled.roots
    working, failed = diagram.evaluate([top ^ 1, top], down[:, None].copy(), up[:, None].copy())[
        :, 0
    ]
    steady = Steady(
        float(working), float(failed), float(diagram.condition(top, down, up)[:, 2] @ frequency)
    )
    row, downs = {name: index for index, name in enumerate(names)}, []
    for part in parts:
        rows = [row[name] for member in part for name in system.outline(member) if name in row]
        own = np.isin(np.arange(len(names)), rows)
        downs.append(
            float(
                down[rows[0]]
                if len(rows) == 1
                else compiled.evaluate(down * own, np.where(own, up, 1))
            )
        )
    available = None
    if alone and all(own.chain for own in alone):
        curves = np.array([transient_probabilities(own.chain, times) for own in alone if own.chain])
        available = 1 - compiled.evaluate(curves[:, 0].copy(), curves[:, 1].copy())
    return Solution("exact", steady, states, downs, available=available)
