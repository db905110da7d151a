"""Tells which formulas and expressions have the same structure."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Protocol

from .events import BasicEvent, Connective, Formula
from .expressions import Operation, Parameter
from .traversal import postorder


class LawTables(Protocol):
    """The part of a Model that holds its laws. Model imports this module, through `rbd`."""

    @property
    def basic_events(self) -> Mapping[str, BasicEvent]: ...

    @property
    def parameters(self) -> Mapping[str, Parameter]: ...

    def parameters_of(self, events: Iterable[str]) -> list[str]: ...

    def members_of(self, events: Iterable[str]) -> list[str]: ...


class StructuralInterner:
    """Gives the same number to all values that have the same structure (hash consing).

    Locations do not matter. The order of a formula's arguments matters only for `imply`.
    """

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}

    def number(self, value: Hashable, names: Mapping[str, int] | None = None) -> int:
        """Return the number of a formula, an expression or a constant.

        `names` gives the numbers of the definitions that the value refers to. Without it, two
        references are equal if they have the same name.
        """
        numbers: dict[Hashable, int] = {}
        for part in postorder([value], lambda part: getattr(part, "arguments", ())):
            if isinstance(part, Operation):
                arguments = [numbers[argument] for argument in part.arguments]
                numbers[part] = self._intern(
                    (part.name, part.in_years, part.about, tuple(arguments))
                )
            elif isinstance(part, Formula):
                arguments = [numbers[argument] for argument in part.arguments]
                if part.connective != Connective.IMPLY:
                    arguments.sort()
                numbers[part] = self._intern(
                    (part.connective, part.least, part.most, tuple(arguments))
                )
            elif names and isinstance(part, str):
                numbers[part] = names[part]
            else:
                numbers[part] = self._intern(part)
        return numbers[value]

    def laws(self, model: LawTables, events: list[str]) -> list[int]:
        """Return a number for each event's law. The values of its parameters are part of it.

        So are the laws of its members, if the event is a standby or repair group.
        """
        members = model.members_of(events)
        numbers = self._written_laws(model, events)
        if not members:
            return numbers
        law_of = dict(zip(members, self._written_laws(model, members), strict=True))
        return [
            self._intern(("group", number, *(law_of[name] for name in model.members_of([event]))))
            if model.members_of([event])
            else number
            for event, number in zip(events, numbers, strict=True)
        ]

    def _written_laws(self, model: LawTables, events: list[str]) -> list[int]:
        parameters: dict[str, int] = {}
        for name in model.parameters_of(events):
            parameter = model.parameters[name]
            value = self.number(parameter.value, parameters)
            parameters[name] = self._intern((value, parameter.unit))
        return [self.number(model.basic_events[name].probability, parameters) for name in events]

    def _intern(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))


def structurally_equal(first: Hashable, second: Hashable) -> bool:
    """Return whether two formulas, or two expressions, have the same structure."""
    if first is second:
        return True
    interner = StructuralInterner()
    return interner.number(first) == interner.number(second)
