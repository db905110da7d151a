"""Errors and warnings about the input, each with its place and the element that it is about."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, NamedTuple, cast

from .text import EnglishText, Joined, Text, worded


class Location(NamedTuple):
    """A file, and a line of it or a row of its table."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


ElementKind = Literal[
    "gate",
    "basic-event",
    "house-event",
    # An event whose kind is not known, such as one that is never defined.
    "event",
    "parameter",
    "cycle",
    "stage",
    "change",
    "rule",
    "container",
    "common-cause-group",
    "substitution",
    "event-tree",
    "initiating-event",
    "functional-event",
    "branch",
    "sequence",
    "consequence",
    # The parts of a block diagram. The elements of a journal are elements too.
    "element",
    "block",
    # The parts of a table.
    "sheet",
    "column",
]


class ElementName(NamedTuple):
    """The definition that a problem is about, so that a program can find it or mark it."""

    kind: ElementKind
    name: str


@dataclass(frozen=True)
class Problem(Text):
    """One error in the input, or one thing about it that the user should know.

    `code` names the kind of problem, such as "undefined-event". It stays the same when the
    sentence is reworded or translated, so code tests the `code` and never the words. `element` is
    None only for a problem of a whole file, of its syntax, or of the whole run.
    """

    description: Text
    location: Location | None = None
    severity: Literal["error", "warning"] = "error"
    _: KW_ONLY
    code: str
    element: ElementName | None = None

    @property
    def message(self) -> str:
        """The description in English."""
        return self.description.english()

    def within(self, context: Text | str) -> "Problem":
        """Return the problem with the name of its model, or of its side, in front of it."""
        return replace(self, description=Joined([context, self], ": "), location=None)

    def __str__(self) -> str:
        text = worded(self.description)
        return f"{self.location}: {text}" if self.location else text


def warning(
    description: Text,
    location: Location | None = None,
    *,
    code: str,
    element: ElementName | None = None,
) -> Problem:
    """Return a problem that does not stop the work."""
    return Problem(description, location, "warning", code=code, element=element)


def in_file_order(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Return the problems by file and line, without repeats."""

    def file_and_line(problem: Problem) -> tuple[str, int]:
        file, line = problem.location or ("", 0)
        return file, line or 0

    return tuple(sorted(dict.fromkeys(problems), key=file_and_line))


def problems_behind(warnings: Iterable[str]) -> list[Problem]:
    """Return the problems that the warnings of a public result were made from."""
    return [cast(Problem, cast(EnglishText, text).source) for text in warnings]


def errors_among(problems: Iterable[Problem]) -> list[Problem]:
    """Return the problems that stop the work."""
    return [problem for problem in problems if problem.severity == "error"]
