"""Joins a block diagram to a model: as the whole model, or as the laws of some basic events."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.checks.rbd import system_problems
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import Expression, repairable
from ftree.domain.model import Model
from ftree.domain.operators import LAWS
from ftree.domain.rbd import Block, Element, System
from ftree.domain.transforms.data.law_updates import features_of, operations_below, replacement_note
from ftree.domain.transforms.data.rows import DataRow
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
    model: Model, diagram: BlockDiagram, is_data: bool
) -> tuple[Model, list[Problem]]:
    """Return the model with a block diagram in it, and the warnings. Errors raise ModelError.

    A block or an element takes the place of the basic event of its name. Only data may replace an
    event that has a law.
    """
    is_whole_model = not (model.gates or model.scenarios.trees or is_data)
    system = diagram.system
    if is_whole_model:
        system = replace(system, top=system.top or next(iter(_roots(system)), None))
    else:
        system = replace(system, top=None, stops=False)
    problems = [
        *_file_problems(model, diagram, is_whole_model, is_data),
        *_name_conflicts(model, system, is_data),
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
    problems += _lost_laws(model, replaced, system)
    if is_whole_model:
        merged = replace(
            merged, name=diagram.name or model.name, label=model.label or diagram.label
        )
    return _with_file_properties(replace(merged, basic_events=events), diagram), problems


def _with_file_properties(model: Model, diagram: BlockDiagram) -> Model:
    return replace(
        model,
        notes=(*model.notes, diagram.note) if diagram.note else model.notes,
        stated_mission_time=model.stated_mission_time or diagram.mission_time,
    )


def merge_data_diagram(
    model: Model, diagram: BlockDiagram
) -> tuple[Model, list[DataRow], list[Problem]]:
    """Return the model with the blocks of a data file in it, the rows of data, and the problems.

    An element outside the blocks only gives numbers, as a row of a table does.
    """
    system = diagram.system
    known = {event.name for event in model.events()}
    rows = {
        name: _data_row(element)
        for name, element in system.elements.items()
        if not system.uses[name] and (name in known or not system.blocks)
    }
    if not system.blocks:
        problems = list(_file_problems(model, diagram, is_whole_model=False, is_data=True))
        return _with_file_properties(model, diagram), list(rows.values()), problems
    elements = {name: element for name, element in system.elements.items() if name not in rows}
    blocks_only = diagram._replace(system=replace(system, elements=elements))
    model, problems = merge_block_diagram(model, blocks_only, is_data=True)
    return model, list(rows.values()), problems


def _data_row(element: Element) -> DataRow:
    life, repair = element.life, element.repair
    value: Expression | None = element.probability
    if life and repair is None:
        value = life.expression()
    elif life and repair and life.is_exponential and repair.is_exponential:
        value = repairable(life.constant_rate, repair.constant_rate)
    return DataRow(
        element.name,
        {},
        element.label,
        element.subsystem or "",
        element.location,
        kind="basic-event",
        value=value,
        life=life,
        repair=repair,
        attributes=element.attributes,
    )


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


def _file_problems(
    model: Model, diagram: BlockDiagram, is_whole_model: bool, is_data: bool
) -> Iterator[Problem]:
    """Check what the file says about the system as a whole."""
    system, location = diagram.system, diagram.location
    roots = _roots(system)
    if model.system is not None and (system.blocks or not is_data):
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


def _name_conflicts(model: Model, system: System, is_data: bool) -> Iterator[Problem]:
    parts = _parts(system)
    for event in model.events():
        name = event.name
        if name not in parts:
            continue
        advice = None
        if isinstance(event, BasicEvent):
            if event.probability is None or is_data:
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


def _lost_laws(model: Model, replaced: dict[str, BasicEvent], system: System) -> Iterator[Problem]:
    """Warn of the repair, the tests or the like that an event had, and that its block has not."""
    parts, parameters = _parts(system), dict(model.parameters)
    for name, event in replaced.items():
        operations = operations_below(event.probability, parameters)
        kept = {"repair"} if system.is_repaired(name) else set()
        if any(unit.life and not unit.life.is_exponential for unit in system.leaves(name)):
            kept.add("ageing")
        if lost := features_of(operations) - kept:
            law = min({operation.name for operation in operations} & LAWS, default=None)
            yield warning(
                replacement_note(name, law, lost),
                parts[name].location,
                code="replaced-law",
                element=ElementName("basic-event", name),
            )
