"""The labels of laws and parameters, and the format of times, in the report of a fit."""

from ftree.messages import Message

from ...report.formatting import UNDEFINED, Words

_LAW_LABELS = {
    "exponential": Message("exponential"),
    "weibull": Message("Weibull"),
    "rayleigh": Message("Rayleigh"),
    "lognormal": Message("lognormal"),
    "normal": Message("normal"),
    "gamma": Message("gamma"),
    "laplace-charlier": Message("Laplace-Charlier"),
}
# The other parameters, such as "mu" and "sigma", are symbols, which no language changes.
_PARAMETER_LABELS = {
    "rate": Message("rate"),
    "shape": Message("shape"),
    "scale": Message("scale"),
    "mean": Message("mean"),
    "sd": Message("sd"),
    "skewness": Message("skewness"),
    "excess": Message("excess"),
}


def law_label(law: str | None) -> Words:
    """Return the label of a law. A law without a label shows its name."""
    return UNDEFINED if law is None else _LAW_LABELS.get(law, law)


def parameter_label(parameter: str) -> Words:
    """Return the label of a parameter of a law."""
    return _PARAMETER_LABELS.get(parameter, parameter)


def rounded_hours(value: float | None) -> str:
    """Format a number of hours with four significant digits, and without an exponent."""
    return UNDEFINED if value is None else f"{float(f'{value:.4g}'):,.10g}"


def interval_title(confidence: float) -> Message:
    """Return the title of a column of confidence intervals."""
    return Message("{percent:g}% interval", percent=100 * confidence)
