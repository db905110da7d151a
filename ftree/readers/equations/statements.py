"""Splits a file into statements. Each starts on a line of its own, and may run on."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ftree.domain.events import Connective
from ftree.messages import Location, Message, Problem, UsageError, warning

from .tokens import CONNECTIVE_WORDS, Token, tokenize

_INFIX_CONNECTIVES = (Connective.OR, Connective.AND, Connective.XOR)
# In the longest start of a definition that is looked for, `P ( name ) =`, the sign is fifth.
_TOKENS_BEFORE_VALUE = 5
_INVISIBLE = re.compile("[\u200b\ufeff]")


class Statement(NamedTuple):
    """The tokens of a definition or a directive, and the comments on its lines."""

    tokens: list[Token]
    label: str


class StatementSplitter:
    """Splits the text of one file. A line that cannot be split into tokens adds to `errors`."""

    def __init__(self, file: str, errors: list[Problem]) -> None:
        self._file = file
        self._errors = errors
        # Only the first description without a comment sign gets a warning.
        self.warnings: list[Problem] = []

    def split(self, text: str) -> Iterator[Statement]:
        """Yield the statements.

        A statement runs on inside brackets, and where an operator ends a line or starts the next.
        """
        tokens: list[Token] = []
        labels: list[str] = []
        open_brackets = 0
        for line_tokens, label in self._lines(text):
            if tokens and not _continues(tokens[-1], line_tokens, open_brackets):
                yield Statement(tokens, " ".join(labels))
                tokens, labels, open_brackets = [], [], 0
            tokens += line_tokens
            if label:
                labels.append(label)
            signs = [token.text for token in line_tokens if token.kind == "sign"]
            open_brackets += sum(map(signs.count, "([")) - sum(map(signs.count, ")]"))
        if tokens:
            yield Statement(tokens, " ".join(labels))

    def _lines(self, text: str) -> Iterator[Statement]:
        """Yield each line that has more than a comment."""
        for number, line in enumerate(text.split("\n"), 1):
            try:
                tokens = tokenize(_INVISIBLE.sub("", line), number)
            except UsageError as error:
                location = Location(self._file, number)
                self._errors.append(Problem(error.description, location, code="equation-syntax"))
                continue
            statement = self._split_off_label(tokens)
            if statement.tokens:
                yield statement

    def _split_off_label(self, tokens: list[Token]) -> Statement:
        """The label is a comment, or prose that stands after a wide gap."""
        for index, token in enumerate(tokens[1:], 1):
            if token.rest_of_line and _can_end(tokens[index - 1]) and _is_prose(token.rest_of_line):
                self._warn_of_description(token)
                return Statement(tokens[:index], token.rest_of_line.strip())
        if tokens and tokens[-1].kind == "comment":
            return Statement(tokens[:-1], tokens[-1].text)
        return Statement(tokens, "")

    def _warn_of_description(self, token: Token) -> None:
        if not self.warnings:
            message = Message(
                'The words after a wide gap are taken as a description, as here: "{words}".',
                words=token.rest_of_line,
            )
            location = Location(self._file, token.line)
            self.warnings.append(warning(message, location, code="inferred-label"))


def _continues(last: Token, line: list[Token], open_brackets: int) -> bool:
    """Tell whether a line belongs to the statement that has ended, so far, with `last`."""
    is_definition = any(
        token.kind == "sign" and token.text in ("=", ":=") for token in line[:_TOKENS_BEFORE_VALUE]
    )
    if is_definition or line[0].text == "@":
        return False
    return (
        open_brackets > 0
        or last.kind in _INFIX_CONNECTIVES
        or last.text in (",", "=")
        or line[0].kind in _INFIX_CONNECTIVES
    )


def _can_end(token: Token) -> bool:
    return token.is_name or token.kind == "number" or token.text == ")"


def _is_prose(text: str) -> bool:
    """Tell whether a text is two or more words with no sign of logic.

    Anything else may be a name whose operator was forgotten, and must give an error.
    """
    first, *others = text.split()
    if not others or others[0].casefold() in CONNECTIVE_WORDS or re.search(r"[|&∪∩¬~=^#{]", text):
        return False
    return bool(re.fullmatch(r"[^\W\d_]+(-[^\W\d_]+)*,?", first)) and first[1:].islower()
