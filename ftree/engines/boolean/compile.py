"""Compiles a model to a binary decision diagram (BDD): simplify, split into modules, build each.

An *edge* points to a function in a diagram. Its lowest bit says that the function is negated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ftree import kernel
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.engines.logic.graph import FALSE, TRUE, Graph, variable
from ftree.engines.logic.modules import Module, split, unsplit
from ftree.engines.logic.orders import ORDERS, Shape
from ftree.engines.logic.passes import simplify
from ftree.engines.logic.translation import translate
from ftree.messages import Message

from .limits import Limits
from .order_race import UNLIMITED_WORK, build_module

# The edges of the outputs of each finished module, by the module's `node`.
ModuleEdges = dict[int | None, list[int]]

# How many of the variable orders `compile_flat` tries.
_FLAT_ORDER_COUNT = 3
_LEAST_GATES_FOR_A_THREAD = 60
_MODULES = Message("Modules")


@dataclass(frozen=True)
class Compiled:
    """A diagram whose variable i is `events[i]`, with a root for each top gate."""

    diagram: kernel.Diagram
    roots: list[int]
    events: Sequence[str]

    @property
    def summed_roots(self) -> list[int]:
        """The roots whose probabilities add up to the result: all after the first, if any."""
        return self.roots[1:] or self.roots

    def evaluate(self, q: Array, p: Array) -> Array:
        """Return the probability of the top event, from each event's probability q and p = 1 - q.

        Each array has one number for each event, or one row for each event and a column for each
        case. The result is then one number, or one for each case.
        """
        shape = len(q), q.shape[1] if q.ndim > 1 else 1
        by_root = self.diagram.evaluate(self.summed_roots, q.reshape(shape), p.reshape(shape))
        total: Array = by_root.sum(axis=0)
        return total.reshape(q.shape[1:])


def graph_of(
    model: Model,
    tops: Sequence[str],
    events: Sequence[str],
    constants: Mapping[str, bool] | None = None,
) -> Graph:
    """Return the Boolean graph of the top gates, in which variable i is `events[i]`.

    `constants` holds the basic events that are taken as certain or impossible.
    """
    graph = Graph(len(events))
    graph.roots = translate(model, tops, graph, _literals_of(events, constants))
    return graph


def _literals_of(variables: Sequence[str], constants: Mapping[str, bool] | None) -> dict[str, int]:
    literals = {name: variable(index) for index, name in enumerate(variables)}
    for name, state in (constants or {}).items():
        literals[name] = TRUE if state else FALSE
    return literals


def compile_tops(
    model: Model,
    tops: Sequence[str],
    events: Sequence[str],
    limits: Limits,
    constants: Mapping[str, bool] | None = None,
) -> Compiled:
    """Return the diagram of the top gates. The other parameters are those of `graph_of`."""
    if model.system and model.system.networks:
        from .networks import separable_networks

        if networks := separable_networks(model, tops):
            return _compile_with_networks(model, tops, events, limits, constants, networks)
    diagram, roots = compile_graph(graph_of(model, tops, events, constants), limits)
    return Compiled(diagram, roots, events)


def _compile_with_networks(
    model: Model,
    tops: Sequence[str],
    events: Sequence[str],
    limits: Limits,
    constants: Mapping[str, bool] | None,
    networks: Sequence[str],
) -> Compiled:
    """Build each network from its links. To the gates that use it, a network is one variable."""
    from .networks import build_network

    diagram = kernel.Diagram(len(events), limits.budget)
    literals = _literals_of([*events, *networks], constants)
    network_edges: ModuleEdges = {}

    def edges_of(gates: Sequence[str]) -> list[int]:
        graph = Graph(len(events) + len(networks))
        graph.roots = translate(model, gates, graph, literals)
        return _add_graph(diagram, graph, network_edges, limits, UNLIMITED_WORK)

    def edge_of(member: str) -> int:
        return literals[member] if member in model.basic_events else edges_of([member])[0]

    for network in networks:
        builder = build_network(model, network, edge_of, limits)
        network_edges[literals[network] >> 1] = diagram.append(builder)
    return Compiled(diagram, edges_of(tops), events)


def compile_graph(
    graph: Graph, limits: Limits, most_work: int = UNLIMITED_WORK
) -> tuple[kernel.Diagram, list[int]]:
    """Return the diagram of a graph and the edge of each root. `most_work` is for each module."""
    diagram = kernel.Diagram(graph.variables, limits.budget)
    return diagram, _add_graph(diagram, graph, {}, limits, most_work)


def _add_graph(
    diagram: kernel.Diagram, graph: Graph, known_edges: ModuleEdges, limits: Limits, most_work: int
) -> list[int]:
    """Add a graph to a diagram, and return the edge of each root.

    `known_edges` is for the variables of the graph that stand for functions in the diagram.
    """
    edges = dict(known_edges)

    def build(module: Module) -> kernel.Builder:
        limits.budget.check()
        return build_module(module, input_edges(module, edges), limits, most_work)

    for layer in _layers(split(simplify(graph, limits.budget.check))):
        large = [module for module in layer if len(module.gates) >= _LEAST_GATES_FOR_A_THREAD]
        for module, builder in zip(large, limits.map(build, large, _MODULES), strict=True):
            edges[module.node] = diagram.append(builder)
        for module in layer:
            if module.node not in edges:
                edges[module.node] = diagram.append(build(module))
    return edges[None]


def input_edges(module: Module, edges: ModuleEdges) -> list[int]:
    """Return the edge of each input of a module. An input is a finished module or a variable."""
    return [edges[node][0] if node in edges else 2 * node for node in module.inputs]


def _layers(modules: list[Module]) -> list[list[Module]]:
    """Group the modules so that each uses only modules of earlier layers."""
    layers: list[list[Module]] = []
    heights: dict[int | None, int] = {}
    for module in modules:
        height = 1 + max((heights.get(node, -1) for node in module.inputs), default=-1)
        heights[module.node] = height
        if height == len(layers):
            layers.append([])
        layers[height].append(module)
    return layers


def compile_flat(
    graph: Graph, limits: Limits, most_work: int
) -> tuple[kernel.Diagram, list[int]] | None:
    """Return one diagram without modules, or None if no order builds it within `most_work`."""
    module = unsplit(graph)
    diagram = kernel.Diagram(graph.variables, limits.budget)
    shape = Shape(module)
    inputs = input_edges(module, {})
    finishers = []
    for find_order in ORDERS[:_FLAT_ORDER_COUNT]:
        order = find_order(shape)
        builder = kernel.Builder(inputs, order, module.gates, module.outputs, limits.budget)
        if builder.run(most_work, kernel.FinishLine()):
            finishers.append(builder)
            most_work = builder.work
    if not finishers:
        return None
    return diagram, diagram.append(min(finishers, key=lambda builder: builder.work))
