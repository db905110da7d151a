import argparse

import ftree
from ftree.messages import UsageError

from . import options
from .console import Status, progress, time_limit

SUMMARY = "follow the plant through its stages and changes: mission failure, Q(t), rankings"

_WHOLE = {"json", "csv", "xlsx", "xml"}
_KEYWORDS = "mission_time cycles points fv_threshold raw_threshold jobs memory timeout"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser, "take this gate as the top event of every stage")
    parser.add_argument("--cycles", type=int, metavar="N", help="run the cycle this many times")
    parser.add_argument(
        "--points",
        type=int,
        metavar="N",
        help="even steps in the curve, besides both sides of every jump (default: 200)",
    )
    options.add_output(parser, ("text", "json", "csv", "html", "xlsx", "xml"))
    options.add_tables(parser, ("points", "stages", "changes", "rankings", "summary"), "changes")
    options.add_thresholds(parser)
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> Status:
    outputs = options.plan_outputs(arguments, ftree.Timeline)
    top = options.one_top(arguments)
    if arguments.list is not None and {output.format for output in outputs} <= _WHOLE:
        raise UsageError("--list does nothing here: JSON, CSV and XLSX hold every change")
    with time_limit(arguments.timeout):
        with progress("Following the mission"):
            model = options.load_model(arguments)
            timeline = ftree.timeline(model, top=top, **options.keywords(arguments, _KEYWORDS))
        options.deliver(timeline, outputs, arguments)
    return Status.DONE
