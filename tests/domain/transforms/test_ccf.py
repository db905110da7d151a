"""Common-cause groups, against enumeration and SCRAM."""

import itertools
import math

import pytest
from pytest import approx

import ftree
from support.outside import public, scram
from support.xml import document, event, gate, group, ref, tag, tree

FACTORS = {
    "beta-factor": {4: 0.1},
    "MGL": {2: 0.1, 3: 0.2, 4: 0.3},
    "alpha-factor": {1: 0.7, 2: 0.15, 3: 0.1, 4: 0.05},
    "phi-factor": {1: 0.7, 2: 0.15, 3: 0.1, 4: 0.05},
}
# For one event of each level: its share of a member's probability.
SHARES = {
    "beta-factor": [0.9, 0, 0, 0.1],
    "MGL": [0.9, 0.1 * 0.8 / 3, 0.1 * 0.2 * 0.7 / 3, 0.1 * 0.2 * 0.3],
    "alpha-factor": [0.7 / 1.5, 0.3 / 1.5 / 3, 0.3 / 1.5 / 3, 0.2 / 1.5],
    "phi-factor": [0.7, 0.15, 0.1, 0.05],
}
VOTE = gate("top", tag('atleast min="3"', ref(*"abcd")))


@pytest.mark.parametrize("model", FACTORS)
def test_each_model_by_enumeration(load, model):
    states = {frozenset(): 1.0}
    for size, share in enumerate(SHARES[model], 1):
        for members in itertools.combinations("abcd", size):
            before, states = states, {}
            for state, weight in before.items():
                for after, probability in (
                    (state, 1 - 0.2 * share),
                    (state | {*members}, 0.2 * share),
                ):
                    states[after] = states.get(after, 0) + weight * probability
    expected = math.fsum(weight for state, weight in states.items() if len(state) >= 3)
    result = ftree.analyze(load(tree(VOTE, group("g", model, "abcd", 0.2, FACTORS[model]))))
    assert (result.probability, result.warnings) == (approx(expected, rel=1e-12), ())


@pytest.mark.parametrize("model", FACTORS)
def test_each_model_against_scram(save, model):
    file = save(tree(VOTE, group("g", model, "abcd", 0.2, FACTORS[model])))
    scram_result = scram("--ccf", "true", file).find(".//sum-of-products")
    result = ftree.analyze(ftree.load(file))
    assert result.probability == approx(float(scram_result.get("probability")), rel=5e-6)
    assert result.cut_sets.count == int(scram_result.get("products"))


def test_the_group_wins_and_its_numbers_can_be_set(load):
    member = event("a", "<label>Pump A</label>", 0.5)
    model = load(
        document(
            gate("top", tag("and", ref("a", "b"))),
            member,
            group("g", "beta-factor", "abc", 0.1, {2: 0.2}),
        )
    )
    assert "has a law of its own" in model.warnings[0].message
    result = ftree.analyze(model)
    assert result.probability == approx(0.02 + 0.98 * 0.08**2)
    assert result.importance["[a]"].label == "Pump A, by itself"
    assert ftree.analyze(ftree.what_if(model, {"g.factor-3": 0})).probability == approx(0.01)
    with pytest.raises(ftree.UsageError, match=r'set "\[a\]"'):
        ftree.what_if(model, {"a": 1})


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (group("g", "beta-factor", "a", 0.1, {2: 0.1}), "at least 2 members"),
        (group("g", "beta-factor", "aba", 0.1, {2: 0.1}), "already"),
        (group("g", "beta", "ab", 0.1, {2: 0.1}), "must be one of"),
        (group("g", "MGL", "abcd", 0.1, {2: 0.1, 4: 0.1}), "takes levels 2 to 4"),
        (group("g", "MGL", "ab", 0.1, {2: 10}), "outside [0, 1]"),
        (group("g", "phi-factor", "ab", 0.1, {1: 0.5, 2: 0.1}), "sum to 0.6"),
        (group("g", "MGL", ["a", "b", "top"], 0.1, {2: 0.1}), "members must be basic events"),
    ],
)
def test_a_wrong_group_is_a_located_error(load, line, cause):
    with pytest.raises(ftree.ModelError) as raised:
        load(document(line, VOTE))
    assert [
        (cause in problem.message, problem.location.line) for problem in raised.value.problems
    ] == [(True, 2)]


def test_a_large_group_is_refused_unless_it_is_beta(load):
    names = [f"e{i}" for i in range(40)]
    top = gate("top", tag("and", ref(*names)))
    assert ftree.analyze(
        load(document(top, group("g", "beta-factor", names, 0.1, {40: 0.1})))
    ).probability == approx(0.01)
    with pytest.raises(ftree.LimitError, match="65,535 events"):
        load(document(top, group("g", "MGL", names, 0.1, dict.fromkeys(range(2, 41), 0.1))))


@pytest.mark.parametrize("name", ["common_cause", "substitutions", "two_train_alignment"])
def test_scram_agrees_on_its_examples(name):
    path = public("scram-examples", f"{name}.xml")
    report, model = scram("--ccf", "true", path).findall(".//sum-of-products"), ftree.load(path)
    assert ftree.analyze(model).probability == approx(float(report[0].get("probability")), rel=5e-6)
    for scram_result in report:
        result = ftree.analyze(model, stage=scram_result.get("phase"))
        assert result.probability == approx(float(scram_result.get("probability")), rel=5e-6)
        assert result.cut_sets.count == int(scram_result.get("products"))


def test_a_groups_numbers_stay_valid_when_they_are_set(load, save):
    law = tag("exponential", 1e-5, "<system-mission-time/>")
    model = load(document(VOTE, group("g", "phi-factor", "abcd", law, FACTORS["phi-factor"])))
    for values in ({"g.factor-2": 0.9}, {"g.distribution": 1.1}):
        with pytest.raises(ftree.UsageError, match=r'[Cc]ommon-cause group "g"'):
            ftree.what_if(model, values)
    same = ftree.load("model.xml", data=save("id;rate, 1/h\ng.distribution;1e-5", "d.csv"))
    assert ftree.analyze(same).probability == approx(ftree.analyze(model).probability)
