"""Lists what a model defines, in a form in which two models can be compared item by item."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from ftree.domain.dates import date_at
from ftree.domain.event_trees import Branch, EventTree, Fork
from ftree.domain.events import Event
from ftree.domain.instructions import If, Instruction, Link, Setting, every_instruction
from ftree.domain.laws.base import Distribution
from ftree.domain.model import Model
from ftree.domain.rbd import Block, Element, System
from ftree.messages import Joined, Message, Text

# The kind and the name of a definition.
Key = tuple[str, str]
# A value is None, a number, a truth value, a name, a text, a formula, an expression, an `Amount`,
# or a tuple of values. The property None is the definition itself, such as a gate's formula.
Properties = dict[Text | str | None, Hashable]

# An event inherits these from its container, but they describe the whole model.
_MODEL_ATTRIBUTES = ("note", "mission-time", "start")
_UNIT_SYMBOLS = {"hours": "h", "hours-1": "/h", "years": "y", "years-1": "/y", "fit": "FIT"}


class Amount(NamedTuple):
    """A number or an expression, and the symbol of its unit."""

    value: Hashable
    unit: str


class Definition(NamedTuple):
    """The label and the properties of one thing that a model defines."""

    label: str
    properties: Properties
    # Whether ftree made it from another definition, such as a block or a common-cause group.
    is_derived: bool = False


def definitions_of(model: Model, with_system: bool) -> dict[Key, Definition]:
    """Return every definition, those that a reader most often changes first.

    `with_system` lists the elements and blocks, and marks the events made from them as derived.
    """
    system = model.system if with_system else None
    return dict(
        [
            *(_system_definitions(system) if system else ()),
            *_tree_definitions(model, system),
            *_mission_definitions(model),
            *_scenario_definitions(model),
        ]
    )


def _tree_definitions(model: Model, system: System | None) -> Iterator[tuple[Key, Definition]]:
    for name, parameter in model.parameters.items():
        value = Amount(parameter.value, _UNIT_SYMBOLS.get(parameter.unit or "", ""))
        is_derived = name in model.group_of and not isinstance(parameter.value, float)
        yield ("parameter", name), Definition(parameter.label, {None: value}, is_derived)
    for name, house in model.house_events.items():
        yield ("house-event", name), Definition(house.label, {None: bool(house.state)})
    for name, event in model.basic_events.items():
        law = event.probability
        properties: Properties = {
            None: Message("no data") if law is None else law,
            Message("subsystem"): event.subsystem,
            **_attributes(event),
        }
        is_derived = law in model.group_of or bool(system and system.is_unchanged(name, law))
        yield ("basic-event", name), Definition(event.label, properties, is_derived)
    members = {member for group in model.common_causes for member in group.members}
    for name, gate in model.gates.items():
        is_derived = name in members or bool(system and name in system.blocks)
        yield ("gate", name), Definition(gate.label, {None: gate.formula}, is_derived)
    for group in model.common_causes:
        properties = {Message("model"): group.model, Message("members"): group.members}
        yield ("common-cause-group", group.name), Definition(group.label, properties)
    for substitution in model.substitutions:
        target = substitution.target
        properties = {
            Message("hypothesis"): substitution.hypothesis,
            Message("source"): substitution.source,
            Message("target"): target or target is not None,
        }
        yield ("substitution", substitution.name), Definition(substitution.label, properties)


def _attributes(owner: Event | Element) -> Properties:
    return {key: text for key, text in owner.attributes.items() if key not in _MODEL_ATTRIBUTES}


def _hours(time: float | None) -> Amount | None:
    return None if time is None else Amount(time, "h")


def _system_definitions(system: System) -> Iterator[tuple[Key, Definition]]:
    properties: Properties = {
        Message("top block"): system.top,
        Message("longest tolerated outage"): _hours(system.max_interruption),
        Message("elements stop while the system is down"): system.stops,
    }
    yield ("system", ""), Definition("", properties)
    for name, element in system.elements.items():
        yield ("element", name), Definition(element.label, _element_properties(element))
    for name, block in system.blocks.items():
        yield ("block", name), Definition(block.label, _block_properties(block))


def _element_properties(element: Element) -> Properties:
    properties: Properties = {Message("probability"): element.probability}
    life, repair = element.life, element.repair
    if life and life.is_exponential:
        properties[Message("failure rate")] = Amount(life.constant_rate, "/h")
    elif life:
        properties[Message("life")] = _distribution(life)
    if repair and repair.is_exponential and repair.constant_rate:
        properties[Message("mean time to repair")] = _hours(1 / repair.constant_rate)
    elif repair:
        properties[Message("repair time")] = _distribution(repair)
    return {**properties, Message("subsystem"): element.subsystem, **_attributes(element)}


def _distribution(law: Distribution) -> Hashable:
    return law.name, *(f"{key} {value:.12g}" for key, value in law.file_values().items())


def _block_properties(block: Block) -> Properties:
    properties: Properties = {
        Message("members"): tuple(sorted(block.members)),
        Message("members needed"): float(block.need) if block.members and not block.links else None,
        Message("links"): tuple(" ".join(map(str, link)) for link in block.links),
        Message("standby factor"): None if block.standby == 1 else block.standby,
        Message("repair crews"): None if block.crews is None else float(block.crews),
        Message("latest failure first"): block.last_come or None,
    }
    properties.update(block.switching.items())
    if block.figures:
        properties.update(block.figures._asdict().items())
    if block.graph:
        properties[Message("states that are up")] = block.graph.up
        properties[Message("states that are down")] = block.graph.down
        for source, target, rate in block.graph.transitions:
            title = Message("rate from {source} to {target}", source=source, target=target)
            earlier = properties.get(title)
            amount = Amount(rate, "/h")
            properties[title] = amount if earlier is None else (earlier, amount)
    return properties


def _mission_definitions(model: Model) -> Iterator[tuple[Key, Definition]]:
    start, cycle = date_at(0, model.start), model.cycle
    properties: Properties = {
        Message("mission time"): _hours(model.mission_time),
        Message("start date"): start.date().isoformat() if start else None,
        Message("length of a cycle"): _hours(cycle.duration) if cycle else None,
        Message("number of cycles"): float(cycle.count) if cycle else None,
        # A text is compared as a whole, so the order of the stages counts.
        Message("order of the stages"): Joined(stage.name for stage in model.stages) or None,
    }
    yield ("model", ""), Definition("", properties)
    for stage in model.stages:
        properties = {
            Message("share of the cycle"): float(stage.fraction),
            Message("top gate"): stage.top,
            **_instruction_properties(stage.instructions),
        }
        yield ("stage", stage.name), Definition(stage.label, properties)
    for change in model.changes:
        day = date_at(change.at, model.start)
        first = _hours(change.at)
        properties = {
            Message("made at"): (first, day.date().isoformat()) if day else first,
            Message("repeated every"): _hours(change.every),
            Message("renews"): tuple(sorted(change.renew)),
            **_instruction_properties(change.instructions),
        }
        yield ("change", change.name), Definition(change.label, properties)


def _instruction_properties(instructions: tuple[Instruction, ...]) -> Properties:
    """Return a property for each setting, or one for them all if their order may matter."""
    settings = [step for step in instructions if isinstance(step, Setting)]
    if len({setting.name for setting in settings}) < len(instructions):
        return {Message("instructions"): _steps(instructions)}
    return {Message("sets {name}", name=setting.name): setting.value for setting in settings}


def _steps(instructions: Iterable[Instruction]) -> tuple[Hashable, ...]:
    """Return instructions as values. Their words are those of Open-PSA."""
    steps: list[Hashable] = []
    for step in every_instruction(instructions):
        if isinstance(step, If):
            steps.append(
                ("if", step.condition, f"then {len(step.then)} else {len(step.otherwise)}")
            )
        elif isinstance(step, Link):
            steps.append(("event-tree", step.tree))
        elif isinstance(step, Setting):
            direction = () if step.direction == "forward" else (step.direction,)
            steps.append((f"set-{step.kind}", step.name, step.value, *direction))
        else:
            steps.append((f"collect-{step.kind}", step.value))
    return tuple(steps)


def _scenario_definitions(model: Model) -> Iterator[tuple[Key, Definition]]:
    scenarios = model.scenarios
    for name, event in scenarios.initiating_events.items():
        properties: Properties = {
            Message("event tree"): event.tree,
            Message("frequency from"): event.source[1] if event.source else None,
            Message("members"): event.members,
        }
        yield ("initiating-event", name), Definition(event.label, properties)
    for name, tree in scenarios.trees.items():
        yield ("event-tree", name), Definition(tree.label, _event_tree_properties(tree))
    for name, consequence in scenarios.consequences.items():
        properties = {
            Message("sequence"): ":".join(consequence.sequence or ()) or None,
            Message("members"): consequence.members,
        }
        yield ("consequence", name), Definition(consequence.label, properties)


def _event_tree_properties(tree: EventTree) -> Properties:
    """Return the instructions and the end of each branch, under the path that leads to it."""
    properties: Properties = {}
    starts: Mapping[str, Branch] = {"initial-state": tree.initial, **tree.branches}
    stack = list(starts.items())[::-1]
    while stack:
        path, branch = stack.pop()
        end = branch.end
        if isinstance(end, Fork):
            last_step = "fork", end.functional_event
            prefix = "" if branch is tree.initial else f"{path} / "
            for state, following in reversed(list(end.paths.items())):
                stack.append((f"{prefix}{end.functional_event}={state}", following))
        else:
            last_step = end.kind, end.name
        properties[path] = (*_steps(branch.instructions), last_step)
    for name, sequence in tree.sequences.items():
        properties[Message("sequence {name}", name=name)] = _steps(sequence.instructions)
    return properties
