"""Each problem of a model has a code and an element, and no check depends on its wording."""

import gettext

import pytest

import ftree
from ftree.messages import use_wording
from support.xml import (
    alignment,
    document,
    end,
    event,
    event_tree,
    gate,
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

TOP = gate("top", ref("a")) + event("a", 0.1)


class OneSentence(gettext.NullTranslations):
    """A language in which all messages read the same."""

    def gettext(self, message):
        return "?"


@pytest.mark.parametrize(
    ("line", "code", "element"),
    [
        (gate("g", ref("g")), "circular-definition", ("gate", "g")),
        (parameter("p", use("p")), "circular-definition", ("parameter", "p")),
        (event("b", 2), "probability-out-of-range", ("basic-event", "b")),
        (event("b", 0.5), "unused-event", ("basic-event", "b")),
        (gate("g", ref("b")) + event("b"), "missing-probability", ("basic-event", "b")),
        (gate("g", tag("xor", ref("a", "a"))), "repeated-input", ("gate", "g")),
        (gate("g", tag('atleast min="2"', ref("a"))), "constant-formula", ("gate", "g")),
        (parameter("p", tag("div", 1, 0)), "invalid-argument", ("parameter", "p")),
        (alignment(phase("s", 0.5, "top")), "wrong-fraction-sum", ("cycle", "cycle")),
        (alignment(phase("s", 1, "")) + gate("g", ref("a")), "stage-without-top", ("stage", "s")),
        (initiating("I", "U"), "undefined-event-tree", ("event-tree", "U")),
        (
            rule("c", setting("basic-event", "a", 0.2), at=5)
            + rule("d", setting("basic-event", "a", 0.3), at=5),
            "conflicting-changes",
            ("basic-event", "a"),
        ),
        (
            initiating("I", "T", named("consequence", "c"))
            + event_tree("T", end("s"))
            + named("define-consequence", "c", named("initiating-event", "I"), end("s")),
            "circular-definition",
            ("initiating-event", "I"),
        ),
    ],
)
def test_a_problem_has_a_code_and_an_element(save, line, code, element):
    problems = ftree.validate(save(document(TOP, line))).problems
    assert (code, element) in [(problem.code, problem.element) for problem in problems]


@pytest.mark.parametrize("language", [None, OneSentence()])
def test_a_stage_reports_only_the_problems_that_it_adds(save, language):
    stages = alignment(phase("s", 1, "top", setting("gate", "top", tag("xor", ref("a", "a")))))
    file = save(document(TOP, gate("g", tag("xor", ref("a", "a"))), stages))
    with use_wording(language):
        problems = ftree.validate(file).problems
    assert [problem.element.name for problem in problems] == ["g", "top"]
    assert problems[1].message.startswith('In stage "s": ')
