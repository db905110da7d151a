"""Checks a list of minimal cut sets or path sets, by direct evaluation and with a SAT solver.

Path sets are checked as the cut sets of the dual tree. A *solution* of a tree is a set of events
that makes its top true.
"""

import itertools
import operator
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import Joined, Message, Names, PluralMessage, Text, sentences

from .findings import Findings, TooLargeError

MOST_SETS = 50_000
_MOST_PROPAGATIONS = 30_000_000

_EventSet = tuple[str, ...]


class _Tree(NamedTuple):
    """A top gate or its dual, with its basic events."""

    model: Model
    top: str
    events: Sequence[str]
    is_dual: bool

    def evaluate(self, algebra: Algebra[int], values: Mapping[str, int]) -> int:
        if not self.is_dual:
            return interpret(self.model, self.top, algebra, values)
        negated = {event: algebra.negate(value) for event, value in values.items()}
        return algebra.negate(interpret(self.model, self.top, algebra, negated))

    def about_sets(self, finding: Text) -> Text:
        """Put the kind of the sets in front of a finding."""
        label = Message("Path sets") if self.is_dual else Message("Cut sets")
        return Joined([label, finding], ": ")


def check_sets(
    model: Model, top: str, events: Sequence[str], sets: MinimalSets, findings: Findings
) -> None:
    """Check that each listed set is a minimal solution, and that no minimal solution is missing."""
    if sets.kind == "prime implicant":
        findings.skip(Message("The cross-check does not cover prime implicants."))
        return
    tree = _Tree(model, top, events, is_dual=sets.kind == "path set")
    if sets.count > MOST_SETS:
        reason = Message(
            "The list is too large to check. Its length is {length:,}, and the limit is {limit:,}.",
            length=sets.count,
            limit=MOST_SETS,
        )
        findings.skip(tree.about_sets(reason))
        return
    listed = [minimal_set.events for minimal_set in sets]
    error = next(_errors_in_list(tree, listed, sets.by_order), None)
    findings.record(_claim_of_solutions(tree, len(listed)), error)
    _check_completeness(tree, listed, sets.complete, findings)


def _claim_of_solutions(tree: _Tree, count: int) -> Text:
    if tree.is_dual:
        return PluralMessage(
            "By direct evaluation, {count} path set prevents the top event and contains no other.",
            "By direct evaluation, each of the {count:,} path sets prevents the top event and "
            "contains no other.",
            count,
        )
    return PluralMessage(
        "By direct evaluation, {count} cut set causes the top event and contains no other.",
        "By direct evaluation, each of the {count:,} cut sets causes the top event and "
        "contains no other.",
        count,
    )


def _errors_in_list(
    tree: _Tree, listed: Sequence[_EventSet], by_order: Mapping[int, int]
) -> Iterator[Text]:
    """Yield the errors that the list itself shows. All its sets are evaluated at once, as bits."""
    all_sets = (1 << len(listed)) - 1
    columns = _bit_columns(tree.events, listed)
    solutions = tree.evaluate(Algebra(all_sets, all_sets.__xor__, operator.and_), columns)
    if non_solutions := all_sets ^ solutions:
        events = _shown(listed[non_solutions.bit_length() - 1])
        if tree.is_dual:
            yield Message("The set ({events}) is not a path set.", events=events)
        else:
            yield Message("The set ({events}) is not a cut set.", events=events)
    if Counter(map(len, listed)) != Counter(by_order):
        yield tree.about_sets(Message("The counts by order do not match the list."))
    for index, members in enumerate(listed):
        supersets = reduce(operator.and_, (columns[event] for event in members), all_sets)
        if supersets != 1 << index:
            yield tree.about_sets(
                Message("Another listed set contains the set ({events}).", events=_shown(members))
            )


def _bit_columns(events: Sequence[str], listed: Sequence[_EventSet]) -> dict[str, int]:
    """Return for each event a number whose bit i says whether set i holds the event."""
    columns = {event: bytearray(len(listed) // 8 + 1) for event in events}
    for index, members in enumerate(listed):
        for event in members:
            columns[event][index >> 3] |= 1 << (index & 7)
    return {event: int.from_bytes(column, "little") for event, column in columns.items()}


def _check_completeness(
    tree: _Tree, listed: Sequence[_EventSet], is_complete: bool, findings: Findings
) -> None:
    """Look for a solution that contains no listed set. A smaller or missing set would be one."""
    not_checked = tree.about_sets(
        PluralMessage(
            "It is not checked that {count} listed set is minimal and none is missing.",
            "It is not checked that the {count:,} listed sets are minimal and none is missing.",
            len(listed),
        )
    )
    if not is_complete:
        findings.skip(sentences(not_checked, Message("The list is narrowed.")))
        return
    try:
        solution = _uncovered_solution(tree, listed)
    except TooLargeError:
        reason = Message("The tree is too large for pyeda's SAT solver.")
        findings.skip(sentences(not_checked, reason))
        return
    error = None
    if solution is not None:
        events = _shown(solution)
        if tree.is_dual:
            error = Message("The path set ({events}) contains no listed one.", events=events)
        else:
            error = Message("The cut set ({events}) contains no listed one.", events=events)
    claim = PluralMessage(
        "By pyeda's SAT solver, {count} listed set is minimal and none is missing.",
        "By pyeda's SAT solver, the {count:,} listed sets are minimal and none is missing.",
        len(listed),
    )
    findings.record(tree.about_sets(claim), error)


def _uncovered_solution(tree: _Tree, listed: Sequence[_EventSet]) -> _EventSet | None:
    """Return a solution that contains no listed set. The clauses are Tseitin's encoding."""
    from pyeda.boolalg import picosat

    variable_numbers = itertools.count(1)
    true = next(variable_numbers)
    variables = {event: next(variable_numbers) for event in tree.events}
    clauses: list[tuple[int, ...]] = [(true,)]

    def both(first: int, second: int) -> int:
        gate = next(variable_numbers)
        clauses.extend([(-gate, first), (-gate, second), (gate, -first, -second)])
        return gate

    top = tree.evaluate(Algebra(true, operator.neg, both), variables)
    clauses.append((top,))
    clauses += [(-true, *(-variables[event] for event in members)) for members in listed]
    try:
        signs = picosat.satisfy_one(
            next(variable_numbers), clauses, propagation_limit=_MOST_PROPAGATIONS
        )
    except picosat.Error:
        raise TooLargeError from None
    if not signs:
        return None
    return tuple(event for event in tree.events if signs[variables[event] - 1] > 0)


def _shown(events: _EventSet) -> Names:
    return Names(events, most=len(events))
