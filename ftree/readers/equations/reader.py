"""Hands the statements of a file of equations to the builder, as domain objects."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

from ftree.domain.events import BasicEvent, Gate, HouseEvent, Operand
from ftree.domain.expressions import UNITS, Expression, Parameter
from ftree.domain.instructions import Setting
from ftree.domain.names import printable
from ftree.domain.quantities import parse_number
from ftree.domain.stages import Cycle, Stage
from ftree.messages import ElementKind, ElementName, Joined, Location, Message

from ..attributes import Attributes, warn_of_decimal_comma
from ..builder import ModelBuilder
from ..stages import SETTING_CLASSES, EventLookup, Rule, read_cycle_attributes, read_stage_top
from ..text import decode, require_content
from .assignments import Assignment
from .parser import Directive, Equation, EquationFile
from .values import BLANK_NAME, clean_name

_SETTING_SYNTAX: dict[ElementKind, str] = {
    "gate": "@set gate NAME = ...",
    "house-event": "@set house NAME = ...",
    "basic-event": "@set P(NAME) = ...",
}


def sniff(content: bytes, name: str) -> bool:
    """Accept any file. Equations have no mark of their own, so this reader is the last one."""
    return True


def read(builder: ModelBuilder, content: bytes, name: str) -> None:
    """Add a file of equations to a model."""
    text, warnings = decode(content, name)
    require_content(text, name)
    file = EquationFile(text, name)
    builder.log.extend([*warnings, *file.warnings])
    reader = _EquationReader(builder)
    reader.describe_model(file.model_directives)
    for part in file.parts:
        if isinstance(part, Equation):
            reader.add_equation(part)
        elif part.word == "cycle":
            reader.add_cycle(part)
        else:
            reader.add_change(part)


class _EquationReader:
    """Cycles and changes name events of any file, so the builder asks for their content later."""

    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._log = builder.log
        self._events = EventLookup(builder.definitions.events.find)

    def _has_name(self, name: str, location: Location) -> bool:
        if not name:
            self._log.error(BLANK_NAME, location, code="missing-name")
        return bool(name)

    def _read_attributes(self, *sources: tuple[Mapping[str, str], Location]) -> Attributes:
        attributes = Attributes(self._log)
        for pairs, location in sources:
            for key, value in pairs.items():
                if self._has_name(name := clean_name(key), location):
                    attributes.add(name, clean_name(value), location)
        return attributes

    def describe_model(self, directives: list[Directive]) -> None:
        """Of several @model lines, the last gives the name, and its label comes first."""
        if not directives:
            return
        last_first = directives[::-1]
        label = " ".join(directive.label for directive in last_first if directive.label)
        sources = [(directive.pairs, directive.location) for directive in last_first]
        self._builder.describe_model(last_first[0].name, label, self._read_attributes(*sources))

    def add_equation(self, equation: Equation) -> None:
        kind, name, unit, value, errors, location = equation.assignment
        attributes = self._read_attributes((equation.pairs, location)).values
        if not self._has_name(name, location):
            return
        shared: dict[str, Any] = {
            "label": equation.label,
            "attributes": attributes,
            "location": location,
        }
        add = partial(self._builder.add, errors=errors)
        if kind == "gate":
            add(Gate(name, cast(Operand, value), **shared))
        elif kind == "house-event":
            add(HouseEvent(name, bool(value), **shared))
        elif kind == "basic-event":
            add(BasicEvent(name, cast(Expression | None, value), **shared))
        else:
            known_unit = self._read_unit(unit, ElementName(kind, name), location)
            add(Parameter(name, cast(Expression, value), unit=known_unit, **shared))

    def _read_unit(self, text: str, owner: ElementName, location: Location) -> str | None:
        unit = clean_name(text).lower()
        if unit in UNITS:
            return unit
        if text:
            message = Message(
                "The unit [{unit}] must be one of {units}.",
                unit=printable(text),
                units=Joined(UNITS),
            )
            self._log.error(message, location, code="invalid-value", element=owner)
        return None

    def add_cycle(self, cycle: Directive) -> None:
        if self._builder.refuse_in_data("@cycle", cycle.location):
            return
        attributes = self._read_attributes((cycle.pairs, cycle.location))
        read_cycle = partial(self._read_cycle, cycle, attributes)
        self._builder.declare_cycle(read_cycle, cycle.location, "@cycle")
        self._builder.properties.read_start(attributes)

    def _read_cycle(self, cycle: Directive, attributes: Attributes) -> Cycle | None:
        self._has_name(cycle.name, cycle.location)
        duration, count = read_cycle_attributes(attributes, cycle.name)
        if not cycle.stages:
            message, owner = Message("It has no @stage."), ElementName("cycle", cycle.name)
            self._log.error(message, cycle.location, code="empty-cycle", element=owner)
            return None
        stages = [self._read_stage(stage) for stage in cycle.stages]
        if None in stages:
            return None
        return Cycle(cycle.name, tuple(filter(None, stages)), duration, count, cycle.location)

    def _read_stage(self, stage: Directive) -> Stage | None:
        owner, location, pairs = ElementName("stage", stage.name), stage.location, dict(stage.pairs)
        fraction_text = clean_name(pairs.pop("fraction", ""))
        attributes = self._read_attributes((pairs, location))
        has_name = self._has_name(stage.name, location)
        fraction = self._log.parse(fraction_text, parse_number, "fraction", location)
        if fraction is not None and "," in fraction_text:
            warn_of_decimal_comma(self._log, fraction_text, fraction, location)
        settings = self._read_settings(stage.settings, owner)
        top = read_stage_top(attributes, owner, self._events)
        if not has_name or fraction is None:
            return None
        return Stage(
            stage.name,
            fraction,
            top=top,
            label=stage.label,
            instructions=settings,
            location=location,
        )

    def add_change(self, change: Directive) -> None:
        if self._builder.refuse_in_data("@change", change.location):
            return
        attributes = self._read_attributes((change.pairs, change.location))
        if not self._has_name(change.name, change.location):
            return
        owner = ElementName("change", change.name)
        rule = Rule(
            "change",
            change.name,
            change.location,
            lambda in_event_tree: self._read_settings(change.settings, owner),
            label=change.label,
            attributes=attributes,
            events=self._events,
        )
        self._builder.rules.declare(rule)

    def _read_settings(
        self, assignments: list[Assignment], owner: ElementName
    ) -> tuple[Setting, ...]:
        settings = [self._read_setting(assignment, owner) for assignment in assignments]
        return tuple(filter(None, settings))

    def _read_setting(self, assignment: Assignment, owner: ElementName) -> Setting | None:
        kind, name, _, value, errors, location = assignment
        resolver, target = self._builder.resolver, None
        if self._has_name(name, location):
            definition = self._builder.definitions.namespace(kind).find(name)
            target = resolver.setting_target(
                ElementName(kind, name), definition, owner, location, _SETTING_SYNTAX
            )
        self._log.add_errors_of(owner, errors)
        if kind == "gate":
            value = resolver.formula(cast(Operand, value), owner, location)
        elif kind == "basic-event" and value is None:
            message = Message('@set needs a value, not "?".')
            self._log.error(message, location, code="missing-value", element=owner)
        elif kind != "house-event":
            value = resolver.expression(cast(Expression, value), owner, location)
        if target is None or value is None:
            return None
        return SETTING_CLASSES[kind](target, value, location)
