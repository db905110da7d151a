"""The rules that a block diagram must keep."""

from collections import Counter
from collections.abc import Iterator

from ftree.domain.instructions import Setting
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.networks import IN, OUT, is_connected
from ftree.domain.rbd import Block, System, is_solvable
from ftree.messages import Problem, Speller, warning

from .fault_tree import cycles


def system_problems(system: System) -> list[Problem]:
    """Call it once every member is known to be defined."""
    uses = {name: block.members for name, block in system.blocks.items()}
    places = {name: block.location for name, block in system.blocks.items()}
    every = uses | dict.fromkeys(system.elements, ())
    if knots := list(cycles("blocks", every, places)):
        return [Problem(f"a block contains itself: {own.message}", own.location) for own in knots]
    problems = [
        Problem(f'block "{block.name}" {fault}', block.location)
        for block in system.blocks.values()
        for fault in (*_network(block), *_group(system, block), *_switching(system, block))
    ]
    reached = set(system.below(system.top)) if system.top else every.keys()
    if idle := [name for name in every if name not in reached]:
        place = (system.blocks.get(idle[0]) or system.elements[idle[0]]).location
        problems.append(warning(f'"{system.top}" does not use {quoted(idle)}', place))
    return problems


def _network(block: Block) -> Iterator[str]:
    if not block.links:
        return
    nodes = Counter(node for a, b, _ in block.links for node in (a, b))
    if not is_connected(block.links, dict.fromkeys(block.members, True)):
        absent = [own for own in (IN, OUT) if own not in nodes]
        why = f": no link has the node {quoted(absent)}" * bool(absent)
        yield f'has no way through from "{IN}" to "{OUT}"{why}'
    elif ends := [node for node, count in nodes.items() if count == 1 and node not in (IN, OUT)]:
        hint = Speller(node for node in nodes if node != ends[0]).hint(ends[0])
        yield f"has a dead end: only one link has the node {quoted(ends)}.{hint}"
    if loops := [member for a, b, member in block.links if a == b]:
        yield f"links a node to itself, through {quoted(loops)}"


def _group(system: System, block: Block) -> Iterator[str]:
    leaves, below = system.leaves(block.name), system.below(block.name)[:-1]
    if block.crews and (idle := [own.name for own in leaves if own.repair is None]):
        yield f"has crews, and {quoted(idle)} has no repair_rate, mttr or repair"
    nested = [own for own in below if own in system.blocks and system.blocks[own].crews]
    served = {own.name for name in nested for own in system.leaves(name)}
    if block.crews and nested and len(served) == len(leaves):
        yield f"has crews with nothing to repair, since {quoted(nested)} has crews of its own"
    if not system.is_group(block.name):
        return
    ties = "its spares wait" if block.has_waiting_spares else "its elements share crews"
    inside = Counter(name for own in (*below, block.name) for name in system.members(own))
    most = dict.fromkeys(inside, 1) if block.has_waiting_spares else inside
    if shared := [name for name in below if system.uses[name] > most[name]]:
        yield (
            f"cannot be solved: {ties}, so they depend on one another, and {quoted(shared)} is "
            "also used elsewhere. Use the whole block there, or make the spares hot"
        )
    inner = [system.blocks[name] for name in below if name in system.blocks]
    if odd := [own.name for own in inner if own.figures or own.graph or own.switching]:
        yield f"cannot hold {quoted(odd)}, since {ties}: that needs plain elements"
    elif lifeless := [own.name for own in leaves if own.life is None]:
        yield f"needs a failure_rate, mtbf or life for {quoted(lifeless)}, since {ties}"
    elif not is_solvable(system, block.name) and not system.is_repaired(block.name):
        yield (
            "cannot be solved: Weibull and lognormal lives serve only in cold standby of single "
            "elements with need = 1; use exponential or Erlang lives"
        )


def _switching(system: System, block: Block) -> Iterator[str]:
    if not block.switching:
        return
    main = system.elements.get(block.members[0])
    rivals = [own for own in system.blocks.values() if own.switching and own is not block]
    if (len(block.members), block.need) != (2, 1) or main is None:
        yield "has a coverage or a switch, so it must be a pair: a main element, then its spare"
    elif block.standby < 1 or system.is_repaired(block.name):
        yield "has a coverage or a switch, which is solved only for a hot pair without repair"
    elif main.probability is None and not (
        main.life and (main.life.is_exponential or main.life.law == "weibull")
    ):
        yield f'needs a probability, a failure rate or a Weibull life for "{main.name}"'
    elif any(own.members[0] == main.name for own in rivals):
        yield f'shares its main element, "{main.name}", with another monitored pair'


def altered_members(model: Model) -> Iterator[Problem]:
    """A group is solved from its start, under one set of laws."""
    system = model.system
    if system is None:
        return
    groups = system.grouped
    inside = {("event", name): name for name in groups}
    for name in (name for name in groups if name in model.basic_events):
        inside.update({("parameter", own): name for own in model.parameters_of([name])})
    steps = [own for own in model.scenarios.instructions() if isinstance(own, Setting)]
    settings = [(f'"{owner.name}"', owner.location, own) for owner, own in model.all_settings()]
    touched = [
        (owner, place, "parameter" if own.kind == "parameter" else "event", own.name)
        for owner, place, own in (*settings, *(("a path", own.location, own) for own in steps))
    ]
    touched += [(f'"{c.name}"', c.location, "event", n) for c in model.changes for n in c.renew]
    for owner, place, kind, name in touched:
        if member := inside.get((kind, name)):
            message = f'{owner} alters "{member}", which is inside the group "{groups[member]}"'
            yield Problem(f"{message}; alter or renew the whole group", place)
