"""Tells which formulas and expressions are written alike."""

from collections.abc import Hashable, Mapping

from ftree.domain.events import Connective

from .events import Formula
from .expressions import Operation
from .model import Model
from .traversal import postorder


class StructuralInterner:
    """Gives one number to all that are alike."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}

    def _file(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def number(self, value: Hashable, names: Mapping[str, int] | None = None) -> int:
        """`names` gives the numbers of the definitions that the value refers to."""
        done: dict[Hashable, int] = {}
        for part in postorder([value], lambda part: getattr(part, "arguments", ())):
            if isinstance(part, Operation):
                below = tuple(done[argument] for argument in part.arguments)
                done[part] = self._file((part.name, part.in_years, part.about, below))
            elif isinstance(part, Formula):
                below = tuple(done[argument] for argument in part.arguments)
                ordered = below if part.connective == Connective.IMPLY else tuple(sorted(below))
                done[part] = self._file((part.connective, part.least, part.most, ordered))
            else:
                done[part] = names[part] if names and isinstance(part, str) else self._file(part)
        return done[value]

    def laws(self, model: Model, events: list[str]) -> list[int]:
        """A number for each event's law, with the values of its parameters taken into account."""
        parameters: dict[str, int] = {}
        for name in model.parameters_of(events):
            parameter = model.parameters[name]
            value = self.number(parameter.value, parameters)
            parameters[name] = self._file((value, parameter.unit))
        return [self.number(model.basic_events[name].probability, parameters) for name in events]


def structurally_equal(first: Hashable, second: Hashable) -> bool:
    """Return whether two formulas, or two expressions, are written alike."""
    if first is second:
        return True
    interner = StructuralInterner()
    return interner.number(first) == interner.number(second)
