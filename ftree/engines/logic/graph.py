"""A Boolean graph in which equal gates are one node and constants never survive.

Node 0 is false, nodes 1 to n are the variables, and the gates follow, each after its arguments.
A literal is twice a node's number, plus one if negated. OR is a negated AND of negations.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

FALSE, TRUE = 0, 1
# The kernel uses the same numbers.
AND, AT_LEAST, XOR = range(3)

_NOT_YET_BUILT = -1


class Gate(NamedTuple):
    """A gate of one of the three kinds. Only AT_LEAST uses the `threshold`."""

    kind: int
    threshold: int
    arguments: tuple[int, ...]


def variable(index: int) -> int:
    """Return the literal of the variable with this index, counted from 0."""
    return 2 * index + 2


class Graph:
    """The gates by node number, and the literals of the `roots`. `variables` is a count."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.gates: dict[int, Gate] = {}
        self.roots: list[int] = []
        self._literals: dict[Gate, int] = {}

    def _add(self, kind: int, threshold: int, arguments: Iterable[int]) -> int:
        gate = Gate(kind, threshold, tuple(sorted(arguments)))
        literal = self._literals.get(gate)
        if literal is None:
            node = self.variables + len(self.gates) + 1
            self.gates[node] = gate
            literal = self._literals[gate] = 2 * node
        return literal

    def all_of(self, literals: Iterable[int]) -> int:
        """Return the literal of the AND of the literals."""
        distinct = set(literals)
        distinct.discard(TRUE)
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(distinct) <= 1:
            return distinct.pop() if distinct else TRUE
        return self._add(AND, 0, distinct)

    def any_of(self, literals: Iterable[int]) -> int:
        """Return the literal of the OR of the literals."""
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def at_least(self, threshold: int, literals: Sequence[int]) -> int:
        """Return the literal of "at least `threshold` of the literals are true"."""
        threshold -= literals.count(TRUE)
        non_constants = [literal for literal in literals if literal > TRUE]
        if threshold <= 0:
            return TRUE
        if threshold > len(non_constants):
            return FALSE
        if threshold == 1:
            return self.any_of(non_constants)
        if threshold == len(non_constants):
            return self.all_of(non_constants)
        return self._add(AT_LEAST, threshold, non_constants)

    def parity(self, literals: Sequence[int]) -> int:
        """Return the literal of the XOR of the literals. Two equal arguments cancel."""
        is_negated = sum(literal & 1 for literal in literals) & 1
        uses = Counter(literal & ~1 for literal in literals)
        unpaired = [literal for literal, count in uses.items() if count & 1 and literal != FALSE]
        if len(unpaired) <= 1:
            return (unpaired[0] if unpaired else FALSE) ^ is_negated
        return self._add(XOR, 0, unpaired) ^ is_negated

    def like(self, gate: Gate, literals: Sequence[int]) -> int:
        """Return the literal of a gate of the same kind with other arguments."""
        if gate.kind == AND:
            return self.all_of(literals)
        if gate.kind == XOR:
            return self.parity(literals)
        return self.at_least(gate.threshold, literals)

    def parents(self) -> dict[int, list[int]]:
        """Return the gates that use each node that the roots reach. A root has the parent 0."""
        parents: dict[int, list[int]] = {root >> 1: [0] for root in self.roots}
        for node in reversed(self.gates):
            if node in parents:
                for literal in self.gates[node].arguments:
                    parents.setdefault(literal >> 1, []).append(node)
        return parents

    def rebuilt(
        self,
        nodes: Iterable[int],
        make: Callable[["Graph", int, Callable[[Iterable[int]], list[int]]], int],
    ) -> "Graph":
        """Return a new graph in which `make(new, node, copy)` gives each listed gate's literal.

        `copy` turns literals of this graph into those of the new one.
        """
        new = Graph(self.variables)
        new_literals = [2 * node for node in range(self.variables + 1)]
        new_literals += [_NOT_YET_BUILT] * len(self.gates)

        def copy(literals: Iterable[int]) -> list[int]:
            return [new_literals[literal >> 1] ^ (literal & 1) for literal in literals]

        for node in sorted(nodes):
            if node > self.variables:
                new_literals[node] = make(new, node, copy)
        new.roots = copy(self.roots)
        return new

    def monotone(self) -> bool:
        """Return whether the roots reach no XOR and no variable through an odd number of NOTs.

        Then no variable can turn a root false by becoming true.
        """
        reached = set(self.roots)
        for node in reversed(self.gates):
            kind, _, arguments = self.gates[node]
            for sign in (0, 1):
                if 2 * node + sign in reached:
                    if kind == XOR:
                        return False
                    reached.update(literal ^ sign for literal in arguments)
        return not any(variable(index) + 1 in reached for index in range(self.variables))

    def pruned(self) -> "Graph":
        """Return a copy with only the gates that the roots reach."""
        gates = self.gates
        return self.rebuilt(
            self.parents(),
            lambda new, node, copy: new.like(gates[node], copy(gates[node].arguments)),
        )
