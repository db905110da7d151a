"""The command `ftree compare`."""

import argparse

import ftree
from ftree.messages import Message, UsageError

from .common import options, values
from .common.console import (
    Status,
    progress,
    tell_note,
)
from .common.options import add
from .common.outputs import (
    listed_in,
    plan_outputs,
    write_result,
)
from .common.timeout import time_limit

SUMMARY = Message("Show what a change does: two models, one model at two times, or a what-if.")

_KEYWORDS = "top mission_time at stage measure jobs memory timeout"
_TABLES = (
    "summary",
    "cut-sets",
    "events",
    "frequencies",
    "availability",
    "edits",
    "figures",
    "contributions",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser, Message("The old model and the new model, or one model for both."))
    options.add_selection(parser)
    add(
        parser,
        "--at",
        action="append",
        metavar="T|DATE",
        help=Message("The moment for both sides. Or give it twice, for before and after."),
    )
    options.add_stage(parser)
    options.add_measure(parser)
    options.add_output(parser, "Comparison")
    options.add_tables(parser, _TABLES, Message("How many cut sets and events to list."))
    options.add_limits(parser)
    parser.epilog = str(
        Message("--set applies only to the new side. With one model at one time, so does --data.")
    )


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    if len(arguments.models) > 2:
        raise UsageError(Message("This command takes two models, each in one file."))
    with time_limit(arguments.timeout):
        with progress(Message("Comparing")):
            old, new = _load_sides(arguments)
            keywords = values.keywords(arguments, _KEYWORDS)
            comparison = ftree.compare(old, None if new is old else new, **keywords)
        for output in outputs:
            if output.format == "csv" and arguments.table == "cut-sets":
                _tell_what_csv_omits(comparison, listed_in(output, arguments))
        write_result(comparison, outputs, arguments)
    return Status.DONE


def _load_sides(arguments: argparse.Namespace) -> tuple["ftree.Model", "ftree.Model"]:
    """Return the old model and the new. They are one object if only the moment differs."""
    has_two_files = len(arguments.models) == 2
    # With one model at one moment, the data are the change.
    data_are_shared = has_two_files or len(arguments.at or ()) > 1
    old = new = ftree.load(arguments.models[0], data=arguments.data if data_are_shared else ())
    if has_two_files or arguments.data:
        new = ftree.load(arguments.models[-1], data=arguments.data)
    return old, values.with_settings(new, arguments)


def _tell_what_csv_omits(comparison: "ftree.Comparison", listed: int | str) -> None:
    counts = (
        sets.count for result in comparison.results for sets in (result.added, result.removed)
    )
    if isinstance(listed, int) and max(counts) > listed:
        tell_note(
            Message(
                "The CSV holds only the first {number:,} of each list. --list all writes them all.",
                number=listed,
            )
        )
