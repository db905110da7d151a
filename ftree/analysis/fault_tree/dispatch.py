"""Shares the cores and the time among the targets, and falls back for those that do not fit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ftree.domain.targets import Target
from ftree.engines.boolean.limits import STOPS, Limits

from .exact import Function, Outcome, Solver
from .uncertainty import Block, block_count, sample_block, summary

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Of the time left: for the exact diagrams, and then for the estimates. The rest is for writing.
_EXACT_SHARE = 0.5
_ESTIMATE_SHARE = 0.8


def outcomes_of(
    solver: Solver,
    targets: Sequence[Target],
    resources: Limits,
    executor: "Executor | None" = None,
) -> list[Outcome]:
    if executor is not None:
        return _sent(solver, targets, resources, executor)
    outcomes = _solved(solver, targets, resources)
    for index, outcome in enumerate(outcomes):
        if outcome.function and solver.sampling:
            numbers = range(block_count(solver.moment, solver.sampling))
            blocks = _blocks(solver, outcome.function, numbers, resources)
            outcomes[index] = _sampled(solver, outcome, blocks)
    return outcomes


def _solved(solver: Solver, targets: Sequence[Target], resources: Limits) -> list[Outcome]:
    found: dict[Target, float] = {}
    if solver.exact:
        return resources.map(lambda t: solver.solve(t, resources, found), targets, "results")

    def attempt(target: Target) -> Outcome | str:
        try:
            resources.budget.check()
            return solver.solve(target, resources, found)
        except STOPS as error:
            return resources.cause(error).english()

    with resources.share(_EXACT_SHARE):
        attempts = resources.map(attempt, targets, "results")
    waiting, outcomes = sum(isinstance(own, str) for own in attempts), []
    for target, outcome in zip(targets, attempts, strict=True):
        if isinstance(outcome, str):
            time, waiting = _ESTIMATE_SHARE / waiting, waiting - 1
            if len(targets) > 1:
                # Another target may have had the memory or the time.
                with resources.share(time * _EXACT_SHARE):
                    outcome = attempt(target)
                time *= 1 - _EXACT_SHARE
        if isinstance(outcome, str):
            from .approximate import estimated

            outcome = estimated(solver, target, outcome, found.get(target), resources, time)
        outcomes.append(outcome)
    return outcomes


def _blocks(
    solver: Solver, function: Function, numbers: Sequence[int], resources: Limits
) -> list[Block]:
    assert solver.sampling is not None
    draw = partial(
        sample_block, solver.moment, function.compiled.events, function.evaluate, solver.sampling
    )
    return resources.map(draw, numbers, "blocks of samples")


def _sampled(solver: Solver, outcome: Outcome, blocks: Sequence[Block]) -> Outcome:
    assert solver.sampling is not None
    spread, warnings = summary(blocks, solver.sampling), list(outcome.warnings)
    if spread.clipped:
        warnings.append(
            f'in {spread.clipped:,} trials for "{outcome.result.target.key}" a sample was out of '
            "its range, and was clipped"
        )
    return Outcome(replace(outcome.result, uncertainty=spread), warnings)


def _sent(
    solver: Solver, targets: Sequence[Target], resources: Limits, executor: "Executor"
) -> list[Outcome]:
    from ftree.engines.boolean.executors import MOST_TASKS, in_parts, submit_all

    parts = submit_all(partial(_solve_there, solver), in_parts(targets), resources, executor)
    outcomes = [outcome for part in parts for outcome in part]
    if solver.sampling is None:
        return outcomes
    numbers = range(block_count(solver.moment, solver.sampling))
    # Each task builds the diagram again, so there are fewer of these.
    batches = [
        (own.result.target, part)
        for own in outcomes
        if own.result.probability is not None and not own.result.fallback
        for part in in_parts(numbers, MOST_TASKS // (2 * len(outcomes)))
    ]
    blocks: dict[Target, list[Block]] = {}
    done = submit_all(partial(_sample_there, solver), batches, resources, executor)
    for (target, _), own in zip(batches, done, strict=True):
        blocks.setdefault(target, []).extend(own)
    return [
        _sampled(solver, own, blocks[own.result.target]) if own.result.target in blocks else own
        for own in outcomes
    ]


def _solve_there(solver: Solver, targets: Sequence[Target], resources: Limits) -> list[Outcome]:
    return [own._replace(function=None) for own in _solved(solver, targets, resources)]


def _sample_there(
    solver: Solver, batch: tuple[Target, Sequence[int]], resources: Limits
) -> list[Block]:
    return _blocks(solver, solver.function(batch[0], resources), batch[1], resources)
