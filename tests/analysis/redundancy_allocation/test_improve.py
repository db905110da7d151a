"""Plans of spares, compared with trying every plan and with closed forms."""

import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import ftree
from ftree.analysis.redundancy_allocation import search
from support.outside import assert_valid_open_psa
from support.systems import random_structure, toml, unit


@pytest.fixture
def load_system(save):
    def load(elements, blocks, **settings):
        return ftree.load(save(toml(elements, blocks, **settings), "s.toml"))

    return load


def evaluate_every_plan(elements, blocks, max_spares):
    """Return the cost, mass and reliability of each plan of hot spares, from a truth table."""
    plans = np.array(list(itertools.product(range(max_spares + 1), repeat=len(elements))))
    q = np.array([1 - element["reliability"] for element in elements.values()]) ** (plans + 1)
    top, reliabilities = list(blocks)[-1], 0
    for state in itertools.product([False, True], repeat=len(elements)):
        works = dict(zip(elements, state, strict=True))
        for name, block in blocks.items():
            works[name] = sum(works[member] for member in block["parallel"]) >= block["need"]
        if works[top]:
            reliabilities += np.where(state, 1 - q, q).prod(axis=1)
    costs = plans @ [element["cost"] for element in elements.values()]
    masses = plans @ [element["mass"] for element in elements.values()]
    return costs, masses, reliabilities


@pytest.mark.parametrize("branch_and_bound", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_the_exact_search_finds_the_best_plan(load_system, monkeypatch, seed, branch_and_bound):
    if branch_and_bound:
        monkeypatch.setattr(search, "MOST_PLANS_FOR_A_PART", 0)
    elements, blocks = random_structure(seed, repeats=seed % 2, size=6)
    model = load_system(elements, blocks)
    costs, masses, reliabilities = evaluate_every_plan(elements, blocks, max_spares=2)
    rng = random.Random(seed)
    budget, most_mass = rng.choice([3, 6.5, 11]), rng.choice([5, 9, 1000])
    options = {"max_spares": 2, "limits": {"mass": most_mass} if most_mass < 1000 else None}
    is_light = masses <= most_mass

    best = ftree.improve(model, budget=budget, **options)
    assert best.optimal is True
    assert best.cost <= budget
    highest = reliabilities[(costs <= budget) & is_light].max()
    assert best.reliability_after == approx(highest, abs=1e-12)
    assert ftree.analyze(best.improved).reliability == approx(best.reliability_after, abs=1e-12)

    largest_gain = reliabilities[is_light].max() - reliabilities[0]
    target = reliabilities[0] + rng.uniform(0.3, 0.95) * largest_gain
    cheapest = ftree.improve(model, target=float(target), **options)
    assert (cheapest.met, cheapest.optimal) == (True, True)
    assert cheapest.cost == costs[(reliabilities >= target) & is_light].min()

    for method in ("weakest-first", "gain-per-cost"):
        greedy = ftree.improve(model, budget=budget, method=method, **options)
        assert greedy.optimal is False
        assert greedy.reliability_after <= best.reliability_after + 1e-12
        assert len(greedy.steps) == sum(greedy.spares.values())


@pytest.mark.parametrize("seed", range(8))
def test_the_best_plan_is_found_with_repair_and_time_redundancy(load_system, seed):
    rng = random.Random(seed)
    elements = {
        name: unit(rng.uniform(1e-3, 1e-2), 10 ** rng.uniform(-1.5, 1), cost=rng.randint(1, 3))
        for name in "abcd"
    }
    settings = {"mission_time": 100}
    if seed % 4:
        settings["max_interruption"] = 1

    affordable_reliabilities = []
    for plan in itertools.product([0, 1], repeat=4):
        doubled = list(itertools.compress(elements, plan))
        if sum(elements[name]["cost"] for name in doubled) > 4:
            continue
        spares = {f"{name}2": elements[name] for name in doubled}
        blocks = {
            f"{name}-pair": {"parallel": [name, f"{name}2"], "standby": 0} for name in doubled
        }
        blocks["s"] = {"series": [f"{name}-pair" if name in doubled else name for name in elements]}
        with_spares = load_system(elements | spares, blocks, **settings)
        affordable_reliabilities.append(ftree.analyze(with_spares).reliability)

    model = load_system(elements, {"s": {"series": list(elements)}}, **settings)
    result = ftree.improve(model, budget=4, max_spares=1, spare="cold")
    assert result.optimal is True
    assert result.reliability_after == approx(max(affordable_reliabilities))


def test_the_air_supply_gets_two_fans(run):
    command = "improve", "example:air-supply", "--target", "0.8", "--spare", "cold"
    for method in ("exact", "weakest-first", "gain-per-cost"):
        result = run(*command, "--method", method, "--format", "json").json
        assert (result["spares"], result["cost"]) == ({"e6": 1, "e8": 1}, 2)
        assert result["optimal"] == (method == "exact")
    outputs = "-o", "better.toml", "-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.csv"
    assert run(*command, *outputs).status == 0
    assert ftree.analyze(ftree.load("better.toml")).reliability == approx(0.841595, abs=5e-7)


def test_gains_and_whole_system_redundancy(load_system):
    elements = {"a": unit(2e-3), "b": unit(1e-3)}
    model = load_system(elements, {"s": {"series": ["a", "b"]}}, mission_time=100)
    result = ftree.improve(model, budget=1)
    gains = {gain.measure: gain for gain in result.gains}
    assert gains["reliability"].gain == approx(2 - math.exp(-0.2))
    assert gains["mean_time_to_failure"].after == approx(2 / 3e-3 - 1 / 5e-3)
    assert gains["downtime"].before == approx(100 + math.expm1(-0.3) / 3e-3)
    assert result.strategies[0].whole_system == approx(1 - math.expm1(-0.3) ** 2)
    cold = ftree.improve(model, budget=1, spare="cold").strategies[0]
    assert cold.whole_system == approx(1.3 * math.exp(-0.3))
    assert cold.element_by_element == approx(1.32 * math.exp(-0.3))


def test_a_group_gets_one_more_unit(load_system):
    blocks = {"s": {"parallel": list("abc"), "need": 2, "standby": 0}}
    model = load_system(dict.fromkeys("abc", unit(1e-3)), blocks, mission_time=500)
    result = ftree.improve(model, budget=1)
    assert (result.spares, result.plan[0].ratio) == ({"s": 1}, "2/2")
    assert result.reliability_after == approx(2.5 / math.e)
    assert ftree.analyze(result.improved).reliability == approx(2.5 / math.e)


@pytest.mark.parametrize("spare", ["hot", "warm", "cold"])
def test_the_coke_tree_with_costs_from_a_table(run, save, spare):
    costs = save("Код;Стоимость\nD1;50\nD2;0,5", "costs.csv")
    command = "improve", "example:coke", "--data", costs, "--budget", "6", "--spare", spare
    result = run(*command, "--format", "json", "-o", "better.xml").json
    assert "D2" in result["spares"]
    assert "D1" not in result["spares"]
    assert result["optimal"] is True
    written = ftree.analyze(ftree.load("better.xml"))
    assert 1 - written.probability == approx(result["reliability_after"])
    assert_valid_open_psa(Path("better.xml").read_bytes())


def test_a_target_out_of_reach_gives_the_best_possible_plan(run):
    command = "improve", "example:bridge", "--target", "0.999999", "--max-spares", "1"
    output = run(*command, "--format", "json")
    assert (output.status, output.json["met"], output.json["cost"]) == (4, False, 5)
    assert output.json["reliability_after"] == approx(np.polyval([2, -5, 2, 2, 0, 0], 0.99))
    assert "out of reach" in output.err
    assert "already meets" in run("improve", "example:bridge", "--target", "0.9").out


def test_a_search_that_is_cut_short_does_not_claim_the_optimum(monkeypatch):
    monkeypatch.setattr(search, "MOST_PLANS", 0)
    result = ftree.improve(ftree.load("example:air-supply"), budget=6)
    assert result.optimal is False
    assert "a better plan may exist" in result.warnings[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("example:bridge", "Give a reliability with --target"),
        ("example:bridge --target 80", "from 0 to 1"),
        ("example:bridge --budget 1 --limit mass=5", 'No element has a "mass"'),
        ("example:bridge --budget 1 --limit cost=5", "Give it with --budget"),
        ("example:bridge --budget 1 --spare cold --standby 0.3", "warm"),
        ("example:coke-modernised --budget 1", "ftree timeline"),
        ("m.txt --budget 1", "not coherent"),
    ],
)
def test_a_wrong_call_is_refused(run, save, arguments, message):
    save("T = a & ~b\na = 0.1\nb = 0.1", "m.txt")
    output = run("improve", *arguments.split())
    assert output.status == 2
    assert message in output.err


@pytest.mark.parametrize("cost", ["-1", "much"])
def test_a_wrong_cost_names_its_event(save, cost):
    model = ftree.load(save(f'T = a | b\na = 0.5 {{cost="{cost}"}}\nb = 0.01', "t.txt"))
    with pytest.raises(ftree.ModelError) as caught:
        ftree.improve(model, budget=1)
    (problem,) = caught.value.problems
    assert (problem.code, problem.element) == ("invalid-value", ("basic-event", "a"))


@pytest.mark.parametrize("spare", ["hot", "cold"])
@pytest.mark.parametrize(
    "block",
    [
        {"parallel": ["a", "b"], "crews": 2},
        {"parallel": ["a", "b"], "crews": 1},
        {"series": ["a", "b"], "crews": 1},
    ],
)
def test_the_written_model_has_the_spares_and_the_mission_time(run, save, block, spare):
    file = save(toml(dict.fromkeys("ab", unit(0.01, 0.1)), {"s": block}, mission_time=5), "s.toml")
    options = "--budget", 2, "--spare", spare, "--mission-time", 100
    result = run("improve", file, *options, "--format", "json", "-o", "b.toml").json
    assert (result["cost"], result["optimal"]) == (2, True)
    expected = approx(result["reliability_after"])
    assert ftree.analyze(ftree.load("b.toml")).reliability == expected
    assert result["gains"][0]["after"] == expected
    is_warned = any("wait as that group" in text for text in result["warnings"])
    assert is_warned == (spare == "cold" and "s" in result["spares"])


def test_a_group_keeps_the_cost_of_the_event_that_it_replaces(save):
    tree = save('T = B | V\nB = 0.5 {cost="100"}\nV = 0.01', "t.txt")
    blocks = {"B": {"parallel": ["a", "b"], "standby": 0}}
    group = save(toml(dict.fromkeys("ab", unit(1e-3)), blocks), "g.toml")
    assert ftree.improve(ftree.load(tree, data=group), budget=2).spares == {"V": 2}
