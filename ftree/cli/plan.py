"""The command `ftree plan`."""

import argparse

import ftree
from ftree.messages import Message

from .common import options, values
from .common.console import (
    Status,
    tell_warnings,
)
from .common.options import add
from .common.outputs import (
    plan_outputs,
)

SUMMARY = Message("Find how long, or how many units, to observe.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add(
        parser,
        "--mtbf",
        "--mean",
        required=True,
        metavar="T",
        help=Message("The expected mean time between failures."),
    )
    add(
        parser,
        "--units",
        type=values.whole_number,
        metavar="N",
        help=Message("How many units are observed. The result is the time."),
    )
    add(
        parser,
        "--time",
        metavar="T",
        help=Message("How long they are observed. The result is the number of units."),
    )
    add(
        parser,
        "--confidence",
        type=values.share,
        metavar="G",
        help=Message("The confidence of the estimate. Default: 0.9."),
    )
    add(
        parser,
        "--error",
        type=values.share,
        metavar="D",
        help=Message("The relative error of the estimate. Default: 0.15."),
    )
    add(
        parser,
        "--factor",
        type=values.number,
        metavar="X",
        help=Message(
            "A factor from the plant's standard, in place of the confidence and the error."
        ),
    )
    options.add_output(parser, "Plan")


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    result = ftree.plan(**values.keywords(arguments, "mtbf units time confidence error factor"))
    tell_warnings(result.warnings)
    for output in outputs:
        output.write(result)
    return Status.DONE
