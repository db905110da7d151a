"""What differs between the two models of a comparison, definition by definition."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.events import Connective, Formula
from ftree.domain.expressions import MISSION_TIME, Operation
from ftree.domain.model import Model
from ftree.domain.operators import form_of
from ftree.domain.stages import PlannedChange
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import Joined, Message, PluralMessage, Text

from .definitions import Amount, Definition, Key, definitions_of
from .notation import notation

# A longer list of inputs or members is shown only by those that came and went.
_MOST_ITEMS_IN_FULL = 6
_ANY_INPUTS = ("...", "...")
_UNITS = {"time": ("h", "y"), "rate": ("/h", "/y")}

_Title = Text | str | None
# A property, and its values before and after.
_Row = tuple[_Title, Hashable, Hashable]


@dataclass(frozen=True, kw_only=True)
class Edit:
    """One difference between two models.

    `kind` is that of the definition, such as "parameter", "gate" or "block", and `action` is
    "added", "removed" or "changed". `property` names the part that has changed, such as "failure
    rate", or is None for the whole definition. `before` and `after` are for people to read. They
    are None on a side that has no such value.
    """

    kind: str
    name: str
    label: str
    action: str
    property: str | None
    before: str | None
    after: str | None


def edits_between(
    old: Model, new: Model, before: Snapshot, after: Snapshot, has_two_moments: bool
) -> tuple[Edit, ...]:
    """Return what differs between two models, and what happens between two chosen moments."""
    if old is new:
        edits = list(_edits(before.plant, after.plant, with_systems=False))
    else:
        edits = list(_edits(old, new, with_systems=bool(old.system and new.system)))
    if has_two_moments:
        edits[:0] = _changes_made(old, new, before, after)
    if before.stage != after.stage:
        row = Message("stage in progress"), before.stage, after.stage
        edits.append(_edit(("model", ""), "", "changed", row))
    return tuple(edits)


def _edits(old: Model, new: Model, with_systems: bool) -> Iterator[Edit]:
    earlier, later = definitions_of(old, with_systems), definitions_of(new, with_systems)
    # A basic event that joins a common-cause group becomes a gate. The group's row says so.
    members = {name for model in (old, new) for ccf in model.common_causes for name in ccf.members}
    interner = StructuralInterner()
    for key in {**later, **earlier}:
        before, after = earlier.get(key), later.get(key)
        if all(side is None or side.is_derived for side in (before, after)):
            continue
        if before and after:
            for title in {**before.properties, **after.properties}:
                row = title, before.properties.get(title), after.properties.get(title)
                for detail in _details(row, interner):
                    yield _edit(key, after.label, "changed", detail)
        elif key[0] == "basic-event" and key[1] in members:
            continue
        elif after:
            yield _edit(key, after.label, "added", (None, None, _whole(after)))
        elif before:
            yield _edit(key, before.label, "removed", (None, _whole(before), None))


def _edit(key: Key, label: str, action: str, row: _Row) -> Edit:
    title, before, after = (
        None if _is_absent(value) else Joined([notation(value)]).english() for value in row
    )
    kind, name = key
    return Edit(
        kind=kind, name=name, label=label, action=action, property=title, before=before, after=after
    )


def _is_absent(value: Hashable) -> bool:
    return value is None or (isinstance(value, tuple) and not value)


def _whole(definition: Definition) -> Hashable:
    """Return all the properties of a definition as one value."""
    return tuple(
        Joined([title, notation(value)], ": ")
        for title, value in definition.properties.items()
        if not _is_absent(value)
    )


def _identity(value: Hashable, interner: StructuralInterner) -> Hashable:
    """Return something that is equal for values of the same structure."""
    if _is_absent(value):
        return None
    if isinstance(value, tuple):
        return tuple(_identity(item, interner) for item in value)
    return interner.number(value)


def _details(row: _Row, interner: StructuralInterner) -> Iterator[_Row]:
    """Yield the smallest parts of a property that show how it has changed, if it has."""
    title, before, after = row
    if before is after or _identity(before, interner) == _identity(after, interner):
        return
    if isinstance(before, Operation) and isinstance(after, Operation):
        if rows := list(_argument_rows(title, before, after, interner)):
            yield from rows
            return
    elif isinstance(before, Formula) and isinstance(after, Formula):
        if _has_long_inputs(before, after):
            old_kind, new_kind = (replace(side, arguments=_ANY_INPUTS) for side in (before, after))
            if interner.number(old_kind) != interner.number(new_kind):
                yield title, old_kind, new_kind
            inputs = Joined([title, Message("inputs")], ": ")
            yield from _item_rows(inputs, before.arguments, after.arguments, interner)
            return
    elif (
        type(before) is tuple
        and type(after) is tuple
        and max(len(before), len(after)) > _MOST_ITEMS_IN_FULL
        and (rows := list(_item_rows(title, before, after, interner)))
    ):
        yield from rows
        return
    yield row


def _has_long_inputs(before: Formula, after: Formula) -> bool:
    most = max(len(before.arguments), len(after.arguments))
    is_ordered = Connective.IMPLY in (before.connective, after.connective)
    return most > _MOST_ITEMS_IN_FULL and not is_ordered


def _item_rows(
    title: _Title,
    before: tuple[Hashable, ...],
    after: tuple[Hashable, ...],
    interner: StructuralInterner,
) -> Iterator[_Row]:
    """Yield a row of the items that only one side has, if there are any."""
    earlier, later = (_numbered(items, interner) for items in (before, after))
    removed = tuple(item for key, item in earlier.items() if key not in later)
    added = tuple(item for key, item in later.items() if key not in earlier)
    if removed or added:
        yield Message("{property} (only those that differ)", property=title), removed, added


def _numbered(
    items: tuple[Hashable, ...], interner: StructuralInterner
) -> dict[tuple[Hashable, int], Hashable]:
    """Return the items by their structure. A repeated one counts each time, as in a vote."""
    counts: dict[Hashable, int] = {}
    numbered = {}
    for item in items:
        identity = _identity(item, interner)
        counts[identity] = counts.get(identity, 0) + 1
        numbered[identity, counts[identity]] = item
    return numbered


def _argument_rows(
    title: _Title, before: Operation, after: Operation, interner: StructuralInterner
) -> Iterator[_Row]:
    """Yield each argument that differs, by its name, if both sides have the same law."""
    form = form_of(after.name, len(after.arguments))
    if not form or (before.name, len(before.arguments)) != (after.name, len(after.arguments)):
        return
    for argument, old, new in zip(form, before.arguments, after.arguments, strict=True):
        if interner.number(old) != interner.number(new):
            yield (
                Joined([title, argument.label], ": "),
                _with_unit(old, argument.dimension, before),
                _with_unit(new, argument.dimension, after),
            )


def _with_unit(value: Hashable, dimension: str | None, law: Operation) -> Hashable:
    """Give a number the unit of its law's time. A parameter has a unit of its own."""
    time = law.arguments[-1]
    if dimension is None or not isinstance(value, float):
        return value
    if not isinstance(time, Operation) or time.name != MISSION_TIME.name:
        return value
    return Amount(value, _UNITS[dimension][time.in_years])


def _changes_made(old: Model, new: Model, before: Snapshot, after: Snapshot) -> Iterator[Edit]:
    """Yield each planned change of both models that is made between the two moments."""
    earlier = {change.name: change for change in old.changes}
    for change in new.changes:
        if change.name not in earlier:
            continue
        counts = _times_made(earlier[change.name], before), _times_made(change, after)
        if counts[0] != counts[1]:
            first, second = (PluralMessage("{count} time", "{count:,} times", n) for n in counts)
            row = Message("made so far"), first, second
            yield _edit(("change", change.name), change.label, "changed", row)


def _times_made(change: PlannedChange, snapshot: Snapshot) -> int:
    if change.name not in snapshot.changes:
        return 0
    if not change.every:
        return 1
    # A chosen moment comes after the changes that are due at it.
    return 1 + max(0, math.floor((snapshot.time * (1 + SAME_TIME) - change.at) / change.every))
