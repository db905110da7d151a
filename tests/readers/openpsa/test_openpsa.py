"""Open-PSA files: their errors, their scopes, their encodings and their limits."""

import codecs
import random
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

import ftree
from ftree.readers import text
from ftree.readers.examples import example_bytes
from support.trees import Tree
from support.xml import TIME, attributes, document, event, gate, parameter, ref, tag, use

TOP = gate("top", tag("or", ref("a", "b")))
DATA = event("a", 0.1) + event("b", 0.2)
PHASE = '<define-phase name="p" time-fraction="1"/>'


def alignment(*content):
    return tag('define-alignment name="c"', *content)


# One tiny bad line for each rule. It is line 4 of its file.
BAD_LINES = [
    (gate("g", '<gate name="topp"/>'), 'gate "topp", which is not defined. Did you mean "top"?'),
    (gate("g", '<house-event name="h"/>'), 'uses house event "h", which is not defined'),
    (
        gate("top", ref("a")),
        'Gate "top": The name is defined a second time; the first is at model.xml:2',
    ),
    (gate("a", ref("b")), 'the first is at model.xml:3: Basic event "a"'),
    (gate("g", ref("g")), "gates form a cycle: g -> g"),
    (
        gate("g", ref("h")) + gate("h", tag("not", ref("i"))) + gate("i", ref("g")),
        "g -> h -> i -> g",
    ),
    (parameter("p", use("q")) + parameter("q", use("p")), "parameters form a cycle: p -> q -> p"),
    (event("c", 1.5), 'Basic event "c" has probability 1.5, which is outside [0, 1]'),
    (event("c", -1e-9), "outside [0, 1]"),
    (event("c", use("rate")), 'uses parameter "rate", which is not defined'),
    (event("c", '<float value="NaN"/>'), '"NaN" is not a number'),
    (event("c", '<float value="1,000"/>'), "could mean 1.000 or 1000"),
    (event("c", '<int value="0.5"/>'), "not a whole number"),
    (event("c", "<float/>"), '<float> needs a "value"'),
    (event("c", "0.5"), 'The text "0.5" has no meaning'),
    (event("c", 0.1, 0.2), "would be a second"),
    (event("c", '<float value="1e-5" type="exp"/>'), "may not be a plain number"),
    (event("c", attributes(type="exp"), 1e-5), "may not be a plain number"),
    (event("c", tag("exponential", 0.1)), "<exponential> has 1 argument, but needs 2"),
    (event("c", tag("periodic-test", 1, 2, TIME)), "needs 4, 5 or 11"),
    (event("c", tag("weibull", 1, 2, 0, TIME)), 'Did you mean "Weibull"?'),
    (event("c", tag("switch", tag("case", 1, 0.1))), "must end with a default"),
    (event("c", tag("histogram", 0, 1)), "a <bin> of two expressions"),
    (event("c", '<extern-function name="f"/>'), '<extern-function name="f">: ftree never runs'),
    (gate("g"), "has no formula"),
    (gate("g", "<and/>"), "<and> has 0 inputs"),
    (gate("g", tag("not", ref("a", "b"))), "<not> has 2 inputs, but needs exactly 1"),
    (gate("g", tag("atleast", ref("a"))), '<atleast> needs a "min"'),
    (gate("g", tag('atleast min="-1"', ref("a"))), "not a whole number"),
    (gate("g", tag("inhibit", ref("a"))), "<inhibit> is not a connective"),
    (gate("g", '<event name="a" negated="true"/>'), 'negated="true", which Open-PSA does not'),
    (gate("g", '<event name="a"><not/></event>'), "<event> cannot hold <not>"),
    ('<define-gate><event name="a"/></define-gate>', 'needs a "name"'),
    ('<define-house-event name="h"><constant value="maybe"/></define-house-event>', "neither"),
    ('<define-parameter name="p" unit="days"><int value="1"/></define-parameter>', "one of hours"),
    ('<define-gates name="g"/>', 'Did you mean "define-gate"?'),
    (attributes(mission_time="soon"), '"soon" is not a time'),
    ('<attributes><attribute name="Mission time" value="1"/></attributes>', "must be spelled"),
    (alignment(PHASE.replace('"1"', '"0.9"')), "sum to 0.9, not to 1"),
    (alignment(tag('define-phase name="p" time-fraction="1"', attributes(top="x"))), "not a gate"),
    (alignment(attributes(cycles=0), PHASE), "at least 1"),
    (alignment(PHASE) * 2, "a second <define-alignment>"),
    ("<define-gate name=g/>", "broken XML"),
    ("<define-gate name=“g”/>", "straight quotes"),
    (event("c", "<label>R & D</label>"), "write & as &amp;"),
]


@pytest.mark.parametrize(("line", "cause"), BAD_LINES)
def test_a_bad_line_gives_one_error_with_file_line_and_cause(load, line, cause):
    with pytest.raises(ftree.ModelError) as raised:
        load(document(TOP, DATA, line))
    (problem,) = raised.value.problems
    assert str(problem).startswith("model.xml:4: ")
    assert cause in problem.message
    assert problem.code


def test_validate_lists_every_problem(save):
    lines = [
        gate("top", tag("or", '<gate name="x"/>', '<gate name="y"/>', ref("loop"))),
        gate("loop", ref("top")),
        event("a", 2),
        event("a", tag("wrong")),
        event("b", tag("exponential", -1, TIME)),
    ]
    validation = ftree.validate(save(document(*lines)))
    assert [problem.location.line for problem in validation.problems] == [2, 2, 2, 4, 5, 5, 6]
    assert not validation.valid


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (gate("g", tag('atleast min="2"', ref("a", "a", "b"))), 'repeats "a"'),
        (gate("g", tag('atleast min="3"', ref("a", "b"))), "never occurs"),
        (gate("g", '<basic-event name="top"/>'), "matched by name alone"),
        (gate("g", ref("а")), "Cyrillic and Latin"),
        (gate("g", ref("A")), 'has no probability. Did you mean "a"?'),
        (event("c", '<float value="0,5"/>') + event("d", '<float value="0,6"/>'), "decimal point"),
    ],
)
def test_an_inferred_meaning_gives_one_warning(load, line, cause):
    (problem,) = load(document(TOP, DATA, line)).warnings
    assert problem.location.line == 4
    assert cause in problem.message


def test_a_stage_needs_a_top_only_for_a_timeline(load):
    model = load(document(TOP, DATA, alignment(PHASE) + gate("other", ref("a"))))
    assert len(ftree.analyze(model).results) == 2
    assert 'needs a "top" attribute' in ftree.validate("model.xml").problems[0].message
    with pytest.raises(ftree.ModelError, match=r'model\.xml:4: .* needs a "top" attribute'):
        ftree.timeline(model)


def test_components_give_private_names_subsystems_and_attributes(load):
    inner = tag('define-component name="B"', event("x", 0.2), gate("g", tag("or", ref("x", "y"))))
    model = load(
        document(
            '<define-fault-tree name="FT">',
            attributes(owner="shift 1"),
            gate("top", tag("and", ref("A.B.g", "FT.A.x", "FT.C.z"))),
            tag(
                'define-component name="A" role="private"', event("x", 0.1), event("y", 0.5), inner
            ),
            tag('define-component name="C"', attributes(subsystem="Cooling"), event("z", 0.3)),
            "</define-fault-tree>",
        )
    )
    assert ftree.analyze(model).probability == pytest.approx(0.6 * 0.1 * 0.3)
    subsystems = {name: basic_event.subsystem for name, basic_event in model.basic_events.items()}
    assert subsystems == {"FT.A.x": "A", "FT.A.y": "A", "FT.A.B.x": "A.B", "z": "Cooling"}
    assert model.basic_events["z"].attributes["owner"] == "shift 1"


def test_a_private_name_is_not_seen_from_outside(load):
    hidden = tag('define-fault-tree name="A"', tag('define-gate name="g" role="private"', ref("a")))
    with pytest.raises(ftree.ModelError, match=r'Did you mean "A\.g"'):
        load(document(hidden, gate("top", '<gate name="g"/>')))


def test_several_files_are_one_model(save):
    files = save(document(TOP), "logic.xml"), save(document(DATA), "data.xml")
    assert ftree.analyze(ftree.load(*files)).probability == pytest.approx(0.28)
    with pytest.raises(ftree.ModelError, match=r"again.xml:2: .* the first is at data.xml:2"):
        ftree.load(*files, save(document(DATA), "again.xml"))
    with pytest.raises(ftree.ModelError, match="has no gate"):
        ftree.load("data.xml")


def test_the_mission_time_comes_from_the_model(load):
    cycle = alignment(attributes(duration="10 h", cycles=3), PHASE)
    assert load(document(TOP)).mission_time == 8760
    assert load(document(TOP, cycle)).mission_time == 30
    assert load(document(attributes(mission_time="2d"), TOP, cycle)).mission_time == 48


LABEL = "Двері коксової печі №1 — Ґ"
CLEAN = document(gate("top", f"<label>{LABEL}</label>", tag("or", ref("a", "b"))), DATA)


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{CLEAN}'


@pytest.mark.parametrize(
    ("data", "warnings"),
    [
        (codecs.BOM_UTF8 + CLEAN.encode(), 0),
        (declared("UTF-8").encode("utf-16"), 0),
        (declared("UTF-16").encode("utf-16-be"), 0),
        (declared("UTF-16").encode(), 0),
        (declared("windows-1251").encode("cp1251"), 0),
        (declared("windows-1251").encode(), 1),
        (declared("UTF-8").encode("cp1251"), 1),
        (declared("ISO-8859-1").encode("cp1251"), 1),
        (CLEAN.encode("cp1251"), 1),
        ("\n\n  " + declared("UTF-8"), 0),
        ("<!-- saved -->\n" + declared("UTF-8"), 0),
        (CLEAN.replace("\n", "\r"), 0),
        ('<!DOCTYPE opsa-mef SYSTEM "mef.dtd">' + CLEAN, 0),
        ('<!DOCTYPE opsa-mef [<!ENTITY q "0.1">]>' + CLEAN.replace("0.1", "&q;"), 0),
        (CLEAN.replace("<opsa-mef", '<opsa-mef xmlns="urn:mef"'), 0),
        (CLEAN.replace("opsa-mef", "open-psa"), 0),
        (
            CLEAN.replace("<opsa-mef", '<define-fault-tree name="1/a b"').replace(
                "opsa-mef", "define-fault-tree"
            ),
            0,
        ),
        (CLEAN.replace('"a"', '" насос 1.2/б "'), 0),
    ],
)
def test_a_file_is_read_as_people_save_it(load, data, warnings):
    model = load(data)
    assert model.gates["top"].label == LABEL
    assert ftree.analyze(model).probability == pytest.approx(0.28)
    assert len(model.warnings) == warnings


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "The file is empty"),
        (b"PK\x03\x04", "ZIP archive"),
        (b"top = a | b", "model.xml:1: This is not XML"),
        (b"<html/>", "its root is <html>"),
        (
            CLEAN.replace(LABEL, "Défaut de l'échangeur").encode("latin-1"),
            ":2: The byte 0xE9 is not",
        ),
        (declared("rot13").encode("cp1251"), "is unknown"),
        ('<!DOCTYPE x SYSTEM "x.dtd">' + CLEAN.replace('"0.1"', '"0.1&q;"'), "'q' not defined"),
        ('<!DOCTYPE x [\n<!ENTITY d SYSTEM "data.xml">]>' + document("&d;"), ":2: .*pass both"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(load, data, cause):
    with pytest.raises(ftree.ModelError, match=cause):
        load(data)


def test_line_numbers_hold_in_a_long_file(load):
    with pytest.raises(ftree.ModelError, match=r"^model\.xml:70004: "):
        load(
            document(TOP, "\n" * 70_000, gate("g", '\n<gate name="x"/>\n')).replace("\n\n", "\n", 1)
        )


def test_a_file_past_a_limit_is_refused(load, monkeypatch):
    def nested(depth):
        return document(
            gate("top", "<not>" * (depth - 3) + ref("a") + "</not>" * (depth - 3)), DATA
        )

    assert ftree.analyze(load(nested(250))).probability == 0.9
    for depth in (251, 5000):
        with pytest.raises(ftree.LimitError, match="nesting limit, 250"):
            load(nested(depth))
    monkeypatch.setattr(text, "MOST_BYTES", 100)
    with pytest.raises(ftree.LimitError, match="file size limit"):
        load(CLEAN)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 10**6))
def test_a_mutated_file_gives_a_result_or_a_located_error(save, seed):
    rng = random.Random(seed)
    source = Tree.random(seed, True).xml() if seed % 4 else example_bytes("coke").decode()
    root = etree.fromstring(source.encode())
    elements = list(root.iter("*"))[1:]
    for element, other in zip(rng.sample(elements, 2), rng.sample(elements, 2), strict=True):
        draw = rng.random()
        if draw < 0.3:
            element.tag = other.tag
        elif draw < 0.7 and element.keys():
            element.set(
                rng.choice(element.keys()), rng.choice(["", "-1", "1e300", *other.values()])
            )
        else:
            element.getparent().remove(element)
    validation = ftree.validate(save(etree.tostring(root)))
    assert all(re.match(r"model\.xml:", str(problem)) for problem in validation.problems)
    if validation.valid:
        assert all(
            0 <= (result.probability or 0) <= 1 for result in ftree.analyze(validation.model)
        )
