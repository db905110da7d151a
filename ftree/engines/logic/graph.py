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


class Gate(NamedTuple):
    kind: int
    threshold: int
    arguments: tuple[int, ...]


def variable(index: int) -> int:
    """The literal of the variable with this index, counted from 0."""
    return 2 * index + 2


class Graph:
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
        distinct = set(literals)
        distinct.discard(TRUE)
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(distinct) <= 1:
            return distinct.pop() if distinct else TRUE
        return self._add(AND, 0, distinct)

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def at_least(self, threshold: int, literals: Sequence[int]) -> int:
        threshold -= literals.count(TRUE)
        rest = [literal for literal in literals if literal > TRUE]
        if threshold <= 0:
            return TRUE
        if threshold > len(rest):
            return FALSE
        if threshold == 1:
            return self.any_of(rest)
        if threshold == len(rest):
            return self.all_of(rest)
        return self._add(AT_LEAST, threshold, rest)

    def parity(self, literals: Sequence[int]) -> int:
        flip = sum(literal & 1 for literal in literals) & 1
        uses = Counter(literal & ~1 for literal in literals)
        odd = [literal for literal, count in uses.items() if count & 1 and literal != FALSE]
        if len(odd) <= 1:
            return (odd[0] if odd else FALSE) ^ flip
        return self._add(XOR, 0, odd) ^ flip

    def like(self, gate: Gate, literals: Sequence[int]) -> int:
        """A gate of the same kind over other arguments."""
        if gate.kind == AND:
            return self.all_of(literals)
        if gate.kind == XOR:
            return self.parity(literals)
        return self.at_least(gate.threshold, literals)

    def parents(self) -> dict[int, list[int]]:
        """For each node that the roots reach, the gates that use it; 0 stands for a root."""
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
        """A new graph in which `make(new, node, copy)` gives the literal of each listed gate.

        `copy` takes literals of this graph to those of the new one.
        """
        new = Graph(self.variables)
        made = [2 * node for node in range(self.variables + 1)] + [-1] * len(self.gates)

        def copy(literals: Iterable[int]) -> list[int]:
            return [made[literal >> 1] ^ (literal & 1) for literal in literals]

        for node in sorted(nodes):
            if node > self.variables:
                made[node] = make(new, node, copy)
        new.roots = copy(self.roots)
        return new

    def monotone(self) -> bool:
        """Whether the gates alone show that no variable turning true can turn a root false."""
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
        """A copy with only the gates that the roots reach."""
        gates = self.gates
        return self.rebuilt(
            self.parents(),
            lambda new, node, copy: new.like(gates[node], copy(gates[node].arguments)),
        )
