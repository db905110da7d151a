"""The exact result for one top event or sequence, from its binary decision diagram."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ftree import kernel
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.events import Connective, formulas_in
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import Compiled, compile_tops, graph_of
from ftree.engines.boolean.cut_sets import Kind, MinimalSets, Truncation, min_cut_upper_bound
from ftree.engines.boolean.limits import Limits
from ftree.messages import Message, ModelError, Problem, warning

from .importance import SolvedTop, Thresholds, rank_events, rank_subsystems
from .result_warnings import element_of, exact_result_warnings
from .results import Result
from .uncertainty import Sampling

# Diagrams by their logic, for runs that differ only in their numbers.
DiagramCache = dict[object, Compiled]

_MONOTONE_CONNECTIVES = {Connective.AND, Connective.OR, Connective.AT_LEAST}
_ROUNDING_TOLERANCE = 1e-9


class ProbabilityFunction(NamedTuple):
    """A target's probability as a function of the probabilities of its events."""

    compiled: Compiled
    # The diagram of the initiating event, if the target's probability is conditional on it.
    condition: Compiled | None

    def evaluate(self, q: Array, p: Array) -> Array:
        """Return the target's probability. The arguments are those of `Compiled.evaluate`."""
        divisor = self.condition.evaluate(q, p) if self.condition else np.ones(())
        return np.minimum(self.compiled.evaluate(q, p) / np.where(divisor > 0, divisor, 1), 1)


class TargetInputs(NamedTuple):
    """The basic events of a target, with their probabilities q and p = 1 - q (NaN without data)."""

    events: list[str]
    q: Array
    p: Array

    @property
    def has_data(self) -> bool:
        return not np.isnan(self.q).any()


class Outcome(NamedTuple):
    """The result for one target, with its warnings. `function` is kept only for sampling."""

    result: Result
    warnings: list[Problem]
    function: ProbabilityFunction | None = None


@dataclass(frozen=True, kw_only=True)
class TargetSolver:
    """Solves the targets of one snapshot, one at a time. It can be sent to another process."""

    snapshot: Snapshot
    # q and 1 - q for each basic event. Both are NaN if the event has no data.
    probabilities: Mapping[str, tuple[float, float]]
    only_probability: bool
    # Whether a limit ends the work with an error, and not with an estimate.
    must_be_exact: bool
    truncation: Truncation = field(default_factory=Truncation)
    thresholds: Thresholds = field(default_factory=Thresholds)
    stages_by_event: Mapping[str, tuple[str, ...]] | None = None
    path_sets: bool = False
    prime_implicants: bool = False
    sampling: Sampling | None = None
    diagram_cache: DiagramCache | None = None

    def inputs(self, target: Target) -> TargetInputs:
        """Return the basic events that the target's probability depends on, with their data."""
        gates = [target.gate, target.given] if target.given else [target.gate]
        events = self.snapshot.tree.basic_events_below(gates)
        pairs = np.array([self.probabilities[name] for name in events]).reshape(len(events), 2)
        return TargetInputs(events, pairs[:, 0].copy(), pairs[:, 1].copy())

    def probability_function(self, target: Target, limits: Limits) -> ProbabilityFunction:
        """Build the diagrams of a target."""
        inputs = self.inputs(target)
        condition = self._compile([target.given], inputs, limits) if target.given else None
        compiled = self._compile([target.gate, *target.parts], inputs, limits)
        return ProbabilityFunction(compiled, condition)

    def _compile(self, gates: Sequence[str], inputs: TargetInputs, limits: Limits) -> Compiled:
        model, events = self.snapshot.tree, inputs.events
        if self.diagram_cache is None:
            return compile_tops(model, gates, events, limits, self._constant_events(inputs))
        return cached_diagram(model, gates, events, limits, self.diagram_cache)

    def _constant_events(self, inputs: TargetInputs) -> dict[str, bool]:
        """Return the certain and impossible events, unless sets or samples need them."""
        if not self.only_probability:
            return {}
        laws = self.snapshot.laws or self.snapshot.tree
        constants = {}
        for index in np.flatnonzero((inputs.q == 0) | (inputs.p == 0)):
            event = inputs.events[index]
            if not (self.sampling and laws.is_uncertain([event])):
                constants[event] = bool(inputs.q[index])
        return constants

    def solve(
        self, target: Target, limits: Limits, exact_probabilities: dict[Target, float]
    ) -> Outcome:
        """Return the exact result for a target.

        Its probability is put into `exact_probabilities` as soon as it is known, so that it is not
        lost if the search for the sets then reaches a limit.
        """
        model, inputs = self.snapshot.tree, self.inputs(target)
        if self.only_probability and not inputs.has_data:
            return Outcome(bare_result(model, target, None), [])
        function = self.probability_function(target, limits)
        compiled, q, p = function.compiled, inputs.q, inputs.p
        warnings: list[Problem] = []
        joint_probability = None
        if inputs.has_data:
            joint_probability = float(compiled.evaluate(q, p))
            if function.condition:
                exact_probabilities[target] = float(function.evaluate(q, p))
                _check_condition(target, joint_probability, function.condition.evaluate(q, p))
            else:
                exact_probabilities[target] = min(joint_probability, 1)
            if joint_probability > 1 + _ROUNDING_TOLERANCE:
                warnings.append(_path_sum_warning(target, joint_probability))
        result = bare_result(model, target, exact_probabilities.get(target))
        if not self.only_probability:
            cut_sets = compiled.diagram.minimal_sets(compiled.roots[0], False)
            solved = SolvedTop(compiled, cut_sets, q, p, joint_probability)
            result = self._with_sets_and_importance(result, solved, limits)
        warnings += exact_result_warnings(result, compiled, q, p)
        return Outcome(result, warnings, function if self.sampling and inputs.has_data else None)

    def families(self, compiled: Compiled, cut_sets: kernel.Family) -> dict[Kind, kernel.Family]:
        """Return the cut sets of a diagram, and each other kind of sets that was asked for."""
        diagram, root = compiled.diagram, compiled.roots[0]
        families: dict[Kind, kernel.Family] = {"cut set": cut_sets}
        if self.path_sets:
            # These are the minimal solutions of the negated top when all other events occur.
            families["path set"] = diagram.minimal_sets(root ^ 1, True)
        if self.prime_implicants:
            primes = cut_sets if diagram.coherent(root) else diagram.prime_implicants(root)
            families["prime implicant"] = primes
        return families

    def _with_sets_and_importance(
        self, result: Result, solved: SolvedTop, limits: Limits
    ) -> Result:
        compiled, weights = solved.compiled, solved.weights
        families = self.families(compiled, solved.cut_sets)
        sets = {
            kind: MinimalSets(kind, family, compiled.events, weights, self.truncation, limits)
            for kind, family in families.items()
        }
        importance = rank_events(self.snapshot.tree, solved, self.stages_by_event, self.thresholds)
        result = replace(
            result,
            coherent=compiled.diagram.coherent(compiled.roots[0]),
            cut_sets=sets["cut set"],
            path_sets=sets.get("path set"),
            prime_implicants=sets.get("prime implicant"),
            importance=importance,
            importance_method="exact",
            subsystems=rank_subsystems(solved, importance),
        )
        if weights is None:
            return result
        # The formula gives no bound where the sets exclude one another.
        bound = None if result.target.parts else min_cut_upper_bound(solved.cut_sets, weights)
        return replace(
            result, rare_event_sum=solved.cut_sets.total(weights), min_cut_upper_bound=bound
        )


def cached_diagram(
    model: Model, gates: Sequence[str], events: Sequence[str], limits: Limits, cache: DiagramCache
) -> Compiled:
    """Return the diagram of some gates. It is built only if the cache lacks their logic."""
    graph = graph_of(model, gates, events)
    logic = tuple(events), tuple(graph.gates.values()), tuple(graph.roots)
    if logic not in cache:
        cache[logic] = compile_tops(model, gates, events, limits)
    return cache[logic]


def bare_result(model: Model, target: Target, probability: float | None) -> Result:
    """Return a result that has a probability, but no sets and no importance."""
    connectives = {
        formula.connective
        for name in model.below([target.gate])
        if name in model.gates
        for formula in formulas_in(model.gates[name].formula)
    }
    return Result(
        name=target.name,
        label=target.label,
        kind=target.kind,
        initiating_event=target.initiating_event,
        probability=probability,
        has_negation=not connectives <= _MONOTONE_CONNECTIVES,
        target=target,
    )


def _check_condition(target: Target, joint_probability: float, start_probability: Array) -> None:
    """Refuse a sequence that is more probable than the initiating event that it includes."""
    largest_possible = float(start_probability) * (1 + _ROUNDING_TOLERANCE)
    if not target.parts and joint_probability > largest_possible:
        description = Message(
            'A substitution makes "{name}" more frequent than its initiating event, because it '
            "replaces an event under the gate of the initiating event. "
            "Define a separate initiating event for this case.",
            name=target.key,
        )
        raise ModelError(
            [Problem(description, code="sequence-too-frequent", element=element_of(target))]
        )


def _path_sum_warning(target: Target, total: float) -> Problem:
    description = Message(
        'The paths to "{name}" sum to {total:.6g}. Its probability is shown as 1.',
        name=target.key,
        total=total,
    )
    return warning(description, code="path-sum-above-one", element=element_of(target))
