"""Keeps the elements of a block diagram in step with the basic events of its model."""

from dataclasses import replace

from ftree.domain.events import BasicEvent
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.unavailability import Repairable
from ftree.domain.model import Model
from ftree.domain.rbd import Element, System

from .rbd import group_law


def system_with_current_laws(model: Model, system: System) -> System:
    """Return the system with the laws, labels and attributes that its events have in the model.

    Data or a what-if value may have replaced a law, and an element that comes from a fault tree
    has none yet. A block whose event has got a law of its own becomes an element.
    """
    elements, blocks = dict(system.elements), dict(system.blocks)
    stated_system = model.system or system
    block_of_event = {stated_system.event_of(name): name for name in blocks}
    for event in model.basic_events.values():
        name = block_of_event.get(event.name, event.name)
        if name not in elements and name not in blocks:
            continue
        element = replace(
            elements.get(name) or Element(name=name),
            label=event.label,
            subsystem=event.subsystem,
            attributes=event.attributes,
            location=event.location,
        )
        is_edited = not system.is_unchanged(event.name, event.probability)
        if is_edited or _is_set_to_zero(model, system, event):
            blocks.pop(name, None)
            elements[name] = _with_law_of_event(element, model, event.name)
        elif name in elements:
            elements[name] = element
    return replace(system, elements=elements, blocks=blocks)


def with_groups_renewed(model: Model, system: System) -> Model:
    """Return the model with the law of each group chosen again.

    Data on its members may have made a group a repaired one, or one that can be solved.
    """
    current = system_with_current_laws(model, system)
    events, laws = dict(model.basic_events), dict(system.laws)
    for group in filter(current.is_group, current.blocks):
        event, law = system.event_of(group), group_law(current, group)
        if law is not None and event in system.laws:
            laws[event] = law
            events[event] = replace(events[event], probability=law)
    return replace(model, basic_events=events, system=replace(system, laws=laws))


def _is_set_to_zero(model: Model, system: System, event: BasicEvent) -> bool:
    """Return whether a what-if value or a row of data says that an element never fails.

    That gives the element a life with a rate of 0, even if its probability was 0 before.
    """
    if event.probability != 0 or event.name not in system.elements:
        return False
    is_from_data = event.location != system.elements[event.name].location
    return is_from_data or not model.settings.keys().isdisjoint({event.name, f"event:{event.name}"})


def _with_law_of_event(element: Element, model: Model, event: str) -> Element:
    """Return the element with the event's law, or with none if a system file has no such law."""
    # Most systems have no edited law, and should not wait for the classifier to load.
    from ftree.domain.evaluation.classify import ConstantProbability, classify

    element = replace(element, probability=None, life=None, repair=None)
    classification = classify(model, event)
    if classification.is_common_cause and isinstance(classification.law, Repairable):
        return _as_common_cause(element, classification.law, classification.share)
    if classification.is_scaled:
        return element
    match classification.law:
        case ConstantProbability(probability=0):
            # An element that never fails can be a member of a group, where it needs a life.
            return replace(element, probability=0.0, life=Exponential(0.0))
        case ConstantProbability(probability=probability):
            return replace(element, probability=probability)
        case Repairable(failure_rate, repair_rate, initial_probability=0):
            repair = Exponential(repair_rate) if repair_rate else None
            return replace(element, life=Exponential(failure_rate), repair=repair)
        case Distribution() as life if life.fits_system_file:
            return replace(element, life=life)
    return element


def _as_common_cause(element: Element, law: Repairable, share: float) -> Element:
    """Return the element whose unavailability is `share` times that of the law, at every time.

    That is the rule of Open-PSA for an event of a common-cause group. The element fails at its
    share of the failure rate, and its two rates have the same sum as those of the law.
    """
    if law.initial_probability or not law.repair_rate:
        return element
    life = Exponential(share * law.failure_rate)
    repair = Exponential(law.repair_rate + (1 - share) * law.failure_rate)
    return replace(element, life=life, repair=repair)
