"""Block diagrams: the published values, closed forms and enumeration."""

import itertools
import math
import random

import networkx
import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg, stats

import ftree
from support.outside import assert_valid_open_psa
from support.reports import exported_bytes
from support.systems import erlang, random_structure, toml, unit


@pytest.fixture
def system(save):
    return lambda *parts, **settings: ftree.load(save(toml(*parts, **settings), "system.toml"))


def example(name, **options):
    return ftree.analyze(ftree.load(f"example:{name}"), **options).results[0]


@pytest.mark.parametrize(
    ("reliabilities", "kind", "expected"),
    [
        ((0.95, 0.9, 0.85, 0.8), "series", 0.5814),
        ((0.95, 0.9, 0.85, 0.8), "parallel", 0.99985),
        ((0.9,) * 4, "series", 0.6561),
        ((0.9,) * 4, "parallel", 0.9999),
    ],
)
def test_series_and_parallel(system, reliabilities, kind, expected):
    elements = {f"e{i}": {"reliability": p} for i, p in enumerate(reliabilities)}
    assert ftree.analyze(system(elements, {"s": {kind: list(elements)}})).reliability == approx(
        expected
    )


def test_the_examples():
    assert example("two-of-five").reliability == approx(0.99954)
    assert example("fuel-oil-unit").reliability == approx(0.98683203, abs=5e-9)
    bridge = example("bridge", path_sets=True, explain=["polynomial", "pivot"])
    assert bridge.reliability == approx(np.polyval([2, -5, 2, 2, 0, 0], 0.9))
    names = [
        {"".join(found.events).replace("e", "") for found in sets} for sets in bridge.listings()
    ]
    assert names == [{"12", "45", "135", "234"}, {"14", "25", "135", "234"}]
    polynomial, pivot = bridge.explanations
    assert polynomial.steps[2].text.endswith("R = 2p^2 + 2p^3 - 5p^4 + 2p^5")
    assert pivot.steps[0].text == "The key element is e3."


def test_imperfect_coverage(system):
    result = example("duplex-computer", explain="coverage")
    ideal, covered, full, complete = (value for _, value in result.explanations[0].steps[0].rows)
    assert [ideal, covered, full] == approx([1.59361e-5, 6.11334e-4, 6.11865e-4], rel=4e-6)
    assert (result.probability, int(full / ideal)) == (approx(complete, rel=1e-10), 38)
    units = dict.fromkeys("ab", {"mtbf": 5000})
    pair = system(units, {"s": {"parallel": ["a", "b"], "coverage": 0.85}}, mission_time=20)
    assert ftree.analyze(pair).probability == approx(6.13362e-4, rel=1e-6)


def test_time_redundancy():
    result = example("air-supply")
    working = result.time_redundancy
    found = working.no_failure, working.ridden_through, result.reliability, working.strict
    assert found == approx((0.530360, 0.170897, 0.610620, 0.593889), abs=5e-7)
    assert (result.method, result.probability) == (
        "time-redundancy",
        approx(1 - 0.610620, abs=1e-6),
    )
    model = ftree.load("example:air-supply")
    assert ftree.improve(model, budget=1, spare="cold").reliability_after == approx(0.714, abs=5e-4)
    for spare, expected in (("cold", 0.841595), ("hot", 0.838357)):
        (both,) = ftree.analyze(ftree.improve(model, budget=2, spare=spare).improved)
        rest = both.time_redundancy.no_failure, both.time_redundancy.ridden_through
        assert (*rest, both.reliability) == approx((0.807187, 0.195620, expected), abs=5e-7)


def test_with_repair_the_reliability_is_not_the_availability(system):
    elements = {"a": unit(0.01, 0.5), "b": unit(0.01, 0.5), "valve": {"reliability": 0.99}}
    model = system(elements, {"pair": {"parallel": ["a", "b"]}, "s": {"series": ["pair", "valve"]}})
    result = ftree.analyze(model, mission_time=500)
    alive = linalg.expm(500 * np.array([[-0.02, 0.02], [0.5, -0.51]]))[0].sum()
    assert result.reliability == approx(0.99 * alive, rel=1e-10)
    assert result.probability == approx(1 - 0.99 * (1 - (1 / 51) ** 2))


@pytest.mark.parametrize("rate", [1e-9, 1e-3, 0.03])
@pytest.mark.parametrize(
    ("need", "size", "standby"), [(1, 2, 0), (1, 4, 0), (3, 5, 0), (2, 5, 0.3)]
)
def test_standby_of_like_units(system, rate, need, size, standby):
    units = {f"e{i}": unit(rate) for i in range(size)}
    model = system(units, {"s": {"parallel": list(units), "need": need, "standby": standby}})
    spares, worn = size - need, 100 * rate
    expected = stats.poisson.sf(spares, need * worn)
    if standby:
        expected = stats.beta.cdf(-math.expm1(-standby * worn), spares + 1, need / standby)
    assert ftree.analyze(model, mission_time=100).probability == approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("shape", [0.5, 1.5, 6])
@pytest.mark.parametrize("time", [10, 900, 2500])
def test_cold_standby_of_ageing_units(system, shape, time):
    lives = {
        "a": {"life": {"law": "weibull", "shape": shape, "scale": 1000}},
        "b": {"life": {"law": "lognormal", "sigma": 1.5, "median": 600}},
    }
    first, second = stats.weibull_min(shape, scale=1000), stats.lognorm(1.5, scale=600)
    expected = integrate.quad(lambda x: second.pdf(x) * first.cdf(time - x), 0, time, epsabs=0)[0]
    model = system(lives, {"s": {"parallel": ["a", "b"], "standby": "cold"}})
    assert ftree.analyze(model, mission_time=time).probability == approx(expected, rel=1e-6, abs=0)


def test_three_cold_weibull_units_of_shape_one_are_an_erlang(system):
    lives = dict.fromkeys("abc", {"life": {"law": "weibull", "shape": 1, "scale": 1000}})
    model = system(lives, {"s": {"parallel": list(lives), "standby": 0}}, mission_time=30)
    assert ftree.analyze(model).probability == approx(stats.poisson.sf(2, 0.03), rel=1e-7)


def test_a_cold_train_and_its_curve_and_its_data(system, save):
    elements = {"a": unit(1e-3), "b": unit(2e-3), "c": {"life": erlang(1, 3e-3)}}
    blocks = {"train": {"series": ["a", "b"]}, "s": {"parallel": ["c", "train"], "standby": 0}}
    model = system(elements, blocks, mission_time=100)
    result = ftree.analyze(model, explain="standby")
    assert result.probability == approx(stats.poisson.sf(1, 0.3))
    mission = ftree.timeline(model).mission
    assert (mission.failure_probability, mission.mean_time_to_failure.value) == approx(
        (result.probability, 2 / 3e-3), rel=1e-5
    )
    worse = ftree.load("system.toml", data=save("id;rate, 1/h\na;2e-3\nc;4e-3", "d.csv"))
    assert ftree.analyze(worse).probability == approx(stats.poisson.sf(1, 0.4))
    with pytest.raises(ftree.ModelError, match="needs a failure rate"):
        ftree.analyze(ftree.what_if(model, {"a": 0.5}))


@pytest.mark.parametrize("seed", range(60))
def test_random_networks(system, seed):
    """With repeated elements on odd seeds, which rule out the direct route."""
    rng = random.Random(seed)
    nodes = ["in", *"abcd"[: rng.randint(1, 4)], "out"]
    pairs = [*itertools.pairwise(nodes), *(rng.sample(nodes, 2) for _ in range(rng.randint(1, 5)))]
    links = [[*pair, f"e{rng.randrange(5) if seed % 2 else i}"] for i, pair in enumerate(pairs)]
    reliabilities = {name: rng.choice([rng.random(), rng.random(), 0, 1]) for _, _, name in links}
    expected, cuts = 0, []
    for state in itertools.product([1, 0], repeat=len(reliabilities)):
        works = dict(zip(reliabilities, state, strict=True))
        graph = networkx.Graph([(a, b) for a, b, name in links if works[name]])
        graph.add_nodes_from(nodes)
        if networkx.has_path(graph, "in", "out"):
            expected += math.prod(p if works[n] else 1 - p for n, p in reliabilities.items())
        else:
            cuts.append(frozenset(name for name in works if not works[name]))
    model = system(
        {n: {"reliability": p} for n, p in reliabilities.items()}, {"net": {"links": links}}
    )
    result = ftree.analyze(model)
    assert [result.reliability, ftree.analyze(model, only="probability").reliability] == approx(
        [expected] * 2
    )
    assert {frozenset(cut_set.events) for cut_set in result.cut_sets} == {
        c for c in cuts if not any(o < c for o in cuts)
    }


def test_a_grid_and_a_network_of_blocks(system, save):
    grid = networkx.relabel_nodes(networkx.grid_2d_graph(5, 5), {(0, 0): "in", (4, 4): "out"})
    links = [[str(a), str(b), f"e{i}"] for i, (a, b) in enumerate(grid.edges)]
    elements = {name: {"reliability": 0.9} for *_, name in links}
    model = system(elements, {"g": {"links": links}})
    direct, by_gates = (
        ftree.analyze(version)
        for version in (model, ftree.load(save(exported_bytes(model, "xml"))))
    )
    assert direct.probability == approx(by_gates.probability, rel=1e-12)
    assert direct.cut_sets.by_order == by_gates.cut_sets.by_order
    blocks = {
        "pair": {"parallel": ["e0", "e1"]},
        "n": {"links": [["in", "x", "pair"], ["x", "out", "e2"]]},
    }
    nested = system(elements, {**blocks, "s": {"series": ["n", "e3"]}}, top="s")
    assert ftree.analyze(nested).reliability == approx(0.99 * 0.81)


@pytest.mark.parametrize("seed", range(60))
def test_every_method_agrees_with_the_diagram(system, seed):
    model = system(*random_structure(seed, repeats=seed % 2))
    methods = [
        "enumeration",
        "polynomial",
        "pivot",
        *["reduction", "combinatorial"] * (1 - seed % 2),
    ]
    (result,) = ftree.analyze(model, explain=["bounds", *methods])
    bounds, *others = result.explanations
    assert [other.reliability for other in others] == approx([result.reliability] * len(methods))
    assert bounds.bounds[0] - 1e-12 <= result.reliability <= bounds.bounds[1] + 1e-12


def test_a_method_that_does_not_apply_says_which_does(run, save):
    for words, message in (
        (
            ["example:bridge", "--explain", "reduction"],
            "neither series nor parallel. Try --explain pivot",
        ),
        (["example:coke", "--explain", "enumeration"], "number of events is 74"),
        (["example:bridge", "--explain", "pivott"], 'Did you mean "pivot"'),
    ):
        done = run("analyze", *words)
        assert (done.status, message in done.err) == (2, True), done.err
    links = [["in", "x", "a"], ["in", "x", "b"], ["x", "out", "c"]]
    file = save(toml(dict.fromkeys("abc", {"reliability": 0.5}), {"n": {"links": links}}), "n.toml")
    (printed,) = run("analyze", file, "--explain", "reduction", "--format", "json").json["results"]
    assert printed["explanations"][0]["reliability"] == 0.375
    assert (
        "at least 2 of (pump1"
        in run("analyze", "example:two-of-five", "--explain", "success-tree").out
    )


@pytest.mark.parametrize(
    ("condition", "status"),
    [("0.99954", 0), ("reliability>0.99954", 4), ("probability <= 0,1%", 0), ("mtbf>1", 2)],
)
def test_a_requirement_sets_the_status(run, condition, status):
    assert (
        run("analyze", "example:two-of-five", "--require", condition, "--format", "json").status
        == status
    )


def test_an_unavailability_is_never_judged_as_a_reliability(run):
    assert run("analyze", "example:pair-and-element", "--require", "0.9").status == 4
    repaired = ftree.build(ftree.BasicEvent("a", ftree.repairable(1e-3, 0.1)))
    assert ftree.analyze(repaired, require=0.5).requirements[0].verdict == "not met"


@pytest.mark.parametrize("name", [name for name in ftree.examples() if not name.startswith("coke")])
def test_each_example_is_written_and_read_back(run, name):
    model = ftree.load(f"example:{name}")
    done = run("convert", f"example:{name}", "-o", "m.toml", "-o", "m.xml", "-o", "m.eq")
    assert ftree.analyze(ftree.load("m.toml")).reliability == ftree.analyze(model).reliability
    if name == "air-supply":
        assert "max_interruption is left out" in done.err
    for file in ("m.xml", "m.eq") if name != "air-supply" else ():
        assert ftree.analyze(ftree.load(file)).probability == approx(
            ftree.analyze(model).probability
        )
    assert run("draw", f"example:{name}", "-o", "d.svg", "-o", "d.dot").status == 0
    assert run("draw", f"example:{name}", "--kind", "success", "-o", "d.svg").status == 0


def test_standby_is_written_as_a_formula_that_holds_at_any_time(system, save):
    elements = {"a": unit(1e-3), "b": unit(1e-3), "c": unit(4e-3)}
    model = system(elements, {"s": {"parallel": list("abc"), "standby": 0.2}}, mission_time=100)
    data = exported_bytes(model, "xml")
    again = (
        ftree.analyze(version, mission_time=900).probability
        for version in (model, ftree.load(save(data)))
    )
    assert next(again) == approx(next(again), rel=1e-9)
    assert_valid_open_psa(data)


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_narrow_life_beside_a_broad_one(system, order):
    lives = {
        "a": {"life": {"law": "lognormal", "sigma": 0.02, "median": 1000}},
        "b": {"life": {"law": "weibull", "shape": 0.5, "scale": 1000}},
    }
    broad = stats.weibull_min(0.5, scale=1000)
    expected = stats.lognorm(0.02, scale=1000).expect(
        lambda x: broad.cdf(1990 - x), lb=800, ub=1200
    )
    model = system(lives, {"s": {"parallel": list(order), "standby": 0}}, mission_time=1990)
    assert ftree.analyze(model).probability == approx(expected, rel=1e-6)
