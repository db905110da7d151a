"""Missions without repair, compared with the enumeration of failure times and with closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import ftree
from ftree import BasicEvent, Change, Gate, HouseEvent, Parameter, Stage, exponential, weibull
from ftree.analysis.phased_mission import outcomes, phase_logic
from ftree.analysis.phased_mission.reliability import bounds, survival
from support.plants import Plant


def reference_model(cycles):
    rate = Parameter("rate-c", 0.003)
    a, b = BasicEvent("A", exponential(0.001)), BasicEvent("B", exponential(0.002))
    c = BasicEvent("C", exponential(rate))
    stages = [
        Stage("fill", 0.1, top=Gate("fill-fails", a | b)),
        Stage("heat", 0.7, top=Gate("heat-fails", ftree.at_least(2, a, b, c))),
        Stage("drain", 0.2, top=Gate("drain-fails", a & c | b), set={rate: 0.009}),
    ]
    return ftree.build(stages=stages, duration=100, cycles=cycles)


def events_with_rates(*rates):
    return [BasicEvent(f"e{number}", exponential(rate)) for number, rate in enumerate(rates)]


def mttf_of(model, **options):
    return ftree.timeline(model, **options).mission.mean_time_to_failure


@pytest.mark.parametrize(
    ("cycles", "first_failures", "mission_failure"),
    [
        (1, [0.0295544664515, 0.0459638831953, 0.1378238846246], 0.2133422342714),
        (3, [0.1358208357991, 0.1832586095816, 0.2634902342117], 0.5825696795924),
    ],
)
def test_the_reference_table(cycles, first_failures, mission_failure):
    result = ftree.timeline(reference_model(cycles))
    assert [stage.first_failure for stage in result.stages] == approx(first_failures, rel=1e-11)
    assert result.mission.failure_probability == approx(mission_failure, rel=1e-11)
    assert (result.mission.method, result.mission.duration) == ("exact", 100 * cycles)


@pytest.mark.parametrize("negation", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_random_plants_agree_with_enumeration(load, monkeypatch, seed, negation):
    # The mean time to failure is slow, and is not compared here.
    monkeypatch.setattr(outcomes, "mttf_without_repair", lambda *_: None)
    plant = Plant.random(seed, negation)
    model = load(plant.xml())
    weights, segments = plant.enumerate()
    result = ftree.timeline(model, points=0)

    def probability_of(condition):
        return (weights * condition).sum()

    first_failures, expected_failures, curve = [0] * len(plant.stages), 0, []
    has_survived, was_true = True, np.False_
    for stage, at_start, at_end in segments:
        first_failures[stage] += probability_of(has_survived & at_end)
        expected_failures += probability_of(at_start & ~was_true)
        expected_failures += probability_of(at_end & ~at_start)
        curve += [probability_of(at_start), probability_of(at_end)]
        has_survived, was_true = has_survived & ~at_end, at_end

    assert [stage.first_failure for stage in result.stages] == approx(first_failures, abs=1e-12)
    assert result.mission.failure_probability == approx(sum(first_failures), abs=1e-12)
    assert result.points.probability[: len(curve)] == approx(curve, abs=1e-12)
    if not negation:
        assert result.mission.expected_failures == approx(expected_failures, abs=1e-11)
    for number, stage in enumerate(result.stages):
        last_segment = [segment for segment in segments if segment.stage == number][-1]
        expected = approx(probability_of(last_segment.at_end), abs=1e-12)
        assert stage.probability == expected
        assert ftree.analyze(model, stage=stage.name).probability == expected


@pytest.mark.parametrize("mission_time", [1, 1e3, 1e9])
def test_mean_time_to_failure_does_not_depend_on_the_mission(mission_time):
    def mttf(formula):
        return mttf_of(ftree.build(formula), mission_time=mission_time)

    two_of_three = ftree.at_least(2, *events_with_rates(1e-3, 1e-3, 1e-3))
    assert mttf(two_of_three) == (approx(5000 / 6), "exact", None)
    for shape in (0.5, 3):
        part = BasicEvent("w", weibull(700, shape, 50))
        assert mttf(part).value == approx(50 + 700 * math.gamma(1 + 1 / shape), rel=1e-8)
    assert mttf(events_with_rates(1e-3)[0] & BasicEvent("demand", 0.5)).value == math.inf


def test_mean_time_to_failure_with_overhauls():
    part = BasicEvent("w", weibull(1000, 3))
    model = ftree.build(part, changes=[Change("overhaul", 700, every=700, renew=[part])])
    up_time_in_one_life = quad(lambda time: math.exp(-((time / 1000) ** 3)), 0, 700)[0]
    expected = approx(up_time_in_one_life / -math.expm1(-(0.7**3)), rel=1e-8)
    assert mttf_of(model, mission_time=100) == (expected, "exact", None)


@pytest.mark.parametrize(("rate", "method"), [(0.1, "exact"), (1e-3, "estimate"), (1e-7, "exact")])
def test_mean_time_to_failure_with_stages(rate, method):
    (part,) = events_with_rates(rate)
    stages = [Stage("run", 0.5, top=Gate("g", part)), Stage("idle", 0.5, top=Gate("never", False))]
    mttf = mttf_of(ftree.build(stages=stages, duration=2))
    # A failure in the idle hour shows at the start of the next run.
    expected = (-math.expm1(-rate) / rate + math.exp(-rate)) / -math.expm1(-2 * rate)
    assert mttf.method == method
    if method == "exact":
        assert (mttf.value, mttf.interval) == (approx(expected, rel=1e-9), None)
    else:
        assert mttf.interval[0] <= expected <= mttf.interval[1]


def test_average_peak_and_frequency():
    a, b = events_with_rates(1e-3, 1e-3)
    result = ftree.timeline(ftree.build(a ^ b), mission_time=2000)
    assert result.mission.peak_probability == approx(0.5, rel=1e-12)
    assert result.mission.peak_time == approx(1000 * math.log(2), rel=1e-6)
    average = quad(lambda t: 2 * math.exp(-t / 1000) * -math.expm1(-t / 1000), 0, 2000)[0] / 2000
    assert result.mission.average_probability == approx(average, rel=1e-10)
    assert result.mission.expected_failures == approx(-math.expm1(-4), rel=1e-10)
    assert result.points.frequency == approx(2e-3 * np.exp(-2e-3 * result.points.time))
    assert "not coherent" in result.warnings[0]
    long = ftree.timeline(ftree.build(a ^ b), mission_time=1e9).mission
    assert (long.average_probability, long.peak_probability) == approx((1e-6, 0.5), rel=1e-9)


def test_a_failure_before_a_renewal_still_fails_the_mission():
    (part,) = events_with_rates(1e-3)
    model = ftree.build(part, changes=[Change("new", 900, renew=[part])], mission_time=1000)
    result = ftree.timeline(model)
    assert result.mission.failure_probability == approx(-math.expm1(-1))
    (change,) = result.changes
    assert (change.time, change.before, change.after) == (900, approx(-math.expm1(-0.9)), 0)
    assert [point.probability for point in result.points if point.time == 900] == [change.before, 0]


def test_tiny_probabilities_keep_their_digits():
    a, b, c = events_with_rates(1e-3, 1e-18, 1e-18)
    stages = [Stage("risky", 0.5, top=Gate("g", a)), Stage("safe", 0.5, top=Gate("h", b & c))]
    safe_stage = ftree.timeline(ftree.build(stages=stages, duration=2)).stages[1]
    assert safe_stage.first_failure == approx(math.exp(-1e-3) * 4e-36, rel=1e-12, abs=0)


def test_a_fixed_probability_is_one_state_and_a_stage_can_take_a_part_out():
    demand = BasicEvent("demand", 0.1)
    (pump,) = events_with_rates(1e-3)
    stages = [Stage("a", 0.5), Stage("b", 0.5, set={pump: 1.0})]
    model = ftree.build(Gate("top", demand & pump), stages=stages, duration=10, cycles=1000)
    result = ftree.timeline(model)
    assert result.mission.failure_probability == approx(0.1)
    # The pump is back after each stage b, and has aged only in the stages a.
    assert result.stages[0].probability == approx(0.1 * -math.expm1(-5))


def test_a_general_expression_accumulates_hazard_like_a_built_in_law(load):
    built_in_xml = Plant.random(3).xml()
    assert "<exponential>" in built_in_xml
    general_xml = built_in_xml.replace("<exponential>", '<sub><float value="1"/><exp><neg><mul>')
    general_xml = general_xml.replace("</exponential>", "</mul></neg></exp></sub>")
    built_in = ftree.timeline(load(built_in_xml)).points
    general = ftree.timeline(load(general_xml)).points
    assert general.probability == approx(built_in.probability)
    assert general.frequency == approx(built_in.frequency, rel=1e-4, nan_ok=True)


def test_more_cycles_need_no_more_diagrams(monkeypatch):
    compile_graph = phase_logic.compile_graph

    def sizes_of_diagrams(cycles):
        sizes = []

        def compile_and_record(graph, limits):
            sizes.append(graph.variables)
            return compile_graph(graph, limits)

        monkeypatch.setattr(phase_logic, "compile_graph", compile_and_record)
        ftree.timeline(reference_model(cycles))
        return sizes

    assert sizes_of_diagrams(5000) == sizes_of_diagrams(50) != []


def test_a_mission_too_large_for_the_exact_method_is_bounded(monkeypatch):
    a, b = events_with_rates(1e-3, 2e-3)
    stages = [Stage("one", 0.5), Stage("two", 0.5)]
    model = ftree.build(Gate("top", a & ~b), stages=stages, duration=100, cycles=10)
    exact = ftree.timeline(model).mission.failure_probability
    monkeypatch.setattr(survival, "MOST_CHECKS", 5)
    monkeypatch.setattr(bounds, "MAIN_RESULT_WORK", 0)
    result = ftree.timeline(model)
    assert (result.mission.method, result.stages[0].first_failure) == ("upper bound", None)
    assert result.mission.interval[0] < exact < result.mission.interval[1] < 1.2 * exact
    assert [text.source.code for text in result.warnings] == ["mission-too-large"]


def test_rankings_and_levels_shift_with_a_change():
    old, other = events_with_rates(2e-4, 1e-4)
    spare, bypass = BasicEvent("s", 0.01), HouseEvent("bypass")
    feed, drain = Gate("feed", old), Gate("drain", other | (old & ~bypass))
    stages = [Stage("feed", 0.5, top=feed), Stage("drain", 0.5, top=drain)]
    change = Change("spare", 450, set={feed: old & spare, bypass: True})
    model = ftree.build(stages=stages, duration=100, cycles=10, changes=[change])
    before, after = (ranking for ranking in ftree.timeline(model).rankings if ranking.time == 450)
    assert (before.side, after.side, after.changes) == ("before", "after", ("spare",))
    assert [(row.event, row.level) for row in before.importance.top(1)] == [("e0", 2)]
    levels_after = [(row.event, row.level) for row in after.importance.top(3)]
    assert levels_after == [("e1", 1), ("s", 1), ("e0", 1)]


def test_the_length_of_the_mission():
    model = reference_model(3)
    partial = ftree.timeline(model, mission_time=150)
    assert (partial.mission.cycles, partial.points.time[-1]) == (1.5, 150)
    assert partial.stages[1].probability == ftree.timeline(model, cycles=1).stages[1].probability
    assert ftree.timeline(model, mission_time=50).stages[2].probability is None
    without_duration = ftree.build(
        *events_with_rates(1e-3), stages=[Stage("a", 1)], cycles=3, mission_time=10
    )
    assert ftree.timeline(without_duration).mission.duration == 30
    assert ftree.timeline(without_duration, cycles=2).mission.duration == 20
    with pytest.raises(ftree.LimitError, match="limit on time points"):
        ftree.timeline(model, cycles=10**9)


def test_a_timeline_without_data_is_refused():
    with pytest.raises(ftree.ModelError, match='none for 1 basic event: "a"') as caught:
        ftree.timeline(ftree.build(BasicEvent("a")))
    (problem,) = caught.value.problems
    assert (problem.code, problem.element) == ("missing-probability", ("basic-event", "a"))
