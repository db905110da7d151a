"""The leading cut sets of a tree whose diagram does not fit, built without that diagram.

Each event costs -ln q. A diagram that need be right only for states up to some cost is far
smaller than the whole, and it has exactly the tree's minimal cut sets up to that cost.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ftree import kernel
from ftree.domain.laws.unavailability import Array
from ftree.engines.logic.graph import FALSE, TRUE, Graph
from ftree.engines.logic.modules import Module, split

from .compile import build, compile_graph, input_edges
from .cut_sets import element_weights
from .limits import STOPS, Limits, TooMuchWorkError

# Bounds on work, so that without a time limit the result depends on no clock.
_MOST_WORK = 40_000_000
_SMALL_WORK = 200_000
_MOST_NODES = 20_000
_SMALLEST = 1e-300
_LARGEST_STEP = 30.0


class Leading(NamedTuple):
    """Every minimal cut set whose weight is `cutoff` or more, and the diagram of their union."""

    cutoff: float
    family: kernel.Family
    diagram: kernel.Diagram
    root: int


def leading_sets(graph: Graph, weights: Array, resources: Limits, time: float) -> Leading:
    """Lowers the cut-off, in the part of the time given, until a step no longer fits.

    The graph has one root. A cut-off of 0 means that the sets are all there.
    """
    steps = _Steps(split(graph), weights, resources)
    best, following = steps.down_to(1.0)
    stride = math.log(2)
    with suppress(*STOPS), resources.share(time):
        while best.cutoff > _SMALLEST:
            work = steps.work
            cutoff = min(following, best.cutoff * math.exp(-stride))
            resources.tell(f"no diagram fits; cut sets down to {cutoff:.1g}")
            best, following = steps.down_to(_rounded_down(cutoff))
            # Long strides while they cost little more than the last; short ones near the end.
            cheap = steps.work < max(1.5 * work, _SMALL_WORK)
            stride = min(2 * stride, _LARGEST_STEP) if cheap else max(stride / 2, math.log(2))
    return best


def union_in(graph: Graph, family: kernel.Family) -> int:
    """Adds gates for "some set of the family has occurred", and returns their literal."""
    root, nodes = family.nodes()
    literals, elements = [FALSE, TRUE], 2 * graph.variables

    def of(edge: int) -> int:
        return literals[edge if edge <= TRUE else (edge >> 1) + 1]

    for item, low, high in nodes.reshape(-1, 3).tolist():
        own = item + 2 if item < elements else of(item - elements)
        literals.append(graph.any_of([of(low), graph.all_of([own, of(high)])]))
    return of(root)


def _rounded_down(value: float) -> float:
    """To two digits, with room for the rounding of the costs."""
    value = max(value * 0.999, _SMALLEST)
    power = math.floor(math.log10(value)) - 1
    return float(f"{math.floor(value / 10.0**power)}e{power}")


class _Steps:
    def __init__(self, modules: list[Module], weights: Array, resources: Limits) -> None:
        self._modules, self._weights, self._resources = modules, weights, resources
        self._large: set[int | None] = set()
        self.work = 0

    def down_to(self, cutoff: float) -> tuple[Leading, float]:
        """Also returns the next cut-off that could find more."""
        resources, weights = self._resources, self._weights
        diagram = kernel.Diagram(len(weights), resources.budget)
        edges: dict[int | None, list[int]] = {}
        following, self.work = math.inf, 0
        for module in self._modules:
            resources.budget.check()
            builder = self._built(module, input_edges(module, edges), diagram, cutoff)
            following, self.work = min(following, builder.next_limit), self.work + builder.work
            edges[module.node] = diagram.append(builder)
        whole = diagram.minimal_sets(edges[None][0], False)
        family = whole.at_least(element_weights(weights, weights), cutoff)
        if math.isinf(following) and family.count_by_order() == whole.count_by_order():
            cutoff = 0.0
        if family.size > _MOST_NODES + len(weights):
            raise TooMuchWorkError
        union = Graph(len(weights))
        union.roots = [union_in(union, family)]
        diagram, (root,) = compile_graph(union, resources, _MOST_WORK // 8)
        nearest = cutoff if math.isinf(following) else math.exp(-following)
        return Leading(cutoff, family, diagram, root), nearest

    def _built(
        self, module: Module, inputs: list[int], diagram: kernel.Diagram, cutoff: float
    ) -> kernel.Builder:
        if module.node not in self._large:
            with suppress(*STOPS):
                return build(module, inputs, self._resources, _SMALL_WORK)
            self._large.add(module.node)
        costs = -np.log(np.maximum(diagram.likeliest(inputs, self._weights), _SMALLEST / 10))
        # The kernel adds costs in single precision.
        limit = -math.log(cutoff) * (1 + 2e-5) + 1e-5
        return build(module, inputs, self._resources, _MOST_WORK, (costs.tolist(), limit))
