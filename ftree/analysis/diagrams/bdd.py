"""The nodes of a binary decision diagram in its textbook form: no modules, no complement edges."""

import math

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.traversal import postorder
from ftree.engines.boolean.compile import compile_flat, graph_of
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import TRUE
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import LimitError, Message, Option

from .drawing import Node
from .fault_tree import MOST_WORK_FOR_A_PICTURE

MOST_BDD_NODES = 150
_TERMINALS = 2
_TOO_LARGE = Message(
    "The BDD is too large to draw. The limit is {limit} nodes. "
    "Choose a smaller gate with {option}.",
    limit=MOST_BDD_NODES,
    option=Option("top"),
)


def bdd_nodes(snapshot: Snapshot, limits: Limits) -> list[Node]:
    """Return a gate for each top event. Its one input is the root of its diagram."""
    model, events = snapshot.tree, snapshot.tree.basic_events_below(snapshot.tops)
    compiled = compile_flat(graph_of(model, snapshot.tops, events), limits, MOST_WORK_FOR_A_PICTURE)
    if compiled is None:
        raise LimitError(_TOO_LARGE)
    diagram, roots = compiled
    probabilities = evaluator_at(model, snapshot.time).probabilities(events)[0].tolist()
    nodes: dict[int, Node] = {}
    for edge in postorder(roots, lambda edge: diagram.node(edge)[1:] if edge > TRUE else ()):
        if edge <= TRUE:
            nodes[edge] = Node("constant", state=bool(edge))
            continue
        literal, low, high = diagram.node(edge)
        index = (literal >> 1) - 1
        event = model.basic_events[events[index]]
        nodes[edge] = Node("test", event.name, event.label, inputs=[nodes[low], nodes[high]])
        if not math.isnan(probabilities[index]):
            nodes[edge].probability = probabilities[index]
        if len(nodes) > MOST_BDD_NODES + _TERMINALS:
            raise LimitError(_TOO_LARGE)
    return [
        Node("gate", name, model.label_of(name), inputs=[nodes[root]])
        for name, root in zip(snapshot.tops, roots, strict=True)
    ]
