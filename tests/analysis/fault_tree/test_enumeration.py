"""Every result on random trees, against the enumeration of all states and against pyeda."""

import math
from collections import Counter
from fractions import Fraction

import pytest
from pyeda.boolalg.expr import Complement

import ftree
from support.trees import Tree

SEEDS = range(120)


def close(value, expected, scale=0):
    """Compare two numbers. `scale` is the size of the terms whose cancellation limits accuracy."""
    if expected is None or value is None:
        return value is expected
    return math.isclose(value, expected, rel_tol=1e-9, abs_tol=1e-15 * scale)


def ratio(numerator, denominator):
    if denominator:
        return numerator / denominator
    return math.inf if numerator else None


def probability_of(tree, events):
    return math.prod(Fraction(tree.probabilities[name]) for name in events)


def terms_of(primes):
    return {
        frozenset((dict.fromkeys(prime.events, True) | dict.fromkeys(prime.negated, False)).items())
        for prime in primes
    }


@pytest.fixture(params=[False, True], ids=["monotone", "negation"])
def negation(request):
    return request.param


@pytest.mark.parametrize("seed", SEEDS)
def test_probability_and_sets(load, seed, negation):
    tree = Tree.random(seed, negation)
    model = load(tree.xml())
    result = ftree.analyze(model, path_sets=True, prime_implicants=True)
    assert close(result.probability, tree.probability())
    assert close(ftree.analyze(model, only="probability").probability, tree.probability())
    assert result.coherent == tree.coherent()
    assert terms_of(result.prime_implicants) == tree.prime_implicants()
    for sets, expected in (
        (result.cut_sets, tree.cut_sets()),
        (result.path_sets, tree.path_sets()),
    ):
        listed = list(sets)
        assert Counter(frozenset(minimal_set.events) for minimal_set in listed) == Counter(expected)
        assert sets.by_order == Counter(map(len, expected))
        assert sets.count == len(expected)
        probabilities = [minimal_set.probability for minimal_set in listed]
        assert probabilities == sorted(probabilities, reverse=True)
    probabilities = [probability_of(tree, events) for events in tree.cut_sets()]
    assert close(result.rare_event_sum, sum(probabilities))
    assert close(result.min_cut_upper_bound, 1 - math.prod(1 - p for p in probabilities))
    for minimal_set in result.cut_sets:
        assert close(minimal_set.probability, probability_of(tree, minimal_set.events))
        assert close(
            minimal_set.share, ratio(probability_of(tree, minimal_set.events), sum(probabilities))
        )
    for minimal_set in result.path_sets:
        assert close(
            minimal_set.probability,
            math.prod(1 - tree.probabilities[name] for name in minimal_set.events),
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_importance(load, seed, negation):
    tree = Tree.random(seed, negation, events=7)
    importance = ftree.analyze(load(tree.xml())).importance
    top, cut_sets = tree.probability(), tree.cut_sets()
    total = sum(probability_of(tree, events) for events in cut_sets)
    assert sorted(importance) == tree.events
    for name, row in importance.items():
        q = Fraction(tree.probabilities[name])
        failed, working = tree.probability(**{name: 1}), tree.probability(**{name: 0})
        cut_set_sum = sum(probability_of(tree, events) for events in cut_sets if name in events)
        table = tree.table
        decisive = sum(table[state | {name}] - table[state] for state in table if name not in state)
        # Only with negation can an event both help and harm, so that its terms cancel.
        scale = float(failed + working) if negation else 0
        assert close(row.birnbaum, failed - working, scale)
        assert close(
            row.criticality, ratio(q * (failed - working), top), ratio(q * scale, top) or 0
        )
        assert close(row.fussell_vesely, ratio(cut_set_sum, total))
        assert close(row.diagnostic, ratio(q * failed, top))
        assert close(row.raw, ratio(failed, top))
        assert close(row.rrw, ratio(top, working))
        assert close(row.structural, decisive / (len(table) / 2))
    shares = [round(row.fussell_vesely or 0, 10) for row in importance.values()]
    assert shares == sorted(shares, reverse=True)


@pytest.mark.parametrize("seed", range(60))
def test_truncation(load, seed, negation):
    tree = Tree.random(seed, negation, events=10)
    model, cut_sets = load(tree.xml()), tree.cut_sets()
    whole = ftree.analyze(model)
    # A cut-off that equals a set's probability keeps that set.
    cutoffs = [0, 0.004, *(minimal_set.probability for minimal_set in whole.cut_sets.top(3))]
    for max_order, cutoff in [(1, None), (2, None), *((3, c) for c in cutoffs), (None, 0.02)]:
        result = ftree.analyze(model, max_order=max_order, cutoff=cutoff)
        expected = {
            events
            for events in cut_sets
            if len(events) <= (max_order or 99)
            if probability_of(tree, events) >= (cutoff or 0) * (1 - 1e-13)
        }
        assert {frozenset(minimal_set.events) for minimal_set in result.cut_sets} == expected
        assert result.cut_sets.by_order == Counter(map(len, expected))
        assert not result.cut_sets.complete
        assert result.probability == whole.probability
        assert result.importance.records() == whole.importance.records()


@pytest.mark.parametrize("seed", range(200, 260))
def test_pyeda_agrees(load, seed, negation):
    tree = Tree.random(seed, negation, events=7)
    model = load(tree.xml())
    result = ftree.analyze(model, path_sets=True, prime_implicants=True, cross_check=True)
    assert result.cross_check.disagreements == ()
    assert len(result.cross_check.verified) == 5 + bool(tree.events)
    expression, variables = ftree.to_pyeda(model)
    names = {variable: name for name, variable in variables.items()}

    def literal(x):
        return (names[~x], False) if isinstance(x, Complement) else (names[x], True)

    primes = expression.complete_sum()
    if primes.is_zero():
        terms = []
    elif primes.is_one():
        terms = [()]
    else:
        terms = primes.cover
    assert terms_of(result.prime_implicants) == {frozenset(map(literal, term)) for term in terms}


def test_the_random_trees_are_varied():
    trees = [Tree.random(seed, True) for seed in SEEDS]
    assert sum(not tree.coherent() for tree in trees) > 40
    assert sum(len(tree.cut_sets()) > 1 for tree in trees) > 30
