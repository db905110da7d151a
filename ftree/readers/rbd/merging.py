"""A system file as the whole model, or as some basic events of a fault tree."""

from collections.abc import Collection
from dataclasses import replace

from ftree.domain.checks.rbd import system_problems
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.rbd import Block, Element
from ftree.domain.transforms.rbd import rbd_to_fault_tree
from ftree.domain.transforms.rbd_elements import inherit_attributes
from ftree.messages import ModelError, Problem, Speller, errors_among, warning

from .reader import SystemFile

_REPAIRS = {"GLM", "periodic-test"}


def merged(
    model: Model, file: SystemFile, as_data: bool, newer: Collection[str]
) -> tuple[Model, list[Problem]]:
    """As data, a block or element takes the place of the basic event of its name.

    The `newer` names have their laws from later data, and keep them.
    """
    system, alone = file.system, not model.gates and not as_data
    alone &= not model.scenarios.trees
    every: dict[str, Element | Block] = {**system.elements, **system.blocks}
    roots = [name for name in system.blocks or every if not system.uses[name]]
    problems = []
    if model.system is not None:
        problems.append(Problem("a model takes one system file; join them", file.place))
    elif alone and system.top is None and len(roots) > 1:
        message = f'say which of {quoted(roots)} is the whole system, as in top = "{roots[0]}"'
        problems.append(Problem(message, file.place))
    elif not alone and system.max_interruption:
        problems.append(
            Problem("max_interruption is for a whole system, not for a part", file.place)
        )
    system = replace(system, top=(system.top or next(iter(roots), None)) if alone else None)
    if file.insists and not alone:
        message = "in a fault tree elements go on failing, so while_down is not used"
        problems.append(warning(message, file.place))
    system = replace(system, stops=system.stops and alone)
    for event in (own for own in model.events() if own.name in every):
        old = model.basic_events.get(event.name)
        if old is None or (old.probability is not None and not as_data and old.name not in newer):
            advice = "; pass this file with --data to replace its law" * (old is not None)
            message = f'"{event.name}" is defined at {event.location} too{advice}'
            problems.append(Problem(message, every[event.name].location))
    if (
        None not in (times := (file.mission_time, model.stated_mission_time))
        and len(set(times)) > 1
    ):
        problems.append(Problem("the model has another mission time", file.place))
    loose = [name for name in every if not system.uses[name] and name not in model.used]
    for name in () if alone else loose:
        hint = Speller(model.basic_events).hint(name, loosely=False)
        note = warning(f'"{name}" matches nothing in the model.{hint}', every[name].location)
        problems.append(note if model.used & every.keys() else replace(note, severity="error"))
    for name in (name for name in system.grouped if name in model.used):
        group = system.grouped[name]
        message = (
            f'the tree uses "{name}", which is inside the group "{group}", so the two depend on '
            "one another. Let the tree use only the whole group"
        )
        problems.append(Problem(message, system.blocks[group].location))
    problems += system_problems(system)
    if errors_among(problems):
        raise ModelError(errors_among(problems))
    # A block that stands for an event of the tree keeps that event's description.
    olds = {name: model.basic_events[name] for name in every if name in model.basic_events}
    system = replace(
        system,
        blocks={
            name: replace(own, label=own.label or olds[name].label) if name in olds else own
            for name, own in system.blocks.items()
        },
    )
    lowered, found = rbd_to_fault_tree(model, system)
    events = dict(lowered.basic_events)
    for name in olds.keys() & events.keys():
        new, old = events[name], olds[name]
        events[name] = replace(
            new,
            label=new.label or old.label,
            subsystem=new.subsystem or old.subsystem,
            attributes={**old.attributes, **new.attributes},
        )
    for old in (own for name, own in olds.items() if name in system.blocks and name not in events):
        found += inherit_attributes(system, old, events, overriding=False)
    for old in (olds[name] for name in sorted(newer) if name in olds):
        if old.probability is None:
            continue
        if old.name not in events:
            message = f'data cannot give "{old.name}" a law: the system makes it of other events'
            raise ModelError([Problem(message, old.location)])
        events[old.name] = replace(events[old.name], probability=old.probability)
        if system.is_repaired(old.name) and not model.operations_of([old.name]) & _REPAIRS:
            message = f'the data give "{old.name}" a law without repair, in place of one with it'
            found.append(warning(message, old.location))
    return replace(
        lowered,
        basic_events=events,
        name=file.name * alone or model.name,
        label=model.label or file.label * alone,
        notes=(*model.notes, *filter(None, [file.note])),
        stated_mission_time=model.stated_mission_time or file.mission_time,
    ), problems + found
