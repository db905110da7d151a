"""Where a result goes: files, the standard output, and the exit status."""

import argparse
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any, Literal, NamedTuple

import ftree
from ftree.exporting.files import check_target
from ftree.messages import ExportWarning, Message, Option, UsageError
from ftree.registry import BINARY, format_of, writer_for

from .console import (
    Status,
    standard_output,
    tell_error,
    tell_note,
    tell_warnings,
    until_pipe_closes,
)

LISTED_ON_SCREEN = 20
LISTED_IN_FILES = 100


class Output(NamedTuple):
    """One format to write. `path` is None for the standard output."""

    format: str
    path: str | None

    def write(self, result: object, **export_options: Any) -> None:
        """Export the result, and show what the writer warns of."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            with nullcontext() if self.path else until_pipe_closes():
                target = self.path or standard_output(self.format)
                ftree.export(result, target, format=self.format, **export_options)
        raised = (record.message for record in caught)
        tell_warnings(
            dict.fromkeys(
                item.problem if isinstance(item, ExportWarning) else str(item) for item in raised
            )
        )


def plan_outputs(arguments: argparse.Namespace) -> list[Output]:
    """Return where the result will go. A wrong format or path is refused before any long work."""
    outputs = [Output(format_of(path), path) for path in arguments.output]
    if len({os.path.realpath(path) for path in arguments.output}) < len(outputs):
        raise UsageError(Message("-o names the same file twice."))
    if not outputs or (arguments.format and arguments.format not in formats_of(outputs)):
        outputs.append(Output(arguments.format or arguments.default_format, None))
    for output in outputs:
        writer_for(getattr(ftree, arguments.result_kind), output.format)
        if output.path:
            check_target(output.path, _input_files(arguments))
        elif output.format in BINARY and sys.stdout.isatty():
            raise UsageError(
                Message(
                    "A terminal cannot show {format}. Write a file with -o FILE.{format}.",
                    format=output.format,
                )
            )
    for name in ("table", "decimal_comma"):
        if getattr(arguments, name, None) and "csv" not in formats_of(outputs):
            raise UsageError(
                Message(
                    "{option} needs CSV output. Add --format csv, or -o FILE.csv.",
                    option=Option(name.replace("_", "-")),
                )
            )
    return outputs


def formats_of(outputs: Iterable[Output]) -> set[str]:
    """Return the formats that will be written."""
    return {output.format for output in outputs}


def _input_files(arguments: argparse.Namespace) -> Iterator[str]:
    for name in ("models", "data", "cases", "codes"):
        files = getattr(arguments, name, None) or ()
        yield from [files] if isinstance(files, str) else files


def listed_in(output: Output, arguments: argparse.Namespace) -> int | Literal["all"]:
    """Return how many rows to list in this output."""
    chosen: int | Literal["all"] | None = arguments.list
    if chosen is not None:
        return chosen
    return LISTED_ON_SCREEN if output == Output("text", None) else LISTED_IN_FILES


def write_result(result: Any, outputs: Sequence[Output], arguments: argparse.Namespace) -> None:
    """Write a result that has tables, after its warnings."""
    tell_warnings(result.warnings)
    if "csv" in formats_of(outputs):
        # CSV has no place for the notes, which say for example that the numbers are illustrative.
        for note in getattr(getattr(result, "model", result), "notes", ()):
            tell_note(note)
    for output in outputs:
        csv_options = {}
        if output.format == "csv":
            csv_options = {"table": arguments.table, "decimal_comma": arguments.decimal_comma}
        output.write(result, listed=listed_in(output, arguments), **csv_options)


def requirement_status(result: Any) -> Status:
    """Name each requirement that is not known to be met, and return the exit status."""
    status = Status.DONE
    for requirement in result.requirements:
        values = {"requirement": requirement.requirement, "name": requirement.of}
        if requirement.verdict == "not met":
            tell_error(Message('The requirement {requirement} on "{name}" is not met.', **values))
        elif requirement.verdict == "undecided":
            tell_error(Message('The requirement {requirement} on "{name}" is undecided.', **values))
        if requirement.verdict != "met":
            status = Status.CHECK_FAILED
    return status
