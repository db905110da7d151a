"""Delete terms, recovery rules and exchange events, against values found by hand and SCRAM."""

import pytest
from pytest import approx

import ftree
from support.outside import public, scram
from support.xml import document, event, gate, named, ref, tag


def basic_events(names):
    return "".join(named("basic-event", name) for name in names)


def substitution(hypothesis, source, target):
    """Return a substitution. Each letter names an event. A target of None is false, and "" true."""
    constant = f'<constant value="{str(target is not None).lower()}"/>'
    return tag(
        "define-substitution",
        tag("hypothesis", tag("and", ref(*hypothesis))),
        tag("source", basic_events(source)) if source else "",
        tag("target", basic_events(target) if target else constant),
    )


@pytest.mark.parametrize(
    ("rule", "cut_sets", "probability"),
    [
        (("ab", "", None), {"c"}, 0.3 * 0.98),
        (("ab", "", "r"), {"c", "abr"}, 0.3 * 0.98 + 0.02 * 0.5),
        (("ab", "ab", "r"), {"c", "r"}, 0.65),
        (("ab", "b", "r"), {"c", "ar"}, 0.335),
        (("ab", "b", ""), {"c", "a"}, 0.37),
        (("ac", "c", "r"), {"c", "ab"}, 0.314),
        # A rule on events that the top does not use has no bearing on it.
        (("r", "", None), {"c", "ab"}, 0.314),
    ],
)
def test_substitutions(load, rule, cut_sets, probability):
    events = map(event, "abcr", (0.1, 0.2, 0.3, 0.5))
    model = load(
        document(
            gate("top", tag("or", tag("and", ref("a", "b")), ref("c"))),
            *events,
            substitution(*rule),
        )
    )
    result = ftree.analyze(model)
    assert {"".join(cut_set.events) for cut_set in result.cut_sets} == cut_sets
    assert (
        result.probability
        == ftree.analyze(model, only="probability").probability
        == approx(probability)
    )
    if not rule[1]:
        assert ftree.timeline(model).mission.peak_probability == approx(probability)


def test_rewritten_cut_sets_are_scrams():
    path = public("scram-examples", "nondeclarative_substitutions.xml")
    scram_result = {
        frozenset(p.xpath("*/@name"))
        for p in scram(path, method="--zbdd --rare-event").iter("product")
    }
    assert {
        frozenset(cut_set.events) for cut_set in ftree.analyze(ftree.load(path)).cut_sets
    } == scram_result


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (
            tag("define-substitution", tag("hypothesis", ref("top")), tag("target", ref("a"))),
            "only basic events",
        ),
        (
            tag("define-substitution", tag("hypothesis", ref("a"))),
            "needs a <hypothesis> and a <target>",
        ),
    ],
)
def test_a_wrong_substitution_is_a_located_error(load, line, cause):
    with pytest.raises(ftree.ModelError) as raised:
        load(document(line, gate("top", tag('atleast min="3"', ref(*"abcd")))))
    (problem,) = raised.value.problems
    assert (cause in problem.message, problem.location.line) == (True, 2)
