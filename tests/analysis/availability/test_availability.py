"""Repairable systems: published values, closed forms, and each method against the others."""

import math
import random

import numpy as np
import pytest
from pytest import approx

import ftree
from ftree.analysis.availability import solver
from ftree.engines.markov import steady, transient
from support.systems import erlang, random_plant, toml, unit

PAIR = {"parallel": ["a", "b"], "crews": 1}


@pytest.fixture
def system(save):
    """Load a block diagram from its elements, its blocks and its settings."""
    return lambda *parts, **settings: ftree.load(save(toml(*parts, **settings), "system.toml"))


@pytest.mark.parametrize("r", [0.01, 0.2, 1e-7])
def test_a_hot_pair_in_series_with_an_element(system, r):
    model = system(dict.fromkeys("abc", unit(r, 1)), {"pair": PAIR, "s": {"series": ["pair", "c"]}})
    result = ftree.availability(model)

    def value(*coefficients):
        """Evaluate a polynomial in r, the ratio of the failure rate to the repair rate."""
        return np.polyval(coefficients[::-1], r)

    assert (result.method, result.states) == ("exact", 5)
    assert result.unavailability == approx(value(0, 2, 9) / value(2, 7, 9), rel=1e-12, abs=0)
    assert r * result.mtbf == approx(value(2, 5) / value(2, 9), rel=1e-12)
    low, high = value(1, 2) / value(1, 3, 4), value(1, 3, 2) / value(1, 4, 7, 2)
    assert result.bounds["availability"] == approx((low, high), rel=1e-12)
    low, high = value(1, 2) / value(1, 4), value(1, 3, 2) / value(1, 5, 2)
    assert result.bounds["mtbf"] == approx((low / r, high / r), rel=1e-12)


def test_the_example_of_the_pair(run):
    result = run("availability", "example:pair-and-element", "--format", "json").json
    assert (result["availability"], *result["bounds"]["availability"]) == approx(
        (0.9899078, 0.9899068, 0.9899087), abs=5e-8
    )
    assert (result["mtbf"], *result["bounds"]["mtbf"]) == approx(
        (98.0861, 98.0769, 98.0956), abs=5e-5
    )
    assert (result["mttr"], sum(group["share"] for group in result["groups"])) == approx((1, 1))
    rates = np.array([[0.03, -0.02], [-1, 1.02]])
    assert result["mttff"] == approx(np.linalg.solve(rates, [1, 1])[0], rel=1e-9)


def test_groups_given_by_their_figures(system):
    rows = zip(
        (0.9982, 0.9942, 0.9979, 0.9976),
        (1751.55, 1089.38, 1638.59, 1055.85),
        (0.9960, 0.9858, 0.9958, 0.9922),
        strict=True,
    )
    groups = {
        f"g{i}": dict(zip(("availability", "mtbf", "p0"), row, strict=True))
        for i, row in enumerate(rows)
    }
    for model, up, mtbf, mttr in (
        (ftree.load("example:four-groups"), (0.96301, 0.96344), (37.793, 38.299), 1.452),
        (
            system({}, {**groups, "s": {"series": list(groups)}}),
            (0.98800, 0.98814),
            (328.27, 332.58),
            3.989,
        ),
    ):
        result = ftree.availability(model)
        assert (result.method, result.bounds["availability"]) == ("bounds", approx(up, abs=5e-6))
        assert (*result.bounds["mtbf"], result.mttr) == approx((*mtbf, mttr), rel=2e-5, abs=5e-4)


WARM = {"failure_rate": 0.01, "repair": erlang(2, 0.5)}


@pytest.mark.parametrize(
    ("elements", "blocks", "expected"),
    [
        (
            {"a": unit(0.02, 0.5), "b": unit(0.02, 0.5), "c": unit(0.01, 1)},
            {"pair": {"parallel": ["a", "b"]}, "s": {"series": ["pair", "c"], "crews": 1}},
            (0.98583976, 87.3016),
        ),
        (
            {"a": unit(0.03, 0.6), "b": unit(0.04, 0.8)},
            {"s": PAIR | {"priority": "last-come"}},
            (0.99547511, 314.2857),
        ),
        ({"a": WARM, "b": WARM}, {"s": PAIR | {"standby": 0.5}}, (0.99828317, 1750.165)),
        (None, None, (0.99422366, 1089.306)),
    ],
)
def test_single_groups_with_one_crew(system, elements, blocks, expected):
    result = ftree.availability(
        system(elements, blocks) if elements else ftree.load("example:erlang-standby")
    )
    assert (result.availability, result.mtbf) == (
        approx(expected[0], abs=5e-9),
        approx(expected[1], rel=5e-7),
    )


@pytest.mark.parametrize("sparse", [False, True])
def test_tiny_unavailability_keeps_its_digits_and_identical_units_merge(
    system, monkeypatch, sparse
):
    monkeypatch.setattr(steady, "_MOST_DENSE", 0 if sparse else 400)
    units = {f"e{i}": unit(1e-5, 1) for i in range(40)}
    result = ftree.availability(
        system(units, {"s": {"parallel": list(units), "need": 37, "crews": 2}})
    )
    weights = np.cumprod([1, *((40 - i) * 1e-5 / min(i + 1, 2) for i in range(4))])
    assert (result.states, result.unavailability) == (
        5,
        approx(weights[-1] / weights.sum(), rel=1e-9, abs=0),
    )
    assert result.unavailability < 1e-14


@pytest.mark.parametrize("seed", range(25))
def test_merging_and_the_sparse_solvers_change_nothing(system, monkeypatch, seed):
    elements, blocks = random_plant(
        seed, phases=seed % 3 == 0, groups=(2,), sizes=(1, 2, 2, 3)[: 3 + bool(seed % 3)]
    )
    twin = {f"t{name}": laws for name, laws in elements.items() if name.startswith("e0")}
    blocks |= {
        "twin": blocks["g0"] | {"parallel": list(twin)},
        "plant": {"series": ["g0", "g1", "twin"]},
    }
    if seed % 2:
        blocks["plant"] = {"parallel": ["g0", "g1", "twin"], "need": 2}
    plain = ftree.availability(system(elements | twin, blocks, mission_time=300))
    rng = random.Random(seed)
    # Slightly different rates stop identical units from being merged.
    unlike = {
        name: {
            key: law | {"rate": law["rate"] * (1 + 1e-11 * rng.random())}
            for key, law in laws.items()
        }
        for name, laws in (elements | twin).items()
    }
    monkeypatch.setattr(steady, "_MOST_DENSE", 1)
    monkeypatch.setattr(transient, "_MOST_DENSE", 1)
    apart = ftree.availability(system(unlike, blocks, mission_time=300))
    assert apart.states > plain.states
    for key in ("unavailability", "mtbf", "mttff", "reliability"):
        assert getattr(apart, key) == approx(getattr(plain, key), rel=1e-7), key
    assert np.array(apart.curve) == approx(np.array(plain.curve), abs=1e-8)
    shares = [group.share for group in plain.groups]
    assert [group.share for group in apart.groups] == approx(shares)


def test_a_long_chain_that_mixes_slowly(system):
    size = 600
    steps = [[a, b, 1.0] for i in range(size - 1) for a, b in ((i, i + 1), (i + 1, i))]
    graph = {"up": list(range(size - 1)), "down": [size - 1], "transitions": steps}
    result = ftree.availability(system({}, {"walk": graph}, mission_time=10))
    assert (result.unavailability, result.mttff) == approx(
        (1 / size, size * (size - 1) / 2), rel=1e-8
    )


def test_the_simulation_covers_the_exact_chain(system):
    misses = []
    for seed in range(24):
        model = system(
            *random_plant(seed, seed % 2, 0.25, groups=(2,), sizes=(1, 2, 2, 3)), mission_time=5
        )
        convention = {"while_down": "run" if seed % 3 == 0 else "stop"}
        exact = ftree.availability(model, **convention)
        result = ftree.availability(
            model, method="simulation", samples=4000, seed=seed, **convention
        )
        for key in ("availability", "mtbf", "mttr", "mttff", "reliability"):
            low, high = result.intervals[key]
            if not low <= getattr(exact, key) <= high:
                misses.append((seed, key))
            assert high - low < 0.7 * getattr(exact, key) or key == "reliability"
        errors = [
            abs(point.availability - exact_point.availability)
            for point, exact_point in zip(result.curve, exact.curve, strict=True)
            if point.availability is not None
        ]
        assert max(errors) < 0.06
    assert len(misses) <= 4, misses


def test_other_laws_are_simulated(system):
    life, repair = (
        {"law": "weibull", "shape": 2, "mean": 100},
        {"law": "lognormal", "sigma": 0.6, "mean": 5},
    )
    elements = {
        "a": {"life": life, "repair": repair},
        "b": {"mtbf": 50, "repair": {"law": "fixed", "time": 1}},
    }
    model = system(elements, {"s": {"series": ["a", "b"]}})
    result = ftree.availability(model, samples=20_000)
    low, high = result.intervals["availability"]
    assert (result.method, low < 1 / 1.07 < high, high - low < 0.005) == ("simulation", True, True)
    assert result.availability == ftree.availability(model, samples=20_000).availability
    assert (result.groups[0].share, result.groups[0].availability) == approx(
        (5 / 7, 1 / 1.05), rel=0.03
    )
    assert ftree.analyze(model).probability is None


def test_the_bounds_hold_wherever_they_say_so(system):
    seen = []
    for seed in range(120):
        model = system(
            *random_plant(
                seed, seed % 5 == 0, 10 ** -(seed % 4) / 4, groups=(2,), sizes=(1, 2, 2, 3)
            ),
            mission_time=1,
        )
        exact = ftree.availability(model, method="exact")
        bounded = ftree.availability(model, method="bounds")
        validity = bounded.bounds_valid
        seen.append(validity)
        for key, (low, high) in bounded.bounds.items():
            value = getattr(exact, key)
            if validity == "both" or (validity == "worse" and key in ("availability", "mtbf")):
                assert low <= value * (1 + 1e-10), (seed, key)
            assert validity != "both" or value <= high * (1 + 1e-10), (seed, key)
        assert bool(bounded.warnings) == (validity != "both")
    assert min(map(seen.count, ("both", "worse"))) > 20


def test_groups_in_hot_parallel_collapse(system):
    units = {"a": unit(0.01, 0.5), "b": unit(0.02, 0.4), "c": unit(0.001, 1)}
    blocks = {"pair": {"parallel": ["a", "b"]}, "s": {"series": ["pair", "c"]}}
    exact = ftree.availability(system(units, blocks))
    given = {"a": {"availability": 0.5 / 0.51, "mtbf": 100, "p0": 0.5 / 0.51}}
    result = ftree.availability(system({n: units[n] for n in "bc"}, blocks | given))
    for key in ("availability", "mtbf", "p0"):
        assert getattr(result.groups[0], key) == approx(getattr(exact.groups[0], key))
    assert (result.bounds_valid, result.bounds["mtbf"]) == (
        "neither",
        approx((exact.mtbf,) * 2, rel=1e-3),
    )


def test_the_method_is_chosen_by_size(system, monkeypatch):
    monkeypatch.setattr(solver, "_MOST_STATES_BY_DEFAULT", 100)
    elements = {f"{n}{i}": unit(0.01 + i / 1000, 1) for i in range(12) for n in "ab"}
    groups = {f"g{i}": {"parallel": [f"a{i}", f"b{i}"], "crews": 1} for i in range(12)}
    model = system(elements, {**groups, "s": {"series": list(groups)}})
    bounded, exact = ftree.availability(model), ftree.availability(model, method="exact")
    assert (bounded.method, bounded.bounds_valid, exact.states) == ("bounds", "both", 28_672)
    assert (
        bounded.bounds["availability"][0] < exact.availability < bounded.bounds["availability"][1]
    )
    tangled = system(elements, {"s": {"parallel": list(elements), "need": 23, "crews": 1}})
    assert ftree.availability(tangled, samples=5000).method == "simulation"
    monkeypatch.setattr(solver, "MOST_STATES", 100)
    with pytest.raises(ftree.LimitError, match=r'limit of 100 states\. Use method="simulation"'):
        ftree.availability(tangled, method="exact")


def test_a_fault_tree_and_a_repair_group_as_its_event(save, run):
    tree = save("T = P | a & b\na = GLM(0, 0.01, 0.1)\nb = GLM(0, 0.02, 0.1)", "tree.txt")
    pushers = save(
        toml(
            dict.fromkeys(["p1", "p2"], unit(0.01, 0.1)), {"P": PAIR | {"parallel": ["p1", "p2"]}}
        ),
        "p.toml",
    )
    model, group = ftree.load(tree, pushers), 0.02 / 1.22
    result, expected = ftree.availability(model), 1 - (1 - group) * (1 - 1 / 66)
    assert (result.while_down, result.unavailability) == ("run", approx(expected))
    timeline = ftree.timeline(model, mission_time=2000)
    assert [ftree.analyze(model).probability, timeline.mission.peak_probability] == approx(
        [expected] * 2
    )
    # The group is repaired, so a failure at some time is more likely than one at the worst instant.
    assert timeline.mission.failure_probability > 10 * expected
    assert result.failure_frequency == approx((1 - 1 / 66) * group * 0.1 + (1 - group) * 0.2 / 66)
    save(toml(dict.fromkeys("ab", unit(0.01, 0.1)), {"K8": PAIR}), "k8.toml")
    coke = ftree.analyze(ftree.load("example:coke", data="k8.toml"), mission_time="1y").importance[
        "K8"
    ]
    assert (coke.probability, coke.level, coke.subsystem) == (approx(group), 3, "Coke pusher")
    assert "pass this file with --data" in run("analyze", "example:coke", "k8.toml").err


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [
        ("availability>=0.96", "met"),
        ("availability>=0.9632", "undecided"),
        ("mtbf >= 2 d", "not met"),
        ("downtime<=330", "met"),
        ("mttff>1", "undecided"),
    ],
)
def test_a_verdict_allows_for_the_bounds(run, condition, verdict):
    done = run("availability", "example:four-groups", "--require", condition, "--format", "json")
    assert done.json["requirements"][0]["verdict"] == verdict
    assert done.status == (0 if verdict == "met" else 4)


def test_two_designs_and_every_format(run, save):
    for crews in (1, 2):
        save(
            toml(dict.fromkeys("ab", unit(0.1, 1)), {"s": PAIR | {"crews": crews}}), f"{crews}.toml"
        )
    result = run(
        "compare", "1.toml", "2.toml", "--format", "json", "-o", "c.html", "-o", "c.xlsx"
    ).json
    assert [result[side]["availability"]["mttr"] for side in ("old", "new")] == approx([1, 0.5])
    assert "Availability in the long run" in run("compare", "1.toml", "2.toml").out
    assert run("availability", "1.toml", "-o", "a.html", "-o", "a.xlsx", "-o", "a.csv").status == 0
    graph = run("draw", "1.toml", "--kind", "states").out
    assert (graph.count("->"), "waits for a crew" in graph) == (4, True)


GRAPH = {"up": ["ok", "worn"], "down": ["out"]}


def test_a_state_graph_written_by_hand(system):
    steps = [["ok", "worn", 0.01], ["worn", "out", "0.1 /h"], ["out", "ok", 0.5]]
    result = ftree.availability(system({}, {"unit": GRAPH | {"transitions": steps}}))
    assert (result.mtbf, result.mttr, result.mttff) == approx((110, 2, 110))
    never = ftree.availability(system({"a": unit(0, 1)}, {}))
    assert (never.availability, never.mtbf, never.mttff) == (1, math.inf, math.inf)


@pytest.mark.parametrize(
    ("elements", "block", "message"),
    [
        ({"a": unit(0.1), "b": unit(0.1, 1)}, {"series": ["a", "b"]}, 'a repair rate for "a"'),
        ({}, GRAPH | {"transitions": [["ok", "worn", 1], ["worn", "out", 1]]}, "never repaired"),
        ({}, GRAPH | {"transitions": [["ok", "worn", 1], ["ok", "out", 1]]}, "either of two"),
    ],
)
def test_what_has_no_steady_state_is_sent_elsewhere(system, elements, block, message):
    with pytest.raises(ftree.ModelError, match=rf"^system\.toml:\d.*{message}.*ftree\.analyze"):
        ftree.availability(system(elements, {"s": block}))


def test_a_fault_trees_probability_lets_elements_go_on_failing(system, run):
    blocks = {"train": {"series": ["a", "b"], "crews": 1}, "s": {"parallel": ["train", "c"]}}
    model = system(dict.fromkeys("abc", unit(0.05, 0.1)), blocks)
    running = ftree.availability(model, while_down="run").unavailability
    assert [ftree.analyze(model).probability, running] == approx([0.2, 0.2])
    assert ftree.analyze(model, top="train", mission_time=10).reliability == approx(math.exp(-1))
    assert ftree.availability(model, top="train").availability == approx(0.5)
    for words in (
        "timeline",
        "draw",
        "draw --kind fault",
        "draw --kind bdd",
        "improve --budget 1",
        "analyze -o r.html",
    ):
        assert run(*words.split(), "system.toml", "--top", "train").status == 0
