"""A system or a fault tree with spares added."""

from collections.abc import Mapping
from dataclasses import replace

from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.rbd import Block, System, is_solvable
from ftree.messages import UsageError

from .rbd import rbd_to_fault_tree


def unit_names(system: System, name: str, spares: int) -> list[str]:
    """The main unit, then the spares."""
    stems = [f"{name}-main", *(f"{name}-spare-{number}" for number in range(1, spares + 1))]
    for index in range(len(stems)):
        while stems[index] in system.elements or stems[index] in system.blocks:
            stems[index] += "-new"
    return stems


def with_spares(system: System, plan: Mapping[str, int], standby: float) -> System:
    """An element becomes a block of its name. A group gets more units like its last."""
    elements, blocks = dict(system.elements), dict(system.blocks)
    for name, spares in ((name, spares) for name, spares in plan.items() if spares):
        units = unit_names(system, name, spares)
        if name in system.blocks:
            like, units = system.elements[blocks[name].members[-1]], units[1:]
            blocks[name] = replace(blocks[name], members=(*blocks[name].members, *units))
        else:
            like = elements.pop(name)
            waits = standby if can_wait(system, name, standby) else 1.0
            blocks[name] = Block(name=name, label=like.label, members=tuple(units), standby=waits)
        elements.update({unit: replace(like, name=unit) for unit in units})
    return replace(system, elements=elements, blocks=blocks)


def can_wait(system: System, name: str, standby: float) -> bool:
    """Whether the element's law says how a spare would age at that share of its rate."""
    own = system.elements[name]
    block = Block(name="", members=(name, name + "'"), standby=standby)
    elements = {unit: replace(own, name=unit) for unit in block.members}
    return own.life is not None and is_solvable(
        System(top=None, elements=elements, blocks={"": block}), ""
    )


def improved_model(model: Model, system: System, plan: Mapping[str, int], standby: float) -> Model:
    """`system` is the model's own as it now is, with an element for each event in the plan."""
    # An event of the same name as a new unit must not be overwritten.
    if clash := {unit for n, s in plan.items() for unit in unit_names(system, n, s)} & {
        e.name for e in model.events()
    }:
        raise UsageError(f"the spares need the name {quoted(sorted(clash))}, which the model has")
    spared = with_spares(system, plan, standby)
    new = rbd_to_fault_tree(model, spared)[0]
    stated = model.system.laws if model.system else {}
    events = dict(new.basic_events)
    for name, old in model.basic_events.items():
        # A law that did not come from the system file stays as it is written.
        if name not in stated or stated[name] is not old.probability:
            units = spared.blocks[name].members if plan.get(name) else [name]
            events.update({unit: replace(old, name=unit) for unit in units if unit in events})
    return replace(new, basic_events=events, checksums={})
