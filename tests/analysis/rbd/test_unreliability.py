"""F(T) through repairs, tests, renewals, changes and stages, against closed forms and a chain."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.linalg import expm

import ftree
from ftree.analysis.phased_mission.mission_model import MissionModel
from ftree.analysis.phased_mission.phase_logic import PhaseLogic
from ftree.analysis.phased_mission.reliability.independent_parts import independent_parts
from ftree.analysis.phased_mission.reliability.part_bounds import part_bounds
from ftree.analysis.phased_mission.reliability.work import Work
from ftree.analysis.phased_mission.segments import Schedule
from ftree.engines.boolean.limits import Limits

UNIT = """mission_time = "1000 h"
[elements]
pump = { failure_rate = 1e-3, mttr = 10 }
valve = { failure_rate = 1e-4, mttr = 10 }
[blocks.unit]
series = ["pump", "valve"]
"""
PAIR = """mission_time = "1 y"
[elements]
a = { failure_rate = 1e-4, mttr = 10 }
b = { failure_rate = 1e-4, mttr = 10 }
[blocks.pumps]
parallel = ["a", "b"]
standby = 0.0
"""
BUFFER = 'max_interruption = "20 h"\n'
HOURS = '@model m mission-time="1000 h"\n'


@pytest.fixture
def load(tmp_path):
    def load_texts(*texts):
        paths = []
        for number, text in enumerate(texts):
            paths.append(tmp_path / f"{number}.{'toml' if '[elements]' in text else 'eq'}")
            paths[-1].write_text(text)
        return ftree.load(*paths)

    return load_texts


def only(model, **options):
    (result,) = ftree.analyze(model, **options)
    return result


def verdict(model, requirement, **options):
    return ftree.analyze(model, require=requirement, **options).requirements[0].verdict


@pytest.mark.parametrize("time", [400, 500, 800])
def test_a_change_keeps_the_reliability_of_a_repaired_block(load, time):
    result = only(load(UNIT, '@change overhaul at="500 h", renew="valve"'), at=time)
    assert result.reliability == pytest.approx(math.exp(-1.1e-3 * time))
    assert result.measure == "unavailability"


def test_a_renewal_undoes_no_failure(load):
    overhaul = '@change overhaul at="990 h", renew="pump"\n'
    model = load("stop = pump\nP(pump) = exponential(1e-3)\n" + HOURS + overhaul)
    assert only(model, at=995).reliability == pytest.approx(0.369723, abs=1e-6)
    assert verdict(model, "reliability>=0.95", at=995) == "not met"
    assert only(model, at=900).measure == "unreliability"
    assert only(model, at=990).measure == "unavailability"
    block = load(UNIT.replace(", mttr = 10", ""), overhaul)
    assert only(block).reliability == pytest.approx(0.332871, abs=1e-6)


@pytest.mark.parametrize("change", ["", '@change overhaul at="500 h", renew="valve"'])
def test_time_redundancy_is_an_unreliability_with_or_without_a_change(load, change):
    changes = [change] if change else []
    assert only(load(UNIT, *changes)).unreliability.value == pytest.approx(0.667129, abs=1e-6)
    result = only(load(BUFFER + UNIT, *changes))
    assert result.measure == "unreliability"
    assert result.probability == result.unreliability.value == pytest.approx(0.0902861, abs=1e-7)
    assert result.time_redundancy.strict == pytest.approx(math.exp(-1.1 * math.exp(-2)))


def test_the_design_method_alone_meets_no_requirement(load):
    model = load(BUFFER + UNIT)
    verdicts = [verdict(model, f"reliability>={limit}") for limit in (0.8, 0.9, 0.95)]
    assert verdicts == ["met", "undecided", "not met"]
    assert verdict(model, "probability<=0.1") == "undecided"


def test_a_repaired_standby_pair_is_exact_in_a_timeline(load):
    mission = ftree.timeline(load(PAIR)).mission
    assert (mission.failure_probability, mission.method) == (pytest.approx(8.729e-4, 1e-4), "exact")
    assert only(load(PAIR)).reliability == pytest.approx(1 - mission.failure_probability, 1e-12)


def test_a_group_is_followed_through_the_laws_of_its_lives(load):
    first_half = only(load(PAIR), mission_time=4380).reliability
    renewal = '@change out at="4380 h", renew="pumps-group"\n'
    assert only(load(PAIR, renewal)).reliability == pytest.approx(first_half**2, 1e-12)
    result = only(load(PAIR, renewal + "@set a = 1"))
    assert result.reliability == pytest.approx(first_half * math.exp(-0.438))


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        ("top = a\nP(a) = GLM(0.1, 1e-3, 0)", "unreliability"),
        ("top = a\nP(a) = GLM(0, 1e-3, 0.1)", "unavailability"),
        ("top = a & ~b\nP(a) = exponential(1e-3)\nP(b) = 0.1", "unreliability"),
        ("top = a & ~b\nP(a) = exponential(1e-3)\nP(b) = exponential(1e-3)", "unavailability"),
        ("top = b | a & ~b\nP(a) = exponential(1e-3)\nP(b) = exponential(1e-3)", "unreliability"),
        ("top = a\nP(a) = sub(1, exponential(1e-3))", "unavailability"),
        ("top = a\nP(a) = add(0.1, mul(0.5, exponential(1e-3)))", "unreliability"),
    ],
)
def test_the_measure(load, text, measure):
    model = load(HOURS + text)
    assert only(model).measure == only(model, only="probability").measure == measure


def test_a_negated_failure_undoes_no_earlier_top_event(load):
    model = load(HOURS + "top = a & ~b\nP(a) = exponential(1e-3)\nP(b) = exponential(3e-3)")
    assert only(model).unreliability.value == pytest.approx(-math.expm1(-4) / 4)


@pytest.mark.parametrize(
    ("before", "after", "measure", "unreliability"),
    [
        (0.3, 0.1, "unavailability", 0.3),
        (ftree.exponential(1e-3), ftree.exponential(3e-3), "unreliability", -math.expm1(-2)),
    ],
)
def test_a_changed_law(before, after, measure, unreliability):
    event = ftree.BasicEvent("a", before)
    model = ftree.build(event, changes=[ftree.Change("new", at=500, set={event: after})])
    result = only(model, at=1000)
    assert (result.measure, result.unreliability.value) == (measure, pytest.approx(unreliability))


def test_a_change_at_the_very_moment_counts():
    event = ftree.BasicEvent("a", 0.1)
    model = ftree.build(event, changes=[ftree.Change("new", at=500, set={event: 0.4})])
    assert only(model, at=500).unreliability.value == pytest.approx(0.4)
    assert only(model, mission_time=500).unreliability.value == pytest.approx(0.1)


def test_wear_beside_repair_gives_close_bounds_and_three_verdicts(load):
    text = HOURS + "top = a & b\nP(b) = GLM(0, 1e-3, 0.1)\nP(a) = "
    exact = only(load(text + "exponential(1e-3)")).reliability
    model = load(text + "Weibull(1000, 1, 0)")
    result = only(model)
    lower, upper = result.reliability_interval
    assert result.reliability is None
    assert lower < exact < upper < lower * 1.01
    limits = exact - 0.01, exact, exact + 0.01
    verdicts = [verdict(model, f"reliability>={limit}") for limit in limits]
    assert verdicts == ["met", "undecided", "not met"]


def chain_unreliability(rates, resets, is_failed):
    """Follow two-state parts for 10 steps of 100 h. `resets` has the steps that restore each."""
    states = list(itertools.product((0, 1), repeat=len(rates)))
    generator = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for part, value in enumerate(state):
            generator[row, row] -= rates[part][value]
            other = (*state[:part], 1 - value, *state[part + 1 :])
            if not is_failed(other):
                generator[row, states.index(other)] += rates[part][value]
    step, alive = expm(100 * generator), np.eye(len(states))[0]
    for number in range(10):
        restored = np.zeros_like(alive)
        for state, probability in zip(states, alive, strict=True):
            new = tuple(value * (number not in resets[part]) for part, value in enumerate(state))
            restored[states.index(new)] += probability
        alive = restored @ step
    return 1 - alive.sum()


@pytest.mark.parametrize("seed", range(12))
def test_random_models_agree_with_a_chain(load, seed):
    generator = random.Random(seed)
    rates, resets, lines = [], [], []
    for part in range(5):
        rate, every = generator.uniform(1e-4, 1e-3), generator.randint(2, 4)
        law, repair_rate, steps = generator.choice(
            [
                (f"exponential({rate})", 0, ()),
                (f"GLM(0, {rate}, 0.05)", 0.05, ()),
                (f"periodic-test({rate}, {100 * every}, 100)", 0, range(1, 10, every)),
            ]
        )
        lines.append(f"P(e{part}) = {law}")
        if not steps and generator.random() < 0.4:
            lines.append(f'@change c{part} at="{100 * every} h", renew="e{part}"')
            steps = (every,)
        rates.append((rate, repair_rate))
        resets.append(steps)
    cut_sets = [[part, generator.choice([*range(part), *range(part + 1, 5)])] for part in range(5)]
    formula = " | ".join(f"e{first} & e{second}" for first, second in cut_sets)
    model = load(HOURS + "\n".join([f"top = {formula}", *lines]))
    expected = chain_unreliability(
        rates, resets, lambda state: any(state[a] and state[b] for a, b in cut_sets)
    )
    assert only(model).reliability == pytest.approx(1 - expected, 1e-9)
    assert ftree.timeline(model).mission.failure_probability == pytest.approx(expected, 1e-9)

    mission = MissionModel(Schedule(model, 1000, 1000), PhaseLogic(model, Limits()), "top")
    bounds = [
        part_bounds(mission, terms, np.array([1000.0]), Work(1e9))
        for terms in independent_parts(mission)
    ]
    hazard = -math.log1p(-expected)
    assert sum(part.lower[0] for part in bounds) <= hazard * (1 + 1e-9)
    assert hazard * (1 - 1e-9) <= sum(part.upper[0] for part in bounds) < 2 * hazard


def test_a_test_that_breaks_the_part_counts(load):
    law = "periodic-test(1e-4, 2e-3, 0.1, 300, 100, 0.05, 10, 1, 0.9, 0.1, t)"
    result = only(load(HOURS + f"top = a\nP(a) = {law}"), mission_time=950)
    assert result.reliability == pytest.approx(0.95**3 * math.exp(-920e-4 - 30 * 2e-3))


def test_a_hand_method_says_when_it_finds_no_reliability(load):
    model = load(UNIT.replace(", mttr = 10", ""), '@change overhaul at="990 h", renew="pump"')
    (explanation,) = only(model, explain="enumeration").explanations
    assert "not the reliability" in explanation.steps[0].text
