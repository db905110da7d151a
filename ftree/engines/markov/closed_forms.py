"""The law of a group as an Open-PSA expression, for a file that other tools can read.

In a chain without cycles, the probability of each state is a sum of terms t**power exp(-rate t).
They are found state by state, by convolution in exact fractions.
"""

import math
from collections import defaultdict
from fractions import Fraction

from ftree.domain.expressions import MISSION_TIME, Expression, Operation, repairable
from ftree.domain.traversal import postorder

from .chains import Chain

_MOST_STATES = 60

# The coefficient of t**power exp(-rate t), by rate and power.
_Terms = dict[tuple[Fraction, int], Fraction]


def closed_form(chain: Chain) -> Expression | None:
    """Return the probability of being down, if the chain is small and never returns to a state.

    A chain that only alternates between one up state and one down state has the GLM law.
    """
    if chain.up.tolist() == [True, False] and chain.leaving().all():
        return repairable(*chain.leaving().tolist())
    if len(chain) > _MOST_STATES:
        return None
    probabilities = _state_probabilities(chain)
    if probabilities is None:
        return None
    availability: _Terms = defaultdict(Fraction)
    for state, terms in probabilities.items():
        if chain.up[state]:
            for key, coefficient in terms.items():
                availability[key] += coefficient
    expressions = [
        _term_expression(rate, power, coefficient)
        for (rate, power), coefficient in sorted(availability.items())
        if coefficient
    ]
    if not expressions:
        return 1.0
    return Operation("max", (0.0, Operation("sub", (1.0, *expressions))))


def _state_probabilities(chain: Chain) -> dict[int, _Terms] | None:
    """Return the terms of each state, or None if the chain has a cycle."""
    incoming: dict[int, list[tuple[int, Fraction]]] = defaultdict(list)
    exit_rates: dict[int, Fraction] = defaultdict(Fraction)
    transitions = zip(chain.source.tolist(), chain.target.tolist(), chain.rate, strict=True)
    for source, target, float_rate in transitions:
        # Rates that differ only by rounding must count as equal.
        rate = Fraction(f"{float_rate:.14g}")
        incoming[target].append((source, rate))
        exit_rates[source] += rate

    def sources(state: int) -> list[int]:
        return [source for source, _ in incoming[state]]

    probabilities: dict[int, _Terms] = {}
    for state in postorder(range(len(chain)), sources):
        if any(source not in probabilities for source in sources(state)):
            return None
        exit_rate = exit_rates[state]
        terms: _Terms = defaultdict(Fraction)
        terms[exit_rate, 0] = Fraction(1 if state == 0 else 0)
        for source, rate in incoming[state]:
            for (term_rate, power), coefficient in probabilities[source].items():
                _add_convolution(terms, rate * coefficient, term_rate, power, exit_rate)
        probabilities[state] = terms
    return probabilities


def _add_convolution(
    terms: _Terms, coefficient: Fraction, rate: Fraction, power: int, exit_rate: Fraction
) -> None:
    """Add the convolution of coefficient t**power exp(-rate t) with exp(-exit_rate t)."""
    if rate == exit_rate:
        terms[exit_rate, power + 1] += coefficient / (power + 1)
        return
    gap = rate - exit_rate
    numerator = coefficient * math.factorial(power)
    terms[exit_rate, 0] += numerator / gap ** (power + 1)
    for lower in range(power + 1):
        terms[rate, lower] -= numerator / math.factorial(lower) / gap ** (power + 1 - lower)


def _term_expression(rate: Fraction, power: int, coefficient: Fraction) -> Expression:
    decay = Operation("exp", (Operation("mul", (-float(rate), MISSION_TIME)),))
    return Operation("mul", (float(coefficient), *[MISSION_TIME] * power, decay))
