"""Networks of undirected links from "in" to "out", solved without listing their paths."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from ftree.domain.events import Connective
from ftree.messages import LimitError

from .events import Formula, Operand

IN, OUT = "in", "out"
MOST_FORMULAS = 400_000

# Two nodes, and the element or block between them.
Link = tuple[str, str, str]


def is_connected(links: Sequence[Link], works: Mapping[str, Any]) -> Any:
    """For truth values, or for arrays of them."""
    reached: dict[str, Any] = defaultdict(bool, {IN: True})
    grown = True
    while grown:
        grown = False
        for a, b, member in (*links, *reversed(links)):
            crossing = works[member] & (reached[a] ^ reached[b])
            if crossing.any() if hasattr(crossing, "any") else crossing:
                reached[a], reached[b], grown = reached[a] | crossing, reached[b] | crossing, True
    return reached[OUT] | (works[links[0][2]] & False)


def two_terminal_cut(links: Sequence[Link]) -> Operand:
    """The failure logic over the members' names. Nodes are eliminated, the least linked first."""
    cut: dict[str, dict[str, Operand]] = defaultdict(dict)
    made = 0

    def add(a: str, b: str, failure: Operand) -> None:
        both = Formula(Connective.AND, (cut[a][b], failure)) if b in cut[a] else failure
        cut[a][b] = cut[b][a] = both

    for a, b, member in links:
        add(a, b, member)
    queue = sorted((len(own), node) for node, own in cut.items() if node not in (IN, OUT))
    while queue:
        degree, node = heapq.heappop(queue)
        if node not in cut or degree != len(cut[node]):
            continue
        around = cut.pop(node)
        if (made := made + degree * (degree - 1)) > MOST_FORMULAS:
            raise LimitError(f"a network needs more formulas than the limit, {MOST_FORMULAS:,}")
        for a, b in combinations(around, 2):
            add(a, b, Formula(Connective.OR, (around[a], around[b])))
        for other in around:
            del cut[other][node]
            if other not in (IN, OUT):
                heapq.heappush(queue, (len(cut[other]), other))
    return cut[IN].get(OUT, True)
