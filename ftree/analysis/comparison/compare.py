"""`compare`: choose the top events of both sides, analyse them, and gather the differences."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ftree.analysis.common.measures import Measure
from ftree.analysis.common.options import options_to_repeat
from ftree.analysis.common.snapshot import When
from ftree.analysis.fault_tree.analyze import analyze
from ftree.analysis.fault_tree.options import MeasureOption, check_measure
from ftree.analysis.fault_tree.results import Analysis
from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.transforms.event_trees.sequences import expand_sequences
from ftree.engines.boolean.limits import Limits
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

from .differences import consequence_changes, difference_between
from .edits import edits_between
from .means import consequence_analyses, paired_sides
from .results import ROUNDING, Comparison, Difference, FrequencyChange


class _Options(NamedTuple):
    top: str | Gate | Iterable[str] | None
    mission_time: float | str | None
    at: When | Sequence[When] | None
    stage: str | None
    measure: MeasureOption | None


def compare(
    old: Model,
    new: Model | None = None,
    *,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | Sequence[When] | None = None,
    stage: str | None = None,
    measure: MeasureOption | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Comparison:
    """Compare two models, or one model at two moments.

    Both sides are solved exactly. Their minimal cut sets are subtracted as decision diagrams and
    are never listed, so there may be millions of them.

    Only figures of one measure are compared. The answer is the mean where a part of either side is
    tested or renewed. It is the unreliability where a side has time redundancy, or where only one
    side can recover from a failure.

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
    measure : {"instant", "mean"}, optional
        With "mean", the means are always compared, and the cut sets and events are ranked by their
        averages. With "instant", the mean never leads.
    jobs : int, optional
        How many cores to use. By default, all of them.
    memory : int or str, optional
        The limit on memory, in bytes or as a string such as "4GB".
    timeout : float or str, optional
        The limit on time, in seconds or as a string such as "10min".

    Returns
    -------
    Comparison
        What differs between the models, the probabilities before and after, the cut sets that were
        added and removed, and the events whose rank has changed.

    Examples
    --------
    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.1), ftree.BasicEvent("b", 0.25)
    >>> (result,) = ftree.compare(ftree.build(a), ftree.build(a & b)).results
    >>> result.gain, result.added.top(1)[0].events, result.removed.top(1)[0].events
    (0.25, ('a', 'b'), ('a',))
    """
    options = options_to_repeat(_Options(top, mission_time, at, stage, measure))
    check_measure(measure)
    moments = _moments(at, has_two_models=new is not None)
    models = old, old if new is None else new
    for model in models:
        require_model(model)
    tops, warnings = _shared_tops(*models, top, stage)
    limit_options: dict[str, Any] = {"jobs": jobs, "memory": memory, "timeout": timeout}
    shared_options = {"mission_time": mission_time, "stage": stage, "exact": True, **limit_options}
    analyze_old = partial(analyze, models[0], at=moments[0], **shared_options)
    analyze_new = partial(analyze, models[1], at=moments[-1], **shared_options)
    analyzers = analyze_old, analyze_new
    before = analyze_old(top=tops[0], measure=measure)
    after = analyze_new(top=tops[1], measure=measure)
    if len(before.results) != len(after.results):
        raise UsageError(
            Message(
                "The two sides have different top events in that stage. Choose one with {option}.",
                option=Option("top"),
            )
        )
    warnings += _side_warnings(before, after, is_one_moment=len(moments) == 1)
    pairs, mean_warnings = paired_sides((before, after), analyzers, measure)
    limits = Limits(jobs, memory, timeout)
    with limits.timed():
        differences = tuple(difference_between(*pair, measure, limits) for pair in pairs)
    warnings += [*_measure_warnings(differences), *mean_warnings, *_frequency_warnings(differences)]
    consequences: tuple[FrequencyChange, ...] = ()
    if top is None and all(model.scenarios.consequences for model in models):
        # A consequence sums every sequence, and not only those that both sides have.
        (old_sums, new_sums), mean_warnings = consequence_analyses(analyzers, measure)
        consequences = consequence_changes(old_sums, new_sums, measure)
        warnings += mean_warnings
    availability = None
    if all(model.system and model.system.top for model in models) and len(differences) == 1:
        from ftree.analysis.availability.designs import compare_designs

        availability, design_warnings = compare_designs((before, after), **limit_options)
        warnings += design_warnings
    return Comparison(
        old=replace(before, results=tuple(difference.old for difference in differences)),
        new=replace(after, results=tuple(difference.new for difference in differences)),
        options=options,
        results=differences,
        consequences=consequences,
        warnings=english_texts(warnings),
        availability=availability,
        edits=edits_between(*models, before.snapshot, after.snapshot, len(moments) == 2),
        has_unlike_periods=len(moments) == 1 and before.mission_time != after.mission_time,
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


def _measure_warnings(differences: Sequence[Difference]) -> Iterator[Problem]:
    """Warn those who read only `before`, `after` and `gain`, where these are not the answer."""
    unlike = [
        difference.name
        for difference in differences
        if difference.measure_before != difference.measure_after
        and difference.reduction is None
        and None not in (difference.before, difference.after)
    ]
    if unlike:
        message = Message(
            "For {names}, the probability of one side is an unreliability, and that of the other "
            "is an unavailability. Only figures of the same measure are compared.",
            names=Names(unlike),
        )
        yield warning(message, code="unlike-measures")
    if misleading := [change.name for change in differences if _instant_misleads(change)]:
        message = Message(
            "For {names}, the probability at the last instant and its mean do not move the same "
            "way. A part is tested or renewed, so decide by the mean.",
            names=Names(misleading),
        )
        yield warning(message, code="instant-misleads")


def _instant_misleads(difference: Difference) -> bool:
    gain, mean_gain = difference.gain, difference.mean_gain
    if not difference.is_sawtooth or gain is None or mean_gain is None:
        return False
    if difference.compared_measure == Measure.UNRELIABILITY:
        return False
    return _direction(gain) != _direction(mean_gain)


def _direction(gain: float) -> int:
    return (gain > 1 + ROUNDING) - (gain < 1 - ROUNDING)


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
