"""Makes the formulas and expressions that equations and gate tables write."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ftree.domain.events import Connective, Formula, Operand
from ftree.domain.expressions import UNREADABLE, Expression
from ftree.domain.names import printable
from ftree.domain.quantities import parse_number
from ftree.messages import Location, Message, PluralMessage, Problem, Text, UsageError

from ..attributes import parse_whole
from ..references import INPUT_COUNTS, Reference, broken_formula

T = TypeVar("T")

BLANK_NAME = Message("A name is blank.")


def clean_name(text: str) -> str:
    """Return a name or a value without control characters, and without spaces around it."""
    return printable(text).strip()


def clean_label(text: str) -> str:
    """Return a label without control characters, and with single spaces."""
    return " ".join(printable(text).split())


class ValueFactory:
    """Makes the parts of one value, and collects the `errors` that are not errors of syntax.

    Such an error, like a wrong number of inputs, does not stop the reading. The wrong part is
    replaced by a stand-in, so that the rest of the model is still checked.
    """

    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self._broken_connectives: dict[Formula, Connective] = {}

    def report(self, description: Text, location: Location, *, code: str) -> None:
        """Add an error."""
        self.errors.append(Problem(description, location, code=code))

    def _reference(self, text: str, location: Location) -> Reference | None:
        if name := clean_name(text):
            return Reference(name, location)
        self.report(BLANK_NAME, location, code="missing-name")
        return None

    def event(self, name: str, location: Location) -> Operand:
        """Return a reference to an event."""
        return self._reference(name, location) or False

    def parameter(self, name: str, location: Location) -> Expression:
        """Return a reference to a parameter."""
        return self._reference(name, location) or UNREADABLE

    def _parse(self, text: str, parse: Callable[[str], T], location: Location) -> T | None:
        try:
            return parse(text)
        except UsageError as error:
            self.report(error.description, location, code="invalid-value")
            return None

    def number(self, text: str, location: Location) -> Expression:
        """Return the value of a number."""
        number = self._parse(text, parse_number, location)
        return UNREADABLE if number is None else number

    def formula(
        self,
        connective: Connective,
        inputs: list[Operand],
        location: Location,
        bounds: Sequence[str] = (),
    ) -> Formula:
        """Return a formula. `bounds` are the numbers of a connective that counts, as written."""
        numbers = [self._parse(clean_name(bound), parse_whole, location) for bound in bounds]
        if not inputs or len(inputs) != INPUT_COUNTS.get(connective, len(inputs)):
            message = _wrong_input_count(connective, len(inputs))
            self.report(message, location, code="wrong-input-count")
        elif None not in numbers:
            return Formula(connective, tuple(inputs), *(number or 0 for number in numbers))
        stand_in = broken_formula(inputs)
        self._broken_connectives[stand_in] = connective
        return stand_in

    def written_connective(self, operand: Operand) -> Connective | None:
        """Return the outermost connective of a formula as it is written, even after an error."""
        if not isinstance(operand, Formula):
            return None
        return self._broken_connectives.get(operand, operand.connective)


def _wrong_input_count(connective: Connective, count: int) -> Text:
    keyword = connective.upper()
    if connective not in INPUT_COUNTS:
        return Message("{keyword} has no inputs, but needs at least 1.", keyword=keyword)
    return PluralMessage(
        "{keyword} has {count} input, but needs exactly {needed}.",
        "{keyword} has {count:,} inputs, but needs exactly {needed}.",
        count,
        keyword=keyword,
        needed=INPUT_COUNTS[connective],
    )
