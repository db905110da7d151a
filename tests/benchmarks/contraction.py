"""A tree's probability with no diagram, as the contraction of a tensor network.

An experiment, not a part of the product: see docs/speed.md. Name the Aralia trees to solve. It
needs `pip install cotengra cotengrust kahypar cmaes`.
"""

import itertools
import math
import sys
import time

import cotengra
import numpy as np
from against_scram import ARALIA, EXPECTED

import ftree
from ftree.engines.boolean.compile import graph_of
from ftree.engines.logic.graph import AND, XOR
from ftree.engines.logic.modules import split
from ftree.engines.logic.passes import simplify

# Powers of two: the operations that are not worth a search, and the entries of the largest table.
CHEAP, LARGEST = 30, 28
SEARCH_SECONDS = 300


def conjunction(node, arguments):
    """[node = all arguments] is [not node] + (2 node - 1) * their product: two terms, any width."""
    term = -node
    yield (node, term), [[1, -1], [0, 1]]
    for literal in arguments:
        yield (term, literal >> 1), [[1, 1], [literal & 1, ~literal & 1]]


def truth_table(node, gate):
    below = sorted({literal >> 1 for literal in gate.arguments})
    table = np.zeros((2,) * (len(below) + 1))
    for states in itertools.product((0, 1), repeat=len(below)):
        true = sum(states[below.index(literal >> 1)] ^ (literal & 1) for literal in gate.arguments)
        table[(true & 1 if gate.kind == XOR else int(true >= gate.threshold), *states)] = 1
    return (node, *below), table


def tensors(module, probabilities):
    """Their contraction is the probability that the module's output is true."""
    for node, outer in enumerate(module.inputs, 1):
        yield (node,), [1 - probabilities[outer], probabilities[outer]]
    for node, gate in enumerate(module.gates, len(module.inputs) + 1):
        if gate.kind == AND:
            yield from conjunction(node, gate.arguments)
        else:
            yield truth_table(node, gate)
    [output] = module.outputs
    yield (output >> 1,), [output & 1, ~output & 1]


def contracted(network):
    symbols = {}
    indices = [
        [symbols.setdefault(node, cotengra.get_symbol(len(symbols))) for node in nodes]
        for nodes, _ in network
    ]
    sizes = dict.fromkeys(symbols.values(), 2)
    plan = cotengra.array_contract_tree(indices, (), sizes, optimize="greedy")
    if plan.contraction_cost() > 2**CHEAP:
        started = time.perf_counter()
        search = cotengra.HyperOptimizer(
            ["greedy", "kahypar"],
            max_time=SEARCH_SECONDS,
            max_repeats=10**6,
            reconf_opts={},
            parallel=True,
        )
        plan = search.search(indices, (), sizes)
        plan = plan.slice_and_reconfigure(target_size=2**LARGEST, minimize="combo")
        spent, work = time.perf_counter() - started, math.log2(plan.contraction_cost())
        print(f"{spent:.0f} s to find a plan of 2^{work:.1f} operations", flush=True)
    return float(plan.contract([np.asarray(table, float) for _, table in network]))


def probability(model):
    events = list(model.basic_events)
    probabilities = {
        node: model.basic_events[name].probability for node, name in enumerate(events, 1)
    }
    for module in split(simplify(graph_of(model, list(model.tops), events))):
        probabilities[module.node] = contracted(list(tensors(module, probabilities)))
    return probabilities[None]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        start = time.perf_counter()
        found = probability(ftree.load(ARALIA / f"{name}.xml"))
        line = f"{name:10}{found:22.12e}{time.perf_counter() - start:7.1f} s"
        if name in EXPECTED:
            line += f"  relative error {abs(found / EXPECTED[name]['probability'] - 1):.0e}"
        print(line, flush=True)
