"""The elements that can get spares, with the cost of a spare and the most spares for each."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ftree.analysis.rbd.mission_reliability import SeriesDecomposition
from ftree.domain.model import Model
from ftree.domain.quantities import parse_number
from ftree.domain.rbd import Element, System
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Names,
    Problem,
    Text,
    UsageError,
    sentences,
    warning,
)

# No element gets more spares than this, whatever the data or the caller say.
MOST_SPARES = 20
_DEFAULT_MAX_SPARES = 3
_DEFAULT_COST = 1


class Candidates:
    """The elements and groups that may get spares.

    Only `relevant_events`, which are those in some minimal cut set, are considered. `resources`
    names what a spare uses up, with "cost" first.

    Attributes
    ----------
    system
        The model's block diagram, with an element added for each other basic event.
    names, events, units
        For each candidate: its name in `system`, its basic event, and the unit that a spare copies.
    max_spares
        The most spares that each candidate may get.
    amounts
        What one spare uses: a row for each candidate, and a column for each resource.
    without_cost
        The candidates that may get a spare, and whose cost is only the default.
    is_complete
        Whether every element that could have a spare is a candidate. If not, no plan can be proved
        optimal.
    """

    def __init__(
        self,
        decomposition: SeriesDecomposition,
        relevant_events: Sequence[str],
        max_spares: int | None,
        resources: Sequence[str],
    ) -> None:
        self._decomposition = decomposition
        self._model = decomposition.model
        self.warnings: list[Problem] = []
        self.is_complete = True
        self.system = _system_with_all_events(decomposition)
        self._block_of_event = {self.system.event_of(name): name for name in self.system.blocks}

        event_of_candidate = self._select(relevant_events)
        self.names = list(event_of_candidate)
        self.events = list(event_of_candidate.values())
        self.units = [self._unit_to_copy(name, event) for name, event in event_of_candidate.items()]
        self.max_spares = np.array(
            [max_spares_of(self._model, unit, max_spares) for unit in self.units], np.intp
        )
        rows = [
            [_amount(self._model, unit, name, _default_amount(name)) for name in resources]
            for unit in self.units
        ]
        self.amounts = np.array(rows, float).reshape(len(rows), len(resources))
        self.costs = self.amounts[:, 0]
        self.without_cost = [
            name
            for name, unit, most in zip(self.names, self.units, self.max_spares, strict=True)
            if most and "cost" not in unit.attributes
        ]
        for resource in resources:
            self._check_resource_is_given(resource)

    def __len__(self) -> int:
        return len(self.names)

    def _select(self, events: Sequence[str]) -> dict[str, str]:
        """Return the basic event of each candidate, by the candidate's name in the system."""
        model, system = self._model, self.system
        common_cause_events = {
            event
            for group in model.common_causes
            for member in group.members
            for event in model.inputs[member]
        }
        in_markov_chains = {
            name
            for part in self._decomposition.repaired_parts
            for member in part
            for name in system.below(member)
        }
        sharing_crews = {
            element.name
            for block in system.blocks.values()
            if block.crews
            for element in system.leaves(block.name)
        }
        selected: dict[str, str] = {}
        rejected = []
        for event in events:
            name = self._block_of_event.get(event, event)
            block = system.blocks.get(name)
            members = block.members if block else ()
            is_redundant_group = (
                block and set(members) <= system.elements.keys() and block.need < len(members)
            )
            is_independent = event not in common_cause_events and (
                name in in_markov_chains or name not in sharing_crews
            )
            if is_redundant_group and system.unit_to_copy(name).is_out:
                text = Message(
                    'Every unit of "{group}" is out of service, so no spare can copy one.',
                    group=name,
                )
                self.warnings.append(warning(text, code="spare-not-tried"))
                self.is_complete = False
            elif is_redundant_group:
                selected[name] = event
            elif members and name in in_markov_chains:
                selected.update({element.name: event for element in system.leaves(name)})
            elif name in system.elements and is_independent:
                selected[name] = event
            else:
                rejected.append(name)
                if members or name in sharing_crews:
                    self.is_complete = False
        if rejected:
            text = Message(
                "No spare is tried for {names}. Only a single, independent part can get a spare.",
                names=Names(rejected),
            )
            self.warnings.append(warning(text, code="spare-not-tried"))
        return selected

    def _unit_to_copy(self, name: str, event: str) -> Element:
        """Return the element itself, or the last unit of a group.

        An attribute of the group, such as its cost, overrides that of the unit.
        """
        unit = self.system.unit_to_copy(name)
        if name not in self.system.blocks:
            return unit
        group_attributes = self._model.basic_events[event].attributes
        return replace(unit, attributes={**unit.attributes, **group_attributes})

    def _check_resource_is_given(self, resource: str) -> None:
        """Refuse a limit that applies to no unit, and warn if only some units give an amount."""
        lacking = [unit.name for unit in self.units if resource not in unit.attributes]
        if resource != "cost" and len(lacking) == len(self.units):
            raise UsageError(
                Message(
                    'No element has a "{resource}", so a limit on it would have no effect.',
                    resource=resource,
                )
            )
        if 0 < len(lacking) < len(self.units):
            text = Message(
                'No "{resource}" is given for {elements}, so {default} is used.',
                resource=resource,
                elements=Names(lacking),
                default=_default_amount(resource),
            )
            self.warnings.append(warning(text, code="missing-resource-amount"))

    def cost_of_whole_system(self) -> float:
        """Return the cost of one copy of every unit, including those that are not candidates."""
        model, system = self._model, self.system
        candidate_costs = dict(zip(self.names, self.costs.tolist(), strict=True))
        common_cause_members = {name for group in model.common_causes for name in group.members}
        unit_costs = {}
        for event in model.below([self._decomposition.top], ends=common_cause_members):
            name = self._block_of_event.get(event, event)
            units = system.leaves(name)
            if name in common_cause_members or (name in system.blocks and not units):
                definition = (
                    model.gates[event] if event in model.gates else model.basic_events[event]
                )
                units = [Element(name=name, attributes=definition.attributes)]
            default = candidate_costs.get(name, _DEFAULT_COST)
            for unit in units:
                if unit.name not in unit_costs:
                    unit_costs[unit.name] = _amount(model, unit, "cost", default)
        return math.fsum(unit_costs.values())


def max_spares_of(model: Model, unit: Element, max_spares: int | None) -> float:
    """Return the most spares for a unit, from its attribute and the caller's `max_spares`."""
    stated = _amount(model, unit, "max-spares", max_spares or _DEFAULT_MAX_SPARES)
    return min(stated, max_spares or MOST_SPARES)


def _system_with_all_events(decomposition: SeriesDecomposition) -> System:
    """Return the model's block diagram, with an element for each event that is not in it."""
    model = decomposition.model
    system = model.system or System(top=None, elements={}, blocks={}, stops=False)
    added = {name: Element(name=name) for name in decomposition.events if name not in system.laws}
    return system_with_current_laws(model, replace(system, elements={**system.elements, **added}))


def _default_amount(resource: str) -> int:
    return _DEFAULT_COST if resource == "cost" else 0


def _amount(model: Model, unit: Element, attribute: str, default: float) -> float:
    """Return the number in an attribute of the unit. It must not be negative."""
    if attribute not in unit.attributes:
        return default
    try:
        value = parse_number(unit.attributes[attribute])
    except UsageError as error:
        raise _bad_amount(model, unit, attribute, error.description) from None
    if value < 0:
        raise _bad_amount(model, unit, attribute, Message("It is negative."))
    return value


def _bad_amount(model: Model, unit: Element, attribute: str, cause: Text) -> ModelError:
    is_element = model.system is not None and unit.name in model.system.elements
    text = Message('The "{attribute}" of "{name}" is wrong.', attribute=attribute, name=unit.name)
    problem = Problem(
        sentences(text, cause),
        unit.location,
        code="invalid-value",
        element=ElementName("element" if is_element else "basic-event", unit.name),
    )
    return ModelError([problem])
