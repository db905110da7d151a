"""Edge cases of stages and changes: demands, steps in a law, and the two ends of the mission."""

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
    model = ftree.build(igniter | pump, stages=stages, duration=100)
    for ranking in ftree.timeline(model).rankings:
        (first,) = ranking.importance.top(1)
        assert (first.event, first.level) == ("igniter (in start)", 1)
        assert ranking.probability == approx(1 - 0.8 * math.exp(-1e-6 * ranking.time))


def one_event_model(load, law, *changes):
    return load(document(gate("top", ref("a")), event("a", law), *changes))


def test_a_brief_window_in_a_law_is_seen(load):
    window = tag("and", tag("gt", TIME, 1000), tag("lt", TIME, 1008))
    result = ftree.timeline(one_event_model(load, tag("ite", window, 1, 1e-5)))
    assert result.safety.pfd_avg == approx((8 + 8752e-5) / 8760, rel=1e-9)
    assert result.mission.interval == (1, 1)
    at_step = [point.probability for point in result.points if abs(point.time - 1000) < 1e-6]
    assert at_step == [1e-5, 1]


def test_a_sawtooth_is_not_taken_for_a_constant(load):
    model = one_event_model(load, tag("exponential", 1e-3, tag("mod", TIME, 168)))
    result = ftree.timeline(model, mission_time=512 * 168)
    assert result.mission.average_probability == approx(1 + math.expm1(-0.168) / 0.168, rel=1e-9)
    assert "can fall with time" in result.warnings[0]


def test_a_step_up_in_a_law_is_a_failure(load):
    mission = ftree.timeline(
        one_event_model(load, tag("ite", tag("gt", TIME, 50), 0.3, 0.1))
    ).mission
    assert (mission.failure_probability, mission.expected_failures) == approx((0.3, 0.3))


def test_a_law_is_evaluated_only_at_ages_that_the_part_reaches(load):
    model = one_event_model(load, tag("mul", 2e-5, TIME), rule("r", at="1y", every="1y", renew="a"))
    assert ftree.timeline(model, mission_time="10y").mission.peak_probability == approx(0.1752)


def test_a_failed_part_that_stops_every_cycle_does_not_shorten_the_mean_time():
    a, b = BasicEvent("a", exponential(1e-4)), BasicEvent("b", repairable(1e-9, 0.1))
    stages = [Stage("x", 0.5, top=Gate("g", a)), Stage("y", 0.5, top=Gate("h", b))]
    model = ftree.build(stages=stages, duration=20, cycles=400)
    mttf = ftree.timeline(model).mission.mean_time_to_failure
    assert (mttf.value, mttf.method) == (approx(1e4, rel=1e-3), "exact")


def test_changes_at_the_two_ends_of_the_mission():
    a, b = BasicEvent("a", exponential(1e-3)), BasicEvent("b", 0.3)
    changes = [Change("first", 0, set={b: 0.0}), Change("last", 100, renew=[a])]
    model = ftree.build(a | b, changes=changes, mission_time=100)
    before_renewal = approx(-math.expm1(-0.1))
    first, last = ftree.timeline(model).changes
    assert (first.before, first.after) == (approx(0.3), 0)
    assert (last.before, last.after) == (before_renewal, 0)
    assert ftree.analyze(model).probability == before_renewal
    assert ftree.analyze(model, at=100).probability == 0


def test_an_event_that_is_used_before_it_is_installed_gets_a_warning():
    top, spare = Gate("top", BasicEvent("a", 0.1)), Gate("spare", BasicEvent("s", 0.3))
    model = ftree.build(top, changes=[Change("c", 500, set={top: spare})])
    assert "not there until" in ftree.analyze(model, top="spare", at=100).warnings[0]
    assert "not there until" in ftree.timeline(model, top="spare").warnings[0]
    assert ftree.timeline(model).warnings == ()


def test_a_new_probability_on_demand_within_a_life_gets_a_warning():
    pump = BasicEvent("p", repairable(1e-5, 0.1))
    stages = [Stage("a", 0.5), Stage("b", 0.5, set={pump: repairable(1e-5, 0.1, 0.5)})]
    assert "probability on demand" in ftree.timeline(ftree.build(pump, stages=stages)).warnings[0]


def test_wrong_arguments_are_refused():
    a, b = BasicEvent("a", 0.1), BasicEvent("b", 0.1)
    for wrong_call in (
        lambda: Stage("x", 1, top=a | b),
        lambda: Stage("x", "0.5"),
        lambda: ftree.build(a, changes=[Change("c", 1, renew=[a & b])]),
    ):
        with pytest.raises(ftree.UsageError):
            wrong_call()


def test_stages_may_come_from_a_generator():
    stages = (Stage(name, 0.5) for name in "xy")
    assert len(ftree.build(BasicEvent("a", 0.1), stages=stages).stages) == 2
