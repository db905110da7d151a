"""Substitutions with a source, which have no logical meaning: they rewrite the minimal cut sets."""

from collections.abc import Iterable
from dataclasses import replace

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.events import Connective, Gate, events_in, joined
from ftree.domain.model import Model
from ftree.domain.substitutions import Substitution
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import compile_tops
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.messages import LimitError

MOST_SETS = 100_000
_TRUTH = Algebra(True, lambda a: not a, lambda a, b: a and b)


def with_cut_sets_rewritten(moment: Snapshot, resources: Limits) -> tuple[Snapshot, set[str]]:
    """Each target that a rule touches becomes the union of its rewritten cut sets.

    Also returns the gates for which that union drops some negation, and so is only an estimate.
    """
    model = moment.tree
    if not any(rule.source for rule in model.substitutions):
        return moment, set()
    gates, rough, warnings = dict(model.gates), set(), []
    made: dict[Target, Target] = {}
    starts = {own.start: Target(own.start, own.start) for own in moment.sequences if own.start}
    starts = {name: target for name, target in starts.items() if name in model.gates}
    for target in dict.fromkeys([*starts.values(), *moment.targets, *moment.sequences]):
        start = made[starts[target.start]].gate if target.start in starts else target.start
        made[target] = replace(target, start=start)
        rules = [rule for rule in target.substitutions(model) if rule.source]
        events = model.basic_events_below([target.gate])
        if not any(set(events) & {*events_in(rule.hypothesis), *rule.source} for rule in rules):
            continue
        compiled = compile_tops(model, [target.gate], events, resources)
        family = compiled.diagram.minimal_sets(compiled.roots[0], False)
        sets = MinimalSets("cut set", family, events, None, Truncation(), resources)
        if sets.count > MOST_SETS:
            raise LimitError(
                f'"{target.key}" has {sets.count:,} cut sets, and the limit for a substitution '
                f"with a source is {MOST_SETS:,}"
            )
        old = [found.events for found in sets]
        if (new := _rewritten(model, old, rules)) == old:
            continue
        name = f"{target.key} (rewritten)"
        gates[name] = Gate(
            name,
            joined(Connective.OR, [joined(Connective.AND, own) for own in new]),
            label=target.label,
        )
        made[target] = replace(made[target], gate=name, parts=())
        note = (
            f'substitutions rewrite the cut sets of "{target.key}", and its probability is that '
            "of their union"
        )
        if target.parts or target.given or not compiled.diagram.coherent(compiled.roots[0]):
            rough.add(name)
            note += ", which leaves out what must not occur and so is an estimate"
        warnings += [note] * (target in moment.targets or target in starts.values())
    return replace(
        moment,
        tree=replace(model, gates=gates, stated_tops=model.tops),
        targets=[made[target] for target in moment.targets],
        sequences=[made[target] for target in moment.sequences],
        warnings=(*moment.warnings, *warnings),
    ), rough


def _rewritten(
    model: Model, sets: Iterable[tuple[str, ...]], rules: list[Substitution]
) -> list[tuple[str, ...]]:
    """Each hypothesis is judged on the cut set as it first was, so the rules have no order."""
    tests = replace(
        model, gates={f"\0{i}": Gate(f"\0{i}", rule.hypothesis) for i, rule in enumerate(rules)}
    )
    named = [events_in(rule.hypothesis) for rule in rules]
    known: dict[tuple[int, tuple[bool, ...]], bool] = {}
    rewritten = []
    for own in sets:
        due = []
        for index, rule in enumerate(rules):
            states = tuple(name in own for name in named[index])
            if (index, states) not in known:
                values = dict(zip(named[index], states, strict=True))
                known[index, states] = interpret(tests, f"\0{index}", _TRUTH, values)
            due += [rule] * known[index, states]
        if all(rule.target is not None for rule in due):
            removed = {name for rule in due for name in rule.source}
            added = [name for rule in due for name in rule.target or ()]
            rewritten.append(tuple(dict.fromkeys([*(n for n in own if n not in removed), *added])))
    return rewritten
