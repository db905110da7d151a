"""A whole model as one file that is valid against the Open-PSA MEF 2.0d schema."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from lxml import etree

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.events import Event
from ftree.domain.model import Model
from ftree.domain.stages import Cycle, PlannedChange, Stage
from ftree.domain.substitutions import Substitution
from ftree.domain.transforms.ccf import ccf_parameters
from ftree.messages import ExportWarning
from ftree.registry import ExportOptions

from ..model_writing import (
    change_attributes,
    cycle_attributes,
    event_attributes,
    model_attributes,
    number,
    shallow_gates,
    without_unused_members,
)
from ..nesting import MOST_NESTING, nesting_error
from .elements import Element, ElementFactory, element
from .event_trees import event_tree_layer

if TYPE_CHECKING:
    from ftree.analysis.life_data.results import Fit


def write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    """Write a model as Open-PSA XML."""
    generated = _names_generated_by_groups(model)
    factory = ElementFactory(model, keeps_groups=bool(generated))
    if not generated:
        model = without_unused_members(model)
    try:
        definitions = list(_definitions(model, factory, generated))
    except RecursionError:
        raise nesting_error() from None
    description = factory.description(model.label, model_attributes(model))
    root = factory.named("opsa-mef", model.name or "model", description)
    if original_names := factory.fill_in_names():
        if root.find("attributes") is None:
            root.append(element("attributes"))
        root[-1].extend(original_names)
    root.extend(definitions)
    if root.xpath(f"boolean({'/*' * (MOST_NESTING + 1)})"):
        raise nesting_error()
    stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    stream.write(etree.tostring(root, encoding="utf-8", pretty_print=True))


def write_fitted_laws(fit: "Fit", stream: BinaryIO, options: ExportOptions) -> None:
    """Write the laws of a fit as the data of a model."""
    data, problems = fit.as_model_data()
    for problem in problems:
        warnings.warn(ExportWarning(problem), stacklevel=1)
    write_model(data, stream, options)


def _names_generated_by_groups(model: Model) -> set[str]:
    """Return the gates, events and parameters that a reader makes from the common-cause groups.

    The set is empty if data or a what-if value has changed one of those events. The groups are
    then written as the gates and events that they stand for.
    """
    names: set[str] = set()
    for group in model.common_causes:
        events = {name for member in group.members for name in model.inputs[member]}
        levels = {group.parameter("level", level) for level in group.levels}
        if any(model.basic_events[name].probability not in levels for name in events):
            return set()
        names |= {*group.members, *events, *(parameter.name for parameter in ccf_parameters(group))}
    return names


def _definitions(model: Model, factory: ElementFactory, generated: set[str]) -> Iterator[Element]:
    gates = [
        factory.named(
            "define-gate", gate.name, [*_description(gate, factory), factory.formula(gate.formula)]
        )
        for gate in shallow_gates(model)
        if gate.name not in generated
    ]
    if model.cycle:
        yield _alignment(model.cycle, factory)
    for change in model.changes:
        yield _rule(change, factory)
    yield from event_tree_layer(model.scenarios, factory)
    if gates:
        yield factory.named("define-fault-tree", model.name or "tree", gates)
    for group in model.common_causes if generated else ():
        yield _common_cause_group(group, model, factory)
    for substitution in model.substitutions:
        yield _substitution(substitution, factory)
    if data := list(_model_data(model, factory, generated)):
        yield element("model-data", data)


def _description(event: Event, factory: ElementFactory) -> list[Element]:
    return factory.description(event.label, event_attributes(event))


def _model_data(model: Model, factory: ElementFactory, generated: set[str]) -> Iterator[Element]:
    for name, parameter in model.parameters.items():
        if name not in generated:
            children = factory.description(parameter.label, parameter.attributes)
            children.append(factory.expression(parameter.value))
            unit = {"unit": parameter.unit} if parameter.unit else {}
            yield factory.named("define-parameter", name, children, **unit)
    for name, house in model.house_events.items():
        children = [*_description(house, factory), factory.formula(bool(house.state))]
        yield factory.named("define-house-event", name, children)
    for name, event in model.basic_events.items():
        if name not in generated:
            law = [] if event.probability is None else [factory.expression(event.probability)]
            yield factory.named("define-basic-event", name, [*_description(event, factory), *law])
    # A group gives its members their laws, so only their labels and attributes are left to write.
    for name, member in model.gates.items():
        if name in generated and (description := _description(member, factory)):
            yield factory.named("define-basic-event", name, description)


def _description_with_names(
    label: str, attributes: dict[str, str], names: list[str], factory: ElementFactory
) -> list[Element]:
    """Return a description. If there are `names`, they are the value of its last attribute."""
    description = factory.description(label, attributes)
    if names:
        factory.with_names(description[-1][-1], "value", names)
    return description


def _alignment(cycle: Cycle, factory: ElementFactory) -> Element:
    phases = [_phase(stage, factory) for stage in cycle.stages]
    description = factory.description("", cycle_attributes(cycle))
    return factory.named("define-alignment", cycle.name, [*description, *phases])


def _phase(stage: Stage, factory: ElementFactory) -> Element:
    if isinstance(stage.top, str):
        children = _description_with_names(stage.label, {"top": stage.top}, [stage.top], factory)
    else:
        children = factory.description(stage.label)
    children += factory.instructions(stage.instructions)
    return factory.named("define-phase", stage.name, children, time_fraction=number(stage.fraction))


def _rule(change: PlannedChange, factory: ElementFactory) -> Element:
    children = _description_with_names(
        change.label, change_attributes(change), list(change.renew), factory
    )
    # The schema requires at least one instruction.
    children += factory.instructions(change.instructions) or [element("block")]
    return factory.named("define-rule", change.name, children)


def _common_cause_group(group: CommonCauseGroup, model: Model, factory: ElementFactory) -> Element:
    def current_value(part: str, level: int | None = None) -> list[Element]:
        return [factory.expression(model.parameters[group.parameter(part, level)].value)]

    members = element("members", [factory.named("basic-event", name) for name in group.members])
    distribution = element("distribution", current_value("distribution"))
    factors = [
        element("factor", current_value("factor", level), level=str(level))
        for level in group.factors
    ]
    children = [
        *factory.description(group.label),
        members,
        distribution,
        element("factors", factors),
    ]
    return factory.named("define-CCF-group", group.name, children, model=group.model)


def _substitution(substitution: Substitution, factory: ElementFactory) -> Element:
    children = factory.description(substitution.label)
    children.append(element("hypothesis", [factory.formula(substitution.hypothesis)]))
    if substitution.source:
        children.append(element("source", map(factory.formula, substitution.source)))
    # An empty target is the constant true, and no target is the constant false.
    target = substitution.target or [substitution.target is not None]
    children.append(element("target", map(factory.formula, target)))
    definition = element("define-substitution", children)
    if substitution.type:
        definition.set("type", substitution.type)
    if substitution.name:
        factory.with_names(definition, "name", [substitution.name])
    return definition
