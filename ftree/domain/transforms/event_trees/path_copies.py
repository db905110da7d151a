"""Copies of definitions as the instructions on a path of an event tree leave them.

A copy gets a name of its own, such as "pump@2". It is made only if it differs from the original.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from ftree.domain.checks.fault_tree import definition_problems
from ftree.domain.evaluation.configurations import apply_settings
from ftree.domain.events import BasicEvent, Gate, HouseEvent, Operand, events_in, renamed
from ftree.domain.expressions import Expression, Operation, Parameter, operations_in, parameters_in
from ftree.domain.instructions import Setting
from ftree.domain.model import Model
from ftree.domain.operators import EVENT_TREE_TESTS
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import ModelError, errors_among

# The tests that are true on a path. Each is (initiating event,) or (functional event, state).
Facts = frozenset[tuple[str, ...]]
Definition = TypeVar("Definition", Gate, BasicEvent, HouseEvent, Parameter)


def resolve(
    expression: Expression, facts: Facts = frozenset(), new_names: Mapping[str, str] | None = None
) -> Expression:
    """Return the expression with its tests replaced by 0 or 1, and its parameters renamed.

    A part that does not change stays the same object, so that a deviate keeps its samples.
    """
    resolved: dict[Operation, Expression] = {}

    def new_argument(argument: Expression) -> Expression:
        if isinstance(argument, Operation):
            return resolved[argument]
        if new_names and isinstance(argument, str):
            return new_names.get(argument, argument)
        return argument

    for operation in operations_in(expression):
        arguments = tuple(map(new_argument, operation.arguments))
        if operation.name in EVENT_TREE_TESTS:
            resolved[operation] = float(operation.about in facts)
        elif arguments != operation.arguments:
            resolved[operation] = replace(operation, arguments=arguments)
        else:
            resolved[operation] = operation
    return new_argument(expression)


@dataclass
class _PathState:
    """The model under the settings and facts of a path.

    The two tables map the name of each definition met so far to the name of its copy, or to itself.
    """

    model: Model
    facts: Facts
    event_names: dict[str, str] = field(default_factory=dict)
    parameter_names: dict[str, str] = field(default_factory=dict)


class PathCopies:
    """The tables of a model, which grow to hold every copy that the paths need.

    `originals` maps each gate or event that a path uses to the one that it is a copy of.
    """

    def __init__(self, model: Model) -> None:
        self._base = model
        self.gates = dict(model.gates)
        self.basic_events = dict(model.basic_events)
        self.house_events = dict(model.house_events)
        self.parameters = dict(model.parameters)
        self.originals: dict[str, str] = {}
        self._states: dict[Hashable, _PathState] = {}
        self._copy_names: dict[tuple[type, str, int], str] = {}
        self._copy_counts: Counter[str] = Counter()
        self._interner = StructuralInterner()
        self._tested_facts = _facts_tested_in(model)

    def model(self) -> Model:
        """Return the model with everything that has been added so far."""
        return replace(
            self._base,
            gates=self.gates,
            basic_events=self.basic_events,
            house_events=self.house_events,
            parameters=self.parameters,
            stated_tops=self._base.tops,
        )

    def formula(self, operand: Operand, settings: Iterable[Setting], facts: Facts) -> Operand:
        """Return a formula that uses a copy of each event that the settings and facts change."""
        state = self._state(settings, facts)
        if state is None:
            return operand
        for name in state.model.below(events_in(operand)):
            if name not in state.event_names:
                state.event_names[name] = self._copy_event(name, state)
                self.originals[state.event_names[name]] = name
        return renamed(operand, state.event_names)

    def expression(
        self, expression: Expression, settings: Iterable[Setting], facts: Facts
    ) -> Expression:
        """Return an expression that uses a copy of each parameter that changes on the path."""
        state = self._state(settings, facts)
        if state is None:
            return resolve(expression, facts)
        return self._with_copied_parameters(expression, state, facts)

    def free_name(self, name: str) -> str:
        """Return the name, with primes added until no definition has it."""
        tables = self.gates, self.basic_events, self.house_events, self.parameters
        while any(name in table for table in tables):
            name += "'"
        return name

    def _state(self, settings: Iterable[Setting], facts: Facts) -> _PathState | None:
        """Return the state for these settings and facts, or None if they change no definition."""
        latest = {setting.element: setting for setting in settings}
        facts &= self._tested_facts
        if not latest and not facts:
            return None
        values = frozenset(
            (element, self._interner.number(setting.value)) for element, setting in latest.items()
        )
        if (values, facts) not in self._states:
            model = apply_settings(self._base, latest.values())
            # The state of a house event cannot make a model wrong.
            if any(element.kind != "house-event" for element in latest):
                suspects = [element.name for element in reversed(latest)]
                if errors := errors_among(definition_problems(model, suspects)):
                    raise ModelError(errors)
            self._states[values, facts] = _PathState(model, facts)
        return self._states[values, facts]

    def _copy_event(self, name: str, state: _PathState) -> str:
        """Return the name that an event has in this state. Its inputs must have been copied."""
        model, base = state.model, self._base
        if name in model.gates:
            formula = renamed(model.gates[name].formula, state.event_names)
            gate = replace(model.gates[name], formula=formula)
            return self._add_copy(self.gates, gate, formula, base.gates[name].formula)
        if name in model.house_events:
            house_event, base_state = model.house_events[name], base.house_events[name].state
            return self._add_copy(self.house_events, house_event, house_event.state, base_state)
        law, base_law = model.basic_events[name].probability, base.basic_events[name].probability
        if law is not None:
            law = self._with_copied_parameters(law, state, state.facts)
        if base_law is not None:
            base_law = resolve(base_law)
        event = replace(model.basic_events[name], probability=law)
        return self._add_copy(self.basic_events, event, law, base_law)

    def _with_copied_parameters(
        self, expression: Expression, state: _PathState, facts: Facts
    ) -> Expression:
        names = state.parameter_names
        for name in state.model.parameters_below(parameters_in(expression), names):
            parameter = state.model.parameters[name]
            copy = replace(parameter, value=resolve(parameter.value, state.facts, names))
            base_value = resolve(self._base.parameters[name].value)
            names[name] = self._add_copy(self.parameters, copy, copy.value, base_value)
        return resolve(expression, facts, names)

    def _add_copy(
        self,
        table: dict[str, Definition],
        definition: Definition,
        value: Hashable,
        base_value: Hashable,
    ) -> str:
        """Return the name of the definition that has this value, and add a copy if none has it."""
        name, number = definition.name, self._interner.number(value)
        if number == self._interner.number(base_value):
            return name
        key = type(definition), name, number
        if key not in self._copy_names:
            self._copy_counts[name] += 1
            # The original is number 1.
            copy_name = self.free_name(f"{name}@{self._copy_counts[name] + 1}")
            table[copy_name] = replace(definition, name=copy_name)
            self._copy_names[key] = copy_name
        return self._copy_names[key]


def _facts_tested_in(model: Model) -> set[tuple[str, ...]]:
    """Return the facts that a parameter or a law asks about."""
    expressions = [
        *(parameter.value for parameter in model.parameters.values()),
        *(event.probability for event in model.basic_events.values()),
    ]
    return {
        operation.about
        for expression in expressions
        for operation in operations_in(expression)
        if operation.name in EVENT_TREE_TESTS
    }
