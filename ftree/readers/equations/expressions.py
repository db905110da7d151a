"""Parses numbers, parameters, and Open-PSA's laws and operators written as functions."""

import re
from itertools import pairwise

from ftree.domain.events import Connective
from ftree.domain.expressions import MISSION_TIME, MISSION_YEARS, UNREADABLE, Expression, Operation
from ftree.domain.operators import LAWS, OPERATORS
from ftree.messages import Location, Message, Speller, Text, UsageError, sentences

from ..references import wrong_argument_count
from .cursor import MOST_NESTING_OF_LAWS, Cursor
from .tokens import TIME_WORDS, Token
from .values import ValueFactory

_NAMES_BY_LOWER_CASE = {name.casefold(): name for name in OPERATORS}
_MISSION_TIMES = dict(zip(TIME_WORDS, (MISSION_TIME, MISSION_YEARS), strict=True))
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


class ExpressionParser:
    """Parses the value of a basic event or a parameter."""

    def __init__(self, cursor: Cursor, values: ValueFactory) -> None:
        self._cursor = cursor
        self._values = values

    def expression(self) -> Expression:
        """Parse a number, a percentage, a parameter, the time `t`, or a function."""
        cursor = self._cursor
        location = cursor.location
        sign = "-" if cursor.accept("-") else ""
        token = cursor.peek()
        if token.kind == "number":
            return self._number_or_percentage(sign + take_number(cursor), location)
        if sign or token.kind in ("end", "sign"):
            raise cursor.unexpected(Message("Expected a number, a parameter or a law."))
        cursor.skip()
        if token.kind != "quoted" and cursor.accept("("):
            return self._function(token, location)
        if token.kind == "name" and token.text in _MISSION_TIMES:
            return _MISSION_TIMES[token.text]
        return self._values.parameter(token.text, location)

    def _number_or_percentage(self, text: str, location: Location) -> Expression:
        """A percentage that is the whole value is a number. Inside a function it is a division."""
        if not self._cursor.accept("%"):
            return self._values.number(text, location)
        if self._cursor.depth:
            return Operation("div", (self._values.number(text, location), 100.0), location)
        try:
            return self._values.number(repr(float(text) / 100), location)
        except ValueError:
            # The text is no number, and `number` reports that.
            return self._values.number(text, location)

    def _function(self, token: Token, location: Location) -> Expression:
        """Parse the arguments of a function, after its opening bracket."""
        cursor, errors = self._cursor, self._values.errors
        name = _operator_name(token)
        earlier_errors = len(errors)
        arguments: list[Expression] = []
        locations: list[Location] = []
        if not cursor.accept(")"):
            # `take_list` would need more of Python's stack for each level.
            cursor.descend(MOST_NESTING_OF_LAWS)
            while not arguments or cursor.accept(",", ";"):
                locations.append(cursor.location)
                arguments.append(self.expression())
            cursor.expect(")")
            cursor.depth -= 1
        if len(arguments) == _count_without_time(name):
            arguments.append(MISSION_TIME)
        count_errors = _count_errors(name, len(arguments), location, locations)
        if not count_errors:
            return Operation(name, tuple(arguments), location)
        # With a wrong number of arguments, their own errors would only distract.
        del errors[earlier_errors:]
        for message, error_location in count_errors:
            self._values.report(message, error_location, code="wrong-argument-count")
        return UNREADABLE


def _operator_name(token: Token) -> str:
    word = token.text.casefold().replace("_", "-")
    name = _NAMES_BY_LOWER_CASE.get(word) or _NAMES_BY_LOWER_CASE.get(f"{word}-deviate")
    if name is None:
        message = Message('"{name}" is not a law or a function.', name=token.text)
        raise UsageError(sentences(message, Speller(OPERATORS).suggest(word)))
    return name


def _count_without_time(name: str) -> int | None:
    """The shortest form of a law may leave out its last argument, the mission time."""
    return min(OPERATORS[name].arities) - 1 if name in LAWS else None


def _count_errors(
    name: str, count: int, location: Location, argument_locations: list[Location]
) -> list[tuple[Text, Location]]:
    """Return what is wrong with the number of a function's arguments, and where."""
    if name == "histogram" and (count < 3 or count % 2 == 0):
        message = Message(
            "histogram() takes a lower bound, and then an end and a value for each bin."
        )
        return [(message, at) for at in argument_locations[1:] or [location]]
    if name == "switch" and count % 2 == 0:
        message = Message(
            "switch() takes a condition and a value for each case, and then a default value."
        )
        return [(message, at) for at in argument_locations[:-1] or [location]]
    if OPERATORS[name].accepts(count):
        return []
    allowed = list(OPERATORS[name].arities)
    if (short_count := _count_without_time(name)) is not None:
        allowed.append(short_count)
    return [(wrong_argument_count(f"{name}()", count, allowed), location)]


def take_number(cursor: Cursor) -> str:
    """Take a number with any decimal comma and any power of ten, and return it in Python's form."""
    preceding = cursor.peek(-2).text.casefold() + cursor.peek(-1).text
    text = cursor.take().text
    if _is_comma_between_digits(cursor, text):
        decimals = cursor.peek(1).text
        is_only_argument = preceding == "exponential(" and cursor.peek(2).text == ")"
        if not cursor.depth or is_only_argument or _has_semicolons(cursor.tokens):
            if _THOUSANDS.fullmatch(f"{text},{decimals}"):
                raise UsageError(
                    Message(
                        "This comma could mark decimals or thousands. Write the number without it."
                    )
                )
            text = f"{text}.{decimals}"
            cursor.skip(2)
        elif not _is_tight_list(cursor.tokens):
            raise UsageError(
                Message(
                    '"{text}" could be one number or two. Write a decimal point, or put a space '
                    "after each comma, or separate the arguments with semicolons.",
                    text=f"{text},{decimals}",
                )
            )
    # The multiplication sign in 2·10^-3 is also a sign for AND.
    if cursor.peek().kind == Connective.AND and (cursor.peek(1).text, cursor.peek(2).text) == (
        "10",
        "^",
    ):
        cursor.skip(3)
        exponent_sign = "-" if cursor.accept("-") else ""
        text += f"e{exponent_sign}{cursor.take_digits()}"
    return text


def _is_comma_between_digits(cursor: Cursor, digits_before: str) -> bool:
    comma, after = cursor.peek(), cursor.peek(1)
    return (
        digits_before.isdecimal()
        and comma.text == ","
        and comma.is_attached
        and after.kind == "number"
        and after.is_attached
        and "." not in after.text
    )


def _has_semicolons(tokens: list[Token]) -> bool:
    """Tell whether semicolons separate the arguments. One at the very end does not count."""
    return any(token.kind == "sign" and token.text == ";" for token in tokens[:-1])


def _is_tight_list(tokens: list[Token]) -> bool:
    """Tell whether points mark the decimals and no space follows a comma, as in GLM(0,1e-3,0.1)."""
    if any(token.text == "," and not after.is_attached for token, after in pairwise(tokens)):
        return False
    return any(token.kind == "number" and "." in token.text for token in tokens)
