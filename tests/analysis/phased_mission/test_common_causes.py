"""Common-cause groups, and other shares of a law, through stages, changes and repairs."""

import math

import pytest
from pytest import approx

import ftree
from support.xml import (
    TIME,
    alignment,
    event,
    gate,
    group,
    parameter,
    phase,
    ref,
    rule,
    setting,
    tag,
    tree,
    use,
)

WEAR = tag("exponential", use("r"), TIME)


def pair(*more, law=WEAR, rate=1e-6, beta=0.1):
    own = group("g", "beta-factor", "AB", law, {2: use("beta")})
    values = parameter("r", rate), parameter("beta", beta)
    text = tree(gate("top", tag("and", ref("A", "B"))), own, *values)
    return text.replace("</opsa-mef>", "".join(more) + "</opsa-mef>")


def both(common, alone):
    return common + (1 - common) * alone**2


def split(hazard, beta=0.1):
    total = -math.expm1(-hazard)
    return both(beta * total, (1 - beta) * total)


@pytest.mark.parametrize("beta", [0, 0.1, 1])
def test_a_group_keeps_its_history_when_a_change_sets_its_rate(load, beta):
    model = load(pair(rule("c", setting("parameter", "r", 1e-3), at=8000), beta=beta))
    right = approx(split(0.008 + 0.76, beta), rel=1e-12)
    assert ftree.analyze(model, at=8760).probability == right
    mission = ftree.timeline(model).mission
    assert (mission.failure_probability, mission.expected_failures) == (right, right)


@pytest.mark.parametrize("beta", [0, 0.1])
def test_a_brief_stage_with_a_high_rate(load, beta):
    stages = phase("a", 0.001, "", setting("parameter", "r", 0.01)), phase("b", 0.999, "")
    model = load(pair(alignment(*stages, duration=100, cycles=900), beta=beta))
    found = ftree.timeline(model).mission.failure_probability
    assert found == approx(split(900 * (0.001 + 99.9e-6), beta), rel=1e-10)


def test_a_new_factor_divides_only_what_comes_after_it(load):
    model = load(pair(rule("c", setting("parameter", "beta", 0.02), at=1000), rate=1e-4))
    early, late = -math.expm1(-0.1), math.exp(-0.1) - math.exp(-0.3)
    right = both(0.1 * early + 0.02 * late, 0.9 * early + 0.98 * late)
    assert ftree.analyze(model, at=3000).probability == approx(right, rel=1e-12)


def test_a_group_fails_in_a_finite_time(load):
    result = ftree.timeline(load(pair(rate=1e-4)))
    mean = result.mission.mean_time_to_failure
    assert (mean.value, mean.method) == (approx(2 / 1e-4 - 1 / 1.9e-4, rel=1e-7), "estimate")
    assert result.mission.failure_probability == approx(split(0.876))
    assert "understates failure" in result.warnings[0]
    assert "understates failure" in ftree.analyze(result.model).warnings[0]
    assert ftree.analyze(result.model, mission_time=100).warnings == ()


def test_the_frequency_is_the_slope_of_the_curve(load):
    model = load(pair(rule("c", setting("parameter", "r", 1e-3), at=8000)))
    hazard, step = 0.768, 1e-6
    slope = 1e-3 * (split(hazard + step) - split(hazard - step)) / (2 * step)
    assert ftree.timeline(model).points.frequency[-1] == approx(slope, rel=1e-7)


def test_a_tested_pair_has_its_pfd_and_pfh(load):
    tested = tag("periodic-test", use("r"), 1000, 1000, TIME)
    result = ftree.timeline(load(pair(law=tested)), mission_time=20_000)
    assert result.safety.pfd_avg == approx(0.1 * 1e-3 / 2 + (0.9e-3) ** 2 / 3, rel=1e-3)
    assert result.safety.pfh == approx(split(1e-3) / 1000, rel=1e-9)
    low, high = result.mission.interval
    assert low <= 1 - (1 - split(1e-3)) ** 20 <= high < 1.01 * low


def test_a_repaired_group_carries_its_state_into_a_new_rate(load):
    change = rule("c", setting("parameter", "r", 1e-3), at=8000)
    model = load(pair(change, law=tag("GLM", 0, use("r"), 0.01, TIME)))
    before, after = 1e-6 / 0.010001, 1e-3 / 0.011
    total = after + (before - after) * math.exp(-0.011 * 50)
    assert ftree.analyze(model, at=8050).probability == approx(both(0.1 * total, 0.9 * total))


def single(law):
    text = tree(gate("top", ref("a")), event("a", law), parameter("r", 1e-6))
    change = rule("c", setting("parameter", "r", 1e-3), at=8000)
    return text.replace("</opsa-mef>", change + "</opsa-mef>")


def test_a_share_written_by_hand_keeps_its_history_and_its_ceiling(load):
    result = ftree.timeline(load(single(tag("mul", 0.5, tag("mul", WEAR, 0.2)))))
    assert result.mission.failure_probability == approx(0.1 * -math.expm1(-0.768))
    assert (result.mission.mean_time_to_failure.value, result.warnings) == (math.inf, ())


def test_any_other_law_that_changes_says_how_it_is_read(load):
    found = ftree.analyze(load(single(tag("add", 0.0, tag("mul", 0.1, WEAR)))), at=8760)
    assert "at the part's full age" in found.warnings[0]


def test_a_new_factor_of_a_tested_group_needs_a_renewal(load):
    tested, new = (
        tag("periodic-test", use("r"), 1000, 1000, TIME),
        setting("parameter", "beta", 0.02),
    )
    with pytest.raises(ftree.ModelError, match="changes within a life"):
        ftree.analyze(load(pair(rule("c", new, at=100), law=tested)), at=500)
    renewed = load(pair(rule("c", new, at=100, renew="[A] [B] [A+B]"), law=tested))
    assert ftree.analyze(renewed, at=500).probability == approx(split(4e-4, 0.02))


def test_a_group_with_a_written_law_is_not_said_to_last_for_ever(load):
    result = ftree.timeline(load(pair(law=tag("add", 0.001, WEAR))))
    assert result.mission.mean_time_to_failure is None
    assert "no mean time to failure" in result.warnings[0]


def test_the_warning_of_a_large_probability_follows_the_members(load):
    tested = load(pair(law=tag("periodic-test", use("r"), 100, 100, TIME), rate=1e-4))
    assert ftree.timeline(tested).warnings == ()
    swept = ftree.sweep(load(pair()), cases={"worn": {"r": 1e-4}})
    assert "understates failure" in swept.warnings[0]


def test_spares_beside_a_group(load):
    own = group("g", "beta-factor", "AB", 0.01, {2: 0.1})
    model = load(
        tree(gate("top", tag("or", tag("and", ref("A", "B")), ref("c"))), own, event("c", 0.1))
    )
    plan = ftree.improve(model, budget=2)
    assert (plan.spares, plan.strategies[0].whole_system_cost) == ({"c": 2}, 3)
