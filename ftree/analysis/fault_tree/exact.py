"""The exact result for one top event or sequence."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ftree import kernel
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.events import formulas_in
from ftree.domain.laws.unavailability import Array
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import Compiled, compile_tops, graph_of
from ftree.engines.boolean.cut_sets import Kind, MinimalSets, Truncation, min_cut_upper_bound
from ftree.engines.boolean.limits import Limits
from ftree.messages import ModelError, Problem

from .importance import Solved, Thresholds, rank_events, rank_subsystems
from .results import Result
from .uncertainty import Sampling

# Below this a double starts to lose digits.
_SMALLEST = 1e-300


class Function(NamedTuple):
    """A target's probability as a function of its events' chances."""

    compiled: Compiled
    # The diagram of what the target is conditional on.
    given: Compiled | None

    def evaluate(self, occurs: Array, absent: Array) -> Array:
        whole = self.given.evaluate(occurs, absent) if self.given else np.ones(())
        return np.minimum(self.compiled.evaluate(occurs, absent) / np.where(whole > 0, whole, 1), 1)


class Outcome(NamedTuple):
    result: Result
    warnings: list[str]
    # Kept only for sampling.
    function: Function | None = None


@dataclass(frozen=True, kw_only=True)
class Solver:
    moment: Snapshot
    # Each event's P(occurred) and P(not occurred), NaN without data.
    chances: Mapping[str, tuple[float, float]]
    # Whether to find only the probability.
    only: bool
    # Whether a limit ends the work, with no estimate.
    exact: bool
    narrowing: Truncation
    thresholds: Thresholds
    stages: Mapping[str, tuple[str, ...]] | None = None
    path_sets: bool = False
    prime_implicants: bool = False
    sampling: Sampling | None = None
    # Diagrams by their logic, for runs that differ only in their numbers.
    diagrams: dict[object, Compiled] | None = None

    def inputs(self, target: Target) -> tuple[list[str], Array, Array]:
        events = self.moment.tree.basic_events_below(filter(None, [target.gate, target.given]))
        both = np.array([self.chances[name] for name in events]).reshape(len(events), 2)
        return events, both[:, 0].copy(), both[:, 1].copy()

    def function(self, target: Target, resources: Limits) -> Function:
        events, occurs, absent = self.inputs(target)
        laws, constants = self.moment.laws or self.moment.tree, {}
        if self.only and self.diagrams is None:
            # For the probability alone, certain and impossible events are constants.
            constants = {
                events[index]: bool(occurs[index])
                for index in np.flatnonzero((occurs == 0) | (absent == 0))
                if not (self.sampling and laws.is_uncertain([events[index]]))
            }

        def compiled(*gates: str) -> Compiled:
            if self.diagrams is None:
                return compile_tops(self.moment.tree, gates, events, resources, constants)
            graph = graph_of(self.moment.tree, gates, events)
            key = tuple(events), tuple(graph.gates.values()), tuple(graph.roots)
            if key not in self.diagrams:
                self.diagrams[key] = compile_tops(self.moment.tree, gates, events, resources)
            return self.diagrams[key]

        given = compiled(target.given) if target.given else None
        return Function(compiled(target.gate, *target.parts), given)

    def solve(self, target: Target, resources: Limits, found: dict[Target, float]) -> Outcome:
        """The probability goes into `found` at once, since the sets may yet reach a limit."""
        _, occurs, absent = self.inputs(target)
        known = not np.isnan(occurs).any()
        if self.only and not known:
            return Outcome(self.bare(target, None), [])
        function = self.function(target, resources)
        compiled, warnings = function.compiled, []
        joint = float(compiled.evaluate(occurs, absent)) if known else None
        if joint is not None:
            found[target] = (
                float(function.evaluate(occurs, absent)) if target.given else min(joint, 1)
            )
            whole = float(function.given.evaluate(occurs, absent)) if function.given else 1
            if function.given and not target.parts and joint > whole * (1 + 1e-9):
                raise ModelError([_outgrown(target)])
            if joint > 1 + 1e-9:
                warnings.append(f'the paths to "{target.key}" sum to {joint:.6g}; it is shown as 1')
        result = self.bare(target, found.get(target))
        if not self.only:
            cut_sets = compiled.diagram.minimal_sets(compiled.roots[0], False)
            result = self._with_sets(
                result, Solved(compiled, cut_sets, occurs, absent, joint), resources
            )
        warnings += _cautions(result, compiled, occurs, absent)
        return Outcome(result, warnings, function if self.sampling and known else None)

    def _with_sets(self, result: Result, solved: Solved, resources: Limits) -> Result:
        compiled, weights = solved.compiled, solved.weights
        diagram, root = compiled.diagram, compiled.roots[0]
        families: dict[Kind, kernel.Family] = {"cut set": solved.cut_sets}
        if self.path_sets:
            families["path set"] = diagram.minimal_sets(root ^ 1, True)
        coherent = diagram.coherent(root)
        if self.prime_implicants:
            primes = solved.cut_sets if coherent else diagram.prime_implicants(root)
            families["prime implicant"] = primes
        sets = {
            kind: MinimalSets(kind, family, compiled.events, weights, self.narrowing, resources)
            for kind, family in families.items()
        }
        importance = rank_events(self.moment.tree, solved, self.stages, self.thresholds)
        result = replace(
            result,
            coherent=coherent,
            cut_sets=sets["cut set"],
            path_sets=sets.get("path set"),
            prime_implicants=sets.get("prime implicant"),
            importance=importance,
            importance_method="exact",
            subsystems=rank_subsystems(solved, importance),
        )
        if weights is None:
            return result
        # It is no bound where the sets exclude one another.
        bound = None if result.target.parts else min_cut_upper_bound(solved.cut_sets, weights)
        return replace(
            result, rare_event_sum=solved.cut_sets.total(weights), min_cut_upper_bound=bound
        )

    def bare(self, target: Target, probability: float | None) -> Result:
        model = self.moment.tree
        bodies = (
            model.gates[name].formula for name in model.below([target.gate]) if name in model.gates
        )
        connectives = {formula.connective for body in bodies for formula in formulas_in(body)}
        return Result(
            name=target.name,
            label=target.label,
            kind=target.kind,
            initiating_event=target.initiating_event,
            probability=probability,
            has_negation=not connectives <= {"and", "or", "atleast"},
            target=target,
        )


def _outgrown(target: Target) -> Problem:
    return Problem(
        f'a substitution makes "{target.key}" more frequent than its initiating event, by '
        "replacing an event of that event's gate; give the case an initiating event of its own"
    )


def _cautions(result: Result, compiled: Compiled, occurs: Array, absent: Array) -> Iterator[str]:
    name, root = f'"{result.target.key}"', compiled.roots[0]
    # All of these are ordinary in an event tree, whose success branches are negations.
    if result.cut_sets is not None and result.kind == "gate":
        if root == 0:
            yield f"{name} cannot occur, so it has no cut set"
        elif root & 1:
            yield f"{name} occurs with nothing failed, so its one minimal cut set is the empty one"
        if result.coherent is False:
            yield (
                f"{name} is not coherent: a failure can prevent it. Its probability is exact; its "
                "minimal cut sets leave out the events that must not occur, which prime "
                "implicants keep"
            )
    # With every possible state at weight 1, the diagram counts the ways for the top to occur.
    tiny = result.probability is not None and result.probability < _SMALLEST
    if tiny and compiled.evaluate(np.ceil(occurs), np.ceil(absent)) != 0:
        yield (
            f"{name} can occur, but its probability is below {_SMALLEST:g}, too small to compute; "
            "its figures are not reliable"
        )
    if result.probability is None and result.importance and root > 1:
        largest = max(abs(row.structural or 0) for row in result.importance.values())
        if result.coherent and largest < _SMALLEST:
            yield f"the structural importance under {name} is too small to compute"
    if result.probability == 0 and result.rare_event_sum and not result.coherent:
        yield f"{name} has cut sets, but an event of probability 1 prevents every one of them"
