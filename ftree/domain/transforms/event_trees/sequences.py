"""What an analysis gives a result for: top gates and sequences, each as a gate of one model."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.event_trees import groups_of, trees_of
from ftree.domain.events import BasicEvent, Connective, Gate, Operand, events_in, joined
from ftree.domain.expressions import Expression, Operation, Parameter, operations_in
from ftree.domain.instructions import Link, Setting
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.selection import choose_tops
from ftree.domain.substitutions import Substitution
from ftree.domain.targets import Target
from ftree.messages import ModelError, Problem, Speller, UsageError

from .path_copies import Flavours
from .paths import Path, paths_of

# Past this, paths that collect the same formulas share one event for their summed expressions.
_MOST_NAMED_PATHS = 64


class Outline(NamedTuple):
    """The paths from one start, for drawing."""

    initiating_event: str | None
    tree: str
    paths: list[Path]


class Lowered(NamedTuple):
    model: Model
    chosen: list[Target]
    sequences: list[Target]
    outlines: list[Outline]
    warnings: list[str]


def expand_sequences(model: Model, top: str | Gate | Iterable[str] | None) -> Lowered:
    """`top` may name gates, sequences, initiating events, or "INITIATING:SEQUENCE"."""
    names = (
        None
        if top is None
        else [top.name]
        if isinstance(top, Gate)
        else [top]
        if isinstance(top, str)
        else list(top)
    )
    if not model.scenarios.trees or (names is not None and all(n in model.gates for n in names)):
        lowered = Lowered(model, _gates(model, choose_tops(model, names)), [], [], [])
    else:
        lowered = _Sequences(model).lowered()
        lowered = lowered._replace(chosen=_choose(model, lowered.sequences, names))
    if not any(not substitution.source for substitution in model.substitutions):
        return lowered
    gates = dict(lowered.model.gates)
    made = {t: _constrained(lowered.model, t, gates) for t in (*lowered.chosen, *lowered.sequences)}
    return lowered._replace(
        model=replace(lowered.model, gates=gates, stated_tops=model.tops),
        chosen=[made[target] for target in lowered.chosen],
        sequences=[made[target] for target in lowered.sequences],
    )


def _gates(model: Model, names: Iterable[str]) -> list[Target]:
    return [Target(name, name, model.label_of(name)) for name in names]


def _choose(model: Model, sequences: list[Target], names: Sequence[str] | None) -> list[Target]:
    if names is None:
        return [*_gates(model, model.tops), *sequences]
    chosen = []
    for name in names:
        own = [s for s in sequences if name in (s.name, s.key, s.initiating_event, s.tree)]
        if not own and name not in model.gates and name in model.scenarios.consequences:
            raise UsageError(f'"{name}" is a consequence; its sum is given when no top is named')
        if not own and name not in model.gates:
            hint = Speller([*model.gates, *(s.name for s in sequences)]).hint(name)
            raise UsageError(f'the model has no gate, sequence or initiating event "{name}".{hint}')
        chosen += _gates(model, [name]) if name in model.gates else own
    return list(dict.fromkeys(chosen))


def _constrained(model: Model, target: Target, gates: dict[str, Gate]) -> Target:
    """Joins to the target each constraint that its events, or those of another, can set off."""
    reached, constraints = set(model.below([target.gate])), []
    waiting = [rule for rule in target.substitutions(model) if not rule.source]
    if target.start and target.start in model.gates:
        start = _constrained(model, Target(target.start, target.start), gates)
        target = replace(target, start=start.gate)

    def is_due(rule: Substitution) -> bool:
        events = model.below(events_in(rule.hypothesis))
        return not reached.isdisjoint(events) if events else target.start is not None

    while due := list(filter(is_due, waiting)):
        waiting = [s for s in waiting if s not in due]
        constraints += [s.constraint for s in due]
        reached.update(model.below(name for s in due for name in s.events))
    if not constraints:
        return target
    names = [f"{name} (with substitutions)" for name in (target.gate, *target.parts)]
    for name, plain in zip(names, (target.gate, *target.parts), strict=True):
        gates[name] = Gate(name, joined(Connective.AND, [plain, *constraints]), label=target.label)
    return replace(target, gate=names[0], parts=tuple(names[1:]))


def _linked(model: Model, target: Target, events: set[str]) -> set[str]:
    """The events, and those that substitutions tie to them."""
    linked = set(events)
    ties = [set(model.below(rule.events)) for rule in target.substitutions(model)]
    while new := [own for own in ties if own & linked and own - linked]:
        linked.update(*new)
    return linked


class _Sequences:
    def __init__(self, model: Model) -> None:
        self._model, self._flavours = model, Flavours(model)
        self._warnings: list[str] = []
        self._in_years: dict[Expression, str] = {}

    def lowered(self) -> Lowered:
        outlines, targets = list(self._outlines()), []
        for outline in outlines:
            ends: dict[str, list[Path]] = defaultdict(list)
            for path in outline.paths:
                ends[path.sequence.name].append(path)
            # One path that collects nothing is certain. Several cannot all be.
            blank = sum(not any(path.collected()) for path in outline.paths) > 1
            targets += [self._target(outline, paths, blank) for paths in ends.values()]
        model = self._flavours.model()
        targets = [self._with_initiator(model, target) for target in targets]
        return Lowered(self._flavours.model(), [], targets, outlines, self._warnings)

    def _outlines(self) -> Iterator[Outline]:
        model, scenarios = self._model, self._model.scenarios
        started = {step.tree for step in scenarios.instructions() if isinstance(step, Link)}
        named = {*model.collected, *(name for own in model.inputs.values() for name in own)}
        for event in scenarios.initiating_events.values():
            for tree in trees_of(scenarios, event.name) if event.members is None else ():
                started.add(tree)
                kind, name = event.source or ("", "")
                # The sequences are conditional on it, so wherever they use it, it has occurred.
                used = kind == "basic-event" and name in named and name in model.basic_events
                given = (Setting("basic-event", name, 1.0),) * used
                paths = paths_of(model, tree, groups_of(scenarios, event.name), given)
                yield Outline(event.name, tree, list(paths))
        for tree in (name for name in scenarios.trees if name not in started):
            yield Outline(None, tree, list(paths_of(model, tree, [])))

    def _target(self, outline: Outline, paths: list[Path], blank: bool) -> Target:
        end, flavours = paths[0].sequence, self._flavours
        label = self._model.scenarios.trees[end.tree].sequences[end.name].label
        target = Target(end.name, "", label, "sequence", outline.initiating_event, outline.tree)
        plain: list[Operand] = []
        weighted: dict[object, tuple[list[Operand], list[Expression], Path]] = {}
        for path in paths:
            formulas, factors = [], []
            for step, settings, facts in path.collected():
                if step.kind == "formula":
                    formulas.append(flavours.formula(step.value, settings, facts))
                else:
                    factors.append(self._apart(flavours.expression(step.value, settings, facts)))
            if factors:
                key = tuple(formulas) if len(paths) > _MOST_NAMED_PATHS else len(weighted)
                weighted.setdefault(key, (formulas, [], path))[1].append(
                    Operation("mul", tuple(factors))
                )
            elif blank and not formulas:
                plain.append(self._event(path, None, "nothing is collected on this path"))
            else:
                plain.append(joined(Connective.AND, formulas))
        parts = [joined(Connective.OR, plain)] * bool(plain)
        for formulas, products, path in weighted.values():
            label = (
                "the expressions collected on this path"
                + f" and {len(products) - 1:,} like it" * (len(products) > 1)
            )
            parts.append(
                joined(
                    Connective.AND,
                    [*formulas, self._event(path, Operation("add", tuple(products)), label)],
                )
            )
        if len(parts) == 1:
            return replace(target, gate=self._gate(target.key, parts[0], target.label))
        names = [self._gate(f"{target.key}/{i}", part, "") for i, part in enumerate(parts, 1)]
        gate = self._gate(target.key, joined(Connective.OR, names), target.label)
        return replace(target, gate=gate, parts=tuple(names))

    def _apart(self, factor: Expression) -> Expression:
        """A factor that counts in years must not put the others in years."""
        if not any(operation.in_years for operation in operations_in(factor)):
            return factor
        if factor not in self._in_years:
            name = self._in_years[factor] = self._flavours.free_name(
                f"[factor {len(self._in_years) + 1}]"
            )
            self._flavours.parameters[name] = Parameter(name, factor)
        return self._in_years[factor]

    def _event(self, path: Path, law: Expression | None, label: str) -> str:
        states = ",".join(f"{event}={state}" for event, state in path.states)
        name = self._flavours.free_name(f"[{states or path.sequence.name}]")
        self._flavours.basic_events[name] = BasicEvent(
            name, law, label=label.capitalize(), location=path.sequence.location
        )
        return name

    def _gate(self, name: str, formula: Operand, label: str) -> str:
        name = self._flavours.free_name(name)
        self._flavours.gates[name] = Gate(name, formula, label=label)
        return name

    def _with_initiator(self, model: Model, target: Target) -> Target:
        below, originals = set(model.below([target.gate])), self._flavours.originals
        event = model.scenarios.initiating_events.get(target.initiating_event or "")
        kind, source = event.source if event and event.source else ("", "")
        start = source if kind in ("gate", "basic-event") else None
        causes = set(model.basic_events_below([source])) if start in model.gates else set()
        copies = Counter(originals.get(n, n) for n in below | causes if n in model.basic_events)
        if twice := sorted(name for name, count in copies.items() if count > 1):
            self._warnings.append(
                f'sequence "{target.key}" collects {quoted(twice)} under two different laws; the '
                "copies are taken as independent events"
            )
        pairs = sorted(
            (originals[name], name) for name in below if originals.get(name, name) != name
        )
        forms, copied = Counter(originals.get(name, name) for name in below), dict(pairs).keys()
        if unclear := [
            name
            for name in dict.fromkeys(own for rule in model.substitutions for own in rule.events)
            if forms[name] > 1 or (not forms[name] and copied & set(model.below([name])))
        ]:
            message = (
                f'sequence "{target.key}" changes the law of {quoted(unclear)}, and a substitution '
                "cannot tell which form of it is meant"
            )
            raise ModelError([Problem(message, model.substitutions[0].location)])
        for rule in (rule for rule in model.substitutions if start in rule.source):
            message = (
                f'a substitution cannot replace "{start}": it initiates sequences, which are '
                "conditional on it"
            )
            raise ModelError([Problem(message, rule.location)])
        target = replace(target, copies=tuple(pairs), start=start)
        if not causes or not _linked(model, target, causes) & below:
            return target
        self._warnings.append(
            f'the sequences of "{target.initiating_event}" share events with its gate "{source}", '
            "so their cut sets and importance are those of the two together"
        )
        names = [
            self._gate(f"{source}&{own}", joined(Connective.AND, [source, own]), target.label)
            for own in (target.gate, *target.parts)
        ]
        return replace(target, gate=names[0], parts=tuple(names[1:]), joint=True)
