"""A group's law as an Open-PSA expression, for a file that other tools can read."""

import math
from collections import defaultdict
from fractions import Fraction

from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.traversal import postorder

from .chains import Chain

_MOST_STATES = 60

# The coefficient of t**power exp(-rate t), by rate and power.
Terms = dict[tuple[Fraction, int], Fraction]


def closed_form(chain: Chain) -> Expression | None:
    """The chance of being down, if the chain is small and never returns to a state."""
    if len(chain) > _MOST_STATES:
        return None
    into: dict[int, list[tuple[int, Fraction]]] = defaultdict(list)
    leaving: dict[int, Fraction] = defaultdict(Fraction)
    for a, b, number in zip(chain.source.tolist(), chain.target.tolist(), chain.rate, strict=True):
        # Rates that differ only by rounding must count as equal.
        into[b].append((a, rate := Fraction(f"{number:.14g}")))
        leaving[a] += rate
    chances: dict[int, Terms] = {}
    for state in postorder(range(len(chain)), lambda own: (a for a, _ in into[own])):
        if any(source not in chances for source, _ in into[state]):
            return None
        own, decay = defaultdict(Fraction), leaving[state]
        own[decay, 0] = Fraction(state == 0)
        for source, rate in into[state]:
            for (other, power), weight in chances[source].items():
                _integrate(own, rate * weight, other, power, decay)
        chances[state] = own
    total: Terms = defaultdict(Fraction)
    for state in (state for state in chances if chain.up[state]):
        for key, weight in chances[state].items():
            total[key] += weight
    terms = [_term(*key, weight) for key, weight in sorted(total.items()) if weight]
    return Operation("max", (0.0, Operation("sub", (1.0, *terms)))) if terms else 1.0


def _integrate(terms: Terms, weight: Fraction, rate: Fraction, power: int, decay: Fraction) -> None:
    """Adds the convolution of one term with exp(-decay t)."""
    if rate == decay:
        terms[decay, power + 1] += weight / (power + 1)
        return
    gap, whole = rate - decay, weight * math.factorial(power)
    terms[decay, 0] += whole / gap ** (power + 1)
    for own in range(power + 1):
        terms[rate, own] -= whole / math.factorial(own) / gap ** (power + 1 - own)


def _term(rate: Fraction, power: int, weight: Fraction) -> Expression:
    fading = Operation("exp", (Operation("mul", (-float(rate), MISSION_TIME)),))
    return Operation("mul", (float(weight), *[MISSION_TIME] * power, fading))
