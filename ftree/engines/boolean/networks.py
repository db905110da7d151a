"""Networks compiled straight from their links, which is far quicker than through their gates."""

from collections.abc import Mapping, Sequence

from ftree import kernel
from ftree.domain.model import Model
from ftree.domain.networks import IN, OUT
from ftree.engines.logic.frontiers import narrowest_order
from ftree.engines.logic.graph import TRUE, Graph, variable
from ftree.engines.logic.translation import translate

from .compile import compile_graph
from .limits import Limits


def separable_networks(model: Model, tops: Sequence[str]) -> list[str]:
    """Those whose links share nothing with one another or with the rest; inner ones first."""
    system, found = model.system, []
    below = model.below(tops)
    for name in below if system else ():
        assert system is not None
        if name not in system.networks or model.gates[name].formula is not system.networks[name]:
            continue
        used = set(model.inputs[name])
        own = [
            n for member in system.members(name) if member in used for n in model.below([member])
        ]
        rest = model.below(tops, [name])
        if len(set(own)) == len(own) and set(own).isdisjoint(rest):
            found.append(name)
    return found


def compile_with_networks(
    model: Model,
    tops: Sequence[str],
    events: Sequence[str],
    constants: Mapping[str, bool],
    networks: Sequence[str],
    resources: Limits,
) -> tuple[kernel.Diagram, list[int]]:
    """Each network is a variable of its own to whatever uses it."""
    assert model.system is not None
    diagram = kernel.Diagram(len(events), resources.budget)
    literals = {name: variable(index) for index, name in enumerate([*events, *networks])}
    literals.update({name: int(state) for name, state in constants.items()})
    done: dict[int | None, list[int]] = {}

    def edges_of(names: Sequence[str]) -> list[int]:
        graph = Graph(len(events) + len(networks))
        graph.roots = translate(model, names, graph, literals)
        return compile_graph(graph, resources, into=(diagram, done))[1]

    for name in networks:
        links, used = narrowest_order(model.system.blocks[name].links), set(model.inputs[name])
        inputs = [
            TRUE
            if own not in used
            else literals[own]
            if own in model.basic_events
            else edges_of([own])[0]
            for _, _, own in links
        ]
        nodes = {IN: 0, OUT: 1}
        ends = [
            (nodes.setdefault(a, len(nodes)), nodes.setdefault(b, len(nodes))) for a, b, _ in links
        ]
        builder = kernel.Builder(inputs, range(len(inputs)), [], [], resources.budget)
        builder.disconnect(ends, inputs)
        done[literals[name] >> 1] = diagram.append(builder)
    return diagram, edges_of(tops)
