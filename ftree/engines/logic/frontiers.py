"""Orders the links of a network so that its frontier stays narrow.

The links are taken one at a time. The *frontier* is the set of nodes that have both links that are
taken and links that are not. The size of the BDD grows exponentially with its width.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ftree.domain.networks import IN, OUT, Link

# Each node of the frontier multiplies the number of states by about this much.
_STATES_PER_NODE = 3


def narrowest_order(links: Sequence[Link]) -> list[Link]:
    """Return the links in the best of a few candidate orders."""
    return min(_candidate_orders(links), key=_cost)


def _candidate_orders(links: Sequence[Link]) -> Iterator[list[Link]]:
    """Yield the written order, and breadth-first orders from each end and its farthest node."""
    yield list(links)
    neighbours: dict[str, list[str]] = defaultdict(list)
    for start, end, _ in links:
        neighbours[start].append(end)
        neighbours[end].append(start)
    from_ends = [_breadth_first(neighbours, end) for end in (IN, OUT)]
    from_farthest = [_breadth_first(neighbours, nodes[-1]) for nodes in from_ends]
    for nodes in [*from_ends, *from_farthest]:
        yield _sorted_by_ends(links, nodes, later_end_first=False)
        yield _sorted_by_ends(links, nodes, later_end_first=True)


def _breadth_first(neighbours: Mapping[str, list[str]], start: str) -> list[str]:
    """Return the nodes that `start` reaches. Of a node's neighbours, the least linked is first."""
    queue, seen = [start], {start}
    for node in queue:  # The queue grows as it is read.
        for neighbour in sorted(neighbours[node], key=lambda other: len(neighbours[other])):
            if neighbour not in seen:
                seen.add(neighbour)
                queue.append(neighbour)
    return queue


def _sorted_by_ends(links: Sequence[Link], nodes: list[str], later_end_first: bool) -> list[Link]:
    ranks = {node: rank for rank, node in enumerate(nodes)}

    def ranks_of_ends(link: Link) -> list[int]:
        start, end, _ = link
        return sorted([ranks.get(start, 0), ranks.get(end, 0)], reverse=later_end_first)

    return sorted(links, key=ranks_of_ends)


def _cost(links: Sequence[Link]) -> int:
    """Estimate the number of states over all the steps of this order."""
    links_left = Counter(node for start, end, _ in links for node in (start, end))
    frontier = {IN, OUT}
    cost = 0
    for start, end, _ in links:
        links_left.subtract((start, end))
        frontier = {node for node in (*frontier, start, end) if links_left[node]}
        cost += _STATES_PER_NODE ** len(frontier)
    return cost
