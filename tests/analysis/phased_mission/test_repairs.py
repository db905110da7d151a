"""Repaired and tested parts, against closed forms, a joint Markov chain and a simulation."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

import ftree
from ftree import BasicEvent, Change, Gate, Parameter, Stage, periodic_test, repairable
from ftree.domain.evaluation.evaluator import Evaluator
from support.plants import Plant
from support.xml import TIME, alignment, document, event, gate, phase, ref, setting, tag

STATES = list(itertools.product((0, 1), repeat=4))
TESTED = [
    (2e-3, 90, 40),
    (2e-3, 0.05, 90, 0),
    (2e-3, 8e-3, 0.05, 90, 40, 0.05, 12, 0, 0.8, 0.1),
    (2e-3, 8e-3, 0.05, 90, 40, 0.05, 12, 1, 0.8, 0.1),
    (2e-3, 8e-3, 0.05, 90, 40, 0.05, 0, 1, 0.8, 0.0),
]


def repaired_law(rng):
    if rng.random() < 0.3:
        return "exponential", rng.uniform(1e-4, 3e-3)
    return "GLM", 0.0, rng.uniform(1e-4, 5e-3), rng.choice([0.01, 0.1, 2.0])


def joint_chain(plant):
    """The time down, the number of failures, and the chance of none, from all 16 states."""
    every = np.eye(16)[0]
    sound, held, births, down, failures = every, np.zeros(16, bool), {}, 0, 0
    for start, end, stage, definitions, born in plant.stretches():
        top = plant.truth_table(stage, definitions).ravel()
        new = [born.get(name) != births.get(name) for name in "abcd"]
        renew, rates = np.zeros((16, 16)), np.zeros((16, 16))
        for i, state in enumerate(STATES):
            renew[i, STATES.index(tuple(s * (not n) for s, n in zip(state, new, strict=True)))] = 1
            for bit, name in enumerate("abcd"):
                law = definitions[name]
                pair = law[2:] if law[0] == "GLM" else (law[1], 0)
                rates[i, i ^ (8 >> bit)] = pair[state[bit]] * (name in born)
        failures += (every * ~held) @ renew @ top
        generator = np.zeros((18, 18))
        generator[:16, :16] = rates - np.diag(rates.sum(axis=1))
        generator[:16, 16], generator[:16, 17] = top, ~top * (rates @ top)
        *every, time_down, entries = np.append(every @ renew, [0, 0]) @ expm(
            generator * (end - start)
        )
        sound = (sound @ renew * ~top) @ expm(generator[:16, :16] * ~top * (end - start)) * ~top
        every, held, births = np.array(every), top, born
        down, failures = down + time_down, failures + entries
    return down, failures, 1 - sound.sum()


@pytest.mark.parametrize("negation", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_random_plants_agree_with_their_joint_chain(load, seed, negation):
    plant = Plant.random(seed, negation, repaired_law)
    result = ftree.timeline(load(plant.xml()))
    mission, (down, failures, failing) = result.mission, joint_chain(plant)
    assert mission.average_probability * mission.duration == approx(down, rel=1e-8)
    assert mission.expected_failures == approx(failures, rel=1e-8)
    if result.repaired:
        assert (mission.method, mission.failure_probability) == ("upper bound", mission.interval[1])
        assert mission.interval[0] - 1e-9 <= failing <= mission.interval[1] + 1e-9


def path_of_tested(rng, law, end):
    """The times at which a tested part goes down and comes back, in turn."""
    if len(law) < 10:
        law = (law[0], 0, law[1] if len(law) == 4 else math.inf, *law[-2:], 0, 0, 1, 1, 0)
    rate, rate_in_test, repair, interval, first, breaks, length, usable, coverage, restart = law
    flips, free, fails = [], 0.0, rng.expovariate(rate)
    for test in np.arange(first, end, interval):
        if test < free:
            continue
        if fails > test:
            broken = (
                test if rng.random() < breaks else test + rng.expovariate(rate_in_test or 1e-99)
            )
            if broken > test + length:
                flips += [] if usable else [test, test + length]
                fails = test + length + rng.expovariate(rate)
                continue
            fails = broken if usable else test
        if rng.random() < coverage:
            free = test + length + rng.expovariate(repair)
            if rng.random() >= restart:
                flips += [fails, free]
                fails = free + rng.expovariate(rate)
    return [*flips, fails]


def repaired_path(rng, end):
    """A part that fails five times as often in the last 30 of every 100 hours, by thinning."""
    flips, time = [], 0.0
    while (time := time + rng.expovariate(0.02)) < end:
        if time % 100 >= 70 or rng.random() < 0.2:
            flips += [time, time := time + rng.expovariate(0.1)]
    return flips


@pytest.mark.parametrize("law", TESTED)
def test_a_simulation_agrees(load, law):
    def machine(rate):
        return tag("GLM", 0, rate, 0.1, TIME)

    stages = (
        phase("a", 0.7, "both"),
        phase("b", 0.3, "one", setting("basic-event", "m", machine(0.02))),
    )
    model = load(
        document(
            alignment(*stages, duration=100, cycles=4),
            gate("both", tag("and", ref("m", "t"))),
            gate("one", tag("or", ref("m", "t"))),
            event("m", machine(0.004)),
            event("t", tag("periodic-test", *law, TIME)),
        )
    )
    rng, trials = random.Random(1), []
    for _ in range(6000):
        paths = repaired_path(rng, 400), path_of_tested(rng, law, 400)
        times = np.unique([0, 70, 100, 170, 200, 270, 300, 370, 400, *paths[0], *paths[1]])
        times = times[times <= 400]
        middles = (times[:-1] + times[1:]) / 2
        m, t = (np.searchsorted(path, middles) % 2 == 1 for path in paths)
        top = np.where(middles % 100 < 70, m & t, m | t)
        entries = (np.diff(top, prepend=False) & top).sum()
        trials.append([top @ np.diff(times) / 400, entries, top.any()])
    mean, error = np.mean(trials, axis=0), 4 * np.std(trials, axis=0) / math.sqrt(len(trials))
    mission = ftree.timeline(model).mission
    assert mission.average_probability == approx(mean[0], abs=error[0])
    assert mission.expected_failures == approx(mean[1], abs=error[1])
    assert mission.interval[0] - error[2] <= mean[2] <= mission.interval[1] + error[2]


@pytest.mark.parametrize("law", TESTED)
def test_a_law_cut_into_stages_gives_the_same_curve(load, law):
    whole = tag("periodic-test", *law, TIME)
    nudged = tag("periodic-test", law[0] * (1 + 1e-15), *law[1:], TIME)
    stages = phase("a", 0.4, None), phase("b", 0.6, None, setting("basic-event", "t", nudged))
    cycle = alignment(*stages, duration=20, cycles=30)
    model = load(document(cycle, gate("top", ref("t")), event("t", whole)))
    points = ftree.timeline(model).points
    # The law itself gives the value before a test, which is the first point at that time.
    times, first = np.unique(points.time, return_index=True)
    assert points.probability[first] == approx(
        Evaluator(model, times).probabilities(["t"])[0][0], 1e-9
    )
    assert ftree.analyze(model, at=220).probability == approx(
        points.probability[first][times == 220]
    )


def test_one_repaired_part():
    rate, repair, time = 1e-3, 0.1, 87_600
    result = ftree.timeline(
        ftree.build(BasicEvent("a", repairable(rate, repair))), mission_time=time
    )
    average = rate / (rate + repair) * (1 - 1 / ((rate + repair) * time))
    assert result.mission.average_probability == approx(average, rel=1e-10)
    assert result.mission.expected_failures == approx(rate * time * (1 - average), rel=1e-10)
    assert result.mission.mean_time_to_failure == (
        approx(1000),
        "estimate",
        approx((1000, math.inf)),
    )


def test_a_series_of_repaired_parts_is_bounded_tightly():
    a, b = BasicEvent("a", repairable(1e-3, 0.1)), BasicEvent("b", repairable(2e-3, 0.5))
    mission = ftree.timeline(ftree.build(a | b), mission_time=200).mission
    assert mission.interval == approx([-math.expm1(-0.6)] * 2)


@pytest.mark.parametrize(
    ("rate", "sils"), [(5e-5, (0, None)), (5e-6, (1, 1)), (5e-8, (3, 3)), (5e-9, (4, 4))]
)
def test_pfd_pfh_and_their_bands(rate, sils):
    model = ftree.build(BasicEvent("valve", periodic_test(rate, "1y")), mission_time="10y")
    safety, x = ftree.timeline(model).safety, rate * 8760
    assert safety.pfd_avg == approx(1 + math.expm1(-x) / x, rel=1e-9)
    assert safety.pfh == approx(-math.expm1(-x) / 8760, rel=1e-9)
    assert (safety.pfd_sil, safety.pfh_sil) == sils


def test_one_out_of_two_gives_the_textbook_third():
    a, b = (BasicEvent(name, periodic_test(1e-8, 1000)) for name in "ab")
    result = ftree.timeline(ftree.build(a & b), mission_time=5000)
    assert result.safety.pfd_avg == approx(1e-10 / 3, rel=1e-4, abs=0)
    assert (result.mission.peak_probability, result.mission.peak_time % 1000) == (
        approx(1e-10, 1e-4, 0),
        0,
    )


def test_fixed_probabilities_earn_no_band_per_hour():
    safety = ftree.timeline(ftree.build(BasicEvent("a", 1e-3))).safety
    assert (safety.pfd_avg, safety.pfd_sil, safety.pfh_sil) == (approx(1e-3), 2, None)


def test_repair_can_wait_for_a_stage_and_tests_restart_with_a_renewal():
    repair = Parameter("repair", 0.0)
    part = BasicEvent("a", repairable(0.01, repair))
    stages = [Stage("run", 0.9), Stage("mend", 0.1, set={repair: 100.0})]
    result = ftree.timeline(ftree.build(Gate("top", part), stages=stages, duration=100, cycles=2))
    left = 0.01 / 100.01
    assert [stage.probability for stage in result.stages] == approx(
        [1 - (1 - left) * math.exp(-0.9), left]
    )
    valve = BasicEvent("v", periodic_test(1e-3, 100))
    model = ftree.build(valve, changes=[Change("new", 130, renew=[valve])])
    assert ftree.analyze(model, at=220).probability == approx(-math.expm1(-0.09))


def test_a_law_that_falls_is_followed_but_not_counted_or_carried(load):
    half = tag("mul", 0.5, tag("GLM", 0, 0.01, 0.1, TIME))
    lines = gate("top", ref("a")), event("a", half)
    result = ftree.timeline(load(document(*lines)))
    assert result.points.probability[-1] == approx(0.5 / 11)
    assert (result.mission.expected_failures, result.mission.method) == (None, "upper bound")
    stages = alignment(
        phase("x", 0.5, None), phase("y", 0.5, None, setting("basic-event", "a", 0.1))
    )
    with pytest.raises(ftree.ModelError, match=r"model\.xml:3: .*cannot be carried"):
        ftree.timeline(load(document(*lines, stages)))
