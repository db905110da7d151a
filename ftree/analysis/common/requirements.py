"""Requirements such as "availability>=0.97", and whether a result meets them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ftree.domain.names import quoted
from ftree.messages import Speller, UsageError
from ftree.readers.rbd.source import quantity

Verdict = Literal["met", "not met", "undecided"]


@dataclass(frozen=True)
class Requirement:
    """It is "undecided" if the figure is unknown, or its interval lies on both sides."""

    requirement: str
    of: str
    value: float | None
    interval: tuple[float, float] | None
    verdict: Verdict


class Criterion(NamedTuple):
    text: str
    measure: str
    at_least: bool
    strict: bool
    limit: float

    def judge(
        self, of: str, value: float | None, interval: tuple[float, float] | None, sure: bool = True
    ) -> Requirement:
        """Unless `sure`, the figure may be wrong by an amount that is not known."""
        met = (
            {self._holds(own) for own in interval or [value]} if value is not None and sure else ()
        )
        verdict: Verdict = "undecided" if len(met) != 1 else "met" if True in met else "not met"
        return Requirement(self.text, of, value, interval, verdict)

    def _holds(self, value: float | None) -> bool:
        assert value is not None
        # On the limit, but for rounding.
        if abs(value - self.limit) <= self.limit * 3e-16 + 1e-12 * min(
            self.limit, abs(1 - self.limit)
        ):
            return not self.strict
        return (value > self.limit) == self.at_least


def parse_criteria(
    texts: str | float | Iterable[str] | None, kinds: Mapping[str, str]
) -> list[Criterion]:
    """`kinds` has each measure's kind of quantity. A bare number is the least for the first."""
    found = []
    for given in [texts] if isinstance(texts, str | float | int) else texts or ():
        text = str(given).strip().replace("≥", ">=").replace("≤", "<=")
        text = f"{next(iter(kinds))}>={text}" if text[:1].isdigit() else text
        if not (parts := re.fullmatch(r"([\w -]+?)\s*([<>])(=?)\s*(.+)", text)):
            raise UsageError(
                f'"{given}" is not a requirement; write "{next(iter(kinds))}>=0.97", with the '
                "quotation marks in a shell"
            )
        measure = re.sub("[ -]", "_", parts[1].lower())
        if measure not in kinds:
            hint = Speller(kinds).hint(measure) or f" The figures are {quoted(list(kinds))}."
            if measure.endswith("availability") and "availability" not in kinds:
                hint = " `ftree availability` judges it."
            raise UsageError(f'"{parts[1]}" cannot be required here.{hint}')
        try:
            limit = quantity(parts[4], kinds[measure])
        except UsageError as error:
            raise UsageError(f'requirement "{given}": {error}') from None
        found.append(Criterion(text, measure, parts[2] == ">", not parts[3], limit))
    return found
