"""Requirements such as "availability>=0.97", and whether a result meets them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ftree.messages import Command, Message, Names, Speller, Text, UsageError, sentences
from ftree.readers.rbd.source import parse_quantity

Verdict = Literal["met", "not met", "undecided"]

_CRITERION = re.compile(r"(?P<measure>[\w -]+?)\s*(?P<sign>[<>])(?P<equal>=?)\s*(?P<limit>.+)")
# A value is taken to be on the limit if it differs only by rounding. The first tolerance is
# relative to the limit. The second is relative to its distance from 0 or 1, whichever is nearer.
_LAST_DIGIT_TOLERANCE = 3e-16
_CALCULATION_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Requirement:
    """The verdict on one requirement for one top event.

    Attributes
    ----------
    requirement : str
        The condition, such as "reliability>=0.8".
    of : str
        The name of the top event or block.
    value : float or None
        The figure that was judged.
    interval : tuple of float, or None
        The interval of the figure, if it is not exact.
    verdict : {"met", "not met", "undecided"}
        It is "undecided" if the figure is unknown, or its interval lies on both sides of the limit.
    """

    requirement: str
    of: str
    value: float | None
    interval: tuple[float, float] | None
    verdict: Verdict


class Criterion(NamedTuple):
    """A parsed requirement: a lower or upper limit on one measure."""

    text: str
    measure: str
    is_lower_limit: bool
    is_strict: bool
    limit: float

    def judge(
        self,
        name: str,
        value: float | None,
        interval: tuple[float, float] | None,
        error_is_known: bool = True,
    ) -> Requirement:
        """Return the verdict on the value for the top event or block with this name.

        If the value may be wrong by an unknown amount, the verdict is "undecided".
        """
        verdict: Verdict = "undecided"
        if value is not None and error_is_known:
            ends_met = [self._is_met_by(end) for end in interval or [value]]
            if all(ends_met):
                verdict = "met"
            elif not any(ends_met):
                verdict = "not met"
        return Requirement(self.text, name, value, interval, verdict)

    def _is_met_by(self, value: float) -> bool:
        distance_from_end = min(self.limit, abs(1 - self.limit))
        tolerance = self.limit * _LAST_DIGIT_TOLERANCE + _CALCULATION_TOLERANCE * distance_from_end
        if abs(value - self.limit) <= tolerance:
            return not self.is_strict
        return (value > self.limit) == self.is_lower_limit


def parse_criteria(
    requirements: str | float | Iterable[str] | None, quantity_kinds: Mapping[str, str]
) -> list[Criterion]:
    """Return a criterion for each requirement.

    `quantity_kinds` maps each measure that may be required to its kind of quantity, such as
    "share" or "time". A bare number is a lower limit on the first measure.
    """
    if isinstance(requirements, str | float | int):
        return [_parse_criterion(str(requirements), quantity_kinds)]
    return [_parse_criterion(str(text), quantity_kinds) for text in requirements or ()]


def _parse_criterion(requirement: str, quantity_kinds: Mapping[str, str]) -> Criterion:
    default_measure = next(iter(quantity_kinds))
    text = requirement.strip().replace("≥", ">=").replace("≤", "<=")
    if text[:1].isdigit():
        text = f"{default_measure}>={text}"
    match = _CRITERION.fullmatch(text)
    if not match:
        raise UsageError(
            Message(
                '"{text}" is not a requirement. Write it like "{measure}>=0.97". '
                "In a shell, keep the quotation marks.",
                text=requirement,
                measure=default_measure,
            )
        )
    measure = re.sub("[ -]", "_", match["measure"].lower())
    if measure not in quantity_kinds:
        raise UsageError(
            sentences(
                Message('"{measure}" cannot be required here.', measure=match["measure"]),
                _advice_on_measure(measure, list(quantity_kinds)),
            )
        )
    try:
        limit = parse_quantity(match["limit"], quantity_kinds[measure])
    except UsageError as error:
        cause = Message('The limit in the requirement "{text}" is wrong.', text=requirement)
        raise UsageError(sentences(cause, error.description)) from None
    return Criterion(text, measure, match["sign"] == ">", not match["equal"], limit)


def _advice_on_measure(measure: str, known_measures: list[str]) -> Text:
    if measure.endswith("availability") and "availability" not in known_measures:
        return Message("Use {command} to check it.", command=Command("availability"))
    return Speller(known_measures).suggest(measure) or Message(
        "These figures can be required: {measures}.", measures=Names(known_measures)
    )
