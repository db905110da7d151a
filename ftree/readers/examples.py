"""The models and journals that come with ftree. Each is named "example:NAME" in place of a path."""

from pathlib import Path
from typing import TYPE_CHECKING

from ftree.messages import Message, Names, Speller, sentences

from .text import file_error, read_bytes

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

PREFIX = "example:"
_SUFFIXES = (".xml", ".toml", ".csv")


def _folder() -> "Traversable":
    from importlib import resources

    return resources.files("ftree.models")


def example_files() -> dict[str, str]:
    """Return the file name of each example, by the name of the example."""
    files = sorted(entry.name for entry in _folder().iterdir())
    return {file.partition(".")[0]: file for file in files if file.endswith(_SUFFIXES)}


def example_bytes(name: str) -> bytes:
    """Return the content of an example. The name has no prefix."""
    files = example_files()
    if name not in files:
        advice = Speller(files).suggest(name) or Message(
            "The examples are {names}.", names=Names(files)
        )
        message = sentences(Message("There is no such example."), advice)
        raise file_error(message, PREFIX + name, code="unknown-example")
    return _folder().joinpath(files[name]).read_bytes()


def read_source(name: str) -> bytes:
    """Return the content of a file, or of "example:NAME"."""
    if name.startswith(PREFIX):
        return example_bytes(name.removeprefix(PREFIX))
    return read_bytes(Path(name), name)
