"""Builds the BDD of a network from its links, which is far quicker than from its gates."""

from collections.abc import Callable, Sequence

from ftree import kernel
from ftree.domain.model import Model
from ftree.domain.networks import IN, OUT
from ftree.engines.logic.frontiers import narrowest_order
from ftree.engines.logic.graph import TRUE

from .limits import Limits


def separable_networks(model: Model, tops: Sequence[str]) -> list[str]:
    """Return the networks under the tops that can be built from their links, inner ones first.

    The links of such a network share no event with one another or with the rest of the tree.
    Its gate must also be unedited, since otherwise the links do not describe the gate.
    """
    system = model.system
    if system is None:
        return []
    return [
        name
        for name in model.below(tops)
        if name in system.networks
        and system.is_unchanged(name, model.gates[name].formula)
        and _has_independent_links(model, tops, name, system.members(name))
    ]


def _has_independent_links(
    model: Model, tops: Sequence[str], network: str, members: Sequence[str]
) -> bool:
    used_members = set(model.inputs[network])
    inside = []
    for member in members:
        if member in used_members:
            inside += model.below([member])
    outside = model.below(tops, [network])
    return len(set(inside)) == len(inside) and set(inside).isdisjoint(outside)


def build_network(
    model: Model, network: str, edge_of: Callable[[str], int], limits: Limits
) -> kernel.Builder:
    """Return a finished builder for "no working path joins the two ends of the network".

    `edge_of` gives the edge that stands for the failure of a member.
    """
    assert model.system is not None
    used_members = set(model.inputs[network])
    node_numbers = {IN: 0, OUT: 1}
    link_ends = []
    link_failures = []
    for start, end, member in narrowest_order(model.system.blocks[network].links):
        for node in (start, end):
            node_numbers.setdefault(node, len(node_numbers))
        link_ends.append((node_numbers[start], node_numbers[end]))
        # A member that the gate does not use lies on no path, so it can be taken as failed.
        link_failures.append(edge_of(member) if member in used_members else TRUE)
    builder = kernel.Builder(link_failures, range(len(link_failures)), [], [], limits.budget)
    builder.disconnect(link_ends, link_failures)
    return builder
