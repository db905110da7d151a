"""Delete terms, recovery rules and exchange events."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ftree.domain.events import Connective
from ftree.messages import Location

from .events import Formula, Operand, events_in, joined, renamed


@dataclass(frozen=True, eq=False)
class Substitution:
    """Where the hypothesis holds, the `source` events give way to the `target` events.

    A target of None is the constant false, and an empty one is true. Without a source, this is
    the logical constraint that the hypothesis implies the target.
    """

    name: str
    label: str
    type: str
    hypothesis: Operand
    source: tuple[str, ...]
    target: tuple[str, ...] | None
    location: Location | None = None

    @property
    def events(self) -> list[str]:
        return [*events_in(self.hypothesis), *self.source, *(self.target or ())]

    @property
    def constraint(self) -> Formula:
        if self.target is None:
            return Formula(Connective.NOT, (self.hypothesis,))
        return Formula(Connective.IMPLY, (self.hypothesis, joined(Connective.AND, self.target)))

    def renamed(self, names: Mapping[str, str]) -> "Substitution":
        source, target = (
            tuple(names.get(n, n) for n in own or ()) for own in (self.source, self.target)
        )
        hypothesis = renamed(self.hypothesis, names)
        return replace(self, hypothesis=hypothesis, source=source, target=self.target and target)

    def given(self, event: str) -> "Substitution":
        """As it stands once the event has occurred."""
        target = self.target and tuple(name for name in self.target if name != event)
        return replace(self, hypothesis=renamed(self.hypothesis, {event: True}), target=target)
