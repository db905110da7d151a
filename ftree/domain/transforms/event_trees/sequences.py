"""Turns the sequences of event trees into gates, so that they are solved like top gates."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.event_trees import groups_of, trees_of
from ftree.domain.events import BasicEvent, Connective, Gate, Operand, joined
from ftree.domain.expressions import Expression, Operation, Parameter, operations_in
from ftree.domain.instructions import BasicEventSetting, CollectFormula, Link, Setting
from ftree.domain.model import Model
from ftree.domain.selection import choose_tops, requested_names
from ftree.domain.targets import Target
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Names,
    Problem,
    Speller,
    UsageError,
    sentences,
    warning,
)

from .constraints import with_constraints
from .path_copies import PathCopies
from .paths import Path, paths_of

# If a sequence has more paths than this, those that collect the same formulas share one event.
_MOST_NAMED_PATHS = 64


class Outline(NamedTuple):
    """All the paths from one initiating event, or from an event tree that nothing starts."""

    initiating_event: str | None
    tree: str
    paths: list[Path]


class Expansion(NamedTuple):
    """A model in which each target has a gate.

    `chosen` holds the targets that the caller asked for, and `sequences` holds all the sequences.
    """

    model: Model
    chosen: list[Target]
    sequences: list[Target]
    outlines: list[Outline]
    warnings: list[Problem]


def expand_sequences(model: Model, top: str | Gate | Iterable[str] | None) -> Expansion:
    """Give each sequence a gate, and join the declarative substitutions to every target.

    `top` may name gates, sequences, initiating events, event trees, or "INITIATING:SEQUENCE". The
    default is every top gate and every sequence.
    """
    names = None if top is None else requested_names(top)
    names_only_gates = names is not None and all(name in model.gates for name in names)
    if not model.scenarios.trees or names_only_gates:
        expansion = Expansion(model, _gate_targets(model, choose_tops(model, names)), [], [], [])
    else:
        expansion = _SequenceBuilder(model).expand()
        expansion = expansion._replace(chosen=_choose_targets(model, expansion.sequences, names))
    if all(substitution.source for substitution in model.substitutions):
        return expansion
    gates = dict(expansion.model.gates)
    constrained = {
        target: with_constraints(expansion.model, target, gates)
        for target in (*expansion.chosen, *expansion.sequences)
    }
    return expansion._replace(
        model=replace(expansion.model, gates=gates, stated_tops=model.tops),
        chosen=[constrained[target] for target in expansion.chosen],
        sequences=[constrained[target] for target in expansion.sequences],
    )


def _gate_targets(model: Model, names: Iterable[str]) -> list[Target]:
    return [Target(name, name, model.label_of(name)) for name in names]


def _choose_targets(
    model: Model, sequences: list[Target], names: Sequence[str] | None
) -> list[Target]:
    if names is None:
        return [*_gate_targets(model, model.tops), *sequences]
    chosen = []
    for name in names:
        if name in model.gates:
            chosen += _gate_targets(model, [name])
        else:
            chosen += _sequences_named(model, sequences, name)
    return list(dict.fromkeys(chosen))


def _sequences_named(model: Model, sequences: list[Target], name: str) -> list[Target]:
    matches = [
        sequence
        for sequence in sequences
        if name in (sequence.name, sequence.key, sequence.initiating_event, sequence.tree)
    ]
    if matches:
        return matches
    if name in model.scenarios.consequences:
        raise UsageError(
            Message('"{name}" is a consequence. To get its sum, do not name a top.', name=name)
        )
    speller = Speller([*model.gates, *(sequence.name for sequence in sequences)])
    cause = Message('The model has no gate, sequence or initiating event "{name}".', name=name)
    raise UsageError(sentences(cause, speller.suggest(name)))


def _outlines(model: Model) -> Iterator[Outline]:
    """Walk the tree of each initiating event, and then each tree that nothing else reaches."""
    scenarios = model.scenarios
    reached_trees = {step.tree for step in scenarios.instructions() if isinstance(step, Link)}
    used_events = {*model.collected, *(name for inputs in model.inputs.values() for name in inputs)}
    for event in scenarios.initiating_events.values():
        if event.members is not None:
            continue
        kind, source = event.source or ("", "")
        settings: tuple[Setting, ...] = ()
        if kind == "basic-event" and source in used_events and source in model.basic_events:
            # The sequences are conditional on this event, so it has occurred wherever they use it.
            settings = (BasicEventSetting(source, 1.0),)
        for tree in trees_of(scenarios, event.name):
            reached_trees.add(tree)
            paths = paths_of(model, tree, groups_of(scenarios, event.name), settings)
            yield Outline(event.name, tree, list(paths))
    for tree in scenarios.trees:
        if tree not in reached_trees:
            yield Outline(None, tree, list(paths_of(model, tree, [])))


class _WeightedPaths(NamedTuple):
    """Paths that collect the same formulas, with the product of each path's expressions."""

    first_path: Path
    formulas: list[Operand]
    products: list[Expression]


class _SequenceBuilder:
    """Adds the gates and events that stand for the sequences of a model.

    A sequence is the OR of its paths. A path is the AND of the formulas that it collects and of
    one new basic event, whose probability is the product of the expressions that it collects. The
    names and labels made here are model data, and are not translated.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._copies = PathCopies(model)
        self._warnings: list[Problem] = []
        self._yearly_parameters: dict[Expression, str] = {}

    def expand(self) -> Expansion:
        """Return the expansion with no target chosen."""
        outlines = list(_outlines(self._model))
        targets = []
        for outline in outlines:
            paths_by_sequence: dict[str, list[Path]] = defaultdict(list)
            for path in outline.paths:
                paths_by_sequence[path.sequence.name].append(path)
            # One path that collects nothing is certain. If there are several, they cannot all be.
            empty_is_unknown = sum(not any(path.collected()) for path in outline.paths) > 1
            for paths in paths_by_sequence.values():
                targets.append(self._add_sequence(outline, paths, empty_is_unknown))
        model = self._copies.model()
        targets = [self._with_initiator(model, target) for target in targets]
        return Expansion(self._copies.model(), [], targets, outlines, self._warnings)

    def _add_sequence(self, outline: Outline, paths: list[Path], empty_is_unknown: bool) -> Target:
        end = paths[0].sequence
        label = self._model.scenarios.trees[end.tree].sequences[end.name].label
        target = Target(end.name, "", label, "sequence", outline.initiating_event, outline.tree)
        parts = self._exclusive_parts(paths, empty_is_unknown)
        if len(parts) == 1:
            return replace(target, gate=self._add_gate(target.key, parts[0], label))
        names = [
            self._add_gate(f"{target.key}/{number}", part, "")
            for number, part in enumerate(parts, 1)
        ]
        gate = self._add_gate(target.key, joined(Connective.OR, names), label)
        return replace(target, gate=gate, parts=tuple(names))

    def _exclusive_parts(self, paths: list[Path], empty_is_unknown: bool) -> list[Operand]:
        """Return formulas whose probabilities add up to the probability of the paths.

        The paths that collect no expression form one part together.
        """
        unweighted: list[Operand] = []
        weighted: dict[Hashable, _WeightedPaths] = {}
        for path in paths:
            formulas, factors = self._collect(path)
            if factors:
                key = tuple(formulas) if len(paths) > _MOST_NAMED_PATHS else len(weighted)
                group = weighted.setdefault(key, _WeightedPaths(path, formulas, []))
                group.products.append(Operation("mul", tuple(factors)))
            elif empty_is_unknown and not formulas:
                unweighted.append(self._add_event(path, None, "Nothing is collected on this path"))
            else:
                unweighted.append(joined(Connective.AND, formulas))
        parts = [joined(Connective.OR, unweighted)] if unweighted else []
        for path, formulas, products in weighted.values():
            label = "The expressions collected on this path"
            if len(products) > 1:
                label += f" and {len(products) - 1:,} like it"
            event = self._add_event(path, Operation("add", tuple(products)), label)
            parts.append(joined(Connective.AND, [*formulas, event]))
        return parts

    def _collect(self, path: Path) -> tuple[list[Operand], list[Expression]]:
        """Return the formulas and the expressions that a path collects."""
        formulas, factors = [], []
        for step, settings, facts in path.collected():
            if isinstance(step, CollectFormula):
                formulas.append(self._copies.formula(step.value, settings, facts))
            else:
                factor = self._copies.expression(step.value, settings, facts)
                factors.append(self._isolate_years(factor))
        return formulas, factors

    def _isolate_years(self, factor: Expression) -> Expression:
        """Move a factor that counts in years to a parameter, so that the others stay in hours."""
        if not any(operation.in_years for operation in operations_in(factor)):
            return factor
        if factor not in self._yearly_parameters:
            name = self._copies.free_name(f"[factor {len(self._yearly_parameters) + 1}]")
            self._copies.parameters[name] = Parameter(name, factor)
            self._yearly_parameters[factor] = name
        return self._yearly_parameters[factor]

    def _add_event(self, path: Path, law: Expression | None, label: str) -> str:
        states = ",".join(f"{event}={state}" for event, state in path.states)
        name = self._copies.free_name(f"[{states or path.sequence.name}]")
        self._copies.basic_events[name] = BasicEvent(
            name, law, label=label, location=path.sequence.location
        )
        return name

    def _add_gate(self, name: str, formula: Operand, label: str) -> str:
        name = self._copies.free_name(name)
        self._copies.gates[name] = Gate(name, formula, label=label)
        return name

    def _with_initiator(self, model: Model, target: Target) -> Target:
        """Return the target with its copies and the source of its initiating event filled in.

        If that source is a gate that shares events with the sequence, the two are solved together.
        """
        event = model.scenarios.initiating_events.get(target.initiating_event or "")
        kind, source = event.source if event and event.source else ("", "")
        start = source if kind in ("gate", "basic-event") else None
        start_events = set(model.basic_events_below([source])) if start in model.gates else set()
        events = set(model.below([target.gate]))
        originals = self._copies.originals
        copies = sorted(
            (originals[name], name) for name in events if originals.get(name, name) != name
        )
        target = replace(target, copies=tuple(copies), start=start)
        self._warn_of_independent_copies(model, target, events | start_events)
        _check_substitutions(model, target, [originals.get(name, name) for name in events])
        if start_events and _linked_by_substitutions(model, target, start_events) & events:
            return self._join_initiator(target, source)
        return target

    def _warn_of_independent_copies(self, model: Model, target: Target, events: set[str]) -> None:
        originals = self._copies.originals
        counts = Counter(originals.get(name, name) for name in events if name in model.basic_events)
        if repeated := sorted(name for name, count in counts.items() if count > 1):
            description = Message(
                'Sequence "{sequence}" collects {events} under two different laws. '
                "The copies are taken as independent events.",
                sequence=target.key,
                events=Names(repeated),
            )
            element = ElementName("sequence", target.name)
            self._warnings.append(warning(description, code="independent-copies", element=element))

    def _join_initiator(self, target: Target, initiator_gate: str) -> Target:
        description = Message(
            'The sequences of "{event}" share events with its gate "{gate}". '
            "Their cut sets and importance are for the gate and the sequence together.",
            event=target.initiating_event,
            gate=initiator_gate,
        )
        element = ElementName("initiating-event", target.initiating_event or "")
        self._warnings.append(warning(description, code="dependent-initiator", element=element))
        names = []
        for gate in (target.gate, *target.parts):
            formula = joined(Connective.AND, [initiator_gate, gate])
            names.append(self._add_gate(f"{initiator_gate}&{gate}", formula, target.label))
        return replace(target, gate=names[0], parts=tuple(names[1:]), joint=True)


def _check_substitutions(model: Model, target: Target, originals: list[str]) -> None:
    """Raise ModelError if a substitution cannot be applied to a sequence.

    `originals` has the original name of each event in the sequence, once for each of its forms.
    """
    form_counts = Counter(originals)
    copied = {original for original, _ in target.copies}

    def is_ambiguous(name: str) -> bool:
        if form_counts[name]:
            return form_counts[name] > 1
        return not copied.isdisjoint(model.below([name]))

    names = dict.fromkeys(name for rule in model.substitutions for name in rule.events)
    if ambiguous := list(filter(is_ambiguous, names)):
        description = Message(
            'Sequence "{sequence}" changes the law of {events}, so a substitution '
            "cannot tell which form of it is meant.",
            sequence=target.key,
            events=Names(ambiguous),
        )
        problem = Problem(
            description,
            model.substitutions[0].location,
            code="ambiguous-substitution",
            element=ElementName("sequence", target.name),
        )
        raise ModelError([problem])
    for substitution in model.substitutions:
        if target.start in substitution.source:
            description = Message(
                'A substitution cannot replace "{event}". '
                "That event starts sequences, and they are conditional on it.",
                event=target.start,
            )
            problem = Problem(
                description,
                substitution.location,
                code="substituted-initiator",
                element=ElementName("substitution", substitution.name),
            )
            raise ModelError([problem])


def _linked_by_substitutions(model: Model, target: Target, events: set[str]) -> set[str]:
    """Return the events, and all those that a chain of substitutions ties to them."""
    linked = set(events)
    ties = [set(model.below(rule.events)) for rule in target.substitutions(model)]
    while new_ties := [tie for tie in ties if tie & linked and tie - linked]:
        linked.update(*new_ties)
    return linked
