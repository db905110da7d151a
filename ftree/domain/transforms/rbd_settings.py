"""What-if values for the names of a block diagram that are not basic events of its model."""

from ftree.domain.model import Model
from ftree.domain.rbd import Block, System
from ftree.domain.traversal import postorder
from ftree.messages import Message, Names, UsageError

from .monitored_pairs import probabilities_with_main_at


def is_composite(model: Model, name: str) -> bool:
    """Return whether a name is a block, or the main element of a monitored pair."""
    system = model.system
    if system is None or name in model.basic_events:
        return False
    return name in system.blocks or _pair_of_main(system, name) is not None


def probabilities_for(model: Model, name: str, probability: float) -> dict[str, float]:
    """Return the probabilities of basic events that give a composite name this probability."""
    system = model.system
    assert system is not None
    if pair := _pair_of_main(system, name):
        return probabilities_with_main_at(pair, probability)
    if system.event_of(name) in model.basic_events:
        return {system.event_of(name): probability}
    if probability not in (0, 1):
        raise UsageError(
            Message(
                "A block takes 1 if it is out of service, or 0 if it never fails. For any other "
                "value, set its elements."
            )
        )
    probabilities: dict[str, float] = {}
    for unit in _unshared_units(model, system, name, works=not probability):
        if is_composite(model, unit):
            probabilities |= probabilities_for(model, unit, probability)
        else:
            probabilities[unit] = probability
    return probabilities


def _pair_of_main(system: System, name: str) -> Block | None:
    pairs = (block for block in system.blocks.values() if block.switching)
    return next((pair for pair in pairs if pair.members[0] == name), None)


def _unshared_units(model: Model, system: System, block: str, works: bool) -> list[str]:
    """Return the units that only this block uses. They must be enough to decide its state."""
    inside = system.below(block)
    used_by_tree = (
        name
        for gate, inputs in model.inputs.items()
        if gate not in system.blocks
        for name in inputs
    )
    used_by_blocks = (
        member for name in system.blocks.keys() - set(inside) for member in system.members(name)
    )
    outside = [name for name in (*used_by_tree, *used_by_blocks) if name != block]
    shared = set(postorder(outside, system.members))
    units = [name for name in inside if not system.members(name)]
    states = {name: works != (name in shared) for name in units}
    if system.works(block, states) != works:
        raise UsageError(
            Message(
                "Other blocks use {names} too. Set the elements one by one.",
                names=Names(name for name in units if name in shared),
            )
        )
    return [name for name in units if name not in shared]
