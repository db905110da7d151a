import argparse

import ftree
from ftree.domain.names import counted
from ftree.messages import errors_among

from . import options
from .console import Status, tell

SUMMARY = "list every problem in the files, with file and line"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    parser.add_argument(
        "--strict", action="store_true", help="also hold XML to the Open-PSA schema"
    )
    options.add_output(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> Status:
    outputs = options.plan_outputs(arguments, ftree.Validation)
    validation = ftree.validate(
        *arguments.models, **options.keywords(arguments, "data strict mission_time")
    )
    for output in outputs:
        output.write(validation)
    if validation.valid:
        return Status.DONE
    tell(f"ftree: the model has {counted(len(errors_among(validation.problems)), 'error')}")
    return Status.BAD_INPUT
