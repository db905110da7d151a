"""The order in which to take a network's links, so that few nodes are half done at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ftree.domain.networks import IN, OUT, Link


def narrowest_order(links: Sequence[Link]) -> list[Link]:
    return min(_orders(links), key=_cost)


def _orders(links: Sequence[Link]) -> Iterator[list[Link]]:
    """As written, and breadth first from each end and from the node farthest from each."""
    yield list(links)
    around: dict[str, list[str]] = defaultdict(list)
    for a, b, _ in links:
        around[a].append(b)
        around[b].append(a)
    starts = [IN, OUT]
    for turn in range(4):
        rank = {starts[turn]: 0}
        for node in (queue := [starts[turn]]):  # The queue grows as it is read.
            for other in sorted(around[node], key=lambda own: len(around[own])):
                if other not in rank:
                    rank[other] = len(rank)
                    queue.append(other)
        starts.append(queue[-1])
        for latest in (False, True):
            yield sorted(
                links, key=lambda own: sorted((rank.get(n, 0) for n in own[:2]), reverse=latest)
            )


def _cost(links: Sequence[Link]) -> int:
    left, frontier, cost = Counter(node for link in links for node in link[:2]), {IN, OUT}, 0
    for a, b, _ in links:
        left.subtract((a, b))
        frontier = {node for node in (*frontier, a, b) if left[node]}
        cost += 3 ** len(frontier)
    return cost
