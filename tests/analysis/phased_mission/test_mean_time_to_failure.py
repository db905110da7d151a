"""The mean time to failure with repair, against closed forms and Markov chains written here."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm

import ftree
from ftree import BasicEvent, Change, Gate, Stage, exponential, periodic_test, repairable, weibull
from ftree.analysis.phased_mission.reliability import mttf_integral


def mttf_of(model, **options):
    return ftree.timeline(model, points=0, **options).mission.mean_time_to_failure


def pump_pair(rate=1e-4, repair_rate=0.1):
    first, second = (BasicEvent(name, repairable(rate, repair_rate)) for name in ("p1", "p2"))
    return first & second


def assert_holds(mttf, expected, width=0.01):
    """Check an exact value, or that narrow bounds hold the true one."""
    if mttf.interval is None:
        assert mttf.value == approx(expected, rel=1e-6)
    else:
        assert mttf.interval[0] <= expected <= mttf.interval[1] <= mttf.interval[0] * (1 + width)


@pytest.mark.parametrize("mission_time", [10, 8760, 1e6])
def test_wear_beside_a_repaired_pair(mission_time):
    rates = np.array([[-2e-4, 2e-4], [0.1, -0.1001]])
    expected, _ = quad(lambda t: expm(rates * t)[0].sum() * math.exp(-((t / 43800) ** 3)), 0, 2e5)
    model = ftree.build(BasicEvent("lining", weibull(43800, 3)) | pump_pair())
    assert mttf_of(model, mission_time=mission_time) == (approx(expected, rel=1e-6), "exact", None)
    assert expected / 8760 == approx(4.445, abs=5e-4)


def test_a_repaired_pair():
    assert mttf_of(ftree.build(pump_pair())) == (approx(0.1003 / 2e-8, rel=1e-6), "exact", None)


def test_a_repaired_standby_pair(save):
    text = (
        "[elements]\na = { failure_rate = 1e-4, mttr = 10 }\nb = { failure_rate = 1e-4, mttr = 10 }"
        '\n[blocks.pumps]\nparallel = ["a", "b"]\nstandby = 0.0'
    )
    result = ftree.timeline(ftree.load(save(text, "pair.toml")), mission_time="1y")
    assert result.mission.failure_probability == approx(8.729e-4, rel=1e-4)
    assert_holds(result.mission.mean_time_to_failure, 0.1002 / 1e-8)


@pytest.mark.parametrize("mission_time", [100, 87_600])
def test_a_tested_pair_far_outlives_the_mission(mission_time):
    def survives(time):
        return 1 - math.expm1(-1e-6 * time) ** 2

    a, b = (BasicEvent(name, periodic_test(1e-6, 8760)) for name in "ab")
    expected = quad(survives, 0, 8760)[0] / (1 - survives(8760))
    mttf = mttf_of(ftree.build(a & b), mission_time=mission_time)
    assert mttf == (approx(expected, rel=1e-6), "exact", None)


def test_wear_beside_a_tested_pair():
    def survives(time):
        tests, age = divmod(time, 4000)
        pair = (1 - math.expm1(-0.2) ** 2) ** tests * (1 - math.expm1(-5e-5 * age) ** 2)
        return pair * math.exp(-((time / 40_000) ** 3))

    a, b = (BasicEvent(name, periodic_test(5e-5, 4000)) for name in "ab")
    expected = sum(quad(survives, 4000 * n, 4000 * (n + 1))[0] for n in range(40))
    assert_holds(mttf_of(ftree.build(a & b | BasicEvent("w", weibull(40_000, 3)))), expected)


def test_overhauls_that_make_failure_very_rare():
    part = BasicEvent("w", weibull(1e5, 3))
    model = ftree.build(part, changes=[Change("overhaul", 1000, every=1000, renew=[part])])
    expected = quad(lambda t: math.exp(-((t / 1e5) ** 3)), 0, 1000)[0] / -math.expm1(-1e-6)
    assert mttf_of(model) == (approx(expected, rel=1e-6), "exact", None)


def test_a_spare_that_comes_after_the_mission():
    a, b = (BasicEvent(name, repairable(1e-4, 0.1)) for name in "ab")
    top = Gate("top", a)
    model = ftree.build(top, changes=[Change("spare", 5000, set={top: a & b})])
    expected = -math.expm1(-0.5) / 1e-4 + math.exp(-0.5) * 0.1003 / 2e-8
    assert_holds(mttf_of(model, mission_time=1000), expected)


def test_a_worn_part_that_is_redundant_with_a_repaired_one():
    def slopes(time, state):
        both_up, pump_down, worn, _ = state
        wear = 2 * time / 5000**2
        return [
            -(wear + 1e-3) * both_up + 0.1 * pump_down,
            1e-3 * both_up - (wear + 0.1) * pump_down,
            wear * both_up - 1e-3 * worn,
            both_up + pump_down + worn,
        ]

    expected = solve_ivp(slopes, (0, 6e4), [1, 0, 0, 0], "LSODA", rtol=1e-10, atol=1e-12).y[3, -1]
    top = BasicEvent("w", weibull(5000, 2)) & BasicEvent("pump", repairable(1e-3, 0.1))
    assert_holds(mttf_of(ftree.build(top)), expected, width=0.5)


def solve_cycles(rates, stage_cuts, lengths, cycles):
    """Return the mean time to failure, and the first failures by stage in some cycles."""
    states = list(itertools.product((0, 1), repeat=len(rates)))
    size, generator = len(states), np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for index, pair in enumerate(rates):
            generator[row, row ^ (1 << (len(rates) - 1 - index))] = pair[state[index]]
    generator -= np.diag(generator.sum(axis=1))
    cycle, time_up, steps = np.eye(size), np.zeros(size), []
    for cuts, length in zip(stage_cuts, lengths, strict=True):
        up = np.array([not any(all(state[i] for i in cut) for cut in cuts) for state in states])
        with_time = np.pad(generator * up * up[:, None], (0, 1))
        with_time[:-1, -1] = up
        step = expm(with_time * length)[:-1] * up[:, None]
        time_up += cycle @ step[:, -1]
        cycle = cycle @ step[:, :-1]
        steps.append(step[:, :-1])
    alive, first_failures = np.eye(size)[0], np.zeros(len(steps))
    for _, (number, step) in itertools.product(range(cycles), enumerate(steps)):
        first_failures[number] += alive.sum() - (alive @ step).sum()
        alive = alive @ step
    return np.linalg.solve(np.eye(size) - cycle, time_up)[0], first_failures


@pytest.mark.parametrize("seed", range(6))
def test_random_stages_agree_with_a_joint_chain(seed):
    rng = random.Random(seed)
    rates = [(rng.uniform(1e-4, 5e-3), rng.choice([0, 0.05, 0.5, 0.5])) for _ in range(3)]
    rates[0] = rates[0][0], 0.1
    events = [BasicEvent(f"e{number}", repairable(*pair)) for number, pair in enumerate(rates)]
    stage_cuts = [[rng.sample(range(3), 2), rng.sample(range(3), size)] for size in (2, 1)]
    stage_cuts[0].append([0, 1])
    stages = []
    for number, (cuts, share) in enumerate(zip(stage_cuts, (0.7, 0.3), strict=True)):
        terms = [ftree.all_of(*(events[index] for index in cut)) for cut in cuts]
        stages.append(Stage(f"s{number}", share, top=Gate(f"g{number}", ftree.any_of(*terms))))
    result = ftree.timeline(ftree.build(stages=stages, duration=100, cycles=3), points=0)
    expected, first_failures = solve_cycles(rates, stage_cuts, (70, 30), 3)
    assert_holds(result.mission.mean_time_to_failure, expected)
    assert [stage.first_failure for stage in result.stages] == approx(first_failures, rel=1e-6)


def test_without_a_chain_an_estimate_needs_a_plant_that_settles(monkeypatch):
    def no_knowledge(mission, times, work):
        return mttf_integral.HazardBounds(0 * times, np.full(len(times), np.inf), False)

    monkeypatch.setattr(mttf_integral, "hazard_bounds", no_knowledge)
    settled = ftree.timeline(ftree.build(pump_pair() | BasicEvent("c", exponential(1e-8))))
    expected = approx(1 / (2e-8 / 0.1003 + 1e-8), rel=0.01)
    assert settled.mission.mean_time_to_failure[:2] == (expected, "estimate")
    worn = ftree.timeline(ftree.build(pump_pair() | BasicEvent("lining", weibull(43800, 3))))
    assert worn.mission.mean_time_to_failure.method == "lower bound"
    assert 'wear out or are never restored: "lining"' in worn.warnings[0]
