"""How event trees, substitutions, changes, data and what-if values work together."""

import math

import pytest
from pytest import approx

import ftree
from support.xml import (
    TIME,
    alignment,
    collect,
    document,
    end,
    event,
    event_tree,
    gate,
    group,
    initiating,
    named,
    parameter,
    phase,
    ref,
    rule,
    setting,
    tag,
    use,
)

NEVER = '<constant value="false"/>'
WEAR = tag("exponential", use("r"), TIME)
OVER_HALF = tag("gt", use("u"), 0.6)


def basic(*names):
    return "".join(named("basic-event", name) for name in names)


def model(*parts, gates=(), data=(), **laws):
    """Return a whole file. Each keyword in `laws` defines a basic event."""
    events = (event(name, law) for name, law in laws.items())
    trees = [named("define-fault-tree", "t", *gates)] if gates else []
    return document(*parts, *trees, tag("model-data", *data, *events))


def substitution(hypothesis, target, source=()):
    condition = tag("and", basic(*hypothesis)) if len(hypothesis) > 1 else basic(*hypothesis)
    return named(
        "define-substitution",
        "s",
        tag("hypothesis", condition),
        tag("source", basic(*source)) if source else "",
        tag("target", basic(target) if target else NEVER),
    )


def scenario(source, *steps):
    """Return an initiating event and its tree, which has one path to the sequence "bad"."""
    return initiating("I", "E", source) + event_tree("E", "".join(steps) + end("bad"))


EITHER = tag("or", ref("i", "x"))


@pytest.mark.parametrize(
    ("steps", "change", "expected"),
    [
        ([tag("collect-formula", EITHER)], "", 1),
        ([setting("gate", "g", EITHER), collect(ref("g"))], "", 1),
        ([collect(ref("x"))], substitution("ix", "y"), 0.05 * 0.1),
        ([collect(ref("x"))], substitution("i", "y"), 0.05 * 0.1),
        ([collect(ref("x"))], substitution("ix", None), 0),
        ([collect(ref("x"))], substitution("iy", None), 0.05),
        ([collect(ref("x"))], substitution("ix", "y", source="x"), 0.1),
    ],
)
def test_an_initiating_event_has_occurred_wherever_it_is_named(load, steps, change, expected):
    text = model(
        scenario(basic("i"), *steps), change, gates=[gate("g", ref("x"))], i=0.01, x=0.05, y=0.1
    )
    result = ftree.analyze(load(text), top="bad").results[0]
    assert (result.probability, result.frequency) == approx((expected, 0.01 * expected))


def test_an_initiating_event_cannot_be_exchanged(load):
    parts = scenario(basic("i"), collect(ref("x"))), substitution("ix", "y", source="i")
    with pytest.raises(ftree.ModelError, match='cannot replace "i"'):
        ftree.analyze(load(model(*parts, i=0.01, x=0.05, y=0.1)))


@pytest.mark.parametrize(
    ("collected", "change", "expected"),
    [
        ("x", substitution("ab", "y", source="b"), 0.1 * 0.4 * 0.5),
        ("a", substitution("ab", "y", source="b"), 0.1 * 0.4),
        ("x", substitution("ab", "y"), 0.001 * 0.4 * 0.5),
        ("x", substitution("ab", None), 0),
        ("x", substitution("ax", "y"), 0.001 * 0.5 * 0.4),
        ("x", substitution("ax", "y", source="x"), 0.001 * 0.4),
    ],
)
def test_substitutions_reach_an_initiating_gate(load, collected, change, expected):
    parts = scenario(named("gate", "g"), collect(ref(collected))), change
    text = model(*parts, gates=[gate("g", tag("and", ref("a", "b")))], a=0.1, b=0.01, x=0.5, y=0.4)
    assert ftree.analyze(load(text)).results[0].frequency == approx(expected)


def test_a_copy_of_an_initiating_gates_event_is_named(load):
    steps = scenario(named("gate", "g"), setting("parameter", "r", 0.02), collect(ref("a")))
    text = model(steps, gates=[gate("g", ref("a"))], data=[parameter("r", 0.01)], a=use("r"))
    assert "taken as independent" in ftree.analyze(load(text)).warnings[0]


def test_a_substitution_does_not_bring_a_spare_in_early(load):
    parts = (
        rule("c", setting("gate", "top", tag("and", ref("a", "b"))), at=8000),
        substitution("bm", "y"),
    )
    text = model(
        *parts,
        gates=[gate("top", ref("a"))],
        data=[parameter("r", 1e-4)],
        a=WEAR,
        b=WEAR,
        m=1,
        y=WEAR,
    )
    expected = math.expm1(-0.81) ** 2 * -math.expm1(-0.01)
    assert ftree.analyze(load(text), at=8100).probability == approx(expected)


def test_a_collected_law_is_said_to_have_no_history(load):
    parts = scenario("", collect(WEAR)), rule("c", setting("parameter", "r", 1e-6), at=8000)
    analysis = ftree.analyze(load(model(*parts, data=[parameter("r", 1e-4)])), at=8760)
    assert "has no history" in analysis.warnings[0]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("d.csv", "event,failure rate 1/h\na,1e-5\n"),
        ("d.xml", model(a=tag("exponential", 1e-5, TIME))),
    ],
)
def test_data_that_cut_a_law_off_from_a_stage_say_so(save, name, data):
    stages = alignment(phase("p", 1, "", setting("parameter", "r", 1e-3)))
    file = save(model(stages, gates=[gate("top", ref("a"))], data=[parameter("r", 1e-5)], a=WEAR))
    (problem,) = ftree.load(file, data=save(data, name)).warnings
    assert '"a" no longer follows "r"' in problem.message
    assert (problem.code, problem.element) == ("lost-setting", ("parameter", "r"))
    (overridden,) = ftree.load(file, data=save("name,rate 1/h\nr,2e-5\n", "r.csv")).warnings
    assert overridden.code == "overridden-setting"


def test_a_choice_on_a_deviate_is_said_not_to_be_sampled(load):
    steps = scenario("", tag("if", OVER_HALF, setting("parameter", "r", 0.9)), collect(ref("a")))
    data = parameter("u", tag("uniform-deviate", 0, 1)), parameter("r", 0.1)
    analysis = ftree.analyze(load(model(steps, data=data, a=use("r"))), samples=10)
    assert "decided once" in analysis.warnings[0]


def test_a_what_if_value_that_opens_a_branch_with_an_error(load):
    change = rule("c", tag("if", OVER_HALF, setting("gate", "g", tag("or", ref("h", "a")))), at=9)
    gates = gate("top", ref("h")), gate("h", tag("or", ref("g", "a"))), gate("g", ref("a"))
    valid_model = load(model(change, gates=gates, data=[parameter("u", 0)], a=0.1))
    with pytest.raises(ftree.ModelError, match="cycle"):
        ftree.what_if(valid_model, {"u": 1})


def test_the_target_of_a_substitution_can_be_set(load):
    gates = [gate("top", tag("and", ref("a", "x")))]
    valid_model = load(model(substitution("ax", "y", source="x"), gates=gates, a=0.1, x=0.1, y=0.5))
    analysis = ftree.analyze(ftree.what_if(valid_model, {"y": 0.2}))
    assert analysis.probability == approx(0.02)
    assert "changes nothing" not in str(analysis.warnings)


def test_the_tops_of_a_stage_are_compared_by_name(load):
    gates, stages = [gate("fire", ref("a")), gate("leak", ref("b"))], alignment(phase("p", 1, ""))
    old, new = (load(model(stages, gates=order, a=0.001, b=0.2)) for order in (gates, gates[::-1]))
    assert [result.gain for result in ftree.compare(old, new, stage="p").results] == [1, 1]


def test_a_group_survives_conversion_with_other_values(run, save):
    common_cause = group("g", "beta-factor", "ABC", 0.2, {3: 0.1})
    file = save(model(common_cause, gates=[gate("top", tag("and", ref("A", "B")))]))
    assert run("convert", file, "--set", "[A]=1", "-o", "out.xml").status == 0
    assert ftree.analyze(ftree.load("out.xml")).probability == approx(1 - 0.98 * 0.82)
    for options in (
        ["--set", "g.level-3=0.2"],
        ["--data", save("name,value\ng.level-3,0.2", "d.csv")],
    ):
        assert '"g.factor-3"' in run("analyze", file, *options).err


def test_a_sequence_cannot_be_more_frequent_than_its_start(load):
    parts = scenario(named("gate", "g"), collect(ref("x"))), substitution("ax", "y", source="a")
    text = model(*parts, gates=[gate("g", tag("and", ref("a", "b")))], a=0.01, b=0.01, x=0.5, y=0.4)
    with pytest.raises(ftree.ModelError, match="more frequent than its initiating event"):
        ftree.analyze(load(text))


def test_data_without_a_law_leave_an_earlier_row_alone(save):
    label = model(data=[event("a", "<label>Pump</label>")])
    data = save("name,probability\na,0.2\n", "d.csv"), save(label, "d.xml")
    assert ftree.analyze(ftree.load(save("top = a\na = 0.5", "t.eq"), data=data)).probability == 0.2
