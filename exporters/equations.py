"""A model as equations."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, BinaryIO

from ftree.domain.events import Formula, Operand
from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.instructions import Instruction, Setting
from ftree.domain.model import Model
from ftree.domain.names import printable
from ftree.messages import UsageError
from ftree.registry import ExportOptions

from .model_writing import (
    change_attributes,
    cycle_attributes,
    event_attributes,
    model_attributes,
    number,
    shallow_gates,
    without_idle_members,
)

_SIGNS = {"or": "|", "and": "&", "xor": "^"}
_PLAIN = re.compile(r"[A-Za-zА-яЁёІіЇїЄєҐґ_][0-9A-Za-zА-яЁёІіЇїЄєҐґ_]*(?:[.-][0-9A-Za-z_]+)*")
_RESERVED = (
    "or или або чи and и і та not не ні xor true false t t_years at p q р parameter house gate "
    "щонайменше принаймні минимум"
)
_WIDTH = 88


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _name(name: str) -> str:
    return (
        name
        if _PLAIN.fullmatch(name) and name.casefold() not in _RESERVED.split()
        else _quoted(name)
    )


def _formula(operand: Operand, nested: bool = False) -> str:
    if not isinstance(operand, Formula):
        return _name(operand) if isinstance(operand, str) else str(operand).lower()
    kind, arguments = operand.connective, operand.arguments
    if kind == "not":
        return "~" + _formula(arguments[0], True)
    if kind not in _SIGNS or len(arguments) == 1:
        bounds = [operand.least, operand.most][: {"atleast": 1, "cardinality": 2}.get(kind, 0)]
        return f"{kind}({', '.join([*map(str, bounds), *(_formula(a, True) for a in arguments)])})"
    parts = [_formula(argument, True) for argument in arguments]
    if nested:
        return "(" + f" {_SIGNS[kind]} ".join(parts) + ")"
    lines = [parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) > _WIDTH:
            lines.append("   ")
        lines[-1] += f" {_SIGNS[kind]} {part}"
    return "\n".join(lines)


def _expression(value: Expression | None) -> str:
    if not isinstance(value, Operation):
        return (
            _name(value)
            if isinstance(value, str)
            else number(value)
            if isinstance(value, float)
            else "?"
        )
    if value.name == MISSION_TIME.name:
        return "t_years" if value.in_years else "t"
    return f"{value.name}({', '.join(map(_expression, value.arguments))})"


def _pairs(attributes: Mapping[str, str]) -> str:
    return ", ".join(f"{_name(key)}={_quoted(value)}" for key, value in attributes.items())


def _line(start: str, label: str, attributes: Mapping[str, str] | None = None) -> str:
    braces = f" {{{_pairs(attributes)}}}" if attributes else ""
    return start.rstrip() + braces + f"  # {printable(label)}" * bool(label)


def _assignment(kind: str, name: str, value: Any, unit: str | None = None) -> str:
    if kind == "basic-event":
        return f"P({_name(name)}) = {_expression(value)}"
    if kind == "parameter":
        return f"parameter {_name(name)}{f' [{unit}]' * bool(unit)} = {_expression(value)}"
    lead = "house " if kind == "house-event" else "gate " * isinstance(value, bool)
    return f"{lead}{_name(name)} = {_formula(value)}"


def _settings(instructions: Iterable[Instruction]) -> Iterator[str]:
    for step in instructions:
        if not isinstance(step, Setting):
            raise UsageError("equations have no form for an <if> instruction; write XML")
        yield "  @set " + _assignment(step.kind, step.name, step.value)


def _lines(model: Model) -> Iterator[str]:
    yield _line(
        f"@model {_name(model.name or 'model')} {_pairs(model_attributes(model))}", model.label
    )
    yield ""
    for gate in shallow_gates(model):
        yield _line(
            _assignment("gate", gate.name, gate.formula), gate.label, event_attributes(gate)
        )
    yield ""
    for own in model.parameters.values():
        yield _line(_assignment("parameter", own.name, own.value, own.unit), own.label)
    for house in model.house_events.values():
        yield _line(
            _assignment("house-event", house.name, bool(house.state)),
            house.label,
            event_attributes(house),
        )
    for event in model.basic_events.values():
        yield _line(
            _assignment("basic-event", event.name, event.probability),
            event.label,
            event_attributes(event),
        )
    if model.cycle:
        yield _line(
            f"\n@cycle {_name(model.cycle.name)} {_pairs(cycle_attributes(model.cycle))}", ""
        )
    for stage in model.stages:
        top = f", top={_name(stage.top)}" if isinstance(stage.top, str) else ""
        yield _line(
            f"@stage {_name(stage.name)} fraction={number(stage.fraction)}{top}", stage.label
        )
        yield from _settings(stage.instructions)
    for change in model.changes:
        yield _line(
            f"\n@change {_name(change.name)} "
            f"{_pairs(change_attributes(change, list(change.renew)))}",
            change.label,
        )
        yield from _settings(change.instructions)


def write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    for part, name in (
        (model.scenarios.trees, "event trees"),
        (model.substitutions, "substitutions"),
    ):
        if part:
            raise UsageError(f"equations have no form for {name}; write XML")
    if model.common_causes:
        warnings.warn(
            "common-cause groups are written as the gates that they stand for", stacklevel=1
        )
        model = without_idle_members(model)
    stream.write("\n".join([*_lines(model), ""]).encode())


WRITERS = {"Model": write_model}
