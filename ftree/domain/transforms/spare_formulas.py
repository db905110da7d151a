"""Recognises a unit with waiting spares in a file that has only the formula of the group.

The formula is 1 minus a sum of terms c t**power exp(-rate t), as `closed_forms` writes it.
"""

import math
from typing import NamedTuple

from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.model import Model

_TOLERANCE = 1e-6
# A file says in its note which groups it holds only as a number.
_NOTE_OF_FIXED_GROUPS = "is written as its probability at"


class WaitingSpares(NamedTuple):
    """Identical units with a constant failure rate, of which one works and the others wait."""

    rate: float
    spares: int
    # The failure rate of a waiting spare, as a share of the working rate.
    standby: float


class _Term(NamedTuple):
    rate: float
    power: int
    coefficient: float


def may_hide_spares(model: Model, name: str) -> bool:
    """Return whether a basic event is a group that a file holds only as a formula or a number."""
    law = model.basic_events[name].probability if name in model.basic_events else None
    if isinstance(law, float):
        return any(_NOTE_OF_FIXED_GROUPS in note and f'"{name}"' in note for note in model.notes)
    return len(_terms(law)) > 1


def waiting_spares(law: Expression | None) -> WaitingSpares | None:
    """Return the units that a formula stands for, if they are a main unit and its spares."""
    terms = sorted(_terms(law))
    if len(terms) < 2 or terms[0].rate <= 0:
        return None
    rate = terms[0].rate
    standby = round(terms[1].rate / rate - 1, 10)
    if standby >= 1:
        return None
    units = WaitingSpares(rate, len(terms) - 1, standby)
    is_same = all(
        math.isclose(found, expected, rel_tol=_TOLERANCE)
        for number, term in enumerate(terms)
        for found, expected in zip(term, _expected_term(units, number), strict=True)
    )
    return units if is_same else None


def _expected_term(units: WaitingSpares, number: int) -> _Term:
    """Return a term of the Erlang law of cold spares, or of the hypoexponential of warm ones."""
    if not units.standby:
        return _Term(units.rate, number, units.rate**number / math.factorial(number))
    rates = [units.rate * (1 + waiting * units.standby) for waiting in range(units.spares + 1)]
    rate = rates.pop(number)
    return _Term(rate, 0, math.prod(other / (other - rate) for other in rates))


def _terms(law: Expression | None) -> list[_Term]:
    """Return the terms of a closed form, or none if the law has another form."""
    match law:
        case Operation("max", (0.0, Operation("sub", (1.0, *products)))):
            terms = [term for term in map(_term, products) if term]
            return terms if len(terms) == len(products) else []
    return []


def _term(product: Expression) -> _Term | None:
    match product:
        case Operation(
            "mul",
            (
                float(coefficient),
                *times,
                Operation("exp", (Operation("mul", (float(exponent), time)),)),
            ),
        ) if all(factor is MISSION_TIME for factor in (*times, time)):
            return _Term(-exponent, len(times), coefficient)
    return None
