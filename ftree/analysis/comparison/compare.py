"""`compare`: choose the top events of both sides, analyse them, and gather the differences."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ftree.analysis.common.options import options_to_repeat
from ftree.analysis.common.snapshot import When
from ftree.analysis.fault_tree.analyze import analyze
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

from .differences import Side, consequence_changes, difference_between
from .results import Comparison, Difference, FrequencyChange

if TYPE_CHECKING:
    pass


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
            difference_between(Side(before, old_result), Side(after, new_result), limits)
            for old_result, new_result in zip(before.results, after.results, strict=True)
        )
    warnings += _frequency_warnings(differences)
    consequences: tuple[FrequencyChange, ...] = ()
    if top is None and all(model.scenarios.consequences for model in models):
        # A consequence sums every sequence, and not only those that both sides have.
        consequences = consequence_changes(
            analyze_old(only="probability"), analyze_new(only="probability")
        )
    availability = None
    if all(model.system and model.system.top for model in models) and len(differences) == 1:
        from ftree.analysis.availability.designs import compare_designs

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
