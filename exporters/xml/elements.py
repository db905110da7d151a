"""Formulas, expressions and instructions as Open-PSA elements, under names that it allows."""

import re
from collections.abc import Iterable, Mapping

from lxml import etree

from ftree.domain.events import Formula, Operand
from ftree.domain.expressions import MISSION_TIME, Expression, Operation
from ftree.domain.instructions import Collect, If, Instruction, Link
from ftree.domain.model import Model
from ftree.domain.names import IDENTIFIER, LETTERS, printable

from ..model_writing import number

Element = etree._Element

_VALID = re.compile(IDENTIFIER)
# The standard normal's 95th percentile.
_Z95 = 1.6448536269514722


def element(tag: str, children: Iterable[Element] = (), **attributes: str) -> Element:
    made = etree.Element(tag, {key.replace("_", "-"): value for key, value in attributes.items()})
    made.extend(children)
    return made


class Elements:
    """Names are made valid by `finish`, once all are known."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._members = {member for group in model.common_causes for member in group.members}
        self.as_groups = False
        self._names: dict[str, str] = {}
        self._uses: list[tuple[Element, str, list[str]]] = []

    def named(
        self,
        tag: str,
        name: str,
        children: Iterable[Element] = (),
        key: str = "name",
        **attributes: str,
    ) -> Element:
        return self.naming(element(tag, children, **{key: "", **attributes}), key, [name])

    def naming(self, made: Element, key: str, names: list[str]) -> Element:
        self._uses.append((made, key, names))
        self._names.update(dict.fromkeys(names, ""))
        return made

    def finish(self) -> list[Element]:
        """Returns the attributes by which a reader restores the names that had to change."""
        taken, kept = {name for name in self._names if _VALID.fullmatch(name)}, []
        for name in self._names:
            valid = name
            if not _VALID.fullmatch(name):
                stem = re.sub(f"[^{LETTERS}0-9]+", "-", name).strip("-")
                stem = stem if _VALID.fullmatch(stem) else f"_{stem}"
                valid = next(
                    own
                    for i in range(1, len(taken) + 2)
                    if (own := stem + f"-{i}" * (i > 1)) not in taken
                )
                taken.add(valid)
                kept.append(
                    element("attribute", name=valid, value=printable(name), type="original-name")
                )
            self._names[name] = valid
        for made, key, names in self._uses:
            made.set(key, " ".join(self._names[name] for name in names))
        return kept

    def described(self, label: str, attributes: Mapping[str, str] | None = None) -> list[Element]:
        parts = [element("label")] if label else []
        for part in parts:
            part.text = printable(label)
        own = [
            self.named("attribute", key, value=printable(value))
            for key, value in (attributes or {}).items()
        ]
        return parts + ([element("attributes", own)] if own else [])

    def formula(self, operand: Operand) -> Element:
        if isinstance(operand, Formula):
            bounds = {"min": str(operand.least), "max": str(operand.most)}
            keys = {"atleast": ["min"], "cardinality": ["min", "max"]}.get(operand.connective, [])
            return element(
                operand.connective,
                map(self.formula, operand.arguments),
                **{k: bounds[k] for k in keys},
            )
        if not isinstance(operand, str):
            return element("constant", value=str(operand).lower())
        model = self._model
        if operand in model.basic_events or (self.as_groups and operand in self._members):
            return self.named("basic-event", operand)
        return self.named("house-event" if operand in model.house_events else "gate", operand)

    def expression(self, value: Expression) -> Element:
        if isinstance(value, str):
            return self.named("parameter", value)
        if not isinstance(value, Operation):
            assert isinstance(value, float)
            return element("float", value=number(value))
        if value.name == MISSION_TIME.name:
            return element(value.name, (), **({"unit": "years"} if value.in_years else {}))
        if value.about:
            test = self.named(value.name, value.about[0])
            return self.naming(test, "state", [value.about[1]]) if value.about[1:] else test
        if value.name == "lognormal-deviate" and len(value.arguments) == 2:
            # The schema has only the form with a mean and an error factor.
            mu, sigma = value.arguments
            mean = Operation(
                "exp", (Operation("add", (mu, Operation("mul", (0.5, sigma, sigma)))),)
            )
            return self.expression(
                Operation(
                    value.name, (mean, Operation("exp", (Operation("mul", (_Z95, sigma)),)), 0.95)
                )
            )
        parts = [self.expression(argument) for argument in value.arguments]
        if value.name in ("add", "mul") and len(parts) == 1:
            # Some tools refuse these with one argument.
            return parts[0]
        if value.name == "switch":
            parts = [
                *(element("case", parts[i : i + 2]) for i in range(0, len(parts) - 1, 2)),
                parts[-1],
            ]
        elif value.name == "histogram":
            parts = [parts[0], *(element("bin", parts[i : i + 2]) for i in range(1, len(parts), 2))]
        return element(value.name, parts)

    def instructions(self, steps: Iterable[Instruction]) -> list[Element]:
        return [self._instruction(step) for step in steps]

    def _instruction(self, step: Instruction) -> Element:
        if isinstance(step, Link):
            return self.named("event-tree", step.tree)
        if isinstance(step, If):
            blocks = [
                element("block", self.instructions(own)) for own in (step.then, step.otherwise)
            ]
            return element(
                "if", [self.expression(step.condition), *blocks[: 1 + bool(step.otherwise)]]
            )
        logical = step.kind in ("formula", "gate", "house-event")
        value = self.formula(step.value) if logical else self.expression(step.value)
        if isinstance(step, Collect):
            return element(f"collect-{step.kind}", [value])
        made = self.named(f"set-{step.kind}", step.name, [value])
        if step.direction != "forward":
            made.set("direction", step.direction)
        return made
