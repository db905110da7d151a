"""The sampler names the owner of each deviate, and clips what a law cannot take."""

import numpy as np
import pytest

from ftree.domain.evaluation.sampler import Sampler
from support.xml import TIME, document, event, gate, parameter, ref, tag, use

TOP = gate("top", ref("e"))


def test_the_seed_keys_are_those_of_the_first_release(load):
    """Every seeded result depends on these bytes."""
    deviate = tag("uniform-deviate", 0, 1)
    model = load(document(TOP, event("e", tag("mul", use("p"), deviate)), parameter("p", deviate)))
    owners = []

    def draw(_, owner):
        owners.append(owner)
        return np.array([0.5])

    Sampler(model, 1.0, 1, draw, None).sampled("e")
    assert [(owner.name, owner.seed_key) for owner in owners] == [
        ("p", 'parameter "p"'),
        ("e", 'a sample of "e"'),
    ]


def test_a_negative_rate_is_clipped_to_zero(load):
    model = load(document(TOP, event("e", tag("exponential", tag("uniform-deviate", -1, 3), TIME))))
    sampler = Sampler(model, 1.0, 2, lambda *_: np.array([0.1, 0.5]), None)
    q, p = sampler.sampled("e")
    assert (q, p) == (pytest.approx([0, 1 - np.exp(-1)]), pytest.approx([1, np.exp(-1)]))
    assert sampler.clipped.tolist() == [True, False]
