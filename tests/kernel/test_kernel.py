"""The kernel through its elements interface. CI runs this under AddressSanitizer and UBSan too."""

import itertools
import math
import random

import numpy as np
import pytest

from ftree import kernel
from ftree.engines.boolean.cut_sets import counts_by_order
from ftree.engines.logic.graph import AND, AT_LEAST, XOR
from support.trees import minimal

NO_LIMIT = 2**63


def build(size, gates, outputs=None, order=None, budget=None):
    """Return the diagram and the roots of a circuit. By default its last gate is the output."""
    budget = budget or kernel.Budget(2**32)
    inputs = [2 * i + 2 for i in range(size)]
    outputs = outputs or [2 * (size + len(gates))]
    builder = kernel.Builder(inputs, order or range(size), gates, outputs, budget)
    assert builder.run(NO_LIMIT, kernel.FinishLine())
    diagram = kernel.Diagram(size, budget)
    return diagram, diagram.append(builder)


def vote(k, size):
    return build(size, [(AT_LEAST, k, [2 * i + 2 for i in range(size)])])


def pairs(count):
    """Return the gates of x1 y1 | x2 y2 | ... It has 2**count nodes if each x is above each y."""
    gates = [(AND, 0, [2 * i + 2, 2 * (count + i) + 2]) for i in range(count)]
    return [*gates, (AND, 0, [2 * (2 * count + i + 1) + 1 for i in range(count)])]


def listing(family, weights):
    """Yield the elements and the probability of each set, in the order of the ranking."""
    ranking = kernel.Ranking(family, weights)
    while len((batch := ranking.next())[1]):
        elements, ends, probabilities = (array.tolist() for array in batch)
        for start, end, probability in zip([0, *ends], ends, probabilities, strict=False):
            yield tuple(elements[start:end]), probability


@pytest.mark.parametrize("seed", range(60))
def test_two_random_circuits_in_one_diagram(seed):
    rng, size, gates = random.Random(seed), 7, []
    for node in range(size + 1, size + 11):
        arguments = [2 * rng.randrange(1, node) + (rng.random() < 0.3) for _ in range(3)]
        gates.append((rng.choice([AND, AT_LEAST, AT_LEAST, XOR]), rng.randint(1, 2), arguments))
    outputs = [2 * (size + 10), 2 * (size + 9) + 1]
    diagram, roots = build(size, gates, outputs, rng.sample(range(size), size))
    # More cases than one vector holds, and not a multiple of it.
    q = np.random.default_rng(seed).random((size, 37))
    expected, solutions = np.zeros((2, 37)), ([], [])
    for state in itertools.product([0, 1], repeat=size):
        values = [0, *state]
        for kind, k, arguments in gates:
            true = sum(values[a >> 1] ^ a & 1 for a in arguments)
            values.append(int({AND: true == 3, AT_LEAST: true >= k, XOR: true % 2}[kind]))
        for side, output in enumerate(outputs):
            if values[output >> 1] ^ output & 1:
                expected[side] += np.where(np.array(state)[:, None], q, 1 - q).prod(axis=0)
                solutions[side].append(frozenset(2 * i for i in range(size) if state[i]))
    np.testing.assert_allclose(diagram.evaluate(roots, q, 1 - q), expected, rtol=1e-12)
    added = listing(diagram.cut_set_difference(*roots), np.full(2 * size, 0.5))
    assert {frozenset(elements) for elements, _ in added} == minimal(solutions[0]) - minimal(
        solutions[1]
    )


def test_dead_nodes_are_reclaimed_without_harm():
    count = 21
    diagram, (root,) = build(2 * count, pairs(count))
    assert diagram.size > 2**count
    q = np.full((2 * count, 1), 0.1)
    assert diagram.evaluate([root], q, 1 - q)[0, 0] == pytest.approx(0.99**count, rel=1e-12)
    assert counts_by_order(diagram.minimal_sets(root ^ 1, False)) == {2: count}


@pytest.mark.parametrize("distinct", [1, 3, 1000])
def test_ranking_across_batches_and_ties(distinct):
    diagram, (root,) = vote(6, 20)
    rng = random.Random(distinct)
    weights = np.repeat([0.5 / rng.randint(1, distinct) for _ in range(20)], 2)
    listed = list(listing(diagram.minimal_sets(root, False), weights))
    assert sorted(elements for elements, _ in listed) == list(
        itertools.combinations(range(0, 40, 2), 6)
    )
    probabilities = np.array([probability for _, probability in listed])
    assert (probabilities[1:] <= probabilities[:-1] * (1 + 1e-12)).all()


@pytest.mark.parametrize("size", [2, 14])
def test_ties_in_a_batch_are_in_order_however_late_they_differ(size):
    diagram, (root,) = vote(size, 16)
    listed = listing(diagram.minimal_sets(root, False), np.full(32, 0.1))
    assert [elements for elements, _ in listed] == list(
        itertools.combinations(range(0, 32, 2), size)
    )


def test_counts_of_any_size():
    diagram, (root,) = vote(150, 300)
    assert counts_by_order(diagram.minimal_sets(root, False)) == {150: math.comb(300, 150)}


def test_a_builder_pauses_at_its_limit_and_at_the_finish_line():
    inputs, line = [2 * i + 2 for i in range(24)], kernel.FinishLine()
    slow, fast = (
        kernel.Builder(inputs, order, pairs(12), [74], kernel.Budget(2**30))
        for order in (range(24), [i // 2 + 12 * (i % 2) for i in range(24)])
    )
    assert not slow.run(50, line)
    assert fast.run(NO_LIMIT, line)
    assert not slow.run(NO_LIMIT, line)
    assert slow.run(NO_LIMIT, kernel.FinishLine())
    assert slow.work > 10 * fast.work


@pytest.mark.parametrize("size", [2**k for k in range(8, 19)])
def test_memory_is_given_back_when_it_runs_out(size):
    budget = kernel.Budget(size)
    try:
        build(32, pairs(16), budget=budget)
    except kernel.OutOfMemory:
        pass
    else:
        pytest.fail("the diagram cannot fit")
    assert budget.used == 0


def test_the_deadline_is_kept():
    budget = kernel.Budget(2**30)
    budget.allow_seconds(0)
    with pytest.raises(kernel.OutOfTime):
        build(36, pairs(18), budget=budget)


def test_wrong_arguments_raise():
    diagram, (root,) = vote(2, 3)
    half = np.full(3, 0.5)
    calls = [
        lambda: build(2, [(AND, 0, [2, 99])]),
        lambda: build(2, [(AND, 0, [2, 4])], order=[0, 0]),
        lambda: diagram.minimal_sets(10**6, False),
        lambda: diagram.condition(root, half[:2], half),
        lambda: diagram.condition(root, half * np.nan, half),
        lambda: diagram.evaluate([root], half[:2, None], half[:, None]),
        lambda: diagram.minimal_sets(root, False).total(half),
    ]
    for call in calls:
        with pytest.raises((ValueError, IndexError)):
            call()


@pytest.mark.parametrize(
    "probabilities", [[0.001, 0.05, 0.09], [0.5, 0.02, 0.97], [0, 1, 0.1], [0.01] * 3]
)
@pytest.mark.parametrize("kind", [AND, AT_LEAST, XOR])
def test_trials_hit_at_the_circuits_probability(probabilities, kind):
    gates, q = [(kind, 2, [2, 4, 7])], np.array(probabilities, float)[:, None]
    diagram, roots = build(3, gates, [8])
    exact = diagram.evaluate(roots, q, 1 - q)[0, 0]
    trials, size = kernel.Trials(gates, 8, 0, probabilities, kernel.Budget(2**20)), 4000 * 256
    hits = trials.count(1, 4000, [0, 0, 0], 0)
    assert abs(hits - size * exact) <= 4.5 * (size * exact * (1 - exact)) ** 0.5 + 1e-6


def test_a_family_is_rebuilt_from_its_nodes():
    diagram, (root,) = vote(2, 4)
    root, nodes = diagram.minimal_sets(root, False).nodes()
    assert kernel.Family(8, root, nodes, kernel.Budget(2**20)).count_by_order()[0][1][0] == 6
    with pytest.raises(ValueError, match="no such node"):
        kernel.Family(8, root, nodes[3:].copy(), kernel.Budget(2**20))


@pytest.mark.parametrize("inputs", [[2, 4, 6, 8, 10], [2, 4, 0, 8, 10], [3, 4, 1, 8, 10]])
def test_a_bridge_from_its_links(inputs):
    budget, q = kernel.Budget(2**20), np.array([[0.1], [0.2], [0.3], [0.4], [0.5]])
    builder, diagram = kernel.Builder(inputs, range(5), [], [], budget), kernel.Diagram(5, budget)
    builder.disconnect([(0, 2), (0, 3), (2, 3), (2, 1), (3, 1)], inputs)

    def probability_of(edge):
        plain = q[edge // 2 - 1, 0] if edge > 1 else 0
        return 1 - plain if edge & 1 else plain

    a, b, c, d, e = map(probability_of, inputs)
    joined, apart = 1 - (1 - a * b) * (1 - d * e), (a + d - a * d) * (b + e - b * e)
    probability = diagram.evaluate(diagram.append(builder), q, 1 - q)[0, 0]
    assert probability == pytest.approx((1 - c) * joined + c * apart)


def test_a_truncated_diagram_is_right_within_its_limit():
    budget, size = kernel.Budget(2**24), 8
    builder = kernel.Builder(
        range(2, 2 * size + 2, 2), range(size), pairs(4), [2 * (size + 5) + 1], budget
    )
    builder.truncate([1] * size, 2)
    builder.run(10**6, kernel.FinishLine())
    diagram = kernel.Diagram(size, budget)
    sets = diagram.minimal_sets(diagram.append(builder)[0], False).up_to_order(2)
    assert {elements for elements, _ in listing(sets, np.full(2 * size, 0.5))} == {
        (2 * i, 2 * i + 8) for i in range(4)
    }
