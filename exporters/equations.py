"""Writes a model as equations."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import BinaryIO

from ftree.domain.events import Connective, Formula, Operand
from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.instructions import Instruction, Setting
from ftree.domain.model import Model
from ftree.domain.names import printable
from ftree.messages import ExportWarning, Message, UsageError, warning
from ftree.registry import ExportOptions

from .model_writing import (
    change_attributes,
    cycle_attributes,
    event_attributes,
    model_attributes,
    number,
    shallow_gates,
    vote_bounds,
    without_unused_members,
)
from .nesting import check_nesting, with_shallow_settings

_SIGNS = {Connective.OR: "|", Connective.AND: "&", Connective.XOR: "^"}
_PLAIN_NAME = re.compile(r"[A-Za-zА-яЁёІіЇїЄєҐґ_][0-9A-Za-zА-яЁёІіЇїЄєҐґ_]*(?:[.-][0-9A-Za-z_]+)*")
# A name that is one of these words must be quoted. The reader has the same set.
RESERVED_WORDS = frozenset(
    {
        "or",
        "или",
        "або",
        "чи",
        "and",
        "и",
        "і",
        "та",
        "not",
        "не",
        "ні",
        "xor",
        "true",
        "false",
        "t",
        "t_years",
        "at",
        "p",
        "q",
        "р",
        "parameter",
        "house",
        "gate",
        "щонайменше",
        "принаймні",
        "минимум",
    }
)
_LINE_LENGTH = 88


def write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    """Write a model as equations, or refuse a model that they cannot hold."""
    if model.scenarios.trees:
        raise UsageError(Message("Equations have no form for event trees. Write XML."))
    if model.substitutions:
        raise UsageError(Message("Equations have no form for substitutions. Write XML."))
    if model.common_causes:
        message = Message("The common-cause groups are written as the gates that they stand for.")
        warnings.warn(ExportWarning(warning(message, code="groups-written-as-gates")), stacklevel=1)
        model = without_unused_members(model)
    model = with_shallow_settings(model)
    lines = [*_definition_lines(model), *_stage_and_change_lines(model), ""]
    stream.write("\n".join(lines).encode())


def _definition_lines(model: Model) -> Iterator[str]:
    name = _name(model.name or "model")
    yield _line(f"@model {name} {_pairs(model_attributes(model))}", model.label)
    yield ""
    for gate in shallow_gates(model):
        yield _line(_gate_equation(gate.name, gate.formula), gate.label, event_attributes(gate))
    yield ""
    for parameter in model.parameters.values():
        equation = _parameter_equation(parameter.name, parameter.value, parameter.unit)
        yield _line(equation, parameter.label)
    for house in model.house_events.values():
        yield _line(_house_equation(house.name, house.state), house.label, event_attributes(house))
    for event in model.basic_events.values():
        equation = _event_equation(event.name, event.probability)
        yield _line(equation, event.label, event_attributes(event))


def _stage_and_change_lines(model: Model) -> Iterator[str]:
    if model.cycle:
        yield ""
        yield _line(f"@cycle {_name(model.cycle.name)} {_pairs(cycle_attributes(model.cycle))}")
    for stage in model.stages:
        top = f", top={_name(stage.top)}" if isinstance(stage.top, str) else ""
        yield _line(
            f"@stage {_name(stage.name)} fraction={number(stage.fraction)}{top}", stage.label
        )
        yield from _setting_lines(stage.instructions)
    for change in model.changes:
        yield ""
        yield _line(
            f"@change {_name(change.name)} {_pairs(change_attributes(change))}", change.label
        )
        yield from _setting_lines(change.instructions)


def _setting_lines(instructions: Iterable[Instruction]) -> Iterator[str]:
    for instruction in instructions:
        if not isinstance(instruction, Setting):
            raise UsageError(Message("Equations have no form for an <if> instruction. Write XML."))
        if instruction.kind == "gate":
            equation = _gate_equation(instruction.name, instruction.value)
        elif instruction.kind == "house-event":
            equation = _house_equation(instruction.name, instruction.value)
        elif instruction.kind == "basic-event":
            equation = _event_equation(instruction.name, instruction.value)
        else:
            equation = _parameter_equation(instruction.name, instruction.value)
        yield f"  @set {equation}"


def _line(statement: str, label: str = "", attributes: Mapping[str, str] | None = None) -> str:
    line = statement.rstrip()
    if attributes:
        line += f" {{{_pairs(attributes)}}}"
    return f"{line}  # {printable(label)}" if label else line


def _gate_equation(name: str, formula: Operand) -> str:
    # Without the keyword, a gate that is a constant would be read as a house event.
    keyword = "gate " if isinstance(formula, bool) else ""
    return f"{keyword}{_name(name)} = {_formula(formula)}"


def _house_equation(name: str, state: bool) -> str:
    return f"house {_name(name)} = {_formula(bool(state))}"


def _event_equation(name: str, law: Expression | None) -> str:
    return f"P({_name(name)}) = {_law(law)}"


def _parameter_equation(name: str, value: Expression, unit: str | None = None) -> str:
    brackets = f" [{unit}]" if unit else ""
    return f"parameter {_name(name)}{brackets} = {_law(value)}"


def _pairs(attributes: Mapping[str, str]) -> str:
    return ", ".join(f"{_name(key)}={_quoted(value)}" for key, value in attributes.items())


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _name(name: str) -> str:
    is_plain = _PLAIN_NAME.fullmatch(name) and name.casefold() not in RESERVED_WORDS
    return name if is_plain else _quoted(name)


def _formula(operand: Operand, is_nested: bool = False) -> str:
    if not isinstance(operand, Formula):
        return _name(operand) if isinstance(operand, str) else str(operand).lower()
    arguments = [_formula(argument, is_nested=True) for argument in operand.arguments]
    if operand.connective == Connective.NOT:
        return f"~{arguments[0]}"
    if operand.connective not in _SIGNS or len(arguments) == 1:
        bounds = map(str, vote_bounds(operand).values())
        return f"{operand.connective}({', '.join([*bounds, *arguments])})"
    sign = f" {_SIGNS[operand.connective]} "
    if is_nested:
        return f"({sign.join(arguments)})"
    # A line that starts with an operator continues the equation.
    lines = [arguments[0]]
    for argument in arguments[1:]:
        if len(lines[-1]) + len(argument) > _LINE_LENGTH:
            lines.append("   ")
        lines[-1] += sign + argument
    return "\n".join(lines)


def _law(value: Expression | None) -> str:
    if isinstance(value, Operation):
        check_nesting(value)
    return _expression(value)


def _expression(value: Expression | None) -> str:
    if isinstance(value, str):
        return _name(value)
    if isinstance(value, float):
        return number(value)
    if not isinstance(value, Operation):
        return "?"
    if value.name == MISSION_TIME.name:
        return "t_years" if value.in_years else "t"
    return f"{value.name}({', '.join(map(_expression, value.arguments))})"


WRITERS = {"Model": write_model}
