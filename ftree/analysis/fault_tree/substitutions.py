"""Applies the substitutions that have a source, such as recovery rules.

They have no meaning as Boolean logic, so they are applied to the list of minimal cut sets.
"""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.events import Connective, Gate, events_in, joined
from ftree.domain.model import Model
from ftree.domain.substitutions import Substitution
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import compile_tops
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import LimitError, Message, Problem, Text, sentences, warning

from .result_warnings import element_of

MOST_SETS = 100_000

_CutSet = tuple[str, ...]
_TRUTH_VALUES = Algebra[bool](True, operator.not_, operator.and_)


class _RewrittenGate(NamedTuple):
    """The union of a target's rewritten cut sets. It is an estimate if it loses a negation."""

    gate: Gate
    is_estimate: bool


def with_cut_sets_rewritten(snapshot: Snapshot, limits: Limits) -> tuple[Snapshot, set[str]]:
    """Replace each target that a substitution changes by the union of its rewritten cut sets.

    Also return the new gates that lose a negation, and so give only an estimate.
    """
    model = snapshot.tree
    if not any(substitution.source for substitution in model.substitutions):
        return snapshot, set()
    gates = dict(model.gates)
    estimated_gates = set()
    warnings = []
    # The gates of initiating events are rewritten first, because their sequences refer to them.
    starts = {
        sequence.start: Target(sequence.start, sequence.start)
        for sequence in snapshot.sequences
        if sequence.start and sequence.start in model.gates
    }
    new_targets: dict[Target, Target] = {}
    for target in dict.fromkeys([*starts.values(), *snapshot.targets, *snapshot.sequences]):
        start = new_targets[starts[target.start]].gate if target.start in starts else target.start
        new_targets[target] = replace(target, start=start)
        rewritten = _rewrite_target(model, target, limits)
        if rewritten is None:
            continue
        gates[rewritten.gate.name] = rewritten.gate
        new_targets[target] = replace(target, start=start, gate=rewritten.gate.name, parts=())
        if rewritten.is_estimate:
            estimated_gates.add(rewritten.gate.name)
        if target in snapshot.targets or target in starts.values():
            warnings.append(_rewriting_warning(target, rewritten.is_estimate))
    new_snapshot = replace(
        snapshot,
        tree=replace(model, gates=gates, stated_tops=model.tops),
        targets=[new_targets[target] for target in snapshot.targets],
        sequences=[new_targets[target] for target in snapshot.sequences],
        warnings=(*snapshot.warnings, *warnings),
    )
    return new_snapshot, estimated_gates


def _rewrite_target(model: Model, target: Target, limits: Limits) -> _RewrittenGate | None:
    """Return the new gate of a target, or None if no substitution changes its cut sets."""
    rules = [rule for rule in target.substitutions(model) if rule.source]
    events = model.basic_events_below([target.gate])
    events_in_rules = {
        event for rule in rules for event in (*events_in(rule.hypothesis), *rule.source)
    }
    if events_in_rules.isdisjoint(events):
        return None
    compiled = compile_tops(model, [target.gate], events, limits)
    diagram, root = compiled.diagram, compiled.roots[0]
    family = diagram.minimal_sets(root, False)
    sets = MinimalSets("cut set", family, events, None, Truncation(), limits)
    if sets.count > MOST_SETS:
        raise LimitError(
            Message(
                '"{name}" has too many cut sets: {number:,}. '
                "The limit for a substitution with a source is {limit:,}.",
                name=target.key,
                number=sets.count,
                limit=MOST_SETS,
            )
        )
    old_sets = [cut_set.events for cut_set in sets]
    new_sets = _rewrite_cut_sets(model, old_sets, rules)
    if new_sets == old_sets:
        return None
    union = joined(Connective.OR, [joined(Connective.AND, cut_set) for cut_set in new_sets])
    gate = Gate(f"{target.key} (rewritten)", union, label=target.label)
    return _RewrittenGate(gate, bool(target.parts or target.given or not diagram.coherent(root)))


def _rewrite_cut_sets(
    model: Model, cut_sets: Iterable[_CutSet], rules: Sequence[Substitution]
) -> list[_CutSet]:
    """Apply the rules to each cut set. A rule without a target deletes the set.

    Each hypothesis is tested on the original cut set, so the order of the rules does not matter.
    """
    hypotheses = [_Hypothesis(model, rule) for rule in rules]
    new_sets = []
    for cut_set in cut_sets:
        matches = [hypothesis.rule for hypothesis in hypotheses if hypothesis.is_true(cut_set)]
        if all(rule.target is not None for rule in matches):
            removed = {event for rule in matches for event in rule.source}
            kept = [event for event in cut_set if event not in removed]
            added = [event for rule in matches for event in rule.target or ()]
            new_sets.append(tuple(dict.fromkeys([*kept, *added])))
    return new_sets


class _Hypothesis:
    """Tests the hypothesis of one rule on cut sets, and remembers the answers."""

    # No event of a model can have this name.
    _GATE = "\0hypothesis"

    def __init__(self, model: Model, rule: Substitution) -> None:
        self.rule = rule
        self._model = replace(model, gates={self._GATE: Gate(self._GATE, rule.hypothesis)})
        self._events = events_in(rule.hypothesis)
        self._answers: dict[tuple[bool, ...], bool] = {}

    def is_true(self, cut_set: _CutSet) -> bool:
        states = tuple(event in cut_set for event in self._events)
        if states not in self._answers:
            values = dict(zip(self._events, states, strict=True))
            self._answers[states] = interpret(self._model, self._GATE, _TRUTH_VALUES, values)
        return self._answers[states]


def _rewriting_warning(target: Target, is_estimate: bool) -> Problem:
    description: Text = Message(
        'Substitutions rewrite the cut sets of "{name}". '
        "Its probability is that of the union of the new cut sets.",
        name=target.key,
    )
    if is_estimate:
        description = sentences(
            description,
            Message("The union leaves out the events that must not occur, so it is an estimate."),
        )
    return warning(description, code="rewritten-cut-sets", element=element_of(target))
