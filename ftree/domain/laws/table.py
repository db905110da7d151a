"""The table of all laws by name. The module of a law is imported when the law is first needed."""

from functools import cache
from importlib import import_module

from .base import Distribution

# The module in `distributions/`, and the class. Messages list the laws in this order, and a fit
# ranks laws of equal merit in this order.
LAWS = {
    "exponential": ("exponential", "Exponential"),
    "erlang": ("erlang", "Erlang"),
    "rayleigh": ("rayleigh", "Rayleigh"),
    "weibull": ("weibull", "Weibull"),
    "lognormal": ("lognormal", "Lognormal"),
    "normal": ("normal", "Normal"),
    "gamma": ("gamma", "Gamma"),
    "laplace-charlier": ("laplace_charlier", "LaplaceCharlier"),
    "fixed": ("fixed", "FixedTime"),
    "uniform": ("uniform", "Uniform"),
    "beta": ("beta", "Beta"),
    "histogram": ("histogram", "Histogram"),
}


@cache
def law_named(name: str) -> type[Distribution]:
    """Return the class of a law in the table."""
    module, class_name = LAWS[name]
    law: type[Distribution] = getattr(
        import_module(f"{__package__}.distributions.{module}"), class_name
    )
    return law


def system_file_laws() -> list[type[Distribution]]:
    """Return the laws that a system file accepts for a life or a repair."""
    return [law for law in map(law_named, LAWS) if law.file_keys]


def fitted_laws() -> list[type[Distribution]]:
    """Return the laws that are fitted to life data."""
    return [law for law in map(law_named, LAWS) if law.fit_method]
