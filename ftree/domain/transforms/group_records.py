"""Keeps a group with spares in a format that has only fault trees, and brings it back.

The basic event of the group has a formula or a number, which any tool can read. Its attribute
"group-units" records the elements and blocks in JSON, so that data and what-if values reach them.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ftree.domain.checks.rbd import system_problems
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import Expression, Operation, Parameter, operations_in, parameters_in
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.table import law_named
from ftree.domain.model import Model
from ftree.domain.operators import DEVIATES, GROUP_LAWS
from ftree.domain.rbd import Block, Element, System
from ftree.messages import ElementName, Message, Problem, errors_among, warning

from .rbd import rbd_to_fault_tree
from .rbd_elements import system_with_current_laws
from .spare_units import is_spare, unused_parameter_name
from .values import GROUP_RECORD, ModelDraft

_CHECKSUM_DIGITS = 8
_Record = dict[str, Any]


def with_group_records(model: Model, fault_tree: Model) -> Model:
    """Return `fault_tree`, which stands for `model`, with a record of each group with spares."""
    if model.system is None:
        return fault_tree
    system = system_with_current_laws(model, model.system)
    draft = ModelDraft(fault_tree)
    for name, event in fault_tree.basic_events.items():
        law = model.basic_events[name].probability
        if not isinstance(law, Operation) or law.name not in GROUP_LAWS:
            continue
        elements, blocks = system.leaves(law.about[0]), system.blocks_below(law.about[0])
        if not any(is_spare(element.name) for element in elements):
            continue
        # The last block is the group. It takes the name of its event when it is read.
        record = {
            "elements": {each.name: _element_record(each, model, draft) for each in elements},
            "blocks": [_block_record(block) for block in blocks],
            "checksum": _checksum(event.probability),
        }
        attributes = {**event.attributes, GROUP_RECORD: json.dumps(record, ensure_ascii=False)}
        draft.basic_events[name] = replace(event, attributes=attributes)
    return draft.finish()


def _element_record(element: Element, model: Model, draft: ModelDraft) -> _Record:
    """Describe a unit. A law with parameters or deviates goes into a parameter of the draft."""
    event = model.basic_events[element.name]
    record: _Record = {
        "label": event.label,
        "subsystem": event.subsystem,
        "attributes": dict(event.attributes),
        "life": _law_record(element.life),
        "repair": _law_record(element.repair),
    }
    law = event.probability
    is_uncertain = any(operation.name in DEVIATES for operation in operations_in(law))
    if isinstance(law, str | float):
        record["law"] = law
    elif law is not None and (is_uncertain or parameters_in(law)):
        name = unused_parameter_name(f"{element.name}-law", draft.parameters)
        draft.parameters[name] = Parameter(name, law)
        record["law"] = name
    return {key: value for key, value in record.items() if value or value == 0}


def _law_record(law: Distribution | None) -> _Record | None:
    return None if law is None else {"law": law.name, **law.file_values()}


def _block_record(block: Block) -> _Record:
    keys = ("name", "members", "need", "standby", "links", "crews", "last_come", "label")
    default = Block(name="")
    return {key: value for key in keys if (value := getattr(block, key)) != getattr(default, key)}


def _checksum(law: Expression | None) -> str:
    """Return a digest of the numbers of a law, which shows whether someone has edited it."""
    values = [law, *(value for operation in operations_in(law) for value in operation.arguments)]
    numbers = sorted(value + 0.0 for value in values if isinstance(value, float))
    return hashlib.sha256(repr(numbers).encode()).hexdigest()[:_CHECKSUM_DIGITS]


def with_recorded_groups(model: Model) -> tuple[Model, list[Problem]]:
    """Return the model with each recorded group in place of its formula, and any warnings."""
    draft = ModelDraft(model)
    problems = []
    for name, event in model.basic_events.items():
        if GROUP_RECORD not in event.attributes:
            continue
        attributes = dict(event.attributes)
        text = attributes.pop(GROUP_RECORD)
        draft.basic_events[name] = replace(event, attributes=attributes)
        if not _restore(draft, event, text):
            message = Message(
                'The attribute "{attribute}" of "{name}" does not match its law or the model, and '
                "is not used. The law stays as it is written.",
                attribute=GROUP_RECORD,
                name=name,
            )
            element = ElementName("basic-event", name)
            problems.append(warning(message, event.location, code="unused-record", element=element))
    return draft.finish(), problems


def _restore(draft: ModelDraft, event: BasicEvent, text: str) -> bool:
    """Add the group that a record describes. Return False if the record cannot be used."""
    try:
        record = json.loads(text)
        if record["checksum"] != _checksum(event.probability):
            return False
        elements = {
            name: _read_element(name, fields, event) for name, fields in record["elements"].items()
        }
        laws = dict(_read_laws(record["elements"], draft.parameters))
        *inner, whole = (_read_block(fields, event) for fields in record["blocks"])
        blocks = {block.name: block for block in (*inner, replace(whole, name=event.name))}
        group = System(top=None, elements=elements, blocks=blocks, stops=False)
        is_valid = group.uses.keys() <= {*elements, *blocks} and group.is_group(event.name)
        if not is_valid or errors_among(system_problems(group)):
            return False
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        return False
    if not add_group(draft, group, event.name):
        return False
    for name, law in laws.items():
        draft.set_law(name, law)
    return True


def _read_element(name: str, fields: _Record, event: BasicEvent) -> Element:
    law = fields.get("law")
    return Element(
        name=name,
        label=str(fields.get("label", "")),
        subsystem=fields.get("subsystem"),
        attributes={key: str(value) for key, value in fields.get("attributes", {}).items()},
        probability=law if isinstance(law, float) else None,
        life=_read_law(fields.get("life")),
        repair=_read_law(fields.get("repair")),
        location=event.location,
    )


def _read_law(fields: _Record | None) -> Distribution | None:
    if fields is None:
        return None
    values = {key: value + 0 for key, value in fields.items() if key != "law"}
    return law_named(fields["law"]).from_file(values)


def _read_laws(
    elements: Mapping[str, _Record], parameters: Mapping[str, Parameter]
) -> Iterator[tuple[str, Expression]]:
    for name, fields in elements.items():
        if isinstance(fields.get("law"), str):
            yield name, parameters[fields["law"]].name


def _read_block(fields: _Record, event: BasicEvent) -> Block:
    block = Block(**fields, location=event.location)
    links = tuple((start, end, member) for start, end, member in block.links)
    return replace(block, members=tuple(block.members), links=links)


def add_group(draft: ModelDraft, group: System, name: str) -> bool:
    """Let the block `name` of a system stand for the basic event of that name.

    Return False if the model has another use for the name of one of its units or inner blocks.
    """
    system = draft.system or replace(group, elements={}, blocks={})
    taken = {*system.elements, *system.blocks}
    for inner in group.below(name)[:-1]:
        # Data for a unit have defined it already, but without a law.
        has_law = inner in draft.basic_events and draft.basic_events[inner].probability is not None
        if has_law or inner in taken or inner in draft.gates or inner in draft.original.used:
            return False
    if name in taken:
        return False
    empty = Model(gates={}, basic_events={}, house_events={}, parameters={})
    added, _ = rbd_to_fault_tree(empty, group)
    laws = {inner: event.probability for inner, event in added.basic_events.items()}
    described = replace(draft.basic_events[name], probability=laws[name])
    draft.basic_events.update({**added.basic_events, name: described})
    draft.system = replace(
        system,
        elements={**system.elements, **group.elements},
        blocks={**system.blocks, **group.blocks},
        laws={**system.laws, **laws},
    )
    return True
