"""Tells whether a top event can become false again with time, though nothing restores its parts."""

from collections.abc import Sequence

from ftree.analysis.common.behaviour import gates_of
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.expressions import (
    MISSION_TIME,
    Expression,
    Operation,
    operations_in,
    parameters_in,
)
from ftree.domain.model import Model
from ftree.domain.operators import GROUP_LAWS
from ftree.domain.traversal import postorder
from ftree.engines.boolean.compile import compile_graph, graph_of
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.engines.logic.graph import FALSE, TRUE, XOR, Graph, variable
from ftree.messages import LimitError, ModelError

from .results import Result

_RISING_LAWS = {"exponential", "Weibull", *GROUP_LAWS}
# A diagram that only tells whether negations cancel gets this much memory.
_BYTES_FOR_COHERENCE = 2**24


def falls_with_time(result: Result, snapshot: Snapshot, limits: Limits) -> bool:
    """Return whether a negation, a condition or a falling law can make the top event false."""
    laws, gates = snapshot.laws or snapshot.tree, gates_of(result.target)
    events = snapshot.tree.basic_events_below(gates)
    if snapshot.laws is None and not laws.depends_on_time(events):
        return False
    # An event whose law has changed may have aged under an earlier law.
    timed = [
        name
        for name in events
        if laws.depends_on_time([name])
        or (snapshot.laws and name not in snapshot.ages and "@" not in name)
    ]
    if not timed:
        return False
    if result.target.given or any(_law_falls(laws, name, snapshot) for name in timed):
        return True
    if not result.target.parts and (result.coherent or not result.has_negation):
        return False
    graph = graph_of(snapshot.tree, gates, events)
    negated, timed_names = _literals_below(graph), set(timed)
    if not any(
        variable(index) ^ 1 in negated for index, name in enumerate(events) if name in timed_names
    ):
        return False
    if result.target.parts or result.coherent is not None or result.fallback:
        return True
    return not _is_coherent(graph, limits)


def _law_falls(model: Model, event: str, snapshot: Snapshot) -> bool:
    if _is_plain_rising_law(model, model.basic_events[event].probability):
        return False
    from ftree.analysis.phased_mission.components.general_expression import GeneralExpression
    from ftree.domain.evaluation.classify import classify

    if model.basic_events[event].probability is None or classify(model, event).law is not None:
        return False
    try:
        return GeneralExpression(model, event, snapshot.time).can_fall
    except (ModelError, LimitError):
        # The law is valid at the time of the analysis, but cannot be followed up to it.
        return True


def _is_plain_rising_law(model: Model, law: Expression | None) -> bool:
    """Recognise the usual case quickly: a law of ageing, of the mission time and of constants."""
    if not isinstance(law, Operation) or law.name not in _RISING_LAWS:
        return False
    *arguments, time = law.arguments
    if not isinstance(time, Operation) or time.name != MISSION_TIME.name:
        return False
    if all(isinstance(argument, float) for argument in arguments):
        return True
    parameters = model.parameters_below(parameters_in(law))
    expressions = [*arguments, *(model.parameters[name].value for name in parameters)]
    return not any(
        operation.name == MISSION_TIME.name
        for expression in expressions
        for operation in operations_in(expression)
    )


def _literals_below(graph: Graph) -> set[int]:
    """Return the literals under the roots, each with the sign that it has there."""

    def signed_inputs(literal: int) -> Sequence[int]:
        gate = graph.gates.get(literal >> 1)
        if gate is None:
            return []
        signs = (0, 1) if gate.kind == XOR else (literal & 1,)
        return [argument ^ sign for argument in gate.arguments for sign in signs]

    return set(postorder(graph.roots, signed_inputs))


def _is_coherent(graph: Graph, limits: Limits) -> bool:
    """Return whether the negations are known to cancel."""
    try:
        diagram, (root,) = compile_graph(graph, limits.for_optional_work(_BYTES_FOR_COHERENCE))
        return root in (FALSE, TRUE) or diagram.coherent(root)
    except STOPS:
        return False
