"""System files together with fault trees, data, repair crews and plans of spares."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

import ftree
from support.systems import erlang, toml, unit
from support.xml import TIME, document, event, gate, parameter, ref, rule, setting, tag, use

WEARING_ELEMENT = {"life": {"law": "weibull", "shape": 2, "scale": 1000}, "mttr": 10}
COLD_PAIR = {"p": {"parallel": ["a", "b"], "standby": 0}}


@pytest.fixture
def system(save):
    """Return a function that saves a system file. By default the elements are in series."""

    def write(elements, blocks=None, **settings):
        blocks = blocks or {"s": {"series": list(elements)}}
        return save(toml(elements, blocks, mission_time=1000, **settings), "s.toml")

    return write


def rate_as_xml(name, rate):
    """Return an Open-PSA file that gives one event a constant failure rate."""
    return tag(
        'opsa-mef name="data"', tag("model-data", event(name, tag("exponential", rate, TIME)))
    )


def gain(plan, measure):
    return next(row for row in plan.gains if row.measure == measure)


@pytest.mark.parametrize("dependence", [{"crews": 1}, {"standby": 0}])
def test_a_tree_cannot_use_a_group_and_its_member(save, system, dependence):
    group = system(
        dict.fromkeys("ab", unit(1e-3, 0.1)), {"pumps": {"parallel": ["a", "b"], **dependence}}
    )
    with pytest.raises(ftree.ModelError, match='uses "a", which is inside the group "pumps"'):
        ftree.load(save("top = pumps & a", "t.eq"), group)


def test_crews_with_nothing_to_repair_are_refused(system):
    blocks = {"p": {"parallel": ["a", "b"], "crews": 2}, "s": {"series": ["p"], "crews": 1}}
    with pytest.raises(ftree.ModelError, match="nothing to repair"):
        ftree.load(system(dict.fromkeys("ab", unit(0.05, 0.1)), blocks))


def test_spares_share_the_crews_that_were_enough(system):
    file = system({"a": unit(0.01, 0.05)}, {"s": {"series": ["a"], "crews": 1}})
    plan = ftree.improve(ftree.load(file), target=0.85)
    # Four hot units and one crew, with a state for each number of units that are down.
    transitions = np.diag([0.04, 0.03, 0.02], 1) + np.diag([0.05] * 3, -1)
    rates = transitions - np.diag(transitions.sum(axis=1) + np.array([0, 0, 0, 0.01]))
    assert (plan.met, plan.reliability_after) == (False, approx(linalg.expm(1000 * rates)[0].sum()))


def test_a_plan_under_shared_crews_is_what_its_model_gives(system):
    parts = dict.fromkeys("ab", unit(0.01, 0.05)), {"s": {"series": ["a", "b"], "crews": 2}}
    plan = ftree.improve(ftree.load(system(*parts)), budget=5)
    assert ftree.analyze(plan.improved).reliability == approx(plan.reliability_after)
    with pytest.raises(ftree.UsageError, match="wait for a crew"):
        ftree.improve(ftree.load(system(*parts, max_interruption=20)), budget=5)


@pytest.mark.parametrize("element", [WEARING_ELEMENT, {"life": erlang(2, 0.002), "mttr": 10}])
def test_a_rate_from_data_keeps_the_repair(save, system, element):
    model = ftree.load(system({"a": element}), data=save("name,MTBF h\na,900\n", "d.csv"))
    assert ftree.analyze(model).probability == approx(10 / 910)
    assert [problem.message for problem in model.warnings] == [
        'With the data, "a" fails and is repaired at constant rates.'
    ]


def test_open_psa_data_reach_a_system(save, system):
    blocks = {"s": {"parallel": ["a", "b"], "standby": 0}}
    file, laws = (
        system({"a": unit(0.5), "b": unit(1e-3)}, blocks),
        save(rate_as_xml("a", 1e-3), "d.xml"),
    )
    model = ftree.load(file, data=laws)
    assert (ftree.analyze(model).probability, model.warnings) == (approx(1 - 2 / math.e), ())
    assert model.name == "s"
    repaired = ftree.load(system({"a": unit(0.5, 0.1)}), data=laws)
    assert (ftree.analyze(repaired).probability, repaired.warnings) == (approx(1e-3 / 0.101), ())


@pytest.mark.parametrize("order", ["ctx", "cxt", "tcx", "txc", "xct", "xtc"])
def test_the_later_data_count_whatever_their_format(save, order):
    files = {
        "c": (save("name,rate 1/h,cost\na,0.001,7\n", "d.csv"), 0.001),
        "t": (save(toml({"a": unit(0.002)}, {}), "d.toml"), 0.002),
        "x": (save(rate_as_xml("a", 0.003), "d.xml"), 0.003),
    }
    model = ftree.load(
        save("top = a\na = 0.5", "t.eq"), data=[files[letter][0] for letter in order]
    )
    probability = ftree.analyze(model, mission_time=100).probability
    assert probability == approx(-math.expm1(-100 * files[order[-1]][1]))
    assert model.basic_events["a"].attributes["cost"] == "7"


def test_time_redundancy_names_what_it_does_not_cover(system):
    elements = {"a": unit(0.002, 0.2), "b": {"failure_rate": 0.002, "repair": erlang(2, 0.4)}}
    result = ftree.analyze(ftree.load(system(elements, max_interruption=50)))
    assert 'Every outage of "b" counts' in result.warnings[0]


@pytest.mark.parametrize("life", [730, 1010, 1100])
def test_the_gains_with_a_life_of_fixed_length(system, life):
    elements = {"a": {"life": {"law": "fixed", "time": life}}, "b": unit(1e-4)}
    plan = ftree.improve(ftree.load(system(elements)), budget=1)
    assert gain(plan, "mean_time_to_failure").before == approx(-math.expm1(-life / 1e4) * 1e4)
    assert gain(plan, "downtime").before == approx(1000 + math.expm1(-min(life, 1000) / 1e4) * 1e4)


@pytest.mark.parametrize(
    "blocks",
    [
        {"m": {"series": ["a", "b"]}, "p": {"parallel": ["m", "c"], "standby": 0}},
        {"m": {"parallel": ["a", "b"], "coverage": 0.9}, "p": {"series": ["m", "c"]}},
    ],
)
def test_a_copy_of_the_whole_costs_every_element(system, blocks):
    elements = {name: unit(1e-3, cost=2**power) for power, name in enumerate("abcd")}
    plan = ftree.improve(
        ftree.load(system(elements, blocks | {"s": {"series": ["p", "d"]}})), budget=9
    )
    assert plan.strategies[0].whole_system_cost == 15


def test_an_element_may_allow_more_spares(system):
    model = ftree.load(system({"a": unit(1e-3, max_spares=6)}))
    assert ftree.improve(model, target=0.9).spares == {"a": 5}
    assert ftree.improve(model, target=0.9, max_spares=2).spares == {"a": 2}


def test_a_member_that_never_fails_is_written_out(run, system):
    blocks = {"s": {"parallel": ["a", "b"], "need": 2, "crews": 1}}
    file = system(dict.fromkeys("ab", unit(0.01, 0.1)), blocks)
    assert run("convert", file, "--set", "a=0", "-o", "out.toml").status == 0
    assert ftree.analyze(ftree.load("out.toml")).probability == approx(1 / 11)
    assert run("convert", file, "--set", "a=0.5", "-o", "bad.toml").status != 0


@pytest.mark.parametrize("method", ["gain-per-cost", "weakest-first"])
def test_steps_start_from_a_reliability_that_rounds_to_zero(system, method):
    worn = {"life": {"law": "weibull", "shape": 4, "mean": 350}}
    model = ftree.load(system(dict.fromkeys("ab", worn)))
    assert ftree.improve(model, target=0.9, spare="cold", method=method).met
    hopeless = ftree.load(system({"a": {"probability": 1}, "b": unit(1e-3)}))
    assert ftree.improve(hopeless, target=0.9, method=method).spares == {}


def test_a_change_cannot_reach_into_a_group_through_a_parameter(save, system):
    change = rule("c", setting("parameter", "r", 1e-5), at=900)
    tree = save(document(change, gate("top", ref("p")), event("p"), parameter("r", 1e-3)))
    files = (
        system(dict.fromkeys("ab", unit(1e-3)), COLD_PAIR),
        save(rate_as_xml("a", use("r")), "d.xml"),
    )
    with pytest.raises(ftree.ModelError, match='"c" alters "a", which is inside the group "p"'):
        ftree.load(tree, data=files)


def test_repair_times_from_data_make_a_group_a_repaired_one(save, system):
    file = system(dict.fromkeys("ab", unit(1e-3)), COLD_PAIR)
    result = ftree.timeline(ftree.load(file, data=save("name,MTTR h\na,20\nb,20\n", "d.csv")))
    stated = ftree.timeline(ftree.load(system(dict.fromkeys("ab", unit(1e-3, 0.05)), COLD_PAIR)))
    assert (result.mission, result.mission.method) == (stated.mission, "exact")


def test_a_renewed_group_is_written_at_its_age(run, save):
    door = {"life": {"law": "weibull", "shape": 2, "scale": "3 y"}}
    file = save(toml(dict.fromkeys("ab", door), {"A1": COLD_PAIR["p"]}), "g.toml")
    assert run("convert", "example:coke-modernised", "--data", file, "-o", "out.xml").status == 0
    models = ftree.load("example:coke-modernised", data=file), ftree.load("out.xml")
    direct, read_back = (ftree.analyze(model, only="probability").probability for model in models)
    assert read_back == approx(direct, rel=1e-6)


def test_a_hot_pair_inherits_the_subsystem_and_cost_of_its_event(save):
    pair = save(toml(dict.fromkeys("ab", unit(0.02)), {"K1": {"parallel": ["a", "b"]}}), "g.toml")
    model = ftree.load("example:coke", data=[pair, save("code,cost\nK1,100\n", "c.csv")])
    assert (
        model.basic_events["a"].subsystem == ftree.load("example:coke").basic_events["K1"].subsystem
    )
    assert not ftree.improve(model, budget=3).spares.keys() & {"a", "b"}
    chain = save(toml(dict.fromkeys("ab", unit(0.02)), {"K1": {"series": ["a", "b"]}}), "g.toml")
    assert "is not used" in ftree.load("example:coke", data=[chain, "c.csv"]).warnings[0].message


def test_a_repair_time_replaces_no_law(save):
    assert ftree.load("example:coke", data=save("code,mttr (h)\nB2,8\n", "d.csv")).warnings == ()
