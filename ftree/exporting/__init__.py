"""The public `export`."""

import os
from typing import BinaryIO, Literal

from ftree.messages import Message, UsageError
from ftree.registry import ExportOptions, format_of, writer_for

from .files import check_target, write_whole


def export(
    result: object,
    target: str | os.PathLike[str] | BinaryIO,
    *,
    format: str | None = None,
    listed: int | Literal["all"] = 100,
    table: str | None = None,
    decimal_comma: bool = False,
) -> None:
    """Write a result, a drawing or a model to a file or to a binary stream.

    A file is written whole or not at all, and never over one of the model's input files.

    Parameters
    ----------
    result : object
        What a function of ftree returned, such as an `Analysis`, a `Drawing` or a `Model`.
    target : str, path or binary stream
        Where to write.
    format : str, optional
        "text", "json", "csv", "html", "xlsx", "xml", "equations", "toml", "dot", "svg", "pdf" or
        "png". By default the suffix of the file chooses it, and a stream gets "text".
    listed : int or "all", default 100
        How many rows of a long list to write, such as the most probable cut sets.
    table : str, optional
        The table that a CSV file holds, such as "importance". The default is the first one.
    decimal_comma : bool, default False
        Whether to write CSV with semicolons and decimal commas.

    Returns
    -------
    None

    Raises
    ------
    UsageError
        If the format cannot hold the result, or if the file cannot be written.
    LimitError
        If the result is too large for the format.

    Warns
    -----
    UserWarning
        If the format cannot hold a part of a model.

    Examples
    --------
    >>> import ftree, io
    >>> stream = io.BytesIO()
    >>> ftree.export(ftree.analyze(ftree.load("example:coke")), stream, format="json")
    >>> b'"count": 74' in stream.getvalue()
    True
    """
    # The command line imports this package at start, and must not load the domain for its help.
    from .preparation import in_form_for, with_illustrations

    if listed != "all" and not (isinstance(listed, int) and listed >= 0):
        raise UsageError(
            Message(
                'The number to list must be 0 or more, or "all", not {value}.', value=str(listed)
            )
        )
    to_file = isinstance(target, str | os.PathLike)
    options = ExportOptions(None if listed == "all" else listed, table, to_file, decimal_comma)
    format_name = format or (format_of(target) if isinstance(target, str | os.PathLike) else "text")
    if (table is not None or decimal_comma) and format_name != "csv":
        raise UsageError(Message("A table or a decimal comma can be chosen only for CSV."))
    writer = writer_for(type(result), format_name)

    def write(stream: BinaryIO) -> None:
        content = in_form_for(format_name, result)
        writer(content, stream, with_illustrations(options, format_name, content))

    if isinstance(target, str | os.PathLike):
        check_target(target, _input_files(result))
        write_whole(target, write)
    else:
        write(target)


def _input_files(result: object) -> list[str]:
    source = getattr(result, "model", None) or result
    return [*getattr(source, "files", ()), *getattr(source, "checksums", ())]
