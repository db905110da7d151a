import argparse

import ftree
from ftree.messages import UsageError

from . import options
from .cluster import add_cluster, executor_at
from .console import Status, progress, tell, time_limit

SUMMARY = "exact probability, minimal cut sets and importance"

_KEYWORDS = (
    "top mission_time at stage max_order cutoff only path_sets prime_implicants fv_threshold "
    "raw_threshold cross_check samples seed sampling explain require exact jobs memory timeout"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser)
    options.add_moment(parser)
    options.add_output(parser, ("text", "json", "csv", "html", "xlsx", "xml"))
    options.add_tables(
        parser,
        (
            "cut-sets",
            "importance",
            "subsystems",
            "summary",
            "consequences",
            "uncertainty",
            "requirements",
            "working",
        ),
        "sets",
    )
    add = parser.add_argument_group("what to find").add_argument
    add("--max-order", type=int, metavar="N", help="count and list only sets of at most N events")
    add("--cutoff", type=options.number, metavar="P", help="only sets of probability P or more")
    add("--only", choices=("probability",), help="skip the cut sets and the importance")
    add("--path-sets", action="store_true", help="also find the minimal path sets")
    add("--prime-implicants", action="store_true", help="also find the prime implicants")
    add("--cross-check", action="store_true", help="verify the result independently, with pyeda")
    add(
        "--explain",
        action="append",
        metavar="METHOD",
        help="show a classical method's working: enumeration, combinatorial, polynomial, bounds, "
        "pivot, reduction, standby, coverage or success-tree; may repeat",
    )
    options.add_require(parser, "reliability>=0.8")
    add = parser.add_argument_group("uncertainty").add_argument
    add("--samples", type=options.whole, metavar="N", help="sample the deviates this many times")
    add("--seed", type=int, metavar="S", help="the same seed gives the same samples (default: 0)")
    add("--sampling", choices=("latin-hypercube", "monte-carlo"), help="(default: latin-hypercube)")
    options.add_thresholds(parser)
    add_cluster(limits := options.add_limits(parser))
    limits.add_argument("--exact", action="store_true", help="stop at a limit; give no estimate")


def run(arguments: argparse.Namespace) -> Status:
    outputs = options.plan_outputs(arguments, ftree.Analysis)
    _refuse_idle_options(arguments, {output.format for output in outputs})
    with time_limit(arguments.timeout):
        with progress("Analysing"), executor_at(arguments.cluster) as executor:
            model = options.load_model(arguments)
            analysis = ftree.analyze(
                model, executor=executor, **options.keywords(arguments, _KEYWORDS)
            )
        for output in outputs:
            if output.format == "csv":
                _tell_what_csv_cannot(
                    analysis, options.listed_in(output, arguments), arguments.table
                )
        options.deliver(analysis, outputs, arguments)
    checks = {result.name: result.cross_check for result in analysis if result.cross_check}
    for name, check in checks.items():
        for disagreement in check.disagreements:
            tell(f'ftree: the cross-check of "{name}" disagrees: {disagreement}')
    failed = any(check.disagreements for check in checks.values())
    return max(options.verdict_status(analysis), Status.CHECK_FAILED if failed else Status.DONE)


def _refuse_idle_options(arguments: argparse.Namespace, formats: set[str]) -> None:
    if arguments.only and (
        arguments.list is not None or arguments.table in ("cut-sets", "importance", "subsystems")
    ):
        raise UsageError("--only probability finds no sets or importance to list")
    if arguments.explain and not formats - {"csv", "xml"} and arguments.table != "working":
        raise UsageError("--explain shows nothing here; in CSV it needs --table working")
    if formats == {"csv"} and arguments.table not in (None, "cut-sets"):
        for option in ("list", "path_sets", "prime_implicants"):
            if getattr(arguments, option) not in (None, False):
                flag = "--" + option.replace("_", "-")
                raise UsageError(f"{flag} changes nothing in the {arguments.table} table")


def _tell_what_csv_cannot(analysis: "ftree.Analysis", listed: int | str, table: str | None) -> None:
    for result in analysis:
        for sets in result.listings() if table in (None, "cut-sets") else ():
            if isinstance(listed, int) and sets.count > listed:
                part = f'the first {listed:,} {sets.kind}s of "{result.name}"'
                tell(f"note: the CSV holds only {part}; --list all writes them all")
        if check := result.cross_check:
            for finding in check.verified:
                tell(f'cross-check of "{result.name}" verified {finding}')
            for finding in check.not_checked:
                tell(f'cross-check of "{result.name}" did not check {finding}')
