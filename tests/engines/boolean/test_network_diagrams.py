"""A network is built from its links exactly while its gate still describes those links."""

from dataclasses import replace

import pytest

import ftree
from ftree.domain.events import Connective, Formula
from ftree.engines.boolean.networks import separable_networks


@pytest.fixture
def bridge():
    model = ftree.load("example:bridge")
    (network,) = model.system.networks
    return model, network


def copy_of(formula):
    if not isinstance(formula, Formula):
        return formula
    return replace(formula, arguments=tuple(map(copy_of, formula.arguments)))


def with_formula(model, gate, formula):
    return replace(model, gates={**model.gates, gate: replace(model.gates[gate], formula=formula)})


def probability(model, top):
    return ftree.analyze(model, top=top).probability


def test_an_equal_copy_of_the_formula_is_not_an_edit(bridge):
    model, network = bridge
    copied = with_formula(model, network, copy_of(model.gates[network].formula))
    assert (
        separable_networks(model, [network]) == separable_networks(copied, [network]) == [network]
    )
    assert probability(copied, network) == probability(model, network)


def test_an_edited_network_is_solved_from_its_gate(bridge):
    model, network = bridge
    edited = with_formula(model, network, Formula(Connective.NOT, (model.gates[network].formula,)))
    assert separable_networks(edited, [network]) == []
    assert probability(edited, network) == pytest.approx(1 - probability(model, network))
