"""A block diagram as gates and basic events, and a fault tree as a block diagram."""

import math
from collections.abc import Generator, Iterator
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
from ftree.domain.expressions import (
    MISSION_TIME,
    Expression,
    Operation,
    exponential,
    repairable,
    weibull,
)
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.networks import two_terminal_cut
from ftree.domain.operators import GROUPS
from ftree.domain.rbd import SWITCHING_RATES, Block, Element, System, is_solvable
from ftree.messages import ModelError, Problem, UsageError, warning

ONLY_SIMULATED = "only `ftree availability` can give its figures"


def rbd_to_fault_tree(model: Model, system: System) -> tuple[Model, list[Problem]]:
    """The model with the system's gates and events added, each in place of one of its name."""
    made: dict[str, Gate | BasicEvent] = {}
    problems = []
    for name in (*system.elements, *system.blocks):
        if name in system.blocks and name in system.grouped:
            continue
        own = [_event(system, name)] if system.is_part(name) else _gates(system, name)
        made.update({event.name: event for event in own})
    top = system.top
    if top and system.is_part(top):
        label = made[system.event_of(top)].label
        top = top if top in system.blocks else f"{top}-fails"
        made[top] = Gate(top, system.event_of(system.top or ""), label=label)
    named = {*system.elements, *system.blocks}
    derived = [n for b in system.blocks.values() for n in _derived_names(system, b)]
    if clashes := [name for name in derived if name in named]:
        raise ModelError([Problem(f"ftree needs the name {quoted(clashes)} for itself")])
    events = {name: own for name, own in made.items() if isinstance(own, BasicEvent)}
    gates = {name: own for name, own in made.items() if isinstance(own, Gate)}
    networks = {
        name: formula
        for name, gate in gates.items()
        if name in system.blocks and system.blocks[name].links
        if isinstance(formula := gate.formula, Formula)
    }
    for name in networks:
        if idle := sorted(set(system.members(name)) - set(events_in(networks[name]))):
            message = f'in "{name}", {quoted(idle)} is on no way from "in" to "out"'
            problems.append(warning(message, gates[name].location))
    laws = {name: event.probability for name, event in events.items()}
    gone = made.keys() | system.blocks.keys()
    old_events, old_gates = gone - events.keys(), gone - gates.keys()
    kept = {name: own for name, own in model.basic_events.items() if name not in old_events}
    return replace(
        model,
        gates={**{n: gate for n, gate in model.gates.items() if n not in old_gates}, **gates},
        basic_events=kept | events,
        system=replace(system, laws=laws, networks=networks),
        stated_tops=(top,) if top else model.tops,
    ), problems


def simulated_parts(model: Model) -> Iterator[Problem]:
    if (system := model.system) is None:
        return
    for name in (*system.elements, *system.blocks):
        event = model.basic_events.get(system.event_of(name))
        if event is None or event.probability is not None or name in system.grouped:
            continue
        if system.is_repaired(name) and not is_solvable(system, name):
            message = f'"{name}" is repaired and has a law other than exponential or Erlang, so '
            yield warning(message + ONLY_SIMULATED, event.location)


def _derived_names(system: System, block: Block) -> list[str]:
    names = [system.event_of(block.name)] * (
        block.name == system.top and system.is_part(block.name)
    )
    return names + (list(switching_events(block).values()) if block.switching else [])


def _event(system: System, name: str) -> BasicEvent:
    own = system.elements.get(name)
    if own is not None:
        return BasicEvent(
            name,
            _element_law(system, own),
            label=own.label,
            subsystem=own.subsystem,
            attributes=own.attributes,
            location=own.location,
        )
    block = system.blocks[name]
    law = group_law(system, name)
    if figures := block.figures:
        down = 1 - figures.availability
        law = repairable(1 / figures.mtbf, figures.availability / figures.mtbf / down, down)
    return BasicEvent(system.event_of(name), law, label=block.label, location=block.location)


def group_law(system: System, name: str) -> Operation | None:
    kind = GROUPS[system.is_repaired(name)]
    return Operation(kind, (MISSION_TIME,), about=(name,)) if is_solvable(system, name) else None


def _element_law(system: System, element: Element) -> Expression | None:
    life, repair = element.life, element.repair
    if life is None:
        return element.probability
    if life.is_exponential and (repair is None or repair.is_exponential):
        return repairable(life.rate, repair.rate) if repair else exponential(life.rate)
    if life.law == "weibull" and repair is None:
        return weibull(life.scale, life.shape)
    if life.law == "fixed" and repair is None:
        return Operation("geq", (MISSION_TIME, life.scale))
    return group_law(system, element.name)


def switching_events(block: Block) -> dict[str, str]:
    """The basic events of a monitored pair, by their part in it."""
    names = {part: f"{block.members[0]}-{part}" for part in ("covered", "uncovered")}
    rates = (part for part in SWITCHING_RATES if part in block.switching)
    return names | {part: f"{block.name}-{part.replace('_', '-')}" for part in rates}


def _gates(system: System, name: str) -> Iterator[Gate | BasicEvent]:
    block = system.blocks[name]
    formula: Operand
    if block.switching:
        formula = yield from _monitored(system, block)
    elif block.links:
        formula = two_terminal_cut(block.links)
    elif block.is_series or block.need == 1:
        formula = joined(Connective.OR if block.is_series else Connective.AND, block.members)
    else:
        formula = Formula(Connective.AT_LEAST, block.members, len(block.members) - block.need + 1)
    yield Gate(name, formula, label=block.label, location=block.location)


def _monitored(system: System, block: Block) -> Generator[Gate | BasicEvent, None, Operand]:
    """A false transfer gets no credit for happening to take an unseen failure out of service."""
    main, spare, names = (
        system.elements[block.members[0]],
        block.members[1],
        switching_events(block),
    )
    coverage = block.switching.get("coverage", 1.0)
    for part, name in names.items():
        if part in SWITCHING_RATES:
            law: Expression = exponential(block.switching[part])
            label = part.replace("_", " ").capitalize()
        else:
            law = _share_of(main, coverage if part == "covered" else 1 - coverage)
            label = f"{main.label or main.name}: {'un' * (part != 'covered')}seen failure"
        yield BasicEvent(name, law, label=label, subsystem=main.subsystem, location=block.location)
    seen, unseen = names["covered"], names["uncovered"]
    yield Gate(
        main.name, Formula(Connective.OR, (seen, unseen)), label=main.label, location=main.location
    )
    stays, leaves = ([names[p] for p in SWITCHING_RATES[i::2] if p in names] for i in (0, 1))
    ways: list[Operand] = [
        unseen,
        Formula(Connective.AND, (seen, joined(Connective.OR, [spare, *stays]))),
    ]
    return joined(
        Connective.OR,
        ways + [Formula(Connective.AND, (joined(Connective.OR, leaves), spare))] * bool(leaves),
    )


def _share_of(element: Element, share: float) -> Expression:
    """The law of the failures that make up this share of its hazard."""
    life, chance = element.life, element.probability or 0.0
    if share == 0 or life is None:
        return float(share > 0) if chance == 1 else -math.expm1(share * math.log1p(-chance)) + 0.0
    if life.is_exponential:
        return exponential(share * life.rate)
    return weibull(life.scale / share ** (1 / life.shape), life.shape)


def fault_tree_to_rbd(model: Model, top: str) -> System:
    """The blocks of a gate. Elements that are not the model's own system's come without laws."""
    own = model.system
    if own and (top in own.blocks or (own.top and top in model.tops)):
        return replace(own, top=top if top in own.blocks else own.top)
    system = own or System(top=None, elements={}, blocks={}, stops=False)
    elements, blocks = dict(system.elements), dict(system.blocks)
    known = {*elements, *blocks}
    for name in (name for name in model.below([top]) if name not in known):
        if name in model.basic_events:
            source = model.basic_events[name]
            elements[name] = Element(name=name, label=source.label, location=source.location)
        elif name in model.gates:
            blocks.update({block.name: block for block in blocks_of(model, model.gates[name])})
    return replace(system, top=top, elements=elements, blocks=blocks, stops=False)


def blocks_of(model: Model, gate: Gate) -> Iterator[Block]:
    formulas = formulas_in(gate.formula) or [Formula(Connective.OR, (gate.formula,))]
    names = {own: f"{gate.name}/{index}" for index, own in enumerate(formulas, 1)}
    names[formulas[-1]] = gate.name
    for formula, name in names.items():
        size = len(formula.arguments)
        fatal = {"or": 1, "and": size, "atleast": formula.least}.get(formula.connective)
        if fatal is None:
            raise UsageError(
                f'gate "{gate.name}" has "{formula.connective}", and only AND, OR and voting '
                "gates have a block diagram"
            )
        members = []
        for argument in formula.arguments:
            if isinstance(argument, bool):
                fatal -= argument
            elif isinstance(argument, str) and argument in model.house_events:
                fatal -= model.house_events[argument].state
            else:
                members.append(names[argument] if isinstance(argument, Formula) else str(argument))
        label, need = gate.label * (name == gate.name), len(members) - fatal + 1
        yield Block(
            name=name, label=label, members=tuple(members), need=need, location=gate.location
        )
