"""The rules for event trees as a whole: what they name must exist, and nothing may loop."""

from collections.abc import Collection, Iterator

from ftree.domain.event_trees import End, EventTreeSet, trees_of
from ftree.domain.instructions import Link
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.messages import Location, Problem, Speller, warning

from .fault_tree import cycles


def scenario_problems(model: Model) -> Iterator[Problem]:
    scenarios = model.scenarios
    trees, events, consequences = (
        scenarios.trees,
        scenarios.initiating_events,
        scenarios.consequences,
    )
    links = {
        n: [i for i in tree.instructions() if isinstance(i, Link)] for n, tree in trees.items()
    }
    wanted = [
        ("event tree", trees, link.tree, link.location) for own in links.values() for link in own
    ]
    for tree in trees.values():
        uses = {
            name: [
                b.end.name
                for b in own.and_below()
                if isinstance(b.end, End) and b.end.kind == "branch"
            ]
            for name, own in tree.branches.items()
        }
        yield from cycles("branches", _known(uses), dict.fromkeys(uses, tree.location))
    references: list[tuple[str, Collection[str], str, Location | None]] = [*wanted]
    for event in events.values():
        references += [("event tree", trees, event.tree, event.location)] if event.tree else []
        references += [
            ("initiating event", events, own, event.location) for own in event.members or ()
        ]
        if event.source and event.source[0].startswith("consequence"):
            references.append(("consequence", consequences, event.source[1], event.location))
    sequences = {name for tree in trees.values() for name in tree.sequences}
    for own in consequences.values():
        references += [
            ("consequence", consequences, member, own.location) for member in own.members
        ]
        if own.sequence:
            references.append(("initiating event", events, own.sequence[0], own.location))
            references.append(("sequence", sequences, own.sequence[1], own.location))
    for kind, known, name, place in references:
        if name not in known:
            yield Problem(f'{kind} "{name}" is not defined.{Speller(known).hint(name)}', place)
    uses = {name: [link.tree for link in own] for name, own in links.items()}
    yield from cycles("event trees", _known(uses), {n: tree.location for n, tree in trees.items()})
    yield from _feeding_problems(scenarios)


def _known(uses: dict[str, list[str]]) -> dict[str, list[str]]:
    return {name: [used for used in own if used in uses] for name, own in uses.items()}


def _feeding_problems(scenarios: EventTreeSet) -> Iterator[Problem]:
    uses, places = {}, {}
    for event in scenarios.initiating_events.values():
        key = f"{event.name} (initiating)"
        uses[key] = [f"{member} (initiating)" for member in event.members or ()]
        uses[key] += [event.source[1]] if event.source and "consequence" in event.source[0] else []
        places[key] = event.location
        trees = trees_of(scenarios, event.name)
        if event.members is None and len(trees) > 1:
            yield Problem(
                f'"{event.name}" starts several event trees: {quoted(trees)}', event.location
            )
        elif event.members is None and not trees:
            yield warning(f'initiating event "{event.name}" starts no event tree', event.location)
    for own in scenarios.consequences.values():
        uses[own.name] = [f"{own.sequence[0]} (initiating)"] if own.sequence else [*own.members]
        places[own.name] = own.location
    yield from cycles("initiating events and consequences", _known(uses), places)
