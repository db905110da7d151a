"""Failures on each demand, against closed forms and an enumeration of every sample path."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, Change, Gate, Stage
from support.xml import alignment, gate, group, phase, ref, tag, tree

BURNER = """
no_start = igniter
no_run = fan
igniter = 0.01 {}
P(fan) = exponential(1e-7)
@cycle batch duration="10 h", cycles=500
@stage "light up" fraction=0.1, top=no_start
@stage run fraction=0.9, top=no_run
"""
ANY_FAILURE = 1 - 0.99**500 * math.exp(-5e-4)
CYCLES, STAGE_HOURS, RATE = 3, 5.0, 0.02


@pytest.fixture
def burner(save):
    def load(attribute="on-each-demand=true", more="", **options):
        text = BURNER.replace("{}", f"{{{attribute}}}" if attribute else "") + more
        return ftree.load(save(text, "burner.eq"), **options)

    return load


def failure(model, **options):
    return ftree.timeline(model, **options).mission.failure_probability


def demanded(name, probability, when="true"):
    return BasicEvent(name, probability, attributes={"on-each-demand": when})


def test_a_fixed_probability_is_drawn_once_with_a_warning(burner):
    result = ftree.timeline(burner(""))
    assert result.mission.failure_probability == approx(1 - 0.99 * math.exp(-5e-4))
    assert any("{on-each-demand=true}" in text for text in result.warnings)
    assert any("drawn once" in text for text in ftree.analyze(burner("")).warnings)
    assert not any("drawn once" in text for text in ftree.timeline(burner(""), cycles=1).warnings)
    silent = ftree.timeline(burner("on-each-demand=false"))
    assert silent.mission == result.mission
    assert not any("drawn once" in text for text in silent.warnings)


@pytest.mark.parametrize("value", ["true", '"light up"', '"light up, run"'])
def test_five_hundred_starts(burner, value):
    result = ftree.timeline(burner(f"on-each-demand={value}"))
    assert result.mission.failure_probability == approx(ANY_FAILURE)
    assert result.stages[0].expected_failures == approx(5, rel=1e-3)
    assert result.mission.mean_time_to_failure.value == approx(990, rel=1e-3)
    assert result.warnings == ()


def test_one_moment_has_the_probability_of_one_demand(burner):
    model = burner()
    result = ftree.analyze(model, stage="light up").results[0]
    assert (result.probability, result.measure) == (approx(0.01), "unavailability")
    assert ftree.analyze(model, at=4990.5).probability == approx(0.01)
    late = burner("on-each-demand=run")
    assert [ftree.analyze(late, at=at).probability for at in (0.5, 10.5)] == approx([0, 0.01])


def test_reliability_counts_every_demand(burner):
    result = ftree.analyze(burner(), top="no_start").results[0]
    assert result.reliability == approx(0.99**500)


@pytest.mark.parametrize("suffix", ["xml", "eq"])
def test_a_written_model_keeps_its_demands(burner, suffix):
    ftree.export(burner('on-each-demand="light up"'), f"copy.{suffix}")
    assert failure(ftree.load(f"copy.{suffix}")) == approx(ANY_FAILURE)


def test_new_values_keep_the_demands(burner, save):
    expected = approx(1 - 0.999**500 * math.exp(-5e-4))
    assert failure(ftree.what_if(burner(), {"igniter": 0.001})) == expected
    for name, text in (("d.csv", "event,probability\nigniter,0.001\n"), ("d.eq", "igniter = 1e-3")):
        assert failure(burner(data=[save(text, name)])) == expected
    changed = burner(more='@change better at="1000 h"\n@set P(igniter) = 0.001')
    assert failure(changed) == approx(1 - 0.99**100 * 0.999**400 * math.exp(-5e-4))


def test_a_table_has_a_column_for_demands(burner, save):
    data = save("event,on-each-demand\nigniter,TRUE\n", "d.csv")
    assert failure(burner("", data=[data])) == approx(ANY_FAILURE)
    table = "gate,type,inputs,probability,on-each-demand\ntop,OR,a b,,\na,,,0.1,yes\nb,,,0.2,\n"
    stages = save('@cycle c duration="1 h", cycles=3\n@stage s fraction=1', "stages.eq")
    assert failure(ftree.load(save(table, "tree.csv"), stages)) == approx(1 - 0.9**3 * 0.8)


def test_similar_words_in_stored_files_keep_their_meaning(burner, save):
    data = save("event,probability,On each demand\nigniter,0.01,0.5\n", "d.csv")
    model = burner('demand="true", on_each_demand=true', data=[data])
    assert not model.demands
    assert {"unused-column", "misspelled-attribute"} <= {problem.code for problem in model.warnings}


@pytest.mark.parametrize(
    ("attribute", "more", "code"),
    [
        ("on-each-demand=rnu", "", "undefined-stage"),
        ("on-each-demand=true", "@set P(igniter) = exponential(1e-3)", "timed-demand"),
    ],
)
def test_wrong_demands_are_refused(burner, attribute, more, code):
    with pytest.raises(ftree.ModelError) as error:
        burner(attribute, more)
    assert error.value.problems[0].code == code


def test_an_attribute_without_effect_gets_a_warning():
    assert ftree.build(demanded("a", 0.1)).warnings[0].code == "demand-without-cycle"
    top = Gate("top", BasicEvent("a", 0.1), attributes={"on-each-demand": "true"})
    assert ftree.build(top).warnings[0].code == "misplaced-attribute"


def test_commands_that_cannot_follow_demands_refuse_them(burner):
    with pytest.raises(ftree.UsageError, match="each demand"):
        ftree.availability(burner(), top="no_start")
    with pytest.raises(ftree.UsageError, match="each demand"):
        ftree.improve(burner(), top="no_start", budget=1)


def test_spares_planned_for_one_cycle_keep_the_demands():
    model = ftree.build(demanded("a", 0.1), stages=[Stage("s", 1)], duration=10, cycles=20)
    improved = ftree.improve(model, budget=1, mission_time=10).improved
    assert failure(improved, cycles=20) == approx(1 - 0.99**20)


def test_a_common_cause_group_fails_on_each_demand(load):
    attribute = '<attributes><attribute name="on-each-demand" value="true"/></attributes>'
    pair = group("g", "beta-factor", "AB", 0.01, {2: 0.1})
    text = tree(gate("top", tag("and", ref("A", "B"))), pair)
    cycle = alignment(phase("s", 1, ""), duration=10, cycles=100)
    text = text.replace("</opsa-mef>", cycle + "</opsa-mef>")
    assert any('"A", "B"' in words for words in ftree.timeline(load(text)).warnings)
    model = load(text.replace("<members>", attribute + "<members>"))
    expected = approx(1 - (0.999 * (1 - 0.009**2)) ** 100)
    ftree.export(model, "copy.xml")
    assert (failure(model), failure(ftree.load("copy.xml"))) == (expected, expected)


def test_two_trains_that_start_and_wear_are_exact_over_many_cycles():
    def train(name):
        parts = [BasicEvent(f"{name}{i}", ftree.exponential(1e-5)) for i in range(10)]
        return Gate(
            name, demanded(f"{name}-start", 0.01) | Gate(f"{name}-run", ftree.any_of(*parts))
        )

    model = ftree.build(train("a") & train("b"), stages=[Stage("s", 1)], duration=10, cycles=400)
    lasts, both, one = math.exp(-1e-3), 1.0, 0.0
    for _ in range(400):
        one = (one * lasts + 2 * both * lasts * (1 - lasts)) * 0.99
        both *= lasts**2 * (1 - 0.01**2)
    mission = ftree.timeline(model).mission
    assert (mission.failure_probability, mission.method) == (approx(1 - both - one), "exact")


def test_demands_beside_a_repaired_part():
    pump = BasicEvent("pump", ftree.repairable(1e-4, 0.1))
    model = ftree.build(demanded("a", 0.01) | pump, stages=[Stage("s", 1)], duration=10, cycles=100)
    mission = ftree.timeline(model).mission
    bounds = mission.interval or (mission.failure_probability,) * 2
    assert bounds == approx((1 - 0.99**100 * math.exp(-0.1),) * 2)


def demand_paths(probabilities, stages):
    """Yield each sample path with its probability. A path has the start and end of each stage."""
    segments = range(2 * CYCLES)
    demands = [segment for segment in segments if segment % 2 in stages]
    cuts = sorted({0, *probabilities, 1})
    for draws in itertools.product(itertools.pairwise(cuts), repeat=len(demands)):
        latest = [sum(demand <= segment for demand in demands) - 1 for segment in segments]
        path = [
            index >= 0 and draws[index][1] <= probabilities[segment % 2]
            for segment, index in enumerate(latest)
        ]
        yield math.prod(high - low for low, high in draws), np.repeat(path, 2)


def wear_paths(lives):
    """Like `demand_paths`, for a part whose lives last these numbers of stages."""
    survives = math.exp(-RATE * STAGE_HOURS)
    for failures in itertools.product(*(range(life + 1) for life in lives)):
        pairs = list(zip(failures, lives, strict=True))
        weights = (survives**at * (1 - survives if at < life else 1) for at, life in pairs)
        path = [point > 2 * at for at, life in pairs for point in range(2 * life)]
        yield math.prod(weights), np.array(path)


FORMULAS = [
    lambda a, b, u, v: (a | u) & (b | v),
    lambda a, b, u, v: a & u | b & v,
    lambda a, b, u, v: a & b,
    lambda a, b, u, v: a & (u | v),
    lambda a, b, u, v: a | b & u,
    lambda a, b, u, v: (a | b) & v,
    lambda a, b, u, v: a & ~b | u & b,
]


@pytest.mark.parametrize("seed", range(24))
def test_random_missions_agree_with_every_sample_path(seed):
    generator = random.Random(seed)
    when = [generator.choice(["true", "first", "second", "first second"]) for _ in "ab"]
    stages = [{"second": [1], "first second": [0, 1]}.get(text, [0]) for text in when]
    later_a = generator.choice([0.2, 0.2, 0.1, 0.5]) if len(stages[0]) == 1 else 0.2
    renewal, formulas = generator.randint(1, 5), generator.choices(FORMULAS, k=2)
    if seed < 4:
        formulas = [FORMULAS[2]] * 2
    events = [demanded("a", 0.2, when[0]), demanded("b", 0.3, when[1])]
    events += [BasicEvent(name, ftree.exponential(RATE)) for name in "uv"]
    tops = [Gate(f"top{index}", formula(*events)) for index, formula in enumerate(formulas)]
    model = ftree.build(
        stages=[
            Stage("first", 0.5, top=tops[0]),
            Stage("second", 0.5, top=tops[1], set={events[0]: later_a}),
        ],
        duration=2 * STAGE_HOURS,
        cycles=CYCLES,
        changes=[Change("overhaul", at=renewal * STAGE_HOURS, renew=[events[0], events[2]])],
    )

    paths = [
        demand_paths([0.2, later_a], stages[0]),
        demand_paths([0.3, 0.3], stages[1]),
        wear_paths([renewal, 2 * CYCLES - renewal]),
        wear_paths([2 * CYCLES]),
    ]
    weight, states = np.ones(()), []
    for axis, event_paths in enumerate(paths):
        weights, values = zip(*event_paths, strict=True)
        weight = np.multiply.outer(weight, weights)
        states.append(np.expand_dims(values, [other for other in range(4) if other != axis]))
    is_first = np.arange(4 * CYCLES) % 4 < 2
    top = np.where(is_first, formulas[0](*states), formulas[1](*states))
    rises = np.diff(top.astype(np.int8), prepend=np.int8(0)) > 0

    mission = ftree.timeline(model).mission
    assert mission.method == "exact"
    assert mission.failure_probability == approx((weight * top[..., 1::2].any(-1)).sum())
    assert mission.expected_failures == approx((weight * rises.sum(-1)).sum())
    at_end = ftree.analyze(model, stage="second").probability
    assert at_end == approx((weight * top[..., -1]).sum())
