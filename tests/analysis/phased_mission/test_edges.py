"""Stages and changes at their edges: demands, steps in a law, and the mission's two ends."""

import math

import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, Change, Gate, Stage, exponential, repairable
from support.xml import TIME, document, event, gate, ref, rule, tag


@pytest.mark.parametrize("law", [exponential(1e-4), repairable(1e-4, 0.1)])
def test_passing_a_demand_makes_no_part_immune(law):
    pump = BasicEvent("pump", law)
    stages = [Stage("start", 0.001, set={pump: 0.01}), Stage("run", 0.999)]
    result = ftree.timeline(ftree.build(pump, stages=stages, duration=100))
    assert result.mission.failure_probability == approx(1 - 0.99 * math.exp(-0.00999))


def test_a_demand_of_one_stage_is_ranked_at_every_time():
    igniter, pump = BasicEvent("igniter", 0.0), BasicEvent("pump", exponential(1e-6))
    stages = [Stage("start", 0.01, set={igniter: 0.2}), Stage("run", 0.99)]
    for ranking in ftree.timeline(
        ftree.build(igniter | pump, stages=stages, duration=100)
    ).rankings:
        (first,) = ranking.importance.top(1)
        assert (first.event, first.level) == ("igniter (in start)", 1)
        assert ranking.probability == approx(1 - 0.8 * math.exp(-1e-6 * ranking.time))


def single(load, law, *more):
    return load(document(gate("top", ref("a")), event("a", law), *more))


def test_a_brief_window_in_a_law_is_seen(load):
    window = tag("and", tag("gt", TIME, 1000), tag("lt", TIME, 1008))
    result = ftree.timeline(single(load, tag("ite", window, 1, 1e-5)))
    assert result.safety.pfd_avg == approx((8 + 8752e-5) / 8760, rel=1e-9)
    assert result.mission.interval == (1, 1)
    assert [p.probability for p in result.points if abs(p.time - 1000) < 1e-6] == [1e-5, 1]


def test_a_sawtooth_is_not_taken_for_a_constant(load):
    model = single(load, tag("exponential", 1e-3, tag("mod", TIME, 168)))
    result = ftree.timeline(model, mission_time=512 * 168)
    assert result.mission.average_probability == approx(1 + math.expm1(-0.168) / 0.168, rel=1e-9)
    assert "can fall with time" in result.warnings[0]


def test_a_step_up_in_a_law_is_a_failure(load):
    mission = ftree.timeline(single(load, tag("ite", tag("gt", TIME, 50), 0.3, 0.1))).mission
    assert (mission.failure_probability, mission.expected_failures) == approx((0.3, 0.3))


def test_a_law_is_asked_only_about_ages_that_the_part_reaches(load):
    model = single(load, tag("mul", 2e-5, TIME), rule("r", at="1y", every="1y", renew="a"))
    assert ftree.timeline(model, mission_time="10y").mission.peak_probability == approx(0.1752)


def test_a_dead_part_that_stops_every_cycle_does_not_shorten_the_mean_time():
    a, b = BasicEvent("a", exponential(1e-4)), BasicEvent("b", repairable(1e-9, 0.1))
    stages = [Stage("x", 0.5, top=Gate("g", a)), Stage("y", 0.5, top=Gate("h", b))]
    mean = ftree.timeline(
        ftree.build(stages=stages, duration=20, cycles=400)
    ).mission.mean_time_to_failure
    assert (mean.value, mean.method) == (approx(1e4, rel=1e-3), "lower bound")


def test_changes_at_the_two_ends_of_the_mission():
    a, b = BasicEvent("a", exponential(1e-3)), BasicEvent("b", 0.3)
    changes = [Change("first", 0, set={b: 0.0}), Change("last", 100, renew=[a])]
    model = ftree.build(a | b, changes=changes, mission_time=100)
    worn = -math.expm1(-0.1)
    assert [(c.before, c.after) for c in ftree.timeline(model).changes] == [
        (approx(0.3), 0),
        (approx(worn), 0),
    ]
    assert (ftree.analyze(model).probability, ftree.analyze(model, at=100).probability) == (
        approx(worn),
        0,
    )


def test_what_the_history_cannot_honour_is_pointed_out():
    top, spare = Gate("top", BasicEvent("a", 0.1)), Gate("spare", BasicEvent("s", 0.3))
    model = ftree.build(top, changes=[Change("c", 500, set={top: spare})])
    assert "not there until" in ftree.analyze(model, top="spare", at=100).warnings[0]
    assert "not there until" in ftree.timeline(model, top="spare").warnings[0]
    assert ftree.timeline(model).warnings == ()
    pump = BasicEvent("p", repairable(1e-5, 0.1))
    stages = [Stage("a", 0.5), Stage("b", 0.5, set={pump: repairable(1e-5, 0.1, 0.5)})]
    assert "probability on demand" in ftree.timeline(ftree.build(pump, stages=stages)).warnings[0]


def test_wrong_arguments_are_refused():
    a, b = BasicEvent("a", 0.1), BasicEvent("b", 0.1)
    for wrong in (
        lambda: Stage("x", 1, top=a | b),
        lambda: Stage("x", "0.5"),
        lambda: ftree.build(a, changes=[Change("c", 1, renew=[a & b])]),
    ):
        with pytest.raises(ftree.UsageError):
            wrong()
    assert len(ftree.build(a, stages=(Stage(name, 0.5) for name in "xy")).stages) == 2
