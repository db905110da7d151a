"""The options of a call: checked for their kind, and kept so that a report can repeat them."""

from collections.abc import Mapping
from numbers import Integral, Real

from ftree.domain.events import Event
from ftree.domain.model import Model
from ftree.messages import UsageError

Options = Mapping[str, object]

# They bound the work or place it, and never change an exact result.
_LIMITS = ("jobs", "memory", "timeout", "executor", "exact")
_WHOLE = ("max_order", "samples", "seed", "jobs", "max_spares", "points", "cycles", "depth")
_REAL = (
    *("cutoff", "fv_threshold", "raw_threshold", "target", "budget", "standby"),
    *("confidence", "gamma", "error", "factor"),
)


def options_given(arguments: Mapping[str, object]) -> Options:
    """`arguments` are the `locals()` at the start of a public function."""
    for names, kind, words in ((_WHOLE, Integral, "a whole number"), (_REAL, Real, "a number")):
        for name in (name for name in names if arguments.get(name) is not None):
            if not isinstance(arguments[name], kind):
                raise UsageError(f"{name} takes {words}, not {arguments[name]!r}")
    return {
        name: value.name if isinstance(value, Event) else value
        for name, value in arguments.items()
        if name not in _LIMITS and not isinstance(value, Model)
        if value is not None and value is not False
    }
