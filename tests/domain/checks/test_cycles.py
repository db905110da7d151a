"""The search for cycles, against a search by brute force."""

import itertools
import random

import pytest

from ftree.domain.checks.cycles import cycle_text, find_cycles


def every_cycle(uses):
    """Yield each simple cycle once from each of its nodes, the shortest first."""
    for length in range(1, len(uses) + 1):
        for nodes in itertools.permutations(uses, length):
            cycle = [*nodes, nodes[0]]
            if all(used in uses[user] for user, used in itertools.pairwise(cycle)):
                yield cycle


@pytest.mark.parametrize("seed", range(30))
def test_each_reported_cycle_is_the_shortest_from_its_start(seed):
    rng = random.Random(seed)
    uses = {name: rng.sample("abcdex", rng.randrange(3)) for name in "abcde"}
    expected, reported = list(every_cycle(uses)), list(find_cycles(uses))
    assert bool(reported) == bool(expected)
    for cycle in reported:
        assert cycle in expected
        assert len(cycle) == min(len(other) for other in expected if other[0] == cycle[0])


def test_a_cycle_starts_at_a_suspect():
    assert list(find_cycles({"a": ["b"], "b": ["a"]}, suspects=["b"])) == [["b", "a", "b"]]


def test_the_middle_of_a_long_cycle_is_left_out():
    assert "19 -> (61 more) -> 81" in str(cycle_text([*range(100), 0]))
