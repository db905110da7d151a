"""The success tree of every connective, against truth tables."""

import itertools

import pytest

import ftree
from ftree.domain.events import Connective, Formula
from ftree.domain.transforms.success_tree import success_tree_of, with_symbols

FIXED_SIZES = {Connective.NOT: [1], Connective.IMPLY: [2]}
CASES = [
    (connective, size) for connective in Connective for size in FIXED_SIZES.get(connective, [2, 3])
]


def is_true(model, states):
    return ftree.analyze(ftree.what_if(model, states), only="probability").probability == 1


@pytest.mark.parametrize(("connective", "size"), CASES)
def test_the_success_tree_is_true_when_the_fault_tree_is_false(connective, size):
    names = "abc"[:size]
    events = tuple(ftree.BasicEvent(name, 0.5) for name in names)
    limits = {Connective.AT_LEAST: (2,), Connective.CARDINALITY: (1, 1)}.get(connective, ())
    model = ftree.build(ftree.Gate("top", Formula(connective, events, *limits)))
    success_tree = success_tree_of(with_symbols(model, ["top"]), ["top"])
    for states in itertools.product((0, 1), repeat=size):
        failed = dict(zip(names, states, strict=True))
        working = {name: 1 - state for name, state in failed.items()}
        assert is_true(success_tree, working) != is_true(model, failed)
