import argparse
import os

import ftree
from ftree.messages import UsageError
from ftree.registry import check_target, write_whole

from .console import Status, standard_output

SUMMARY = "list the bundled models, or copy one out"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the model to copy out")
    parser.add_argument("-o", "--output", metavar="FILE", help="where to (default: the screen)")


def run(arguments: argparse.Namespace) -> Status:
    from ftree.readers.examples import PREFIX, example_bytes

    if arguments.name is None:
        if arguments.output:
            raise UsageError("name the example to copy, as in: ftree examples coke -o coke.xml")
        titles = ftree.examples()
        for name, title in titles.items():
            print(f"{PREFIX}{name:<{max(map(len, titles))}}  {title}")
        print("\nAnalyse one:  ftree analyze example:coke")
        print("Copy one out: ftree examples coke -o coke.xml")
        return Status.DONE
    data = example_bytes(arguments.name.removeprefix(PREFIX))
    if arguments.output is None:
        standard_output("xml").write(data)
        return Status.DONE
    check_target(arguments.output, ())
    if os.path.isfile(arguments.output):
        # The file may well be an earlier copy that the user has edited.
        raise UsageError(f"{arguments.output} exists already; choose another name or remove it")
    write_whole(arguments.output, lambda stream: stream.write(data))
    return Status.DONE
