"""Finds the most probable cut sets of a tree that is too large for its whole diagram.

The method is a truncated BDD. Each event costs -ln q. A diagram that must be right only for states
up to some total cost is far smaller than the whole diagram, and it has exactly the tree's minimal
cut sets up to that cost.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ftree import kernel
from ftree.domain.laws.arrays import Array
from ftree.engines.logic.graph import FALSE, TRUE, Graph
from ftree.engines.logic.modules import Module, split
from ftree.messages import Message

from .compile import ModuleEdges, compile_graph, input_edges
from .cut_sets import element_weights
from .limits import STOPS, Limits, TooMuchWorkError
from .order_race import CostLimit, build_module

# Work is limited too, so that without a time limit the result does not depend on a clock.
_MOST_WORK = 40_000_000
_MOST_WORK_FOR_UNION = _MOST_WORK // 8
_SMALL_WORK = 200_000
_MOST_NODES = 20_000

_SMALLEST_CUTOFF = 1e-300
# A stride is the decrease of ln(cutoff) in one step.
_SHORTEST_STRIDE = math.log(2)
_LONGEST_STRIDE = 30.0
# A step is cheap if it takes less than this many times the work of the step before it.
_CHEAP_WORK_RATIO = 1.5
# The kernel adds costs in single precision, so a limit on their sum gets these margins.
_RELATIVE_COST_MARGIN = 2e-5
_ABSOLUTE_COST_MARGIN = 1e-5


class LeadingSets(NamedTuple):
    """Every minimal cut set of probability `cutoff` or more, and the diagram of their union.

    A cut-off of 0 means that no cut set is missing.
    """

    cutoff: float
    family: kernel.Family
    diagram: kernel.Diagram
    root: int


def leading_sets(graph: Graph, q: Array, limits: Limits, time_share: float) -> LeadingSets:
    """Lower the cut-off step by step, and return the sets of the last step that fits the limits.

    The graph has one root, and `q` holds the probability of each variable. The search may use
    `time_share` of the time that is left.
    """
    search = _CutoffSearch(split(graph), q, limits)
    best, next_useful_cutoff = search.down_to(1.0)
    stride = _SHORTEST_STRIDE
    with suppress(*STOPS), limits.share(time_share):
        while best.cutoff > _SMALLEST_CUTOFF:
            previous_work = search.work
            cutoff = min(next_useful_cutoff, best.cutoff * math.exp(-stride))
            limits.tell(
                Message("The tree is too large. Cut-off for cut sets: {cutoff:.1g}", cutoff=cutoff)
            )
            best, next_useful_cutoff = search.down_to(_rounded_down(cutoff))
            # Strides grow while steps are cheap, and shrink near the limit.
            if search.work < max(_CHEAP_WORK_RATIO * previous_work, _SMALL_WORK):
                stride = min(2 * stride, _LONGEST_STRIDE)
            else:
                stride = max(stride / 2, _SHORTEST_STRIDE)
    return best


def add_union(graph: Graph, family: kernel.Family) -> int:
    """Add gates for "some set of the family has occurred", and return their literal."""
    root, nodes = family.nodes()
    element_count = 2 * graph.variables
    literals = [FALSE, TRUE]

    def literal_of(edge: int) -> int:
        return literals[edge if edge <= TRUE else (edge >> 1) + 1]

    # The item of a node is an element, or else the edge of a module's own family.
    for item, low, high in nodes.reshape(-1, 3).tolist():
        item_literal = item + 2 if item < element_count else literal_of(item - element_count)
        with_item = graph.all_of([item_literal, literal_of(high)])
        literals.append(graph.any_of([literal_of(low), with_item]))
    return literal_of(root)


def _rounded_down(cutoff: float) -> float:
    """Round down to two digits, and leave room for the rounding of the costs."""
    cutoff = max(cutoff * 0.999, _SMALLEST_CUTOFF)
    exponent = math.floor(math.log10(cutoff)) - 1
    return float(f"{math.floor(cutoff / 10.0**exponent)}e{exponent}")


class _CutoffSearch:
    """Finds the cut sets for one cut-off after another. `work` is that of the latest step."""

    def __init__(self, modules: list[Module], q: Array, limits: Limits) -> None:
        self._modules = modules
        self._q = q
        self._limits = limits
        # The modules that are known to be too large to build whole.
        self._large_modules: set[int | None] = set()
        self.work = 0

    def down_to(self, cutoff: float) -> tuple[LeadingSets, float]:
        """Return the sets down to the cut-off, and the next cut-off that could find more."""
        limits, q = self._limits, self._q
        diagram = kernel.Diagram(len(q), limits.budget)
        edges: ModuleEdges = {}
        next_cost = math.inf
        self.work = 0
        for module in self._modules:
            limits.budget.check()
            builder = self._build(module, input_edges(module, edges), diagram, cutoff)
            next_cost = min(next_cost, builder.next_limit)
            self.work += builder.work
            edges[module.node] = diagram.append(builder)
        all_sets = diagram.minimal_sets(edges[None][0], False)
        family = all_sets.at_least(element_weights(q, q), cutoff)
        is_truncated = not math.isinf(next_cost)
        if not is_truncated and family.count_by_order() == all_sets.count_by_order():
            cutoff = 0.0
        if family.size > _MOST_NODES + len(q):
            raise TooMuchWorkError
        union = Graph(len(q))
        union.roots = [add_union(union, family)]
        diagram, (root,) = compile_graph(union, limits, _MOST_WORK_FOR_UNION)
        next_useful_cutoff = math.exp(-next_cost) if is_truncated else cutoff
        return LeadingSets(cutoff, family, diagram, root), next_useful_cutoff

    def _build(
        self, module: Module, inputs: list[int], diagram: kernel.Diagram, cutoff: float
    ) -> kernel.Builder:
        """Build a small module whole, and a large one truncated at the cut-off."""
        if module.node not in self._large_modules:
            with suppress(*STOPS):
                return build_module(module, inputs, self._limits, _SMALL_WORK)
            self._large_modules.add(module.node)
        costs = -np.log(np.maximum(diagram.likeliest(inputs, self._q), _SMALLEST_CUTOFF / 10))
        most_cost = -math.log(cutoff) * (1 + _RELATIVE_COST_MARGIN) + _ABSOLUTE_COST_MARGIN
        cost_limit = CostLimit(costs.tolist(), most_cost)
        return build_module(module, inputs, self._limits, _MOST_WORK, cost_limit)
