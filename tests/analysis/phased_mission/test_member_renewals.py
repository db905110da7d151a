"""Renewals of some or all of the members of a common-cause group."""

import itertools
import math
import random
from collections import defaultdict

import numpy as np
import pytest
from pytest import approx

import ftree
from ftree.messages import ExportWarning
from support.xml import TIME, gate, group, ref, rule, tag, tree

RATE = 1e-3
WEAR = tag("exponential", RATE, TIME)
REPAIRED = tag("GLM", 0, RATE, 0.01, TIME)
# The factors of each model for three members, and the share of one event of each level.
MODELS = {
    "beta-factor": ({3: 0.2}, {1: 0.8, 3: 0.2}),
    "MGL": ({2: 0.2, 3: 0.25}, {1: 0.8, 2: 0.075, 3: 0.05}),
    "alpha-factor": ({1: 0.8, 2: 0.15, 3: 0.05}, {1: 0.64, 2: 0.12, 3: 0.12}),
    "phi-factor": ({1: 0.7, 2: 0.1, 3: 0.2}, {1: 0.7, 2: 0.1, 3: 0.2}),
}


def with_changes(text, changes):
    rules = (rule(f"c{at}", tag("block"), at=at, renew=names) for at, names in changes.items())
    return text.replace("</opsa-mef>", "".join(rules) + "</opsa-mef>")


def pair(changes, law=WEAR):
    members = group("g", "beta-factor", "AB", law, {2: 0.1})
    return with_changes(tree(gate("top", tag("and", ref("A", "B"))), members), changes)


def both_fail(common, only_a, only_b, old_cause=0.0):
    return common + (1 - common) * only_a * (only_b + old_cause - only_b * old_cause)


def worn(hours):
    return -math.expm1(-RATE * hours)


def shock_model(shares, least, renewals, end, is_mission):
    """Return P(at least so many members are failed), by following the set of failed members."""
    causes = [set(cause) for size in shares for cause in itertools.combinations("ABC", size)]
    states, births = {frozenset(): 1.0}, [0] * len(causes)
    for start, stop in itertools.pairwise([0, *sorted(renewals), end]):
        renewed = set(renewals.get(start, "").split())
        for index, cause in enumerate(causes):
            births[index] = start if cause & renewed else births[index]
            old, new = (shares[len(cause)] * worn(t - births[index]) for t in (start, stop))
            strikes, later = (new - old) / (1 - old), defaultdict(float)
            for failed, weight in states.items():
                kept = failed - renewed if index == 0 else failed
                later[kept] += weight * (1 - strikes)
                later[kept | cause] += weight * strikes
            states = later
        if is_mission or stop == end:
            states = {failed: weight for failed, weight in states.items() if len(failed) < least}
    return 1 - sum(states.values())


@pytest.mark.parametrize("seed", range(12))
def test_random_renewals_agree_with_a_model_of_shocks(load, seed):
    generator, name = random.Random(seed), list(MODELS)[seed % 4]
    factors, shares = MODELS[name]
    least = generator.randint(2, 3)
    times = generator.sample(range(50, 500, 50), 3)
    renewals = {at: " ".join(generator.sample("ABC", generator.randint(1, 3))) for at in times}
    top = gate("top", tag(f'atleast min="{least}"', ref("A", "B", "C")))
    model = load(with_changes(tree(top, group("g", name, "ABC", WEAR, factors)), renewals))
    at_end = ftree.analyze(model, mission_time=500).results[0]
    mission = ftree.timeline(model, mission_time=500).mission
    unreliability = shock_model(shares, least, renewals, 500, True)
    assert at_end.probability == approx(shock_model(shares, least, renewals, 500, False))
    assert (mission.failure_probability, mission.method) == (approx(unreliability), "exact")
    assert (at_end.reliability, at_end.measure) == (approx(1 - unreliability), "unavailability")
    assert at_end.mean_probability == approx(mission.average_probability)


@pytest.mark.parametrize("law", [WEAR, REPAIRED, tag("periodic-test", RATE, 70, 70, TIME), 0.1])
def test_a_group_that_is_renewed_whole_is_new(load, law):
    new = ftree.analyze(load(pair({}, law)), mission_time=100).probability
    model = load(pair({500: "A, B"}, law))
    assert ftree.analyze(model, at=600).probability == approx(new)
    with pytest.warns(ExportWarning):
        ftree.export(model, "copy.eq")
    assert ftree.analyze(ftree.load("copy.eq"), at=600).probability == approx(new)


def test_the_other_member_stays_failed(load):
    model = load(pair({500: "A"}))
    before = ftree.analyze(load(pair({})), top="B", mission_time=500).probability
    assert ftree.analyze(model, top="B", at=500).probability == approx(before)
    assert ftree.analyze(model, top="A", at=500).probability == 0
    ftree.export(model, "copy.xml")
    expected = both_fail(0.1 * worn(100), 0.9 * worn(100), 0.9 * worn(600), 0.1 * worn(500))
    assert ftree.analyze(ftree.load("copy.xml"), at=600).probability == approx(expected)
    with pytest.raises(ftree.UsageError, match="only some members"):
        ftree.export(model, "copy.eq")


def test_the_repair_of_the_other_member_goes_on(load):
    def down(hours):
        return RATE / 0.011 * -math.expm1(-0.011 * hours)

    old_cause = 0.1 * down(500) * math.exp(-0.01 * 50)
    expected = both_fail(0.1 * down(50), 0.9 * down(50), 0.9 * down(550), old_cause)
    assert ftree.analyze(load(pair({500: "A"}, REPAIRED)), at=550).probability == approx(expected)


def test_a_cause_keeps_the_tests_of_its_oldest_member(load):
    model = load(pair({250: "A"}, tag("periodic-test", RATE, 100, 100, TIME)))
    before_test = both_fail(0.1 * worn(30), 0.9 * worn(30), 0.9 * worn(80), 0.1 * worn(50))
    after_test = both_fail(0.1 * worn(20), 0.9 * worn(70), 0.9 * worn(20))
    results = [ftree.analyze(model, at=at).probability for at in (280, 320)]
    assert results == approx([before_test, after_test])


def test_a_cause_keeps_the_wear_of_its_oldest_member(load):
    def failed(start, end):
        return -math.expm1((start / 1000) ** 3 - (end / 1000) ** 3)

    result = ftree.analyze(load(pair({500: "A"}, tag("Weibull", 1000, 3, 0, TIME))), at=700)
    shares = 0.1 * failed(500, 700), 0.9 * failed(0, 200), 0.9 * failed(0, 700)
    assert result.probability == approx(both_fail(*shares, 0.1 * failed(0, 500)))


def test_the_mean_time_to_failure_agrees_with_a_simulation(load):
    text = pair({400: "A"})
    mttf = ftree.timeline(load(text), mission_time=500).mission.mean_time_to_failure
    generator = np.random.default_rng(1)
    a, b, common, new_a, new_common = (
        generator.exponential(1 / (share * RATE), 200_000) for share in (0.9, 0.9, 0.1, 0.9, 0.1)
    )
    early = np.minimum(np.maximum(a, b), common)
    late = np.minimum(np.maximum(400 + new_a, b), 400 + new_common)
    assert mttf.value == approx(np.where(early < 400, early, late).mean(), rel=0.01)


def test_a_fixed_probability_stays_until_every_member_is_renewed(load):
    result = ftree.analyze(load(pair({500: "A"}, 0.1)), at=600)
    assert result.probability == approx(both_fail(0.01, 0.09, 0.09))
    assert any("until each member has been renewed" in text for text in result.warnings)


def test_a_law_that_hides_when_the_cause_strikes_is_refused(load):
    with pytest.raises(ftree.ModelError, match="renewed together"):
        ftree.analyze(load(pair({500: "A"}, tag("add", 0.01, WEAR))), at=600)
