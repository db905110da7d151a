"""What differs between two results: probabilities, frequencies, cut sets and ranks."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ftree import kernel
from ftree.analysis.common.ratios import gain_of
from ftree.analysis.fault_tree.importance import EventImportance, ranks_of
from ftree.analysis.fault_tree.results import Analysis, ConsequenceResult, Result
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.names import natural_sort_key
from ftree.engines.boolean.compile import compile_graph
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation, element_weights
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import Graph, variable
from ftree.engines.logic.translation import translate
from ftree.engines.markov.evaluation import evaluator_at

from .results import Difference, FrequencyChange, RankChange


class Side(NamedTuple):
    """The result of one top event, and the analysis that it belongs to."""

    analysis: Analysis
    result: Result

    @property
    def events(self) -> list[str]:
        return list(self.result.importance or ())


def difference_between(old: Side, new: Side, limits: Limits) -> Difference:
    """Return what has changed in one top event."""
    events = sorted({*old.events, *new.events}, key=natural_sort_key)
    row_of = {name: row for row, name in enumerate(events)}
    graph = Graph(len(events))
    for side in (old, new):
        # Each side has its own literals, since a basic event of one may be a gate of the other.
        literals = {name: variable(row_of[name]) for name in side.events}
        graph.roots += translate(side.analysis.model, [side.result.target.gate], graph, literals)
    diagram, (old_root, new_root) = compile_graph(graph, limits)
    removed = _ranked_sets(diagram.cut_set_difference(old_root, new_root), old, row_of, limits)
    added = _ranked_sets(diagram.cut_set_difference(new_root, old_root), new, row_of, limits)
    name, before, after = new.result.target.key, old.result.probability, new.result.probability
    return Difference(
        old=old.result,
        new=new.result,
        name=name,
        before=before,
        after=after,
        gain=gain_of(before, after),
        reduction=None if before is None or after is None else before - after,
        frequency=_frequency_change(name, old.result, new.result),
        added=added,
        removed=removed,
        events=tuple(rank_changes(old.result.importance or {}, new.result.importance or {})),
    )


def _ranked_sets(
    family: kernel.Family, side: Side, row_of: Mapping[str, int], limits: Limits
) -> MinimalSets:
    """Return cut sets that are ranked by the probabilities of one side."""
    q, p = np.zeros((2, len(row_of)))
    rows = [row_of[name] for name in side.events]
    evaluator = evaluator_at(side.analysis.model, side.analysis.mission_time)
    q[rows], p[rows] = evaluator.probabilities(side.events)
    weights = None if side.result.probability is None else element_weights(q, p)
    total = side.result.rare_event_sum
    return MinimalSets("cut set", family, list(row_of), weights, Truncation(), limits, total)


def consequence_changes(before: Analysis, after: Analysis) -> tuple[FrequencyChange, ...]:
    """Return the change in the frequency of each consequence that both sides have."""
    earlier = {consequence.name: consequence for consequence in before.consequences}
    changes = (
        _frequency_change(later.name, earlier[later.name], later)
        for later in after.consequences
        if later.name in earlier
    )
    return tuple(filter(None, changes))


def _frequency_change(
    name: str, old: Result | ConsequenceResult, new: Result | ConsequenceResult
) -> FrequencyChange | None:
    """Return the change in the new side's unit, or None if the sides cannot be compared."""
    units = old.frequency_unit, new.frequency_unit
    if old.frequency is None or new.frequency is None or units.count(None) == 1:
        return None
    old_hours, new_hours = (TIME_UNITS[unit].hours if unit else 1 for unit in units)
    before = old.frequency * (new_hours / old_hours)
    return FrequencyChange(
        name=name,
        before=before,
        after=new.frequency,
        gain=gain_of(before, new.frequency),
        unit=new.frequency_unit,
        method=new.method if old.method == "exact" else old.method,
    )


def rank_changes(
    old: Mapping[str, EventImportance], new: Mapping[str, EventImportance]
) -> list[RankChange]:
    """Return the events that have moved, the largest change in Fussell-Vesely first."""
    old_ranks, new_ranks, changes = ranks_of(old), ranks_of(new), []
    for name in {**new, **old}:
        before, after = old.get(name), new.get(name)
        change = RankChange(
            event=name,
            label=(after or old[name]).label,
            rank_before=old_ranks.get(name),
            rank_after=new_ranks.get(name),
            level_before=before.level if before else None,
            level_after=after.level if after else None,
            significance_before=before.significance if before else None,
            significance_after=after.significance if after else None,
            fussell_vesely_before=before.fussell_vesely if before else None,
            fussell_vesely_after=after.fussell_vesely if after else None,
        )
        if (
            change.rank_before != change.rank_after
            or change.level_before != change.level_after
            or change.significance_before != change.significance_after
        ):
            changes.append(change)
    return sorted(changes, key=_size_of_move, reverse=True)


def _size_of_move(change: RankChange) -> float:
    # Rounding keeps the order of moves that differ only by rounding errors.
    return round(abs((change.fussell_vesely_after or 0) - (change.fussell_vesely_before or 0)), 12)
