"""The exceptions that ftree raises on purpose."""

from collections.abc import Sequence

from .options import Command
from .problems import Problem, in_file_order
from .text import EnglishText, Joined, PluralMessage, Text, worded

_MOST_PROBLEMS_SHOWN = 20


class FtreeError(Exception):
    """The base of every error that ftree raises on purpose.

    Examples
    --------
    >>> import ftree
    >>> try:
    ...     ftree.plan(mtbf="soon")
    ... except ftree.FtreeError as error:
    ...     print(type(error).__name__)
    UsageError
    """

    def __init__(self, *arguments: object) -> None:
        # A caller who reads `args` gets strings, as from any other exception.
        super().__init__(
            *(item.english() if isinstance(item, Text) else item for item in arguments)
        )

    @property
    def description(self) -> Text:
        """What went wrong, as a text that can become part of another message."""
        if len(self.args) == 1 and isinstance(self.args[0], EnglishText):
            return self.args[0].source
        return Joined([super().__str__()])

    def __str__(self) -> str:
        return worded(self.description)


class ModelError(FtreeError):
    """The input is wrong.

    Attributes
    ----------
    problems : tuple
        Every error that was found, in the order of the files. Each has a `message`, a `location`,
        a `code` and the `element` that it is about.

    Examples
    --------
    >>> import ftree
    >>> try:
    ...     ftree.build(ftree.BasicEvent("pump", 1.5))
    ... except ftree.ModelError as error:
    ...     print(len(error.problems))
    1
    """

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = in_file_order(problems)
        super().__init__(self.problems)

    @property
    def description(self) -> Text:
        return Joined(self._shown_texts(), "\n")

    def lines(self) -> list[str]:
        """Return one line for each of the first problems, and one that counts the rest."""
        return [worded(text) for text in self._shown_texts()]

    def _shown_texts(self) -> list[Text]:
        texts: list[Text] = list(self.problems[:_MOST_PROBLEMS_SHOWN])
        if omitted := len(self.problems) - len(texts):
            texts.append(
                PluralMessage(
                    "There is {count} more error. {command} lists them all.",
                    "There are {count:,} more errors. {command} lists them all.",
                    omitted,
                    command=Command("validate"),
                )
            )
        return texts


class UsageError(FtreeError, ValueError):
    """The call is wrong: an option is bad, or the model does not have a name that was given.

    Examples
    --------
    >>> import ftree
    >>> try:
    ...     ftree.analyze(ftree.load("example:coke"), top="no-such-gate")
    ... except ftree.UsageError as error:
    ...     print("no-such-gate" in str(error))
    True
    """


class LimitError(FtreeError):
    """A limit on memory, time or size was reached.

    Examples
    --------
    >>> import ftree
    >>> try:
    ...     ftree.analyze(ftree.load("example:coke"), memory=1, exact=True)
    ... except ftree.LimitError as error:
    ...     print("memory" in str(error))
    True
    """


class ExportWarning(UserWarning):
    """A format cannot hold a part of what is written. `export` returns nothing, so it warns."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        super().__init__(problem)
