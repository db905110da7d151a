"""The public `export`: it prepares what a format needs, and then calls its writer."""

import os
import warnings
from dataclasses import replace
from typing import BinaryIO, Literal

from .domain.model import Model
from .messages import ExportWarning, UsageError
from .registry import (
    MODEL_FORMS,
    ExportOptions,
    check_target,
    format_of,
    write_whole,
    writer_for,
)


def export(
    result: object,
    target: str | os.PathLike[str] | BinaryIO,
    *,
    format: str | None = None,
    listed: int | Literal["all"] = 100,
    table: str | None = None,
    decimal_comma: bool = False,
) -> None:
    """Write a result to a file, whose suffix picks the format, or to a binary stream.

    `listed` is how many of the most probable sets to write. `table` picks the one table of a CSV
    file, and `decimal_comma` writes it with semicolons and decimal commas. A file is written whole
    or not at all, and never over one of the model's own files.

    >>> import ftree, io
    >>> stream = io.BytesIO()
    >>> ftree.export(ftree.analyze(ftree.load("example:coke")), stream, format="json")
    >>> b'"count": 74' in stream.getvalue()
    True
    """
    if listed != "all" and not (isinstance(listed, int) and listed >= 0):
        raise UsageError(f'the number to list must be 0 or more, or "all", not {listed}')
    to_file = isinstance(target, str | os.PathLike)
    options = ExportOptions(None if listed == "all" else listed, table, to_file, decimal_comma)
    name = format or (format_of(target) if isinstance(target, str | os.PathLike) else "text")
    if (table is not None or decimal_comma) and name != "csv":
        raise UsageError("a table or a decimal comma can be chosen only for CSV")
    write = writer_for(type(result), name)
    if not isinstance(target, str | os.PathLike):
        write(_prepared(result, name), target, options)
        return
    source = getattr(result, "model", None) or result
    check_target(target, [*getattr(source, "files", ()), *getattr(source, "checksums", ())])
    write_whole(target, lambda stream: write(_prepared(result, name), stream, options))


def _prepared(result: object, format: str) -> object:
    """Convert a model to the form that the format can hold. A writer never solves anything."""
    if type(result).__name__ == "Improvement" and format in MODEL_FORMS and format != "text":
        result = result.improved  # type: ignore[attr-defined]
    if not isinstance(result, Model) or format not in MODEL_FORMS:
        return result
    if MODEL_FORMS[format] == "blocks":
        from .analysis.rbd.conversion import as_blocks

        return replace(result, system=as_blocks(result))
    if result.system is None:
        return result
    from .analysis.rbd.conversion import without_groups

    fault_tree, losses = without_groups(result)
    for loss in losses:
        warnings.warn(ExportWarning(loss), stacklevel=1)
    return fault_tree
