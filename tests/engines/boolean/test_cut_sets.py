"""The batches of minimal sets, against the list of all combinations."""

import itertools
import math

import numpy as np
from pytest import approx

import ftree

PROBABILITIES = {f"e{index}": 0.01 * (index + 1) for index in range(20)}


def test_the_batches_hold_every_set_in_the_order_of_iteration():
    events = itertools.starmap(ftree.BasicEvent, PROBABILITIES.items())
    sets = ftree.analyze(ftree.build(ftree.at_least(4, *events))).cut_sets
    batches = list(sets.batches())
    listed = []
    for batch in batches:
        members = np.split(batch.elements, batch.ends[:-1])
        for elements, probability in zip(members, batch.probabilities, strict=True):
            names = tuple(sets.event_names[element // 2] for element in elements)
            listed.append((names, probability))
    expected = {
        frozenset(names): math.prod(PROBABILITIES[name] for name in names)
        for names in itertools.combinations(PROBABILITIES, 4)
    }
    assert len(batches) > 1
    assert {frozenset(names): probability for names, probability in listed} == approx(expected)
    assert listed == [(cut_set.events, cut_set.probability) for cut_set in sets]
    assert sets.total_probability == approx(sum(expected.values()))
