"""Turns a block diagram into gates and basic events, and a fault tree into a block diagram."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ftree.domain.events import (
    BasicEvent,
    Connective,
    Formula,
    Gate,
    Operand,
    events_in,
    formulas_in,
    joined,
)
from ftree.domain.expressions import MISSION_TIME, Expression, Operation, repairable
from ftree.domain.model import Model
from ftree.domain.networks import two_terminal_cut
from ftree.domain.operators import REPAIR_GROUP, STANDBY_GROUP
from ftree.domain.rbd import Block, Element, System, VendorData, is_solvable
from ftree.messages import (
    Command,
    ElementName,
    Message,
    ModelError,
    Names,
    Problem,
    UsageError,
    warning,
)

from .monitored_pairs import monitored_pair_events, switching_events


def rbd_to_fault_tree(model: Model, system: System) -> tuple[Model, list[Problem]]:
    """Return the model with the gates and basic events of a system added, and any warnings.

    Each of them replaces the definition of the same name, if the model has one.
    """
    definitions = _definitions(system)
    top = system.top
    if top and system.is_part(top):
        top_gate = _top_gate(system, top, definitions)
        top = top_gate.name
        definitions[top] = top_gate
    _require_free_names(system)

    events = {name: event for name, event in definitions.items() if isinstance(event, BasicEvent)}
    gates = {name: gate for name, gate in definitions.items() if isinstance(gate, Gate)}
    laws = {name: event.probability for name, event in events.items()}
    networks = _network_formulas(system, gates)
    # A name that keeps its kind also keeps its position in the model.
    replaced = definitions.keys() | system.blocks.keys()
    old_events = {
        name: event
        for name, event in model.basic_events.items()
        if name in events or name not in replaced
    }
    old_gates = {
        name: gate for name, gate in model.gates.items() if name in gates or name not in replaced
    }
    fault_tree = replace(
        model,
        gates=old_gates | gates,
        basic_events=old_events | events,
        system=replace(system, laws=laws, networks=networks),
        stated_tops=(top,) if top else model.tops,
    )
    return fault_tree, list(_unused_links(system, networks))


def simulated_parts(model: Model) -> Iterator[Problem]:
    """Yield a warning for each part that has no law in the fault tree and can only be simulated."""
    system = model.system
    if system is None:
        return
    for name in (*system.elements, *system.blocks):
        event = model.basic_events.get(system.event_of(name))
        if event is None or event.probability is not None or name in system.grouped:
            continue
        if system.is_repaired(name) and not is_solvable(system, name):
            yield warning(
                Message(
                    '"{name}" is repaired and has a law other than exponential or Erlang. '
                    "So only {command} can give its figures.",
                    name=name,
                    command=Command("availability"),
                ),
                event.location,
                code="only-simulated",
                element=ElementName("element" if name in system.elements else "block", name),
            )


def group_law(system: System, name: str) -> Operation | None:
    """Return the law that asks the Markov engine for a part's probability, if it is solvable."""
    if not is_solvable(system, name):
        return None
    operator = REPAIR_GROUP if system.is_repaired(name) else STANDBY_GROUP
    return Operation(operator, (MISSION_TIME,), about=(name,))


def _definitions(system: System) -> dict[str, Gate | BasicEvent]:
    """Return a basic event for each part, and gates for the other blocks outside groups."""
    definitions: list[Gate | BasicEvent] = [
        _element_event(system, element) for element in system.elements.values()
    ]
    for name, block in system.blocks.items():
        if name in system.grouped:
            continue
        if system.is_part(name):
            definitions.append(_group_event(system, block))
        elif block.switching:
            # The gate of the main element replaces its basic event.
            definitions += monitored_pair_events(system, block)
        else:
            definitions.append(
                Gate(name, _failure_formula(block), label=block.label, location=block.location)
            )
    return {definition.name: definition for definition in definitions}


def _top_gate(system: System, top: str, definitions: Mapping[str, Gate | BasicEvent]) -> Gate:
    """Return a gate over the only basic event of a system that is one part."""
    event = system.event_of(top)
    name = top if top in system.blocks else f"{top}-fails"
    return Gate(name, event, label=definitions[event].label)


def _require_free_names(system: System) -> None:
    """Refuse a system that uses the name of an event that is generated for it."""
    generated = []
    for name, block in system.blocks.items():
        if name == system.top and system.is_part(name):
            generated.append(system.event_of(name))
        if block.switching:
            generated += switching_events(block).values()
    taken = [name for name in generated if name in system.elements or name in system.blocks]
    if taken:
        description = Message(
            "ftree needs the name {names} for an event that it generates. Choose another name.",
            names=Names(taken),
        )
        element = ElementName("element" if taken[0] in system.elements else "block", taken[0])
        raise ModelError([Problem(description, code="reserved-name", element=element)])


def _network_formulas(system: System, gates: Mapping[str, Gate]) -> dict[str, Formula]:
    formulas = {}
    for name, gate in gates.items():
        is_network = name in system.blocks and system.blocks[name].links
        if is_network and isinstance(gate.formula, Formula):
            formulas[name] = gate.formula
    return formulas


def _unused_links(system: System, networks: Mapping[str, Formula]) -> Iterator[Problem]:
    for name, formula in networks.items():
        unused = sorted(set(system.members(name)) - set(events_in(formula)))
        if unused:
            yield warning(
                Message(
                    'In block "{block}", no path from "in" to "out" uses {members}.',
                    block=name,
                    members=Names(unused),
                ),
                system.blocks[name].location,
                code="unused-link",
                element=ElementName("block", name),
            )


def _element_event(system: System, element: Element) -> BasicEvent:
    return BasicEvent(
        element.name,
        _element_law(system, element),
        label=element.label,
        subsystem=element.subsystem,
        attributes=element.attributes,
        location=element.location,
    )


def _element_law(system: System, element: Element) -> Expression | None:
    """Return an Open-PSA law where one exists, and otherwise the law of a group of one."""
    life, repair = element.life, element.repair
    if life is None:
        return element.probability
    if repair is None:
        if (expression := life.expression()) is not None:
            return expression
    elif life.is_exponential and repair.is_exponential:
        return repairable(life.constant_rate, repair.constant_rate)
    return group_law(system, element.name)


def _group_event(system: System, block: Block) -> BasicEvent:
    law = _vendor_law(block.figures) if block.figures else group_law(system, block.name)
    return BasicEvent(system.event_of(block.name), law, label=block.label, location=block.location)


def _vendor_law(data: VendorData) -> Operation:
    """Return a repairable part with these figures, which starts in its steady state."""
    unavailability = 1 - data.availability
    repair_rate = data.availability / data.mtbf / unavailability
    return repairable(1 / data.mtbf, repair_rate, unavailability)


def _failure_formula(block: Block) -> Operand:
    if block.links:
        return two_terminal_cut(block.links)
    if block.is_series:
        return joined(Connective.OR, block.members)
    if block.need == 1:
        return joined(Connective.AND, block.members)
    return Formula(Connective.AT_LEAST, block.members, len(block.members) - block.need + 1)


def fault_tree_to_rbd(model: Model, top: str) -> System:
    """Return the block diagram of a gate.

    An element that is not in the model's own system comes without a law.
    `system_with_current_laws` adds the laws.
    """
    system = model.system or System(top=None, elements={}, blocks={}, stops=False)
    if top in system.blocks:
        return replace(system, top=top)
    if system.top and top in model.tops:
        return system
    elements, blocks = dict(system.elements), dict(system.blocks)
    for name in model.below([top]):
        if name in system.elements or name in system.blocks:
            continue
        if name in model.basic_events:
            event = model.basic_events[name]
            elements[name] = Element(name=name, label=event.label, location=event.location)
        elif name in model.gates:
            blocks.update({block.name: block for block in blocks_of(model, model.gates[name])})
    return replace(system, top=top, elements=elements, blocks=blocks, stops=False)


def blocks_of(model: Model, gate: Gate) -> Iterator[Block]:
    """Yield a block for each formula of a gate. The last has the name of the gate."""
    formulas = formulas_in(gate.formula) or [Formula(Connective.OR, (gate.formula,))]
    names = {formula: f"{gate.name}/{number}" for number, formula in enumerate(formulas, 1)}
    names[formulas[-1]] = gate.name
    for formula, name in names.items():
        fatal_failures = _fatal_failures(gate, formula)
        members = []
        for argument in formula.arguments:
            # A constant that is true counts as a member that has already failed.
            if isinstance(argument, bool):
                fatal_failures -= argument
            elif isinstance(argument, Formula):
                members.append(names[argument])
            elif isinstance(argument, str) and argument in model.house_events:
                fatal_failures -= model.house_events[argument].state
            else:
                members.append(str(argument))
        yield Block(
            name=name,
            label=gate.label if name == gate.name else "",
            members=tuple(members),
            need=len(members) - fatal_failures + 1,
            location=gate.location,
        )


def _fatal_failures(gate: Gate, formula: Formula) -> int:
    """Return how many of its arguments must be true to make a formula true."""
    match formula.connective:
        case Connective.OR:
            return 1
        case Connective.AND:
            return len(formula.arguments)
        case Connective.AT_LEAST if formula.least is not None:
            return formula.least
    raise UsageError(
        Message(
            'Gate "{gate}" has "{connective}", and only AND, OR and voting gates have a block '
            "diagram.",
            gate=gate.name,
            connective=str(formula.connective),
        )
    )
