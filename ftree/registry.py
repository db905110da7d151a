"""The table of output formats. It is the only way from the core to an exporter.

An exporter is a module with `WRITERS`. That dict maps each type that the module can write, or the
name of the type, to a function `(result, binary stream, ExportOptions)`. The module is loaded when
it is first used. Another package adds a format with an entry point in the group "ftree.exporters".
The name of the entry point is both the name of the format and its suffix.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, Literal, NamedTuple

from .messages import Message, Names, UsageError


class Format(NamedTuple):
    """An output format.

    `module` is under `ftree.exporters`. A format that `has_pictures` gets the diagrams of a report.
    `model_form` is the form to which a model is converted before the format can hold it.
    """

    module: str
    suffixes: tuple[str, ...]
    is_binary: bool = False
    has_pictures: bool = False
    model_form: Literal["fault tree", "blocks"] | None = None


FORMATS = {
    "text": Format("text", ("txt",), model_form="fault tree"),
    "json": Format("json", ("json",)),
    "csv": Format("csv", ("csv",)),
    "html": Format("html", ("html", "htm"), has_pictures=True),
    "xlsx": Format("xlsx", ("xlsx",), is_binary=True),
    "xml": Format("xml", ("xml",), model_form="fault tree"),
    "equations": Format("equations", ("eq",), model_form="fault tree"),
    "toml": Format("toml", ("toml",), model_form="blocks"),
    "dot": Format("dot", ("dot", "gv")),
    "svg": Format("svg", ("svg",)),
    "pdf": Format("pdf", ("pdf",), is_binary=True),
    "png": Format("png", ("png",), is_binary=True),
}
BINARY = tuple(name for name, format in FORMATS.items() if format.is_binary)

# The results that hold a new model, with the attribute that holds it. A format for models writes
# that model, unless it has a writer for the result itself.
_MODEL_ATTRIBUTES = {"Improvement": "improved"}


@dataclass(frozen=True)
class ExportOptions:
    """What a writer gets beside the result and the stream."""

    # How many sets to list, or None for all.
    listed: int | None = 100
    # The table to write, for a format that holds only one.
    table: str | None = None
    # A file must hold the warnings. Beside a stream, they go to the standard error.
    to_file: bool = True
    decimal_comma: bool = False
    # For a format that has pictures: each `Illustration` of the report.
    illustrations: Sequence[Any] = ()


Writer = Callable[[Any, BinaryIO, ExportOptions], None]


class Displayed:
    """The base of everything that shows itself in Jupyter."""

    def _repr_html_(self) -> str:
        shown = import_module("ftree.exporting.preparation").in_form_for_notebook(self)
        return str(import_module("ftree.exporters.notebook").fragment(shown))


def format_of(path: str | os.PathLike[str]) -> str:
    """Return the format for a file's suffix. An unknown suffix is taken as a format's name."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if not suffix:
        raise UsageError(
            Message(
                "{path} has no suffix. The suffix, such as .json, chooses the format.",
                path=os.fspath(path),
            )
        )
    return next((name for name, format in FORMATS.items() if suffix in format.suffixes), suffix)


def writer_for(kind: type, format_name: str) -> Writer:
    """Return the function that writes this type in this format, or raise UsageError."""
    if writer := _find_writer(kind, format_name):
        return writer
    usable_formats = [name for name in FORMATS if _find_writer(kind, name)]
    if not usable_formats:
        raise UsageError(
            Message(
                "An object of type {kind} is not a result that can be exported.", kind=kind.__name__
            )
        )
    raise UsageError(
        Message(
            'Cannot write this result ({kind}) as "{format}"; use {formats}.',
            kind=kind.__name__,
            format=format_name,
            formats=Names(usable_formats),
        )
    )


def model_attribute(kind: type, format_name: str) -> str | None:
    """Return the attribute with the model that this format writes in place of the result."""
    format = FORMATS.get(format_name)
    name = _name_in_ftree(kind)
    if format is None or format.model_form is None or name in _writers_of(format_name):
        return None
    return _MODEL_ATTRIBUTES.get(name)


def _find_writer(kind: type, format_name: str) -> Writer | None:
    writers = _writers_of(format_name)
    if model_attribute(kind, format_name):
        return writers.get("Model")
    return writers.get(kind) or writers.get(_name_in_ftree(kind))


def _name_in_ftree(kind: type) -> str:
    """Return the name of a type, or "" for another package's type, which may have any name."""
    return kind.__name__ if kind.__module__.startswith("ftree.") else ""


def _writers_of(format_name: str) -> Mapping[object, Writer]:
    module: object
    if format_name in FORMATS:
        module = import_module(f"ftree.exporters.{FORMATS[format_name].module}")
    else:
        from importlib.metadata import entry_points

        plug_ins = entry_points(group="ftree.exporters", name=format_name)
        module = next((plug_in.load() for plug_in in plug_ins), None)
    return getattr(module, "WRITERS", {})
