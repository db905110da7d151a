"""What an analysis gives a result for: a top gate or a sequence."""

from dataclasses import dataclass

from .model import Model
from .substitutions import Substitution


@dataclass(frozen=True)
class Target:
    name: str
    # The gate that stands for it.
    gate: str
    label: str = ""
    kind: str = "gate"
    initiating_event: str | None = None
    tree: str | None = None
    # Paths that expressions tell apart exclude one another, so these gates' probabilities add.
    parts: tuple[str, ...] = ()
    # The gate or basic event whose probability is the initiating event's.
    start: str | None = None
    # Whether that shares events with the sequence, and is part of it.
    joint: bool = False
    # Each event that a `set-` instruction has copied for it, and the copy.
    copies: tuple[tuple[str, str], ...] = ()

    @property
    def key(self) -> str:
        return f"{self.initiating_event or self.tree}:{self.name}" if self.tree else self.name

    @property
    def given(self) -> str | None:
        """The gate that the probability is still to be made conditional on."""
        return self.start if self.joint else None

    def substitutions(self, model: Model) -> list[Substitution]:
        """The model's, in terms of this target's own events."""
        rules = list(model.substitutions)
        if self.start and self.start in model.basic_events:
            rules = [rule.given(self.start) for rule in rules]
        return [rule.renamed(dict(self.copies)) for rule in rules]
