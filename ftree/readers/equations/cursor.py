"""A position in the tokens of one statement, with the steps that every parser takes."""

from collections.abc import Callable
from typing import TypeVar

from ftree.messages import LimitError, Location, Message, UsageError, sentences

from .tokens import Token

T = TypeVar("T")

MOST_NESTING = 100
# A law cannot be split as a formula can, so it may nest as deep as in XML.
MOST_NESTING_OF_LAWS = 250


class Cursor:
    """Walks through tokens. A syntax error is raised as UsageError, and `location` says where."""

    def __init__(self, tokens: list[Token], file: str) -> None:
        self.tokens = tokens
        self.file = file
        self._position = 0
        self.depth = 0

    @property
    def line(self) -> int:
        """The line of the next token, or of the last one."""
        if not self.tokens:
            return 0
        return self.tokens[min(self._position, len(self.tokens) - 1)].line

    @property
    def location(self) -> Location:
        """The file and the line."""
        return Location(self.file, self.line)

    @property
    def is_at_end(self) -> bool:
        """Whether every token is taken."""
        return self._position >= len(self.tokens)

    def peek(self, ahead: int = 0) -> Token:
        """Return a token without taking it. A negative number looks back."""
        index = self._position + ahead
        return self.tokens[index] if index < len(self.tokens) else Token("end", "", self.line)

    def skip(self, count: int = 1) -> None:
        """Pass over some tokens."""
        self._position += count

    def take(self) -> Token:
        """Return the next token, and pass over it."""
        self._position += 1
        return self.peek(-1)

    def accept(self, *words: str) -> bool:
        """Take the next token if it is one of these words, and is not in quotation marks."""
        token = self.peek()
        if token.kind == "quoted" or token.text.casefold() not in words:
            return False
        self._position += 1
        return True

    def expect(self, sign: str) -> None:
        """Take a sign that must come next."""
        if not self.accept(sign):
            raise self.unexpected(Message('Expected "{sign}".', sign=sign))

    def unexpected(self, expectation: Message) -> UsageError:
        """Return the error to raise when the next token is not what a sentence asks for."""
        if self.is_at_end:
            return UsageError(sentences(expectation, Message("But the equation ends here.")))
        return UsageError(sentences(expectation, Message('Found "{text}".', text=self.peek().text)))

    def take_name(self) -> str:
        """Take a name that must come next."""
        if not self.peek().is_name:
            raise self.unexpected(Message("Expected a name."))
        return self.take().text

    def take_digits(self) -> str:
        """Take a whole number that must come next."""
        if not (self.peek().kind == "number" and self.peek().text.isdigit()):
            raise self.unexpected(Message("Expected a whole number."))
        return self.take().text

    def descend(self, limit: int) -> None:
        """Go one level deeper. The limit keeps Python's stack from overflowing."""
        self.depth += 1
        if self.depth > limit:
            raise LimitError(
                Message(
                    "{location}: An equation nests deeper than the limit, {limit}.",
                    location=self.location,
                    limit=limit,
                )
            )

    def nested(self, parse: Callable[[], T]) -> T:
        """Call a parser of formulas one level deeper."""
        self.descend(MOST_NESTING)
        result = parse()
        self.depth -= 1
        return result

    def take_list(self, parse: Callable[[], T], closing_bracket: str | None) -> list[T]:
        """Parse items with commas or semicolons between them, and then any closing bracket."""
        items = [self.nested(parse)]
        while self.accept(",", ";"):
            items.append(self.nested(parse))
        if closing_bracket:
            self.expect(closing_bracket)
        return items
