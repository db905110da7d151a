"""The analysis of a fault tree at one point in time: probability, minimal sets and importance."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from ftree.analysis.common.options import Options, options_to_repeat
from ftree.analysis.common.snapshot import Snapshot, When
from ftree.analysis.common.snapshot_choice import snapshot_of
from ftree.analysis.common.warnings import coarse_splits_at, sampling_gaps
from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.engines.boolean.cut_sets import Truncation
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.messages import (
    Message,
    Names,
    PluralMessage,
    Problem,
    UsageError,
    english_texts,
    sentences,
    warning,
)

from .exact import TargetSolver
from .importance import Thresholds
from .mean_results import with_means
from .options import AnalysisOptions, check_mean, check_measure, check_only, sampling_of
from .reliability import with_reliability
from .result_warnings import element_of, overlap_warnings
from .results import Analysis, CrossCheck, Result
from .solve import event_probabilities, solve_targets
from .stage_levels import stages_of_events
from .substitutions import with_cut_sets_rewritten
from .uncertainty import Method

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ftree.analysis.common.requirements import Requirement

_MOST_NAMES_SHOWN = 100
# The levels may take this share of the time that is left.
_LEVELS_TIME_SHARE = 0.3


def analyze(
    model: Model,
    *,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | None = None,
    stage: str | None = None,
    measure: Literal["instant", "mean"] | None = None,
    max_order: int | None = None,
    cutoff: float | None = None,
    only: Literal["probability"] | None = None,
    path_sets: bool = False,
    prime_implicants: bool = False,
    fv_threshold: float | None = None,
    raw_threshold: float | None = None,
    cross_check: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    sampling: Method | None = None,
    explain: str | Iterable[str] | None = None,
    require: str | float | Iterable[str] | None = None,
    exact: bool = False,
    executor: "Executor | None" = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Analysis:
    """Find the exact probability, minimal cut sets and importance of each top event and sequence.

    A minimal cut set is a smallest set of basic events that causes the top event when no other
    event occurs. The probability comes from a binary decision diagram (BDD). The sets come from
    Rauzy's minimal-solutions algorithm on that diagram.

    Parameters
    ----------
    model : Model
        The model, from `load` or `build`.
    top : str, Gate or iterable of str, optional
        The gates or sequences to analyse. By default, every top gate and sequence.
    mission_time : float or str, optional
        In hours, or a string such as "30d". By default, the model's own mission time.
    at : float, str or date, optional
        The time or date at which to analyse a tree that changes. By default, the mission's end.
    stage : str, optional
        Analyse the tree as it is at the end of this stage.
    measure : {"instant", "mean"}, optional
        With "mean", each result has its `mean_probability`, and the sets and the importance are
        averages from 0 to the time of the analysis. Otherwise they are those of that instant, and
        the mean is found only where a part is tested or renewed. It then leads, unless "instant"
        is given.
    max_order : int, optional
        Keep only the sets of at most this many events.
    cutoff : float, optional
        Keep only the sets of this probability or more. Neither `max_order` nor `cutoff` changes
        the probability or the importance.
    only : {"probability"}, optional
        Find no sets and no importance, which is quicker.
    path_sets : bool
        Find the minimal path sets too.
    prime_implicants : bool
        Find the prime implicants too. They keep the events that must not occur.
    fv_threshold : float, optional
        The Fussell-Vesely importance from which an event is significant. By default, 0.005.
    raw_threshold : float, optional
        The risk achievement worth (RAW) from which an event is significant. By default, 2.
    cross_check : bool
        Check each result by an independent calculation. This needs the package pyeda.
    samples : int, optional
        Sample the random deviates this many times, and give each result its `uncertainty`.
    seed : int, optional
        The seed of the samples. By default, 0.
    sampling : {"latin-hypercube", "monte-carlo"}, optional
        The sampling method. By default, Latin hypercube.
    explain : str or iterable of str, optional
        The classical hand methods whose steps to show in `explanations`.
    require : str, float or iterable of str, optional
        Conditions such as "reliability>=0.8". Their verdicts are in `requirements`.
    exact : bool
        Raise LimitError if a top event does not fit the memory or the time. By default such a top
        event gets the method "estimate", with a 99% `interval`.
    executor : concurrent.futures.Executor, optional
        Runs the top events, sequences and batches of samples as its tasks.
    jobs : int, optional
        The number of cores to use. By default, all of them.
    memory : int or str, optional
        The memory limit, in bytes or as a string such as "4GB". By default, 80% of the free memory.
    timeout : float or str, optional
        The time limit, in seconds or as a string such as "5min".

    Returns
    -------
    Analysis
        One `Result` for each top event and sequence.

    Raises
    ------
    UsageError
        If an option is wrong, or names something that the model does not have.
    ModelError
        If a value in the model is not valid at the time of the analysis.
    LimitError
        If a limit is reached, and an estimate is not allowed or not possible.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.analyze(ftree.load("example:coke"))
    >>> result.cut_sets.by_order, result.importance["K8"].level
    ({1: 74}, 3)
    """
    options = AnalysisOptions(
        top=top,
        mission_time=mission_time,
        at=at,
        stage=stage,
        measure=measure,
        max_order=max_order,
        cutoff=cutoff,
        only=only,
        path_sets=path_sets,
        prime_implicants=prime_implicants,
        fv_threshold=fv_threshold,
        raw_threshold=raw_threshold,
        cross_check=cross_check,
        samples=samples,
        seed=seed,
        sampling=sampling,
        explain=explain,
        require=require,
    )
    recorded_options = options_to_repeat(options)
    require_model(model)
    check_only(options)
    check_measure(measure)
    check_mean(options)
    thresholds = Thresholds.given(fv_threshold, raw_threshold)
    truncation = Truncation(max_order, cutoff)
    limits = Limits(jobs, memory, timeout)
    if cross_check:
        from ftree.analysis.interop import require_pyeda

        require_pyeda()
    sampling_plan = sampling_of(options, model)
    needs_mean = needs_reliability = False
    if require is not None:
        from .requirements import (
            criteria_of,
            judge_results,
            requirement_warnings,
            requires_mean,
            requires_reliability,
        )

        # The conditions are read several times, so they must not be an iterator.
        conditions = list(require) if isinstance(require, Iterator) else require
        criteria = criteria_of(conditions)
        needs_mean, needs_reliability = requires_mean(conditions), requires_reliability(conditions)

    with limits.timed():
        snapshot = snapshot_of(model, top, mission_time, at, stage)
        snapshot, estimated_gates = with_cut_sets_rewritten(snapshot, limits)
        warnings = [*snapshot.warnings, *_check_data(snapshot, options)]
        probabilities = event_probabilities(snapshot)
        warnings += coarse_splits_at(snapshot, probabilities)
        solver = TargetSolver(
            snapshot=snapshot,
            probabilities=probabilities,
            only_probability=bool(only),
            must_be_exact=exact,
            truncation=truncation,
            thresholds=thresholds,
            stages_by_event=None if only else _find_levels(snapshot, limits, exact, warnings),
            path_sets=path_sets,
            prime_implicants=prime_implicants,
            sampling=sampling_plan,
        )
        results, frequencies = solve_targets(solver, estimated_gates, limits, warnings, executor)
        consequences = tuple(frequencies.consequences()) if top is None else ()
        results = _with_additions(results, solver, options, limits, warnings, needs_reliability)
        results, consequences = with_means(
            results, consequences, solver, frequencies, measure, limits, warnings, needs_mean
        )
        results = [_with_unchecked_means(result) for result in results]

    requirements: tuple[Requirement, ...] = ()
    if require is not None:
        requirements = judge_results(criteria, results)
        warnings += requirement_warnings(criteria, results, snapshot)
    if any(result.fallback for result in results):
        recorded_options = _with_limits(recorded_options, memory, timeout)
    return Analysis(
        model=snapshot.tree,
        mission_time=snapshot.time,
        snapshot=snapshot,
        options=recorded_options,
        results=tuple(results),
        consequences=consequences,
        warnings=english_texts([*warnings, *frequencies.warnings, *overlap_warnings(results)]),
        truncation=truncation,
        thresholds=thresholds,
        requirements=requirements,
    )


def _check_data(snapshot: Snapshot, options: AnalysisOptions) -> list[Problem]:
    """Return warnings where the data do not suit the options. Raise if an option is useless."""
    model = snapshot.tree
    events = model.basic_events_below(snapshot.tops)
    warnings = []
    if missing := [name for name in events if model.basic_events[name].probability is None]:
        cause = PluralMessage(
            "There is no probability for {count} basic event: {events}.",
            "There is no probability for {count:,} basic events: {events}.",
            len(missing),
            events=Names(missing, _MOST_NAMES_SHOWN),
        )
        if options.needs_probabilities:
            rule = Message("A cut-off, a threshold or sampling needs probabilities.")
            raise UsageError(sentences(cause, rule))
        effect = Message("A top event that uses such an event gets qualitative results only.")
        warnings.append(warning(sentences(cause, effect), code="missing-probability"))
    is_timed = options.mission_time is not None or (options.at is not None and not model.stages)
    if is_timed and not model.evolves and not model.depends_on_time(events):
        description = Message(
            "The mission time changes nothing, because no event's probability depends on it."
        )
        warnings.append(warning(description, code="unused-mission-time"))
    if options.samples is not None:
        warnings += sampling_gaps(snapshot, events)
    return warnings


def _find_levels(
    snapshot: Snapshot, limits: Limits, must_be_exact: bool, warnings: list[Problem]
) -> Mapping[str, tuple[str, ...]] | None:
    """Return the stages of each event. If they do not fit the limits, warn and return None."""
    try:
        with limits.share(1 if must_be_exact else _LEVELS_TIME_SHARE):
            return stages_of_events(snapshot.plant, limits)
    except STOPS as error:
        if must_be_exact:
            raise
        description = sentences(Message("The levels cannot be found."), limits.cause(error))
        warnings.append(warning(description, code="levels-not-found"))
        return None


def _with_additions(
    results: list[Result],
    solver: TargetSolver,
    options: AnalysisOptions,
    limits: Limits,
    warnings: list[Problem],
    needs_reliability: bool,
) -> list[Result]:
    """Add the cross-check, a block's reliability and the hand methods, where they apply."""
    snapshot = solver.snapshot
    if options.cross_check:
        results = [_with_cross_check(result, solver, warnings) for result in results]
    results = [
        with_reliability(result, snapshot, limits, warnings, needs_reliability)
        for result in results
    ]
    if options.explain is not None:
        from ftree.analysis.hand_methods import explained

        results = [explained(result, snapshot, options.explain) for result in results]
    return results


def _with_cross_check(result: Result, solver: TargetSolver, warnings: list[Problem]) -> Result:
    from ftree.analysis.cross_check.check import second_opinion

    if result.fallback:
        reason = Message("The result is not exact, so nothing can be checked.")
        check = CrossCheck(verified=(), not_checked=(reason.english(),), disagreements=())
    else:
        check = second_opinion(solver.snapshot.tree, result, *solver.inputs(result.target))
    if check.status == "too large":
        description = Message(
            '"{name}" is too large for the cross-check. Nothing was verified.',
            name=result.target.key,
        )
        warnings.append(
            warning(description, code="cross-check-too-large", element=element_of(result.target))
        )
    return replace(result, cross_check=check)


def _with_unchecked_means(result: Result) -> Result:
    """Say in a cross-check that it covers the instant only."""
    check = result.cross_check
    if check is None or result.mean_probability is None:
        return result
    note = Message("The means over the mission are not checked. Every check is of the instant.")
    not_checked = (*check.not_checked, note.english())
    return replace(result, cross_check=replace(check, not_checked=not_checked))


def _with_limits(
    options: Options, memory: int | str | None, timeout: float | str | None
) -> Options:
    """Record the limits too. An estimate depends on them, so a repeat of the run needs them."""
    given = {"memory": memory, "timeout": timeout}
    return {**options, **{name: value for name, value in given.items() if value is not None}}
