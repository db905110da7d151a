"""Passes the subsystem, the cost and other attributes of a block down to its elements."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ftree.domain.events import BasicEvent
from ftree.messages import ElementName, Message, Problem, warning

if TYPE_CHECKING:
    from ftree.domain.rbd import System


def inherit_attributes(
    system: "System", whole: BasicEvent, events: dict[str, BasicEvent], overriding: bool
) -> list[Problem]:
    """Give the attributes of `whole` to the events inside the block of its name.

    It changes `events`, and returns any warnings. If `overriding`, the values of the block replace
    those that an element has already. A cost is that of one unit, so it is passed only to elements
    in parallel. Other blocks pass down only their subsystem and "max-spares".
    """
    block = system.blocks[whole.name]
    has_parallel_elements = block.need < len(block.members) and all(
        member in system.elements for member in block.members
    )
    inherited = {
        key: value
        for key, value in whole.attributes.items()
        if has_parallel_elements or key == "max-spares"
    }
    for name in system.below(whole.name):
        if name not in events:
            continue
        event = events[name]
        if overriding:
            subsystem = whole.subsystem or event.subsystem
            attributes = {**event.attributes, **inherited}
        else:
            subsystem = event.subsystem or whole.subsystem
            attributes = {**inherited, **event.attributes}
        events[name] = replace(event, subsystem=subsystem, attributes=attributes)

    if "cost" not in whole.attributes or has_parallel_elements:
        return []
    description = Message(
        'The cost of "{block}" is not used. Give a cost to each of its elements.', block=whole.name
    )
    element = ElementName("block", whole.name)
    return [warning(description, whole.location, code="unused-cost", element=element)]
