"""The rules that a block diagram must keep."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ftree.domain.expressions import operations_in, parameters_in
from ftree.domain.instructions import BasicEventSetting, ParameterSetting, Setting
from ftree.domain.model import Model
from ftree.domain.networks import IN, OUT, is_connected
from ftree.domain.operators import REPAIR_GROUP, REPAIR_LAWS
from ftree.domain.rbd import Block, Element, System, is_solvable
from ftree.domain.stages import PlannedChange, Stage
from ftree.messages import (
    ElementName,
    Location,
    Message,
    Names,
    Option,
    Problem,
    Speller,
    Text,
    sentences,
    warning,
)

from .cycles import cycle_text, find_cycles


def system_problems(system: System) -> list[Problem]:
    """Return the errors and warnings of a system. Every member must be known to be defined."""
    if problems := _cycle_problems(system):
        return problems
    for block in system.blocks.values():
        if block.links:
            problems += _network_problems(block)
        if block.crews:
            problems += _crew_problems(system, block)
        if system.is_group(block.name):
            problems += _group_problems(system, block)
        if block.switching:
            problems += _monitored_pair_problems(system, block)
    return [*problems, *_unused_definitions(system)]


def _block_error(block: Block, description: Text, code: str) -> Problem:
    return Problem(description, block.location, code=code, element=ElementName("block", block.name))


def _cycle_problems(system: System) -> list[Problem]:
    members = {name: system.members(name) for name in (*system.blocks, *system.elements)}
    problems = []
    for cycle in find_cycles(members):
        description = Message(
            'Block "{block}" contains itself: {cycle}.', block=cycle[0], cycle=cycle_text(cycle)
        )
        problems.append(_block_error(system.blocks[cycle[0]], description, "circular-definition"))
    return problems


def _unused_definitions(system: System) -> Iterator[Problem]:
    if not system.top:
        return
    used = set(system.below(system.top))
    unused = [name for name in (*system.blocks, *system.elements) if name not in used]
    if unused:
        first = system.blocks.get(unused[0]) or system.elements[unused[0]]
        yield warning(
            Message('"{top}" does not use {names}.', top=system.top, names=Names(unused)),
            first.location,
            code="unused-definition",
            element=ElementName("block" if isinstance(first, Block) else "element", first.name),
        )


def _network_problems(block: Block) -> Iterator[Problem]:
    degrees = Counter(node for start, end, _ in block.links for node in (start, end))
    dead_ends = [node for node, degree in degrees.items() if degree == 1 and node not in (IN, OUT)]
    if not is_connected(block.links, dict.fromkeys(block.members, True)):
        description: Text = Message(
            'Block "{block}" has no way through from "in" to "out".', block=block.name
        )
        if missing := [node for node in (IN, OUT) if node not in degrees]:
            cause = Message("No link has the node {nodes}.", nodes=Names(missing))
            description = sentences(description, cause)
        yield _block_error(block, description, "disconnected-network")
    elif dead_ends:
        description = Message(
            'Block "{block}" has a dead end: only one link has the node {nodes}.',
            block=block.name,
            nodes=Names(dead_ends),
        )
        suggestion = Speller(node for node in degrees if node != dead_ends[0]).suggest(dead_ends[0])
        yield _block_error(block, sentences(description, suggestion), "dead-end")
    if loops := [member for start, end, member in block.links if start == end]:
        description = Message(
            'Block "{block}" links a node to itself, through {members}.',
            block=block.name,
            members=Names(loops),
        )
        yield _block_error(block, description, "self-link")


def _crew_problems(system: System, block: Block) -> Iterator[Problem]:
    elements = system.leaves(block.name)
    if unrepaired := [each.name for each in elements if not (each.repair or each.is_constant)]:
        description = Message(
            'Block "{block}" has crews, but {elements} has no repair_rate, mttr or repair.',
            block=block.name,
            elements=Names(unrepaired),
        )
        yield _block_error(block, description, "missing-repair")
    inner_crews = [inner.name for inner in system.blocks_below(block.name)[:-1] if inner.crews]
    served = {element.name for name in inner_crews for element in system.leaves(name)}
    if inner_crews and len(served) == len(elements):
        description = Message(
            'Block "{block}" has crews with nothing to repair, because {blocks} has its own crews.',
            block=block.name,
            blocks=Names(inner_crews),
        )
        yield _block_error(block, description, "idle-crews")


def _group_problems(system: System, block: Block) -> Iterator[Problem]:
    """Yield the reasons why a block whose elements depend on one another cannot be solved."""
    if block.has_waiting_spares:
        reason = Message("Its spares wait, so its elements depend on one another.")
    else:
        reason = Message("Its elements share crews, so they depend on one another.")
    if shared := _shared_members(system, block):
        cause = Message(
            'Block "{block}" cannot be solved, because {names} is also used elsewhere.',
            block=block.name,
            names=Names(shared),
        )
        advice = Message("Use the whole block in that other place, or make the spares hot.")
        yield _block_error(block, sentences(cause, reason, advice), "shared-group-member")

    special = [inner.name for inner in system.blocks_below(block.name)[:-1] if not inner.is_plain]
    lifeless = [
        each.name for each in system.leaves(block.name) if not (each.life or each.is_constant)
    ]
    if special:
        cause = Message(
            'Block "{block}" cannot hold {names}: it needs plain elements.',
            block=block.name,
            names=Names(special),
        )
        yield _block_error(block, sentences(cause, reason), "needs-plain-elements")
    elif lifeless:
        cause = Message(
            'Block "{block}" needs a failure_rate, mtbf or life for {elements}.',
            block=block.name,
            elements=Names(lifeless),
        )
        yield _block_error(block, sentences(cause, reason), "missing-life")
    elif not is_solvable(system, block.name) and not system.is_repaired(block.name):
        description = Message(
            'Block "{block}" cannot be solved. Lives such as Weibull and lognormal can be used '
            "only in cold standby of single elements with need = 1. Use exponential or Erlang "
            "lives.",
            block=block.name,
        )
        yield _block_error(block, description, "unsolvable-group")


def _shared_members(system: System, group: Block) -> list[str]:
    """Return what is used both inside a group and outside it, or twice in a standby group."""
    below = system.below(group.name)
    if group.has_waiting_spares:
        return [name for name in below[:-1] if system.uses[name] > 1]
    uses_inside = Counter(member for name in below for member in system.members(name))
    return [name for name in below[:-1] if system.uses[name] > uses_inside[name]]


def _monitored_pair_problems(system: System, block: Block) -> Iterator[Problem]:
    main = system.elements.get(block.members[0])
    other_mains = [
        other.members[0]
        for other in system.blocks.values()
        if other.switching and other.name != block.name
    ]
    if len(block.members) != 2 or block.need != 1 or main is None:
        description = Message(
            'Block "{block}" has a coverage or a switch, so it must be a pair: a main element, '
            "then its spare.",
            block=block.name,
        )
    elif block.standby < 1 or system.is_repaired(block.name):
        description = Message(
            'Block "{block}" has a coverage or a switch, which is solved only for a hot pair '
            "without repair.",
            block=block.name,
        )
    elif not _has_divisible_hazard(main):
        description = Message(
            'Block "{block}" needs a probability, a failure rate or a Weibull life for "{main}".',
            block=block.name,
            main=main.name,
        )
    elif main.name in other_mains:
        description = Message(
            'Block "{block}" shares its main element, "{main}", with another monitored pair.',
            block=block.name,
            main=main.name,
        )
    else:
        return
    yield _block_error(block, description, "invalid-monitored-pair")


def _has_divisible_hazard(element: Element) -> bool:
    """Return whether the seen and the unseen failures of an element each have an Open-PSA law."""
    if element.probability is not None:
        return True
    share = element.life.with_scaled_hazard(1.0) if element.life else None
    return share is not None and share.expression() is not None


def member_settings(model: Model) -> Iterator[tuple[Stage | PlannedChange | None, Setting, str]]:
    """Yield each setting that alters a member of a group, with its owner and that member.

    The owner is None for a path of an event tree.
    """
    group_of = model.system.grouped if model.system else {}
    members_of_parameter: dict[str, list[str]] = defaultdict(list)
    for member in group_of:
        if member in model.basic_events:
            for parameter in model.parameters_of([member]):
                members_of_parameter[parameter].append(member)
    on_paths = [
        (None, step) for step in model.scenarios.instructions() if isinstance(step, Setting)
    ]
    settings: list[tuple[Stage | PlannedChange | None, Setting]] = [
        *model.all_settings(),
        *on_paths,
    ]
    for owner, setting in settings:
        if setting.kind == "parameter":
            # One member is enough to stand for its group.
            members = reversed(members_of_parameter.get(setting.name, []))
            for member in {group_of[member]: member for member in members}.values():
                yield owner, setting, member
        elif setting.name in group_of:
            yield owner, setting, setting.name


def altered_members(model: Model) -> Iterator[Problem]:
    """Yield an error for each stage, change or path that alters something inside a group.

    A group is solved from its start under one set of laws. So a change can alter a member only if
    it renews the whole group, which then starts again under the new laws.
    """
    system = model.system
    if system is None:
        return
    for owner, setting, member in member_settings(model):
        if not _restarts_group(model, system, owner, setting, member):
            name, location = (owner.name, owner.location) if owner else (None, setting.location)
            yield _altered_member(system, name, location, member)
    for change in model.changes:
        for member in change.renew:
            if member in system.grouped:
                yield _altered_member(system, change.name, change.location, member)


def _restarts_group(
    model: Model, system: System, owner: Stage | PlannedChange | None, setting: Setting, member: str
) -> bool:
    """Return whether a change renews the member's group, and gives it no repair that it lacked."""
    event = system.event_of(system.grouped[member])
    if not isinstance(owner, PlannedChange) or event not in owner.renew:
        return False
    if not isinstance(setting, BasicEventSetting | ParameterSetting):
        return False
    parameters = model.parameters_below(parameters_in(setting.value))
    expressions = [setting.value, *(model.parameters[name].value for name in parameters)]
    has_repair = any(
        operation.name in REPAIR_LAWS for value in expressions for operation in operations_in(value)
    )
    return not has_repair or REPAIR_GROUP in model.operations_of([event])


def _altered_member(
    system: System, owner: str | None, location: Location | None, member: str
) -> Problem:
    """`owner` is the name of a stage or a change, or None for a path of an event tree."""
    group = system.grouped[member]
    if owner is None:
        cause = Message(
            'A path alters "{member}", which is inside the group "{group}".',
            member=member,
            group=group,
        )
    else:
        cause = Message(
            '"{owner}" alters "{member}", which is inside the group "{group}".',
            owner=owner,
            member=member,
            group=group,
        )
    advice = Message(
        'Alter or renew the whole group. A change can set a member if it also renews "{event}", '
        "and adds no repair to a group that has none. To take a machine out for the whole "
        "mission, set it to 1 with {option}.",
        event=system.event_of(group),
        option=Option("set"),
    )
    return Problem(
        sentences(cause, advice),
        location,
        code="altered-group-member",
        element=ElementName("element", member),
    )
