"""Warnings about results that are unusual, or that floating-point numbers cannot hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import Compiled
from ftree.engines.logic.graph import FALSE, TRUE
from ftree.messages import ElementName, Message, Problem, warning

from .results import Result

# Below this, a floating-point number starts to lose digits.
_SMALLEST_PROBABILITY = 1e-300
_SUM_TOLERANCE = 1e-6


def element_of(target: Target) -> ElementName:
    """Return the definition that a problem with this target is about."""
    return ElementName("gate" if target.kind == "gate" else "sequence", target.name)


def exact_result_warnings(
    result: Result, compiled: Compiled, q: Array, p: Array
) -> Iterator[Problem]:
    """Yield the warnings about a result that was found from this diagram, with these q and p."""
    # The unusual kinds of logic are ordinary in an event tree: its success branches are negations.
    if result.cut_sets is not None and result.kind == "gate":
        yield from _logic_warnings(result, compiled.roots[0])
    yield from _underflow_warnings(result, compiled, q, p)
    if result.probability == 0 and result.rare_event_sum and not result.coherent:
        description = Message(
            '"{name}" has cut sets, but an event of probability 1 prevents every one of them.',
            name=result.target.key,
        )
        yield warning(description, code="prevented-cut-sets", element=element_of(result.target))


def _logic_warnings(result: Result, root: int) -> Iterator[Problem]:
    name, element = result.target.key, element_of(result.target)
    if root == FALSE:
        description = Message('"{name}" cannot occur, so it has no cut set.', name=name)
        yield warning(description, code="impossible-top", element=element)
    elif root & 1:
        # An edge is negated exactly if its function is true when no event occurs.
        description = Message(
            '"{name}" occurs with nothing failed, so its only minimal cut set is the empty set.',
            name=name,
        )
        yield warning(description, code="empty-cut-set", element=element)
    if result.coherent is False:
        description = Message(
            '"{name}" is not coherent: a failure can prevent it. Its probability is exact. '
            "Its minimal cut sets leave out the events that must not occur. "
            "Prime implicants keep those events.",
            name=name,
        )
        yield warning(description, code="non-coherent-top", element=element)


def _underflow_warnings(
    result: Result, compiled: Compiled, q: Array, p: Array
) -> Iterator[Problem]:
    name, element = result.target.key, element_of(result.target)
    if result.probability is not None:
        # With weight 1 for every possible state, the diagram counts the ways for the top to occur.
        is_tiny = result.probability < _SMALLEST_PROBABILITY
        if is_tiny and compiled.evaluate(np.ceil(q), np.ceil(p)) != 0:
            description = Message(
                '"{name}" can occur, but its probability is below {limit:g}. '
                "This is too small to compute, so its figures are not reliable.",
                name=name,
                limit=_SMALLEST_PROBABILITY,
            )
            yield warning(description, code="probability-underflow", element=element)
    elif result.importance and result.coherent and compiled.roots[0] not in (FALSE, TRUE):
        largest = max(abs(row.structural or 0) for row in result.importance.values())
        if largest < _SMALLEST_PROBABILITY:
            description = Message(
                'The structural importance of the events under "{name}" is too small to compute.',
                name=name,
            )
            yield warning(description, code="importance-underflow", element=element)


def overlap_warnings(results: Iterable[Result]) -> Iterator[Problem]:
    """Warn of each initiating event or event tree whose sequences sum to more than 1."""
    totals: dict[str, float] = defaultdict(float)
    elements: dict[str, ElementName] = {}
    for result in results:
        if result.kind != "sequence":
            continue
        if result.initiating_event:
            start = ElementName("initiating-event", result.initiating_event)
        else:
            start = ElementName("event-tree", result.target.tree or "")
        elements.setdefault(start.name, start)
        totals[start.name] += result.probability or 0
    for name, total in totals.items():
        if total > 1 + _SUM_TOLERANCE:
            description = Message(
                'The sequences of "{name}" sum to {total:.6g}, so they overlap. '
                "Check that each path has its success term.",
                name=name,
                total=total,
            )
            yield warning(description, code="overlapping-sequences", element=elements[name])
