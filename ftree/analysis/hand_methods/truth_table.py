"""The methods that start from the table of all states."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ftree.domain.laws.unavailability import Array
from ftree.domain.networks import IN, OUT
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import UsageError

from .steps import Explanation, Step, Subject, shown

MOST_EVENTS = 20
_MOST_ROWS = 1024
_MOST_TERMS = 200


class _States:
    """Bit i of a state's number says that element i works."""

    def __init__(self, subject: Subject) -> None:
        self.names, self.chances = subject.events, subject.chances
        if len(self.names) > MOST_EVENTS:
            raise UsageError(
                f"it has {len(self.names):,} events, and the limit for a table of states is "
                f"{MOST_EVENTS}; try reduction, or a smaller --top"
            )
        self.numbers = np.arange(1 << len(self.names))
        self.bits = [(self.numbers >> i & 1).astype(bool) for i in range(len(self.names))]
        failed = {name: ~bit for name, bit in zip(self.names, self.bits, strict=True)}
        algebra = Algebra(np.ones(len(self.numbers), bool), np.logical_not, np.logical_and)
        self.works: NDArray[np.bool_] = ~interpret(subject.model, subject.top, algebra, failed)

    def weights(self, without: int | None = None) -> Array:
        weights = np.ones(len(self.numbers))
        for index, (name, bit) in enumerate(zip(self.names, self.bits, strict=True)):
            if index != without:
                weights *= np.where(bit, self.chances[name][1], self.chances[name][0])
        return weights

    def members(self, number: int) -> list[str]:
        return [name for i, name in enumerate(self.names) if number >> i & 1]

    def require_coherent(self) -> None:
        for i in range(len(self.names)):
            if (self.works & ~self.works[self.numbers | 1 << i]).any():
                raise UsageError("it is not coherent; try enumeration")

    def minimal(self, holds: NDArray[np.bool_]) -> list[list[str]]:
        """The smallest sets of bits for which a monotone table holds."""
        least = holds.copy()
        for i, bit in enumerate(self.bits):
            least &= ~(bit & holds[self.numbers ^ 1 << i])
        return sorted(map(self.members, np.flatnonzero(least).tolist()), key=len)


def _logic(paths: list[list[str]]) -> str:
    terms = [" & ".join(path) or "always" for path in paths]
    return _cut(terms, " | ") or "never"


def _cut(terms: list[str], joint: str) -> str:
    rest = f" and {len(terms) - _MOST_TERMS:,} more terms" * (len(terms) > _MOST_TERMS)
    return joint.join(terms[:_MOST_TERMS]) + rest


def enumeration(subject: Subject) -> Explanation:
    states = _States(subject)
    weights, last = states.weights(), len(states.numbers) - 1
    failures = np.sum([~bit for bit in states.bits], axis=0) + 0 * states.numbers
    order = np.argsort(failures, kind="stable")[:_MOST_ROWS].tolist()
    rows: list[list[str | float]] = [
        [
            " ".join(states.members(last - n)) or "none",
            "works" if states.works[n] else "failed",
            float(weights[n]),
        ]
        for n in order
    ]
    total, count = math.fsum(weights[states.works]), int(states.works.sum())
    part = f" The first {len(rows):,} are listed." * (len(rows) <= last)
    text = "A state's probability is the product of q for each failed element and p for each other."
    steps = [
        Step(text + part, ["Failed elements", "System", "Probability"], rows),
        Step(f"It works in {count:,} of the {last + 1:,} states, which sum to R = {shown(total)}."),
    ]
    return Explanation("enumeration", "The table of all states", steps, total)


def polynomial(subject: Subject) -> Explanation:
    states = _States(subject)
    states.require_coherent()
    weights = states.works.astype(np.int64)
    for i, bit in enumerate(states.bits):
        weights = weights - np.where(bit, weights[states.numbers ^ 1 << i], 0)
    numbers = sorted(np.flatnonzero(weights).tolist(), key=int.bit_count)
    terms = [(int(weights[number]), states.members(number)) for number in numbers]
    powers: Counter[int] = Counter()
    for weight, names in terms:
        powers[len(names)] += weight
    total = math.fsum(w * math.prod(states.chances[n][1] for n in names) for w, names in terms)
    whole = _sum((weight, " ".join(f"p({name})" for name in names)) for weight, names in terms)
    alike = _sum((w, {0: "", 1: "p"}.get(power, f"p^{power}")) for power, w in powers.items() if w)
    steps = [
        Step(
            "With each name standing for its element working, it works if: "
            f"{_logic(states.minimal(states.works))}"
        ),
        Step(f"Multiplied out, with x x = x: R = {whole}"),
        Step(f"If every element had the same p: R = {alike}"),
        Step(f"With the elements' own values, R = {shown(total)}."),
    ]
    return Explanation("polynomial", "The logic function and its polynomial", steps, total)


def _sum(terms: Iterable[tuple[int, str]]) -> str:
    words = [
        f"{'+-'[weight < 0]} {abs(weight) if abs(weight) > 1 or not own else ''}{own}"
        for weight, own in terms
    ]
    return _cut(words, " ").removeprefix("+ ") or "0"


def bounds(subject: Subject) -> Explanation:
    states = _States(subject)
    states.require_coherent()
    steps, products = [], []
    for side, holds, text, title in (
        (0, ~states.works[::-1], "Minimal cuts, in series, each a parallel group.", "All fail"),
        (1, states.works, "Minimal paths, in parallel, each a series.", "All work"),
    ):
        sets = states.minimal(holds)
        chances = [math.prod(states.chances[name][side] for name in own) for own in sets]
        products.append(math.prod(1 - chance for chance in chances))
        rows = [(" ".join(own), chance) for own, chance in zip(sets, chances, strict=True)]
        part = f" The first {_MOST_ROWS:,} are listed." * (len(rows) > _MOST_ROWS)
        steps.append(Step(text + part, ["Elements", title], rows[:_MOST_ROWS]))
    low, high = products[0], 1 - products[1]
    steps.append(
        Step(
            f"Taken as independent, the cuts give R >= prod(1 - all fail) = {shown(low)}, and the "
            f"paths give R <= 1 - prod(1 - all work) = {shown(high)}."
        )
    )
    return Explanation("bounds", "The bounds of Esary and Proschan", steps, bounds=(low, high))


def pivot(subject: Subject) -> Explanation:
    states = _States(subject)
    states.require_coherent()
    if not states.names:
        raise UsageError("it has no basic event")

    def given(index: int, state: bool) -> NDArray[np.bool_]:
        return np.take(states.works, states.numbers & ~(1 << index) | state << index)

    blocks = subject.model.system.blocks.values() if subject.model.system else ()
    crossings = {own for b in blocks for *ends, own in b.links if not {IN, OUT} & set(ends)}

    def tangle(index: int) -> int:
        """The paths and cuts that are left: the fewer, the nearer to series and parallel."""
        sides = [given(index, state) for state in (True, False)]
        sets = [states.minimal(own) for side in sides for own in (side, ~side[::-1])]
        return sum(len(own) for found in sets for own in found)

    inner = [index for index, name in enumerate(states.names) if name in crossings]
    keys = inner or range(len(states.names))
    index = min(keys, key=tangle) if len(states.names) <= 16 else keys[0]
    key, weights = states.names[index], states.weights(without=index) / 2
    rows, (failed, working) = [], states.chances[key]
    for state, chance in ((True, working), (False, failed)):
        table = given(index, state)
        case = f"{key} {'works' if state else 'has failed'}"
        rows.append((case, chance, _logic(states.minimal(table)), math.fsum(weights[table])))
    total = math.fsum(chance * rest for _, chance, _, rest in rows)
    working_out = " + ".join(f"{shown(chance)} x {shown(rest)}" for _, chance, _, rest in rows)
    steps = [
        Step(f"The key element is {key}.", ["Case", "Probability", "It then works if", "R"], rows),
        Step(f"R = {working_out} = {shown(total)}."),
    ]
    return Explanation("pivot", "Decomposition about a key element", steps, total)
