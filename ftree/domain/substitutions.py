"""Open-PSA substitutions: delete terms, recovery rules and exchange events."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ftree.messages import Location

from .events import Connective, Formula, Operand, events_in, joined, renamed


@dataclass(frozen=True, eq=False)
class Substitution:
    """In each cut set where the hypothesis is true, the `target` events replace the `source`.

    A target of None is the constant false, and an empty target is the constant true. Without a
    source, the substitution is declarative: it states that the hypothesis implies the target.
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
        """The names of the events in the hypothesis, the source and the target."""
        return [*events_in(self.hypothesis), *self.source, *(self.target or ())]

    @property
    def constraint(self) -> Formula:
        """The formula "the hypothesis implies the target"."""
        if self.target is None:
            return Formula(Connective.NOT, (self.hypothesis,))
        return Formula(Connective.IMPLY, (self.hypothesis, joined(Connective.AND, self.target)))

    def renamed(self, new_names: Mapping[str, str]) -> "Substitution":
        """Return a copy in which the events have their new names."""

        def rename(events: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(new_names.get(name, name) for name in events)

        return replace(
            self,
            hypothesis=renamed(self.hypothesis, new_names),
            source=rename(self.source),
            target=None if self.target is None else rename(self.target),
        )

    def given(self, event: str) -> "Substitution":
        """Return the substitution that remains when the event is known to have occurred."""
        target = self.target
        if target is not None:
            target = tuple(name for name in target if name != event)
        return replace(self, hypothesis=renamed(self.hypothesis, {event: True}), target=target)
