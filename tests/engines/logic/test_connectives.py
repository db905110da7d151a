"""The solver's translation and the independent interpreter agree with each truth table."""

import itertools
import operator
from dataclasses import replace

import pytest

import ftree
from ftree.domain.events import Connective, Formula
from ftree.engines.logic.graph import Graph
from ftree.engines.logic.interpret import Algebra, interpret
from ftree.engines.logic.translation import translate
from support.trees import holds

EVENTS = "abcd"
TOP = ftree.Gate("top", ftree.any_of(*map(ftree.BasicEvent, EVENTS)))
MODEL = ftree.build(TOP)


def model_with(formula):
    return replace(MODEL, gates={"top": replace(TOP, formula=formula)})


def by_interpreter(model, states):
    return interpret(model, "top", Algebra(True, operator.not_, operator.and_), states)


def by_translation(model, states):
    """A graph folds constants, so the literal of the top is 0 or 1."""
    literals = {name: int(state) for name, state in states.items()}
    return translate(model, ["top"], Graph(0), literals)[0]


@pytest.mark.parametrize("evaluate", [by_interpreter, by_translation])
@pytest.mark.parametrize("connective", Connective)
def test_every_connective_has_its_truth_table(evaluate, connective):
    sizes = {Connective.NOT: [1], Connective.IMPLY: [2]}.get(connective, [3, 4])
    for size in sizes:
        names = tuple(EVENTS[:size])
        model = model_with(Formula(connective, names, least=2, most=2))
        for row in itertools.product([False, True], repeat=size):
            states = dict(zip(names, row, strict=True))
            assert evaluate(model, states) == holds((connective.value, 2, 2, names), states)


@pytest.mark.parametrize("evaluate", [by_interpreter, by_translation])
def test_an_unknown_connective_is_not_taken_for_another(evaluate):
    with pytest.raises(AssertionError, match="majority"):
        evaluate(model_with(Formula("majority", ("a", "b"))), {"a": True, "b": True})
