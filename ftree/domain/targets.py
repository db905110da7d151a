"""What an analysis gives a result for: a top gate or a sequence."""

from dataclasses import dataclass

from .model import Model
from .substitutions import Substitution


@dataclass(frozen=True)
class Target:
    """A top gate, or a sequence of an event tree. `kind` is "gate" or "sequence"."""

    name: str
    # The gate that is solved for it.
    gate: str
    label: str = ""
    kind: str = "gate"
    initiating_event: str | None = None
    tree: str | None = None
    # Gates for paths that differ in their collected expressions. Such paths are mutually
    # exclusive, so the probabilities of these gates are added.
    parts: tuple[str, ...] = ()
    # The gate or basic event that gives the probability of the initiating event.
    start: str | None = None
    # Whether `start` shares events with the sequence. If so, `gate` includes it.
    joint: bool = False
    # Each event that a `set-` instruction has copied for this sequence, with the copy's name.
    copies: tuple[tuple[str, str], ...] = ()

    @property
    def key(self) -> str:
        """A name that is unique in the model: "INITIATING:SEQUENCE" for a sequence."""
        return f"{self.initiating_event or self.tree}:{self.name}" if self.tree else self.name

    @property
    def given(self) -> str | None:
        """The gate that the probability of `gate` must still be made conditional on, if any."""
        return self.start if self.joint else None

    def substitutions(self, model: Model) -> list[Substitution]:
        """Return the model's substitutions, rewritten for the events that this target uses."""
        substitutions = list(model.substitutions)
        if self.start and self.start in model.basic_events:
            substitutions = [substitution.given(self.start) for substitution in substitutions]
        return [substitution.renamed(dict(self.copies)) for substitution in substitutions]
