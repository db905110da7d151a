"""The command `ftree improve`."""

import argparse

import ftree
from ftree.domain.quantities import parse_number
from ftree.messages import Message, sentences

from .common import options, values
from .common.console import (
    Status,
    progress,
    tell_error,
)
from .common.options import add
from .common.outputs import (
    plan_outputs,
    write_result,
)
from .common.timeout import time_limit

SUMMARY = Message(
    "Find the cheapest spares that meet a reliability target, or the best for a budget."
)

_KEYWORDS = "target budget spare standby max_spares method mission_time jobs memory timeout"
_TABLES = ("plan", "summary", "gains", "strategies", "steps", "curve")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser, Message("The gate or block to improve. Default: the top."))
    group = options.group(parser, Message("the aim"))
    add(
        group,
        "--target",
        type=values.share,
        metavar="R",
        help=Message("The reliability to reach at the least cost."),
    )
    add(
        group,
        "--budget",
        type=values.number,
        metavar="C",
        help=Message("The most to spend. By default, a spare costs 1."),
    )
    add(
        group,
        "--limit",
        repeats=True,
        default=[],
        metavar="NAME=X",
        help=Message("The most to use of another resource, such as mass=50."),
    )
    group = options.group(parser, Message("the spares"))
    add(group, "--spare", choices=("hot", "warm", "cold"), help=Message("Default: hot."))
    add(
        group,
        "--standby",
        type=values.share,
        metavar="X",
        help=Message(
            "The failure rate of a warm spare, as a share of the working rate. Default: 0.5."
        ),
    )
    add(
        group,
        "--max-spares",
        type=int,
        metavar="N",
        help=Message("The most spares for one element. Default: its max_spares, or else 3."),
    )
    add(
        group,
        "--method",
        choices=("exact", "gain-per-cost", "weakest-first"),
        help=Message("Default: exact."),
    )
    options.add_output(parser, "Improvement")
    options.add_tables(parser, _TABLES, Message("How many spares and steps to list."))
    options.add_limits(parser)
    parser.epilog = str(Message("-o FILE.toml, FILE.xml or FILE.eq writes the improved model."))


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    texts = values.named_values(arguments.limit, "--limit", "NAME=NUMBER")
    limits = {name: parse_number(text) for name, text in texts.items()}
    with time_limit(arguments.timeout):
        with progress(Message("Choosing spares")):
            model, keywords = values.load_model(arguments), values.keywords(arguments, _KEYWORDS)
            result = ftree.improve(model, top=values.one_top(arguments), limits=limits, **keywords)
        write_result(result, outputs, arguments)
    if result.met is not False:
        return Status.DONE
    if result.optimal:
        verdict = Message("The target of {target} is out of reach.", target=result.target)
    else:
        verdict = Message(
            "The target of {target} was not reached by this search.", target=result.target
        )
    best = Message(
        "The best found is {reliability:.12g}, for a cost of {cost:,.10g}.",
        reliability=result.reliability_after,
        cost=result.cost,
    )
    tell_error(sentences(verdict, best))
    return Status.CHECK_FAILED
