"""The rules for event trees as a whole: what they name must exist, and nothing may form a cycle."""

from collections.abc import Collection, Iterator

from ftree.domain.event_trees import Branch, End, EventTree, EventTreeSet, InitiatingEvent, trees_of
from ftree.domain.instructions import Link
from ftree.domain.model import Model
from ftree.messages import (
    ElementKind,
    ElementName,
    Location,
    Message,
    Names,
    Problem,
    Speller,
    Text,
    sentences,
    warning,
)

from .cycles import cycle_text, find_cycles


def event_tree_problems(model: Model) -> Iterator[Problem]:
    """Yield the problems of the event trees, initiating events and consequences."""
    scenarios = model.scenarios
    for tree in scenarios.trees.values():
        yield from _branch_cycles(tree)
    yield from _undefined_references(scenarios)
    yield from _link_cycles(scenarios)
    for event in scenarios.initiating_events.values():
        if event.members is None:
            yield from _tree_count_problems(scenarios, event)
    yield from _frequency_cycles(scenarios)


def _links_in(tree: EventTree) -> list[Link]:
    return [step for step in tree.instructions() if isinstance(step, Link)]


def _named_branches_after(start: Branch) -> list[str]:
    ends = (branch.end for branch in start.subtree())
    return [end.name for end in ends if isinstance(end, End) and end.kind == "branch"]


def _branch_cycles(tree: EventTree) -> Iterator[Problem]:
    uses = {name: _named_branches_after(branch) for name, branch in tree.branches.items()}
    for cycle in find_cycles(uses):
        yield Problem(
            Message("These branches form a cycle: {cycle}", cycle=cycle_text(cycle)),
            tree.location,
            code="circular-definition",
            element=ElementName("branch", cycle[0]),
        )


def _link_cycles(scenarios: EventTreeSet) -> Iterator[Problem]:
    uses = {name: [link.tree for link in _links_in(tree)] for name, tree in scenarios.trees.items()}
    for cycle in find_cycles(uses):
        yield Problem(
            Message("These event trees form a cycle: {cycle}", cycle=cycle_text(cycle)),
            scenarios.trees[cycle[0]].location,
            code="circular-definition",
            element=ElementName("event-tree", cycle[0]),
        )


def _references(scenarios: EventTreeSet) -> Iterator[tuple[ElementName, Location | None]]:
    """Yield each definition that is referred to, with the location of the reference."""
    for tree in scenarios.trees.values():
        for link in _links_in(tree):
            yield ElementName("event-tree", link.tree), link.location
    for event in scenarios.initiating_events.values():
        if event.tree:
            yield ElementName("event-tree", event.tree), event.location
        for element in _frequency_sources(event):
            yield element, event.location
    for consequence in scenarios.consequences.values():
        for member in consequence.members:
            yield ElementName("consequence", member), consequence.location
        if consequence.sequence:
            initiating_event, sequence = consequence.sequence
            yield ElementName("initiating-event", initiating_event), consequence.location
            yield ElementName("sequence", sequence), consequence.location


def _undefined_references(scenarios: EventTreeSet) -> Iterator[Problem]:
    defined: dict[ElementKind, Collection[str]] = {
        "event-tree": scenarios.trees,
        "initiating-event": scenarios.initiating_events,
        "consequence": scenarios.consequences,
        "sequence": {name for tree in scenarios.trees.values() for name in tree.sequences},
    }
    for element, location in _references(scenarios):
        if element.name not in defined[element.kind]:
            suggestion = Speller(defined[element.kind]).suggest(element.name)
            description = sentences(_not_defined(element), suggestion)
            yield Problem(description, location, code=f"undefined-{element.kind}", element=element)


def _not_defined(element: ElementName) -> Message:
    if element.kind == "event-tree":
        return Message('The event tree "{name}" is not defined.', name=element.name)
    if element.kind == "initiating-event":
        return Message('The initiating event "{name}" is not defined.', name=element.name)
    if element.kind == "consequence":
        return Message('The consequence "{name}" is not defined.', name=element.name)
    return Message('The sequence "{name}" is not defined.', name=element.name)


def _tree_count_problems(scenarios: EventTreeSet, event: InitiatingEvent) -> Iterator[Problem]:
    """Yield a problem unless the initiating event starts exactly one event tree."""
    trees = trees_of(scenarios, event.name)
    element = ElementName("initiating-event", event.name)
    if len(trees) > 1:
        description = Message(
            'Initiating event "{event}" starts several event trees: {trees}.',
            event=event.name,
            trees=Names(trees),
        )
        yield Problem(description, event.location, code="several-event-trees", element=element)
    elif not trees:
        description = Message('Initiating event "{event}" starts no event tree.', event=event.name)
        yield warning(description, event.location, code="no-event-tree", element=element)


def _frequency_sources(event: InitiatingEvent) -> list[ElementName]:
    """Return the initiating events and consequences that give this event its frequency."""
    sources = [ElementName("initiating-event", member) for member in event.members or ()]
    if event.source and event.source[0] in ("consequence", "consequence-group"):
        sources.append(ElementName("consequence", event.source[1]))
    return sources


def _frequency_cycles(scenarios: EventTreeSet) -> Iterator[Problem]:
    """Yield an error for each frequency that is computed from itself."""
    uses: dict[ElementName, list[ElementName]] = {}
    locations: dict[ElementName, Location | None] = {}
    for event in scenarios.initiating_events.values():
        element = ElementName("initiating-event", event.name)
        uses[element] = _frequency_sources(event)
        locations[element] = event.location
    for consequence in scenarios.consequences.values():
        element = ElementName("consequence", consequence.name)
        if consequence.sequence:
            uses[element] = [ElementName("initiating-event", consequence.sequence[0])]
        else:
            uses[element] = [ElementName("consequence", name) for name in consequence.members]
        locations[element] = consequence.location
    for cycle in find_cycles(uses):
        description = Message(
            "These initiating events and consequences form a cycle: {cycle}",
            cycle=cycle_text(cycle, _name_in_cycle),
        )
        start = cycle[0]
        yield Problem(description, locations[start], code="circular-definition", element=start)


def _name_in_cycle(element: ElementName) -> Text | str:
    if element.kind == "initiating-event":
        return Message("{name} (initiating event)", name=element.name)
    return element.name
