"""What a change does: the comparison of two models, or of one model at two times."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ftree import kernel
from ftree.domain.events import Gate
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.model import Model, require_model
from ftree.domain.names import natural_sort_key
from ftree.domain.transforms.event_trees.sequences import expand_sequences
from ftree.engines.boolean.compile import compile_graph
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation, element_weights
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import Graph, variable
from ftree.engines.logic.translation import translate
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import (
    Message,
    Names,
    Option,
    Problem,
    UsageError,
    english_texts,
    problems_behind,
    warning,
)
from ftree.registry import Displayed

from .common.options import Options, options_to_repeat
from .common.ratios import gain_of
from .common.snapshot import When
from .fault_tree.analyze import analyze
from .fault_tree.importance import EventImportance, Significance, ranks_of
from .fault_tree.results import Analysis, ConsequenceResult, Result

if TYPE_CHECKING:
    from .availability.results import Availability


@dataclass(frozen=True, kw_only=True)
class RankChange:
    """An event whose rank, level or significance has changed.

    A value is None on a side whose tree does not have the event.
    """

    event: str
    label: str
    rank_before: int | None
    rank_after: int | None
    level_before: int | None
    level_after: int | None
    significance_before: Significance | None
    significance_after: Significance | None
    fussell_vesely_before: float | None
    fussell_vesely_after: float | None


@dataclass(frozen=True, kw_only=True)
class FrequencyChange:
    """The frequency of a sequence or a consequence before and after, both in one `unit`."""

    name: str
    before: float
    after: float
    gain: float | None
    unit: str | None
    # "estimate" if either side is an estimate.
    method: str


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One top event before and after.

    The `added` cut sets have the probabilities of the new side, and the `removed` ones have those
    of the old side.
    """

    old: Result = field(repr=False)
    new: Result = field(repr=False)
    name: str
    before: float | None
    after: float | None
    # after / before. It is below 1 if the top event has become less likely.
    gain: float | None
    # before - after.
    reduction: float | None
    # Only for a sequence whose initiating event has a frequency.
    frequency: FrequencyChange | None
    added: MinimalSets
    removed: MinimalSets
    events: tuple[RankChange, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Comparison(Displayed):
    """The result of `compare`.

    Attributes
    ----------
    old, new : Analysis
        The analysis of each side.
    results : tuple
        One entry for each top event that both sides have. It has the `name`, the probabilities
        `before` and `after`, their ratio `gain` and their difference `reduction`, the cut sets
        `added` and `removed`, and the `events` whose rank has changed.
    consequences : tuple
        The frequency of each consequence of the event trees, `before` and `after`.
    availability : pair of Availability, or None
        Before and after, for two system files whose elements are all repaired.
    warnings : tuple of str
        What the reader of the comparison should know.

    Examples
    --------
    >>> import ftree
    >>> model = ftree.build(ftree.BasicEvent("pump", 0.2))
    >>> comparison = ftree.compare(model, ftree.what_if(model, {"pump": 0.1}))
    >>> comparison.old.probability, comparison.results[0].gain
    (0.2, 0.5)
    """

    old: Analysis
    new: Analysis
    options: Options = field(repr=False)
    results: tuple[Difference, ...]
    consequences: tuple[FrequencyChange, ...]
    warnings: tuple[str, ...]
    availability: "tuple[Availability, Availability] | None" = None

    @property
    def frequencies(self) -> tuple[FrequencyChange, ...]:
        """The changes of the consequences, and then those of the sequences."""
        sequences = (result.frequency for result in self.results if result.frequency)
        return (*self.consequences, *sequences)

    @property
    def files(self) -> tuple[str, ...]:
        """The input files, which `export` must not overwrite."""
        return (*self.old.model.checksums, *self.new.model.checksums)


class _Options(NamedTuple):
    top: str | Gate | Iterable[str] | None
    mission_time: float | str | None
    at: When | Sequence[When] | None
    stage: str | None


def compare(
    old: Model,
    new: Model | None = None,
    *,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | Sequence[When] | None = None,
    stage: str | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Comparison:
    """Compare two models, or one model at two moments.

    Both sides are solved exactly. Their minimal cut sets are subtracted as decision diagrams and
    are never listed, so there may be millions of them.

    Parameters
    ----------
    old : Model
        The model before the change.
    new : Model, optional
        The model after the change. It may be left out if `at` is a pair.
    top : str, Gate or list of str, optional
        The gates or sequences to compare. By default, every top event that both sides have.
    mission_time : float or str, optional
        In hours, or a string such as "30d". By default, each model's own.
    at : float, str, date, or a pair of those, optional
        One moment for both sides, or a moment for each side.
    stage : str, optional
        Compare the trees of this stage.
    jobs : int, optional
        How many cores to use. By default, all of them.
    memory : int or str, optional
        The limit on memory, in bytes or as a string such as "4GB".
    timeout : float or str, optional
        The limit on time, in seconds or as a string such as "10min".

    Returns
    -------
    Comparison
        The probabilities before and after, the cut sets that were added and removed, and the
        events whose rank has changed.

    Examples
    --------
    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.1), ftree.BasicEvent("b", 0.25)
    >>> (result,) = ftree.compare(ftree.build(a), ftree.build(a & b)).results
    >>> result.gain, result.added.top(1)[0].events, result.removed.top(1)[0].events
    (0.25, ('a', 'b'), ('a',))
    """
    options = options_to_repeat(_Options(top, mission_time, at, stage))
    moments = _moments(at, has_two_models=new is not None)
    models = old, old if new is None else new
    for model in models:
        require_model(model)
    tops, warnings = _shared_tops(*models, top, stage)
    limit_options: dict[str, Any] = {"jobs": jobs, "memory": memory, "timeout": timeout}
    shared_options = {"mission_time": mission_time, "stage": stage, "exact": True, **limit_options}
    analyze_old = partial(analyze, models[0], at=moments[0], **shared_options)
    analyze_new = partial(analyze, models[1], at=moments[-1], **shared_options)
    before, after = analyze_old(top=tops[0]), analyze_new(top=tops[1])
    if len(before.results) != len(after.results):
        raise UsageError(
            Message(
                "The two sides have different top events in that stage. Choose one with {option}.",
                option=Option("top"),
            )
        )
    warnings += _side_warnings(before, after, is_one_moment=len(moments) == 1)
    limits = Limits(jobs, memory, timeout)
    with limits.timed():
        differences = tuple(
            _difference(_Side(before, old_result), _Side(after, new_result), limits)
            for old_result, new_result in zip(before.results, after.results, strict=True)
        )
    warnings += _frequency_warnings(differences)
    consequences: tuple[FrequencyChange, ...] = ()
    if top is None and all(model.scenarios.consequences for model in models):
        # A consequence sums every sequence, and not only those that both sides have.
        consequences = _consequence_changes(
            analyze_old(only="probability"), analyze_new(only="probability")
        )
    availability = None
    if all(model.system and model.system.top for model in models) and len(differences) == 1:
        from .availability.designs import compare_designs

        availability, design_warnings = compare_designs((before, after), **limit_options)
        warnings += design_warnings
    return Comparison(
        old=before,
        new=after,
        options=options,
        results=differences,
        consequences=consequences,
        warnings=english_texts(warnings),
        availability=availability,
    )


def _moments(at: When | Sequence[When] | None, has_two_models: bool) -> Sequence[When | None]:
    moments = list(at) if isinstance(at, Sequence) and not isinstance(at, str) else [at]
    if len(moments) not in (1, 2):
        raise UsageError(Message("Give one moment for both sides, or one for each side."))
    if len(moments) == 1 and not has_two_models:
        raise UsageError(
            Message("There is nothing to compare. Give a second model, or two moments.")
        )
    return moments


def _shared_tops(
    old: Model, new: Model, top: str | Gate | Iterable[str] | None, stage: str | None
) -> tuple[Sequence[list[str] | None], list[Problem]]:
    """Return the top events to analyse on each side, where None leaves the choice to the stage."""
    if top is not None:
        return [_target_keys(old, top)] * 2, []
    stage_has_top = any(other.name == stage and other.top for other in (*old.stages, *new.stages))
    if stage_has_top and not (old.scenarios.trees or new.scenarios.trees):
        return [None, None], []
    old_tops, new_tops = _target_keys(old, None), _target_keys(new, None)
    if len(old_tops) == len(new_tops) == 1:
        return [old_tops, new_tops], []
    # A top gate of one side may be an inner gate of the other.
    on_both_sides = {*old_tops, *old.gates} & {*new_tops, *new.gates}
    all_tops = dict.fromkeys([*old_tops, *new_tops])
    shared = [name for name in all_tops if name in on_both_sides]
    if not shared:
        raise UsageError(Message("The two models have no top gate in common."))
    warnings = []
    if unshared := [name for name in all_tops if name not in on_both_sides]:
        message = Message("Only one side has these top gates: {gates}.", gates=Names(unshared))
        warnings.append(warning(message, code="top-on-one-side"))
    return [shared, shared], warnings


def _target_keys(model: Model, top: str | Gate | Iterable[str] | None) -> list[str]:
    return [target.key for target in expand_sequences(model, top).chosen]


def _side_warnings(before: Analysis, after: Analysis, is_one_moment: bool) -> Iterator[Problem]:
    """Yield the warnings of both analyses. One that only one side has names its side."""
    if is_one_moment and before.mission_time != after.mission_time:
        message = Message(
            "The two sides are taken at different times, {before:,.10g} h and {after:,.10g} h. "
            "For a fair comparison, give one mission time.",
            before=before.mission_time,
            after=after.mission_time,
        )
        yield warning(message, code="different-mission-times")
    old_warnings, new_warnings = problems_behind(before.warnings), problems_behind(after.warnings)
    for problem in old_warnings:
        yield problem if problem in new_warnings else problem.within(Message("Before"))
    for problem in new_warnings:
        yield problem if problem in old_warnings else problem.within(Message("After"))


def _frequency_warnings(differences: Sequence[Difference]) -> Iterator[Problem]:
    names = [
        difference.name
        for difference in differences
        if not difference.frequency and (difference.old.frequency or difference.new.frequency)
    ]
    if names:
        message = Message(
            "The frequencies of {sequences} are not compared, because one side lacks a unit or a "
            "value.",
            sequences=Names(names),
        )
        yield warning(message, code="frequencies-not-compared")


class _Side(NamedTuple):
    """The result of one top event, and the analysis that it belongs to."""

    analysis: Analysis
    result: Result

    @property
    def events(self) -> list[str]:
        return list(self.result.importance or ())


def _difference(old: _Side, new: _Side, limits: Limits) -> Difference:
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
    family: kernel.Family, side: _Side, row_of: Mapping[str, int], limits: Limits
) -> MinimalSets:
    """Return cut sets that are ranked by the probabilities of one side."""
    q, p = np.zeros((2, len(row_of)))
    rows = [row_of[name] for name in side.events]
    evaluator = evaluator_at(side.analysis.model, side.analysis.mission_time)
    q[rows], p[rows] = evaluator.probabilities(side.events)
    weights = None if side.result.probability is None else element_weights(q, p)
    total = side.result.rare_event_sum
    return MinimalSets("cut set", family, list(row_of), weights, Truncation(), limits, total)


def _consequence_changes(before: Analysis, after: Analysis) -> tuple[FrequencyChange, ...]:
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
