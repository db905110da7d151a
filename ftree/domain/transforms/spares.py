"""Adds spares to a system or to a fault tree.

A plan gives the number of spares to add to each element or group. `standby` is the failure rate of
a waiting spare, as a share of the working rate.
"""

from collections.abc import Mapping
from dataclasses import replace

from ftree.domain.events import BasicEvent
from ftree.domain.model import Model
from ftree.domain.rbd import Block, System, is_solvable
from ftree.messages import Message, Names, UsageError

from .rbd import rbd_to_fault_tree
from .spare_units import HOT_STANDBY, with_shared_deviates


def unit_names(system: System, name: str, spares: int) -> list[str]:
    """Return names that the system does not use yet: for the main unit, and then for each spare."""
    names = [f"{name}-main", *(f"{name}-spare-{number}" for number in range(1, spares + 1))]
    return [_unused_name(system, unit) for unit in names]


def _unused_name(system: System, name: str) -> str:
    while name in system.elements or name in system.blocks:
        name += "-new"
    return name


def with_spares(system: System, plan: Mapping[str, int], standby: float) -> System:
    """Return the system with the spares of a plan.

    An element becomes a block of the same name. A group gets more copies of its last member.
    """
    elements, blocks = dict(system.elements), dict(system.blocks)
    for name, spares in plan.items():
        if not spares:
            continue
        units = unit_names(system, name, spares)
        if name in system.blocks:
            group = blocks[name]
            original = system.unit_to_copy(name)
            units = units[1:]
            blocks[name] = replace(group, members=(*group.members, *units))
        else:
            original = elements.pop(name)
            blocks[name] = Block(
                name=name,
                label=original.label,
                members=tuple(units),
                standby=standby if can_wait(system, name, standby) else HOT_STANDBY,
            )
        elements.update({unit: replace(original, name=unit) for unit in units})
    return replace(system, elements=elements, blocks=blocks)


def can_wait(system: System, name: str, standby: float) -> bool:
    """Return whether an element's law can be solved with a spare that waits in this standby."""
    element = system.elements[name]
    if element.life is None:
        return False
    pair = Block(name="pair", members=("main", "spare"), standby=standby)
    units = {unit: replace(element, name=unit) for unit in pair.members}
    return is_solvable(System(top=None, elements=units, blocks={pair.name: pair}), pair.name)


def improved_model(model: Model, system: System, plan: Mapping[str, int], standby: float) -> Model:
    """Return the model with the spares of a plan.

    `system` is the model's system with its current laws, and has an element for each event in the
    plan.
    """
    _require_free_names(model, system, plan)
    improved_system = with_spares(system, plan, standby)
    improved, _ = rbd_to_fault_tree(model, improved_system)
    events, parameters = dict(improved.basic_events), dict(improved.parameters)
    for name, event in model.basic_events.items():
        units = [
            unit for unit in _units_like(system, improved_system, plan, name) if unit in events
        ]
        law = event.probability
        if _has_law_of_system_file(model, event):
            events |= {unit: _described_as(events[unit], event) for unit in units}
            continue
        # Any other law stays as it is written, with its parameters and deviates.
        if len(units) > 1 and law is not None:
            law = with_shared_deviates(law, name, parameters)
        events |= {unit: replace(event, name=unit, probability=law) for unit in units}
    return replace(improved, basic_events=events, parameters=parameters, checksums={})


def _units_like(system: System, improved: System, plan: Mapping[str, int], name: str) -> list[str]:
    """Return the basic events of the improved model that stand for this one, or are its copies."""
    is_spared = bool(plan.get(name)) and name not in system.blocks
    units = list(improved.blocks[name].members) if is_spared else [name]
    for group in plan.keys() & system.blocks.keys():
        members = system.blocks[group].members
        if system.unit_to_copy(group).name == name:
            units += improved.blocks[group].members[len(members) :]
    return units


def _described_as(unit: BasicEvent, original: BasicEvent) -> BasicEvent:
    """Return the unit with the description of its original, which data may have changed."""
    return replace(
        unit, label=original.label, subsystem=original.subsystem, attributes=original.attributes
    )


def _has_law_of_system_file(model: Model, event: BasicEvent) -> bool:
    system = model.system
    if system is None or not system.is_unchanged(event.name, event.probability):
        return False
    # A row of data that gives the same law again moves the event to the place of that row.
    element = system.elements.get(event.name)
    return element is None or element.location == event.location


def _require_free_names(model: Model, system: System, plan: Mapping[str, int]) -> None:
    """Refuse a plan whose new units would overwrite events of the model."""
    units = {unit for name, spares in plan.items() for unit in unit_names(system, name, spares)}
    if taken := units & {event.name for event in model.events()}:
        raise UsageError(
            Message(
                "The spares need the name {names}, which the model already uses.",
                names=Names(sorted(taken)),
            )
        )
