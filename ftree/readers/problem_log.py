"""Collects the problems of a model while it is read, so that one run reports them all."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ftree.messages import (
    ElementName,
    Location,
    Message,
    Problem,
    Text,
    UsageError,
    sentences,
    warning,
)

T = TypeVar("T")

_KIND_TITLES = {
    "gate": Message("Gate"),
    "basic-event": Message("Basic event"),
    "house-event": Message("House event"),
    "event": Message("Event"),
    "parameter": Message("Parameter"),
    "cycle": Message("Cycle"),
    "stage": Message("Stage"),
    "change": Message("Change"),
    "rule": Message("Rule"),
    "common-cause-group": Message("Common-cause group"),
    "substitution": Message("Substitution"),
    "event-tree": Message("Event tree"),
    "initiating-event": Message("Initiating event"),
    "functional-event": Message("Functional event"),
    "branch": Message("Branch"),
    "sequence": Message("Sequence"),
    "consequence": Message("Consequence"),
    "element": Message("Element"),
    "block": Message("Block"),
}


def title_of(element: ElementName) -> Message:
    """Return a title such as 'Basic event "pump"', to stand before or after a colon."""
    if not element.name:
        return _KIND_TITLES[element.kind]
    return Message('{kind} "{name}"', kind=_KIND_TITLES[element.kind], name=element.name)


def titled(element: ElementName | None, description: Text) -> Text:
    """Put the title of a definition before the sentences about it."""
    if element is None:
        return description
    return Message("{title}: {description}", title=title_of(element), description=description)


class ProblemLog:
    """The errors and warnings found so far.

    If a problem is about an `element`, its description starts with the title of that element.
    """

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._error_counts: Counter[str | None] = Counter()
        self._warned: set[tuple[str, str]] = set()

    def extend(self, problems: Iterable[Problem]) -> None:
        """Add problems that are complete already."""
        for problem in problems:
            self.problems.append(problem)
            if problem.severity == "error":
                self._error_counts[problem.location.file if problem.location else None] += 1

    def error(
        self,
        description: Text,
        location: Location | None,
        *,
        code: str,
        element: ElementName | None = None,
    ) -> None:
        """Add an error."""
        self.extend([Problem(titled(element, description), location, code=code, element=element)])

    def add_errors_of(self, owner: ElementName, errors: Iterable[Problem]) -> None:
        """Add errors that a parser has found before it knew the definition that holds them."""
        for error in errors:
            self.error(error.description, error.location, code=error.code, element=owner)

    def warn(
        self,
        description: Text,
        location: Location | None,
        *,
        code: str,
        element: ElementName | None = None,
    ) -> None:
        """Add a warning."""
        self.extend([warning(titled(element, description), location, code=code, element=element)])

    def warn_once(self, description: Text, location: Location, *, code: str) -> None:
        """Add a warning about a habit of the author, unless its file has one with this code."""
        if (location.file, code) not in self._warned:
            self._warned.add((location.file, code))
            self.warn(description, location, code=code)

    def count_errors(self, file: str) -> int:
        """Return the number of errors in a file, to find out whether a step has added any."""
        return self._error_counts[file]

    @contextmanager
    def errors_set_aside(self) -> Iterator[list[Problem]]:
        """Keep the problems of a step only if none is an error. Otherwise the list gets them."""
        kept = self.problems, self._error_counts
        self.problems, self._error_counts = [], Counter()
        set_aside: list[Problem] = []
        try:
            yield set_aside
        finally:
            problems, has_errors = self.problems, bool(self._error_counts)
            self.problems, self._error_counts = kept
        (set_aside if has_errors else self.problems).extend(problems)

    def parse(self, text: str, parse: Callable[[str], T], key: str, location: Location) -> T | None:
        """Return `parse(text)`, or report why `text` is no value for `key` and return None."""
        if not text:
            message = Message('"{key}" needs a value.', key=key)
            self.error(message, location, code="missing-value")
            return None
        try:
            return parse(text)
        except UsageError as error:
            message = Message('The value of "{key}" is wrong.', key=key)
            self.error(sentences(message, error.description), location, code="invalid-value")
            return None
