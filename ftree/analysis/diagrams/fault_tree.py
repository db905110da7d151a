"""The nodes of a diagram, with the figures to show on each."""

from collections import Counter, deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.importance import Significance
from ftree.domain.events import Formula, Operand
from ftree.domain.model import Model
from ftree.domain.transforms.success_tree import dual, with_symbols
from ftree.domain.traversal import postorder
from ftree.engines.boolean.compile import compile_flat, graph_of
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import TRUE
from ftree.engines.logic.interpret import Algebra, interpret_all
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import LimitError

MOST_BDD_NODES = 150
# A diagram for every gate at once costs far more than one for the top, and only adorns a picture.
_WORK_FOR_GATES = 2_000_000
_MOST_GATES = 20_000


@dataclass(eq=False)
class Node:
    """A gate or event, once however many use it. A `test` of a BDD has its false input first."""

    kind: Literal["gate", "cut off", "basic", "undeveloped", "house", "constant", "test"]
    name: str = ""
    label: str = ""
    # Empty for a gate that only passes its input on.
    connective: str = ""
    # For a voting gate, such as "2/3".
    count: str = ""
    probability: float | None = None
    state: bool | None = None
    level: int | None = None
    significance: Significance | None = None
    repeated: bool = False
    # A bit for each of the chosen sets of events that brings this one about.
    lit: int = 0
    inputs: list["Node"] = field(default_factory=list, repr=False)


def nodes_under(roots: Sequence[Node]) -> list[Node]:
    return list(postorder(roots, lambda node: node.inputs))


def tree_nodes(
    moment: Snapshot,
    resources: Limits,
    depth: int | None = None,
    success: bool = False,
    sets: Sequence[Collection[str]] = (),
) -> list[Node]:
    """The root of each top's tree."""
    faults = with_symbols(moment.tree, moment.tops)
    model = dual(faults, moment.tops) if success else faults
    names = model.basic_events_below(moment.tops)
    shared = _walk(model, moment.tops, depth)
    chances = np.array(evaluator_at(model, moment.time).probabilities(names))[
        :: -1 if success else 1
    ]
    for name, chance in zip(names, chances[0].tolist(), strict=True):
        if name in shared and not np.isnan(chance):
            shared[name].probability = chance
    gates = [key for key in shared if isinstance(key, str) and key in model.gates]
    for name, chance in _gate_chances(model, gates, names, chances, resources).items():
        shared[name].probability = chance
    for target in (target for target in moment.targets if target.parts):
        # Its paths exclude one another, which the OR of their gates does not know.
        parts = [shared[part].probability if part in shared else None for part in target.parts]
        total = min(sum(filter(None, parts), 0.0), 1)
        shared[target.gate].probability = None if None in parts or success else total
    if sets:
        for key, lit in _lit(model, moment.tops, names, sets, success).items():
            if key in shared:
                shared[key].lit = lit
    roots = (shared[name] for name in moment.tops)
    # A group is a basic event, and a tree needs a gate at its top.
    return [own if own.kind == "gate" else Node("gate", inputs=[own]) for own in roots]


def _walk(model: Model, tops: Sequence[str], depth: int | None) -> dict[str | Formula, Node]:
    shared: dict[str | Formula, Node] = {}
    queue: deque[tuple[Node, Operand, int]] = deque()

    def add(operand: Operand, reached: int) -> Node:
        if not isinstance(operand, str | Formula):
            return Node("constant", state=bool(operand))
        if operand in shared:
            shared[operand].repeated = True
        elif isinstance(operand, Formula):
            shared[operand] = Node("gate")
            queue.appendleft((shared[operand], operand, reached - 1))
        elif operand in model.gates:
            gate, beyond = model.gates[operand], depth is not None and reached >= depth
            shared[operand] = Node("cut off" if beyond else "gate", operand, gate.label)
            if not beyond:
                queue.append((shared[operand], gate.formula, reached))
        elif operand in model.house_events:
            house = model.house_events[operand]
            shared[operand] = Node("house", operand, house.label, state=house.state)
        else:
            event = model.basic_events[operand]
            marks = {event.attributes.get(key, "").lower() for key in ("flavor", "flavour", "type")}
            shared[operand] = Node(
                "undeveloped" if "undeveloped" in marks else "basic", operand, event.label
            )
        return shared[operand]

    for name in tops:
        add(name, 0)
    while queue:
        node, body, reached = queue.popleft()
        arguments = body.arguments if isinstance(body, Formula) else (body,)
        if isinstance(body, Formula):
            node.connective = body.connective
            bounds = {"atleast": f"{body.least}", "cardinality": f"{body.least}–{body.most}"}
            if body.connective in bounds:
                node.count = f"{bounds[body.connective]}/{len(arguments)}"
        node.inputs = [add(argument, reached + 1) for argument in arguments]
    return shared


def _gate_chances(
    model: Model, gates: list[str], events: list[str], chances: np.ndarray, resources: Limits
) -> dict[str, float]:
    """Exact, and only for the gates that are cheap: all, else those over ever fewer events."""
    if len(below := model.below(gates)) > _MOST_GATES + len(events):
        return {}
    sizes: Counter[str] = Counter()
    for name in below:
        # Shared events count again each time, which errs on the safe side.
        sizes[name] = min(sum(sizes[used] for used in model.inputs.get(name, ())) or 1, 10**9)
    for most in (10**9, 300, 30):
        cheap = [name for name in gates if sizes[name] <= most]
        if built := compile_flat(graph_of(model, cheap, events), resources, _WORK_FOR_GATES):
            values = built[0].evaluate(built[1], *np.ascontiguousarray(chances[:, :, None]))[:, 0]
            return {n: v for n, v in zip(cheap, values.tolist(), strict=True) if not np.isnan(v)}
    return {}


def _lit(
    model: Model,
    tops: Sequence[str],
    events: list[str],
    sets: Sequence[Collection[str]],
    success: bool,
) -> Mapping[str | Formula, int]:
    """All the sets are tried at once, a bit each, with one more bit for nothing having failed."""
    true = (2 << len(sets)) - 1
    failed = dict.fromkeys(events, 0)
    for bit, members in enumerate(sets):
        failed.update({name: failed[name] | 1 << bit for name in members if name in failed})
    flip = true * success
    algebra = Algebra(true, true.__xor__, int.__and__)
    values = interpret_all(
        model, tops, algebra, {name: bits ^ flip for name, bits in failed.items()}
    )
    return {key: 0 if (bits ^ flip) >> len(sets) else bits ^ flip for key, bits in values.items()}


def bdd_nodes(moment: Snapshot, resources: Limits) -> list[Node]:
    """The textbook form: no modules and no complement edges."""
    model, events = moment.tree, moment.tree.basic_events_below(moment.tops)
    too_large = LimitError(
        f"a BDD is drawn up to the limit of {MOST_BDD_NODES} nodes; choose a smaller --top"
    )
    built = compile_flat(graph_of(model, moment.tops, events), resources, _WORK_FOR_GATES)
    if built is None:
        raise too_large
    diagram, roots = built
    chances = evaluator_at(model, moment.time).probabilities(events)[0]
    nodes: dict[int, Node] = {}
    for edge in postorder(roots, lambda edge: diagram.node(edge)[1:] if edge > TRUE else ()):
        if edge <= TRUE:
            nodes[edge] = Node("constant", state=bool(edge))
            continue
        item, low, high = diagram.node(edge)
        event, chance = model.basic_events[events[(item >> 1) - 1]], float(chances[(item >> 1) - 1])
        nodes[edge] = Node("test", event.name, event.label, inputs=[nodes[low], nodes[high]])
        nodes[edge].probability = None if np.isnan(chance) else chance
        if len(nodes) > MOST_BDD_NODES + 2:
            raise too_large
    return [
        Node("gate", name, model.label_of(name), inputs=[nodes[root]])
        for name, root in zip(moment.tops, roots, strict=True)
    ]
