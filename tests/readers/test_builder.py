"""The one builder: what it does for every format, and for files of several formats together."""

import pytest

import ftree
from ftree import BasicEvent, Gate, Parameter, Stage, any_of
from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.stages import Cycle, PlannedChange
from ftree.messages import Location
from ftree.readers.builder import ModelBuilder
from support import xml
from support.xml import TIME, document, event, gate, ref, tag, use

SAME_TREE = {
    "tree.xml": document(
        gate("top", tag("or", ref("g", "c"))),
        gate("g", tag("and", ref("a", "b"))),
        event("b", 0.2),
        event("a", 0.1),
    ),
    "tree.txt": "top = g | c\ng = a & b\nb = 0.2\na = 0.1",
}


def codes_of(problems):
    return [problem.code for problem in problems]


def errors_in(*files, **options):
    with pytest.raises(ftree.ModelError) as raised:
        ftree.load(*files, **options)
    return raised.value.problems


@pytest.mark.parametrize("name", SAME_TREE)
def test_defined_events_keep_their_order_and_implicit_ones_follow(save, name):
    model = ftree.load(save(SAME_TREE[name], name))
    assert (list(model.gates), list(model.basic_events)) == (["top", "g"], ["b", "a", "c"])
    assert model.basic_events["c"].probability is None


def test_domain_objects_may_come_in_any_order():
    builder = ModelBuilder()
    builder.add_change(PlannedChange("overhaul", 5.0, None, (), ("a",)))
    builder.add_cycle(Cycle("cycle", (Stage("run", 1.0),), 10.0))
    builder.add(BasicEvent("a", "q", subsystem="pumps"))
    builder.add(Gate("top", any_of("a", "b")))
    builder.add(Parameter("q", 0.1))
    builder.add(BasicEvent("b", 0.2))
    model = builder.finish()
    assert builder.log.problems == []
    assert (model.mission_time, model.basic_events["a"].subsystem) == (10, "pumps")
    assert ftree.analyze(model, at=1).probability == pytest.approx(1 - 0.9 * 0.8)


def test_a_group_defines_its_members():
    builder = ModelBuilder()
    builder.add(Gate("top", ftree.all_of("a", "b")))
    builder.add_group(CommonCauseGroup("pumps", "", "beta-factor", ("a", "b"), 0.1, {2: 0.2}))
    independent, common = 0.1 * 0.8, 0.1 * 0.2
    expected = common + (1 - common) * independent**2
    assert ftree.analyze(builder.finish()).probability == pytest.approx(expected)


def test_the_final_check_runs():
    builder = ModelBuilder()
    builder.add(Gate("top", "top", location=Location("somewhere", 7)))
    builder.finish()
    (problem,) = builder.log.problems
    assert (problem.code, problem.location) == ("circular-definition", ("somewhere", 7))


def test_a_definition_is_repeated_across_formats(save):
    files = save(SAME_TREE["tree.xml"]), save("Gate,Type,Inputs\ng,OR,a b", "gates.csv")
    (problem,) = errors_in(*files)
    assert (problem.code, problem.element) == ("duplicate-definition", ("gate", "g"))
    assert problem.location == ("gates.csv", 2)
    assert "model.xml:3" in problem.message


def test_equations_and_xml_use_the_names_of_one_another(save):
    hidden = tag('define-gate name="hidden" role="private"', ref("a"))
    in_xml = save(xml.tree(hidden, event("b", tag("exponential", use("rate"), TIME))))
    equations = save("top = t.hidden & t.b\na = 0.5\nparameter rate = 1e9", "top.txt")
    for files in [(in_xml, equations), (equations, in_xml)]:
        model = ftree.load(*files)
        assert model.inputs["top"] == ["t.hidden", "b"]
        assert ftree.analyze(model).probability == 0.5


def test_equations_and_xml_set_the_names_of_one_another(save):
    first = xml.rule("first", xml.setting("basic-event", "a", 0.5), at=10)
    in_xml = save(document(event("b", 0.1), first))
    equations = save("top = a & b\na = 0.1\n@change second at=20\n@set b = 0.4", "top.txt")
    model = ftree.load(equations, in_xml)
    assert [change.name for change in model.changes] == ["second", "first"]
    probabilities = [ftree.analyze(model, at=time).probability for time in (5, 15, 25)]
    assert probabilities == pytest.approx([0.01, 0.05, 0.2])


DATA_FILES = {
    "data.xml": (document(event("a", 0.3)), 0.3),
    "data.txt": ("a = 0.4", 0.4),
    "data.csv": ("Event,Probability\na,0.5", 0.5),
    "data.toml": ("[elements]\na = { probability = 0.6 }", 0.6),
}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [(earlier, later) for earlier in DATA_FILES for later in DATA_FILES if earlier != later],
)
def test_later_data_override_earlier_data_in_any_format(save, earlier, later):
    data = [save(DATA_FILES[name][0], name) for name in (earlier, later)]
    model = ftree.load(save("top = a\na = 0.1  # Pump", "top.txt"), data=data)
    assert ftree.analyze(model).probability == pytest.approx(DATA_FILES[later][1])
    assert model.basic_events["a"].label == "Pump"


def test_an_error_in_an_overridden_value_is_not_reported(save):
    model = save("top = a\na = exponential(1, 2, 3)", "top.txt")
    assert codes_of(errors_in(model)) == ["wrong-argument-count"]
    assert ftree.load(model, data=save("a = 0.5", "data.txt")).warnings == ()


@pytest.mark.parametrize("text", ["g = a | b", "house a = true", "@cycle c", "@change c at=1"])
def test_data_give_only_values(save, text):
    problems = errors_in(save("top = a\na = 0.1", "top.txt"), data=save(text, "data.txt"))
    assert codes_of(problems) == ["structure-in-data"]


def test_an_unreadable_file_adds_no_false_errors(save):
    model = save(document(gate("top", '<gate name="elsewhere"/>')))
    assert codes_of(errors_in(model, "absent.txt")) == ["unreadable-file"]
