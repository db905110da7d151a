"""What can go wrong, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

_PROBLEMS_IN_MESSAGE = 20


class Location(NamedTuple):
    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Problem:
    """One fault in the input, or one thing about it that the user should know."""

    message: str
    location: Location | None = None
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


def warning(message: str, location: Location | None = None) -> Problem:
    return Problem(message, location, "warning")


def in_file_order(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    def place(problem: Problem) -> tuple[str, int]:
        file, line = problem.location or ("", 0)
        return file, line or 0

    return tuple(sorted(dict.fromkeys(problems), key=place))


def errors_among(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


class FtreeError(Exception):
    """The base of every error that ftree raises on purpose."""


class ModelError(FtreeError):
    """The input is wrong. `problems` holds every fault that was found."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = in_file_order(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        lines = [str(problem) for problem in self.problems[:_PROBLEMS_IN_MESSAGE]]
        if (more := len(self.problems) - len(lines)) > 0:
            lines.append(f"... and {more:,} more; `ftree validate` lists them all")
        return lines


class UsageError(FtreeError, ValueError):
    """The call is wrong: a bad option, or a name that the model does not have."""


class LimitError(FtreeError):
    """A limit on memory, time or size was reached."""
