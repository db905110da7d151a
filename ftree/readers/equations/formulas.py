"""Parses Boolean formulas by recursive descent."""

from ftree.domain.events import Connective, Operand
from ftree.messages import Message, UsageError

from ..references import BOUNDS
from .cursor import Cursor
from .tokens import AT_LEAST_PHRASES, OF_WORDS, TRUTH_WORDS
from .values import ValueFactory

_LOOSEST_FIRST = (Connective.OR, Connective.XOR, Connective.AND)
# NOT needs no function: `not(A)` is the operator before a formula in brackets.
_FUNCTIONS = {
    connective.value: connective for connective in Connective if connective != Connective.NOT
}
_CLOSING_BRACKETS = {"(": ")", "[": "]"}
# Python refuses to convert a very long number, and no list is this long.
_MOST_DIGITS = 9


class FormulaParser:
    """Parses operators (`A | B & ~C`), functions (`nand(A, B)`) and votes (`2 of (A, B, C)`)."""

    def __init__(self, cursor: Cursor, values: ValueFactory) -> None:
        self._cursor = cursor
        self._values = values

    def formula(self, level: int = 0) -> Operand:
        """Parse a formula. `level` is the place in `_LOOSEST_FIRST` of its loosest operator."""
        cursor = self._cursor
        if level == len(_LOOSEST_FIRST):
            return cursor.nested(self._factor)
        connective = _LOOSEST_FIRST[level]
        inputs = [self.formula(level + 1)]
        while cursor.peek().kind == connective:
            cursor.skip()
            inputs.append(self.formula(level + 1))
        if len(inputs) == 1:
            return inputs[0]
        return self._values.formula(connective, inputs, cursor.location)

    def _factor(self) -> Operand:
        cursor = self._cursor
        token, location = cursor.peek(), cursor.location
        if self._accept_start_of_vote():
            return self._vote()
        if token.kind == Connective.NOT:
            cursor.skip()
            return self._values.formula(Connective.NOT, [cursor.nested(self._factor)], location)
        if token.kind == "sign" and token.text in _CLOSING_BRACKETS:
            cursor.skip()
            inner = self.formula()
            cursor.expect(_CLOSING_BRACKETS[token.text])
            return inner
        if connective := self._accept_function():
            bounds = [self._bound() for _ in BOUNDS.get(connective, ())]
            inputs = cursor.take_list(self.formula, ")")
            return self._values.formula(connective, inputs, location, bounds)
        if cursor.accept(*TRUTH_WORDS):
            return token.text.casefold() == "true"
        if token.kind == "number":
            raise UsageError(
                Message(
                    '"{text}" is a number. If it is an event, put it in quotes.', text=token.text
                )
            )
        return self._values.event(cursor.take_name(), location)

    def _accept_function(self) -> Connective | None:
        """Take the name of a function and its opening bracket, if they come next."""
        cursor = self._cursor
        token = cursor.peek()
        if token.kind == "quoted" or cursor.peek(1).text != "(":
            return None
        word = token.text.casefold().replace("_", "").replace("-", "")
        if isinstance(token.kind, Connective) and word.isalpha():
            # The word for an operator serves as a function in any language.
            word = token.kind.value
        if word in _FUNCTIONS:
            cursor.skip(2)
        return _FUNCTIONS.get(word)

    def _bound(self) -> str:
        digits = self._cursor.take_digits()
        if not self._cursor.accept(",", ";"):
            raise self._cursor.unexpected(Message("Expected a comma."))
        return digits

    def _accept_start_of_vote(self) -> bool:
        """Tell whether a vote comes next, and pass over any "at least" before its number."""
        cursor = self._cursor
        first = cursor.peek()
        if first.kind == "number":
            return cursor.peek(1).text.casefold() in (*OF_WORDS, "/")
        word = first.text.casefold()
        for phrase in AT_LEAST_PHRASES:
            if phrase[0] != word or cursor.peek(len(phrase)).kind != "number":
                continue
            if phrase == tuple(cursor.peek(ahead).text.casefold() for ahead in range(len(phrase))):
                cursor.skip(len(phrase))
                return True
        return False

    def _vote(self) -> Operand:
        """Parse `2 of (A, B, C)`, `2 of 3 (A, B, C)`, `2/3 (A, B, C)`, or one without brackets."""
        cursor = self._cursor
        location = cursor.location
        threshold, size = cursor.take_digits(), None
        if cursor.accept("/") or (cursor.accept(*OF_WORDS) and cursor.peek().kind == "number"):
            size = cursor.take_digits()
            cursor.accept(*OF_WORDS, ":")
        if cursor.peek().kind == "sign" and cursor.peek().text in _CLOSING_BRACKETS:
            closing_bracket = _CLOSING_BRACKETS[cursor.take().text]
            inputs = cursor.take_list(self.formula, closing_bracket)
        else:
            inputs = cursor.take_list(self._factor, None)
            if cursor.peek().kind in _LOOSEST_FIRST:
                raise UsageError(
                    Message("Put the inputs of the vote in brackets, to show where they end.")
                )
        if size is not None and int(size[:_MOST_DIGITS]) != len(inputs):
            raise UsageError(
                Message(
                    "The size of the vote is {size}, but the length of its list is {length}.",
                    size=size,
                    length=len(inputs),
                )
            )
        return self._values.formula(Connective.AT_LEAST, inputs, location, [threshold])
