"""Joins a block diagram to a model: as the whole model, or as the laws of some basic events."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.checks.rbd import system_problems
from ftree.domain.events import BasicEvent
from ftree.domain.model import Model
from ftree.domain.operators import LAWS, REPAIR_LAWS
from ftree.domain.rbd import Block, Element, System
from ftree.domain.transforms.rbd import rbd_to_fault_tree, simulated_parts
from ftree.domain.transforms.rbd_attributes import inherit_attributes
from ftree.domain.transforms.rbd_elements import with_groups_renewed
from ftree.messages import (
    ElementName,
    Location,
    Message,
    ModelError,
    Names,
    Option,
    Problem,
    Speller,
    errors_among,
    sentences,
    warning,
)


class BlockDiagram(NamedTuple):
    """A system, and what its file says about the model. The members of its blocks are defined."""

    system: System
    location: Location
    name: str = ""
    label: str = ""
    note: str = ""
    mission_time: float | None = None
    # Whether the file itself, and not the default, says that elements stop while it is down.
    demands_stop: bool = False

    @property
    def names(self) -> set[str]:
        """The names of the elements and blocks."""
        return {*self.system.elements, *self.system.blocks}


def merge_block_diagram(
    model: Model, diagram: BlockDiagram, is_data: bool, overridden: Collection[str]
) -> tuple[Model, list[Problem]]:
    """Return the model with a block diagram in it, and the warnings. Errors raise ModelError.

    A block or an element takes the place of the basic event of its name. Only data may replace an
    event that has a law. The `overridden` names have their laws from later data, and keep them.
    """
    is_whole_model = not (model.gates or model.scenarios.trees or is_data)
    system = diagram.system
    if is_whole_model:
        system = replace(system, top=system.top or next(iter(_roots(system)), None))
    else:
        system = replace(system, top=None, stops=False)
    problems = [
        *_file_problems(model, diagram, is_whole_model),
        *_name_conflicts(model, system, is_data, overridden),
        *([] if is_whole_model else _unmatched_parts(model, system)),
        *_used_group_members(model, system),
        *system_problems(system),
    ]
    if errors_among(problems):
        raise ModelError(errors_among(problems))
    replaced = {
        name: model.basic_events[name] for name in _parts(system) if name in model.basic_events
    }
    system = _with_labels_of(replaced, system)
    merged, conversion_problems = rbd_to_fault_tree(model, system)
    problems += conversion_problems
    events = dict(merged.basic_events)
    problems += _keep_descriptions(events, replaced, system)
    kept_laws = [replaced[name] for name in sorted(overridden) if name in replaced]
    problems += _keep_laws(events, kept_laws, model, system)
    if is_whole_model:
        merged = replace(
            merged, name=diagram.name or model.name, label=model.label or diagram.label
        )
    merged = replace(
        merged,
        basic_events=events,
        notes=(*model.notes, diagram.note) if diagram.note else model.notes,
        stated_mission_time=model.stated_mission_time or diagram.mission_time,
    )
    return merged, problems


def complete_system(model: Model, has_data: bool) -> tuple[Model, list[Problem]]:
    """Bring the groups of a valid model up to date with the data, and warn of simulated parts."""
    if has_data and model.system:
        model = with_groups_renewed(model, model.system)
    return model, list(simulated_parts(model))


def _parts(system: System) -> dict[str, Element | Block]:
    return {**system.elements, **system.blocks}


def _element_name(system: System, name: str) -> ElementName:
    return ElementName("block" if name in system.blocks else "element", name)


def _roots(system: System) -> list[str]:
    """Return the blocks that no block uses, or the elements if there are no blocks."""
    return [name for name in system.blocks or system.elements if not system.uses[name]]


def _file_problems(model: Model, diagram: BlockDiagram, is_whole_model: bool) -> Iterator[Problem]:
    """Check what the file says about the system as a whole."""
    system, location = diagram.system, diagram.location
    roots = _roots(system)
    if model.system is not None:
        message = Message("A model takes one system file. Join the files into one.")
        yield Problem(message, location, code="second-system")
    elif is_whole_model and system.top is None and len(roots) > 1:
        message = Message(
            'Say which of {names} is the whole system, as in top = "{first}".',
            names=Names(roots),
            first=roots[0],
        )
        yield Problem(message, location, code="several-tops")
    elif not is_whole_model and system.max_interruption:
        message = Message("max_interruption is for a whole system, not for a part of a fault tree.")
        yield Problem(message, location, code="whole-system-key")
    if diagram.demands_stop and not is_whole_model:
        message = Message("In a fault tree, elements go on failing, so while_down is not used.")
        yield warning(message, location, code="whole-system-key")
    times = {diagram.mission_time, model.stated_mission_time} - {None}
    if len(times) > 1:
        message = Message("The model has another mission time.")
        yield Problem(message, location, code="conflicting-mission-time")


def _name_conflicts(
    model: Model, system: System, is_data: bool, overridden: Collection[str]
) -> Iterator[Problem]:
    parts = _parts(system)
    for event in model.events():
        name = event.name
        if name not in parts:
            continue
        advice = None
        if isinstance(event, BasicEvent):
            if event.probability is None or is_data or name in overridden:
                continue
            advice = Message(
                "To replace its law, pass this file with {option}.", option=Option("data")
            )
        message = Message(
            '"{name}" is defined at {location} too.', name=name, location=event.location
        )
        yield Problem(
            sentences(message, advice),
            parts[name].location,
            code="duplicate-definition",
            element=_element_name(system, name),
        )


def _unmatched_parts(model: Model, system: System) -> Iterator[Problem]:
    """Report the parts that nothing uses. They are errors if the tree uses no part at all."""
    parts = _parts(system)
    is_system_used = not model.used.isdisjoint(parts)
    for name, part in parts.items():
        if not system.uses[name] and name not in model.used:
            yield Problem(
                sentences(
                    Message('"{name}" matches nothing in the model.', name=name),
                    Speller(model.basic_events).suggest(name, loosely=False),
                ),
                part.location,
                "warning" if is_system_used else "error",
                code="unmatched-data",
                element=_element_name(system, name),
            )


def _used_group_members(model: Model, system: System) -> Iterator[Problem]:
    for name, group in system.grouped.items():
        if name in model.used:
            message = Message(
                'The tree uses "{name}", which is inside the group "{group}", so the two depend on '
                "one another. Let the tree use only the whole group.",
                name=name,
                group=group,
            )
            yield Problem(
                message,
                system.blocks[group].location,
                code="shared-group-member",
                element=ElementName("block", group),
            )


def _with_labels_of(replaced: dict[str, BasicEvent], system: System) -> System:
    """Give each block without a label the label of the event that it replaces."""
    blocks = {
        name: replace(block, label=block.label or replaced[name].label)
        if name in replaced
        else block
        for name, block in system.blocks.items()
    }
    return replace(system, blocks=blocks)


def _keep_descriptions(
    events: dict[str, BasicEvent], replaced: dict[str, BasicEvent], system: System
) -> list[Problem]:
    """Copy the labels, subsystems and attributes of the replaced events into `events`."""
    for name in replaced.keys() & events.keys():
        new, old = events[name], replaced[name]
        events[name] = replace(
            new,
            label=new.label or old.label,
            subsystem=new.subsystem or old.subsystem,
            attributes={**old.attributes, **new.attributes},
        )
    problems: list[Problem] = []
    for name, old in replaced.items():
        if name in system.blocks and name not in events:
            # The block has become a gate, so its elements get the description.
            problems += inherit_attributes(system, old, events, overriding=False)
    return problems


def _keep_laws(
    events: dict[str, BasicEvent], from_data: list[BasicEvent], model: Model, system: System
) -> list[Problem]:
    """Copy the laws that later data have given into `events`."""
    warnings = []
    for event in from_data:
        if event.probability is None:
            continue
        name, element = event.name, ElementName("basic-event", event.name)
        if name not in events:
            message = Message(
                'The data cannot give "{name}" a law: the system makes it of other events.',
                name=name,
            )
            raise ModelError(
                [Problem(message, event.location, code="computed-law", element=element)]
            )
        events[name] = replace(events[name], probability=event.probability)
        if system.is_repaired(name) and not model.operations_of([name]) & REPAIR_LAWS & LAWS:
            message = Message(
                'The data give "{name}" a law without repair, in place of a law with repair.',
                name=name,
            )
            warnings.append(warning(message, event.location, code="replaced-law", element=element))
    return warnings
