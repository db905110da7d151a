"""The command `ftree convert`."""

import argparse

import ftree
from ftree.messages import Message

from .common import options, values
from .common.console import (
    Status,
    tell_warnings,
)
from .common.outputs import (
    plan_outputs,
)

SUMMARY = Message("Write the model as one Open-PSA file, as equations, or as a system file.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_settings(parser)
    options.add_output(parser, "Model", default_format="xml")


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    model = values.load_model(arguments)
    if arguments.mission_time is not None:
        model = ftree.build(model, mission_time=arguments.mission_time)
    tell_warnings(model.warnings)
    for output in outputs:
        output.write(model)
    return Status.DONE
