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


def pair_xml(*stages_and_changes, law=WEAR, rate=1e-6, beta=0.1):
    """Return a model in which A and B must both fail, and are a beta-factor group."""
    common_cause_group = group("g", "beta-factor", "AB", law, {2: use("beta")})
    parameters = parameter("r", rate), parameter("beta", beta)
    text = tree(gate("top", tag("and", ref("A", "B"))), common_cause_group, *parameters)
    return text.replace("</opsa-mef>", "".join(stages_and_changes) + "</opsa-mef>")


def both_fail(common, independent):
    return common + (1 - common) * independent**2


def pair_failure(hazard, beta=0.1):
    """Return the probability that the pair fails, after this cumulative hazard of one member."""
    total = -math.expm1(-hazard)
    return both_fail(beta * total, (1 - beta) * total)


@pytest.mark.parametrize("beta", [0, 0.1, 1])
def test_a_group_keeps_its_history_when_a_change_sets_its_rate(load, beta):
    model = load(pair_xml(rule("c", setting("parameter", "r", 1e-3), at=8000), beta=beta))
    expected = approx(pair_failure(0.008 + 0.76, beta), rel=1e-12)
    assert ftree.analyze(model, at=8760).probability == expected
    mission = ftree.timeline(model).mission
    assert (mission.failure_probability, mission.expected_failures) == (expected, expected)


@pytest.mark.parametrize("beta", [0, 0.1])
def test_a_brief_stage_with_a_high_rate(load, beta):
    stages = phase("a", 0.001, "", setting("parameter", "r", 0.01)), phase("b", 0.999, "")
    model = load(pair_xml(alignment(*stages, duration=100, cycles=900), beta=beta))
    mission = ftree.timeline(model).mission
    assert mission.failure_probability == approx(
        pair_failure(900 * (0.001 + 99.9e-6), beta), rel=1e-10
    )


def test_a_new_factor_divides_only_what_comes_after_it(load):
    model = load(pair_xml(rule("c", setting("parameter", "beta", 0.02), at=1000), rate=1e-4))
    early, late = -math.expm1(-0.1), math.exp(-0.1) - math.exp(-0.3)
    expected = both_fail(0.1 * early + 0.02 * late, 0.9 * early + 0.98 * late)
    assert ftree.analyze(model, at=3000).probability == approx(expected, rel=1e-12)


def test_a_group_fails_in_a_finite_time(load):
    result = ftree.timeline(load(pair_xml(rate=1e-4)))
    mttf = result.mission.mean_time_to_failure
    assert (mttf.value, mttf.method) == (approx(2 / 1e-4 - 1 / 1.9e-4, rel=1e-7), "estimate")
    assert result.mission.failure_probability == approx(pair_failure(0.876))
    assert "understates failure" in result.warnings[0]
    assert "understates failure" in ftree.analyze(result.model).warnings[0]
    assert ftree.analyze(result.model, mission_time=100).warnings == ()


def test_the_frequency_is_the_slope_of_the_curve(load):
    model = load(pair_xml(rule("c", setting("parameter", "r", 1e-3), at=8000)))
    hazard, step = 0.768, 1e-6
    slope = 1e-3 * (pair_failure(hazard + step) - pair_failure(hazard - step)) / (2 * step)
    assert ftree.timeline(model).points.frequency[-1] == approx(slope, rel=1e-7)


def test_a_tested_pair_has_its_pfd_and_pfh(load):
    tested = tag("periodic-test", use("r"), 1000, 1000, TIME)
    result = ftree.timeline(load(pair_xml(law=tested)), mission_time=20_000)
    assert result.safety.pfd_avg == approx(0.1 * 1e-3 / 2 + (0.9e-3) ** 2 / 3, rel=1e-3)
    assert result.safety.pfh == approx(pair_failure(1e-3) / 1000, rel=1e-9)
    assert result.mission.method == "exact"
    assert result.mission.failure_probability == approx(
        1 - (1 - pair_failure(1e-3)) ** 20, rel=1e-9
    )


def test_a_repaired_group_carries_its_state_into_a_new_rate(load):
    change = rule("c", setting("parameter", "r", 1e-3), at=8000)
    model = load(pair_xml(change, law=tag("GLM", 0, use("r"), 0.01, TIME)))
    before, after = 1e-6 / 0.010001, 1e-3 / 0.011
    total = after + (before - after) * math.exp(-0.011 * 50)
    assert ftree.analyze(model, at=8050).probability == approx(both_fail(0.1 * total, 0.9 * total))


def one_event_xml(law):
    """Return a model of one event, whose rate r rises at 8000 h."""
    text = tree(gate("top", ref("a")), event("a", law), parameter("r", 1e-6))
    change = rule("c", setting("parameter", "r", 1e-3), at=8000)
    return text.replace("</opsa-mef>", change + "</opsa-mef>")


def test_a_share_written_by_hand_keeps_its_history_and_its_ceiling(load):
    result = ftree.timeline(load(one_event_xml(tag("mul", 0.5, tag("mul", WEAR, 0.2)))))
    assert result.mission.failure_probability == approx(0.1 * -math.expm1(-0.768))
    assert (result.mission.mean_time_to_failure.value, result.warnings) == (math.inf, ())


def test_a_general_expression_that_changes_gets_a_warning(load):
    result = ftree.analyze(load(one_event_xml(tag("add", 0.0, tag("mul", 0.1, WEAR)))), at=8760)
    assert "at the part's full age" in result.warnings[0]


def test_a_new_factor_of_a_tested_group_needs_a_renewal(load):
    tested = tag("periodic-test", use("r"), 1000, 1000, TIME)
    new_factor = setting("parameter", "beta", 0.02)
    with pytest.raises(ftree.ModelError, match="changes within a life"):
        ftree.analyze(load(pair_xml(rule("c", new_factor, at=100), law=tested)), at=500)
    renewed = load(pair_xml(rule("c", new_factor, at=100, renew="[A] [B] [A+B]"), law=tested))
    assert ftree.analyze(renewed, at=500).probability == approx(pair_failure(4e-4, 0.02))


def test_a_group_with_a_general_expression_is_not_said_to_last_for_ever(load):
    result = ftree.timeline(load(pair_xml(law=tag("add", 0.001, WEAR))))
    assert result.mission.mean_time_to_failure is None
    assert "no mean time to failure" in result.warnings[0]


def test_the_warning_of_a_large_probability_follows_the_members(load):
    tested = load(pair_xml(law=tag("periodic-test", use("r"), 100, 100, TIME), rate=1e-4))
    assert ftree.timeline(tested).warnings == ()
    swept = ftree.sweep(load(pair_xml()), cases={"worn": {"r": 1e-4}})
    assert "understates failure" in swept.warnings[0]


def test_spares_beside_a_group(load):
    common_cause_group = group("g", "beta-factor", "AB", 0.01, {2: 0.1})
    top = gate("top", tag("or", tag("and", ref("A", "B")), ref("c")))
    model = load(tree(top, common_cause_group, event("c", 0.1)))
    plan = ftree.improve(model, budget=2)
    assert (plan.spares, plan.strategies[0].whole_system_cost) == ({"c": 2}, 3)
