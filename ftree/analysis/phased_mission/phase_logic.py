"""The Boolean logic of every variant in one graph, so that equal logic is compiled only once.

Events are known here by their numbers. Event i is node i + 1 of the graph. A literal is twice the
number of a node, plus one if it is negated.
"""

import copy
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
from ftree.engines.logic.graph import AND, FALSE, TRUE, XOR, Graph, variable
from ftree.engines.logic.translation import translate


@dataclass(frozen=True)
class StructureFunction:
    """The compiled logic of one top event. `support` has the event of each variable of its BDD."""

    literal: int
    support: list[int]
    compiled: Compiled
    is_coherent: bool

    @property
    def root(self) -> int:
        return self.compiled.roots[0]

    def single_points_of_failure(self) -> list[int]:
        """Return the events that cause the top event, whatever the other events do."""
        if not self.is_coherent or self.literal in (FALSE, TRUE):
            return []
        q = np.zeros(len(self.support))
        top_if_failed_alone = self.compiled.diagram.condition(self.root, q, 1 - q)[:, 0]
        return [self.support[index] for index in np.flatnonzero(top_if_failed_alone)]


class PhaseLogic:
    """One graph for the top events of all stages and configurations, with caches of its BDDs."""

    def __init__(self, model: Model, limits: Limits) -> None:
        self.limits = limits
        self.events = sorted(model.basic_events, key=natural_sort_key)
        self.graph = Graph(len(self.events))
        self._variables = {name: variable(index) for index, name in enumerate(self.events)}
        self._literals: dict[tuple[Model, str], int] = {}
        self._structure_functions: dict[int, StructureFunction] = {}
        self._gates_below: dict[int, list[int]] = {}
        self._events_below: dict[int, list[int]] = {}
        self._diagrams: dict[object, tuple[kernel.Diagram, list[int]]] = {}

    def with_limits(self, limits: Limits) -> Self:
        """Return a view of the same graph whose new diagrams count against other limits."""
        view = copy.copy(self)
        view.limits = limits
        view._diagrams = {}
        return view

    def literal_of(self, model: Model, top: str) -> int:
        """Add a top event to the graph, if it is not there yet, and return its literal."""
        if (model, top) not in self._literals:
            tree, (target,), *_ = expand_sequences(model, top)
            literals = translate(tree, [target.gate], self.graph, self._variables)
            self._literals[model, top] = literals[0]
        return self._literals[model, top]

    def structure_function(self, literal: int) -> StructureFunction:
        """Return the function of a literal, compiled over only the events that it uses."""
        if literal not in self._structure_functions:
            support = self.support(literal)
            graph = Graph(len(support))
            variables = {event: variable(index) for index, event in enumerate(support)}
            graph.roots = [self.substitute(literal, graph, variables)]
            diagram, roots = self.compile(graph)
            compiled = Compiled(diagram, roots, [self.events[event] for event in support])
            is_coherent = literal in (FALSE, TRUE) or diagram.coherent(roots[0])
            function = StructureFunction(literal, support, compiled, is_coherent)
            self._structure_functions[literal] = function
        return self._structure_functions[literal]

    def compile(self, graph: Graph) -> tuple[kernel.Diagram, list[int]]:
        """Return the BDD of any graph, and its roots. Equal graphs share one BDD."""
        key = graph.variables, tuple(graph.gates.values()), tuple(graph.roots)
        if key not in self._diagrams:
            self._diagrams[key] = compile_graph(graph, self.limits)
        return self._diagrams[key]

    def support(self, literal: int) -> list[int]:
        """Return the events that a function uses, in order."""
        self._find_nodes_below(literal >> 1)
        return self._events_below[literal >> 1]

    def substitute(self, literal: int, graph: Graph, replacements: Mapping[int, int]) -> int:
        """Copy a function into `graph`, with each event replaced by a literal of that graph."""
        copies = {0: FALSE} | {event + 1: replacements[event] for event in self.support(literal)}
        for node in self._gates_below[literal >> 1]:
            gate = self.graph.gates[node]
            arguments = [copies[argument >> 1] ^ (argument & 1) for argument in gate.arguments]
            copies[node] = graph.like(gate, arguments)
        return copies[literal >> 1] ^ (literal & 1)

    def disjuncts(self, literal: int) -> list[int]:
        """Return literals whose OR is the given literal, and none of which is itself an OR."""

        def inputs_of_or(literal: int) -> Sequence[int]:
            # The graph writes an OR as a negated AND of negations.
            gate = self.graph.gates.get(literal >> 1)
            if gate is None or gate.kind != AND or not literal & 1:
                return []
            return [argument ^ 1 for argument in gate.arguments]

        terms = postorder([literal], inputs_of_or)
        return [term for term in terms if term != FALSE and not inputs_of_or(term)]

    def negated_events(self, literal: int) -> list[int]:
        """Return the events that the function, as it is written, uses under a negation."""

        def signed_inputs(literal: int) -> Sequence[int]:
            gate = self.graph.gates.get(literal >> 1)
            if gate is None:
                return []
            signs = (0, 1) if gate.kind == XOR else (literal & 1,)
            return [argument ^ sign for argument in gate.arguments for sign in signs]

        reached = postorder([literal], signed_inputs)
        leaves = (leaf for leaf in reached if leaf > TRUE and not signed_inputs(leaf))
        return sorted((leaf >> 1) - 1 for leaf in leaves if leaf & 1)

    def children(self, node: int) -> Iterable[int]:
        gate = self.graph.gates.get(node)
        return [argument >> 1 for argument in gate.arguments] if gate else ()

    def _find_nodes_below(self, top: int) -> None:
        if top not in self._gates_below:
            nodes = sorted(postorder([top], self.children))
            last_event = self.graph.variables
            self._gates_below[top] = [node for node in nodes if node > last_event]
            self._events_below[top] = [node - 1 for node in nodes if 0 < node <= last_event]
