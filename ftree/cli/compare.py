import argparse

import ftree
from ftree.messages import UsageError

from . import options
from .console import Status, progress, tell, time_limit

SUMMARY = "what a change does: two models, one model at two times, or a model and a what-if"

_KEYWORDS = "top mission_time at stage jobs memory timeout"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser, "the old model and the new, or one model for both")
    options.add_selection(parser)
    parser.add_argument(
        "--at",
        action="append",
        metavar="T|DATE",
        help="the moment for both sides; or give it twice, for before and after",
    )
    options.add_stage(parser)
    options.add_output(parser, ("text", "json", "csv", "html", "xlsx"))
    options.add_tables(
        parser,
        ("summary", "cut-sets", "events", "frequencies", "availability"),
        "cut sets and events",
    )
    options.add_limits(parser)
    parser.epilog = (
        "--set applies to the new side only; so does --data, with one model at one time."
    )


def run(arguments: argparse.Namespace) -> Status:
    outputs = options.plan_outputs(arguments, ftree.Comparison)
    if len(arguments.models) > 2:
        raise UsageError("compare takes two models, each in one file")
    with time_limit(arguments.timeout):
        with progress("Comparing"):
            # With one model, the data are the change.
            first, *second = arguments.models
            old = ftree.load(
                first, data=arguments.data if second or len(arguments.at or ()) > 1 else ()
            )
            second = [
                ftree.load(name, data=arguments.data)
                for name in second or [first] * bool(arguments.data)
            ]
            new = options.with_settings(second[0] if second else old, arguments)
            keywords = options.keywords(arguments, _KEYWORDS)
            comparison = ftree.compare(old, None if new is old else new, **keywords)
        for output in outputs if arguments.table == "cut-sets" else ():
            most = max(sets.count for r in comparison.results for sets in (r.added, r.removed))
            listed = options.listed_in(output, arguments)
            if output.format == "csv" and listed != "all" and most > listed:
                tell(f"note: the CSV holds only the first {listed:,}; --list all writes them all")
        options.deliver(comparison, outputs, arguments)
    return Status.DONE
