"""What the writers of models share: numbers, attributes, and gates that are not nested too deep."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ftree.domain.events import BasicEvent, Connective, Event, Formula, Gate, Operand, formulas_in
from ftree.domain.model import Model
from ftree.domain.stages import Cycle, PlannedChange
from ftree.domain.transforms.ccf import with_renewals_of_causes
from ftree.messages import Message

from .report.formatting import settings

# This is well within the nesting that the readers accept.
_MOST_DEPTH = 30
# An event inherits these from its container, but they describe the whole model.
_MODEL_ATTRIBUTES = ("note", "mission-time", "start")


def number(value: float) -> str:
    """Return the shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def _hours(value: float) -> str:
    return f"{number(value)} h"


def vote_bounds(formula: Formula) -> dict[str, int]:
    """Return the bounds on the number of true inputs, by their names in Open-PSA."""
    if formula.connective == Connective.AT_LEAST:
        return {"min": formula.least}
    if formula.connective == Connective.CARDINALITY:
        return {"min": formula.least, "max": formula.most}
    return {}


def without_unused_members(model: Model) -> Model:
    """Drop the members of common-cause groups that nothing uses. As gates they would be tops."""
    model = with_renewals_of_causes(model)
    unused = {name for group in model.common_causes for name in group.members} - model.used
    if not unused:
        return model
    return replace(
        model, gates={name: gate for name, gate in model.gates.items() if name not in unused}
    )


def model_attributes(model: Model) -> dict[str, str]:
    """Return the attributes of the whole model. Its note also names any what-if values."""
    attributes = {
        key: value for key, value in model.attributes.items() if key not in _MODEL_ATTRIBUTES
    }
    notes = list(model.notes)
    if model.settings:
        # A model file does not depend on the language.
        notes.append(Message("Written with {values}.", values=settings(model)).english())
    if note := " ".join(notes):
        attributes["note"] = note
    if model.start:
        attributes["start"] = model.start.isoformat(timespec="seconds").removesuffix("T00:00:00")
    if model.stated_mission_time is not None:
        attributes["mission-time"] = _hours(model.stated_mission_time)
    return attributes


def event_attributes(event: Event) -> Mapping[str, str]:
    """Return the attributes of an event, with its subsystem."""
    attributes = {
        key: value for key, value in event.attributes.items() if key not in _MODEL_ATTRIBUTES
    }
    if isinstance(event, BasicEvent) and event.subsystem:
        attributes["subsystem"] = event.subsystem
    return attributes


def cycle_attributes(cycle: Cycle) -> dict[str, str]:
    """Return the duration and the count of a cycle, unless they are the defaults."""
    attributes = {}
    if cycle.duration is not None:
        attributes["duration"] = _hours(cycle.duration)
    if cycle.count != 1:
        attributes["cycles"] = str(cycle.count)
    return attributes


def change_attributes(change: PlannedChange) -> dict[str, str]:
    """Return when a change is made, and what it renews."""
    attributes = {"at": _hours(change.at)}
    if change.every:
        attributes["every"] = _hours(change.every)
    if change.renew:
        attributes["renew"] = ", ".join(change.renew)
    return attributes


def shallow_gates(model: Model) -> Iterator[Gate]:
    """Yield the gates. A formula that is shared, or is nested too deep, becomes a separate gate."""
    taken_names = {event.name for event in model.events()}
    for gate in model.gates.values():
        yield from _split_gate(gate, taken_names)


def _split_gate(gate: Gate, taken_names: set[str]) -> Iterator[Gate]:
    formulas = formulas_in(gate.formula)
    uses = Counter(
        argument
        for formula in formulas
        for argument in formula.arguments
        if isinstance(argument, Formula)
    )
    # For each formula: what is written in its place, and how deep that is nested.
    written: dict[Formula, tuple[Operand, int]] = {}
    for index, formula in enumerate(formulas):
        arguments = [
            written[argument] if isinstance(argument, Formula) else (argument, 0)
            for argument in formula.arguments
        ]
        shallow = replace(formula, arguments=tuple(argument for argument, _ in arguments))
        depth = 1 + max(argument_depth for _, argument_depth in arguments)
        written[formula] = shallow, depth
        needs_gate = depth >= _MOST_DEPTH or (uses[formula] > 1 and depth > 1)
        if needs_gate and formula is not gate.formula:
            name = f"{gate.name}-{index}"
            while name in taken_names:
                name += "_"
            taken_names.add(name)
            written[formula] = name, 0
            yield Gate(name, shallow)
    yield replace(gate, formula=written[formulas[-1]][0]) if formulas else gate
