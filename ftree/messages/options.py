"""The names of options and commands, as slots of a message.

The library does not know whether its caller types commands or writes Python. A message holds an
`Option` or a `Command`, and each caller sees the spelling that it can use.
"""

from .text import Text
from .wording import current_wording

# Most options have the same name in both interfaces. These are the exceptions.
_PYTHON_KEYWORDS = {
    "cluster": "executor",
    "column": "columns",
    "limit": "limits",
    "list": "listed",
    "sheet": "sheets",
}
_PYTHON_FUNCTIONS = {"convert": "export"}


class Option(Text):
    """An option by its command-line name without the dashes, with or without a value.

    >>> str(Option("max-order")), str(Option("method", "exact"))
    ('max_order=', 'method="exact"')
    """

    __slots__ = ("name", "value")

    def __init__(self, name: str, value: str | float | bool | None = None) -> None:
        self.name = name
        self.value = value

    def __str__(self) -> str:
        if current_wording().interface == "command line":
            is_bare = self.value is None or self.value is True
            return f"--{self.name}" if is_bare else f"--{self.name} {self.value}"
        if self.name == "set":
            return "ftree.what_if()"
        keyword = _PYTHON_KEYWORDS.get(self.name, self.name.replace("-", "_"))
        if self.value is None:
            return f"{keyword}="
        if not isinstance(self.value, str):
            return f"{keyword}={self.value}"
        key, is_pair, value = self.value.partition("=")
        return f'{keyword}={{"{key}": "{value}"}}' if is_pair else f'{keyword}="{self.value}"'


class Command(Text):
    """A command, or the public function that it calls, with any options.

    >>> str(Command("draw", Option("kind", "bdd")))
    '`ftree.draw(kind="bdd")`'
    """

    __slots__ = ("name", "options")

    def __init__(self, name: str, *options: Option) -> None:
        self.name = name
        self.options = options

    def __str__(self) -> str:
        options = [str(option) for option in self.options]
        if current_wording().interface == "command line":
            return "`" + " ".join(["ftree", self.name, *options]) + "`"
        return f"`ftree.{_PYTHON_FUNCTIONS.get(self.name, self.name)}({', '.join(options)})`"
