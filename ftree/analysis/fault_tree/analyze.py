"""The analysis of a fault tree at one moment: probability, minimal sets and importance."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from ftree.analysis.common.options import options_given
from ftree.analysis.common.snapshot import Snapshot, When
from ftree.analysis.common.snapshot_choice import snapshot_of
from ftree.analysis.common.warnings import coarse_splits_at, sampling_gaps
from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.names import counted, quoted
from ftree.domain.targets import Target
from ftree.engines.boolean.cut_sets import Truncation
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import UsageError, english_texts

from .dispatch import outcomes_of
from .exact import Solver
from .importance import Thresholds
from .levels import stages_of_events
from .results import Analysis, CrossCheck, Result
from .sequence_frequencies import Frequencies
from .substitutions import with_cut_sets_rewritten
from .uncertainty import Method, Sampling

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ftree.analysis.common.requirements import Requirement

_MOST_NAMES = 100
_LEVELS_SHARE = 0.3


def analyze(
    model: Model,
    *,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | None = None,
    stage: str | None = None,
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
    """The exact probability, minimal cut sets and importance of each top event and sequence.

    A minimal cut set is a smallest set of basic events whose occurrence, with every other event
    absent, causes the top event. The probability comes from a binary decision diagram, and the
    sets from Rauzy's minimal-solutions algorithm on it.

    `mission_time` is in hours, or a string such as "30d". `max_order` and `cutoff` narrow the
    sets, and never change the probability or the importance. `memory` is in bytes, or a string
    such as "4GB", and `timeout` is in seconds. A top event that does not fit them gets the method
    "estimate", with a 99% `interval`; if `exact`, LimitError is raised instead. An `executor`
    takes the top events, sequences and batches of samples as its tasks.

    `at` (a time or a date) and `stage` choose the moment of a tree that changes. By default it is
    the end of the mission. With `samples`, each result also has its `uncertainty`, by Latin
    hypercube unless `sampling` is "monte-carlo". `explain` names classical methods whose working to
    show. `require` holds conditions such as "reliability>=0.8", judged in `requirements`.

    >>> import ftree
    >>> result = ftree.analyze(ftree.load("example:coke"))
    >>> result.cut_sets.by_order, result.importance["K8"].level
    ({1: 74}, 3)
    """
    options = options_given(locals())
    require_model(model)
    if only not in (None, "probability"):
        raise UsageError(f'only="{only}" is unknown; the one choice is "probability"')
    set_options = (max_order, cutoff, fv_threshold, raw_threshold)
    if only and (path_sets or prime_implicants or any(o is not None for o in set_options)):
        raise UsageError("with only the probability, options on sets and importance do nothing")
    thresholds = Thresholds.given(fv_threshold, raw_threshold)
    narrowing, resources = Truncation(max_order, cutoff), Limits(jobs, memory, timeout)
    if cross_check:
        from ftree.analysis.interop import require_pyeda

        require_pyeda()
    if samples is None and (seed is not None or sampling is not None):
        raise UsageError("a seed or a way of sampling needs a number of samples")
    plan = None if samples is None else Sampling(samples, seed or 0, sampling or "latin-hypercube")
    if plan and model.system and model.system.max_interruption:
        raise UsageError(
            "time redundancy is not sampled; leave out the samples or max_interruption"
        )
    if require is not None:
        from .requirements import demands_on

        wanted = demands_on(require)
    with resources.timed():
        moment, rough = with_cut_sets_rewritten(
            snapshot_of(model, top, mission_time, at, stage), resources
        )
        model, warnings = moment.tree, list(moment.warnings)
        events = model.basic_events_below(moment.tops)
        if missing := [name for name in events if model.basic_events[name].probability is None]:
            lack = f"no probability for {counted(len(missing), 'basic event')}"
            lack += f": {quoted(missing, _MOST_NAMES)}"
            if any(option is not None for option in (cutoff, fv_threshold, raw_threshold, samples)):
                raise UsageError(
                    f"a cut-off, threshold or sample needs probabilities, and there is {lack}"
                )
            warnings.append(f"{lack}. A top event that uses one gets qualitative results only")
        timed = mission_time is not None or (at is not None and not model.stages)
        if timed and not model.evolves and not model.depends_on_time(events):
            warnings.append(
                "the mission time changes nothing: no event's probability depends on it"
            )
        warnings += sampling_gaps(moment, events) if plan else ()
        chances = probabilities_at(moment)
        warnings += coarse_splits_at(moment, chances)
        solver = Solver(
            moment=moment,
            chances=chances,
            only=bool(only),
            exact=exact,
            narrowing=narrowing,
            thresholds=thresholds,
            stages=None if only else _stages(moment, resources, exact, warnings),
            path_sets=path_sets,
            prime_implicants=prime_implicants,
            sampling=plan,
        )
        results, frequencies = results_of(solver, rough, resources, warnings, executor)
        consequences = tuple(frequencies.consequences()) if top is None else ()
        if cross_check:
            results = [_checked(result, solver, warnings) for result in results]
        results = [of_block(result, moment, resources, warnings) for result in results]
        if explain is not None:
            from ftree.analysis.hand_methods import explained

            results = [explained(result, moment, explain) for result in results]
    verdicts: tuple[Requirement, ...] = ()
    if require is not None:
        from .requirements import verdicts_on

        verdicts = verdicts_on(wanted, results, moment.plant)
    if any(result.fallback for result in results):
        # An estimate depends on the limits, so a repeat of the run needs them.
        limits = {"memory": memory, "timeout": timeout}
        options = {**options, **{key: own for key, own in limits.items() if own is not None}}
    warnings += [*frequencies.warnings, *_overlaps(results)]
    return Analysis(
        model=model,
        mission_time=moment.time,
        moment=moment,
        options=options,
        results=tuple(results),
        consequences=consequences,
        warnings=english_texts(warnings),
        narrowing=narrowing,
        thresholds=thresholds,
        requirements=verdicts,
    )


def probabilities_at(moment: Snapshot) -> dict[str, tuple[float, float]]:
    model = moment.tree
    others = [*(s.gate for s in moment.sequences), *model.other_roots] if moment.sequences else []
    events = model.basic_events_below([*moment.tops, *others])
    occurs, absent = evaluator_at(model, moment.time).probabilities(events)
    return dict(zip(events, zip(occurs.tolist(), absent.tolist(), strict=True), strict=True))


def results_of(
    solver: Solver,
    rough: set[str],
    resources: Limits,
    warnings: list[str],
    executor: "Executor | None" = None,
) -> tuple[list[Result], Frequencies]:
    """`rough` are the gates that stand only roughly for their targets."""
    known: dict[str, Result] = {}

    def solve(own: Solver, targets: list[Target], executor: "Executor | None") -> list[Result]:
        results = []
        for result, cautions, _ in outcomes_of(own, targets, resources, executor):
            warnings.extend(cautions)
            if result.target.gate in rough:
                result = replace(result, method="estimate")
            known[result.target.gate] = result
            results.append(result)
        return results

    def result_of(target: Target) -> Result:
        if target.gate not in known:
            solve(replace(solver, only=True, sampling=None), [target], None)
        return known[target.gate]

    results = solve(solver, solver.moment.targets, executor)
    frequencies = Frequencies(solver.moment, result_of)
    for index, result in enumerate(results):
        if frequency := frequencies.of_sequence(result.target):
            results[index] = replace(
                result, frequency=frequency.value, frequency_unit=frequency.unit
            )
    return results, frequencies


def of_block(result: Result, moment: Snapshot, resources: Limits, warnings: list[str]) -> Result:
    if moment.tree.system is None:
        return result
    from ftree.analysis.rbd.mission_reliability import with_reliability

    return with_reliability(result, moment.tree, moment.time, resources, warnings)


def _stages(
    moment: Snapshot, resources: Limits, exact: bool, warnings: list[str]
) -> dict[str, tuple[str, ...]] | None:
    try:
        with resources.share(1 if exact else _LEVELS_SHARE):
            return stages_of_events(moment.plant, resources)
    except STOPS as error:
        if exact:
            raise
        warnings.append(f"the levels cannot be found within {resources.cause(error)}")
        return None


def _checked(result: Result, solver: Solver, warnings: list[str]) -> Result:
    from ftree.analysis.cross_check.check import second_opinion

    opinion = CrossCheck((), ("anything, since the result is not exact",), ())
    if not result.fallback:
        opinion = second_opinion(solver.moment.tree, result, *solver.inputs(result.target))
    if opinion.status == "too large":
        warnings.append(f'"{result.target.key}" is too large for the cross-check: nothing verified')
    return replace(result, cross_check=opinion)


def _overlaps(results: list[Result]) -> Iterator[str]:
    totals: dict[str | None, float] = defaultdict(float)
    for result in (result for result in results if result.kind == "sequence"):
        totals[result.initiating_event or result.target.tree] += result.probability or 0
    for start, total in totals.items():
        if total > 1 + 1e-6:
            yield (
                f'the sequences of "{start}" sum to {total:.6g}, so they overlap: does a path '
                "lack its success term?"
            )
