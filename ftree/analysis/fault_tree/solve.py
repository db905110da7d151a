"""Solves every target of a snapshot. These steps are common to `analyze` and `sweep`."""

from collections.abc import Container
from dataclasses import replace
from typing import TYPE_CHECKING

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.common.warnings import coarse_splits_at
from ftree.domain.targets import Target
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Problem

from .dispatch import outcomes_of
from .exact import DiagramCache, TargetSolver
from .mean_results import with_means
from .options import MeasureOption
from .reliability import with_reliability
from .results import Result
from .sequence_frequencies import Frequencies
from .substitutions import with_cut_sets_rewritten

if TYPE_CHECKING:
    from concurrent.futures import Executor


def exact_probabilities(
    snapshot: Snapshot,
    limits: Limits,
    diagram_cache: DiagramCache,
    measure: MeasureOption | None = None,
) -> tuple[list[Result], list[Problem]]:
    """Return a result without sets or importance for each target, and all the warnings.

    Calls with the same `diagram_cache` share the diagrams of targets that have the same logic.
    `measure` chooses the means as it does in `analyze`.
    """
    snapshot, estimated_gates = with_cut_sets_rewritten(snapshot, limits)
    probabilities = event_probabilities(snapshot)
    solver = TargetSolver(
        snapshot=snapshot,
        probabilities=probabilities,
        only_probability=True,
        must_be_exact=True,
        diagram_cache=diagram_cache,
    )
    warnings = [*snapshot.warnings, *coarse_splits_at(snapshot, probabilities)]
    results, frequencies = solve_targets(solver, estimated_gates, limits, warnings)
    warnings += frequencies.warnings
    results = [with_reliability(result, snapshot, limits, warnings) for result in results]
    results, _ = with_means(results, (), solver, frequencies, measure, limits, warnings)
    return results, warnings


def event_probabilities(snapshot: Snapshot) -> dict[str, tuple[float, float]]:
    """Return q and 1 - q for each basic event that a target or its frequency may need."""
    model = snapshot.tree
    gates = snapshot.tops
    if snapshot.sequences:
        gates = [*gates, *(sequence.gate for sequence in snapshot.sequences), *model.other_roots]
    events = model.basic_events_below(gates)
    q, p = evaluator_at(model, snapshot.time).probabilities(events)
    pairs = zip(q.tolist(), p.tolist(), strict=True)
    return dict(zip(events, pairs, strict=True))


def solve_targets(
    solver: TargetSolver,
    estimated_gates: Container[str],
    limits: Limits,
    warnings: list[Problem],
    executor: "Executor | None" = None,
) -> tuple[list[Result], Frequencies]:
    """Solve each target, and attach the frequencies of sequences.

    `estimated_gates` are the gates that only approximate their targets. New warnings are added to
    `warnings`, except those about frequencies, which the returned `Frequencies` holds.
    """
    results_by_gate: dict[str, Result] = {}

    def solve(
        target_solver: TargetSolver, targets: list[Target], executor: "Executor | None" = None
    ) -> list[Result]:
        results = []
        for outcome in outcomes_of(target_solver, targets, limits, executor):
            warnings.extend(outcome.warnings)
            result = replace(outcome.result, time=solver.snapshot.time)
            if result.target.gate in estimated_gates:
                result = replace(result, method="estimate")
            results_by_gate[result.target.gate] = result
            results.append(result)
        return results

    def result_of(target: Target) -> Result:
        # A frequency may need the probability of something that was not asked for.
        if target.gate not in results_by_gate:
            solve(replace(solver, only_probability=True, sampling=None), [target])
        return results_by_gate[target.gate]

    results = solve(solver, solver.snapshot.targets, executor)
    frequencies = Frequencies(solver.snapshot, result_of, limits)
    return [_with_frequency(result, frequencies) for result in results], frequencies


def _with_frequency(result: Result, frequencies: Frequencies) -> Result:
    frequency = frequencies.of_sequence(result.target)
    if frequency is None:
        return result
    return replace(result, frequency=frequency.value, frequency_unit=frequency.unit)
