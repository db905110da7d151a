"""The result for a top event whose diagram does not fit the memory or the time.

It has the most probable cut sets, and a probability that is estimated by importance sampling.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import Compiled, graph_of
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.engines.boolean.importance_sampling import (
    CONFIDENCE,
    Estimate,
    TopEstimate,
    estimate_probability,
)
from ftree.engines.boolean.limits import Limits
from ftree.engines.boolean.truncation import LeadingSets, leading_sets
from ftree.engines.logic.passes import simplify
from ftree.messages import Message, PluralMessage, Problem, Text, sentences, warning

from .exact import Outcome, TargetInputs, TargetSolver, bare_result
from .importance import EventImportance, Ranked, SolvedTop, rank_events
from .result_warnings import element_of
from .results import Fallback, Result

# The shares of a sampled gate's time for the search for its cut sets, and then for its trials.
_SEARCH_TIME_SHARE = 0.5
_TRIALS_TIME_SHARE = 0.8


def approximate_outcome(
    solver: TargetSolver,
    target: Target,
    cause: Text,
    exact_probability: float | None,
    limits: Limits,
    time_share: float,
) -> Outcome:
    """Return the best result for a target that `time_share` of the remaining time allows.

    `cause` says which limit the exact solution reached. `exact_probability` is given if the
    diagram did fit, and only the sets did not.
    """
    model, inputs = solver.snapshot.tree, solver.inputs(target)
    # The target's probability is the sum over these gates, divided by that of any condition.
    summed_gates: list[str] = []
    sampled_gates: list[str] = []
    if inputs.has_data and exact_probability is None:
        summed_gates = list(target.parts or [target.gate])
        sampled_gates = [*summed_gates, target.given] if target.given else summed_gates
    gates = sampled_gates if solver.only_probability else [target.gate, *sampled_gates]
    sets_by_gate, estimates = _search_and_sample(
        model, list(dict.fromkeys(gates)), sampled_gates, inputs, limits, time_share
    )

    result = bare_result(model, target, exact_probability)
    cutoff = max((leading.cutoff for leading in sets_by_gate.values()), default=0.0)
    fallback = Fallback(
        cause=cause.english(),
        cutoff=cutoff if inputs.has_data else None,
        # Without data each event has probability 1/2, so the cut-off limits the order.
        max_order=None if inputs.has_data or not cutoff else math.floor(-math.log2(cutoff)),
    )
    if summed_gates:
        total, lower_bound = _combine(estimates, summed_gates, target.given)
        fallback = replace(
            fallback, lower_bound=lower_bound, trials=total.trials, confidence=CONFIDENCE
        )
        interval = total.low, total.high
        result = replace(result, probability=total.value, method="estimate", interval=interval)
    result = replace(result, fallback=fallback)
    if not solver.only_probability:
        leading = sets_by_gate[target.gate]
        result = _with_sets_and_importance(solver, result, leading, inputs, limits)
    return Outcome(result, list(_warnings(solver, result, fallback, cause)))


def _search_and_sample(
    model: Model,
    gates: Sequence[str],
    sampled_gates: Sequence[str],
    inputs: TargetInputs,
    limits: Limits,
    time_share: float,
) -> tuple[dict[str, LeadingSets], dict[str, TopEstimate]]:
    """Return the leading cut sets of each gate, and the estimate of each sampled gate."""
    events, q, p = inputs
    weights = q if inputs.has_data else np.full(len(events), 0.5)
    sets_by_gate = {}
    estimates = {}
    for done, gate in enumerate(gates):
        gate_share = time_share / (len(gates) - done)
        graph = simplify(graph_of(model, [gate], events), limits.budget.check)
        search_share = _SEARCH_TIME_SHARE * gate_share if gate in sampled_gates else gate_share
        leading = sets_by_gate[gate] = leading_sets(graph, weights, limits, search_share)
        if gate in sampled_gates:
            # By Bonferroni's inequality, all the intervals together then have the confidence.
            risk = (1 - CONFIDENCE) / len(sampled_gates)
            trials_share = _TRIALS_TIME_SHARE * gate_share
            estimates[gate] = estimate_probability(graph, leading, q, p, limits, risk, trials_share)
    return sets_by_gate, estimates


def _combine(
    estimates: Mapping[str, TopEstimate], summed_gates: Sequence[str], condition: str | None
) -> TopEstimate:
    """Add the estimates of the summed gates, and divide by that of the condition, if any."""
    terms = [estimates[gate].estimate for gate in summed_gates]
    value = math.fsum(term.value for term in terms)
    low = math.fsum(term.low for term in terms)
    high = math.fsum(term.high for term in terms)
    bounds = [estimates[gate].lower_bound for gate in summed_gates]
    lower_bound = None
    if condition:
        divisor = estimates[condition].estimate
        value = _conditional(value, divisor.value)
        low = _conditional(low, divisor.high)
        high = _conditional(high, divisor.low)
    elif None not in bounds:
        lower_bound = min(math.fsum(filter(None, bounds)), 1)
    trials = sum(estimate.trials for estimate, _ in estimates.values())
    return TopEstimate(Estimate(min(value, 1), min(low, 1), min(high, 1), trials), lower_bound)


def _conditional(joint_probability: float, condition_probability: float) -> float:
    if condition_probability:
        return joint_probability / condition_probability
    return 1.0 if joint_probability > 0 else 0.0


def _with_sets_and_importance(
    solver: TargetSolver, result: Result, leading: LeadingSets, inputs: TargetInputs, limits: Limits
) -> Result:
    """Add the leading cut sets, and the importance of each event in their union."""
    events, q, p = inputs
    compiled = Compiled(leading.diagram, [leading.root], events)
    union_probability = None if result.probability is None else float(compiled.evaluate(q, p))
    solved = SolvedTop(compiled, leading.family, q, p, union_probability)
    sets = MinimalSets("cut set", leading.family, events, solved.weights, solver.truncation, limits)
    if leading.cutoff != 0:
        sets.complete = False
    events_in_sets = {events[element >> 1] for element in leading.family.support()}
    rows = rank_events(solver.snapshot.tree, solved, solver.stages_by_event, solver.thresholds)
    importance = Ranked(
        (name, row if name in events_in_sets else _without_measures(row))
        for name, row in rows.items()
    )
    return replace(result, cut_sets=sets, importance=importance, importance_method="approximate")


def _without_measures(row: EventImportance) -> EventImportance:
    """Return the row of an event that is in no leading cut set, so its importance is unknown."""
    return EventImportance(
        event=row.event,
        probability=row.probability,
        structural=None,
        level=row.level,
        stages=row.stages,
        subsystem=row.subsystem,
        label=row.label,
    )


def _warnings(
    solver: TargetSolver, result: Result, fallback: Fallback, cause: Text
) -> Iterator[Problem]:
    name, element = result.target.key, element_of(result.target)
    parts = [Message('"{name}" cannot be solved exactly.', name=name), cause]
    if result.interval:
        parts.append(Message("Its probability is an estimate."))
    if not solver.only_probability:
        parts += [_sets_found(fallback), Message("Its importance is approximate.")]
    yield warning(sentences(*parts), code="not-solved-exactly", element=element)

    losses = []
    if solver.path_sets:
        losses.append(Message("It gets no path sets."))
    if solver.prime_implicants:
        losses.append(Message("It gets no prime implicants."))
    if solver.sampling:
        losses.append(Message("It gets no uncertainty samples."))
    if losses:
        reason = Message('The whole decision diagram of "{name}" is not available.', name=name)
        yield warning(sentences(reason, *losses), code="needs-whole-diagram", element=element)


def _sets_found(fallback: Fallback) -> Text:
    if fallback.max_order is not None:
        return PluralMessage(
            "Only the cut sets of at most {count} event are found.",
            "Only the cut sets of at most {count:,} events are found.",
            fallback.max_order,
        )
    if fallback.cutoff:
        return Message(
            "Only the cut sets of probability {cutoff:g} or more are found.", cutoff=fallback.cutoff
        )
    return Message("Only the cut sets are found.")
