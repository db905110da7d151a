"""The command `ftree sweep`."""

import argparse

import ftree
from ftree.messages import Message, UsageError

from .common import options, values
from .common.cluster import executor_at
from .common.console import (
    Status,
    progress,
)
from .common.options import add
from .common.outputs import (
    plan_outputs,
    write_result,
)
from .common.timeout import time_limit

SUMMARY = Message("Find the probabilities of many what-if cases, or of many models.")

_KEYWORDS = "cases top mission_time at stage measure jobs memory timeout"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    add(
        parser,
        "--cases",
        metavar="TABLE",
        help=Message("A table with a row for each case, and a column for each value to set."),
    )
    add(parser, "--each", action="store_true", help=Message("Take each file as a separate model."))
    options.add_selection(parser)
    options.add_moment(parser)
    options.add_measure(parser)
    options.add_output(parser, "Sweep")
    options.add_tables(parser, ("runs",), Message("How many runs to list."))
    options.add_limits(parser, with_cluster=True)


def run(arguments: argparse.Namespace) -> Status:
    if not arguments.cases and not arguments.each:
        raise UsageError(Message("There is nothing to sweep. Give --cases TABLE, --each or both."))
    outputs = plan_outputs(arguments)
    file_groups = [[name] for name in arguments.models] if arguments.each else [arguments.models]
    with time_limit(arguments.timeout):
        with progress(Message("Sweeping")), executor_at(arguments.cluster) as executor:
            loaded = (ftree.load(*files, data=arguments.data) for files in file_groups)
            models = [values.with_settings(model, arguments) for model in loaded]
            result = ftree.sweep(
                *models, executor=executor, **values.keywords(arguments, _KEYWORDS)
            )
        write_result(result, outputs, arguments)
    return Status.DONE
