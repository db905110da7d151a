"""The top events that a caller asked for."""

from collections.abc import Iterable

from ftree.messages import Speller, UsageError

from .events import Gate
from .model import Model
from .names import quoted


def choose_tops(model: Model, top: str | Gate | Iterable[str] | None) -> list[str]:
    """The gates that a caller asked for, by default the top gates."""
    if top is None and not model.tops:
        raise UsageError(
            "only event trees use this model's gates; choose a gate with --top, or take the "
            "sequences with `ftree analyze`"
        )
    if top is None:
        return list(model.tops)
    names = [top.name] if isinstance(top, Gate) else [top] if isinstance(top, str) else top
    chosen = list(dict.fromkeys(names))
    if not chosen:
        raise UsageError("no top event was named")
    for name in chosen:
        group = model.system and name in model.system.blocks and name in model.basic_events
        if name not in model.gates and not group:
            known = f" Its gates: {quoted(model.tops or list(model.gates))}."
            hint = Speller(model.gates).hint(name) or known
            hint += " For a sequence, use `ftree analyze`." * bool(model.scenarios.trees)
            raise UsageError(f'the model has no gate "{name}".{hint}')
    return chosen


def choose_top(model: Model, top: str | Gate | None) -> str:
    chosen = choose_tops(model, top)
    if len(chosen) > 1:
        raise UsageError(f"the model has several top gates; choose one of {quoted(chosen)}")
    return chosen[0]
