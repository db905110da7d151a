"""Parses `NAME = VALUE`, which defines a gate, an event or a parameter, or sets one."""

from typing import NamedTuple

from ftree.domain.events import Connective, Operand
from ftree.domain.expressions import Expression
from ftree.domain.instructions import Kind
from ftree.messages import Location, Message, Problem, UsageError

from .cursor import Cursor
from .expressions import ExpressionParser, take_number
from .formulas import FormulaParser
from .tokens import KIND_WORDS, PROBABILITY_WORDS, TRUTH_WORDS
from .values import ValueFactory, clean_name

_KINDS: dict[str, Kind] = dict(zip(KIND_WORDS, ("parameter", "house-event", "gate"), strict=True))
# A function that starts with one of these makes a basic event, even without P(...).
_LAW_PREFIXES = (
    *("exponential", "weibull", "glm", "periodic-test"),
    *("lognormal", "uniform", "normal", "beta", "gamma"),
)


class Assignment(NamedTuple):
    """`value` is None for the unknown probability "?", and for a house event with an error."""

    kind: Kind
    name: str
    unit: str
    value: Operand | Expression | None
    # The errors in the value that are not errors of syntax.
    errors: list[Problem]
    location: Location


def parse_assignment(cursor: Cursor, location: Location, is_setting: bool = False) -> Assignment:
    """Parse a definition, or what follows @set."""
    kind = _accept_kind(cursor)
    name, unit = clean_name(cursor.take_name()), ""
    if kind == "basic-event":
        cursor.expect(")")
    if kind == "parameter" and cursor.accept("["):
        unit = cursor.take_name()
        cursor.expect("]")
    if not cursor.accept(":="):
        cursor.expect("=")
    kind = kind or _infer_kind(cursor, is_setting)
    values = ValueFactory()
    value: Operand | Expression | None
    if kind == "gate":
        value = FormulaParser(cursor, values).formula()
    elif kind == "house-event":
        value = _parse_state(cursor, values)
    elif kind == "basic-event" and cursor.accept("?"):
        value = None
    else:
        value = ExpressionParser(cursor, values).expression()
    return Assignment(kind, name, unit, value, values.errors, location)


def _accept_kind(cursor: Cursor) -> Kind | None:
    """Take `parameter`, `house`, `gate` or `P(` before a name."""
    if cursor.peek(1).is_name:
        return next((kind for word, kind in _KINDS.items() if cursor.accept(word)), None)
    if cursor.peek(1).text == "(" and cursor.accept(*PROBABILITY_WORDS):
        cursor.skip()
        return "basic-event"
    return None


def _infer_kind(cursor: Cursor, is_setting: bool) -> Kind:
    """Tell from the start of a value what it defines."""
    first, second = cursor.peek(), cursor.peek(1)
    word = first.text.casefold()
    if first.kind == "number":
        is_power_of_ten = second.kind == Connective.AND and cursor.peek(2).text == "10"
        # Any other number starts a vote. The text of the end is empty, so it is in any string.
        return "basic-event" if second.text in "%{;.," or is_power_of_ten else "gate"
    if first.text == "?":
        return "basic-event"
    if first.kind == "name":
        if second.text == "(" and word.replace("_", "-").startswith(_LAW_PREFIXES):
            return "basic-event"
        # In a setting, `A = true` fixes a gate.
        if word in TRUTH_WORDS and second.text in ("", "{") and not is_setting:
            return "house-event"
    return "gate"


def _parse_state(cursor: Cursor, values: ValueFactory) -> bool | None:
    if cursor.peek().text.casefold() not in TRUTH_WORDS:
        raise cursor.unexpected(Message("Expected true or false."))
    location = cursor.location
    state = FormulaParser(cursor, ValueFactory()).formula()
    if isinstance(state, bool):
        return state
    message = Message("A house event takes true or false, not a formula.")
    values.report(message, location, code="invalid-state")
    return None


def parse_pairs(cursor: Cursor, closing_bracket: str | None) -> dict[str, str]:
    """Parse attributes, `key=value, ...`, up to a closing bracket or the end of the statement."""
    pairs: dict[str, str] = {}
    while not (cursor.accept(closing_bracket) if closing_bracket else cursor.is_at_end):
        key = cursor.take_name()
        if key in pairs:
            raise UsageError(Message('"{key}" is given twice.', key=key))
        cursor.expect("=")
        if cursor.peek().kind == "number":
            pairs[key] = take_number(cursor)
        elif cursor.peek().is_name:
            pairs[key] = cursor.take().text
        else:
            raise cursor.unexpected(Message("Expected a value."))
        cursor.accept(",")
    return pairs
