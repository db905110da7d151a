"""The logic of every stage and configuration in one graph, each distinct piece compiled once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ftree import kernel
from ftree.domain.model import Model
from ftree.domain.names import natural_sort_key
from ftree.domain.transforms.event_trees.sequences import expand_sequences
from ftree.domain.traversal import postorder
from ftree.engines.boolean.compile import Compiled, compile_graph
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import AND, FALSE, TRUE, XOR, Gate, Graph, variable
from ftree.engines.logic.translation import translate


@dataclass(frozen=True)
class Structure:
    """A top event's logic. `support` numbers the events that are its diagram's variables."""

    literal: int
    support: list[int]
    compiled: Compiled
    coherent: bool

    @property
    def root(self) -> int:
        return self.compiled.roots[0]

    def single_points(self) -> list[int]:
        """The events that cause the top event whatever the others do."""
        if not self.coherent or self.literal <= TRUE:
            return []
        none = np.zeros(len(self.support))
        alone = self.compiled.diagram.condition(self.root, none, none + 1)[:, 0]
        return [self.support[index] for index in np.flatnonzero(alone)]


class Structures:
    def __init__(self, model: Model, resources: Limits) -> None:
        self.resources = resources
        self.events = sorted(model.basic_events, key=natural_sort_key)
        self.graph = Graph(len(self.events))
        self._variables = {name: variable(index) for index, name in enumerate(self.events)}
        self._literals: dict[tuple[Model, str], int] = {}
        self._structures: dict[int, Structure] = {}
        self._gates: dict[int, list[int]] = {}
        self._supports: dict[int, list[int]] = {}
        self._diagrams: dict[object, tuple[kernel.Diagram, list[int]]] = {}

    def using(self, resources: Limits) -> Self:
        """The same graph, with whatever is compiled from now on charged to other resources."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), resources=resources, _diagrams={})
        return other

    def literal(self, model: Model, top: str) -> int:
        if (model, top) not in self._literals:
            tree, (target,), *_ = expand_sequences(model, top)
            self._literals[model, top] = translate(
                tree, [target.gate], self.graph, self._variables
            )[0]
        return self._literals[model, top]

    def structure(self, literal: int) -> Structure:
        if literal not in self._structures:
            support = self.support(literal)
            graph = Graph(len(support))
            graph.roots = [
                self.copy(literal, graph, {e: variable(i) for i, e in enumerate(support)})
            ]
            diagram, roots = self.compile(graph)
            compiled = Compiled(diagram, roots, [self.events[event] for event in support])
            coherent = literal <= TRUE or diagram.coherent(roots[0])
            self._structures[literal] = Structure(literal, support, compiled, coherent)
        return self._structures[literal]

    def compile(self, graph: Graph) -> tuple[kernel.Diagram, list[int]]:
        key = graph.variables, tuple(graph.gates.values()), tuple(graph.roots)
        if key not in self._diagrams:
            self._diagrams[key] = compile_graph(graph, self.resources)
        return self._diagrams[key]

    def support(self, literal: int) -> list[int]:
        self._walk(literal >> 1)
        return self._supports[literal >> 1]

    def copy(self, literal: int, graph: Graph, events: Mapping[int, int]) -> int:
        """Writes the function into another graph, with the given literal for each event."""
        made = {0: FALSE} | {event + 1: events[event] for event in self.support(literal)}
        for node in self._gates[literal >> 1]:
            gate = self.graph.gates[node]
            made[node] = graph.like(gate, [made[a >> 1] ^ (a & 1) for a in gate.arguments])
        return made[literal >> 1] ^ (literal & 1)

    def alternatives(self, literal: int) -> list[int]:
        """Literals whose OR is the given one, and none of which is an OR."""

        def inner(literal: int) -> Iterable[int]:
            gate = self.graph.gates.get(literal >> 1)
            is_or = gate is not None and gate.kind == AND and literal & 1
            return [a ^ 1 for a in gate.arguments] if gate and is_or else []

        return [part for part in postorder([literal], inner) if not inner(part) and part != FALSE]

    def negated(self, literal: int) -> list[int]:
        """The events that the function, as written, uses under a negation."""

        def inner(literal: int) -> Sequence[int]:
            kind, _, arguments = self.graph.gates.get(literal >> 1, Gate(AND, 0, ()))
            signs = (0, 1) if kind == XOR else (literal & 1,)
            return [a ^ sign for a in arguments for sign in signs]

        leaves = (part for part in postorder([literal], inner) if part > TRUE and not inner(part))
        return sorted((part >> 1) - 1 for part in leaves if part & 1)

    def below(self, node: int) -> Iterable[int]:
        gate = self.graph.gates.get(node)
        return [argument >> 1 for argument in gate.arguments] if gate else ()

    def _walk(self, top: int) -> None:
        if top not in self._gates:
            nodes = sorted(postorder([top], self.below))
            self._gates[top] = [node for node in nodes if node > self.graph.variables]
            self._supports[top] = [node - 1 for node in nodes if 0 < node <= self.graph.variables]
