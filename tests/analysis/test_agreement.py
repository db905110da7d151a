"""The commands say the same thing of one model, or say why they do not."""

import json
import math

import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, Gate, Stage

PUMPS = """mission_time = 100
[elements]
valve = { failure_rate = 1e-4, cost = 1 }
a = { failure_rate = 5e-3, cost = 3 }
b = { failure_rate = 5e-3, cost = 4 }
[blocks]
unit.series = ["valve", "pumps"]
pumps = { parallel = ["a", "b"], standby = 0.0 }
"""
SERIES = """mission_time = 1000
[elements]
a = { failure_rate = 1e-2, mttr = 50 }
b = { failure_rate = 1e-2, mttr = 50 }
[blocks]
unit.series = ["a", "b"]
"""
FIRE = """<opsa-mef>
<define-initiating-event name="I" event-tree="T"><parameter name="f"/></define-initiating-event>
<define-event-tree name="T"><define-sequence name="S"/><initial-state>
<collect-formula><basic-event name="A"/></collect-formula><sequence name="S"/>
</initial-state></define-event-tree>
<define-consequence name="loss">
<initiating-event name="I"/><sequence name="S"/></define-consequence>
<model-data><define-parameter name="f" unit="years-1"><float value="0.1"/></define-parameter>
<define-basic-event name="A"><float value="0.2"/></define-basic-event></model-data></opsa-mef>"""


def test_an_event_that_becomes_a_gate_changes_the_cut_sets():
    b, parts = BasicEvent("b", 0.2), BasicEvent("a1", 0.1) | BasicEvent("a2", 0.1)
    models = ftree.build(BasicEvent("a", 0.1) | b), ftree.build(Gate("a", parts) | b)
    (there,), (back,) = ftree.compare(*models).results, ftree.compare(*models[::-1]).results
    for gone, new in ((there.removed, there.added), (back.added, back.removed)):
        assert sorted(cut_set.events for cut_set in new) == [("a1",), ("a2",)]
        assert [cut_set.events for cut_set in gone] == [("a",)]


def test_a_plan_and_its_comparison_have_one_gain(save):
    model = ftree.load(save(PUMPS, "p.toml"))
    plan = ftree.improve(model, budget=5)
    (result,) = ftree.compare(model, plan.improved).results
    assert result.gain == approx({row.measure: row.gain for row in plan.gains}["probability"])
    assert {spare.element: spare.kind for spare in plan.plan} == {"valve": "hot", "pumps": "cold"}
    first = plan.strategies[0]
    assert (first.whole_system_cost, first.element_by_element_cost) == (8, 5)


def test_a_change_in_the_initiating_frequency_shows(run, save):
    model = ftree.load(file := save(FIRE, "f.xml"))
    hourly = ftree.load(save(FIRE.replace("years-1", "hours-1"), "h.xml"))
    (loss,) = ftree.compare(model, hourly).consequences
    assert (loss.before, loss.after, loss.gain) == approx((0.02 / 8760, 0.02, 8760))
    assert ftree.sweep(model, cases={"dry": {"f": 0.5}}).runs[1].ratio == approx(5)
    assert "5.000 times as frequent" in run("compare", file, "--set", "f=0.5").out
    (result,) = json.loads(run("compare", file, "--set", "f=0.5", "--format", "json").out)[
        "results"
    ]
    assert (result["gain"], result["frequency"]["gain"]) == approx((1, 5))
    assert "is a consequence" in run("analyze", file, "--top", "loss").err


def test_stages_that_are_not_followed_are_named(run):
    first, second = (Gate(f"g{n}", BasicEvent(f"e{n}", ftree.exponential(1e-3))) for n in "12")
    stages = [Stage("s1", 0.1, top=first), Stage("s2", 0.9, top=second)]
    model = ftree.build(Gate("top", first | second), stages=stages, duration=100)
    assert "whichever stage" in ftree.improve(model, budget=1).warnings[0]
    assert "\nStages: " in run("analyze", "example:coke").out
    assert "\nStages: " not in run("analyze", "example:coke", "--stage", "pushing").out


def test_what_happens_while_the_system_is_down_is_stated(run, save):
    assert "working elements stop" in run("availability", save(SERIES, "s.toml")).out
    assert "while_down is left out" in run("convert", "s.toml", "-o", "s.xml").err
    assert "elements can still fail" in run("availability", "s.xml").out
    said = run("improve", "s.xml", "--target", "40%").out
    assert (
        "The availability at the mission's end is 0.4444. This already meets the target of 0.4"
        in " ".join(said.split())
    )


def test_a_rate_with_its_unit():
    model = ftree.build(BasicEvent("a", ftree.exponential("0.5/y")))
    assert ftree.analyze(model, mission_time="2y").probability == approx(1 - math.exp(-1))


@pytest.mark.parametrize(
    ("call", "options"),
    [
        (ftree.analyze, {"max_order": "2"}),
        (ftree.analyze, {"cutoff": "1e-3"}),
        (ftree.improve, {"target": "99%"}),
        (ftree.sweep, {"cases": [{"a": 1}]}),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, options):
    with pytest.raises(ftree.UsageError, match=next(iter(options))):
        call(ftree.build(BasicEvent("a", 0.5)), **options)
