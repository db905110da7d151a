"""Keeps the elements of a block diagram in step with the basic events of its model."""

from dataclasses import replace

import numpy as np

from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.evaluation.units import hours_per_unit
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import Operation, operations_in
from ftree.domain.model import Model
from ftree.domain.rbd import Duration, Element, System
from ftree.messages import Problem, warning

from .rbd import group_law


def system_with_current_laws(model: Model, system: System) -> System:
    """With each law that data or a what-if has replaced, or that only the model has."""
    elements, blocks = dict(system.elements), dict(system.blocks)
    stated = model.system or system
    names = {stated.event_of(name): name for name in blocks}
    for event in model.basic_events.values():
        name = names.get(event.name, event.name)
        if name not in elements and name not in blocks:
            continue
        own = elements.get(name) or Element(name=name)
        own = replace(own, label=event.label, attributes=event.attributes, location=event.location)
        if event.name not in system.laws or system.laws[event.name] is not event.probability:
            blocks.pop(name, None)
            elements[name] = _with_law(own, model, event.name)
        elif name in elements:
            elements[name] = own
    return replace(system, elements=elements, blocks=blocks)


def with_groups_renewed(model: Model, system: System) -> Model:
    """Data on its members may have made a group a repaired one, or one that can be solved."""
    now, laws = system_with_current_laws(model, system), {}
    for name in filter(now.is_group, now.blocks):
        event, law = system.event_of(name), group_law(now, name)
        if law is not None and event in system.laws:
            laws[event] = law
    events = {name: replace(model.basic_events[name], probability=laws[name]) for name in laws}
    return replace(
        model,
        basic_events={**model.basic_events, **events},
        system=replace(system, laws={**system.laws, **laws}),
    )


def _with_law(element: Element, model: Model, event: str) -> Element:
    law, unit = model.basic_events[event].probability, None
    element = replace(element, probability=None, life=None, repair=None)
    while isinstance(law, str):
        parameter = model.parameters[law]
        law, unit = parameter.value, parameter.unit
    if law is not None and not model.depends_on_time([event]):
        chance = float(Evaluator(model, 0.0).probabilities([event])[0][0])
        return replace(element, probability=chance, life=None if chance else Duration("erlang"))
    if not isinstance(law, Operation) or law.name not in ("exponential", "GLM", "Weibull"):
        return element
    ages, clock = np.array([1.0, 7e3]), hours_per_unit(operations_in(law), unit)
    *values, time = Evaluator(model, ages).arguments(law, unit)
    if any(value.ndim for value in values) or not np.allclose(time * clock, ages, 1e-14, 0):
        return element
    match law.name, [float(value) for value in values]:
        case "exponential", [rate]:
            return replace(element, life=Duration("erlang", rate=rate / clock))
        case "GLM", [0, rate, repair]:
            mending = Duration("erlang", rate=repair / clock) if repair else None
            return replace(element, life=Duration("erlang", rate=rate / clock), repair=mending)
        case "Weibull", [scale, shape, 0]:
            return replace(element, life=Duration("weibull", shape, scale=scale * clock))
    return element


def inherit_attributes(
    system: "System", whole: BasicEvent, events: dict[str, BasicEvent], overriding: bool
) -> list[Problem]:
    """Gives the `events` under the block of that name its subsystem, cost and other attributes.

    A cost is that of one unit, so it suits only units in parallel.
    """
    block = system.blocks[whole.name]
    alike = block.need < len(block.members) and set(block.members) <= system.elements.keys()
    given = {key: own for key, own in whole.attributes.items() if alike or key == "max-spares"}
    for name in (name for name in system.below(whole.name) if name in events):
        own = events[name]
        first, second = (whole, own) if overriding else (own, whole)
        attributes = {**own.attributes, **given} if overriding else {**given, **own.attributes}
        events[name] = replace(
            own, subsystem=first.subsystem or second.subsystem, attributes=attributes
        )
    if "cost" in whole.attributes and not alike:
        message = f'the cost of "{whole.name}" is not used: give one to each of its elements'
        return [warning(message, whole.location)]
    return []
