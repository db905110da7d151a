"""Simplification: named passes, each from a graph to an equivalent one.

Folding constants and merging identical gates need no pass, since the graph does both as it is
built.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

from .graph import AND, XOR, Gate, Graph

# Turns literals of the old graph into those of the new one. See `Graph.rebuilt`.
Copy = Callable[[Iterable[int]], list[int]]

_MOST_ROUNDS = 4


def coalesce(graph: Graph) -> Graph:
    """a & (b & c) becomes a & b & c, where nothing else uses the inner gate."""
    gates, parents = graph.gates, graph.parents()
    inner = {
        literal
        for node in parents
        if node in gates and gates[node].kind == AND
        for literal in gates[node].arguments
        if not literal & 1 and literal >> 1 in gates
        if gates[literal >> 1].kind == AND and len(parents[literal >> 1]) == 1
    }

    def make(new: Graph, node: int, copy: Copy) -> int:
        arguments, stack = [], list(gates[node].arguments)
        while stack:
            literal = stack.pop()
            if literal in inner:
                stack += gates[literal >> 1].arguments
            else:
                arguments.append(literal)
        return new.like(gates[node], copy(arguments))

    return graph.rebuilt((node for node in parents if 2 * node not in inner), make)


def absorb(graph: Graph) -> Graph:
    """a & (a | b) becomes a, and a & (~a | b) becomes a & b; likewise for their duals."""
    gates, parents = graph.gates, graph.parents()

    def make(new: Graph, node: int, copy: Copy) -> int:
        arguments = copy(gates[node].arguments)
        if gates[node].kind != AND:
            return new.like(gates[node], arguments)
        given, kept = set(arguments), []
        for literal, old in zip(arguments, gates[node].arguments, strict=True):
            child = new.gates.get(literal >> 1)
            if child is None or child.kind != AND or not literal & 1:
                kept.append(literal)
            elif any(argument ^ 1 in given for argument in child.arguments):
                given.discard(literal)
            elif len(parents[old >> 1]) == 1 and not given.isdisjoint(child.arguments):
                others = (argument for argument in child.arguments if argument not in given)
                kept.append(new.all_of(others) ^ 1)
            else:
                kept.append(literal)
        return new.all_of(kept)

    return graph.rebuilt(parents, make)


def factor(graph: Graph) -> Graph:
    """(a | b) & (a | c) becomes a | (b & c), where nothing else uses the inner gates."""
    gates, parents = graph.gates, graph.parents()

    def is_unshared_or(literal: int) -> bool:
        gate = gates.get(literal >> 1)
        return bool(literal & 1 and gate and gate.kind == AND and len(parents[literal >> 1]) == 1)

    def make(new: Graph, node: int, copy: Copy) -> int:
        gate = gates[node]
        terms = {
            literal: set(gates[literal >> 1].arguments)
            for literal in gate.arguments
            if is_unshared_or(literal)
        }
        if gate.kind == XOR or len(terms) < 2:
            return new.like(gate, copy(gate.arguments))
        if gate.kind != AND:
            return _factor_vote(new, gate, terms, copy)
        holders: dict[int, list[int]] = defaultdict(list)
        for literal, term in terms.items():
            for argument in term:
                holders[argument].append(literal)
        factored, remaining = [], set(gate.arguments)
        for shared in sorted(holders, key=lambda argument: (-len(holders[argument]), argument)):
            group = [literal for literal in holders[shared] if literal in remaining]
            if len(group) > 1:
                remaining.difference_update(group)
                common = set.intersection(*(terms[literal] for literal in group))
                rests = new.any_of(new.all_of(copy(terms[literal] - common)) for literal in group)
                factored.append(new.all_of([*copy(common), rests]) ^ 1)
        return new.all_of([*factored, *copy(remaining)])

    return graph.rebuilt(parents, make)


def _factor_vote(new: Graph, gate: Gate, terms: dict[int, set[int]], copy: Copy) -> int:
    """k of (a | b), (a | c), (a | d) becomes a | k of b, c, d."""
    common = set.intersection(*terms.values()) if len(terms) == len(gate.arguments) else set()
    if not common:
        return new.like(gate, copy(gate.arguments))
    rests = [new.all_of(copy(term - common)) ^ 1 for term in terms.values()]
    return new.any_of([new.all_of(copy(common)) ^ 1, new.like(gate, rests)])


def group_companions(graph: Graph) -> Graph:
    """Arguments that always appear together become one gate, which is often a module."""
    gates, parents = graph.gates, graph.parents()
    group_of = {literal: group for group in _companions(gates, parents) for literal in group}
    # The literal of each group's new gate, by the first literal of the group.
    group_literals: dict[int, int] = {}

    def make(new: Graph, node: int, copy: Copy) -> int:
        arguments = gates[node].arguments
        grouped = {group_of[literal][0] for literal in arguments if literal in group_of}
        for first in sorted(grouped):
            if first not in group_literals:
                group_literals[first] = new.all_of(copy(group_of[first]))
        single = copy(literal for literal in arguments if literal not in group_of)
        return new.like(gates[node], [*single, *(group_literals[first] for first in grouped)])

    return graph.rebuilt(parents, make)


def _companions(gates: dict[int, Gate], parents: dict[int, list[int]]) -> list[list[int]]:
    """Return the groups of literals that are arguments of exactly the same AND gates."""
    used = {literal for node in parents if node in gates for literal in gates[node].arguments}
    tree_nodes: set[int] = set()
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for node in sorted(parents):
        children = [literal >> 1 for literal in gates[node].arguments] if node in gates else []
        if all(child in tree_nodes and len(parents[child]) == 1 for child in children):
            tree_nodes.add(node)
        users = parents[node]
        plain, negated = 2 * node, 2 * node + 1
        has_one_sign = (plain in used) != (negated in used)
        # A gate with one parent gains from a group only if nothing below it is shared.
        can_gain = node in tree_nodes or len(users) > 1
        if has_one_sign and can_gain and all(user and gates[user].kind == AND for user in users):
            groups[tuple(users)].append(negated if negated in used else plain)
    return [group for group in groups.values() if len(group) > 1]


def simplify(graph: Graph, between_passes: Callable[[], None] = lambda: None) -> Graph:
    """Repeat the passes while the graph shrinks. `between_passes` may raise to end the work."""
    graph = coalesce(graph)
    for _ in range(_MOST_ROUNDS):
        before = _size(graph)
        for simplification in (absorb, factor, coalesce):
            between_passes()
            graph = simplification(graph)
        if _size(graph) >= before:
            break
    return group_companions(graph)


def _size(graph: Graph) -> int:
    return sum(map(len, graph.parents().values()))
