"""The public `export`. It prepares what a format needs, so that a writer never solves or draws."""

import os
import warnings
from dataclasses import replace
from typing import BinaryIO, Literal

from .domain.model import Model
from .exporters.files import check_target, write_whole
from .messages import ExportWarning, Message, UsageError
from .registry import FORMATS, ExportOptions, format_of, model_attribute, writer_for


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
        content = _in_form_for(format_name, result)
        writer(content, stream, _with_illustrations(options, format_name, content))

    if isinstance(target, str | os.PathLike):
        check_target(target, _input_files(result))
        write_whole(target, write)
    else:
        write(target)


def notebook_html(value: object) -> str:
    """Return the HTML that Jupyter shows for a value. A model is shown as its diagram."""
    from .analysis.diagrams.draw import draw
    from .exporters.notebook import fragment

    return fragment(draw(value) if isinstance(value, Model) else value)


def _input_files(result: object) -> list[str]:
    source = getattr(result, "model", None) or result
    return [*getattr(source, "files", ()), *getattr(source, "checksums", ())]


def _in_form_for(format_name: str, result: object) -> object:
    """Convert a model to the form that the format can hold. Anything else stays as it is."""
    if attribute := model_attribute(type(result), format_name):
        result = getattr(result, attribute)
    model_form = FORMATS[format_name].model_form if format_name in FORMATS else None
    if model_form is None or not isinstance(result, Model):
        return result
    return _as_block_diagram(result) if model_form == "blocks" else _as_fault_tree(result)


def _as_block_diagram(model: Model) -> Model:
    from .analysis.rbd.conversion import as_blocks

    return replace(model, system=as_blocks(model))


def _as_fault_tree(model: Model) -> Model:
    """Return the model without spare and repair groups, and warn of what is lost with them."""
    if model.system is None:
        return model
    from .analysis.rbd.conversion import without_groups

    fault_tree, losses = without_groups(model)
    for loss in losses:
        warnings.warn(ExportWarning(loss), stacklevel=1)
    return fault_tree


def _with_illustrations(options: ExportOptions, format_name: str, result: object) -> ExportOptions:
    """Add the diagrams of the report, if the format has pictures."""
    if format_name not in FORMATS or not FORMATS[format_name].has_pictures:
        return options
    from .analysis.diagrams.illustrations import illustrate

    return replace(options, illustrations=illustrate(result, options.listed))
