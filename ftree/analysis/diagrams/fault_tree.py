"""The nodes of a fault tree or a success tree, with the figures to show on each."""

from collections import Counter, deque
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.results import Result
from ftree.analysis.fault_tree.stage_levels import stages_of_events
from ftree.domain.events import BasicEvent, Connective, Formula, Operand
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.transforms.success_tree import success_tree_of, with_symbols
from ftree.engines.boolean.compile import compile_flat, graph_of
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.interpret import Algebra, interpret_all
from ftree.engines.markov.evaluation import evaluator_at

from .drawing import Node, nodes_under

# A decision diagram for every gate costs far more than one for the top, and a picture can do
# without it. So the work, in steps of the kernel, and the number of gates are limited.
MOST_WORK_FOR_A_PICTURE = 2_000_000
_MOST_GATES = 20_000
# If the gates are too costly together, only those over ever fewer events are tried.
_ANY_SIZE = 10**9
_GATE_SIZES = (_ANY_SIZE, 300, 30)

# The node of each name, and of each formula that has no name.
_Nodes = dict[str | Formula, Node]


def tree_nodes(
    snapshot: Snapshot,
    limits: Limits,
    depth: int | None = None,
    success: bool = False,
    sets: Sequence[Collection[str]] = (),
) -> list[Node]:
    """Return the root of each top event's tree, or of its success tree.

    `sets` are sets of basic events. Each node records which of them cause it to occur.
    """
    model = with_symbols(snapshot.tree, snapshot.tops)
    if success:
        model = success_tree_of(model, snapshot.tops)
    events = model.basic_events_below(snapshot.tops)
    nodes = _NodeMaker(model, depth).nodes_of(snapshot.tops)
    q, p = evaluator_at(model, snapshot.time).probabilities(events)
    if success:
        q, p = p, q
    gates = [key for key in nodes if isinstance(key, str) and key in model.gates]
    probabilities = dict(zip(events, q.tolist(), strict=True))
    probabilities |= _gate_probabilities(model, gates, events, (q, p), limits)
    for name, probability in probabilities.items():
        if name in nodes and not np.isnan(probability):
            nodes[name].probability = probability
    for target in snapshot.targets:
        if target.parts:
            nodes[target.gate].probability = None if success else _sum_of_parts(nodes, target.parts)
    if sets:
        for key, highlights in _highlights(model, snapshot.tops, events, sets, success).items():
            if key in nodes:
                nodes[key].highlights = highlights
    roots = (nodes[name] for name in snapshot.tops)
    # A standby or repair group is a basic event, and a tree needs a gate at its top.
    return [root if root.kind == "gate" else Node("gate", inputs=[root]) for root in roots]


def annotate_nodes(
    roots: list[Node],
    snapshot: Snapshot,
    result: Result | None,
    limits: Limits,
    is_fault_tree: bool = True,
) -> None:
    """Give the basic events their levels and significance, and the top the result's probability."""
    importance = result.importance if result else None
    stages = None
    if not importance and not (result and result.fallback):
        stages = stages_of_events(snapshot.plant, limits)
    for node in nodes_under(roots):
        if importance and node.name in importance:
            row = importance[node.name]
            node.level, node.significance = row.level, row.significance
        elif stages is not None and node.name in snapshot.tree.basic_events:
            node.level = len(stages.get(node.name, ()))
    if result and is_fault_tree and result.method == "exact" and not result.target.given:
        roots[0].probability = result.probability


class _NodeMaker:
    """Walks a tree breadth first, so that each gate is met at its least depth."""

    def __init__(self, model: Model, most_depth: int | None) -> None:
        self._model, self._most_depth = model, most_depth
        self._nodes: _Nodes = {}
        self._unexpanded: deque[tuple[Node, Operand, int]] = deque()

    def nodes_of(self, tops: Sequence[str]) -> _Nodes:
        for name in tops:
            self._node_of(name, 0)
        while self._unexpanded:
            node, formula, depth = self._unexpanded.popleft()
            arguments: Sequence[Operand] = (formula,)
            if isinstance(formula, Formula):
                arguments = formula.arguments
                node.connective, node.vote = formula.connective, _vote(formula)
            node.inputs = [self._node_of(argument, depth + 1) for argument in arguments]
        return self._nodes

    def _node_of(self, operand: Operand, depth: int) -> Node:
        if not isinstance(operand, str | Formula):
            return Node("constant", state=bool(operand))
        if operand in self._nodes:
            self._nodes[operand].repeated = True
        else:
            self._nodes[operand] = self._new_node(operand, depth)
        return self._nodes[operand]

    def _new_node(self, operand: str | Formula, depth: int) -> Node:
        if isinstance(operand, Formula):
            # A formula without a name is a part of its gate, so it adds no depth.
            node = Node("gate")
            self._unexpanded.appendleft((node, operand, depth - 1))
            return node
        if operand in self._model.gates:
            gate = self._model.gates[operand]
            if self._most_depth is not None and depth >= self._most_depth:
                return Node("cut off", operand, gate.label)
            node = Node("gate", operand, gate.label)
            self._unexpanded.append((node, gate.formula, depth))
            return node
        if operand in self._model.house_events:
            house = self._model.house_events[operand]
            return Node("house", operand, house.label, state=house.state)
        event = self._model.basic_events[operand]
        return Node("undeveloped" if _is_undeveloped(event) else "basic", operand, event.label)


def _is_undeveloped(event: BasicEvent) -> bool:
    """Other tools mark an undeveloped event with one of these attributes."""
    keys = ("flavor", "flavour", "type")
    return any(event.attributes.get(key, "").lower() == "undeveloped" for key in keys)


def _vote(formula: Formula) -> str:
    if formula.connective == Connective.AT_LEAST:
        return f"{formula.least}/{len(formula.arguments)}"
    if formula.connective == Connective.CARDINALITY:
        return f"{formula.least}–{formula.most}/{len(formula.arguments)}"
    return ""


def _sum_of_parts(nodes: _Nodes, parts: Sequence[str]) -> float | None:
    """The paths of a sequence exclude one another, which the OR of their gates does not know."""
    probabilities = [nodes[part].probability if part in nodes else None for part in parts]
    return None if None in probabilities else min(sum(filter(None, probabilities), 0.0), 1)


def _gate_probabilities(
    model: Model,
    gates: list[str],
    events: list[str],
    probabilities: tuple[Array, Array],
    limits: Limits,
) -> dict[str, float]:
    """Return the exact probability of each gate that is cheap to solve."""
    below = model.below(gates)
    if len(below) > _MOST_GATES + len(events):
        return {}
    sizes: Counter[str] = Counter()
    for name in below:
        # A shared event counts again for each use, so a size is never too small.
        sizes[name] = min(sum(sizes[used] for used in model.inputs.get(name, ())) or 1, _ANY_SIZE)
    q, p = (np.ascontiguousarray(values[:, None]) for values in probabilities)
    for most_size in _GATE_SIZES:
        cheap = [name for name in gates if sizes[name] <= most_size]
        if compiled := compile_flat(
            graph_of(model, cheap, events), limits, MOST_WORK_FOR_A_PICTURE
        ):
            diagram, roots = compiled
            return dict(zip(cheap, diagram.evaluate(roots, q, p)[:, 0].tolist(), strict=True))
    return {}


def _highlights(
    model: Model,
    tops: Sequence[str],
    events: list[str],
    sets: Sequence[Collection[str]],
    success: bool,
) -> Mapping[str | Formula, int]:
    """Return for each node the bits of the sets that cause it.

    All the sets are evaluated at once, one bit each. One more bit stands for the empty set: a node
    that occurs when nothing has failed is caused by no set.
    """
    all_bits = (2 << len(sets)) - 1
    failed = dict.fromkeys(events, 0)
    for bit, members in enumerate(sets):
        failed.update({name: failed[name] | 1 << bit for name in members if name in failed})
    # In a success tree each name stands for working, so the bits are inverted in and out.
    inversion = all_bits if success else 0
    algebra = Algebra(all_bits, all_bits.__xor__, int.__and__)
    inputs = {name: bits ^ inversion for name, bits in failed.items()}
    highlights = {}
    for key, value in interpret_all(model, tops, algebra, inputs).items():
        bits = value ^ inversion
        highlights[key] = 0 if bits >> len(sets) else bits
    return highlights
