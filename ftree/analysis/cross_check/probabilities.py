"""Checks the probability and the importance measures with a second BDD, in rational arithmetic.

Rational numbers are exact, so a small difference of two probabilities keeps its digits.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ftree.analysis.fault_tree.importance import EventImportance
from ftree.analysis.fault_tree.results import Result
from ftree.analysis.interop import require_pyeda
from ftree.domain.model import Model
from ftree.domain.traversal import postorder
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import Message, Text, sentences

from .findings import Findings, TooLargeError
from .reference_bdd import TRUE_MARK, plain_bdds

MOST_EVENTS = 200
# pyeda's BDDs keep no table of results, so an operation may visit every pair of paths.
_MOST_BDD_STEPS = 30_000_000
_MOST_FRACTIONS = 100_000
_RELATIVE_TOLERANCE = 1e-9


class _SecondBdd(NamedTuple):
    """A BDD of pyeda's nodes or of reference nodes, and a sentence that says which."""

    # Each node comes after its branches, so the root is last.
    nodes: list[Any]
    variable_numbers: Mapping[str, int]
    method: Text

    def probability(self, probabilities: Mapping[str, Fraction]) -> Fraction:
        by_number = {self.variable_numbers[event]: q for event, q in probabilities.items()}
        by_node: dict[Any, Fraction] = {}
        for node in self.nodes:
            if node.lo is None:
                by_node[node] = Fraction(node.root == TRUE_MARK)
            else:
                q = by_number[node.root]
                by_node[node] = q * by_node[node.hi] + (1 - q) * by_node[node.lo]
        return by_node[self.nodes[-1]]


def check_probabilities(
    model: Model,
    result: Result,
    probabilities: Mapping[str, tuple[float, float]],
    findings: Findings,
) -> None:
    """Check the probability and the importance. `probabilities` holds each event's q and 1 - q."""
    not_checked = Message("The probability and the importance are not checked.")
    if result.target.parts or result.target.given:
        findings.skip(sentences(not_checked, Message("They do not come from a single formula.")))
        return
    if result.probability is None:
        return
    events = [name for name in model.below([result.target.gate]) if name in probabilities]
    try:
        bdd = _second_bdd(model, result.target.gate, events)
    except TooLargeError:
        findings.skip(sentences(not_checked, Message("The tree is too large for pyeda's BDD.")))
        return
    fractions = {event: _as_fraction(*probabilities[event]) for event in events}
    expected = float(bdd.probability(fractions))
    disagreement = None
    if not _agree(result.probability, expected):
        disagreement = Message(
            "The probability is {ours} here and {theirs} by pyeda.",
            ours=result.probability,
            theirs=expected,
        )
    claim = Message("The probability agrees to a relative error of 1e-9.")
    findings.record(sentences(claim, bdd.method), disagreement)
    if result.importance:
        _check_importance(result.importance, bdd, fractions, findings)


def _check_importance(
    importance: Mapping[str, EventImportance],
    bdd: _SecondBdd,
    fractions: Mapping[str, Fraction],
    findings: Findings,
) -> None:
    decision_nodes = sum(node.lo is not None for node in bdd.nodes)
    if decision_nodes * len(fractions) > _MOST_FRACTIONS:
        findings.skip(Message("The importance is not checked. The diagram is too large."))
        return
    claim = Message("Birnbaum, criticality, diagnostic, RAW and RRW agree for every event.")
    disagreement = next(_importance_disagreements(importance, bdd, fractions), None)
    findings.record(sentences(claim, bdd.method), disagreement)


def _importance_disagreements(
    importance: Mapping[str, EventImportance], bdd: _SecondBdd, fractions: Mapping[str, Fraction]
) -> Iterator[Text]:
    top = bdd.probability(fractions)
    for event, row in importance.items():
        q = fractions[event]
        top_if_failed = bdd.probability({**fractions, event: Fraction(1)})
        top_if_working = bdd.probability({**fractions, event: Fraction(0)})
        birnbaum = top_if_failed - top_if_working
        expected_measures = {
            "birnbaum": float(birnbaum),
            "criticality": _ratio(q * birnbaum, top),
            "diagnostic": _ratio(q * top_if_failed, top),
            "raw": _ratio(top_if_failed, top),
            "rrw": _ratio(top, top_if_working),
        }
        for measure, expected in expected_measures.items():
            if not _agree(getattr(row, measure), expected):
                yield Message(
                    'The measure {measure} of "{event}" is {ours} here and {theirs} by pyeda.',
                    measure=measure,
                    event=event,
                    ours=getattr(row, measure),
                    theirs=expected,
                )


def _second_bdd(model: Model, top: str, events: Sequence[str]) -> _SecondBdd:
    """Build the top with pyeda, or if that is too slow, with the reference BDD."""
    if len(events) > MOST_EVENTS:
        raise TooLargeError
    pyeda = require_pyeda()
    # pyeda orders variables by their creation, and remembers them for the life of the process.
    variables = {event: pyeda.bddvar("cross_check", index) for index, event in enumerate(events)}
    try:
        root = interpret(model, top, _limited_pyeda_algebra(), variables).node
        numbers = {event: variable.uniqid for event, variable in variables.items()}
        method = Message("The check used pyeda's BDD.")
    except TooLargeError:
        algebra, plain_variables = plain_bdds(len(events))
        root = interpret(model, top, algebra, dict(zip(events, plain_variables, strict=True)))
        numbers = {event: index for index, event in enumerate(events)}
        method = Message(
            "The check used a plain BDD in Python, because the tree is too large for pyeda's BDD."
        )
    return _SecondBdd(list(postorder([root], _branches)), numbers, method)


def _limited_pyeda_algebra() -> Algebra[Any]:
    """Return the algebra of pyeda's BDDs. It raises TooLargeError before an operation too many."""
    pyeda = require_pyeda()
    steps = 0

    def count_steps(*operands: Any) -> None:
        nonlocal steps
        path_counts: dict[Any, int] = {}
        for node in postorder([operand.node for operand in operands], _branches):
            path_counts[node] = sum(path_counts[branch] for branch in _branches(node)) or 1
        path_pairs = math.prod(path_counts[operand.node] for operand in operands)
        assignments = 2 ** len({node.root for node in path_counts})
        steps += min(path_pairs, assignments) * len(path_counts)
        if steps > _MOST_BDD_STEPS:
            raise TooLargeError

    def negate(function: Any) -> Any:
        count_steps(function)
        return ~function

    def both(first: Any, second: Any) -> Any:
        count_steps(first, second)
        return first & second

    return Algebra(pyeda.expr2bdd(pyeda.expr(True)), negate, both)


def _branches(node: Any) -> tuple[Any, ...]:
    return () if node.lo is None else (node.lo, node.hi)


def _as_fraction(q: float, p: float) -> Fraction:
    """Return q exactly, from the smaller of q and p = 1 - q, which has more correct digits."""
    return Fraction(q) if q <= p else 1 - Fraction(p)


def _ratio(numerator: Fraction, denominator: Fraction) -> float | None:
    if denominator:
        return float(numerator / denominator)
    return math.inf if numerator else None


def _agree(ours: float | None, theirs: float | None) -> bool:
    if ours is None or theirs is None:
        return ours is theirs
    return math.isclose(ours, theirs, rel_tol=_RELATIVE_TOLERANCE)
