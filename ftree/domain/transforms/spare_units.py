"""Finds the units that `improve` has made of an element, so that its values reach all of them.

The units are known by their names. Element "a" becomes a block or an AND gate over "a-main",
"a-spare-1" and so on. A group "g" gets "g-spare-1" and so on, as copies of the member before them.
"""

import re
from collections.abc import Iterator, MutableMapping
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.events import Connective, Formula, Gate
from ftree.domain.expressions import (
    Expression,
    Operation,
    Parameter,
    operations_in,
    parameters_in,
    with_replaced,
)
from ftree.domain.model import Model
from ftree.domain.operators import DEVIATES
from ftree.domain.traversal import postorder
from ftree.messages import ElementName, Message, warning

from .spare_formulas import may_hide_spares
from .values import ModelDraft

HOT_STANDBY = 1.0
_UNIT_NAME = re.compile(r"(?P<original>.+)-(?P<role>main|spare-\d+)(-new)*")


class SparedElement(NamedTuple):
    """An element that has become a main unit and its spares."""

    # The block or the gate over the units.
    holder: str
    units: tuple[str, ...]


def original_of(unit: str) -> str | None:
    """Return the element or the group that a unit of this name was made for."""
    match = _UNIT_NAME.fullmatch(unit)
    return match["original"] if match else None


def is_spare(unit: str) -> bool:
    """Return whether a name is like that of a spare, and not of a main unit."""
    match = _UNIT_NAME.fullmatch(unit)
    return match is not None and match["role"] != "main"


def spared_element(model: Model, name: str) -> SparedElement | None:
    """Return the units of the element of this name, or None if it has got no spares."""
    # A group that is the whole system is written as an event with this suffix.
    for holder in (name, f"{name}-group"):
        units = _parallel_members(model, holder)
        is_made_for_it = len(units) > 1 and all(original_of(unit) == name for unit in units)
        if is_made_for_it and sum(not is_spare(unit) for unit in units) == 1:
            return SparedElement(holder, units)
    return None


def _parallel_members(model: Model, name: str) -> tuple[str, ...]:
    if model.system and (block := model.system.blocks.get(name)):
        return block.members if block.need == 1 and block.is_plain and not block.links else ()
    formula = model.gates[name].formula if name in model.gates else None
    if not isinstance(formula, Formula) or formula.connective != Connective.AND:
        return ()
    names = tuple(argument for argument in formula.arguments if isinstance(argument, str))
    return names if len(names) == len(formula.arguments) else ()


def units_and_holders(model: Model, name: str) -> tuple[list[str], list[SparedElement]]:
    """Return the units of an element, and the blocks that hold them, inner blocks first.

    A model may have been improved several times, so a unit may have spares of its own.
    """

    def units_of(element: str) -> tuple[str, ...]:
        spared = spared_element(model, element)
        return spared.units if spared else ()

    found = {inner: spared_element(model, inner) for inner in postorder([name], units_of)}
    units = [inner for inner, spared in found.items() if spared is None]
    return units, [spared for spared in found.values() if spared]


def copies_in_groups(model: Model) -> dict[str, list[str]]:
    """Return, for each member of a group that `improve` has copied, the names of the copies."""
    copies = {}
    for name, block in model.system.blocks.items() if model.system else ():
        names = (name, name.removesuffix("-group"))
        added = [unit for unit in block.members if is_spare(unit) and original_of(unit) in names]
        others = [unit for unit in block.members if unit not in added]
        if added and others and original_of(others[-1]) not in names:
            copies[others[-1]] = added
    return copies


def set_with_spares(draft: ModelDraft, name: str, probability: float) -> bool:
    """Give a what-if probability to each unit of an element. Return False if it has no spares."""
    model = draft.original
    units, holders = units_and_holders(model, name)
    is_certain = probability in (0, 1)
    if not holders:
        if not is_certain and may_hide_spares(model, name):
            message = Message(
                'The value set for "{name}" is that of the whole group, with its spares. The file '
                "does not say which units the group has.",
                name=name,
            )
            element = ElementName("basic-event", name)
            draft.warnings.append(warning(message, code="spares-not-followed", element=element))
        return False
    if not draft.basic_events.keys() >= set(units):
        return False
    for unit in units:
        draft.set_law(unit, probability)
    for spared in holders:
        event = _event_of_group(draft, spared)
        if event and is_certain:
            draft.set_law(event, probability)
        elif event:
            make_hot(draft, spared)
    return True


def _event_of_group(draft: ModelDraft, spared: SparedElement) -> str | None:
    """Return the basic event of units that wait, unless they are inside another group."""
    if draft.system is None or spared.holder not in draft.system.blocks:
        return None
    event = draft.system.event_of(spared.holder)
    return event if event in draft.basic_events else None


def make_hot(draft: ModelDraft, spared: SparedElement) -> bool:
    """Let waiting spares count as hot. Return False if they do already, or are in another group."""
    name, system, model = _event_of_group(draft, spared), draft.system, draft.original
    if name is None or system is None:
        return False
    laws = [draft.basic_events[unit].probability for unit in spared.units]
    if (model.is_altered or model.substitutions or model.scenarios.trees) and None not in laws:
        # An instruction may name the event, so it must stay a basic event.
        draft.set_law(name, Operation("mul", tuple(law for law in laws if law is not None)))
        return True
    event = draft.basic_events.pop(name)
    formula = Formula(Connective.AND, spared.units)
    draft.gates[spared.holder] = Gate(
        spared.holder, formula, label=event.label, location=event.location
    )
    block = replace(system.blocks[spared.holder], standby=HOT_STANDBY)
    draft.system = replace(
        system,
        blocks={**system.blocks, block.name: block},
        laws={other: law for other, law in system.laws.items() if other != name},
    )
    return True


def with_shared_deviates(
    law: Expression, element: str, parameters: MutableMapping[str, Parameter]
) -> Expression:
    """Move the deviates of a law into new `parameters`, so that its copies share each sample."""
    in_years = any(operation.in_years for operation in operations_in(law))
    while deviates := [part for part in operations_in(law) if part.name in DEVIATES]:
        outermost = deviates[-1]
        name = unused_parameter_name(f"{element}-uncertain", parameters)
        # The parameters in the deviate must still be converted to the unit of the law.
        unit = "years" if in_years and parameters_in(outermost) else None
        parameters[name] = Parameter(name, outermost, unit=unit, location=outermost.location)
        law = with_replaced(law, outermost, name)
    return law


def unused_parameter_name(stem: str, parameters: MutableMapping[str, Parameter]) -> str:
    """Return the stem, with a number after it if a parameter has that name."""
    return next(name for name in _numbered(stem, len(parameters)) if name not in parameters)


def _numbered(stem: str, count: int) -> Iterator[str]:
    yield stem
    yield from (f"{stem}-{number}" for number in range(2, count + 2))
