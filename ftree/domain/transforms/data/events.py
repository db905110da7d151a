"""Gives a row of data to a basic event, or to all the units of an element that has spares.

A function raises UsageError if the data do not fit. Its caller names the row.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ftree.domain.expressions import Expression
from ftree.domain.operators import LAWS
from ftree.domain.structural_keys import structurally_equal
from ftree.domain.transforms.spare_formulas import may_hide_spares, waiting_spares
from ftree.domain.transforms.spare_units import (
    SparedElement,
    spared_element,
    units_and_holders,
    with_shared_deviates,
)
from ftree.domain.transforms.values import ModelDraft
from ftree.messages import ElementName, Message, Problem, Text, warning

from .law_updates import data_of, loss_note, operations_below, updated_law
from .rows import DataRow


def apply_to_event(
    draft: ModelDraft, row: DataRow, copies: Mapping[str, Sequence[str]]
) -> list[Problem]:
    """Apply a row, and return its warnings. `copies` is the result of `copies_in_groups`."""
    notes: list[tuple[str, Text]] = []
    model = draft.original
    if row.gives_value and may_hide_spares(model, row.name):
        notes += _open_formula(draft, row)
        model = draft.finish()
    units = [row.name]
    holders: list[SparedElement] = []
    if row.name in copies or spared_element(model, row.name):
        units, holders = units_and_holders(model, row.name)
        units += [copy for copy in copies.get(row.name, ()) if _is_like(draft, copy, row.name)]
    if row.gives_value:
        losses = _update_laws(draft, row, units)
        if holders or not notes:
            notes += [("replaced-law", note) for note in losses]
        if holders and draft.system:
            from .elements import check_waiting

            waiting = check_waiting(draft, row.name, holders)
            notes += [("spare-treated-as-hot", note) for note in waiting]
    for name in (*units, *(spared.holder for spared in holders)):
        _describe(draft, name, row)
    element = ElementName("basic-event", row.name)
    return [warning(note, row.location, code=code, element=element) for code, note in notes]


def _is_like(draft: ModelDraft, copy: str, original: str) -> bool:
    """Return whether a spare still has the law of the member that it was copied from."""
    if not draft.basic_events.keys() >= {copy, original}:
        return False
    from .elements import current_element

    first, second = current_element(draft, copy), current_element(draft, original)
    return (first.life, first.repair) == (second.life, second.repair)


def _open_formula(draft: ModelDraft, row: DataRow) -> Iterator[tuple[str, Text]]:
    """Bring back the units of a group that is written as a formula, or warn that they are lost."""
    law = draft.basic_events[row.name].probability
    if waiting_spares(law) and _gives_life(draft, row):
        from .elements import restore_from_formula

        if note := restore_from_formula(draft, row.name):
            yield "spares-recognised", note
            return
    yield (
        "spares-not-followed",
        Message(
            'The data replace the whole group "{event}", so its spares are lost. The file does not '
            "say which units the group has. Give the data to the model that it was written from.",
            event=row.name,
        ),
    )


def _gives_life(draft: ModelDraft, row: DataRow) -> bool:
    """Return whether a row describes a unit. A fixed probability may be that of a whole group."""
    if row.life is not None:
        return True
    data = data_of(row, None, draft.parameters)
    return bool(data.arguments) or any(
        operation.name in LAWS for operation in operations_below(data.whole, draft.parameters)
    )


def _update_laws(draft: ModelDraft, row: DataRow, units: Sequence[str]) -> list[Text]:
    """Update the law of each unit. Units that had one law get one law, with the same deviates."""
    notes: list[Text] = []
    updates: list[tuple[Expression | None, Expression]] = []
    for unit in units:
        old_law = _old_law(draft, unit)
        is_written_out = row.value is not None or row.life is None
        data = data_of(row, old_law, draft.parameters) if is_written_out else None
        if data is None or (draft.system and unit in draft.system.elements):
            # Most models have no block diagram, and should not wait for its laws to load.
            from .elements import constant_rates_note, law_at_constant_rates, update_element

            if (element_notes := update_element(draft, unit, row, data)) is not None:
                notes = notes or element_notes
                continue
            assert data is not None
            if (constant_rates := law_at_constant_rates(draft, unit)) is not None:
                old_law = constant_rates
                if data.arguments:
                    notes = notes or [constant_rates_note(row.name)]
        law = next((new for old, new in updates if structurally_equal(old, old_law)), None)
        if law is None:
            law = updated_law(row.name, old_law, data, draft.parameters)
            if not notes and (note := loss_note(row.name, old_law, law, draft.parameters)):
                notes.append(note)
            if len(units) > 1:
                law = with_shared_deviates(law, row.name, draft.parameters)
            updates.append((old_law, law))
        draft.set_law(unit, law, location=row.location)
    return notes


def _old_law(draft: ModelDraft, name: str) -> Expression | None:
    """Return the law that data update. They give an event of a common-cause group its own rate."""
    law = draft.basic_events[name].probability if name in draft.basic_events else None
    if isinstance(law, str) and (group := draft.original.group_of.get(law)):
        return group.parameter("distribution")
    return law


def _describe(draft: ModelDraft, name: str, row: DataRow) -> None:
    attributes = row.all_attributes
    if not (row.label or row.subsystem or attributes):
        return
    if name in draft.basic_events:
        event = draft.basic_events[name]
        draft.basic_events[name] = replace(
            event,
            label=row.label or event.label,
            subsystem=row.subsystem or event.subsystem,
            attributes={**event.attributes, **attributes},
        )
    elif name in draft.gates and row.label:
        draft.gates[name] = replace(draft.gates[name], label=row.label)
