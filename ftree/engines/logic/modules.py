"""Modules: parts of a graph that share nothing with the rest, and so are solved apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .graph import AND, Gate, Graph
from .passes import Copy


@dataclass(frozen=True)
class Module:
    """A small separate graph with new numbers: its inputs are nodes 1 to n, then its gates.

    `inputs` are the nodes of the whole graph that those stand for: variables and other modules.
    `node` is the one that this module computes, or None for the last, which gives the roots.
    """

    node: int | None
    inputs: list[int]
    gates: list[Gate]
    outputs: list[int]


def independent_gates(graph: Graph) -> set[int]:
    """Return the gates whose descendants are reached only through them (Dutuit and Rauzy).

    A depth-first search gives each visit a date. A gate is independent if every visit to its
    descendants lies between the date when the search entered the gate and the date when it left.
    """
    gates = graph.gates
    first_visit: dict[int, int] = {}
    last_visit: dict[int, int] = {}
    exit_date: dict[int, int] = {}
    stack: list[tuple[int, Iterator[int]]] = [(0, iter(graph.roots))]
    date = 0
    while stack:
        for literal in stack[-1][1]:
            node = literal >> 1
            date += 1
            last_visit[node] = date
            if node not in first_visit:
                first_visit[node] = date
                if node in gates:
                    stack.append((node, iter(gates[node].arguments)))
                    break
        else:
            exit_date[stack.pop()[0]] = date
    independent = set()
    # These become the first and last dates of each node together with its descendants.
    earliest, latest = dict(first_visit), last_visit
    for node, gate in gates.items():
        if node in first_visit:
            low = min([earliest[literal >> 1] for literal in gate.arguments])
            high = max([latest[literal >> 1] for literal in gate.arguments])
            if first_visit[node] < low and high <= exit_date[node]:
                independent.add(node)
            earliest[node], latest[node] = min(low, first_visit[node]), max(high, last_visit[node])
    return independent


def separate(graph: Graph) -> Graph:
    """Give a separate gate to each group of a module's arguments that overlap one another."""
    gates, parents, independent = graph.gates, graph.parents(), independent_gates(graph)
    # A union-find structure joins the nodes that share a descendant.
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
    """Return the modules of a graph, each after those that it uses. The last gives the roots."""
    graph = separate(graph)
    independent = independent_gates(graph)
    if len(graph.roots) == 1:
        independent.discard(graph.roots[0] >> 1)
    modules = [_cut_out(graph, node, [2 * node], independent) for node in sorted(independent)]
    return [*modules, _cut_out(graph, None, graph.roots, independent)]


def unsplit(graph: Graph) -> Module:
    """Return the whole graph as one module."""
    return _cut_out(graph, None, graph.roots, set())


def _cut_out(
    graph: Graph, top: int | None, outputs: Sequence[int], module_tops: set[int]
) -> Module:
    """Return the module under the outputs. It ends at variables and at other `module_tops`."""
    inputs, members = [], []
    seen = {literal >> 1 for literal in outputs} - {0}
    stack = list(seen)
    while stack:
        node = stack.pop()
        if node not in graph.gates or (node in module_tops and node != top):
            inputs.append(node)
            continue
        members.append(node)
        for literal in graph.gates[node].arguments:
            if literal >> 1 not in seen:
                seen.add(literal >> 1)
                stack.append(literal >> 1)
    inputs.sort()
    members.sort()
    local_literals = {node: 2 * index for index, node in enumerate([0, *inputs, *members])}

    def local(literals: Sequence[int]) -> tuple[int, ...]:
        return tuple([local_literals[literal >> 1] | (literal & 1) for literal in literals])

    member_gates = (graph.gates[node] for node in members)
    gates = [Gate(gate.kind, gate.threshold, local(gate.arguments)) for gate in member_gates]
    return Module(top, inputs, gates, list(local(outputs)))
