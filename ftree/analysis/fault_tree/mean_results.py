"""Decides which results get their means over the mission, and attaches those means."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.expressions import MISSION_TIME, operations_in
from ftree.domain.targets import Target
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.messages import (
    LimitError,
    Message,
    Names,
    Option,
    Problem,
    Text,
    UsageError,
    sentences,
    warning,
)

from .exact import TargetSolver
from .options import MeasureOption
from .results import ConsequenceResult, Result
from .sequence_frequencies import FAILURES, Frequencies, cause_of_failure, hours_in

if TYPE_CHECKING:
    from .means.finder import MeanFinder

# A mean probability, and a mean frequency. Either may be unknown.
_Means = tuple[float | None, float | None]

# Means that were not asked for may take this share of the time that is left.
_OPTIONAL_TIME_SHARE = 0.5
_TARGETS_AT_ONCE = 32
_INSTANT, _MEAN = Option("measure", "instant"), Option("measure", "mean")
_NO_DIAGRAM = Message("A mean needs the whole decision diagram, which does not fit the limits.")


def with_means(
    results: Sequence[Result],
    consequences: Sequence[ConsequenceResult],
    solver: TargetSolver,
    frequencies: Frequencies,
    measure: MeasureOption | None,
    limits: Limits,
    warnings: list[Problem],
    is_required: bool = False,
) -> tuple[list[Result], tuple[ConsequenceResult, ...]]:
    """Return the results and the consequences with their means, where `measure` calls for them.

    With "mean", or if the mean `is_required`, every result gets one, and it is an error if it
    cannot be found. Otherwise that only adds to the `warnings`.
    """
    snapshot = solver.snapshot
    sequences = {sequence.key: sequence for sequence in snapshot.sequences}
    summed = {row.name: [sequences[key] for key in row.sequences] for row in consequences}
    targets = [result.target for result in results]
    every = {*targets, *(target for parts in summed.values() for target in parts)}
    leading = {
        target
        for target in every
        if measure == "mean" or _is_sawtooth(target, snapshot, frequencies)
    }
    wanted = every if is_required else leading
    if not wanted:
        return list(results), tuple(consequences)
    summed = {name: parts for name, parts in summed.items() if not wanted.isdisjoint(parts)}
    needed = [target for target in targets if target in wanted]
    needed += [target for parts in summed.values() for target in parts]
    instants = [frequencies.result_of(target) for target in dict.fromkeys(needed)]
    instants = [result for result in instants if result.probability is not None]

    ranked: dict[Target, Result] = {}
    if _is_constant(snapshot):
        means = {result.target: _as_means(result, frequencies) for result in instants}
    elif measure == "mean" or is_required:
        to_rank = results if measure == "mean" else []
        means, ranked = _required_means(instants, to_rank, solver, frequencies, limits)
    else:
        means = _optional_means(instants, solver, frequencies, limits, warnings)

    new_results = []
    for result in results:
        if result.target in wanted and result.target in means:
            probability, frequency = means[result.target]
            result = replace(
                ranked.get(result.target, result),
                mean_probability=probability,
                mean_frequency=frequency,
                mean_leads=measure != "instant" and result.target in leading,
                ranked_by="mean" if measure == "mean" else "instant",
            )
        new_results.append(result)
    if measure is None and snapshot.time > 0:
        warnings += _instant_warnings([result for result in results if result.target in leading])
    if means and snapshot.chosen_stage is not None:
        description = Message(
            'Each mean is over only the time in which stage "{stage}" runs.', stage=snapshot.stage
        )
        warnings.append(warning(description, code="mean-of-one-stage"))
    return new_results, tuple(
        _summed(row, summed[row.name], means, frequencies) if row.name in summed else row
        for row in consequences
    )


def _is_sawtooth(target: Target, snapshot: Snapshot, frequencies: Frequencies) -> bool:
    """Return whether a part is tested or renewed, under a target or under what initiates it."""
    parts = frequencies.leading_to(target)
    parts += [Target(part.start, part.start) for part in parts if part.start]
    return any(behaviour_of(snapshot, part).is_sawtooth for part in parts)


def _is_constant(snapshot: Snapshot) -> bool:
    """Return whether every mean is the value at the instant."""
    if snapshot.time == 0:
        return True
    tree = snapshot.tree
    expressions = [
        *(event.probability for event in tree.basic_events.values()),
        *(parameter.value for parameter in tree.parameters.values()),
    ]
    operations = (operation for value in expressions for operation in operations_in(value))
    return not snapshot.laws and all(step.name != MISSION_TIME.name for step in operations)


def _as_means(result: Result, frequencies: Frequencies) -> _Means:
    frequency = frequencies.of_sequence(result.target)
    return result.probability, frequency.value if frequency else None


def _groups(results: Sequence[Result]) -> Iterator[list[Target]]:
    for first in range(0, len(results), _TARGETS_AT_ONCE):
        yield [result.target for result in results[first : first + _TARGETS_AT_ONCE]]


def _required_means(
    instants: Sequence[Result],
    results: Sequence[Result],
    solver: TargetSolver,
    frequencies: Frequencies,
    limits: Limits,
) -> tuple[dict[Target, _Means], dict[Target, Result]]:
    """Return the means, and the results whose sets and importance are replaced by averages."""
    from .means.finder import MeanFinder

    advice = Message("{option} gives the figures of one instant.", option=_INSTANT)
    if estimated := [result for result in instants if not _has_diagram(result)]:
        raise LimitError(sentences(_not_found([estimated[0].target]), _NO_DIAGRAM, advice))
    finder = MeanFinder(solver.snapshot, frequencies, limits, solver.diagram_cache, False)
    means: dict[Target, _Means] = {}
    ranked = {}
    with_sets = {result.target: result for result in results if result.cut_sets is not None}
    for group in _groups(instants):
        try:
            for part in _parts_that_fit(finder, group, means):
                for target in filter(with_sets.__contains__, part):
                    if with_sets[target].fallback:
                        raise LimitError(_NO_DIAGRAM)
                    ranked[target] = finder.ranked(with_sets[target], solver)
        except UsageError as error:
            raise UsageError(sentences(_not_found(group), error.description, advice)) from None
        except (*STOPS, LimitError) as error:
            cause = cause_of_failure(error, limits)
            raise LimitError(sentences(_not_found(group), cause, advice)) from None
    return means, ranked


def _parts_that_fit(
    finder: "MeanFinder", group: list[Target], means: dict[Target, _Means]
) -> Iterator[list[Target]]:
    """Add the means of a group, or of one target at a time if that fails. Yield what was added."""
    if len(group) > 1:
        try:
            means.update(zip(group, finder.means(group), strict=True))
        except FAILURES:
            pass
        else:
            yield group
            return
    for target in group:
        (means[target],) = finder.means([target])
        yield [target]


def _optional_means(
    instants: Sequence[Result],
    solver: TargetSolver,
    frequencies: Frequencies,
    limits: Limits,
    warnings: list[Problem],
) -> dict[Target, _Means]:
    """Return the means that fit the limits, and warn of the others."""
    from .means.finder import MeanFinder

    failures: dict[Text, list[Target]] = {}
    for result in instants:
        if not _has_diagram(result):
            failures.setdefault(_NO_DIAGRAM, []).append(result.target)
    # A sweep runs this in several threads, so it needs a deadline of its own.
    optional_limits = limits.for_optional_work(limits.bytes)
    means: dict[Target, _Means] = {}
    with optional_limits.share(_OPTIONAL_TIME_SHARE):
        # A diagram keeps the limits that it was built with, so these must not enter a shared cache.
        finder = MeanFinder(solver.snapshot, frequencies, optional_limits, None, True)
        groups = list(_groups(list(filter(_has_diagram, instants))))
        for group in groups:
            try:
                optional_limits.budget.check()
                means.update(zip(group, finder.means(group), strict=True))
            except FAILURES as error:
                if len(group) > 1:
                    groups += [[target] for target in group]
                else:
                    failures.setdefault(cause_of_failure(error, limits), []).extend(group)
    effect = Message(
        "The figures are those of one instant, which misleads where parts are tested or renewed. "
        "{option} gives the mean all the work that the limits allow.",
        option=_MEAN,
    )
    for cause, targets in failures.items():
        warnings.append(
            warning(sentences(_not_found(targets), cause, effect), code="mean-not-found")
        )
    return means


def _has_diagram(result: Result) -> bool:
    """Return whether the diagram of a result fitted, even if its sets did not."""
    return not (result.fallback and result.interval)


def _not_found(targets: Sequence[Target]) -> Message:
    names = Names(target.key for target in targets)
    return Message("The mean over the mission cannot be found for {names}.", names=names)


def _instant_warnings(results: Sequence[Result]) -> Iterator[Problem]:
    """Warn of what is of one instant in results whose mean leads."""
    results = [result for result in results if result.probability is not None]
    if names := [result.target.key for result in results if result.importance]:
        description = Message(
            "Parts under {names} are tested or renewed, but the cut sets and the importance are "
            "ranked at one instant. To rank them by their averages, give {option}.",
            names=Names(names),
            option=_MEAN,
        )
        yield warning(description, code="ranking-of-one-instant")
    if names := [result.target.key for result in results if result.uncertainty]:
        description = Message(
            "The samples of {names} show the probability at one instant, and not its mean over "
            "the mission.",
            names=Names(names),
        )
        yield warning(description, code="samples-of-one-instant")


def _summed(
    consequence: ConsequenceResult,
    sequences: Sequence[Target],
    means: Mapping[Target, _Means],
    frequencies: Frequencies,
) -> ConsequenceResult:
    """Return a consequence with the sums of the means of its sequences, if all are known."""
    if not all(sequence in means for sequence in sequences):
        return consequence
    if consequence.probability is not None:
        total = math.fsum(means[sequence][0] or 0 for sequence in sequences)
        consequence = replace(consequence, mean_probability=min(total, 1))
    if consequence.frequency is not None:
        terms = []
        for sequence in sequences:
            instant = frequencies.of_sequence(sequence)
            assert instant
            scale = hours_in(consequence.frequency_unit) / hours_in(instant.unit)
            terms.append((means[sequence][1] or 0) * scale)
        consequence = replace(consequence, mean_frequency=math.fsum(terms))
    return consequence
