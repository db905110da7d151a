"""The top events that a caller asked for."""

from collections.abc import Iterable

from ftree.messages import Command, Message, Names, Option, Speller, Text, UsageError, sentences

from .events import Gate
from .model import Model


def requested_names(top: str | Gate | Iterable[str]) -> list[str]:
    """Return the names in a `top` argument, which may give one top event or several."""
    if isinstance(top, Gate):
        return [top.name]
    return [top] if isinstance(top, str) else list(top)


def choose_tops(model: Model, top: str | Gate | Iterable[str] | None) -> list[str]:
    """Return the gates that a caller asked for. The default is all the top gates."""
    if top is None:
        if not model.tops:
            raise UsageError(
                Message(
                    "Only event trees use the gates of this model. Choose a gate with {option}, "
                    "or analyse the sequences with {command}.",
                    option=Option("top"),
                    command=Command("analyze"),
                )
            )
        return list(model.tops)
    names = list(dict.fromkeys(requested_names(top)))
    if not names:
        raise UsageError(Message("No top event was named."))
    for name in names:
        if name not in model.gates and not _is_group_event(model, name):
            raise UsageError(_unknown_gate(model, name))
    return names


def choose_top(model: Model, top: str | Gate | None) -> str:
    """Return the one gate that a caller asked for. The default is the only top gate."""
    names = choose_tops(model, top)
    if len(names) > 1:
        raise UsageError(
            Message("The model has several top gates. Choose one of {tops}.", tops=Names(names))
        )
    return names[0]


def _is_group_event(model: Model, name: str) -> bool:
    """Return whether the name is a block that the fault tree holds as one basic event."""
    return model.system is not None and name in model.system.blocks and name in model.basic_events


def _unknown_gate(model: Model, name: str) -> Text:
    suggestion = Speller(model.gates).suggest(name)
    parts = [
        Message('The model has no gate "{name}".', name=name),
        suggestion or Message("Its gates: {gates}.", gates=Names(model.tops or model.gates)),
    ]
    if model.scenarios.trees:
        parts.append(Message("For a sequence, use {command}.", command=Command("analyze")))
    return sentences(*parts)
