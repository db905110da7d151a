"""Parses a whole file of equations. Nothing reaches the builder unless all its syntax is right."""

from typing import NamedTuple

from ftree.messages import Location, Message, ModelError, Problem, UsageError

from ..text import file_error, first_word
from .assignments import Assignment, parse_assignment, parse_pairs
from .cursor import Cursor
from .statements import StatementSplitter
from .values import clean_label, clean_name

_DIRECTIVE_WORDS = ("model", "cycle", "stage", "change")
_MOST_ERRORS = 1000


class Equation(NamedTuple):
    """The definition of a gate, an event or a parameter."""

    assignment: Assignment
    label: str
    pairs: dict[str, str]


class Directive(NamedTuple):
    """A statement such as `@stage heating fraction=0.5`, with the statements that belong to it."""

    word: str
    name: str
    label: str
    pairs: dict[str, str]
    location: Location
    # Of a cycle.
    stages: "list[Directive]"
    # Of a stage or a change.
    settings: list[Assignment]


class EquationFile:
    """The statements of a file. Its constructor raises ModelError with every syntax error."""

    def __init__(self, text: str, name: str) -> None:
        self.model_directives: list[Directive] = []
        # The equations, cycles and changes, in the order of the file.
        self.parts: list[Equation | Directive] = []
        self._cycle: Directive | None = None
        # The stage or change that @set adds to.
        self._setting_owner: Directive | None = None
        errors: list[Problem] = []
        splitter = StatementSplitter(name, errors)
        for tokens, label in splitter.split(text):
            cursor = Cursor(tokens, name)
            try:
                self._parse_statement(cursor, clean_label(label))
            except UsageError as error:
                errors.append(Problem(error.description, cursor.location, code="equation-syntax"))
            if len(errors) > _MOST_ERRORS:
                break
        if errors:
            raise ModelError(errors) if "=" in text else _unknown_format(text, name, errors)
        self.warnings = splitter.warnings

    def _parse_statement(self, cursor: Cursor, label: str) -> None:
        location = cursor.location
        if not cursor.accept("@"):
            assignment = parse_assignment(cursor, location)
            pairs = parse_pairs(cursor, "}") if cursor.accept("{") else {}
            self.parts.append(Equation(assignment, label, pairs))
        elif cursor.accept("set"):
            setting = parse_assignment(cursor, location, is_setting=True)
            if self._setting_owner is None:
                raise UsageError(Message("@set belongs after a @stage or a @change."))
            self._setting_owner.settings.append(setting)
        else:
            self._add_directive(_parse_directive(cursor, label))
        cursor.accept(";", ".", ",")
        if not cursor.is_at_end:
            raise cursor.unexpected(Message("Expected an operator or the end of the equation."))

    def _add_directive(self, directive: Directive) -> None:
        if directive.word == "model":
            self.model_directives.append(directive)
        elif directive.word == "cycle":
            self.parts.append(directive)
            self._cycle, self._setting_owner = directive, None
        elif directive.word == "change":
            self.parts.append(directive)
            self._setting_owner = directive
        elif self._cycle is None:
            raise UsageError(Message("@stage belongs after a @cycle."))
        else:
            self._cycle.stages.append(directive)
            self._setting_owner = directive


def _parse_directive(cursor: Cursor, label: str) -> Directive:
    location = cursor.location
    word = next((word for word in _DIRECTIVE_WORDS if cursor.accept(word)), None)
    if word is None:
        raise cursor.unexpected(Message("Expected model, cycle, stage, change or set after @."))
    name = clean_name(cursor.take_name())
    return Directive(word, name, label, parse_pairs(cursor, None), location, [], [])


def _unknown_format(text: str, name: str, errors: list[Problem]) -> ModelError:
    """A text without "=" was never meant as equations, so one error says all."""
    first_line = min(error.location.line or 1 for error in errors if error.location)
    message = Message(
        'This is not XML, a table or equations: it starts with "{word}".', word=first_word(text)
    )
    return file_error(message, name, first_line, code="unknown-format")
