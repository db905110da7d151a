"""From a model to its decision diagram: simplify, split into modules, and build each."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ftree import kernel
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.engines.logic.graph import Graph, variable
from ftree.engines.logic.modules import Module, split, unsplit
from ftree.engines.logic.orders import ORDERS, Shape
from ftree.engines.logic.passes import simplify
from ftree.engines.logic.translation import translate

from .limits import Limits, TooMuchWorkError

# Work is counted in pairs of nodes visited, which bounds the nodes made and is the same on every
# machine. The first order may spend this much before the others are even computed.
_HEAD_START = 300_000
_HEAD_START_AN_ARGUMENT = 30
_LEADERS = 2
# The others get this many times less work than the leaders: progress only hints at the winner.
_HANDICAP = 6
_NO_LIMIT = 2**63
_FLAT_ORDERS = 3
_WORTH_A_THREAD = 60


@dataclass(frozen=True)
class Compiled:
    """A diagram whose variable i is `events[i]`, with a root for each top."""

    diagram: kernel.Diagram
    roots: list[int]
    events: Sequence[str]

    @property
    def summed(self) -> list[int]:
        """The roots whose probabilities add up to the first's: the others, if there are any."""
        return self.roots[1:] or self.roots

    def evaluate(self, occurs: Array, absent: Array) -> Array:
        """For one case, or for a row of cases for each event."""
        cases = (
            side.reshape(len(side), side.shape[1] if side.ndim > 1 else 1)
            for side in (occurs, absent)
        )
        total: Array = self.diagram.evaluate(self.summed, *cases).sum(axis=0)
        return total.reshape(occurs.shape[1:])


def graph_of(
    model: Model,
    tops: Sequence[str],
    events: Sequence[str],
    constants: Mapping[str, bool] | None = None,
) -> Graph:
    """`constants` are basic events to treat as certain or impossible."""
    literals = {name: variable(index) for index, name in enumerate(events)}
    literals.update({name: int(state) for name, state in (constants or {}).items()})
    graph = Graph(len(events))
    graph.roots = translate(model, tops, graph, literals)
    return graph


def compile_tops(
    model: Model,
    tops: Sequence[str],
    events: Sequence[str],
    resources: Limits,
    constants: Mapping[str, bool] | None = None,
) -> Compiled:
    if model.system and model.system.networks:
        from .networks import compile_with_networks, separable_networks

        if networks := separable_networks(model, tops):
            built = compile_with_networks(model, tops, events, constants or {}, networks, resources)
            return Compiled(*built, events)
    return Compiled(*compile_graph(graph_of(model, tops, events, constants), resources), events)


def compile_graph(
    graph: Graph,
    resources: Limits,
    most_work: int = _NO_LIMIT,
    into: tuple[kernel.Diagram, Mapping[int | None, list[int]]] | None = None,
) -> tuple[kernel.Diagram, list[int]]:
    """`most_work` is for each module. `into` is a diagram to add to, which has some variables."""
    diagram, given = into or (kernel.Diagram(graph.variables, resources.budget), {})
    edges = dict(given)

    def built(module: Module) -> kernel.Builder:
        resources.budget.check()
        return build(module, input_edges(module, edges), resources, most_work)

    for wave in _waves(split(simplify(graph, resources.budget.check))):
        large = [module for module in wave if len(module.gates) >= _WORTH_A_THREAD]
        for module, builder in zip(large, resources.map(built, large, "modules"), strict=True):
            edges[module.node] = diagram.append(builder)
        for module in wave:
            if module.node not in edges:
                edges[module.node] = diagram.append(built(module))
    return diagram, edges[None]


def input_edges(module: Module, edges: Mapping[int | None, list[int]]) -> list[int]:
    return [edges[node][0] if node in edges else 2 * node for node in module.inputs]


def _waves(modules: list[Module]) -> list[list[Module]]:
    """The modules of one wave use only those of earlier waves."""
    waves: list[list[Module]] = []
    heights: dict[int | None, int] = {}
    for module in modules:
        height = heights[module.node] = max([-1, *(heights.get(n, -1) for n in module.inputs)]) + 1
        waves += [[]] * (height == len(waves))
        waves[height].append(module)
    return waves


def compile_flat(
    graph: Graph, resources: Limits, most_work: int
) -> tuple[kernel.Diagram, list[int]] | None:
    """One diagram without modules, if one of the first orders builds it within the work given."""
    module, diagram = unsplit(graph), kernel.Diagram(graph.variables, resources.budget)
    shape, inputs, finished = Shape(module), [2 * node for node in module.inputs], []
    for order in ORDERS[:_FLAT_ORDERS]:
        builder = kernel.Builder(
            inputs, order(shape), module.gates, module.outputs, resources.budget
        )
        if builder.run(most_work, kernel.FinishLine()):
            finished.append(builder)
            most_work = builder.work
    return (diagram, diagram.append(min(finished, key=lambda b: b.work))) if finished else None


def build(
    module: Module,
    inputs: list[int],
    resources: Limits,
    most_work: int = _NO_LIMIT,
    truncation: tuple[Sequence[float], float] | None = None,
) -> kernel.Builder:
    """`truncation` is each input's cost, and the limit on their sum: see the kernel's bdd.hpp."""

    def start(order: Sequence[int]) -> kernel.Builder:
        builder = kernel.Builder(inputs, order, module.gates, module.outputs, resources.budget)
        if truncation:
            builder.truncate(*truncation)
        return builder

    if len(module.gates) <= 1:
        # One gate is symmetric in its inputs, so every order is as good.
        return _alone(start(range(len(inputs))), most_work)
    shape = Shape(module)
    standings = [ORDERS[0](shape)]
    with suppress(kernel.OutOfMemory):
        return _race(shape, standings, start, resources, most_work)
    # The orders did not fit side by side. A leader may fit alone.
    for order in standings[: _LEADERS - 1]:
        with suppress(kernel.OutOfMemory):
            return _alone(start(order), most_work)
    return _alone(start((standings[_LEADERS - 1 :] or [ORDERS[1](shape)])[0]), most_work)


def _alone(builder: kernel.Builder, most_work: int) -> kernel.Builder:
    if not builder.run(most_work, kernel.FinishLine()):
        raise TooMuchWorkError
    return builder


def _race(
    shape: Shape,
    standings: list[list[int]],
    start: Callable[[Sequence[int]], kernel.Builder],
    resources: Limits,
    most_work: int,
) -> kernel.Builder:
    """Runs the orders under a doubling budget. The first round with a finisher ends the race.

    The finisher with the least work wins, so the winner depends on neither timing nor cores.
    `standings` comes with the first order, and is kept up to date with all, the leaders first.
    """
    limit = _HEAD_START + _HEAD_START_AN_ARGUMENT * sum(map(len, shape.children))
    line, builders = kernel.FinishLine(), [start(standings[0])]
    if builders[0].run(limit, line):
        return builders[0]
    if limit >= most_work:
        raise TooMuchWorkError
    from concurrent.futures import ThreadPoolExecutor

    others = (order(shape) for order in ORDERS[1:])
    orders = list(dict.fromkeys(map(tuple, [standings[0], *others])))
    builders += map(start, orders[1:])
    limits = [limit] * len(builders)
    with ThreadPoolExecutor(resources.jobs) as pool:
        while True:
            runs = [
                pool.submit(builder.run, share, line)
                for builder, share in zip(builders, limits, strict=True)
            ]
            try:
                finished = [b for b, run in zip(builders, runs, strict=True) if run.result()]
                if not finished and limit >= most_work:
                    raise TooMuchWorkError
            except BaseException:
                line.stop()
                # An exception holds this frame, and the memory must be free for the next try.
                runs.clear()
                builders.clear()
                raise
            if finished:
                return min(finished, key=lambda builder: builder.work)
            limit = min(2 * limit, most_work)
            places = sorted(range(len(builders)), key=lambda i: -builders[i].gates_done)
            standings[:] = [list(orders[i]) for i in places]
            limits = [
                limit if i in places[:_LEADERS] else limit // _HANDICAP for i in range(len(orders))
            ]
            done, gates = builders[places[0]].gates_done, len(shape.gates)
            resources.tell(f"{done:,} of {gates:,} gates, {resources.budget.used >> 20:,} MB")
