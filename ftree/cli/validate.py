"""The command `ftree validate`."""

import argparse

import ftree
from ftree.messages import Message, PluralMessage, errors_among

from .common import options, values
from .common.console import (
    Status,
    tell_error,
)
from .common.options import add
from .common.outputs import (
    plan_outputs,
)

SUMMARY = Message("List every problem in the files, with its file and line.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    add(
        parser,
        "--strict",
        action="store_true",
        help=Message("Also check XML against the Open-PSA schema."),
    )
    options.add_output(parser, "Validation")


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    keywords = values.keywords(arguments, "data strict mission_time")
    validation = ftree.validate(*arguments.models, **keywords)
    for output in outputs:
        output.write(validation)
    if validation.valid:
        return Status.DONE
    error_count = len(errors_among(validation.problems))
    tell_error(
        PluralMessage(
            "The model has {count} error.", "The model has {count:,} errors.", error_count
        )
    )
    return Status.BAD_INPUT
