"""Checks a result by an independent calculation, with pyeda and none of the solver's code."""

from collections.abc import Sequence

from ftree.analysis.fault_tree.results import CrossCheck, Result
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model

from .findings import Findings
from .minimal_sets import check_sets
from .probabilities import check_probabilities


def second_opinion(
    model: Model, result: Result, events: Sequence[str], q: Array, p: Array
) -> CrossCheck:
    """Check the numbers and the sets of an exact result against the gates as they are written.

    `q` holds the probability of each of the `events`, and `p` is 1 - q.
    """
    findings = Findings()
    probabilities = dict(zip(events, zip(q, p, strict=True), strict=True))
    check_probabilities(model, result, probabilities, findings)
    for sets in result.listings():
        check_sets(model, result.target.gate, events, sets, findings)
    return findings.as_cross_check()
