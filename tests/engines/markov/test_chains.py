"""Small Markov chains against matrix methods and closed forms."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, stats

from ftree.domain.laws.distributions.erlang import Erlang
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.distributions.gamma import Gamma
from ftree.domain.rbd import Block, Element, System
from ftree.engines.markov.chains import TooManyStatesError
from ftree.engines.markov.convolution import cold_standby_probabilities
from ftree.engines.markov.groups import group_chain
from ftree.engines.markov.steady import stationary
from ftree.engines.markov.transient import transient_probabilities
from ftree.messages import worded


def pair_chain(life, repair=None, most=1000, **settings):
    elements = {name: Element(name=name, life=life, repair=repair) for name in "ab"}
    block = Block(name="pair", members=("a", "b"), **settings)
    system = System(top="pair", elements=elements, blocks={"pair": block})
    return group_chain(system, "pair", stops=False, most=most)


def test_identical_elements_are_lumped():
    chain = pair_chain(Exponential(0.1), Exponential(1.0), crews=1)
    assert chain.dense().tolist() == [[0, 0.2, 0], [1, 0, 0.1], [0, 1, 0]]
    assert stationary(chain) == approx(np.array([1, 0.2, 0.02]) / 1.22)


def test_the_conditions_of_each_state():
    chain = pair_chain(Exponential(0.1), Exponential(1.0), crews=1, standby=0)
    labels = [[worded(label) for label in chain.conditions(state)] for state in range(len(chain))]
    assert labels == [["b spare"], ["b in repair"], ["a in repair", "b waits for a crew"]]


def test_the_transient_solution_is_the_matrix_exponential():
    chain = pair_chain(Erlang(2, 0.3), Erlang(3, 2.0), crews=1, standby=0.4)
    generator = chain.dense() - np.diag(chain.leaving())
    times = np.array([0.5, 7.0, 300.0])
    expected = [linalg.expm(generator * time)[0] @ ~chain.up for time in times]
    assert transient_probabilities(chain, times)[0] == approx(expected)


def test_cold_standby_is_the_sum_of_the_lives():
    times = np.array([5.0, 100.0, 900.0])
    by_chain, _ = transient_probabilities(pair_chain(Erlang(3, 0.01), standby=0), times)
    by_convolution, _ = cold_standby_probabilities((Gamma(2.5, 100), Gamma(3.5, 100)), times)
    expected = stats.gamma(6, scale=100).cdf(times)
    assert by_chain == approx(expected, rel=1e-9, abs=0)
    assert by_convolution == approx(expected, rel=1e-6, abs=0)


def test_the_limit_on_states_can_be_reported_by_a_worker_process():
    with pytest.raises(TooManyStatesError) as raised:
        pair_chain(Erlang(5, 1.0), most=3, standby=0)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.name, error.most) == ("pair", 3)
    assert str(error) == 'The state graph of "pair" passes the limit of 3 states.'
