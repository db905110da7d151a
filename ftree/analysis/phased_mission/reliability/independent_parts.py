"""Splits the logic of a mission into parts that share no event, and so can be solved apart."""

from collections import defaultdict

from ftree.domain.traversal import postorder
from ftree.engines.logic.graph import FALSE, variable

from ..mission_model import MissionModel
from ..phase_logic import PhaseLogic, StructureFunction


def independent_parts(mission: MissionModel) -> list[dict[int, int]]:
    """Return the parts. Each maps the literal of a top event to the part's term in that top event.

    A top event is the OR of its terms in all the parts. The terms of two parts share no event, in
    any stage.
    """
    logic = mission.logic
    terms_of_top = {
        top: _terms_of(logic, function) for top, function in mission.structure_functions.items()
    }
    term_nodes = [term >> 1 for terms in terms_of_top.values() for term in terms]
    part_of_node = _connected_components(logic, term_nodes)
    parts: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for top, terms in terms_of_top.items():
        for term in terms:
            parts[part_of_node[term >> 1]][top].append(term)
    return [
        {top: logic.graph.any_of(terms) for top, terms in part.items()} for part in parts.values()
    ]


def _terms_of(logic: PhaseLogic, function: StructureFunction) -> list[int]:
    """Return terms whose OR is the function: its single points of failure, and then the rest."""
    single_points = set(function.single_points_of_failure())
    without_single_points = {
        event: FALSE if event in single_points else variable(event) for event in function.support
    }
    rest = logic.substitute(function.literal, logic.graph, without_single_points)
    terms = [variable(event) for event in sorted(single_points)]
    if function.is_coherent and logic.negated_events(rest):
        # The negations cancel in the whole. Splitting it would give terms that are not coherent.
        return [*terms, rest]
    return [*terms, *logic.disjuncts(rest)]


def _connected_components(logic: PhaseLogic, roots: list[int]) -> dict[int, int]:
    """Return, for each node below the roots, the first root to which it is connected."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for node in postorder(roots, logic.children):
        for child in logic.children(node):
            neighbours[node].append(child)
            neighbours[child].append(node)
    first_root: dict[int, int] = {}
    for root in roots:
        if root not in first_root:
            first_root.update(dict.fromkeys(postorder([root], neighbours.__getitem__), root))
    return first_root
