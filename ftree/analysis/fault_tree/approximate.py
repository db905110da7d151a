"""The result for a top event whose diagram does not fit the memory or the time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ftree.domain.laws.unavailability import Array
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import Compiled, graph_of
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.engines.boolean.importance_sampling import CONFIDENCE, Estimate, estimate
from ftree.engines.boolean.limits import Limits
from ftree.engines.boolean.truncation import Leading, leading_sets
from ftree.engines.logic.graph import Graph
from ftree.engines.logic.passes import simplify

from .exact import Outcome, Solver
from .importance import EventImportance, Ranked, Solved, rank_events
from .results import Fallback, Result

_MEASURES = "birnbaum criticality fussell_vesely diagnostic raw rrw structural significance"


def estimated(
    solver: Solver,
    target: Target,
    cause: str,
    exact: float | None,
    resources: Limits,
    time: float,
) -> Outcome:
    """`exact` is the probability if only the sets did not fit. `time` is a part of what is left."""
    events, occurs, absent = solver.inputs(target)
    known = not np.isnan(occurs).any()
    summed = list(target.parts or [target.gate]) if known and exact is None else []
    sampled = [*summed, target.given] if target.given and summed else summed
    gates = dict.fromkeys([*[target.gate] * (not solver.only), *sampled])
    found: dict[str, Leading] = {}
    figures: dict[str, tuple[Estimate, float | None]] = {}
    for done, gate in enumerate(gates):
        own = time / (len(gates) - done)
        graph: Graph = simplify(
            graph_of(solver.moment.tree, [gate], events), resources.budget.check
        )
        weights = occurs if known else np.full(len(events), 0.5)
        found[gate] = leading_sets(graph, weights, resources, own * (0.5 if gate in sampled else 1))
        if gate in sampled:
            risk = (1 - CONFIDENCE) / len(sampled)
            figures[gate] = estimate(graph, found[gate], occurs, absent, resources, risk, 0.8 * own)
    result = solver.bare(target, exact)
    cutoff = max(leading.cutoff for leading in found.values())
    fallback = Fallback(
        cause=cause,
        cutoff=cutoff if known else None,
        max_order=None if known or not cutoff else math.floor(-math.log2(cutoff)),
    )
    if summed:
        total, bound = _combined(figures, summed, target.given)
        fallback = replace(fallback, lower_bound=bound, trials=total.trials, confidence=CONFIDENCE)
        interval = total.low, total.high
        result = replace(result, probability=total.value, method="estimate", interval=interval)
    result = replace(result, fallback=fallback)
    if not solver.only:
        result = _with_sets(solver, result, found[target.gate], events, occurs, absent, resources)
    return Outcome(result, _warnings(solver, result, fallback))


def _combined(
    figures: Mapping[str, tuple[Estimate, float | None]], summed: Sequence[str], given: str | None
) -> tuple[Estimate, float | None]:
    value, low, high = (math.fsum(figures[gate][0][i] for gate in summed) for i in range(3))
    bounds = [figures[gate][1] for gate in summed]
    if given:
        whole = figures[given][0]
        pairs = (value, whole.value), (low, whole.high), (high, whole.low)
        value, low, high = (joint / own if own else float(joint > 0) for joint, own in pairs)
    trials = sum(own.trials for own, _ in figures.values())
    proven = None if given or None in bounds else min(math.fsum(filter(None, bounds)), 1)
    return Estimate(min(value, 1), min(low, 1), min(high, 1), trials), proven


def _with_sets(
    solver: Solver,
    result: Result,
    leading: Leading,
    events: Sequence[str],
    occurs: Array,
    absent: Array,
    resources: Limits,
) -> Result:
    """The importance is that in the union of the sets found."""
    compiled = Compiled(leading.diagram, [leading.root], events)
    union = None if result.probability is None else float(compiled.evaluate(occurs, absent))
    solved = Solved(compiled, leading.family, occurs, absent, union)
    sets = MinimalSets(
        "cut set", leading.family, events, solved.weights, solver.narrowing, resources
    )
    sets.complete &= leading.cutoff == 0
    held = {events[element >> 1] for element in leading.family.support()}
    unknown: dict[str, Any] = dict.fromkeys(_MEASURES.split())
    rows = rank_events(solver.moment.tree, solved, solver.stages, solver.thresholds)
    importance = Ranked(
        (name, row if name in held else EventImportance(**vars(row) | unknown))
        for name, row in rows.items()
    )
    return replace(result, cut_sets=sets, importance=importance, importance_method="approximate")


def _warnings(solver: Solver, result: Result, fallback: Fallback) -> list[str]:
    name = f'"{result.target.key}"'
    parts = ["its probability is an estimate"] * bool(result.interval)
    if not solver.only:
        parts += [f"only {fallback.reach} are found", "its importance is approximate"]
    warnings = [f"{name} cannot be solved exactly within {fallback.cause}: {'; '.join(parts)}"]
    wanted = {
        "path sets": solver.path_sets,
        "prime implicants": solver.prime_implicants,
        "uncertainty samples": solver.sampling,
    }
    if lost := [what for what, asked in wanted.items() if asked]:
        warnings.append(f"{name} gets no {' or '.join(lost)}, which need its whole diagram")
    return warnings
