"""The command `ftree timeline`."""

import argparse

import ftree
from ftree.messages import Message, UsageError

from .common import options, values
from .common.console import (
    Status,
    progress,
)
from .common.options import add
from .common.outputs import (
    formats_of,
    plan_outputs,
    write_result,
)
from .common.timeout import time_limit

SUMMARY = Message(
    "Follow the plant through its stages and changes: mission failure, Q(t), rankings."
)

_KEYWORDS = "mission_time cycles points fv_threshold raw_threshold sil jobs memory timeout"
_TABLES = ("points", "stages", "changes", "rankings", "summary")
_FORMATS_WITH_EVERY_CHANGE = {"json", "csv", "xlsx", "xml"}
_FORMATS_WITHOUT_REPORT = {"json", "csv", "xml"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser, Message("Take this gate as the top event of every stage."))
    add(parser, "--cycles", type=int, metavar="N", help=Message("Run the cycle this many times."))
    add(
        parser,
        "--points",
        type=int,
        metavar="N",
        help=Message(
            "How many even steps the curve has. It also has both sides of every jump. Default: 200."
        ),
    )
    add(
        parser,
        "--sil",
        action="store_true",
        help=Message("Show PFDavg, PFH and their SIL bands, even if no part is tested."),
    )
    options.add_output(parser, "Timeline")
    options.add_tables(parser, _TABLES, Message("How many changes to list."))
    options.add_thresholds(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    top = values.one_top(arguments)
    if arguments.list is not None and formats_of(outputs) <= _FORMATS_WITH_EVERY_CHANGE:
        raise UsageError(Message("--list does nothing here. JSON, CSV and XLSX hold every change."))
    if arguments.sil and formats_of(outputs) <= _FORMATS_WITHOUT_REPORT:
        raise UsageError(Message("--sil does nothing here. It adds a section to a report."))
    with time_limit(arguments.timeout):
        with progress(Message("Following the mission")):
            model, keywords = values.load_model(arguments), values.keywords(arguments, _KEYWORDS)
            timeline = ftree.timeline(model, top=top, **keywords)
        write_result(timeline, outputs, arguments)
    return Status.DONE
