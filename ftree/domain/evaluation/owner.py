"""The definition that an expression belongs to, for error messages and for random streams."""

from typing import NamedTuple

from ftree.messages import ElementName, Joined, Location, Message, Problem, Text


class Owner(NamedTuple):
    """The parameter or basic event whose expression is evaluated.

    `element` is None for the condition of an instruction. `is_sample` says that a basic event is
    evaluated with samples of its deviates, and not with their means.
    """

    element: ElementName | None = None
    is_sample: bool = False

    @property
    def name(self) -> str:
        """The name of the definition."""
        return self.element.name if self.element else ""

    @property
    def seed_key(self) -> str:
        """The key that selects the random streams of the deviates in this definition.

        The key is not a message, and nobody reads it. If one byte of it changes, every seeded
        result changes too.
        """
        return f'a sample of "{self.name}"' if self.is_sample else f'parameter "{self.name}"'

    def problem(self, cause: Text, location: Location | None, code: str) -> Problem:
        """Return an error that names the definition and then gives the cause."""
        description = Joined([self._title(), cause], ": ")
        return Problem(description, location, code=code, element=self.element)

    def _title(self) -> Message:
        if self.element is None:
            return Message("The condition")
        if self.is_sample:
            return Message('A sample of "{event}"', event=self.name)
        if self.element.kind == "parameter":
            return Message('Parameter "{parameter}"', parameter=self.name)
        return Message('Basic event "{event}"', event=self.name)
