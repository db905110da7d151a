"""Comparisons of two models, or of one model at two times."""

import math
import random

import pytest

import ftree
from ftree import BasicEvent, Gate
from support.trees import EVERY, Tree, random_formula


@pytest.mark.parametrize("seed", range(80))
def test_the_cut_sets_added_and_removed_agree_with_enumeration(load, seed):
    old, rng = Tree.random(seed, negation=seed % 2), random.Random(seed)
    rewritten = {
        rng.choice(list(old.gates)[:-1]): random_formula(rng, list(old.probabilities), EVERY)
    }
    new = Tree(old.gates | rewritten, old.probabilities, old.houses)
    (difference,) = ftree.compare(load(old.xml()), load(new.xml()), top="top").results
    for cut_sets, expected in (
        (difference.added, new.cut_sets() - old.cut_sets()),
        (difference.removed, old.cut_sets() - new.cut_sets()),
    ):
        assert {frozenset(cut_set.events) for cut_set in cut_sets} == expected
        assert cut_sets.count == len(expected)
    assert difference.before == pytest.approx(old.probability())
    assert difference.after == pytest.approx(new.probability())


def test_billions_of_cut_sets_are_compared_without_listing_them():
    events = [BasicEvent(f"e{number}", 0.01) for number in range(61)]
    old = ftree.build(ftree.at_least(10, *events[:60]))
    new = ftree.build(ftree.at_least(10, *events[1:]))
    (difference,) = ftree.compare(old, new).results
    assert difference.added.count == difference.removed.count == math.comb(59, 9)
    assert difference.added.share == pytest.approx(1 / 6)
    ranks = {(change.event, change.rank_before, change.rank_after) for change in difference.events}
    assert ranks == {("e0", 1, None), ("e60", None, 1)}


def test_one_model_at_two_times():
    model = ftree.load("example:coke-modernised")
    (difference,) = ftree.compare(model, at=("2029-12-31", "2030-06-01")).results
    assert (difference.removed.by_order, difference.added.by_order) == ({1: 17}, {2: 17})
    assert difference.after == ftree.analyze(model, at="2030-06-01", top="Z").probability
    assert next(change for change in difference.events if change.event == "KS").level_after == 3


def test_sides_with_different_tops_and_times_get_warnings():
    event = BasicEvent("a", ftree.exponential(1e-3))
    old = ftree.build(Gate("g", event), Gate("h", event), mission_time=10)
    about_tops, about_times = ftree.compare(old, ftree.build(Gate("g", event))).warnings
    assert 'Only one side has these top gates: "h"' in about_tops
    assert "different times" in about_times
    with pytest.raises(ftree.UsageError, match="nothing to compare"):
        ftree.compare(old)
