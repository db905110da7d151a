import argparse

import ftree
from ftree.messages import UsageError

from . import options
from .console import Status, progress

SUMMARY = "fault, success and event trees, block diagrams, state graphs and BDDs"

_KEYWORDS = "top depth mission_time at stage kind colour by_stage highlight cut_set"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_models(parser)
    options.add_selection(parser)
    options.add_moment(parser)
    options.add_output(parser, ("dot", "svg", "pdf", "png"))
    add = parser.add_argument_group("what to draw").add_argument
    add(
        "--kind",
        choices=("fault", "success", "bdd", "event-tree", "blocks", "states"),
        help="(default: blocks for a system file; event trees if there are any; else fault)",
    )
    add("--depth", type=int, metavar="N", help="expand only N layers of gates")
    add("--by-stage", action="store_true", help="draw each stage's tree apart")
    add(
        "--colour",
        "--color",
        choices=("level", "importance", "none"),
        help="of the basic events (default: level, where there are stages)",
    )
    add(
        "--cut-set", type=int, metavar="RANK", help="highlight this cut set; 1 is the most probable"
    )
    add("--highlight", action="append", metavar="EVENTS", help="or these events, such as K8,D2")
    add("--paper", type=str.upper, choices=("A4", "A3"), help="the size of a page (default: A4)")


def run(arguments: argparse.Namespace) -> Status:
    outputs = options.plan_outputs(arguments, ftree.Drawing)
    if arguments.paper and {output.format for output in outputs} == {"dot"}:
        raise UsageError("--paper does nothing in DOT, which has no pages")
    with progress("Drawing"):
        model, keywords = options.load_model(arguments), options.keywords(arguments, _KEYWORDS)
        drawing = ftree.draw(model, paper=arguments.paper or "A4", **keywords)
    options.warn(drawing.warnings)
    for output in outputs:
        output.write(drawing)
    return Status.DONE
