"""Repaired and tested parts, compared with closed forms, a joint Markov chain and a simulation."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

import ftree
from ftree import BasicEvent, Change, Gate, Parameter, Stage, periodic_test, repairable
from ftree.analysis.phased_mission import outcomes
from ftree.domain.evaluation.evaluator import Evaluator
from support.plants import EVENTS, Plant
from support.xml import TIME, alignment, document, event, gate, phase, ref, setting, tag

# The joint states of the four events of a plant, where 1 is failed.
STATES = list(itertools.product((0, 1), repeat=len(EVENTS)))
STATE_COUNT = len(STATES)
# The arguments of <periodic-test> without the time, in each of its three forms.
TESTED_LAWS = [
    (2e-3, 90, 40),
    (2e-3, 0.05, 90, 0),
    (2e-3, 8e-3, 0.05, 90, 40, 0.05, 12, 0, 0.8, 0.1),
    (2e-3, 8e-3, 0.05, 90, 40, 0.05, 12, 1, 0.8, 0.1),
    (2e-3, 8e-3, 0.05, 90, 40, 0.05, 0, 1, 0.8, 0.0),
]


def random_law_with_repair(rng):
    if rng.random() < 0.3:
        return "exponential", rng.uniform(1e-4, 3e-3)
    return "GLM", 0.0, rng.uniform(1e-4, 5e-3), rng.choice([0.01, 0.1, 2.0])


def renewal_matrix(renewed_events):
    """Return the transition matrix that makes these events work."""
    matrix = np.zeros((STATE_COUNT, STATE_COUNT))
    for row, state in enumerate(STATES):
        after = [
            0 if name in renewed_events else is_failed
            for name, is_failed in zip(EVENTS, state, strict=True)
        ]
        matrix[row, STATES.index(tuple(after))] = 1
    return matrix


def transition_rates(segment):
    rates = np.zeros((STATE_COUNT, STATE_COUNT))
    for name in segment.birth_times:
        position, law = EVENTS.index(name), segment.definitions[name]
        failure_rate, repair_rate = law[2:] if law[0] == "GLM" else (law[1], 0)
        bit = 1 << (len(EVENTS) - 1 - position)
        for row, state in enumerate(STATES):
            rates[row, row ^ bit] = repair_rate if state[position] else failure_rate
    return rates


def solve_joint_chain(plant):
    """Return the time down, the number of failures, and the probability of any failure."""
    distribution = np.eye(STATE_COUNT)[0]
    # The same distribution, restricted to the paths on which the top event has never been true.
    never_failed = distribution
    was_down, birth_times = np.zeros(STATE_COUNT, bool), {}
    downtime = failures = 0
    for segment in plant.segments():
        is_down, hours = plant.truth_table(segment).ravel(), segment.end - segment.start
        renewal = renewal_matrix(
            [name for name in EVENTS if segment.birth_times.get(name) != birth_times.get(name)]
        )
        failures += (distribution * ~was_down) @ renewal @ is_down

        rates = transition_rates(segment)
        generator = rates - np.diag(rates.sum(axis=1))
        # Two more columns accumulate the time down and the number of failures.
        with_totals = np.pad(generator, (0, 2))
        with_totals[:-2, -2] = is_down
        with_totals[:-2, -1] = ~is_down * (rates @ is_down)
        at_end = np.append(distribution @ renewal, [0, 0]) @ expm(with_totals * hours)
        distribution = at_end[:-2]
        downtime += at_end[-2]
        failures += at_end[-1]

        staying_up = expm(generator * ~is_down * hours)
        never_failed = (never_failed @ renewal * ~is_down) @ staying_up * ~is_down
        was_down, birth_times = is_down, segment.birth_times
    return downtime, failures, 1 - never_failed.sum()


@pytest.mark.parametrize("negation", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_random_plants_agree_with_their_joint_chain(load, monkeypatch, seed, negation):
    # The mean time to failure is slow, and is not compared here.
    monkeypatch.setattr(outcomes, "mttf_with_repair", lambda *_: None)
    plant = Plant.random(seed, negation, random_law_with_repair)
    result = ftree.timeline(load(plant.xml()))
    mission = result.mission
    downtime, failures, failure_probability = solve_joint_chain(plant)
    assert mission.average_probability * mission.duration == approx(downtime, rel=1e-8)
    assert mission.expected_failures == approx(failures, rel=1e-8)
    if result.repaired:
        # Where the lower bound is 1, no chain is solved.
        assert mission.method == "exact" or mission.interval == (1, 1)
        assert mission.failure_probability == approx(failure_probability, abs=1e-9)


def in_longest_form(law):
    """Return the arguments of a periodic test in the form that states every one."""
    if len(law) == 10:
        return law
    repair_rate = law[1] if len(law) == 4 else math.inf
    return law[0], 0, repair_rate, *law[-2:], 0, 0, 1, 1, 0


def simulate_tested_part(rng, law, end):
    """Return the times at which a tested part goes down and comes back, in turn."""
    rate, rate_in_test, repair_rate, interval, first_test, *details = in_longest_form(law)
    break_probability, test_length, works_in_test, coverage, bad_restart = details
    switches, repair_end, failure_time = [], 0.0, rng.expovariate(rate)
    for test_start in np.arange(first_test, end, interval):
        test_end = test_start + test_length
        if test_start < repair_end:
            continue
        if failure_time > test_start:
            failure_in_test = test_start
            if rng.random() >= break_probability:
                failure_in_test += rng.expovariate(rate_in_test or 1e-99)
            if failure_in_test > test_end:
                if not works_in_test:
                    switches += [test_start, test_end]
                failure_time = test_end + rng.expovariate(rate)
                continue
            failure_time = failure_in_test if works_in_test else test_start
        if rng.random() < coverage:
            repair_end = test_end + rng.expovariate(repair_rate)
            if rng.random() >= bad_restart:
                switches += [failure_time, repair_end]
                failure_time = repair_end + rng.expovariate(rate)
    return [*switches, failure_time]


def simulate_repaired_part(rng, end):
    """Simulate, by thinning, a part that fails five times as often in the last 30 h of each 100."""
    switches, time = [], 0.0
    while (time := time + rng.expovariate(0.02)) < end:
        if time % 100 >= 70 or rng.random() < 0.2:
            repair_end = time + rng.expovariate(0.1)
            switches += [time, repair_end]
            time = repair_end
    return switches


def simulate_mission(rng, law):
    """Return the fraction of 400 h spent down, the number of failures, and whether there is any."""
    machine, tested = simulate_repaired_part(rng, 400), simulate_tested_part(rng, law, 400)
    times = np.unique([0, 70, 100, 170, 200, 270, 300, 370, 400, *machine, *tested])
    times = times[times <= 400]
    middles = (times[:-1] + times[1:]) / 2
    machine_down = np.searchsorted(machine, middles) % 2 == 1
    tested_down = np.searchsorted(tested, middles) % 2 == 1
    is_down = np.where(middles % 100 < 70, machine_down & tested_down, machine_down | tested_down)
    failures = (np.diff(is_down, prepend=False) & is_down).sum()
    return is_down @ np.diff(times) / 400, failures, is_down.any()


@pytest.mark.parametrize("law", TESTED_LAWS)
def test_a_simulation_agrees(load, law):
    def machine_law(rate):
        return tag("GLM", 0, rate, 0.1, TIME)

    stages = (
        phase("a", 0.7, "both"),
        phase("b", 0.3, "one", setting("basic-event", "m", machine_law(0.02))),
    )
    model = load(
        document(
            alignment(*stages, duration=100, cycles=4),
            gate("both", tag("and", ref("m", "t"))),
            gate("one", tag("or", ref("m", "t"))),
            event("m", machine_law(0.004)),
            event("t", tag("periodic-test", *law, TIME)),
        )
    )
    rng = random.Random(1)
    trials = [simulate_mission(rng, law) for _ in range(6000)]
    average, failures, failure_probability = np.mean(trials, axis=0)
    margins = 4 * np.std(trials, axis=0) / math.sqrt(len(trials))
    mission = ftree.timeline(model).mission
    assert mission.average_probability == approx(average, abs=margins[0])
    assert mission.expected_failures == approx(failures, abs=margins[1])
    lower, upper = mission.interval or [mission.failure_probability] * 2
    assert lower - margins[2] <= failure_probability <= upper + margins[2]


@pytest.mark.parametrize("law", TESTED_LAWS)
def test_a_law_cut_into_stages_gives_the_same_curve(load, law):
    original = tag("periodic-test", *law, TIME)
    almost_equal = tag("periodic-test", law[0] * (1 + 1e-15), *law[1:], TIME)
    stages = phase("a", 0.4, None), phase("b", 0.6, None, setting("basic-event", "t", almost_equal))
    cycle = alignment(*stages, duration=20, cycles=30)
    model = load(document(cycle, gate("top", ref("t")), event("t", original)))
    points = ftree.timeline(model).points
    # The law itself gives the value before a test, which is the first point at that time.
    times, first_points = np.unique(points.time, return_index=True)
    curve = points.probability[first_points]
    q, _ = Evaluator(model, times).probabilities(["t"])
    assert curve == approx(q[0], rel=1e-9)
    assert ftree.analyze(model, at=220).probability == approx(curve[times == 220])


def test_one_repaired_part():
    rate, repair_rate, time = 1e-3, 0.1, 87_600
    model = ftree.build(BasicEvent("a", repairable(rate, repair_rate)))
    mission = ftree.timeline(model, mission_time=time).mission
    average = rate / (rate + repair_rate) * (1 - 1 / ((rate + repair_rate) * time))
    assert mission.average_probability == approx(average, rel=1e-10)
    assert mission.expected_failures == approx(rate * time * (1 - average), rel=1e-10)
    assert mission.mean_time_to_failure == (approx(1000), "exact", None)


def test_a_series_of_repaired_parts_is_exact():
    a, b = BasicEvent("a", repairable(1e-3, 0.1)), BasicEvent("b", repairable(2e-3, 0.5))
    mission = ftree.timeline(ftree.build(a | b), mission_time=200).mission
    assert (mission.failure_probability, mission.method) == (approx(-math.expm1(-0.6)), "exact")


@pytest.mark.parametrize(
    ("rate", "levels"), [(5e-5, (0, None)), (5e-6, (1, 1)), (5e-8, (3, 3)), (5e-9, (4, 4))]
)
def test_pfd_pfh_and_their_bands(rate, levels):
    model = ftree.build(BasicEvent("valve", periodic_test(rate, "1y")), mission_time="10y")
    safety, hazard_in_a_year = ftree.timeline(model).safety, rate * 8760
    assert safety.pfd_avg == approx(1 + math.expm1(-hazard_in_a_year) / hazard_in_a_year, rel=1e-9)
    assert safety.pfh == approx(-math.expm1(-hazard_in_a_year) / 8760, rel=1e-9)
    assert (safety.pfd_sil, safety.pfh_sil) == levels


def test_one_out_of_two_gives_the_textbook_third():
    a, b = (BasicEvent(name, periodic_test(1e-8, 1000)) for name in "ab")
    result = ftree.timeline(ftree.build(a & b), mission_time=5000)
    assert result.safety.pfd_avg == approx(1e-10 / 3, rel=1e-4, abs=0)
    assert result.mission.peak_probability == approx(1e-10, rel=1e-4, abs=0)
    assert result.mission.peak_time % 1000 == 0


def test_fixed_probabilities_get_no_band_per_hour():
    safety = ftree.timeline(ftree.build(BasicEvent("a", 1e-3))).safety
    assert (safety.pfd_avg, safety.pfd_sil, safety.pfh_sil) == (approx(1e-3), 2, None)


def test_repair_can_wait_for_a_stage():
    repair_rate = Parameter("repair", 0.0)
    part = BasicEvent("a", repairable(0.01, repair_rate))
    stages = [Stage("run", 0.9), Stage("mend", 0.1, set={repair_rate: 100.0})]
    result = ftree.timeline(ftree.build(Gate("top", part), stages=stages, duration=100, cycles=2))
    after_repair = 0.01 / 100.01
    after_run = 1 - (1 - after_repair) * math.exp(-0.9)
    assert [stage.probability for stage in result.stages] == approx([after_run, after_repair])


def test_a_renewal_restarts_the_tests():
    valve = BasicEvent("v", periodic_test(1e-3, 100))
    model = ftree.build(valve, changes=[Change("new", 130, renew=[valve])])
    assert ftree.analyze(model, at=220).probability == approx(-math.expm1(-0.09))


def test_a_law_that_falls_is_followed_but_not_counted_or_carried(load):
    half_of_repaired = tag("mul", 0.5, tag("GLM", 0, 0.01, 0.1, TIME))
    definitions = gate("top", ref("a")), event("a", half_of_repaired)
    result = ftree.timeline(load(document(*definitions)))
    assert result.points.probability[-1] == approx(0.5 / 11)
    assert (result.mission.expected_failures, result.mission.method) == (None, "upper bound")
    stages = alignment(
        phase("x", 0.5, None), phase("y", 0.5, None, setting("basic-event", "a", 0.1))
    )
    with pytest.raises(ftree.ModelError, match=r"model\.xml:3: .*cannot be carried") as caught:
        ftree.timeline(load(document(*definitions, stages)))
    (problem,) = caught.value.problems
    assert (problem.code, problem.element) == ("falling-law-changes", ("basic-event", "a"))
