"""Networks of undirected links from "in" to "out", solved without listing their paths."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from ftree.messages import LimitError, Message

from .events import Connective, Formula, Operand

IN, OUT = "in", "out"
MOST_FORMULAS = 400_000

# Two nodes, and the element or block between them.
Link = tuple[str, str, str]


def is_connected(links: Sequence[Link], works: Mapping[str, Any]) -> Any:
    """Return whether working links join "in" to "out".

    `works` has a truth value for each member, or an array of them. The result has the same form.
    """
    reached: dict[str, Any] = defaultdict(bool, {IN: True})
    has_grown = True
    while has_grown:
        has_grown = False
        for start, end, member in (*links, *reversed(links)):
            crossing = works[member] & (reached[start] ^ reached[end])
            if crossing.any() if hasattr(crossing, "any") else crossing:
                reached[start] = reached[start] | crossing
                reached[end] = reached[end] | crossing
                has_grown = True
    # This gives the result the form of an array even if no link reaches "out".
    all_false = works[links[0][2]] & False
    return reached[OUT] | all_false


def two_terminal_cut(links: Sequence[Link]) -> Operand:
    """Return the formula, over the failures of the members, for "no path joins in to out".

    The method is node elimination, of the node with the fewest neighbours first. Each pair of its
    neighbours gets a link that fails if either of their links to the node fails.
    """
    # For each pair of neighbours, the formula for the failure of every link between them.
    failures: dict[str, dict[str, Operand]] = defaultdict(dict)

    def add_link(start: str, end: str, failure: Operand) -> None:
        if end in failures[start]:
            failure = Formula(Connective.AND, (failures[start][end], failure))
        failures[start][end] = failures[end][start] = failure

    for start, end, member in links:
        add_link(start, end, member)
    queue = sorted((len(failures[node]), node) for node in failures if node not in (IN, OUT))
    formula_count = 0
    while queue:
        degree, node = heapq.heappop(queue)
        is_outdated = node not in failures or degree != len(failures[node])
        if is_outdated:
            continue
        neighbours = failures.pop(node)
        formula_count += degree * (degree - 1)
        if formula_count > MOST_FORMULAS:
            raise LimitError(
                Message(
                    "A network needs more formulas than the limit, {most:,}.", most=MOST_FORMULAS
                )
            )
        for start, end in combinations(neighbours, 2):
            add_link(start, end, Formula(Connective.OR, (neighbours[start], neighbours[end])))
        for neighbour in neighbours:
            del failures[neighbour][node]
            if neighbour not in (IN, OUT):
                heapq.heappush(queue, (len(failures[neighbour]), neighbour))
    return failures[IN].get(OUT, True)
