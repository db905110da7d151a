"""What a data file says about one name. The readers of all formats give their data in this form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ftree.domain.expressions import Expression
from ftree.messages import ElementKind, Location

if TYPE_CHECKING:
    from ftree.domain.laws.base import Distribution


@dataclass(frozen=True)
class DataRow:
    """A row of a table, a definition in XML or equations, or an element of a system file.

    A table gives `numbers`, whose keys are those of `data_laws.QUANTITY_LABELS`. Their times are in
    hours, and their rates are per hour. The other formats give a `value`. A system file also gives
    a `life` and a `repair`, and gives no `value` if Open-PSA cannot express those.
    """

    name: str
    numbers: Mapping[str, float]
    label: str
    subsystem: str
    location: Location | None
    # It is None if the format does not say what kind of definition the name is.
    kind: ElementKind | None = None
    value: Expression | None = None
    # The unit that the data declare for the value of a parameter.
    unit: str | None = None
    life: Distribution | None = None
    repair: Distribution | None = None
    attributes: Mapping[str, str] = field(default_factory=dict)

    @property
    def law_numbers(self) -> dict[str, float]:
        """The numbers other than the cost."""
        return {key: number for key, number in self.numbers.items() if key != "cost"}

    @property
    def gives_value(self) -> bool:
        """Whether the row gives more than a description and a cost."""
        return bool(self.law_numbers) or self.value is not None or self.life is not None

    @property
    def all_attributes(self) -> dict[str, str]:
        """The attributes, with the cost among them."""
        cost = {"cost": f"{self.numbers['cost']:.15g}"} if "cost" in self.numbers else {}
        return {**self.attributes, **cost}

    def without_law(self) -> DataRow:
        """Return the row with only its label, subsystem, cost and other attributes."""
        numbers = {key: number for key, number in self.numbers.items() if key == "cost"}
        return replace(self, numbers=numbers, value=None, life=None, repair=None)
