"""A model in the terms of other libraries."""

import operator
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ftree.domain.events import BasicEvent, Formula, Gate
from ftree.domain.model import Model, require_model
from ftree.domain.selection import choose_top
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import UsageError

if TYPE_CHECKING:
    import networkx as nx


def require_pyeda() -> ModuleType:
    try:
        import pyeda.inter
    except ImportError:
        message = "this needs pyeda, which is not installed; run: python -m pip install pyeda"
        raise UsageError(message) from None
    library: ModuleType = pyeda.inter
    return library


def to_pyeda(model: Model, top: str | None = None) -> tuple[Any, dict[str, Any]]:
    """A top event as a pyeda expression, and the pyeda variable of each basic event.

    >>> import ftree
    >>> expression, variables = ftree.to_pyeda(ftree.load("example:coke"), "T1")
    >>> expression.equivalent(variables["K13"])
    True
    """
    require_model(model)
    pyeda = require_pyeda()
    name = choose_top(model, top)
    # Numbered over the whole model, so that the expressions of two gates can be compared.
    every = {event: pyeda.exprvar("x", index) for index, event in enumerate(model.basic_events)}
    variables = {event: every[event] for event in model.basic_events_below([name])}
    algebra = Algebra(pyeda.expr(True), operator.invert, operator.and_)
    return interpret(model, name, algebra, variables), variables


def to_networkx(model: Model) -> "nx.DiGraph[str]":
    """The model as a graph with an edge from each gate to each event that it uses.

    Nodes have `kind` and `label`, and gates also their outermost `connective`.
    """
    import networkx as nx

    require_model(model)
    graph: nx.DiGraph[str] = nx.DiGraph()
    for event in model.events():
        kind = "basic-event" if isinstance(event, BasicEvent) else "house-event"
        graph.add_node(event.name, kind=kind, label=event.label)
        if isinstance(event, Gate):
            connective = event.formula.connective if isinstance(event.formula, Formula) else None
            graph.nodes[event.name].update(kind="gate", connective=connective)
    graph.add_edges_from((gate, used) for gate, names in model.inputs.items() for used in names)
    return graph
