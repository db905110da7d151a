"""What differs between two results: probabilities, frequencies, cut sets and ranks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ftree import kernel
from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.ratios import gain_of
from ftree.analysis.fault_tree.importance import EventImportance, ranks_of
from ftree.analysis.fault_tree.results import Analysis, ConsequenceResult, Result
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.names import natural_sort_key
from ftree.engines.boolean.compile import compile_graph
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import Graph, variable
from ftree.engines.logic.translation import translate

from .figures import Figures, figure_changes, probability_change
from .results import Contribution, Contributions, Difference, FrequencyChange, RankChange


class Side(NamedTuple):
    """The result of one top event, and the analysis that it belongs to."""

    analysis: Analysis
    result: Result
    # The same top event with its importance averaged over the period, if the mean leads.
    averaged: Result | None = None

    @property
    def figures(self) -> Figures:
        return Figures.of(self.result, self.analysis.mission_time)

    @property
    def is_sawtooth(self) -> bool:
        return behaviour_of(self.analysis.snapshot, self.result.target).is_sawtooth

    @property
    def events(self) -> list[str]:
        return list(self.result.importance or ())


def difference_between(old: Side, new: Side, measure: str | None, limits: Limits) -> Difference:
    """Return what has changed in one top event."""
    events = sorted({*old.events, *new.events}, key=natural_sort_key)
    row_of = {name: row for row, name in enumerate(events)}
    graph = Graph(len(events))
    for side in (old, new):
        # Each side has its own literals, since a basic event of one may be a gate of the other.
        literals = {name: variable(row_of[name]) for name in side.events}
        graph.roots += translate(side.analysis.model, [side.result.target.gate], graph, literals)
    diagram, (old_root, new_root) = compile_graph(graph, limits)
    removed = _ranked_sets(diagram.cut_set_difference(old_root, new_root), old, events, limits)
    added = _ranked_sets(diagram.cut_set_difference(new_root, old_root), new, events, limits)
    name, change = new.result.target.key, probability_change(old.figures, new.figures)
    return Difference(
        old=old.result,
        new=new.result,
        name=name,
        before=old.result.probability,
        after=new.result.probability,
        gain=change.gain if change else None,
        reduction=change.reduction if change else None,
        frequency=_frequency_change(name, old.result, new.result, measure),
        added=added,
        removed=removed,
        events=tuple(rank_changes(old.result.importance or {}, new.result.importance or {})),
        figures=tuple(figure_changes(old.figures, new.figures, measure)),
        contributions=contributions_between(old.averaged or old.result, new.averaged or new.result),
        is_sawtooth=old.is_sawtooth or new.is_sawtooth,
    )


def _ranked_sets(
    family: kernel.Family, side: Side, events: Sequence[str], limits: Limits
) -> MinimalSets:
    """Return cut sets that are ranked by the probabilities of one side."""
    assert side.result.cut_sets is not None
    return side.result.cut_sets.with_family(family, events, limits)


def contributions_between(old: Result, new: Result) -> Contributions | None:
    """Return what each event and subsystem contributes, or None if a side has no data."""
    old_total, new_total = (
        result.cut_sets.total_probability if result.cut_sets else None for result in (old, new)
    )
    if old_total is None or new_total is None:
        return None

    def contributions(
        shares: Callable[[Result], Mapping[str | None, float | None]],
    ) -> tuple[Contribution, ...]:
        before = {name: (share or 0) * old_total for name, share in shares(old).items()}
        after = {name: (share or 0) * new_total for name, share in shares(new).items()}
        rows = (
            Contribution(name=name, label="", before=before.get(name), after=after.get(name))
            for name in after | before
        )
        return tuple(sorted(rows, key=lambda row: -float(f"{abs(row.increase):.9g}")))

    events = {**(old.importance or {}), **(new.importance or {})}
    return Contributions(
        are_means=new.ranked_by == "mean",
        total_before=old_total,
        total_after=new_total,
        events=tuple(
            replace(row, label=events[row.name or ""].label) for row in contributions(_event_shares)
        ),
        subsystems=contributions(_subsystem_shares),
    )


def _event_shares(result: Result) -> Mapping[str | None, float | None]:
    return {name: row.fussell_vesely for name, row in (result.importance or {}).items()}


def _subsystem_shares(result: Result) -> Mapping[str | None, float | None]:
    return {name: row.share for name, row in (result.subsystems or {}).items()}


def consequence_changes(
    before: Analysis, after: Analysis, measure: str | None
) -> tuple[FrequencyChange, ...]:
    """Return the change in the frequency of each consequence that both sides have."""
    earlier = {consequence.name: consequence for consequence in before.consequences}
    changes = (
        _frequency_change(later.name, earlier[later.name], later, measure)
        for later in after.consequences
        if later.name in earlier
    )
    return tuple(filter(None, changes))


def _frequency_change(
    name: str, old: Result | ConsequenceResult, new: Result | ConsequenceResult, measure: str | None
) -> FrequencyChange | None:
    """Return the change in the new side's unit, or None if the sides cannot be compared."""
    units = old.frequency_unit, new.frequency_unit
    if old.frequency is None or new.frequency is None or units.count(None) == 1:
        return None
    old_hours, new_hours = (TIME_UNITS[unit].hours if unit else 1 for unit in units)
    before = old.frequency * (new_hours / old_hours)
    mean_before = mean_after = None
    if old.mean_frequency is not None and new.mean_frequency is not None:
        mean_before, mean_after = old.mean_frequency * (new_hours / old_hours), new.mean_frequency
    return FrequencyChange(
        name=name,
        before=before,
        after=new.frequency,
        gain=gain_of(before, new.frequency),
        unit=new.frequency_unit,
        method=new.method if old.method == "exact" else old.method,
        mean_before=mean_before,
        mean_after=mean_after,
        mean_gain=gain_of(mean_before, mean_after),
        mean_leads=mean_after is not None and measure != "instant",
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
