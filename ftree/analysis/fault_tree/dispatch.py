"""Shares the cores and the time among the targets, and estimates those that do not fit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ftree.domain.targets import Target
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.messages import Message, PluralMessage, Text, warning

from .exact import Outcome, ProbabilityFunction, TargetSolver
from .result_warnings import element_of
from .uncertainty import SampleBatch, batch_count, sample_batch, summarize

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The exact diagrams get this share of the time that is left.
_EXACT_TIME_SHARE = 0.5
# The estimates then get this share of what remains. The rest is for writing the report.
_ESTIMATE_TIME_SHARE = 0.8
_RESULTS = Message("Results")


class _SamplingTask(NamedTuple):
    target: Target
    batch_numbers: Sequence[int]


def outcomes_of(
    solver: TargetSolver,
    targets: Sequence[Target],
    limits: Limits,
    executor: "Executor | None" = None,
) -> list[Outcome]:
    """Return the outcome of each target, with its uncertainty if the solver has a sampling plan."""
    if executor is not None:
        return _outcomes_from_executor(solver, targets, limits, executor)
    outcomes = _solve_or_estimate(solver, targets, limits)
    for index, outcome in enumerate(outcomes):
        if outcome.function and solver.sampling:
            batch_numbers = range(batch_count(solver.snapshot, solver.sampling))
            batches = _sample(solver, outcome.function, batch_numbers, limits)
            outcomes[index] = _with_uncertainty(solver, outcome, batches)
    return outcomes


def _solve_or_estimate(
    solver: TargetSolver, targets: Sequence[Target], limits: Limits
) -> list[Outcome]:
    exact_probabilities: dict[Target, float] = {}

    def solve(target: Target) -> Outcome:
        return solver.solve(target, limits, exact_probabilities)

    def attempt(target: Target) -> Outcome | Text:
        """Return the exact outcome, or the reason why there is none."""
        try:
            limits.budget.check()
            return solve(target)
        except STOPS as error:
            return limits.cause(error)

    def retry_or_estimate(target: Target, cause: Text, time_share: float) -> Outcome:
        if len(targets) > 1:
            # Another target may have used the memory or the time, so this one tries again alone.
            with limits.share(time_share * _EXACT_TIME_SHARE):
                retry = attempt(target)
            if isinstance(retry, Outcome):
                return retry
            cause = retry
            time_share *= 1 - _EXACT_TIME_SHARE
        from .approximate import approximate_outcome

        exact_probability = exact_probabilities.get(target)
        return approximate_outcome(solver, target, cause, exact_probability, limits, time_share)

    if solver.must_be_exact:
        return limits.map(solve, targets, _RESULTS)
    with limits.share(_EXACT_TIME_SHARE):
        attempts = limits.map(attempt, targets, _RESULTS)
    unsolved_count = sum(isinstance(answer, Text) for answer in attempts)
    outcomes = []
    for target, answer in zip(targets, attempts, strict=True):
        if isinstance(answer, Outcome):
            outcomes.append(answer)
        else:
            time_share = _ESTIMATE_TIME_SHARE / unsolved_count
            outcomes.append(retry_or_estimate(target, answer, time_share))
            unsolved_count -= 1
    return outcomes


def _sample(
    solver: TargetSolver,
    function: ProbabilityFunction,
    batch_numbers: Sequence[int],
    limits: Limits,
) -> list[SampleBatch]:
    assert solver.sampling is not None
    events = function.compiled.events
    draw = partial(sample_batch, solver.snapshot, events, function.evaluate, solver.sampling)
    return limits.map(draw, batch_numbers, Message("Batches of samples"))


def _with_uncertainty(
    solver: TargetSolver, outcome: Outcome, batches: Sequence[SampleBatch]
) -> Outcome:
    assert solver.sampling is not None
    uncertainty = summarize(batches, solver.sampling)
    warnings = list(outcome.warnings)
    if uncertainty.clipped:
        target = outcome.result.target
        description = PluralMessage(
            'In {count} trial for "{name}", a sample was out of its range and was clipped.',
            'In {count:,} trials for "{name}", a sample was out of its range and was clipped.',
            uncertainty.clipped,
            name=target.key,
        )
        warnings.append(warning(description, code="clipped-samples", element=element_of(target)))
    return Outcome(replace(outcome.result, uncertainty=uncertainty), warnings)


def _outcomes_from_executor(
    solver: TargetSolver, targets: Sequence[Target], limits: Limits, executor: "Executor"
) -> list[Outcome]:
    """Send out the targets, and after them the batches of samples."""
    from ftree.engines.boolean.executors import MOST_TASKS, in_parts, submit_all

    parts = submit_all(partial(_solve_in_worker, solver), in_parts(targets), limits, executor)
    outcomes = [outcome for part in parts for outcome in part]
    if solver.sampling is None:
        return outcomes

    batch_numbers = range(batch_count(solver.snapshot, solver.sampling))
    tasks = []
    for outcome in outcomes:
        result = outcome.result
        if result.probability is not None and not result.fallback:
            # Each sampling task builds the diagram again, so there are fewer of them.
            for part in in_parts(batch_numbers, MOST_TASKS // (2 * len(outcomes))):
                tasks.append(_SamplingTask(result.target, part))
    answers = submit_all(partial(_sample_in_worker, solver), tasks, limits, executor)
    batches_by_target: dict[Target, list[SampleBatch]] = {}
    for task, batches in zip(tasks, answers, strict=True):
        batches_by_target.setdefault(task.target, []).extend(batches)
    for index, outcome in enumerate(outcomes):
        if target_batches := batches_by_target.get(outcome.result.target):
            outcomes[index] = _with_uncertainty(solver, outcome, target_batches)
    return outcomes


def _solve_in_worker(
    solver: TargetSolver, targets: Sequence[Target], limits: Limits
) -> list[Outcome]:
    # A diagram cannot be pickled, so it stays behind.
    outcomes = _solve_or_estimate(solver, targets, limits)
    return [outcome._replace(function=None) for outcome in outcomes]


def _sample_in_worker(
    solver: TargetSolver, task: _SamplingTask, limits: Limits
) -> list[SampleBatch]:
    function = solver.probability_function(task.target, limits)
    return _sample(solver, function, task.batch_numbers, limits)
