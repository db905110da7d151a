"""Converts a model to the objects of other libraries: pyeda and networkx."""

import operator
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ftree.domain.events import BasicEvent, Formula, Gate
from ftree.domain.model import Model, require_model
from ftree.domain.selection import choose_top
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import Message, UsageError

if TYPE_CHECKING:
    import networkx as nx


def require_pyeda() -> ModuleType:
    """Return pyeda's main module, or raise a UsageError that says how to install it."""
    try:
        import pyeda.inter
    except ImportError:
        raise UsageError(
            Message("This needs pyeda, which is not installed. Run: python -m pip install pyeda")
        ) from None
    library: ModuleType = pyeda.inter
    return library


def to_pyeda(model: Model, top: str | None = None) -> tuple[Any, dict[str, Any]]:
    """Return a top event as a Boolean expression of the library pyeda.

    Parameters
    ----------
    model : Model
        The model, from `load` or `build`.
    top : str, optional
        The name of a gate. It may be left out if the model has only one top gate.

    Returns
    -------
    expression : pyeda.boolalg.expr.Expression
        The gates as they are written, in terms of AND and NOT.
    variables : dict
        The pyeda variable of each basic event under the gate, by the event's name. An event has the
        same variable for every gate of the model, so two expressions can be compared.

    Raises
    ------
    UsageError
        If pyeda is not installed, or the gate is unknown or must be chosen.

    Examples
    --------
    >>> import ftree
    >>> expression, variables = ftree.to_pyeda(ftree.load("example:coke"), "T1")
    >>> expression.equivalent(variables["K13"])
    True
    """
    require_model(model)
    pyeda = require_pyeda()
    gate = choose_top(model, top)
    all_variables = {
        event: pyeda.exprvar("x", index) for index, event in enumerate(model.basic_events)
    }
    variables = {event: all_variables[event] for event in model.basic_events_below([gate])}
    algebra = Algebra(pyeda.expr(True), operator.invert, operator.and_)
    return interpret(model, gate, algebra, variables), variables


def to_networkx(model: Model) -> "nx.DiGraph[str]":
    """Return a model as a directed graph of the library networkx.

    Parameters
    ----------
    model : Model
        The model, from `load` or `build`.

    Returns
    -------
    networkx.DiGraph
        It has a node for each event's name, and an edge from each gate to each event that the gate
        uses. A node has a `label` and a `kind`: "gate", "basic-event" or "house-event". A gate also
        has its outermost `connective`, which is None if the gate only names another event.

    Examples
    --------
    >>> import ftree
    >>> graph = ftree.to_networkx(ftree.load("example:coke"))
    >>> sorted(graph.successors("T8")), graph.nodes["T8"]["kind"]
    (['K10', 'K11', 'K9'], 'gate')
    """
    import networkx as nx

    require_model(model)
    graph: nx.DiGraph[str] = nx.DiGraph()
    for event in model.events():
        if isinstance(event, Gate):
            formula = event.formula
            # The attribute is a plain string, because networkx cannot write an enum to a file.
            connective = str(formula.connective) if isinstance(formula, Formula) else None
            graph.add_node(event.name, kind="gate", label=event.label, connective=connective)
        elif isinstance(event, BasicEvent):
            graph.add_node(event.name, kind="basic-event", label=event.label)
        else:
            graph.add_node(event.name, kind="house-event", label=event.label)
    graph.add_edges_from((gate, used) for gate, inputs in model.inputs.items() for used in inputs)
    return graph
