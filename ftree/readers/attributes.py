"""Attributes: pairs of a name and a text, some of which steer the analysis."""

from collections.abc import Callable, Collection
from typing import TypeVar

from ftree.domain.quantities import parse_number
from ftree.messages import ElementName, Location, Message, Names, Speller, UsageError

from .problem_log import ProblemLog

T = TypeVar("T")

# An attribute with one of these names is meant to steer the analysis, wherever it stands.
_STEERING_NAMES = (
    *("at", "every", "renew", "top", "duration", "cycles", "start"),
    *("until", "repeat", "period", "interval"),
)


class Attributes:
    """The attributes of a model or of one definition, with the location of each."""

    def __init__(self, log: ProblemLog) -> None:
        self._log = log
        self.values: dict[str, str] = {}
        # The last mention of each name. Its text differs from `values` only after an error.
        self._mentions: dict[str, tuple[str, Location]] = {}

    def add(self, name: str, value: str, location: Location) -> None:
        """Add an attribute. It may be repeated only with the same value."""
        if self.values.setdefault(name, value) != value:
            message = Message(
                'Attribute "{name}" is given twice, with different values.', name=name
            )
            self._log.error(message, location, code="duplicate-attribute")
        self._mentions[name] = value, location

    def location_of(self, name: str) -> Location:
        """Return where an attribute is written."""
        return self._mentions[name][1]

    def parse(self, name: str, parse: Callable[[str], T]) -> T | None:
        """Return the value of an attribute that has a meaning, or None if it is absent or wrong.

        The name in another spelling, such as "Mission time", is an error and is not ignored.
        """
        if name in self._mentions:
            text, location = self._mentions[name]
            return self._log.parse(text, parse, name, location)
        for written, (_, location) in self._mentions.items():
            if written.lower().replace("_", "-").replace(" ", "-") in (
                name,
                name.removesuffix("s"),
            ):
                message = Message(
                    'Attribute "{written}" must be spelled "{name}".', written=written, name=name
                )
                self._log.error(message, location, code="misspelled-attribute")
        return None

    def report_unknown(self, owner: ElementName, known: Collection[str]) -> None:
        """Report the other attributes: as errors if they look like mistakes, else as warnings."""
        # `parse` reports a known name in the wrong case or in the singular.
        spellings = {*known, *(name.removesuffix("s") for name in known)}
        for name, (_, location) in self._mentions.items():
            if name.lower() in spellings:
                continue
            message = Message(
                'Attribute "{name}" has no meaning here. These have one: {known}.',
                name=name,
                known=Names(known),
            )
            if name.lower() in _STEERING_NAMES or Speller(known).suggest(name.lower()):
                self._log.error(message, location, code="unknown-attribute", element=owner)
            else:
                self._log.warn(message, location, code="unknown-attribute", element=owner)


def parse_whole(text: str) -> int:
    """Read a whole number that is not negative."""
    number = parse_number(text)
    if number < 0 or not number.is_integer():
        raise UsageError(Message('"{text}" is not a whole number of 0 or more.', text=text))
    return int(number)


def warn_of_decimal_comma(log: ProblemLog, text: str, number: float, location: Location) -> None:
    """Tell the user, once in a file, how a number with a comma was read."""
    message = Message(
        'A comma in a number is read as a decimal point: "{text}" is {number:.15g}.',
        text=text,
        number=number,
    )
    log.warn_once(message, location, code="decimal-comma")
