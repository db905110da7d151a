"""What the members of a block take from the event that the block stands for."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ftree.messages import Problem, warning

from .events import BasicEvent

if TYPE_CHECKING:
    from .rbd import System


def hand_down(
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
