"""Keeps a written model within the nesting that the readers take, so that it can be read again."""

from dataclasses import replace
from typing import TypeVar

from ftree.domain.events import Formula, Gate
from ftree.domain.expressions import Expression, operations_in
from ftree.domain.instructions import GateSetting, Instruction
from ftree.domain.model import Model
from ftree.domain.stages import PlannedChange, Stage
from ftree.messages import LimitError, Message

from .model_writing import shallow_gates

# The readers have the same limit, for the elements of XML and for the laws in equations.
MOST_NESTING = 250

_Owner = TypeVar("_Owner", Stage, PlannedChange)


def nesting_error() -> LimitError:
    """Return the error for a model that no file can hold."""
    return LimitError(
        Message(
            "A law or a formula would nest deeper than the limit, {limit}, and the file could not "
            "be read again. Move a part of it to a parameter or to a gate.",
            limit=MOST_NESTING,
        )
    )


def check_nesting(law: Expression) -> None:
    """Raise LimitError if a law has too many levels of functions."""
    depths: dict[Expression, int] = {}
    for operation in operations_in(law):
        inner_depths = (depths.get(argument, 0) for argument in operation.arguments)
        depths[operation] = 1 + max(inner_depths, default=-1)
    if depths.get(law, 0) > MOST_NESTING:
        raise nesting_error()


def with_shallow_settings(model: Model) -> Model:
    """Move the deep parts of the formulas that stages and changes set to gates of their own."""
    owners: list[Stage | PlannedChange] = [*model.stages, *model.changes]
    taken_names = {event.name for event in model.events()}
    # Each formula becomes a gate for a moment, so that it is split as the other gates are.
    stand_ins: dict[Instruction, Gate] = {}
    for setting in (instruction for owner in owners for instruction in owner.instructions):
        if isinstance(setting, GateSetting) and isinstance(setting.value, Formula):
            name = f"{setting.name}-set{len(stand_ins) + 1}"
            while name in taken_names:
                name += "_"
            stand_ins.setdefault(setting, Gate(name, setting.value))
    if not stand_ins:
        return model
    all_gates = {**model.gates, **{gate.name: gate for gate in stand_ins.values()}}
    gates = {gate.name: gate for gate in shallow_gates(replace(model, gates=all_gates))}
    shallow: dict[Instruction, Instruction] = {
        setting: GateSetting(setting.name, gates.pop(gate.name).formula, setting.location)
        for setting, gate in stand_ins.items()
        if isinstance(setting, GateSetting)
    }

    def updated(owner: _Owner) -> _Owner:
        instructions = tuple(shallow.get(step, step) for step in owner.instructions)
        return replace(owner, instructions=instructions)

    cycle = model.cycle and replace(model.cycle, stages=tuple(map(updated, model.stages)))
    changes = tuple(updated(change) for change in model.changes)
    return replace(model, gates=gates, cycle=cycle, changes=changes)
