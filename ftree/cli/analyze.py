"""The command `ftree analyze`."""

import argparse

import ftree
from ftree.messages import Message, Option, PluralMessage, UsageError, sentences

from .common import options, values
from .common.cluster import executor_at
from .common.console import (
    Status,
    progress,
    tell,
    tell_error,
    tell_note,
)
from .common.options import add
from .common.outputs import (
    formats_of,
    listed_in,
    plan_outputs,
    requirement_status,
    write_result,
)
from .common.timeout import time_limit

SUMMARY = Message("Find the exact probability, the minimal cut sets and the importance.")

_KEYWORDS = (
    "top mission_time at stage measure max_order cutoff only path_sets prime_implicants "
    "fv_threshold raw_threshold cross_check samples seed sampling explain require exact jobs "
    "memory timeout"
)
_TABLES_OF_SETS = ("cut-sets", "importance", "subsystems")
_TABLES = (*_TABLES_OF_SETS, "summary", "consequences", "uncertainty", "requirements", "working")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser)
    options.add_moment(parser)
    options.add_measure(parser)
    options.add_output(parser, "Analysis")
    options.add_tables(parser, _TABLES, Message("How many sets to list."))
    group = options.group(parser, Message("what to find"))
    add(
        group,
        "--max-order",
        type=int,
        metavar="N",
        help=Message("Count and list only sets of at most N events."),
    )
    add(
        group,
        "--cutoff",
        type=values.number,
        metavar="P",
        help=Message("Count and list only sets of probability P or more."),
    )
    add(
        group,
        "--only",
        choices=("probability",),
        help=Message("Skip the cut sets and the importance."),
    )
    add(group, "--path-sets", action="store_true", help=Message("Also find the minimal path sets."))
    add(
        group,
        "--prime-implicants",
        action="store_true",
        help=Message("Also find the prime implicants."),
    )
    add(
        group,
        "--cross-check",
        action="store_true",
        help=Message("Verify the result independently, with pyeda."),
    )
    add(
        group,
        "--explain",
        repeats=True,
        metavar="METHOD",
        help=Message(
            "Show the working of a classical method: enumeration, combinatorial, polynomial, "
            "bounds, pivot, reduction, standby, coverage or success-tree."
        ),
    )
    options.add_require(parser, "reliability>=0.8")
    group = options.group(parser, Message("uncertainty"))
    add(
        group,
        "--samples",
        type=values.whole_number,
        metavar="N",
        help=Message("Sample the uncertain values this many times."),
    )
    add(
        group,
        "--seed",
        type=int,
        metavar="S",
        help=Message("The same seed gives the same samples. Default: 0."),
    )
    add(
        group,
        "--sampling",
        choices=("latin-hypercube", "monte-carlo"),
        help=Message("Default: latin-hypercube."),
    )
    options.add_thresholds(parser)
    group = options.add_limits(parser, with_cluster=True)
    add(
        group,
        "--exact",
        action="store_true",
        help=Message("Stop at a limit, and give no estimate."),
    )


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    _refuse_unused_options(arguments, formats_of(outputs))
    with time_limit(arguments.timeout):
        with progress(Message("Analysing")), executor_at(arguments.cluster) as executor:
            model, keywords = values.load_model(arguments), values.keywords(arguments, _KEYWORDS)
            analysis = ftree.analyze(model, executor=executor, **keywords)
        for output in outputs:
            if output.format == "csv":
                _tell_what_csv_omits(analysis, listed_in(output, arguments), arguments.table)
        write_result(analysis, outputs, arguments)
    return max(_cross_check_status(analysis), requirement_status(analysis))


def _refuse_unused_options(arguments: argparse.Namespace, formats: set[str]) -> None:
    if arguments.only and (arguments.list is not None or arguments.table in _TABLES_OF_SETS):
        raise UsageError(Message("--only probability finds no sets and no importance to list."))
    if arguments.explain and formats <= {"csv", "xml"} and arguments.table != "working":
        raise UsageError(Message("--explain shows nothing here. In CSV it needs --table working."))
    if formats == {"csv"} and arguments.table not in (None, "cut-sets"):
        for name in ("list", "path_sets", "prime_implicants"):
            if getattr(arguments, name) not in (None, False):
                raise UsageError(
                    Message(
                        '{option} changes nothing in the table "{table}".',
                        option=Option(name.replace("_", "-")),
                        table=arguments.table,
                    )
                )


def _tell_what_csv_omits(analysis: "ftree.Analysis", listed: int | str, table: str | None) -> None:
    for result in analysis:
        for sets in result.listings() if table in (None, "cut-sets") else ():
            if isinstance(listed, int) and sets.count > listed:
                advice = Message("--list all writes them all.")
                tell_note(sentences(_shortened_list(sets.kind, listed, result.name), advice))
        if check := result.cross_check:
            for finding in check.verified:
                tell(
                    Message(
                        'Cross-check of "{name}", verified: {finding}',
                        name=result.name,
                        finding=finding,
                    )
                )
            for finding in check.not_checked:
                tell(
                    Message(
                        'Cross-check of "{name}", not checked: {finding}',
                        name=result.name,
                        finding=finding,
                    )
                )


def _shortened_list(kind: str, count: int, name: str) -> PluralMessage:
    if kind == "path set":
        return PluralMessage(
            'The CSV holds only the first {count} path set of "{name}".',
            'The CSV holds only the first {count:,} path sets of "{name}".',
            count,
            name=name,
        )
    if kind == "prime implicant":
        return PluralMessage(
            'The CSV holds only the first {count} prime implicant of "{name}".',
            'The CSV holds only the first {count:,} prime implicants of "{name}".',
            count,
            name=name,
        )
    return PluralMessage(
        'The CSV holds only the first {count} cut set of "{name}".',
        'The CSV holds only the first {count:,} cut sets of "{name}".',
        count,
        name=name,
    )


def _cross_check_status(analysis: "ftree.Analysis") -> Status:
    status = Status.DONE
    for result in analysis:
        for finding in result.cross_check.disagreements if result.cross_check else ():
            tell_error(
                Message(
                    'The cross-check of "{name}" disagrees: {finding}',
                    name=result.name,
                    finding=finding,
                )
            )
            status = Status.CHECK_FAILED
    return status
