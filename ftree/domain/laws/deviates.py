"""The quantile function of each Open-PSA deviate, which turns a uniform draw into a sample."""

from collections.abc import Callable
from functools import partial

from .arrays import Values
from .table import law_named

_LAW_OF_DEVIATE = {
    "uniform-deviate": "uniform",
    "normal-deviate": "normal",
    "lognormal-deviate": "lognormal",
    "gamma-deviate": "gamma",
    "beta-deviate": "beta",
    "histogram": "histogram",
}


def _quantile(law: str, probability: Values, *arguments: Values) -> Values:
    return law_named(law).deviate_quantile(probability, *arguments)


# Each function takes the uniform draws, and then the arguments of the deviate.
QUANTILES: dict[str, Callable[..., Values]] = {
    deviate: partial(_quantile, law) for deviate, law in _LAW_OF_DEVIATE.items()
}
