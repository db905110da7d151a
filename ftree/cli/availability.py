"""The command `ftree availability`."""

import argparse

import ftree
from ftree.messages import Message

from .common import options, values
from .common.console import (
    Status,
    progress,
)
from .common.options import add
from .common.outputs import (
    plan_outputs,
    requirement_status,
    write_result,
)
from .common.timeout import time_limit

SUMMARY = Message(
    "Find the availability, downtime and MTBF of a repairable system with limited crews."
)

_KEYWORDS = "mission_time method while_down require samples seed jobs memory timeout"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(
        parser, Message("The block or gate that is the system. Default: the top.")
    )
    add(
        parser,
        "--method",
        choices=("exact", "bounds", "simulation"),
        help=Message("Default: chosen by the size and the laws."),
    )
    add(
        parser,
        "--while-down",
        choices=("stop", "run"),
        help=Message(
            "Whether working elements stop while the system is down, or run and can fail. "
            "Default: stop, but run for a fault tree."
        ),
    )
    options.add_require(parser, "availability>=0.97")
    group = options.group(parser, Message("simulation"))
    add(
        group,
        "--samples",
        type=values.whole_number,
        metavar="N",
        help=Message("How many failures of elements to simulate. Default: 100000."),
    )
    add(
        group,
        "--seed",
        type=int,
        metavar="S",
        help=Message("The same seed gives the same samples. Default: 0."),
    )
    options.add_output(parser, "Availability")
    options.add_tables(
        parser, ("summary", "groups", "curve", "requirements"), Message("How many groups to list.")
    )
    options.add_limits(parser)


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    with time_limit(arguments.timeout):
        with progress(Message("Solving")):
            model, keywords = values.load_model(arguments), values.keywords(arguments, _KEYWORDS)
            result = ftree.availability(model, top=values.one_top(arguments), **keywords)
        write_result(result, outputs, arguments)
    return requirement_status(result)
