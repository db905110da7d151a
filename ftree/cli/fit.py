"""The command `ftree fit`."""

import argparse

import ftree
from ftree.domain.quantities import parse_number
from ftree.messages import Message, UsageError

from .common import options, values
from .common.console import (
    Status,
    progress,
)
from .common.options import add
from .common.outputs import (
    formats_of,
    plan_outputs,
    write_result,
)

SUMMARY = Message("Find failure laws, MTBF and data for a tree, from a journal of failures.")

_KEYWORDS = "start end aged group codes date_order skip_bad confidence gamma service_time data_law"
_TABLES = ("groups", "laws", "frequencies", "survival", "pareto", "rows")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add(
        parser,
        "models",
        nargs="+",
        metavar="JOURNAL",
        help=Message("A CSV file or a workbook, or example:coke-journal."),
    )
    group = options.group(parser, Message("a journal with dates"))
    add(
        group,
        "--start",
        metavar="DATE",
        help=Message("The first day of the period of observation."),
    )
    add(group, "--end", metavar="DATE", help=Message("The last day of the period of observation."))
    add(
        group,
        "--units",
        repeats=True,
        default=[],
        metavar="[NAME=]N",
        help=Message("How many units of each element, or of the named element, were observed."),
    )
    add(
        group,
        "--aged",
        action="store_true",
        help=Message(
            "The units were not new at the start, so fit the laws only to lives after a repair."
        ),
    )
    add(
        group,
        "--date-order",
        choices=("dmy", "mdy", "ymd"),
        help=Message("How to read a date such as 01/02/2025."),
    )
    group = options.group(parser, Message("reading"))
    add(
        group,
        "--group",
        repeats=True,
        metavar="COLUMN",
        help=Message("Group the records by this column. Default: element."),
    )
    add(
        group,
        "--column",
        repeats=True,
        default=[],
        metavar="MEANING=TITLE",
        help=Message(
            "Say what a column means, as in time=Hours. The TITLE none means no column, "
            "and sheet means the name of the sheet."
        ),
    )
    add(
        group,
        "--sheet",
        repeats=True,
        default=[],
        metavar="NAME",
        help=Message("Read only this sheet."),
    )
    add(
        group,
        "--codes",
        repeats=True,
        default=[],
        metavar="TABLE",
        help=Message("A table that gives a name to each code."),
    )
    add(
        group,
        "--skip-bad",
        action="store_true",
        help=Message("Do not stop at bad rows. Leave them out, and count them."),
    )
    group = options.group(parser, Message("figures"))
    add(
        group,
        "--confidence",
        type=values.share,
        metavar="G",
        help=Message("The confidence of the intervals. Default: 0.9."),
    )
    add(
        group,
        "--gamma",
        type=values.number,
        metavar="PERCENT",
        help=Message("The percentage of the gamma-percent life. Default: 90."),
    )
    add(
        group,
        "--service-time",
        metavar="T",
        help=Message("The time for the efficiency retention. Default: 1y."),
    )
    add(
        group,
        "--data-law",
        choices=("best", "rate", "unavailability"),
        help=Message("The law that -o FILE.xml gives to each event. Default: best."),
    )
    options.add_output(parser, "Fit")
    options.add_tables(parser, _TABLES, Message("How many groups to list."))
    parser.epilog = str(
        Message("-o data.xml writes the laws for `ftree analyze MODEL --data data.xml`.")
    )


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    if arguments.data_law and "xml" not in formats_of(outputs):
        raise UsageError(Message("--data-law needs -o FILE.xml."))
    units = _unit_counts(arguments)
    with progress(Message("Fitting")):
        result = ftree.fit(
            *arguments.models,
            units=units or None,
            sheets=arguments.sheet,
            columns=values.named_values(arguments.column, "--column", "MEANING=TITLE"),
            **values.keywords(arguments, _KEYWORDS),
        )
    write_result(result, outputs, arguments)
    return Status.DONE


def _unit_counts(arguments: argparse.Namespace) -> dict[str, int]:
    texts = values.named_values(arguments.units, "--units", "[NAME=]N", name_is_optional=True)
    for text in texts.values():
        if not text.isdecimal():
            raise UsageError(Message('--units takes a whole number, not "{text}".', text=text))
    return {name: int(parse_number(text)) for name, text in texts.items()}
