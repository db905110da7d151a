"""Modules: parts of a graph that share nothing with the rest, and so are solved apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .graph import AND, Gate, Graph
from .passes import Copy


@dataclass(frozen=True)
class Module:
    """A small graph of its own, numbered afresh: its inputs are nodes 1 to n, then its gates.

    `inputs` are the nodes of the whole graph that those stand for: variables and other modules.
    `node` is the one that this module computes, or None for the last, which gives the roots.
    """

    node: int | None
    inputs: list[int]
    gates: list[Gate]
    outputs: list[int]


def independent_gates(graph: Graph) -> set[int]:
    """The gates whose descendants are reached only through them, by Dutuit and Rauzy's dates."""
    gates = graph.gates
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    stack: list[tuple[int, Iterator[int]]] = [(0, iter(graph.roots))]
    date = 0
    while stack:
        for literal in stack[-1][1]:
            node = literal >> 1
            last[node] = date = date + 1
            if node not in first:
                first[node] = date
                if node in gates:
                    stack.append((node, iter(gates[node].arguments)))
                    break
        else:
            left[stack.pop()[0]] = date
    independent = set()
    earliest, latest = dict(first), last
    for node, gate in gates.items():
        if node in first:
            low = min([earliest[literal >> 1] for literal in gate.arguments])
            high = max([latest[literal >> 1] for literal in gate.arguments])
            if first[node] < low and high <= left[node]:
                independent.add(node)
            earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    return independent


def separate(graph: Graph) -> Graph:
    """Gives a gate of its own to each group of a module's arguments that overlap one another."""
    gates, parents, independent = graph.gates, graph.parents(), independent_gates(graph)
    leader = {node: node for node in parents}

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for node in parents:
        if node in gates and node not in independent:
            for literal in gates[node].arguments:
                leader[find(literal >> 1)] = find(node)

    def make(new: Graph, node: int, copy: Copy) -> int:
        gate = gates[node]
        if node not in independent or gate.kind != AND:
            return new.like(gate, copy(gate.arguments))
        groups: dict[int, list[int]] = defaultdict(list)
        for literal in gate.arguments:
            groups[find(literal >> 1)].append(literal)
        return new.all_of([new.all_of(copy(group)) for group in groups.values()])

    return graph.rebuilt(parents, make)


def split(graph: Graph) -> list[Module]:
    """The modules of a graph, each after those that it uses. The last has the roots as outputs."""
    graph = separate(graph)
    independent = independent_gates(graph)
    if len(graph.roots) == 1:
        independent.discard(graph.roots[0] >> 1)
    modules = [_cut_out(graph, node, [2 * node], independent) for node in sorted(independent)]
    return [*modules, _cut_out(graph, None, graph.roots, independent)]


def unsplit(graph: Graph) -> Module:
    return _cut_out(graph, None, graph.roots, set())


def _cut_out(graph: Graph, own: int | None, outputs: Sequence[int], others: set[int]) -> Module:
    inputs, members = [], []
    seen = {literal >> 1 for literal in outputs} - {0}
    stack = list(seen)
    while stack:
        node = stack.pop()
        if node not in graph.gates or (node in others and node != own):
            inputs.append(node)
            continue
        members.append(node)
        for literal in graph.gates[node].arguments:
            if literal >> 1 not in seen:
                seen.add(literal >> 1)
                stack.append(literal >> 1)
    inputs.sort()
    members.sort()
    number = {node: 2 * i for i, node in enumerate([0, *inputs, *members])}

    def local(literals: Sequence[int]) -> tuple[int, ...]:
        return tuple([number[literal >> 1] | (literal & 1) for literal in literals])

    gates = [Gate(kind, k, local(args)) for kind, k, args in map(graph.gates.__getitem__, members)]
    return Module(own, inputs, gates, list(local(outputs)))
