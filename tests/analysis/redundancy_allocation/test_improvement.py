"""Plans of spares, against trying every plan."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx

import ftree
from ftree.analysis.redundancy_allocation import search as searches
from support.outside import assert_valid_open_psa
from support.systems import random_structure, toml, unit


def every_plan(elements, blocks, most):
    """Each plan's cost, mass and reliability with hot spares, by the table of all states."""
    plans = np.array(list(itertools.product(range(most + 1), repeat=len(elements))))
    failing, total = (
        np.array([1 - own["reliability"] for own in elements.values()]) ** (plans + 1),
        0,
    )
    for state in itertools.product([False, True], repeat=len(elements)):
        works = dict(zip(elements, state, strict=True))
        for name, block in blocks.items():
            works[name] = sum(works[own] for own in block["parallel"]) >= block["need"]
        total = total + works[name] * np.where(state, 1 - failing, failing).prod(axis=1)
    return *(plans @ [own[key] for own in elements.values()] for key in ("cost", "mass")), total


@pytest.mark.parametrize("branching", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_the_exact_search_finds_the_best_of_all_plans(save, monkeypatch, seed, branching):
    if branching:
        monkeypatch.setattr(searches, "_MOST_OPTIONS", 0)
    elements, blocks = random_structure(seed, repeats=seed % 2, size=6)
    model, (costs, masses, values) = (
        ftree.load(save(toml(elements, blocks), "s.toml")),
        every_plan(elements, blocks, 2),
    )
    rng = random.Random(seed)
    budget, mass = rng.choice([3, 6.5, 11]), rng.choice([5, 9, 1000])
    options = {"max_spares": 2, "limits": {"mass": mass} if mass < 1000 else None}
    best = ftree.improve(model, budget=budget, **options)
    assert (best.optimal, best.cost <= budget) == (True, True)
    assert best.reliability_after == approx(
        values[(costs <= budget) & (masses <= mass)].max(), abs=1e-12
    )
    assert ftree.analyze(best.improved).reliability == approx(best.reliability_after, abs=1e-12)
    target = values[0] + rng.uniform(0.3, 0.95) * (values[masses <= mass].max() - values[0])
    cheapest = ftree.improve(model, target=float(target), **options)
    assert (cheapest.met, cheapest.optimal) == (True, True)
    assert cheapest.cost == costs[(values >= target) & (masses <= mass)].min()
    for method in ("weakest-first", "gain-per-cost"):
        quick = ftree.improve(model, budget=budget, method=method, **options)
        assert (quick.optimal, quick.reliability_after <= best.reliability_after + 1e-12) == (
            False,
            True,
        )
        assert len(quick.steps) == sum(quick.spares.values())


@pytest.mark.parametrize("seed", range(8))
def test_with_repair_and_time_redundancy_too(save, seed):
    rng = random.Random(seed)
    elements = {
        n: unit(rng.uniform(1e-3, 1e-2), 10 ** rng.uniform(-1.5, 1), cost=rng.randint(1, 3))
        for n in "abcd"
    }
    settings, values = {"mission_time": 100, **({"max_interruption": 1} if seed % 4 else {})}, {}
    for plan in itertools.product([0, 1], repeat=4):
        doubled = [name for name, count in zip(elements, plan, strict=True) if count]
        pairs = {f"{n}-pair": {"parallel": [n, f"{n}2"], "standby": 0} for n in doubled}
        series = {"series": [n + "-pair" * (n in doubled) for n in elements]}
        text = toml(
            elements | {f"{n}2": elements[n] for n in doubled}, pairs | {"s": series}, **settings
        )
        cost = sum(elements[name]["cost"] for name in doubled)
        values[cost] = max(
            values.get(cost, 0), ftree.analyze(ftree.load(save(text, "s.toml"))).reliability
        )
    model = ftree.load(
        save(toml(elements, {"s": {"series": list(elements)}}, **settings), "s.toml")
    )
    found = ftree.improve(model, budget=4, max_spares=1, spare="cold")
    assert (found.optimal, found.reliability_after) == (
        True,
        approx(max(v for c, v in values.items() if c <= 4)),
    )


def test_the_air_supply_gets_two_fans(run):
    words = "improve", "example:air-supply", "--target", "0.8", "--spare", "cold"
    for method in ("exact", "weakest-first", "gain-per-cost"):
        found = run(*words, "--method", method, "--format", "json").json
        assert (found["spares"], found["cost"], found["optimal"]) == (
            {"e6": 1, "e8": 1},
            2,
            method == "exact",
        )
    assert (
        run(
            *words, "-o", "better.toml", "-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.csv"
        ).status
        == 0
    )
    assert ftree.analyze(ftree.load("better.toml")).reliability == approx(0.841595, abs=5e-7)


def test_gains_and_whole_system_redundancy(save):
    model = ftree.load(
        save(
            toml(
                {"a": unit(2e-3), "b": unit(1e-3)}, {"s": {"series": ["a", "b"]}}, mission_time=100
            ),
            "s.toml",
        )
    )
    result = ftree.improve(model, budget=1)
    gains = {own.measure: own for own in result.gains}
    assert gains["reliability"].gain == approx(2 - math.exp(-0.2))
    assert gains["mean_time_to_failure"].after == approx(2 / 3e-3 - 1 / 5e-3)
    assert gains["downtime"].before == approx(100 + math.expm1(-0.3) / 3e-3)
    assert result.strategies[0].whole_system == approx(1 - math.expm1(-0.3) ** 2)
    cold = ftree.improve(model, budget=1, spare="cold").strategies[0]
    assert (cold.whole_system, cold.element_by_element) == approx(
        (1.3 * math.exp(-0.3), 1.32 * math.exp(-0.3))
    )


def test_a_group_gets_one_more_unit(save):
    blocks = {"s": {"parallel": list("abc"), "need": 2, "standby": 0}}
    model = ftree.load(
        save(toml(dict.fromkeys("abc", unit(1e-3)), blocks, mission_time=500), "s.toml")
    )
    result = ftree.improve(model, budget=1)
    assert (result.spares, result.plan[0].ratio) == ({"s": 1}, "2/2")
    assert [result.reliability_after, ftree.analyze(result.improved).reliability] == approx(
        [2.5 / math.e] * 2
    )


@pytest.mark.parametrize("spare", ["hot", "warm", "cold"])
def test_the_coke_tree_with_costs_from_a_table(run, save, spare):
    costs = save("Код;Стоимость\nD1;50\nD2;0,5", "costs.csv")
    words = "improve", "example:coke", "--data", costs, "--budget", "6", "--spare", spare
    found = run(*words, "--format", "json", "-o", "better.xml").json
    assert ("D2" in found["spares"], "D1" in found["spares"], found["optimal"]) == (
        True,
        False,
        True,
    )
    assert 1 - ftree.analyze(ftree.load("better.xml")).probability == approx(
        found["reliability_after"]
    )
    with open("better.xml", "rb") as file:
        assert_valid_open_psa(file.read())


def test_a_target_out_of_reach_gives_the_best_that_can_be_had(run):
    done = run(
        "improve", "example:bridge", "--target", "0.999999", "--max-spares", "1", "--format", "json"
    )
    assert (done.status, done.json["met"], done.json["cost"]) == (4, False, 5)
    assert done.json["reliability_after"] == approx(np.polyval([2, -5, 2, 2, 0, 0], 0.99))
    assert "out of reach" in done.err
    assert "already meets" in run("improve", "example:bridge", "--target", "0.9").out


def test_a_search_that_is_cut_short_does_not_claim_the_optimum(monkeypatch):
    monkeypatch.setattr(searches, "_MOST_PLANS", 0)
    result = ftree.improve(ftree.load("example:air-supply"), budget=6)
    assert (result.optimal, "a better plan may exist" in result.warnings[-1]) == (False, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("example:bridge", "give a --target"),
        ("example:bridge --target 80", "from 0 to 1"),
        ("example:bridge --budget 1 --limit mass=5", 'no element has a "mass"'),
        ("example:bridge --budget 1 --spare cold --standby 0.3", "warm"),
        ("example:coke-modernised --budget 1", "ftree timeline"),
        ("m.txt --budget 1", "not coherent"),
    ],
)
def test_a_wrong_call(run, save, words, message):
    save("T = a & ~b\na = 0.1\nb = 0.1", "m.txt")
    done = run("improve", *words.split())
    assert (done.status, message in done.err) == (2, True), done.err


@pytest.mark.parametrize("spare", ["hot", "cold"])
@pytest.mark.parametrize(
    "block",
    [
        {"parallel": ["a", "b"], "crews": 2},
        {"parallel": ["a", "b"], "crews": 1},
        {"series": ["a", "b"], "crews": 1},
    ],
)
def test_the_written_model_is_the_plan_at_the_plans_time(run, save, block, spare):
    file = save(toml(dict.fromkeys("ab", unit(0.01, 0.1)), {"s": block}, mission_time=5), "s.toml")
    words = (
        "--budget",
        2,
        "--spare",
        spare,
        "--mission-time",
        100,
        "--format",
        "json",
        "-o",
        "b.toml",
    )
    found = run("improve", file, *words).json
    assert (found["cost"], found["optimal"]) == (2, True)
    again = ftree.analyze(ftree.load("b.toml")).reliability
    assert [again, found["gains"][0]["after"]] == approx([found["reliability_after"]] * 2)
    assert any("wait as that group" in own for own in found["warnings"]) == (
        spare == "cold" and "s" in found["spares"]
    )


def test_a_group_keeps_the_cost_of_the_event_that_it_replaces(save):
    tree = save('T = B | V\nB = 0.5 {cost="100"}\nV = 0.01', "t.txt")
    group = save(
        toml(dict.fromkeys("ab", unit(1e-3)), {"B": {"parallel": ["a", "b"], "standby": 0}}),
        "g.toml",
    )
    assert ftree.improve(ftree.load(tree, data=group), budget=2).spares == {"V": 2}
