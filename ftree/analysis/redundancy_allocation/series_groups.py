"""Splits the events of a coherent system into groups that are in series with each other."""

from collections import defaultdict

from ftree import kernel

# A ZDD with more nodes than this is not split, because the walk over it runs in Python.
_LARGEST_FAMILY = 300_000
# The edges 0 and 1 lead to the terminal. Any other edge is twice the number of a node.
_LAST_TERMINAL_EDGE = 1
_NO_NODE = 0


def events_in_cut_sets(cut_sets: kernel.Family) -> list[int]:
    """Return the number of each event that is in some minimal cut set."""
    return [element >> 1 for element in cut_sets.support()]


def series_groups(cut_sets: kernel.Family, event_count: int) -> list[list[int]]:
    """Return groups of events such that no minimal cut set has members in two groups.

    The system fails if any group fails, and the groups are independent. The cut sets are not
    listed: one pass over their ZDD, from the root down, joins events by union-find.

    A node stands for the sets (item x high) + low. Its item is an event, or a module, which is
    the root of another family.
    """
    events = events_in_cut_sets(cut_sets)
    if cut_sets.size > _LARGEST_FAMILY:
        return [events]
    root, flat_nodes = cut_sets.nodes()
    nodes = [[], *flat_nodes.reshape(-1, 3).tolist()]
    first_module_item = 2 * event_count
    # The members are the events, and after them the nodes.
    partition = _DisjointSets(event_count + cut_sets.size)

    # The sets of a "whole" node are whole cut sets, so they may belong to different groups. The
    # sets of a "partial" node all complete the same beginning, so they belong to one group.
    whole_nodes = {root >> 1}
    partial_nodes: set[int] = set()
    for node in range(len(nodes) - 1, 0, -1):
        item, low, high = nodes[node]
        module = (item - first_module_item) >> 1 if item >= first_module_item else _NO_NODE
        linked_nodes = []
        if node in whole_nodes:
            whole_nodes.add(low >> 1)
            if high > _LAST_TERMINAL_EDGE:
                linked_nodes = [high >> 1, module]
            else:
                whole_nodes.add(module)
        if node in partial_nodes:
            linked_nodes = [node, low >> 1, high >> 1, module]
        partial_nodes.update(linked_nodes)

        members = [item >> 1] if module == _NO_NODE else []
        members += [event_count + linked for linked in linked_nodes if linked != _NO_NODE]
        for member in members[1:]:
            partition.join(members[0], member)

    groups = defaultdict(list)
    for event in events:
        groups[partition.leader_of(event)].append(event)
    return list(groups.values())


class _DisjointSets:
    """Union-find over the numbers below `size`, with path halving."""

    def __init__(self, size: int) -> None:
        self._parents = list(range(size))

    def leader_of(self, member: int) -> int:
        parents = self._parents
        while parents[member] != member:
            parents[member] = parents[parents[member]]
            member = parents[member]
        return member

    def join(self, first: int, second: int) -> None:
        self._parents[self.leader_of(second)] = self.leader_of(first)
