"""Random fault trees as plain data, and their answers by enumerating every state."""

import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce

from ftree import BasicEvent, Gate, all_of, any_of, build

MONOTONE = ["and", "or", "and", "or", "atleast"]
EVERY = [*MONOTONE, *MONOTONE, "not", "xor", "iff", "nand", "nor", "imply", "cardinality"]
PROBABILITIES = [0.5, 0.1, 0.01, 0.3, 0.97, 1e-7]


def holds(formula, values):
    """Evaluate a formula: a name, a bool, or (connective, min, max, arguments)."""
    if isinstance(formula, str):
        return values[formula]
    if isinstance(formula, bool):
        return formula
    connective, least, most, arguments = formula
    states = [holds(argument, values) for argument in arguments]
    return {
        "and": lambda: all(states),
        "or": lambda: any(states),
        "not": lambda: not states[0],
        "nand": lambda: not all(states),
        "nor": lambda: not any(states),
        "xor": lambda: sum(states) % 2 == 1,
        "iff": lambda: reduce(lambda a, b: a == b, states),
        "imply": lambda: not states[0] or states[1],
        "atleast": lambda: sum(states) >= least,
        "cardinality": lambda: least <= sum(states) <= most,
    }[connective]()


def names_in(formula):
    """Return the names that a formula uses."""
    if isinstance(formula, tuple):
        return {name for argument in formula[3] for name in names_in(argument)}
    return {formula} if isinstance(formula, str) else set()


def formula_xml(formula):
    """Return a formula in Open-PSA."""
    if isinstance(formula, str):
        return f'<event name="{formula}"/>'
    if isinstance(formula, bool):
        return f'<constant value="{str(formula).lower()}"/>'
    connective, least, most, arguments = formula
    bounds = {"atleast": f' min="{least}"', "cardinality": f' min="{least}" max="{most}"'}
    inner = "".join(map(formula_xml, arguments))
    return f"<{connective}{bounds.get(connective, '')}>{inner}</{connective}>"


def random_formula(rng, names, connectives, nesting=1):
    """Return a formula over the names, with at most `nesting` levels of formulas inside it."""
    connective = rng.choice(connectives)
    size = {"not": 1, "imply": 2}.get(connective) or rng.choice([1, 2, 2, 2, 3, 3, 4, 5])
    arguments = []
    for _ in range(size):
        draw = rng.random()
        if draw < 0.15 and nesting:
            arguments.append(random_formula(rng, names, connectives, nesting - 1))
        elif draw > 0.99:
            arguments.append(rng.random() < 0.5)
        else:
            # Recent names are preferred, which gives deep trees with both sharing and modules.
            arguments.append(rng.choice(names[-5:] if draw < 0.6 else names))
    least = rng.randint(1, size)
    return connective, least, rng.randint(least, size), arguments


@dataclass
class Tree:
    """A fault tree. Each gate comes after those that it uses, and the last is the top."""

    gates: dict
    probabilities: dict
    houses: dict

    @classmethod
    def random(cls, seed, negation, events=8):
        rng = random.Random(seed)
        probabilities = {f"e{i}": rng.choice([*PROBABILITIES, rng.random()]) for i in range(events)}
        if seed % 7 == 0:
            probabilities |= {
                name: rng.choice([0.0, 1.0]) for name in rng.sample(sorted(probabilities), 2)
            }
        houses = {"h": rng.random() < 0.5} if seed % 5 == 0 else {}
        waiting, names, gates = [*probabilities, *houses], [], {}
        rng.shuffle(waiting)
        for index in range(rng.randint(3, 9)):
            names += [waiting.pop() for _ in range(min(len(waiting), 2 if index else 3))]
            gates[f"g{index}"] = random_formula(rng, names, EVERY if negation else MONOTONE)
            names.append(f"g{index}")
        used = set().union(*map(names_in, gates.values()))
        unused = [name for name in names if name not in used]
        gates["top"] = (rng.choice(["and", "or", "atleast"]), (len(unused) + 1) // 2, 0, unused)
        return cls(gates, probabilities, houses)

    def xml(self):
        parts = [
            f'<define-gate name="{name}">{formula_xml(formula)}</define-gate>'
            for name, formula in self.gates.items()
        ]
        for name, probability in self.probabilities.items():
            value = f'<float value="{probability!r}"/>'
            parts.append(f'<define-basic-event name="{name}">{value}</define-basic-event>')
        for name, state in self.houses.items():
            parts.append(
                f'<define-house-event name="{name}">{formula_xml(state)}</define-house-event>'
            )
        body = "\n".join(parts)
        return f'<opsa-mef><define-fault-tree name="t">\n{body}\n</define-fault-tree></opsa-mef>'

    @cached_property
    def events(self):
        return sorted(set().union(*map(names_in, self.gates.values())) & set(self.probabilities))

    def top_occurs(self, failed):
        values = {name: name in failed for name in self.probabilities} | self.houses
        for name, formula in self.gates.items():
            values[name] = holds(formula, values)
        return values["top"]

    @cached_property
    def table(self):
        """Whether the top event occurs, for each set of failed events."""
        sizes = range(len(self.events) + 1)
        states = (
            frozenset(failed)
            for size in sizes
            for failed in itertools.combinations(self.events, size)
        )
        return {state: self.top_occurs(state) for state in states}

    def probability(self, **given):
        """Return the exact probability of the top. `given` replaces those of some events."""
        q = {name: Fraction(given.get(name, self.probabilities[name])) for name in self.events}
        return sum(
            math.prod(q[name] if name in state else 1 - q[name] for name in self.events)
            for state, is_top_true in self.table.items()
            if is_top_true
        )

    def cut_sets(self):
        return minimal(state for state, is_top_true in self.table.items() if is_top_true)

    def path_sets(self):
        everything = frozenset(self.events)
        return minimal(
            everything - state for state, is_top_true in self.table.items() if not is_top_true
        )

    def coherent(self):
        table = self.table
        return all(
            table[state | {event}] for state in table if table[state] for event in self.events
        )

    def prime_implicants(self):
        """Use Quine's method. A term is a set of pairs of an event and its state."""
        terms = {
            frozenset((name, name in state) for name in self.events)
            for state, is_top_true in self.table.items()
            if is_top_true
        }
        primes = set()
        while terms:
            shorter = set()
            for term in terms:
                merged = {
                    term - {(name, sign)}
                    for name, sign in term
                    if term ^ {(name, True), (name, False)} in terms
                }
                shorter |= merged
                if not merged:
                    primes.add(term)
            terms = shorter
        return primes


def minimal(sets):
    """Return the sets that contain no other."""
    kept = []
    for candidate in sorted(sets, key=len):
        if not any(smaller <= candidate for smaller in kept):
            kept.append(candidate)
    return set(kept)


def tangle(size, seed=1, probability=0.01):
    """Return a model whose diagram grows exponentially under every order."""
    rng = random.Random(seed)
    events = [BasicEvent(f"e{i}", probability) for i in range(size)]
    terms = (all_of(*rng.sample(events, 3)) for _ in range(4 * size))
    return build(Gate("top", any_of(*terms)))
