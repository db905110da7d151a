import argparse

import ftree
from ftree.messages import UsageError

from . import options
from .console import Status, progress

SUMMARY = "failure laws, MTBF and data for a tree, from a journal of failures"

_KEYWORDS = "start end aged group codes date_order skip_bad confidence gamma service_time data_law"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models", nargs="+", metavar="JOURNAL", help="CSV or a workbook, or example:coke-journal"
    )
    add = parser.add_argument_group("a dated journal").add_argument
    add("--start", metavar="DATE", help="the first day of the period observed")
    add("--end", metavar="DATE", help="its last day")
    add(
        "--units",
        action="append",
        default=[],
        metavar="[NAME=]N",
        help="how many units of each element, or of one, were watched; may repeat",
    )
    add(
        "--aged",
        action="store_true",
        help="the units were not new at the start: fit laws to the lives that follow a repair",
    )
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="for dates such as 01/02/2025")
    add = parser.add_argument_group("reading").add_argument
    add(
        "--group",
        action="append",
        metavar="COLUMN",
        help="group by this; may repeat (default: element)",
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="MEANING=TITLE",
        help="say which column is which, as in time=Hours; TITLE may be none, or sheet for "
        "the sheet's name; may repeat",
    )
    add(
        "--sheet",
        action="append",
        default=[],
        metavar="NAME",
        help="read only this sheet; may repeat",
    )
    add(
        "--codes",
        action="append",
        default=[],
        metavar="TABLE",
        help="turn codes into names; may repeat",
    )
    add(
        "--skip-bad",
        action="store_true",
        help="set bad rows aside and count them, instead of stopping",
    )
    add = parser.add_argument_group("figures").add_argument
    add("--confidence", type=options.share, metavar="G", help="of the intervals (default: 0.9)")
    add(
        "--gamma",
        type=options.number,
        metavar="PERCENT",
        help="for the gamma-percent life (default: 90)",
    )
    add("--service-time", metavar="T", help="for the efficiency retention (default: 1y)")
    add(
        "--data-law",
        choices=("best", "rate", "unavailability"),
        help="what -o FILE.xml gives each event (default: best)",
    )
    options.add_output(parser, ("text", "json", "csv", "html", "xlsx", "xml"))
    options.add_tables(
        parser, ("groups", "laws", "frequencies", "survival", "pareto", "rows"), "groups"
    )
    parser.epilog = "-o data.xml writes the laws for `ftree analyze MODEL --data data.xml`."


def run(arguments: argparse.Namespace) -> Status:
    outputs = options.plan_outputs(arguments, ftree.Fit)
    if arguments.data_law and "xml" not in {output.format for output in outputs}:
        raise UsageError("--data-law needs -o FILE.xml")
    counts = options.pairs(arguments.units, "--units", "N or NAME=N", bare=True)
    if odd := [count for count in counts.values() if not count.isdecimal()]:
        raise UsageError(f'--units takes a whole number, not "{odd[0]}"')
    with progress("Fitting"):
        result = ftree.fit(
            *arguments.models,
            units={name: int(count) for name, count in counts.items()} or None,
            sheets=arguments.sheet,
            columns=options.pairs(arguments.column, "--column", "MEANING=TITLE"),
            **options.keywords(arguments, _KEYWORDS),
        )
    options.deliver(result, outputs, arguments)
    return Status.DONE
