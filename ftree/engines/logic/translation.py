"""Writes a model's gates into a graph."""

from collections.abc import Mapping, Sequence

from ftree.domain.events import Formula, Operand, formulas_in
from ftree.domain.model import Model

from .graph import Graph


def translate(
    model: Model, tops: Sequence[str], graph: Graph, events: Mapping[str, int]
) -> list[int]:
    """The literal of each top, given the literal that stands for each basic event.

    A gate may be given one too.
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
        case "and":
            return graph.all_of(arguments)
        case "or":
            return graph.any_of(arguments)
        case "not" | "nand":
            return graph.all_of(arguments) ^ 1
        case "nor":
            return graph.any_of(arguments) ^ 1
        case "xor":
            return graph.parity(arguments)
        case "iff":
            # Associative, as the standard says: each of the n - 1 steps is a negated xor.
            return graph.parity(arguments) ^ (len(arguments) - 1) & 1
        case "imply":
            return graph.any_of([arguments[0] ^ 1, arguments[1]])
        case "atleast":
            return graph.at_least(formula.least, arguments)
        case "cardinality":
            too_many = graph.at_least(formula.most + 1, arguments)
            return graph.all_of([graph.at_least(formula.least, arguments), too_many ^ 1])
    raise ValueError(f"unknown connective {formula.connective}")
