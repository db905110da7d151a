"""Missions without repair, against the enumeration of failure times and against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import ftree
from ftree import BasicEvent, Change, Gate, HouseEvent, Parameter, Stage, exponential, weibull
from ftree.analysis.phased_mission import exact_reliability as survival
from ftree.analysis.phased_mission import phase_logic as structures
from support.plants import Plant


def reference(cycles):
    rate = Parameter("rate-c", 0.003)
    a, b = BasicEvent("A", exponential(0.001)), BasicEvent("B", exponential(0.002))
    c = BasicEvent("C", exponential(rate))
    stages = [
        Stage("fill", 0.1, top=Gate("fill-fails", a | b)),
        Stage("heat", 0.7, top=Gate("heat-fails", ftree.at_least(2, a, b, c))),
        Stage("drain", 0.2, top=Gate("drain-fails", a & c | b), set={rate: 0.009}),
    ]
    return ftree.build(stages=stages, duration=100, cycles=cycles)


@pytest.mark.parametrize(
    ("cycles", "firsts", "mission"),
    [
        (1, [0.0295544664515, 0.0459638831953, 0.1378238846246], 0.2133422342714),
        (3, [0.1358208357991, 0.1832586095816, 0.2634902342117], 0.5825696795924),
    ],
)
def test_the_reference_table(cycles, firsts, mission):
    result = ftree.timeline(reference(cycles))
    assert [stage.first_failure for stage in result.stages] == approx(firsts, rel=1e-11)
    assert result.mission.failure_probability == approx(mission, rel=1e-11)
    assert (result.mission.method, result.mission.duration) == ("exact", 100 * cycles)


@pytest.mark.parametrize("negation", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_random_plants_agree_with_enumeration(load, monkeypatch, seed, negation):
    monkeypatch.setattr(
        "ftree.analysis.phased_mission.timeline.lifetime_without_repair", lambda *_: None
    )
    plant = Plant.random(seed, negation)
    model, (weights, outcomes) = load(plant.xml()), plant.enumerate()
    result = ftree.timeline(model, points=0)

    def chance(where):
        return (weights * where).sum()

    firsts, alive, held, entries = [0] * len(plant.stages), True, np.False_, 0
    for stage, at_start, at_end in outcomes:
        firsts[stage] += chance(alive & at_end)
        entries += chance(at_start & ~held) + chance(at_end & ~at_start)
        alive, held = alive & ~at_end, at_end
    assert [stage.first_failure for stage in result.stages] == approx(firsts, abs=1e-12)
    assert result.mission.failure_probability == approx(sum(firsts), abs=1e-12)
    curve = [chance(side) for _, *sides in outcomes for side in sides]
    assert result.points.probability[: len(curve)] == approx(curve, abs=1e-12)
    if not negation:
        assert result.mission.expected_failures == approx(entries, abs=1e-11)
    for index, stage in enumerate(result.stages):
        last = [chance(at_end) for own, _, at_end in outcomes if own == index][-1]
        assert stage.probability == approx(last, abs=1e-12)
        assert ftree.analyze(model, stage=stage.name).probability == approx(last, abs=1e-12)


def parts(*rates):
    return [BasicEvent(f"e{i}", exponential(rate)) for i, rate in enumerate(rates)]


@pytest.mark.parametrize("mission", [1, 1e3, 1e9])
def test_mean_time_to_failure_does_not_depend_on_the_mission(mission):
    def mean(formula):
        return ftree.timeline(
            ftree.build(formula), mission_time=mission
        ).mission.mean_time_to_failure

    assert mean(ftree.at_least(2, *parts(1e-3, 1e-3, 1e-3))) == (approx(5000 / 6), "exact", None)
    for shape in (0.5, 3):
        part = BasicEvent("w", weibull(700, shape, 50))
        assert mean(part).value == approx(50 + 700 * math.gamma(1 + 1 / shape), rel=1e-8)
    assert mean(parts(1e-3)[0] & BasicEvent("demand", 0.5)).value == math.inf


def test_mean_time_to_failure_with_overhauls_and_stages():
    part = BasicEvent("w", weibull(1000, 3))
    model = ftree.build(part, changes=[Change("overhaul", 700, every=700, renew=[part])])
    one_life = quad(lambda t: math.exp(-((t / 1000) ** 3)), 0, 700)[0]
    mean = ftree.timeline(model, mission_time=100).mission.mean_time_to_failure
    assert mean == (approx(one_life / -math.expm1(-(0.7**3)), rel=1e-8), "exact", None)

    def staged(rate):
        (event,) = parts(rate)
        idle = Stage("idle", 0.5, top=Gate("never", False))
        model = ftree.build(stages=[Stage("run", 0.5, top=Gate("g", event)), idle], duration=2)
        # A failure in the idle hour shows at the start of the next run.
        true = (-math.expm1(-rate) / rate + math.exp(-rate)) / -math.expm1(-2 * rate)
        return ftree.timeline(model).mission.mean_time_to_failure, true

    found, true = staged(0.1)
    assert found == (approx(true, rel=1e-9), "exact", None)
    for rate, method in ((1e-3, "estimate"), (1e-7, "lower bound")):
        found, true = staged(rate)
        assert found.method == method
        assert found.interval[0] <= true <= found.interval[1]


def test_average_peak_and_frequency():
    a, b = parts(1e-3, 1e-3)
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
    (part,) = parts(1e-3)
    model = ftree.build(part, changes=[Change("new", 900, renew=[part])], mission_time=1000)
    result = ftree.timeline(model)
    assert result.mission.failure_probability == approx(-math.expm1(-1))
    (change,) = result.changes
    assert (change.time, change.before, change.after) == (900, approx(-math.expm1(-0.9)), 0)
    assert [p.probability for p in result.points if p.time == 900] == [change.before, 0]


def test_tiny_probabilities_keep_their_digits():
    a, b, c = parts(1e-3, 1e-18, 1e-18)
    stages = [Stage("rough", 0.5, top=Gate("g", a)), Stage("safe", 0.5, top=Gate("h", b & c))]
    first = ftree.timeline(ftree.build(stages=stages, duration=2)).stages[1].first_failure
    assert first == approx(math.exp(-1e-3) * 4e-36, rel=1e-12, abs=0)


def test_a_fixed_probability_is_one_state_and_a_stage_can_take_a_part_out():
    demand, (pump,) = BasicEvent("demand", 0.1), parts(1e-3)
    stages = [Stage("a", 0.5), Stage("b", 0.5, set={pump: 1.0})]
    model = ftree.build(Gate("top", demand & pump), stages=stages, duration=10, cycles=1000)
    result = ftree.timeline(model)
    assert result.mission.failure_probability == approx(0.1)
    # The pump is back after each stage b, and has aged only in the stages a.
    assert result.stages[0].probability == approx(0.1 * -math.expm1(-5))


def test_a_written_law_gathers_hazard_like_a_built_in_one(load):
    xml = Plant.random(3).xml()
    assert "<exponential>" in xml
    written = xml.replace("<exponential>", '<sub><float value="1"/><exp><neg><mul>')
    written = written.replace("</exponential>", "</mul></neg></exp></sub>")
    plain, other = (ftree.timeline(load(text)) for text in (xml, written))
    assert other.points.probability == approx(plain.points.probability)
    assert other.points.frequency == approx(plain.points.frequency, rel=1e-4, nan_ok=True)


def test_more_cycles_need_no_more_diagrams(monkeypatch):
    sizes, compile_graph = [], structures.compile_graph

    def counting(graph, resources):
        sizes.append(graph.variables)
        return compile_graph(graph, resources)

    monkeypatch.setattr(structures, "compile_graph", counting)
    ftree.timeline(reference(50))
    few = sizes.copy()
    sizes.clear()
    ftree.timeline(reference(5000))
    assert sizes == few


def test_past_the_exact_method_the_mission_is_bounded(monkeypatch):
    a, b = parts(1e-3, 2e-3)
    stages = [Stage("one", 0.5), Stage("two", 0.5)]
    model = ftree.build(Gate("top", a & ~b), stages=stages, duration=100, cycles=10)
    exact = ftree.timeline(model).mission.failure_probability
    monkeypatch.setattr(survival, "MOST_CHECKS", 5)
    result = ftree.timeline(model)
    assert (result.mission.method, result.stages[0].first_failure) == ("upper bound", None)
    assert result.mission.interval[0] < exact < result.mission.interval[1] < 1.2 * exact


def test_rankings_and_levels_shift_with_a_change():
    (old, other), spare, bypass = parts(2e-4, 1e-4), BasicEvent("s", 0.01), HouseEvent("bypass")
    feed, drain = Gate("feed", old), Gate("drain", other | (old & ~bypass))
    stages = [Stage("feed", 0.5, top=feed), Stage("drain", 0.5, top=drain)]
    change = Change("spare", 450, set={feed: old & spare, bypass: True})
    model = ftree.build(stages=stages, duration=100, cycles=10, changes=[change])
    before, after = (r for r in ftree.timeline(model).rankings if r.time == 450)
    assert (before.side, after.side, after.changes) == ("before", "after", ("spare",))
    assert [(row.event, row.level) for row in before.importance.top(1)] == [("e0", 2)]
    assert [(row.event, row.level) for row in after.importance.top(3)] == [
        ("e1", 1),
        ("s", 1),
        ("e0", 1),
    ]


def test_the_length_of_the_mission():
    model = reference(3)
    partial = ftree.timeline(model, mission_time=150)
    assert (partial.mission.cycles, partial.points.time[-1]) == (1.5, 150)
    assert partial.stages[1].probability == ftree.timeline(model, cycles=1).stages[1].probability
    assert ftree.timeline(model, mission_time=50).stages[2].probability is None
    untimed = ftree.build(*parts(1e-3), stages=[Stage("a", 1)], cycles=3, mission_time=10)
    assert ftree.timeline(untimed).mission.duration == 30
    assert ftree.timeline(untimed, cycles=2).mission.duration == 20
    with pytest.raises(ftree.LimitError, match="limit on time points"):
        ftree.timeline(model, cycles=10**9)


def test_a_timeline_without_data_is_refused():
    with pytest.raises(ftree.ModelError, match='none for 1 basic event: "a"'):
        ftree.timeline(ftree.build(BasicEvent("a")))
