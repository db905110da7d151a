"""The minimal sets and the importance of a target, averaged over the period."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftree import kernel
from ftree.analysis.phased_mission.arrays import batches
from ftree.domain.events import BasicEvent
from ftree.domain.laws.arrays import Array
from ftree.engines.boolean.compile import Compiled
from ftree.engines.boolean.cut_sets import Kind, counts_by_order
from ftree.engines.boolean.limits import Limits
from ftree.engines.boolean.mean_sets import MeanSets, TimedFamily, TimeWeights

from ..exact import TargetSolver
from ..importance import (
    ImportanceTerms,
    events_by_importance,
    structural_importance,
    subsystems_by_share,
)
from ..results import Result
from .curves import ProbabilityCurve
from .integration import Nodes, nodes_for
from .period import Constant, History, Instants, Period, Variant

# A set of more events than this may be steeper than any of them, and needs shorter panels.
_LARGEST_SMOOTH_ORDER = 4
_LARGEST_POWER = 32
_BYTES_PER_NUMBER = 8


class _Logic(NamedTuple):
    """The families of minimal sets of one diagram, and the variants that have this diagram."""

    compiled: Compiled
    families: dict[Kind, kernel.Family]
    variants: list[Variant]


def with_mean_ranking(
    result: Result, curve: ProbabilityCurve, period: Period, solver: TargetSolver, limits: Limits
) -> Result:
    """Replace the sets and the importance of one instant by their averages."""
    events, logics = curve.events, _logics(curve, solver)
    nodes = _nodes(curve, logics, period)
    weights = [_weights(logic, events, nodes, period, limits) for logic in logics]
    terms = _mean_terms(logics, weights, len(events))

    sets = {}
    for kind in (listing.kind for listing in result.listings()):
        families = list(map(TimedFamily, (logic.families[kind] for logic in logics), weights))
        total = terms.cut_set_total if kind == "cut set" else None
        sets[kind] = MeanSets(kind, families, events, solver.truncation, limits, total)

    definitions: dict[str, BasicEvent] = {}
    for variant in (*curve.forms, period.final_variant):
        definitions.update(variant.tree.basic_events)
    structural = np.zeros(len(events))
    for logic, logic_weights in zip(logics, weights, strict=True):
        structural += logic_weights.shares.sum() * structural_importance(logic.compiled)
    importance = events_by_importance(
        [definitions[name] for name in events],
        terms.q,
        structural,
        terms,
        solver.stages_by_event,
        solver.thresholds,
    )

    def share_of(elements: Sequence[int]) -> float | None:
        if not terms.cut_set_total:
            return None
        touching = sum(
            share * logic.families["cut set"].total_touching(column, elements)
            for logic, logic_weights in zip(logics, weights, strict=True)
            for share, column in logic_weights.columns()
        )
        return touching / terms.cut_set_total

    return replace(
        result,
        ranked_by="mean",
        cut_sets=sets["cut set"],
        path_sets=sets.get("path set"),
        prime_implicants=sets.get("prime implicant"),
        importance=importance,
        subsystems=subsystems_by_share(events, importance, share_of),
        rare_event_sum=terms.cut_set_total,
        min_cut_upper_bound=None,
    )


def _logics(curve: ProbabilityCurve, solver: TargetSolver) -> list[_Logic]:
    # The cache gives equal logic one diagram.
    logics: dict[kernel.Diagram, _Logic] = {}
    for variant, (compiled, _) in curve.functions.items():
        if compiled.diagram not in logics:
            cut_sets = compiled.diagram.minimal_sets(compiled.roots[0], False)
            logics[compiled.diagram] = _Logic(compiled, solver.families(compiled, cut_sets), [])
        logics[compiled.diagram].variants.append(variant)
    return list(logics.values())


def _nodes(curve: ProbabilityCurve, logics: Sequence[_Logic], period: Period) -> Nodes:
    """Choose nodes that suit every event, even one that matters too little to show in Q."""
    events = curve.events
    # One event stands for all that have the same histories.
    histories = zip(*(variant.histories(events) for variant in period.variants), strict=True)
    varying = {
        by_variant: name
        for by_variant, name in zip(histories, events, strict=True)
        if not all(isinstance(history, Constant) for history in by_variant)
    }
    families = [family for logic in logics for family in logic.families.values()]
    order = max((order for family in families for order in counts_by_order(family)), default=0)

    def functions(instants: Instants) -> Array:
        q, p = instants.probabilities(list(varying.values()))
        rows = [curve.at(instants)[None], q]
        if order > _LARGEST_SMOOTH_ORDER:
            rows += [values ** min(order, _LARGEST_POWER) for values in (q, p)]
        return np.concatenate(rows)

    return nodes_for(period, period.intervals(events), functions, len(events) + len(varying))


def _weights(
    logic: _Logic, events: Sequence[str], nodes: Nodes, period: Period, limits: Limits
) -> TimeWeights:
    """Tabulate the events at the nodes where this logic is in force."""
    is_used = np.isin(nodes.variant, [period.variants.index(variant) for variant in logic.variants])
    nodes = Nodes._make(values[is_used] for values in nodes)
    factors, rows = np.ones((len(events), 2)), np.full((len(events), 2), -1)
    events_by_history: Mapping[tuple[History, ...], list[int]] = defaultdict(list)
    histories = zip(*(variant.histories(events) for variant in logic.variants), strict=True)
    for index, by_variant in enumerate(histories):
        if isinstance(by_variant[0], Constant) and len(set(by_variant)) == 1:
            factors[index] = by_variant[0]
        else:
            events_by_history[by_variant].append(index)
    for number, indices in enumerate(events_by_history.values()):
        rows[indices] = 2 * number, 2 * number + 1
    varying = [events[indices[0]] for indices in events_by_history.values()]

    shape = 2 * len(varying) + 1, len(nodes.times)
    if shape[0] * shape[1] * _BYTES_PER_NUMBER > limits.bytes - limits.budget.used:
        raise kernel.OutOfMemory("budget")
    table = np.ones(shape)
    for batch in batches(np.arange(shape[1]), len(varying)):
        groups = period.instants(nodes.variant[batch], nodes.anchors[batch], nodes.times[batch])
        for positions, instants in groups:
            columns = batch[positions]
            table[0:-1:2, columns], table[1::2, columns] = instants.probabilities(varying)
    return TimeWeights(np.clip(table, 0, 1, out=table), rows.ravel(), factors.ravel(), nodes.shares)


def _mean_terms(
    logics: Sequence[_Logic], weights: Sequence[TimeWeights], event_count: int
) -> ImportanceTerms:
    """Average each numerator and each denominator of the importance measures."""
    q, cut_set_sums = np.zeros((2, event_count))
    conditionals, weighted_conditionals = np.zeros((2, event_count, 3))
    top = cut_set_total = 0.0
    for logic, logic_weights in zip(logics, weights, strict=True):
        compiled, cut_sets = logic.compiled, logic.families["cut set"]
        for shares, elements in logic_weights.blocks():
            block_q, block_p = elements[0::2].copy(), elements[1::2].copy()
            top += float((shares * compiled.evaluate(block_q, block_p)).sum())
            q += (shares * block_q).sum(axis=1)
            for share, column in zip(shares.tolist(), elements.T.copy(), strict=True):
                cut_set_total += share * cut_sets.total(column)
                cut_set_sums += share * cut_sets.total_by_element(column)[::2]
                for values in _conditionals(compiled, column):
                    conditionals += share * values
                    weighted_conditionals += (share * column[0::2, None]) * values
    return ImportanceTerms(
        q=np.minimum(q, 1),
        top=top,
        top_if_failed=conditionals[:, 0],
        top_if_working=conditionals[:, 1],
        birnbaum=conditionals[:, 2],
        critical=weighted_conditionals[:, 2],
        top_and_failed=weighted_conditionals[:, 0],
        cut_set_sums=cut_set_sums,
        cut_set_total=cut_set_total,
    )


def _conditionals(compiled: Compiled, weights: Array) -> Iterator[Array]:
    q, p = weights[0::2].copy(), weights[1::2].copy()
    return (compiled.diagram.condition(root, q, p) for root in compiled.summed_roots)
