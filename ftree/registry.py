"""The one way from the core to an exporter: format name or file suffix -> module, loaded on use.

An exporter module has `WRITERS`, which maps each type of result that it can write, or its name,
to a function `(result, binary stream, ExportOptions)`. Another package adds a format with an
entry point in the group "ftree.exporters", whose name is both the format and its suffix.
"""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

from .domain.names import quoted
from .messages import UsageError

_FORMATS = (
    "text",
    "json",
    "csv",
    "html",
    "xlsx",
    "xml",
    "equations",
    "toml",
    "dot",
    "svg",
    "pdf",
    "png",
)
_SUFFIXES = {"txt": "text", "gv": "dot", "htm": "html", "eq": "equations"}
BINARY = ("xlsx", "pdf", "png")
# The form that a model must be given before each of these formats can hold it.
MODEL_FORMS = {
    "text": "fault tree",
    "xml": "fault tree",
    "equations": "fault tree",
    "toml": "blocks",
}


@dataclass(frozen=True)
class ExportOptions:
    # How many sets to list; None for all.
    listed: int | None = 100
    # Which table a format that holds only one should hold.
    table: str | None = None
    # A file must stand alone; beside a stream, the warnings go to standard error.
    to_file: bool = True
    decimal_comma: bool = False


class Displayed:
    """Shows itself in Jupyter."""

    def _repr_html_(self) -> str:
        return str(import_module("ftree.exporters.notebook").fragment(self))


Writer = Callable[[Any, BinaryIO, ExportOptions], None]


def format_of(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".")
    if not suffix:
        raise UsageError(f"{os.fspath(path)} has no suffix to pick the format by, such as .json")
    return _SUFFIXES.get(suffix, suffix)


def on_use(module: str, function: str) -> Writer:
    """A writer that costs nothing until it is called. `module` is under ftree.exporters."""

    def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
        getattr(import_module(f"ftree.exporters.{module}"), function)(result, stream, options)

    return write


def writer_for(kind: type, name: str) -> Writer:
    def among(format: str) -> Writer | None:
        writers: dict[object, Writer] = getattr(_module(format), "WRITERS", {})
        own = kind.__module__.startswith("ftree.")
        if own and kind.__name__ == "Improvement" and "Improvement" not in writers:
            return writers.get("Model") if format in MODEL_FORMS else None
        return writers.get(kind) or (writers.get(kind.__name__) if own else None)

    if writer := among(name):
        return writer
    if not (usable := list(filter(among, _FORMATS))):
        raise UsageError(f"a {kind.__name__} is not a result that can be exported")
    raise UsageError(f'cannot write this {kind.__name__.lower()} as "{name}"; use {quoted(usable)}')


def _module(name: str) -> ModuleType | None:
    if name in _FORMATS:
        return import_module(f"ftree.exporters.{name}")
    from importlib.metadata import entry_points

    return next((point.load() for point in entry_points(group="ftree.exporters", name=name)), None)


def check_target(target: str | os.PathLike[str], inputs: Iterable[str]) -> None:
    path = Path(target)
    if path.is_dir():
        raise UsageError(f"cannot write {path}: it is a folder")
    if not path.absolute().parent.is_dir():
        raise UsageError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and any(os.path.exists(file) and path.samefile(file) for file in inputs):
        raise UsageError(f"{path} is an input, and ftree never writes over one")


def write_whole(target: str | os.PathLike[str], write: Callable[[BinaryIO], object]) -> None:
    """Writes beside the target and then renames, so that a failure leaves the target as it was."""
    path = Path(os.path.realpath(target))
    draft = path.with_name(f".ftree-{os.urandom(6).hex()}.part")
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must not be replaced by a file.
            with path.open("wb") as stream:
                write(stream)
            return
        with draft.open("xb") as stream:
            write(stream)
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    except OSError as error:
        raise UsageError(f"cannot write {os.fspath(target)}: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()
