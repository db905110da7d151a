"""The command `ftree examples`."""

import argparse
import os

import ftree
from ftree.exporting.files import check_target, write_whole
from ftree.messages import Message, UsageError

from .common.console import (
    Status,
    standard_output,
)
from .common.options import add

SUMMARY = Message("List the bundled models, or copy one of them.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add(parser, "name", nargs="?", metavar="NAME", help=Message("The model to copy."))
    add(
        parser,
        "-o",
        "--output",
        metavar="FILE",
        help=Message("The file to write. Default: the screen."),
    )


def run(arguments: argparse.Namespace) -> Status:
    from ftree.readers.examples import PREFIX, example_bytes

    if arguments.name is None:
        if arguments.output:
            raise UsageError(
                Message("Name the example to copy, as in: ftree examples coke -o coke.xml")
            )
        _print_list(PREFIX)
        return Status.DONE
    content = example_bytes(arguments.name.removeprefix(PREFIX))
    if arguments.output is None:
        standard_output("xml").write(content)
        return Status.DONE
    check_target(arguments.output, ())
    if os.path.isfile(arguments.output):
        # The file may be an earlier copy that the user has edited.
        raise UsageError(
            Message(
                "{path} exists already. Choose another name, or remove the file.",
                path=arguments.output,
            )
        )
    write_whole(arguments.output, lambda stream: stream.write(content))
    return Status.DONE


def _print_list(prefix: str) -> None:
    titles = ftree.examples()
    width = max(map(len, titles))
    for name, title in titles.items():
        print(f"{prefix}{name:<{width}}  {title}")
    print()
    print(Message("To analyse one:  ftree analyze example:coke"))
    print(Message("To copy one:     ftree examples coke -o coke.xml"))
