"""Initiating events, consequences and event trees as Open-PSA elements."""

from collections.abc import Iterator

from ftree.domain.event_trees import (
    Branch,
    Consequence,
    EventTree,
    EventTreeSet,
    Fork,
    InitiatingEvent,
)

from .elements import Element, ElementFactory, element


def event_tree_layer(trees: EventTreeSet, factory: ElementFactory) -> Iterator[Element]:
    """Yield the definitions of the whole event-tree layer."""
    for event in trees.initiating_events.values():
        yield _initiating_event(event, trees, factory)
    for consequence in trees.consequences.values():
        yield _consequence(consequence, trees, factory)
    for tree in trees.trees.values():
        yield _event_tree(tree, factory)


def _initiating_tag(event: InitiatingEvent) -> str:
    return "initiating-event" if event.members is None else "initiating-event-group"


def _consequence_tag(consequence: Consequence) -> str:
    return "consequence" if consequence.sequence else "consequence-group"


def _initiating_event(
    event: InitiatingEvent, trees: EventTreeSet, factory: ElementFactory
) -> Element:
    children = factory.description(event.label)
    for name in event.members or ():
        children.append(factory.named(_initiating_tag(trees.initiating_events[name]), name))
    if event.source:
        tag, name = event.source
        if tag in ("consequence", "consequence-group"):
            tag = _consequence_tag(trees.consequences[name])
        children.append(factory.named(tag, name))
    definition = factory.named(f"define-{_initiating_tag(event)}", event.name, children)
    return factory.with_names(definition, "event-tree", [event.tree]) if event.tree else definition


def _consequence(consequence: Consequence, trees: EventTreeSet, factory: ElementFactory) -> Element:
    children = factory.description(consequence.label)
    for name in consequence.members:
        children.append(factory.named(_consequence_tag(trees.consequences[name]), name))
    if consequence.sequence:
        children += map(factory.named, ("initiating-event", "sequence"), consequence.sequence)
    return factory.named(f"define-{_consequence_tag(consequence)}", consequence.name, children)


def _event_tree(tree: EventTree, factory: ElementFactory) -> Element:
    children = factory.description(tree.label)
    for name, label in tree.functional_events.items():
        children.append(factory.named("define-functional-event", name, factory.description(label)))
    for name, sequence in tree.sequences.items():
        content = [
            *factory.description(sequence.label),
            *factory.instructions(sequence.instructions),
        ]
        children.append(factory.named("define-sequence", name, content))
    for name, branch in tree.branches.items():
        children.append(factory.named("define-branch", name, _branch(branch, factory)))
    children.append(element("initial-state", _branch(tree.initial, factory)))
    return factory.named("define-event-tree", tree.name, children)


def _branch(branch: Branch, factory: ElementFactory) -> list[Element]:
    end = branch.end
    if not isinstance(end, Fork):
        return [*factory.instructions(branch.instructions), factory.named(end.kind, end.name)]
    paths = [
        factory.named("path", state, _branch(path, factory), key="state")
        for state, path in end.paths.items()
    ]
    return [
        *factory.instructions(branch.instructions),
        factory.named("fork", end.functional_event, paths, key="functional-event"),
    ]
