"""Translates a model's gates into a Boolean graph."""

from collections.abc import Mapping, Sequence
from typing import assert_never

from ftree.domain.events import Connective, Formula, Operand, formulas_in
from ftree.domain.model import Model

from .graph import Graph


def translate(
    model: Model, tops: Sequence[str], graph: Graph, events: Mapping[str, int]
) -> list[int]:
    """Add the gates under the tops to the graph, and return the literal of each top.

    `events` holds the literal of each basic event. If it holds one for a gate too, the formula of
    that gate is not translated.
    """
    literals: dict[str | Formula, int] = {}

    def literal_of(operand: Operand) -> int:
        return literals[operand] if isinstance(operand, str | Formula) else int(bool(operand))

    for name in model.below(tops, events):
        if name in events:
            literals[name] = events[name]
        elif name in model.gates:
            body = model.gates[name].formula
            for formula in formulas_in(body):
                literals[formula] = _connect(graph, formula, [*map(literal_of, formula.arguments)])
            literals[name] = literal_of(body)
        else:
            literals[name] = int(model.house_events[name].state)
    return [literals[top] for top in tops]


def _connect(graph: Graph, formula: Formula, arguments: list[int]) -> int:
    match formula.connective:
        case Connective.AND:
            return graph.all_of(arguments)
        case Connective.OR:
            return graph.any_of(arguments)
        case Connective.NOT | Connective.NAND:
            return graph.all_of(arguments) ^ 1
        case Connective.NOR:
            return graph.any_of(arguments) ^ 1
        case Connective.XOR:
            return graph.parity(arguments)
        case Connective.IFF:
            # Open-PSA makes IFF associative, so each of the n - 1 steps is a negated XOR.
            negations = len(arguments) - 1
            return graph.parity(arguments) ^ (negations & 1)
        case Connective.IMPLY:
            return graph.any_of([arguments[0] ^ 1, arguments[1]])
        case Connective.AT_LEAST:
            return graph.at_least(formula.least, arguments)
        case Connective.CARDINALITY:
            too_many = graph.at_least(formula.most + 1, arguments)
            return graph.all_of([graph.at_least(formula.least, arguments), too_many ^ 1])
        case _:
            assert_never(formula.connective)
