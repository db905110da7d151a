"""Finds the definitions that depend on themselves."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

from ftree.domain.traversal import postorder
from ftree.messages import Joined, Message, Text

Node = TypeVar("Node", bound=Hashable)

_LONGEST_PATH_SHOWN = 40


def find_cycles(
    uses: Mapping[Node, Sequence[Node]], suspects: Sequence[Node] = ()
) -> Iterator[list[Node]]:
    """Yield one cycle for each strongly connected component of the graph that has one.

    `uses` maps each definition to those that it uses. A cycle starts and ends at the first of the
    `suspects` in the component, or else at its first definition. It is the shortest such cycle.
    """
    if _is_acyclic(uses):
        return
    import networkx as nx

    graph = nx.DiGraph((node, used) for node in uses for used in uses[node] if used in uses)
    priority = {node: index for index, node in enumerate(dict.fromkeys([*suspects, *uses]))}
    for component in nx.strongly_connected_components(graph):
        start = min(component, key=priority.__getitem__)
        if component.isdisjoint(uses[start]):
            continue
        distance = nx.single_source_shortest_path_length(graph.subgraph(component).reverse(), start)
        cycle = [start]
        while len(cycle) == 1 or cycle[-1] != start:
            successors = (used for used in uses[cycle[-1]] if used in component)
            cycle.append(min(successors, key=distance.__getitem__))
        yield cycle


def cycle_text(cycle: Sequence[Node], name_of: Callable[[Node], Text | str] = str) -> Text:
    """Return a cycle as "a -> b -> a". The middle of a long cycle is left out."""
    steps = [name_of(node) for node in cycle]
    if len(steps) > _LONGEST_PATH_SHOWN:
        half = _LONGEST_PATH_SHOWN // 2
        steps[half:-half] = [Message("({number:,} more)", number=len(steps) - 2 * half)]
    return Joined(steps, " -> ")


def _is_acyclic(uses: Mapping[Node, Sequence[Node]]) -> bool:
    """Test for cycles without networkx, which is slow to import."""
    order = postorder(uses, lambda node: uses.get(node, ()))
    rank = {node: index for index, node in enumerate(order)}
    return all(rank[used] < rank[node] for node in uses for used in uses[node])
