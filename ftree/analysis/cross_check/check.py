"""A second opinion from pyeda, on the gates as written and with none of the solver's code."""

import itertools
import math
import operator
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from ftree.analysis.fault_tree.results import CrossCheck, Result
from ftree.analysis.interop import require_pyeda
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.names import counted
from ftree.domain.traversal import postorder
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.engines.logic.interpret import Algebra, interpret

from .reference_bdd import TooLargeError, plain_bdds

pyeda = require_pyeda()

MOST_EVENTS = 200
MOST_SETS = 50_000
# pyeda's BDDs keep no table of results, so an operation may visit every pair of paths.
_MOST_BDD_STEPS = 30_000_000
_MOST_PROPAGATIONS = 30_000_000
_MOST_FRACTIONS = 100_000
_TOLERANCE = 1e-9


class _Findings:
    def __init__(self) -> None:
        self.verified: list[str] = []
        self.not_checked: list[str] = []
        self.disagreements: list[str] = []

    def record(self, claim: str, fault: str | None) -> None:
        if fault:
            self.disagreements.append(fault)
        else:
            self.verified.append(claim)


def second_opinion(
    model: Model,
    result: Result,
    events: Sequence[str],
    occurs: Array,
    absent: Array,
) -> CrossCheck:
    findings = _Findings()
    if result.target.parts or result.target.given:
        findings.not_checked.append(
            "the probability and the importance: they are not one formula's"
        )
    elif result.probability is not None:
        try:
            chances = dict(zip(events, zip(occurs, absent, strict=True), strict=True))
            _check_numbers(model, result, chances, findings)
        except TooLargeError:
            findings.not_checked.append(
                "the probability and the importance: the tree is too large for pyeda's BDD"
            )
    for sets in result.listings():
        if sets.kind == "prime implicant":
            findings.not_checked.append("the prime implicants: the cross-check does not cover them")
        elif sets.count > MOST_SETS:
            message = (
                f"the {sets.count:,} {sets.kind}s: too large a list; the limit is {MOST_SETS:,}"
            )
            findings.not_checked.append(message)
        else:
            _check_sets(model, result.target.gate, events, sets, findings)
    return CrossCheck(*map(tuple, vars(findings).values()))


def _check_numbers(
    model: Model, result: Result, chances: dict[str, tuple[float, float]], findings: _Findings
) -> None:
    if len(chances) > MOST_EVENTS:
        raise TooLargeError
    order = [name for name in model.below([result.target.gate]) if name in chances]
    # pyeda orders variables by their creation, and remembers them for the life of the process.
    variables = {name: pyeda.bddvar("cross_check", index) for index, name in enumerate(order)}
    try:
        root = interpret(model, result.target.gate, _bounded_bdds(), variables).node
        identities, means = {name: v.uniqid for name, v in variables.items()}, "pyeda's BDD"
    except TooLargeError:
        algebra, plain = plain_bdds(len(order))
        root = interpret(model, result.target.gate, algebra, dict(zip(order, plain, strict=True)))
        identities = {name: index for index, name in enumerate(order)}
        means = "a plain BDD in Python, the tree being too large for pyeda's"
    nodes = [node for node in postorder([root], _branches) if node.lo is not None]
    exact = {identities[name]: _exact(*chances[name]) for name in order}

    def probability(given: dict[int, Fraction]) -> Fraction:
        """In rational arithmetic, so that a small difference of two results keeps its digits."""
        of_node = {node: Fraction(node.root == -2) for node in postorder([root], _branches)}
        for node in nodes:
            q = given.get(node.root, exact[node.root])
            of_node[node] = q * of_node[node.hi] + (1 - q) * of_node[node.lo]
        return of_node[root]

    top = probability({})
    fault = _differs("the probability", result.probability, top)
    findings.record(f"the probability, to 1e-9 relative, by {means}", fault)
    if not result.importance:
        return
    if len(nodes) * len(order) > _MOST_FRACTIONS:
        findings.not_checked.append("the importance: the diagram is too large")
        return
    faults = []
    for name, row in result.importance.items():
        identity = identities[name]
        q, failed, working = (
            exact[identity],
            *(probability({identity: Fraction(s)}) for s in (1, 0)),
        )
        ratios = {
            "birnbaum": (failed - working, Fraction(1)),
            "criticality": (q * (failed - working), top),
            "diagnostic": (q * failed, top),
            "raw": (failed, top),
            "rrw": (top, working),
        }
        for measure, (above, below) in ratios.items():
            expected = above / below if below else math.inf if above else None
            faults.append(_differs(f'{measure} of "{name}"', getattr(row, measure), expected))
    claim = f"Birnbaum, criticality, diagnostic, RAW and RRW of every event, by {means}"
    findings.record(claim, next(filter(None, faults), None))


def _exact(occurs: float, absent: float) -> Fraction:
    return Fraction(occurs) if occurs <= absent else 1 - Fraction(absent)


def _branches(node: Any) -> tuple[Any, ...]:
    return () if node.lo is None else (node.lo, node.hi)


def _bounded_bdds() -> Algebra[Any]:
    steps = 0

    def spend(*functions: Any) -> None:
        nonlocal steps
        paths: dict[Any, int] = {}
        for node in postorder([function.node for function in functions], _branches):
            paths[node] = sum(paths[branch] for branch in _branches(node)) or 1
        pairs = math.prod(paths[function.node] for function in functions)
        steps += min(pairs, 2 ** len({node.root for node in paths})) * len(paths)
        if steps > _MOST_BDD_STEPS:
            raise TooLargeError

    def negate(function: Any) -> Any:
        spend(function)
        return ~function

    def both(first: Any, second: Any) -> Any:
        spend(first, second)
        return first & second

    return Algebra(pyeda.expr2bdd(pyeda.expr(True)), negate, both)


def _differs(what: str, ours: float | None, theirs: Fraction | float | None) -> str | None:
    expected = None if theirs is None else float(theirs)
    if ours is None or expected is None:
        same = ours is expected
    else:
        same = math.isclose(ours, expected, rel_tol=_TOLERANCE)
    return None if same else f"{what} is {ours} here and {expected} by pyeda"


def _check_sets(
    model: Model, top: str, events: Sequence[str], sets: MinimalSets, findings: _Findings
) -> None:
    """Path sets are checked as the cut sets of the dual tree."""
    listed = [found.events for found in sets]
    name, dual = counted(len(listed), sets.kind), sets.kind == "path set"

    def holds(algebra: Algebra[int], members: dict[str, int]) -> int:
        if not dual:
            return interpret(model, top, algebra, members)
        failed = {event: algebra.negate(value) for event, value in members.items()}
        return algebra.negate(interpret(model, top, algebra, failed))

    # Bit i of an event's column says whether set i holds it, so all sets are tried at once.
    everyone = (1 << len(listed)) - 1
    bits = {event: bytearray(len(listed) // 8 + 1) for event in events}
    for index, members in enumerate(listed):
        for event in members:
            bits[event][index >> 3] |= 1 << (index & 7)
    columns = {event: int.from_bytes(column, "little") for event, column in bits.items()}
    unsound = everyone ^ holds(Algebra(everyone, everyone.__xor__, operator.and_), columns)
    fault = f"{listed[unsound.bit_length() - 1]} is not a {sets.kind}" if unsound else None
    if Counter(map(len, listed)) != Counter(sets.by_order):
        fault = fault or f"the counts of {sets.kind}s by order do not match their list"
    for index, members in enumerate(listed):
        if reduce(operator.and_, map(columns.__getitem__, members), everyone) != 1 << index:
            fault = fault or f"another {sets.kind} contains {members}"
    effect = "prevents" if dual else "causes"
    claim = f"each of the {name} {effect} the top event and holds no other, by direct evaluation"
    findings.record(claim, fault)
    rest = f"that the {name} are minimal and none is missing"
    if not sets.complete:
        findings.not_checked.append(f"{rest}: the list is narrowed")
        return
    # Any smaller or missing set would be a solution that contains no listed set.
    numbers = itertools.count(1)
    true, variables = next(numbers), {event: next(numbers) for event in events}
    clauses: list[tuple[int, ...]] = [(true,)]

    def both(a: int, b: int) -> int:
        gate = next(numbers)
        clauses.extend([(-gate, a), (-gate, b), (gate, -a, -b)])
        return gate

    clauses.append((holds(Algebra(true, operator.neg, both), variables),))
    clauses += [(-true, *(-variables[event] for event in members)) for members in listed]
    try:
        point = _satisfy(next(numbers), clauses)
    except TooLargeError:
        findings.not_checked.append(f"{rest}: the tree is too large for pyeda's SAT solver")
        return
    found = tuple(event for event in events if point and point[variables[event] - 1] > 0)
    fault = f"{found} is a {sets.kind} that contains no listed one" if point else None
    findings.record(f"the {name} are minimal and none is missing, by pyeda's SAT solver", fault)


def _satisfy(variables: int, clauses: list[tuple[int, ...]]) -> tuple[int, ...] | None:
    from pyeda.boolalg import picosat

    try:
        point: tuple[int, ...] | None = picosat.satisfy_one(
            variables, clauses, propagation_limit=_MOST_PROPAGATIONS
        )
    except picosat.Error:
        raise TooLargeError from None
    return point
