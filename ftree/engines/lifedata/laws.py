"""TRANSITIONAL: use `results.distribution_of`."""

from collections.abc import Mapping

from ftree.domain.laws.arrays import Array, Values
from ftree.domain.laws.table import law_named


def survival(law: str, parameters: Mapping[str, float], times: Array) -> Values:
    return law_named(law)(*parameters.values()).survival(times)


def density(law: str, parameters: Mapping[str, float], times: Array) -> Values:
    return law_named(law)(*parameters.values()).density(times)
