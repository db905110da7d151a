"""Formulas, expressions and instructions as Open-PSA elements, with valid names."""

import re
from collections.abc import Iterable, Mapping
from itertools import count
from typing import NamedTuple

from lxml import etree

from ftree.domain.events import Formula, Operand
from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.instructions import Collect, If, Instruction, Link
from ftree.domain.model import Model
from ftree.domain.names import IDENTIFIER, LETTERS, printable

from ..model_writing import number, vote_bounds

Element = etree._Element

_VALID_NAME = re.compile(IDENTIFIER)
# The 95th percentile of the standard normal distribution.
_NORMAL_95 = 1.6448536269514722


def element(tag: str, children: Iterable[Element] = (), **attributes: str) -> Element:
    """Return a new element. An underscore in the name of an attribute becomes a hyphen."""
    parent = etree.Element(tag, {key.replace("_", "-"): value for key, value in attributes.items()})
    parent.extend(children)
    return parent


class _NameUse(NamedTuple):
    """An attribute of an element whose value is one name or a list of names."""

    element: Element
    attribute: str
    names: list[str]


class ElementFactory:
    """Makes the elements of one model. `fill_in_names` must be called when all are made.

    If `keeps_groups`, the members of common-cause groups are written as basic events, and
    otherwise as the gates that they stand for.
    """

    def __init__(self, model: Model, keeps_groups: bool) -> None:
        self._model = model
        groups = model.common_causes if keeps_groups else ()
        self._group_members = {member for group in groups for member in group.members}
        self._name_uses: list[_NameUse] = []

    def named(
        self,
        tag: str,
        name: str,
        children: Iterable[Element] = (),
        key: str = "name",
        **attributes: str,
    ) -> Element:
        """Return an element whose first attribute, `key`, holds a name."""
        return self.with_names(element(tag, children, **{key: "", **attributes}), key, [name])

    def with_names(self, target: Element, attribute: str, names: list[str]) -> Element:
        """Record that an attribute of the element holds these names, and return the element."""
        self._name_uses.append(_NameUse(target, attribute, names))
        return target

    def fill_in_names(self) -> list[Element]:
        """Write each name in a valid form, and return attributes that restore the originals."""
        valid_names = {name: name for use in self._name_uses for name in use.names}
        taken, originals = set(filter(_VALID_NAME.fullmatch, valid_names)), []
        for name in valid_names:
            if not _VALID_NAME.fullmatch(name):
                valid = valid_names[name] = _valid_name(name, taken)
                taken.add(valid)
                originals.append(
                    element("attribute", name=valid, value=printable(name), type="original-name")
                )
        for use in self._name_uses:
            use.element.set(use.attribute, " ".join(valid_names[name] for name in use.names))
        return originals

    def description(self, label: str, attributes: Mapping[str, str] | None = None) -> list[Element]:
        """Return the <label> and the <attributes> of a definition, if it has them."""
        parts = []
        if label:
            parts.append(element("label"))
            parts[0].text = printable(label)
        if attributes:
            items = [
                self.named("attribute", key, value=printable(value))
                for key, value in attributes.items()
            ]
            parts.append(element("attributes", items))
        return parts

    def formula(self, operand: Operand) -> Element:
        """Return a Boolean formula, a reference to an event, or a constant."""
        if isinstance(operand, Formula):
            bounds = {key: str(bound) for key, bound in vote_bounds(operand).items()}
            return element(operand.connective, map(self.formula, operand.arguments), **bounds)
        if not isinstance(operand, str):
            return element("constant", value=str(operand).lower())
        if operand in self._model.basic_events or operand in self._group_members:
            return self.named("basic-event", operand)
        return self.named("house-event" if operand in self._model.house_events else "gate", operand)

    def expression(self, value: Expression) -> Element:
        """Return a numerical expression."""
        if isinstance(value, str):
            return self.named("parameter", value)
        if not isinstance(value, Operation):
            assert isinstance(value, float)
            return element("float", value=number(value))
        if value.name == MISSION_TIME.name:
            return element(value.name, unit="years") if value.in_years else element(value.name)
        if value.about:
            event, *state = value.about
            test = self.named(value.name, event)
            return self.with_names(test, "state", state) if state else test
        if value.name == "lognormal-deviate" and len(value.arguments) == 2:
            return self.expression(_with_error_factor(value))
        arguments = [self.expression(argument) for argument in value.arguments]
        if value.name in ("add", "mul") and len(arguments) == 1:
            # Some tools refuse these operators with one argument.
            return arguments[0]
        if value.name == "switch":
            arguments = [*_in_pairs("case", arguments[:-1]), arguments[-1]]
        elif value.name == "histogram":
            arguments = [arguments[0], *_in_pairs("bin", arguments[1:])]
        return element(value.name, arguments)

    def instructions(self, instructions: Iterable[Instruction]) -> list[Element]:
        """Return one element for each instruction."""
        return [self._instruction(instruction) for instruction in instructions]

    def _instruction(self, instruction: Instruction) -> Element:
        if isinstance(instruction, Link):
            return self.named("event-tree", instruction.tree)
        if isinstance(instruction, If):
            blocks = [element("block", self.instructions(instruction.then))]
            if instruction.otherwise:
                blocks.append(element("block", self.instructions(instruction.otherwise)))
            return element("if", [self.expression(instruction.condition), *blocks])
        if instruction.kind in ("formula", "gate", "house-event"):
            value = self.formula(instruction.value)
        else:
            value = self.expression(instruction.value)
        if isinstance(instruction, Collect):
            return element(f"collect-{instruction.kind}", [value])
        setting = self.named(f"set-{instruction.kind}", instruction.name, [value])
        if instruction.direction != "forward":
            setting.set("direction", instruction.direction)
        return setting


def _valid_name(name: str, taken: set[str]) -> str:
    stem = re.sub(f"[^{LETTERS}0-9]+", "-", name).strip("-")
    if not _VALID_NAME.fullmatch(stem):
        stem = f"_{stem}"
    candidates = (stem if index == 1 else f"{stem}-{index}" for index in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)


def _in_pairs(tag: str, children: list[Element]) -> list[Element]:
    return [element(tag, children[index : index + 2]) for index in range(0, len(children), 2)]


def _with_error_factor(deviate: Operation) -> Operation:
    """Convert a lognormal from mu and sigma to the only form in the schema: mean, error factor."""
    mu, sigma = deviate.arguments
    mean = Operation("exp", (Operation("add", (mu, Operation("mul", (0.5, sigma, sigma)))),))
    error_factor = Operation("exp", (Operation("mul", (_NORMAL_95, sigma)),))
    return Operation(deviate.name, (mean, error_factor, 0.95))
