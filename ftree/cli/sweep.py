import argparse

import ftree
from ftree.messages import UsageError

from . import options
from .cluster import add_cluster, executor_at
from .console import Status, progress, time_limit

SUMMARY = "the probabilities of many what-if cases, or of many models"

_KEYWORDS = "cases top mission_time at stage jobs memory timeout"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    add = parser.add_argument
    add("--cases", metavar="TABLE", help="a row for each case, a column for each value to set")
    add("--each", action="store_true", help="take each file as a model of its own")
    options.add_selection(parser)
    options.add_moment(parser)
    options.add_output(parser, ("text", "json", "csv", "html", "xlsx"))
    options.add_tables(parser, ("runs",), "runs")
    add_cluster(options.add_limits(parser))


def run(arguments: argparse.Namespace) -> Status:
    if not arguments.cases and not arguments.each:
        raise UsageError("there is nothing to sweep; give --cases TABLE, --each or both")
    outputs = options.plan_outputs(arguments, ftree.Sweep)
    groups = [[name] for name in arguments.models] if arguments.each else [arguments.models]
    with time_limit(arguments.timeout):
        with progress("Sweeping"), executor_at(arguments.cluster) as executor:
            loaded = (ftree.load(*files, data=arguments.data) for files in groups)
            models = [options.with_settings(model, arguments) for model in loaded]
            result = ftree.sweep(
                *models, executor=executor, **options.keywords(arguments, _KEYWORDS)
            )
        options.deliver(result, outputs, arguments)
    return Status.DONE
