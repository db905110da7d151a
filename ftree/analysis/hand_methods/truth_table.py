"""The methods that start from the table of all states."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.arrays import Array
from ftree.domain.networks import IN, OUT
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import Joined, Message, Option, PluralMessage, Text, UsageError, sentences

from .steps import Cell, Explanation, Step, Subject, near_one, step

MOST_EVENTS = 20
_MOST_ROWS = 1024
_MOST_TERMS = 200
# With more events, it takes too long to try each of them as the key element.
_MOST_EVENTS_TO_CHOOSE_FROM = 16

# One truth value for each state.
_Truths: TypeAlias = NDArray[np.bool_]


class _TruthTable:
    """All the states of a system. Bit i of a state's number says that element i works."""

    def __init__(self, subject: Subject) -> None:
        self.names, self.probabilities = subject.events, subject.probabilities
        if len(self.names) > MOST_EVENTS:
            raise UsageError(
                Message(
                    "The number of events is {events:,}, and the limit for a table of states is "
                    "{limit}. Try {reduction}, or choose a smaller gate with {top}.",
                    events=len(self.names),
                    limit=MOST_EVENTS,
                    reduction=Option("explain", "reduction"),
                    top=Option("top"),
                )
            )
        self.states = np.arange(1 << len(self.names))
        self.element_works = [
            (self.states >> bit & 1).astype(bool) for bit in range(len(self.names))
        ]
        failed = {name: ~works for name, works in zip(self.names, self.element_works, strict=True)}
        algebra = Algebra(np.ones(len(self.states), bool), np.logical_not, np.logical_and)
        self.system_works: _Truths = ~interpret(subject.model, subject.top, algebra, failed)

    def state_probabilities(self, ignored: int | None = None) -> Array:
        """Return the probability of each state, without the factor of the `ignored` element."""
        products = np.ones(len(self.states))
        for bit, (name, works) in enumerate(zip(self.names, self.element_works, strict=True)):
            if bit != ignored:
                products *= np.where(works, self.probabilities[name].p, self.probabilities[name].q)
        return products

    def names_in(self, bits: int) -> list[str]:
        return [name for bit, name in enumerate(self.names) if bits >> bit & 1]

    def require_coherent(self) -> None:
        for bit in range(len(self.names)):
            if (self.system_works & ~self.system_works[self.states | 1 << bit]).any():
                option = Option("explain", "enumeration")
                raise UsageError(Message("It is not coherent. Try {option}.", option=option))

    def given(self, bit: int, works: bool) -> _Truths:
        """Return the table of the system with one element held working or failed."""
        return np.take(self.system_works, self.states & ~(1 << bit) | works << bit)

    def minimal_paths(self, truths: _Truths) -> list[list[str]]:
        """Return the smallest sets of working elements that make a monotone table true."""
        is_minimal = truths.copy()
        for bit, works in enumerate(self.element_works):
            is_minimal &= ~(works & truths[self.states ^ 1 << bit])
        return sorted(map(self.names_in, np.flatnonzero(is_minimal).tolist()), key=len)

    def minimal_cuts(self, truths: _Truths) -> list[list[str]]:
        """Return the minimal paths of the dual table, whose states are in the reverse order."""
        return self.minimal_paths(~truths[::-1])


def enumeration(subject: Subject) -> Explanation:
    """Sum the probabilities of all the states in which the system works."""
    table = _TruthTable(subject)
    probabilities, all_working = table.state_probabilities(), len(table.states) - 1
    failure_counts = sum((~works for works in table.element_works), np.zeros_like(table.states))
    rows: list[list[Cell]] = [
        [
            " ".join(table.names_in(all_working - state)) or Message("none"),
            Message("works") if table.system_works[state] else Message("failed"),
            float(probabilities[state]),
        ]
        for state in np.argsort(failure_counts, kind="stable")[:_MOST_ROWS].tolist()
    ]
    total = math.fsum(probabilities[table.system_works])
    rule = Message(
        "The probability of a state is the product of q for each failed element and p for each "
        "working element."
    )
    conclusion = Message(
        "It works in {working:,} of the {total:,} states, which sum to R = {value}.",
        working=int(table.system_works.sum()),
        total=len(table.states),
        value=near_one(total),
    )
    columns = [Message("Failed elements"), Message("System"), Message("Probability")]
    steps = [
        step(sentences(rule, _truncation_note(len(table.states))), columns, rows),
        step(conclusion),
    ]
    return Explanation("enumeration", Message("The table of all states").english(), steps, total)


def polynomial(subject: Subject) -> Explanation:
    """Multiply the structure function out into a polynomial, by the Möbius transform."""
    table = _TruthTable(subject)
    table.require_coherent()
    coefficients = table.system_works.astype(np.int64)
    for bit, works in enumerate(table.element_works):
        coefficients = coefficients - np.where(works, coefficients[table.states ^ 1 << bit], 0)
    products = sorted(np.flatnonzero(coefficients).tolist(), key=int.bit_count)
    terms = [(int(coefficients[bits]), table.names_in(bits)) for bits in products]
    by_power: Counter[int] = Counter()
    for coefficient, names in terms:
        by_power[len(names)] += coefficient
    total = math.fsum(
        coefficient * math.prod(table.probabilities[name].p for name in names)
        for coefficient, names in terms
    )
    full = _sum_text((factor, " ".join(f"p({name})" for name in names)) for factor, names in terms)
    identical = _sum_text(
        (factor, {0: "", 1: "p"}.get(power, f"p^{power}"))
        for power, factor in by_power.items()
        if factor
    )
    texts = [
        Message(
            "Each name means that its element works. The system works if: {condition}",
            condition=_condition_text(table.minimal_paths(table.system_works)),
        ),
        Message("Multiplied out, with x x = x: R = {polynomial}", polynomial=full),
        Message("If every element had the same p: R = {polynomial}", polynomial=identical),
        Message("With the elements' own values, R = {value}.", value=near_one(total)),
    ]
    title = Message("The logic function and its polynomial").english()
    return Explanation("polynomial", title, [step(text) for text in texts], total)


def bounds(subject: Subject) -> Explanation:
    """Bound the reliability by the method of Esary and Proschan."""
    table = _TruthTable(subject)
    table.require_coherent()
    low, cut_step = _independent_sets(
        table.minimal_cuts(table.system_works),
        {name: pair.q for name, pair in table.probabilities.items()},
        Message("The minimal cuts are in series, and each of them is a parallel group."),
        Message("All fail"),
    )
    no_path_works, path_step = _independent_sets(
        table.minimal_paths(table.system_works),
        {name: pair.p for name, pair in table.probabilities.items()},
        Message("The minimal paths are in parallel, and each of them is a series."),
        Message("All work"),
    )
    high = 1 - no_path_works
    conclusion = Message(
        "Taken as independent, the cuts give R >= prod(1 - all fail) = {low}, and the paths give "
        "R <= 1 - prod(1 - all work) = {high}.",
        low=near_one(low),
        high=near_one(high),
    )
    title = Message("The bounds of Esary and Proschan").english()
    return Explanation("bounds", title, [cut_step, path_step, step(conclusion)], bounds=(low, high))


def _independent_sets(
    sets: Sequence[Sequence[str]], probabilities: dict[str, float], text: Text, column: Text
) -> tuple[float, Step]:
    """Return the probability that none of the sets occurs if they are independent, and a table."""
    rows = [(" ".join(names), math.prod(probabilities[name] for name in names)) for names in sets]
    text = sentences(text, _truncation_note(len(rows)))
    listing = step(text, [Message("Elements"), column], rows[:_MOST_ROWS])
    return math.prod(1 - probability for _, probability in rows), listing


def pivot(subject: Subject) -> Explanation:
    """Condition on one key element: R = p R(it works) + q R(it has failed)."""
    table = _TruthTable(subject)
    table.require_coherent()
    if not table.names:
        raise UsageError(Message("It has no basic event."))
    bit = _key_element(subject, table)
    key = table.names[bit]
    # Each state of the other elements is in the table twice.
    probabilities = table.state_probabilities(ignored=bit) / 2
    rows = []
    for works, case, probability in (
        (True, Message("{element} works", element=key), table.probabilities[key].p),
        (False, Message("{element} has failed", element=key), table.probabilities[key].q),
    ):
        truths = table.given(bit, works)
        condition = _condition_text(table.minimal_paths(truths))
        rows.append((case, probability, condition, math.fsum(probabilities[truths])))
    total = math.fsum(probability * reliability for _, probability, _, reliability in rows)
    terms = " + ".join(f"{near_one(row[1])} x {near_one(row[3])}" for row in rows)
    columns: list[Text | str] = [
        Message("Case"),
        Message("Probability"),
        Message("It then works if"),
        "R",
    ]
    steps = [
        step(Message("The key element is {element}.", element=key), columns, rows),
        step(Message("R = {terms} = {value}.", terms=terms, value=near_one(total))),
    ]
    return Explanation(
        "pivot", Message("Decomposition about a key element").english(), steps, total
    )


def _key_element(subject: Subject, table: _TruthTable) -> int:
    """Choose the element that leaves the simplest structures. An inner link is preferred."""
    blocks = subject.model.system.blocks.values() if subject.model.system else ()
    inner_links = {
        member for block in blocks for *ends, member in block.links if not {IN, OUT} & set(ends)
    }

    def remaining_size(bit: int) -> int:
        """The smaller the paths and cuts are, the nearer the rest is to series and parallel."""
        cases = [table.given(bit, works) for works in (True, False)]
        sets = [
            names
            for case in cases
            for names in table.minimal_paths(case) + table.minimal_cuts(case)
        ]
        return sum(map(len, sets))

    preferred = [bit for bit, name in enumerate(table.names) if name in inner_links]
    candidates = preferred or range(len(table.names))
    if len(table.names) > _MOST_EVENTS_TO_CHOOSE_FROM:
        return candidates[0]
    return min(candidates, key=remaining_size)


def _truncation_note(row_count: int) -> Message | None:
    if row_count <= _MOST_ROWS:
        return None
    return Message("The first {number:,} are listed.", number=_MOST_ROWS)


def _condition_text(paths: list[list[str]]) -> Text:
    """Return the OR of the paths, each an AND of its elements."""
    if not paths:
        return Message("never")
    return _shortened([" & ".join(path) or Message("always") for path in paths], " | ")


def _sum_text(terms: Iterable[tuple[int, str]]) -> Text | str:
    """Return a sum of products, each with its whole coefficient."""
    texts = []
    for coefficient, product in terms:
        factor = abs(coefficient) if abs(coefficient) > 1 or not product else ""
        texts.append(f"{'-' if coefficient < 0 else '+'} {factor}{product}")
    return _shortened([texts[0].removeprefix("+ "), *texts[1:]], " ") if texts else "0"


def _shortened(terms: Sequence[Text | str], separator: str) -> Text:
    shown, omitted = Joined(terms[:_MOST_TERMS], separator), len(terms) - _MOST_TERMS
    if omitted <= 0:
        return shown
    return PluralMessage(
        "{terms} and {count} more term", "{terms} and {count:,} more terms", omitted, terms=shown
    )
