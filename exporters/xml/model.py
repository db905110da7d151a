"""A whole model as one file that is valid against the MEF 2.0d schema."""

import warnings
from collections.abc import Iterator
from typing import Any, BinaryIO

from lxml import etree

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.event_trees import Branch, EventTree, Fork, InitiatingEvent
from ftree.domain.model import Model
from ftree.domain.substitutions import Substitution
from ftree.registry import ExportOptions

from ..model_writing import (
    change_attributes,
    cycle_attributes,
    event_attributes,
    model_attributes,
    number,
    shallow_gates,
    without_idle_members,
)
from .elements import Element, Elements, element


def write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    make = Elements(model)
    derived = _derived(model)
    make.as_groups = bool(derived)
    model = model if derived else without_idle_members(model)
    gates = [
        make.named(
            "define-gate",
            g.name,
            [*make.described(g.label, event_attributes(g)), make.formula(g.formula)],
        )
        for g in shallow_gates(model)
        if g.name not in derived
    ]
    content = [*_plan(model, make), *_scenarios(model, make)]
    content += [make.named("define-fault-tree", model.name or "tree", gates)] * bool(gates)
    content += [_group(group, model, make) for group in model.common_causes if derived]
    content += [_substitution(own, make) for own in model.substitutions]
    data = list(_data(model, make, derived))
    content += [element("model-data", data)] if data else []
    described = make.described(model.label, model_attributes(model))
    root = make.named("opsa-mef", model.name or "model", described)
    if originals := make.finish():
        if root.find("attributes") is None:
            root.append(element("attributes"))
        root[-1].extend(originals)
    root.extend(content)
    stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    stream.write(etree.tostring(root, encoding="utf-8", pretty_print=True))


def write_data(fit: Any, stream: BinaryIO, options: ExportOptions) -> None:
    """The laws of a fit."""
    data, cautions = fit._data()
    for message in cautions:
        warnings.warn(message, stacklevel=1)
    write_model(data, stream, options)


def _derived(model: Model) -> set[str]:
    """The names that the common-cause groups make. None, if data or a what-if has altered one:
    the groups are then written as the gates and events that they stand for."""
    names: set[str] = set()
    for group in model.common_causes:
        events = {name for member in group.members for name in model.inputs[member]}
        levels = {group.parameter("level", level) for level in group.levels}
        if any(model.basic_events[name].probability not in levels for name in events):
            return set()
        names |= {*group.members, *events, *(own.name for own in group.parameters())}
    return names


def _data(model: Model, make: Elements, derived: set[str]) -> Iterator[Element]:
    for own in (own for own in model.parameters.values() if own.name not in derived):
        content = [*make.described(own.label, own.attributes), make.expression(own.value)]
        yield make.named(
            "define-parameter", own.name, content, **({"unit": own.unit} if own.unit else {})
        )
    for house in model.house_events.values():
        content = [
            *make.described(house.label, event_attributes(house)),
            make.formula(bool(house.state)),
        ]
        yield make.named("define-house-event", house.name, content)
    for event in (event for event in model.basic_events.values() if event.name not in derived):
        law = [] if event.probability is None else [make.expression(event.probability)]
        yield make.named(
            "define-basic-event",
            event.name,
            [*make.described(event.label, event_attributes(event)), *law],
        )
    for member in (model.gates[name] for name in model.gates if name in derived):
        if described := make.described(member.label, event_attributes(member)):
            yield make.named("define-basic-event", member.name, described)


def _plan(model: Model, make: Elements) -> Iterator[Element]:
    def with_names(
        label: str, attributes: dict[str, str], key: str, names: list[str]
    ) -> list[Element]:
        described = make.described(label, attributes)
        if names:
            make.naming(described[-1][list(attributes).index(key)], "value", names)
        return described

    if model.cycle:
        phases = []
        for stage in model.stages:
            top = [stage.top] if isinstance(stage.top, str) else []
            described = with_names(stage.label, dict.fromkeys(["top"] * len(top), ""), "top", top)
            content = [*described, *make.instructions(stage.instructions)]
            phases.append(
                make.named(
                    "define-phase", stage.name, content, time_fraction=number(stage.fraction)
                )
            )
        yield make.named(
            "define-alignment",
            model.cycle.name,
            [*make.described("", cycle_attributes(model.cycle)), *phases],
        )
    for change in model.changes:
        renewed = list(change.renew)
        described = with_names(change.label, change_attributes(change, renewed), "renew", renewed)
        steps = make.instructions(change.instructions) or [element("block")]
        yield make.named("define-rule", change.name, [*described, *steps])


def _group(group: CommonCauseGroup, model: Model, make: Elements) -> Element:
    def value(part: str, level: int | None = None) -> list[Element]:
        return [make.expression(model.parameters[group.parameter(part, level)].value)]

    parts = [
        element("members", [make.named("basic-event", name) for name in group.members]),
        element("distribution", value("distribution")),
        element(
            "factors", [element("factor", value("factor", k), level=str(k)) for k in group.factors]
        ),
    ]
    return make.named(
        "define-CCF-group", group.name, [*make.described(group.label), *parts], model=group.model
    )


def _substitution(own: Substitution, make: Elements) -> Element:
    parts = [*make.described(own.label), element("hypothesis", [make.formula(own.hypothesis)])]
    parts += [element("source", map(make.formula, own.source))] if own.source else []
    parts.append(element("target", map(make.formula, own.target or [own.target is not None])))
    made = element("define-substitution", parts, **({"type": own.type} if own.type else {}))
    return make.naming(made, "name", [own.name]) if own.name else made


def _scenarios(model: Model, make: Elements) -> Iterator[Element]:
    scenarios = model.scenarios
    for event in scenarios.initiating_events.values():
        yield _initiating(event, model, make)
    for own in scenarios.consequences.values():
        parts = [_consequence(name, model, make) for name in own.members]
        parts += map(make.named, ("initiating-event", "sequence"), own.sequence or ())
        yield make.named(
            "define-consequence" + "-group" * (not own.sequence),
            own.name,
            [*make.described(own.label), *parts],
        )
    for tree in scenarios.trees.values():
        yield _tree(tree, make)


def _consequence(name: str, model: Model, make: Elements) -> Element:
    return make.named(
        "consequence" + "-group" * (not model.scenarios.consequences[name].sequence), name
    )


def _initiating(event: InitiatingEvent, model: Model, make: Elements) -> Element:
    def tag(own: InitiatingEvent) -> str:
        return "initiating-event" + "-group" * (own.members is not None)

    every, parts = model.scenarios.initiating_events, make.described(event.label)
    parts += [make.named(tag(every[name]), name) for name in event.members or ()]
    if event.source:
        kind, name = event.source
        parts.append(
            _consequence(name, model, make) if "consequence" in kind else make.named(kind, name)
        )
    made = make.named(f"define-{tag(event)}", event.name, parts)
    return make.naming(made, "event-tree", [event.tree]) if event.tree else made


def _tree(tree: EventTree, make: Elements) -> Element:
    def branch(own: Branch) -> list[Element]:
        if not isinstance(own.end, Fork):
            return [*make.instructions(own.instructions), make.named(own.end.kind, own.end.name)]
        paths = [
            make.named("path", state, branch(path), "state")
            for state, path in own.end.paths.items()
        ]
        return [
            *make.instructions(own.instructions),
            make.named("fork", own.end.functional_event, paths, "functional-event"),
        ]

    parts = make.described(tree.label)
    parts += [
        make.named("define-functional-event", n, make.described(label))
        for n, label in tree.functional_events.items()
    ]
    for name, end in tree.sequences.items():
        parts.append(
            make.named(
                "define-sequence",
                name,
                [*make.described(end.label), *make.instructions(end.instructions)],
            )
        )
    parts += [make.named("define-branch", name, branch(own)) for name, own in tree.branches.items()]
    return make.named(
        "define-event-tree", tree.name, [*parts, element("initial-state", branch(tree.initial))]
    )
