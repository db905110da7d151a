"""Each pass keeps the function of a graph, and the modules and variable orders are valid."""

import random

import pytest

from ftree.engines.logic import passes
from ftree.engines.logic.graph import AND, XOR, Graph, variable
from ftree.engines.logic.modules import independent_gates, separate, split
from ftree.engines.logic.orders import ORDERS, Shape

SIZE = 8
ROWS = range(2**SIZE)
a, b, c, d = map(variable, range(4))


def random_graph(seed):
    rng, graph = random.Random(seed), Graph(SIZE)
    pool = [variable(i) for i in range(SIZE)]
    for _ in range(rng.randint(4, 16)):
        picks = [rng.choice(pool[-6:] if rng.random() < 0.4 else pool) for _ in range(3)]
        picks = [pick ^ (rng.random() < 0.15) for pick in picks[: rng.randint(2, 3)]]
        make = rng.choice([graph.all_of, graph.any_of] * 4 + [graph.parity, None])
        pool.append(make(picks) if make else graph.at_least(2, picks))
    graph.roots = [graph.any_of(pool[-3:]), pool[-4]][: 1 + seed % 2]
    return graph


def truth_table(graph):
    """Return the values of the roots for every assignment of the variables."""
    table = []
    for row in ROWS:
        values = [0] + [row >> i & 1 for i in range(graph.variables)]
        for kind, threshold, arguments in graph.gates.values():
            true = sum(values[literal >> 1] ^ literal & 1 for literal in arguments)
            needed = len(arguments) if kind == AND else threshold
            values.append(true % 2 if kind == XOR else int(true >= needed))
        table.append([values[root >> 1] ^ root & 1 for root in graph.roots])
    return table


@pytest.mark.parametrize("seed", range(150))
def test_every_pass_keeps_the_function(seed):
    graph = random_graph(seed)
    expected = truth_table(graph)
    for rewrite in (
        passes.coalesce,
        passes.absorb,
        passes.factor,
        passes.group_companions,
        passes.simplify,
        separate,
    ):
        assert truth_table(rewrite(graph)) == expected, rewrite.__name__


def as_text(graph, literal):
    """Return the formula of a literal, with sorted arguments."""
    gate = graph.gates.get(literal >> 1)
    if gate is None:
        name = "abcd"[(literal >> 1) - 1]
        return f"~{name}" if literal & 1 else name
    if gate.kind == AND and literal & 1:
        return f"({'|'.join(sorted(as_text(graph, x ^ 1) for x in gate.arguments))})"
    parts = sorted(as_text(graph, x) for x in gate.arguments)
    return f"({'&'.join(parts)})" if gate.kind == AND else f"{gate.threshold}of[{','.join(parts)}]"


@pytest.mark.parametrize(
    ("rewrite", "make", "expected"),
    [
        (passes.coalesce, lambda g: g.any_of([a, g.any_of([b, c])]), "(a|b|c)"),
        (passes.absorb, lambda g: g.all_of([a, g.any_of([a, b])]), "a"),
        (passes.absorb, lambda g: g.any_of([a, g.all_of([a ^ 1, b])]), "(a|b)"),
        (passes.factor, lambda g: g.all_of([g.any_of([a, x]) for x in (b, c)]), "((b&c)|a)"),
        (
            passes.factor,
            lambda g: g.at_least(2, [g.any_of([a, x]) for x in (b, c, d)]),
            "(2of[b,c,d]|a)",
        ),
        (
            passes.group_companions,
            lambda g: g.all_of([g.any_of([a, b, x]) for x in (c, d)]),
            "(((a|b)|c)&((a|b)|d))",
        ),
    ],
)
def test_what_each_pass_does(rewrite, make, expected):
    graph = Graph(4)
    graph.roots = [make(graph)]
    graph = rewrite(graph)
    assert as_text(graph, graph.roots[0]) == expected


@pytest.mark.parametrize("seed", range(100))
def test_modules_are_exactly_the_gates_that_share_nothing(seed):
    graph = random_graph(seed)
    parents, below = graph.parents(), {}
    for node, gate in graph.gates.items():
        children = {literal >> 1 for literal in gate.arguments}
        below[node] = children.union(*(below.get(child, ()) for child in children))
    expected = {
        node
        for node in parents.keys() & below.keys()
        if all(set(parents[inner]) <= below[node] | {node} for inner in below[node])
    }
    assert independent_gates(graph) == expected


@pytest.mark.parametrize("seed", range(60))
def test_modules_share_no_input_and_every_order_is_a_permutation(seed):
    modules = split(passes.simplify(random_graph(seed)))
    inputs = [node for module in modules for node in module.inputs]
    assert len(inputs) == len(set(inputs))
    for module in modules:
        for order in ORDERS:
            assert sorted(order(Shape(module))) == list(range(len(module.inputs)))


@pytest.mark.parametrize("order", ORDERS)
def test_an_order_follows_the_structure_and_not_the_numbering(order):
    terms = [[0, 1], [1, 2, 3], [0, 3, 4, 5], [2, 5, 6], [6, 0, 4], [4, 2, 1, 0, 6]]
    orders = set()
    for seed in range(8):
        rng, graph = random.Random(seed), Graph(7)
        names = rng.sample(range(7), 7)
        gates = [graph.all_of(variable(names[i]) for i in term) for term in rng.sample(terms, 6)]
        graph.roots = [graph.any_of(gates)]
        (module,) = split(graph)
        orders.add(tuple(names.index(position) for position in order(Shape(module))))
    assert len(orders) == 1
