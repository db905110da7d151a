"""Gives data to elements whose life or repair only a block diagram can hold, and to their spares.

A function raises UsageError if the data do not fit. Its caller names the row.
"""

from collections.abc import Iterator
from dataclasses import replace

from ftree.domain.checks.rbd import system_problems
from ftree.domain.evaluation.classify import classify
from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.events import BasicEvent
from ftree.domain.expressions import Expression, Parameter, parameters_in, repairable
from ftree.domain.laws.base import Distribution
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.unavailability import Repairable
from ftree.domain.model import Model
from ftree.domain.operators import LAWS, Role
from ftree.domain.rbd import Block, Element, System, is_solvable
from ftree.domain.transforms.group_records import add_group
from ftree.domain.transforms.monitored_pairs import monitored_pair_events
from ftree.domain.transforms.rbd import rbd_to_fault_tree
from ftree.domain.transforms.spare_formulas import waiting_spares
from ftree.domain.transforms.spare_units import SparedElement, make_hot
from ftree.domain.transforms.spares import can_wait, unit_names
from ftree.domain.transforms.values import ModelDraft
from ftree.messages import Message, ModelError, PluralMessage, Text, UsageError, errors_among

from .law_updates import (
    Parameters,
    features_of,
    operations_below,
    parameters_below,
    replacement_note,
)
from .laws import LawData
from .rows import DataRow

_LifeAndRepair = tuple[Distribution | None, Distribution | None]
_RATES = {Role.FAILURE_RATE, Role.REPAIR_RATE}
_NO_SYSTEM = System(top=None, elements={}, blocks={}, stops=False)


def _model_of(events: dict[str, BasicEvent], parameters: Parameters) -> Model:
    return Model(gates={}, basic_events=events, house_events={}, parameters=parameters)


def _life_and_repair(law: Expression | None, parameters: Parameters) -> _LifeAndRepair:
    """Return the life and the repair that a law stands for. Each deviate stands for its mean."""
    used: dict[str, Parameter] = {}
    for name in parameters_below(law, parameters):
        # The model is not checked yet, so its parameters may form a cycle.
        if not used.keys() >= set(parameters_in(parameters[name].value)):
            return None, None
        used[name] = parameters[name]
    model = _model_of({"unit": BasicEvent("unit", law)}, used)
    try:
        classification = classify(model, "unit")
    except ModelError:
        return None, None
    if classification.law is None or Evaluator(model, 0.0).event("unit").error:
        return None, None
    match None if classification.is_scaled else classification.law:
        case Repairable(rate, repair_rate, initial_probability=0):
            return Exponential(rate), Exponential(repair_rate) if repair_rate else None
        case Distribution() as life if life.fits_system_file:
            return life, None
    return None, None


def current_element(draft: ModelDraft, name: str) -> Element:
    """Return an element or a basic event as an element, with the laws that it has in the draft."""
    system = draft.system or _NO_SYSTEM
    event = draft.basic_events.get(name)
    if name in system.elements and (event is None or system.is_unchanged(name, event.probability)):
        return system.elements[name]
    assert event is not None
    life, repair = _life_and_repair(event.probability, draft.parameters)
    element = system.elements.get(name) or Element(name=name, location=event.location)
    return replace(element, probability=None, life=life, repair=repair)


def _given_laws(row: DataRow, data: LawData | None, parameters: Parameters) -> _LifeAndRepair:
    if data is None:
        return row.life, row.repair
    if data.whole is not None:
        return _life_and_repair(data.whole, parameters)
    if not data.arguments.keys() <= _RATES:
        return None, None
    rates = (data.arguments.get(role, 0.0) for role in (Role.FAILURE_RATE, Role.REPAIR_RATE))
    life, repair = _life_and_repair(repairable(*rates), parameters)
    return life if Role.FAILURE_RATE in data.arguments else None, repair


def update_element(
    draft: ModelDraft, name: str, row: DataRow, data: LawData | None
) -> list[Text] | None:
    """Give an element a new life or repair, keep the other, and return notes on what was lost.

    `data` is None if only the `life` and the `repair` of the row hold its law. Return None, and
    change nothing, if the law of a basic event can hold the result.
    """
    old = current_element(draft, name)
    life, repair = _given_laws(row, data, draft.parameters)
    new = replace(old, probability=None, life=life or old.life, repair=repair or old.repair)
    if name not in draft.basic_events:
        _update_monitored_pair(draft, _main_unit(old, new, data, bool(life or repair)))
        return _notes(old, new)
    if data is not None:
        if not (life or repair) or new.life is None:
            return None
        keeps_hidden_law = not _has_expression(old) and not (life and (repair or not old.repair))
        if not keeps_hidden_law and (_has_expression(new) or not _is_element(draft, name)):
            return None
        system = replace(_NO_SYSTEM, elements={name: new})
        if new.life.is_exponential and not is_solvable(system, name):
            # With the mean time of its repair, the element can be solved without simulation.
            return None
    event = draft.basic_events[name]
    notes = _notes(old, new)
    if old.life is None and event.probability is not None:
        operations = operations_below(event.probability, draft.parameters)
        if lost := features_of(operations) - ({"repair"} if new.repair else set()):
            law = min({operation.name for operation in operations} & LAWS, default=None)
            notes.append(replacement_note(name, law, lost))
    _put_element(draft, replace(new, location=row.location), event)
    return notes


def _is_element(draft: ModelDraft, name: str) -> bool:
    return draft.system is not None and name in draft.system.elements


def _has_expression(element: Element) -> bool:
    """Return whether Open-PSA has a law for the element."""
    life, repair = element.life, element.repair
    if life is None:
        return True
    if repair is None:
        return life.expression() is not None
    return life.is_exponential and repair.is_exponential


def _notes(old: Element, new: Element) -> list[Text]:
    if new.repair and _has_expression(new) and not _has_expression(old):
        return [constant_rates_note(old.name)]
    notes: list[Text] = []
    if old.life and new.life and _is_other_kind(old.life, new.life):
        lost = ["ageing"] if new.life.is_exponential else []
        notes.append(replacement_note(old.name, old.life.name, lost))
    if old.repair and new.repair and _is_other_kind(old.repair, new.repair):
        notes.append(
            Message(
                'The data replace the {law} law of the repair of "{event}".',
                law=old.repair.name,
                event=old.name,
            )
        )
    return notes


def _is_other_kind(old: Distribution, new: Distribution) -> bool:
    return not old.is_exponential and old.name != new.name


def constant_rates_note(name: str) -> Text:
    """Say that an element has lost the shapes of its life and of its repair."""
    return Message('With the data, "{event}" fails and is repaired at constant rates.', event=name)


def _put_element(draft: ModelDraft, element: Element, event: BasicEvent) -> None:
    system = draft.system or _NO_SYSTEM
    alone, _ = rbd_to_fault_tree(
        _model_of({}, {}), replace(_NO_SYSTEM, elements={element.name: element})
    )
    law = alone.basic_events[element.name].probability
    draft.basic_events[event.name] = replace(event, probability=law, location=element.location)
    draft.system = replace(
        system,
        elements={**system.elements, element.name: element},
        blocks={name: block for name, block in system.blocks.items() if name != element.name},
        laws={**system.laws, element.name: law},
    )


def _main_unit(old: Element, new: Element, data: LawData | None, gives_law: bool) -> Element:
    if data and isinstance(data.whole, float) and 0 <= data.whole <= 1:
        return replace(old, probability=data.whole, life=None)
    if not gives_law or new.life is None:
        raise UsageError(
            Message("The main element of a monitored pair takes a probability or a life.")
        )
    return new


def _update_monitored_pair(draft: ModelDraft, main: Element) -> None:
    """Share the new law of a main element between its seen and its unseen failures."""
    assert draft.system is not None
    system = replace(draft.system, elements={**draft.system.elements, main.name: main})
    if errors := errors_among(system_problems(system)):
        raise UsageError(errors[0].description)
    laws = dict(system.laws)
    for block in system.blocks.values():
        if block.switching and block.members[0] == main.name:
            # The first two events are those of the main element.
            for event in monitored_pair_events(system, block)[:2]:
                assert isinstance(event, BasicEvent)
                assert event.probability is not None
                draft.set_law(event.name, event.probability)
                laws[event.name] = event.probability
    draft.system = replace(system, laws=laws)


def law_at_constant_rates(draft: ModelDraft, name: str) -> Expression | None:
    """Return a GLM with the mean times of a repaired element that Open-PSA has no law for."""
    if not _is_element(draft, name):
        return None
    element = current_element(draft, name)
    if element.life is None or element.repair is None or _has_expression(element):
        return None
    return repairable(1 / element.life.mean, 1 / element.repair.mean)


def check_waiting(draft: ModelDraft, name: str, holders: list[SparedElement]) -> Iterator[Text]:
    """Let the spares of an element count as hot where its new law does not allow them to wait."""
    for spared in holders:
        block = draft.system.blocks.get(spared.holder) if draft.system else None
        if block is None or not block.has_waiting_spares:
            continue
        if not draft.basic_events.keys() >= set(spared.units):
            continue
        units = {unit: current_element(draft, unit) for unit in spared.units}
        system = replace(_NO_SYSTEM, elements=units)
        if all(can_wait(system, unit, block.standby) for unit in units):
            continue
        if make_hot(draft, spared):
            yield Message(
                'With the data, the spares of "{element}" count as hot, because its law does not '
                "say how a waiting unit ages. This errs on the safe side.",
                element=name,
            )


def restore_from_formula(draft: ModelDraft, name: str) -> Text | None:
    """Turn the formula of a unit with waiting spares into that group, and say so."""
    event = draft.basic_events[name]
    found = waiting_spares(event.probability)
    if found is None:
        return None
    unit = Element(
        name=name,
        label=event.label,
        life=Exponential(found.rate),
        subsystem=event.subsystem,
        attributes=event.attributes,
        location=event.location,
    )
    units = unit_names(draft.system or _NO_SYSTEM, name, found.spares)
    block = Block(name=name, label=event.label, members=tuple(units), standby=found.standby)
    elements = {each: replace(unit, name=each) for each in units}
    if not add_group(draft, replace(_NO_SYSTEM, elements=elements, blocks={name: block}), name):
        return None
    return PluralMessage(
        'The formula of "{event}" is read as a unit with {count} waiting spare. '
        "The data apply to each unit.",
        'The formula of "{event}" is read as a unit with {count:,} waiting spares. '
        "The data apply to each unit.",
        found.spares,
        event=name,
    )
