"""Copies of definitions as the instructions on a path of an event tree leave them.

A copy gets a name of its own, such as "pump@2", and exists only where something differs.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ftree.domain.checks.fault_tree import definition_problems
from ftree.domain.evaluation.configurations import apply_settings
from ftree.domain.events import Operand, events_in, renamed
from ftree.domain.expressions import Expression, Operation, operations_in, parameters_in
from ftree.domain.instructions import Setting
from ftree.domain.model import Model
from ftree.domain.operators import TESTS
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import ModelError, errors_among

# The tests that hold: (initiating event,) and (functional event, state).
Facts = frozenset[tuple[str, ...]]


def substituted(expression: Any, names: Mapping[str, str], facts: Facts) -> Any:
    """With parameters renamed and tests decided. Whatever does not change stays the same object."""
    made: dict[Operation, Expression] = {}

    def new(argument: Any) -> Any:
        if isinstance(argument, Operation):
            return made[argument]
        return names.get(argument, argument) if isinstance(argument, str) else argument

    for operation in operations_in(expression):
        arguments = tuple(map(new, operation.arguments))
        made[operation] = operation
        if operation.name in TESTS:
            made[operation] = float(operation.about in facts)
        elif arguments != operation.arguments:
            made[operation] = replace(operation, arguments=arguments)
    return new(expression)


@dataclass
class _Flavour:
    model: Model
    facts: Facts
    events: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)


class Flavours:
    """Its tables grow into those of a model that holds every copy."""

    def __init__(self, model: Model) -> None:
        self._base = model
        self.gates, self.basic_events = dict(model.gates), dict(model.basic_events)
        self.house_events, self.parameters = dict(model.house_events), dict(model.parameters)
        # For each copy of a gate or event, the one that it is a copy of.
        self.originals: dict[str, str] = {}
        self._flavours: dict[Hashable, _Flavour] = {}
        self._copies: dict[object, str] = {}
        self._counts: Counter[str] = Counter()
        self._catalogue = StructuralInterner()
        laws = [
            *(p.value for p in model.parameters.values()),
            *(e.probability for e in model.basic_events.values()),
        ]
        self._tested = {o.about for law in laws for o in operations_in(law) if o.name in TESTS}

    def model(self) -> Model:
        return replace(
            self._base,
            gates=self.gates,
            basic_events=self.basic_events,
            house_events=self.house_events,
            parameters=self.parameters,
            stated_tops=self._base.tops,
        )

    def formula(self, operand: Operand, settings: Iterable[Setting], facts: Facts) -> Operand:
        if (flavour := self._flavour(settings, facts)) is None:
            return operand
        form, base, names = flavour.model, self._base, flavour.events
        for name in (name for name in form.below(events_in(operand)) if name not in names):
            names[name] = name
            if name in form.gates:
                gate = form.gates[name]
                new = replace(gate, formula=renamed(gate.formula, names))
                names[name] = self._copy(self.gates, new, new.formula, base.gates[name].formula)
            elif name in form.house_events:
                house = form.house_events[name]
                names[name] = self._copy(
                    self.house_events, house, house.state, base.house_events[name].state
                )
            else:
                event = form.basic_events[name]
                event = replace(
                    event, probability=self._expression(event.probability, flavour, flavour.facts)
                )
                old = substituted(base.basic_events[name].probability, {}, frozenset())
                names[name] = self._copy(self.basic_events, event, event.probability, old)
            self.originals[names[name]] = name
        return renamed(operand, names)

    def expression(self, expression: Expression, settings: Iterable[Setting], facts: Facts) -> Any:
        return self._expression(expression, self._flavour(settings, facts), facts)

    def _expression(self, expression: Any, flavour: _Flavour | None, facts: Facts) -> Any:
        if flavour is None:
            return substituted(expression, {}, facts)
        names = flavour.parameters
        for name in flavour.model.parameters_below(parameters_in(expression), names):
            parameter = flavour.model.parameters[name]
            new = replace(parameter, value=substituted(parameter.value, names, flavour.facts))
            old = substituted(self._base.parameters[name].value, {}, frozenset())
            names[name] = self._copy(self.parameters, new, new.value, old)
        return substituted(expression, names, facts)

    def _flavour(self, settings: Iterable[Setting], facts: Facts) -> _Flavour | None:
        latest = {(setting.kind, setting.name): setting for setting in settings}
        facts &= self._tested
        if not latest and not facts:
            return None
        key = frozenset((own, self._catalogue.number(s.value)) for own, s in latest.items()), facts
        if key not in self._flavours:
            form = apply_settings(self._base, latest.values())
            if any(kind != "house-event" for kind, _ in latest):
                suspects = [name for _, name in reversed(latest)]
                if errors := errors_among(definition_problems(form, suspects)):
                    raise ModelError(errors)
            self._flavours[key] = _Flavour(form, facts)
        return self._flavours[key]

    def _copy(self, table: dict[str, Any], definition: Any, value: Hashable, old: Hashable) -> str:
        name: str = definition.name
        if (number := self._catalogue.number(value)) == self._catalogue.number(old):
            return name
        if (key := (type(definition), name, number)) not in self._copies:
            self._counts[name] += 1
            self._copies[key] = self.free_name(f"{name}@{self._counts[name] + 1}")
            table[self._copies[key]] = replace(definition, name=self._copies[key])
        return self._copies[key]

    def free_name(self, name: str) -> str:
        tables = self.gates, self.basic_events, self.house_events, self.parameters
        while any(name in table for table in tables):
            name += "'"
        return name
