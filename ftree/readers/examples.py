"""The models that come with ftree."""

from pathlib import Path
from typing import TYPE_CHECKING

from ftree.domain.names import quoted
from ftree.messages import Speller

from .text import read_bytes, refusal

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

PREFIX = "example:"


def _folder() -> "Traversable":
    from importlib import resources

    return resources.files("ftree.models")


def example_files() -> dict[str, str]:
    """The file name of each bundled model."""
    files = sorted(entry.name for entry in _folder().iterdir())
    return {
        file.partition(".")[0]: file for file in files if file.endswith((".xml", ".toml", ".csv"))
    }


def example_bytes(name: str) -> bytes:
    files = example_files()
    if name not in files:
        hint = Speller(files).hint(name) or f" The examples are {quoted(list(files))}."
        raise refusal(f"there is no such example.{hint}", PREFIX + name)
    return _folder().joinpath(files[name]).read_bytes()


def bytes_of(name: str) -> bytes:
    """Of a file, or of "example:NAME"."""
    return (
        example_bytes(name.removeprefix(PREFIX))
        if name.startswith(PREFIX)
        else read_bytes(Path(name), name)
    )
