"""Stages' instructions and dated changes, as files give them."""

import math

import pytest

import ftree
from ftree.readers.examples import example_bytes
from support import xml
from support.outside import assert_valid_open_psa
from support.xml import TIME, alignment, event, gate, phase, ref, rule, setting, tag, use

PLANT = (
    gate("top", tag("or", ref("g", "b"))),
    gate("g", ref("a")),
    event("a", tag("exponential", use("rate"), TIME)),
    event("b", 0.0),
    xml.parameter("rate", 1e-3),
)
START = xml.attributes(start="01.01.2030")


def plant(*lines):
    """Return a small model in which the first of `lines` is line 7."""
    return xml.document(*PLANT, *lines)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([alignment(phase("x", 0.5, None), phase("y", 0.4, None))], "sum to 0.9, not to 1"),
        ([rule("r", setting("gate", "g", ref("top")), at=5)], "a cycle: g -> top -> g"),
        (
            [alignment(phase("x", 1, "top", setting("gate", "g", ref("g"))))],
            'In stage "x": These gates form',
        ),
        ([rule("r", setting("parameter", "rate", use("rate")), at=5)], "rate -> rate"),
        ([rule("r", setting("gate", "tpo", ref("a")), at=5)], 'Did you mean "top"?'),
        ([rule("r", setting("gate", "a", ref("b")), at=5)], "use <set-basic-event>"),
        ([rule("r", setting("basic-event", "b", 2), at=5)], "outside [0, 1]"),
        ([rule("r", at=5, renew="a z")], 'renews "z", which is not defined'),
        ([rule("r", at=5, renew="g")], "only basic events"),
        ([rule("r", at=5)], "sets nothing and renews nothing"),
        ([rule("r", renew="a")], 'needs an "at"'),
        ([rule("r", at="soon", renew="a")], "is not a time"),
        ([rule("r", at=5, every=0, renew="a")], "above zero"),
        ([rule("r", at=5, evry=9, renew="a")], '"evry" has no meaning'),
        (
            [alignment(tag('define-phase name="x" time-fraction="1"', xml.attributes(renew="a")))],
            '"renew" has',
        ),
        ([rule("r", at=5, until=9, renew="a")], '"until" has no meaning'),
        ([rule("r", at="2031-01-01", renew="a")], 'no "start"'),
        ([START, rule("r", at="2029-01-01", renew="a")], "before the model's start"),
        ([START, rule("r", at="01/02/2031", renew="a")], "not a clear date"),
        ([START, rule("r", at="31.02.2031", renew="a")], "is not a date"),
        ([START, rule("r", at="2031", renew="a")], "a year or a time"),
        ([rule("r", '<rule name="r"/>')], "rules form a cycle: r -> r"),
        ([rule("r", tag("if", tag("gt", TIME, 1), "<block/>"), at=1)], "depends on the mission"),
        (
            [
                rule("r", setting("basic-event", "b", 0.1), at=10, every=10),
                rule("s", setting("basic-event", "b", 0.2), at=25, every=25),
            ],
            'Changes "r" and "s" conflict at 50 h. Both set basic event "b", in different ways. '
            "The first setting is at model.xml:7.",
        ),
        (
            [
                gate("h", ref("a")) + rule("r", setting("gate", "g", ref("h")), at=1),
                rule("s", setting("gate", "h", ref("g")), at="30y"),
            ],
            'After change "s": These gates form a cycle: h -> g -> h',
        ),
    ],
)
def test_a_bad_stage_or_change_gets_a_located_error(load, lines, cause):
    with pytest.raises(ftree.ModelError) as raised:
        load(plant(*lines))
    (problem,) = raised.value.problems
    assert cause in problem.message
    assert problem.location == ("model.xml", 6 + len(lines))


def test_simultaneous_changes_may_agree(load):
    same = [rule(name, setting("basic-event", "b", 0.5), at=10) for name in "rs"]
    assert ftree.analyze(load(plant(*same)), at=10, top="top").probability > 0.5


def test_a_dated_change_can_call_a_rule_under_a_condition(load):
    faster = setting("parameter", "rate", 3e-3)
    choice = tag("if", tag("lt", use("rate"), 2e-3), '<rule name="wear"/>', "<block/>")
    model = load(plant(START, rule("wear", faster), rule("r", choice, at="2030-01-11 12:00")))
    assert model.warnings == ()
    result = ftree.analyze(model, at="21.01.2030")
    assert (result.mission_time, result.moment.changes) == (480, ("r",))
    assert result.probability == pytest.approx(-math.expm1(-252e-3 - 228 * 3e-3))


def test_equipment_that_a_change_adds_is_no_top_and_starts_new(load):
    spare = gate("spare", ref("s")), event("s", tag("exponential", 1e-3, TIME))
    model = load(plant(*spare, rule("r", setting("gate", "g", ref("spare")), at=900)))
    assert model.tops == ("top",)
    assert ftree.analyze(model, at=1000).probability == pytest.approx(-math.expm1(-0.1))
    assert ftree.analyze(model, at=899).cut_sets.top(1)[0].events == ("a",)


def test_what_does_nothing_is_pointed_out(load):
    model = load(plant(rule("r", setting("parameter", "rate", 1), at="2y"), rule("idle")))
    idle, overridden, late = ftree.timeline(ftree.what_if(model, {"rate": 0})).warnings
    assert 'Rule "idle": It changes nothing' in idle
    assert 'applies only where these stages or changes do not set it: "r"' in overridden
    assert 'ends before change "r"' in late


def test_rules_that_multiply_are_refused_at_the_limit(load):
    rules = [rule(f"r{i}", f'<rule name="r{i + 1}"/>') for i in range(300)]
    with pytest.raises(ftree.LimitError, match="100 deep"):
        load(plant(*rules, rule("r300")))


@pytest.mark.parametrize("name", ["coke", "coke-modernised"])
def test_the_examples_are_valid_open_psa(name):
    assert ftree.validate(f"example:{name}").problems == ()
    assert_valid_open_psa(example_bytes(name))
