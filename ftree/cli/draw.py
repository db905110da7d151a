"""The command `ftree draw`."""

import argparse

import ftree
from ftree.messages import Message, UsageError

from .common import options, values
from .common.console import (
    Status,
    progress,
    tell_warnings,
)
from .common.options import add
from .common.outputs import (
    formats_of,
    plan_outputs,
)

SUMMARY = Message(
    "Draw fault trees, success trees, event trees, block diagrams, state graphs and BDDs."
)

_KEYWORDS = "top depth mission_time at stage kind colour by_stage highlight cut_set"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser)
    options.add_moment(parser)
    options.add_output(parser, "Drawing", default_format="dot")
    group = options.group(parser, Message("what to draw"))
    add(
        group,
        "--kind",
        choices=("fault", "success", "bdd", "event-tree", "blocks", "states"),
        help=Message(
            "Default: blocks for a system file, event-tree for event trees, or else fault."
        ),
    )
    add(group, "--depth", type=int, metavar="N", help=Message("Expand only N levels of gates."))
    add(
        group,
        "--by-stage",
        action="store_true",
        help=Message("Draw the tree of each stage separately."),
    )
    add(
        group,
        "--colour",
        "--color",
        choices=("level", "importance", "none"),
        help=Message(
            "What the colour of a basic event shows. Default: level, if there are stages."
        ),
    )
    add(
        group,
        "--cut-set",
        type=int,
        metavar="RANK",
        help=Message("Highlight this cut set. The most probable one has rank 1."),
    )
    add(
        group,
        "--highlight",
        repeats=True,
        metavar="EVENTS",
        help=Message("Highlight these events, such as K8,D2."),
    )
    add(
        group,
        "--paper",
        type=str.upper,
        choices=("A4", "A3"),
        help=Message("The size of a page. Default: A4."),
    )


def run(arguments: argparse.Namespace) -> Status:
    outputs = plan_outputs(arguments)
    if arguments.paper and formats_of(outputs) == {"dot"}:
        raise UsageError(Message("--paper does nothing in DOT, which has no pages."))
    with progress(Message("Drawing")):
        model, keywords = values.load_model(arguments), values.keywords(arguments, _KEYWORDS)
        drawing = ftree.draw(model, paper=arguments.paper or "A4", **keywords)
    tell_warnings(drawing.warnings)
    for output in outputs:
        output.write(drawing)
    return Status.DONE
