"""Declares the options that several commands share."""

import argparse
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import ftree
from ftree.messages import Message, Text, UsageError, sentences
from ftree.registry import FORMATS, writer_for

from . import values
from .outputs import LISTED_IN_FILES, LISTED_ON_SCREEN

# A parser, or a group of its options.
Options = argparse._ActionsContainer
Parser = argparse.ArgumentParser


def add(
    options: Options, *flags: str, help: Text, repeats: bool = False, **settings: Any
) -> argparse.Action:
    """Add an option. One that `repeats` collects its values in a list."""
    if repeats:
        help, settings["action"] = sentences(help, Message("It may repeat.")), "append"
    # argparse takes % for the start of a placeholder.
    return options.add_argument(*flags, help=str(help).replace("%", "%%"), **settings)


def group(parser: Parser, title: Text) -> Options:
    """Add a titled group of options to the help."""
    return parser.add_argument_group(str(title))


def add_models(parser: Parser, help: Text | None = None) -> None:
    """Add the MODEL files, --data and --mission-time."""
    files = Message(
        "The files that form one model (XML, equations, CSV, XLSX, TOML), or example:NAME."
    )
    add(parser, "models", nargs="+", metavar="MODEL", help=help or files)
    add(
        parser,
        "--data",
        repeats=True,
        default=[],
        metavar="TABLE",
        help=Message("Values from CSV, XLSX, XML or TOML that replace those of the model."),
    )
    add(
        parser,
        "--mission-time",
        metavar="T",
        help=Message("Such as 720, 90min, 30d or 5y. Default: the model's, or else 8760 hours."),
    )


def add_selection(parser: Parser, top_help: Text | None = None) -> None:
    """Add --top and --set. A command that takes only one top event gives its own help."""
    any_top = Message(
        "A gate, a sequence or an initiating event. Default: every top event. It may repeat."
    )
    add(parser, "--top", action="append", metavar="NAME", help=top_help or any_top)
    add_settings(parser)


def add_settings(parser: Parser) -> None:
    """Add --set."""
    add(
        parser,
        "--set",
        repeats=True,
        default=[],
        metavar="NAME=VALUE",
        help=Message("Give this value to a house event, a basic event or a parameter."),
    )


def add_moment(parser: Parser) -> None:
    """Add --at and --stage."""
    add(
        parser,
        "--at",
        metavar="T|DATE",
        help=Message(
            "Take the tree as it is at this moment, with the top event of the running stage."
        ),
    )
    add_stage(parser)


def add_stage(parser: Parser) -> None:
    """Add --stage."""
    add(
        parser,
        "--stage",
        metavar="NAME",
        help=Message(
            "Take the tree of this stage. Without --at, take it at its end in the last cycle."
        ),
    )


def add_measure(parser: Parser) -> None:
    """Add --measure."""
    add(
        parser,
        "--measure",
        choices=("instant", "mean"),
        help=Message(
            "Lead and rank with the figures at the end of the mission, or with their averages "
            "over it. By default, the mean leads where a part is tested or renewed."
        ),
    )


def add_require(parser: Parser, example: str) -> None:
    """Add --require."""
    add(
        parser,
        "--require",
        repeats=True,
        metavar="CONDITION",
        help=Message(
            'A condition such as "{example}". The exit status is 4 unless all are met.',
            example=example,
        ),
    )


def add_thresholds(parser: Parser) -> None:
    """Add the limits of the significance classes."""
    options = group(parser, Message("significance"))
    add(
        options,
        "--fv-threshold",
        type=values.share,
        metavar="X",
        help=Message("The Fussell-Vesely importance that is significant. Default: 0.005."),
    )
    add(
        options,
        "--raw-threshold",
        type=values.share,
        metavar="X",
        help=Message("The risk achievement worth that is significant. Default: 2."),
    )


def add_limits(parser: Parser, with_cluster: bool = False) -> Options:
    """Add the limits on cores, memory and time, and return their group."""
    options = group(parser, Message("limits"))
    add(
        options,
        "--jobs",
        type=int,
        metavar="N",
        help=Message("How many cores to use. Default: all."),
    )
    add(
        options,
        "--memory",
        metavar="SIZE",
        help=Message("Such as 4GB. Default: 80% of the free memory."),
    )
    add(
        options,
        "--timeout",
        metavar="T",
        help=Message("Such as 60s or 10min. A number alone is in seconds."),
    )
    if with_cluster:
        add(
            options,
            "--cluster",
            metavar="ADDRESS",
            help=Message("Send the work to the workers of this Dask scheduler."),
        )
    return options


class _FormatNames(Text):
    """The formats for one kind of result. Finding them loads every exporter, so it is lazy."""

    __slots__ = ("kind",)

    def __init__(self, kind: str) -> None:
        self.kind = kind

    def __str__(self) -> str:
        names = []
        for name in FORMATS:
            with suppress(UsageError):
                writer_for(getattr(ftree, self.kind), name)
                names.append(name)
        return ", ".join(names)


def add_output(parser: Parser, kind: str, default_format: str = "text") -> None:
    """Add -o and --format, for the public class with the name `kind`."""
    add(
        parser,
        "-o",
        "--output",
        repeats=True,
        default=[],
        metavar="FILE",
        help=Message("Write a file. Its suffix chooses the format."),
    )
    action = parser.add_argument("--format", metavar="FORMAT", help="%(text)s")
    # argparse words this attribute only when it prints the help.
    action.text = Message(  # type: ignore[attr-defined]
        "The format of the standard output: {formats}. Default: {default}.",
        formats=_FormatNames(kind),
        default=default_format,
    )
    parser.set_defaults(result_kind=kind, default_format=default_format)


def add_tables(parser: Parser, tables: Sequence[str], list_help: Text) -> None:
    """Add --table, --decimal-comma and --list. The first of the `tables` is the default."""
    add(
        parser,
        "--table",
        choices=tables,
        help=Message("The table to write as CSV. Default: {table}.", table=tables[0]),
    )
    add(
        parser,
        "--decimal-comma",
        action="store_true",
        help=Message(
            "Write CSV with semicolons and decimal commas, for a Russian or Ukrainian Excel."
        ),
    )
    defaults = Message(
        "Default: {screen} on the screen, {files} in files.",
        screen=LISTED_ON_SCREEN,
        files=LISTED_IN_FILES,
    )
    add(
        parser,
        "--list",
        type=values.count_or_all,
        metavar="N|all",
        help=sentences(list_help, defaults),
    )
