"""Event trees, against enumeration, SCRAM and published results."""

import itertools
import json
import math
import random

import pytest
from pytest import approx

import ftree
from support import xml
from support.outside import PUBLIC, public, scram
from support.reports import exported
from support.trees import Tree, holds
from support.xml import (
    collect,
    end,
    event,
    event_tree,
    fork,
    gate,
    initiating,
    named,
    ref,
    setting,
    system,
    tag,
    use,
)

EXPECTED = PUBLIC / "pwr" / "expected.json"
PWR = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {"absent": None}
PLANT = (
    gate("A", tag("or", ref("a", "power"))),
    gate("B", tag("or", ref("b", "power", "out"))),
    named("define-house-event", "out"),
    event("a", 0.1),
    event("b", use("p")),
    event("power", 0.01),
    xml.parameter("p", 0.2),
)
TRUE = '<constant value="true"/>'


@pytest.fixture
def sequence_probabilities(load):
    """Return a function that gives the probability of each sequence, in the plant above."""

    def analyse(*lines):
        analysis = ftree.analyze(load(xml.document(*lines, *PLANT)))
        return {
            result.target.key: result.probability
            for result in analysis
            if result.kind == "sequence"
        }

    return analyse


@pytest.mark.parametrize("seed", range(40))
def test_random_event_trees_agree_with_enumeration(load, seed):
    """The forks are on gates that share events, or on split fractions. Many paths end together."""
    tree, rng = Tree.random(seed, negation=seed % 2, events=6), random.Random(seed)

    def grow(depth):
        """Return a random subtree as nested tuples, and as XML."""
        if not depth or (depth < 3 and rng.random() < 0.2):
            sequence = rng.choice("xyz")
            return sequence, end(sequence)
        (ok, first), (failed, second) = grow(depth - 1), grow(depth - 1)
        if rng.random() < 0.3:
            share = rng.random()
            return (share, ok, failed), fork(
                f"f{depth}", ok=collect(1 - share) + first, failed=collect(share) + second
            )
        name = rng.choice(list(tree.gates))
        return (name, ok, failed), system(name, first, second)

    shape, start = grow(4)
    expected = dict.fromkeys("xyz", 0)
    for state in itertools.product((False, True), repeat=len(tree.probabilities)):
        values = dict(zip(tree.probabilities, state, strict=True))
        stack = [
            (shape, math.prod(q if values[n] else 1 - q for n, q in tree.probabilities.items()))
        ]
        values |= tree.houses
        for name, formula in tree.gates.items():
            values[name] = holds(formula, values)
        for node, weight in stack:
            if isinstance(node, str):
                expected[node] += weight
            elif isinstance(node[0], str):
                stack.append((node[1 + values[node[0]]], weight))
            else:
                stack += [(node[1], weight * (1 - node[0])), (node[2], weight * node[0])]
    model = load(tree.xml().replace("</opsa-mef>", event_tree("T", start) + "</opsa-mef>"))
    for only in (None, "probability"):
        probabilities = {r.name: r.probability for r in ftree.analyze(model, top="T", only=only)}
        assert dict.fromkeys("xyz", 0) | probabilities == approx(expected, abs=1e-12)
    result = ftree.analyze(model, top="T").results[0]
    for name in result.importance.keys() & tree.probabilities:
        sides = (ftree.what_if(model, {name: q}) for q in (1, 0))
        failed, working = (ftree.analyze(side, top=result.name).probability for side in sides)
        assert result.importance[name].birnbaum == approx(failed - working, abs=1e-12)


@pytest.mark.parametrize(
    ("instruction", "a_then_b"),
    [
        ("", 0.01 + 0.99 * 0.1 * 0.2),
        (setting("house-event", "out", TRUE), 0.109),
        (setting("parameter", "p", 0.5), 0.01 + 0.99 * 0.05),
        (setting("basic-event", "b", 0), 0.01),
        (setting("gate", "B", ref("b")), 0.109 * 0.2),
        # What has been collected keeps its form, unless the setting reaches backward.
        (setting("gate", "A", ref("b")), 0.0298),
        (tag('set-basic-event name="a" direction="backward"', 1), 0.208),
        (tag('set-basic-event name="b" direction="backward"', 1), 0.0298),
        (tag('set-basic-event name="power" direction="both"', 0), 0.02),
        (tag("if", named("test-initiating-event", "G"), named("rule", "isolate")), 0.109),
        (
            tag("if", '<test-functional-event name="A" state="ok"/>', named("rule", "isolate")),
            0.0298,
        ),
        (
            setting(
                "parameter",
                "p",
                tag("ite", '<test-functional-event name="A" state="failed"/>', 1, 0),
            ),
            0.109,
        ),
    ],
)
def test_instructions(sequence_probabilities, instruction, a_then_b):
    probabilities = sequence_probabilities(
        named("define-initiating-event", "I"),
        tag(
            'define-initiating-event-group name="G" event-tree="T"', named("initiating-event", "I")
        ),
        named("define-rule", "isolate", setting("house-event", "out", TRUE)),
        event_tree(
            "T", system("A", end("fine"), instruction + system("B", end("half"), end("lost")))
        ),
    )
    assert (probabilities["I:lost"], probabilities["I:fine"]) == approx((a_then_b, 0.891))


def test_links_named_branches_and_a_test_in_a_law(sequence_probabilities):
    second = named("define-branch", "rest", system("c", end("saved"), end("lost")))
    link = named("define-sequence", "on", named("event-tree", "U"))
    probabilities = sequence_probabilities(
        initiating("I", "T"),
        event("c", tag("ite", '<test-functional-event name="A" state="failed"/>', 0.5, 0.25)),
        event_tree("T", system("A", end("on"), end("on")), link),
        event_tree("U", named("branch", "rest"), second),
    )
    lost = 0.891 * 0.25 + 0.109 * 0.5
    assert probabilities == approx({"I:lost": lost, "I:saved": 1 - lost})


def test_frequencies_and_consequences(run, save):
    def consequence(name, start):
        return named("define-consequence", name, named("initiating-event", start), end("lost"))

    file = save(
        xml.document(
            *PLANT,
            xml.parameter("leaks", 2, "years-1"),
            xml.parameter("trips", 1e-3, "hours-1"),
            initiating("leak", "T", use("leaks")),
            initiating("trip", "T", use("trips")),
            initiating("blackout", "T", named("basic-event", "power")),
            initiating("b-fails", "T", named("gate", "B")),
            initiating("later", "U", named("consequence-group", "all")),
            event_tree("T", system("A", end("fine"), end("lost"))),
            event_tree("U", collect(0.5) + end("fire")),
            consequence("c1", "leak"),
            consequence("c2", "trip"),
            named(
                "define-consequence-group",
                "all",
                *(named("consequence", c) for c in ("c1", "c2", "c1")),
            ),
        )
    )
    data = run("analyze", file, "--format=json").json
    lost = {r["initiating_event"]: r for r in data["results"] if r["name"] in ("lost", "fire")}
    assert (lost["leak"]["frequency"], lost["leak"]["frequency_unit"]) == (approx(0.218), "years-1")
    assert (lost["blackout"]["probability"], lost["blackout"]["frequency"]) == approx((1, 0.01))
    assert (lost["b-fails"]["probability"], lost["b-fails"]["frequency"]) == approx(
        (0.0298 / 0.208, 0.0298)
    )
    assert data["consequences"][-1]["frequency"] == approx(0.109 * (2 + 8.76))
    assert lost["later"]["frequency"] == approx(0.109 * 10.76 / 2)
    assert run("analyze", file, "--top=fire", "--format=json").json["results"][0] == lost["later"]
    assert "0.2180 /y" in run("analyze", file, "--only=probability").out
    assert run("analyze", file, "-o", "a.html", "-o", "a.xlsx", "-o", "a.xml").status == 0
    assert "leak:lost" in run("compare", file, "--set", "a=0").out
    with pytest.raises(ftree.UsageError, match='may mean any of "leak:lost"'):
        ftree.analyze(ftree.load(file))["lost"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (initiating("I", "U"), 'event tree "U" is not defined'),
        (event_tree("T", named("branch", "x")), 'uses branch "x"'),
        (
            event_tree(
                "T", named("branch", "x"), named("define-branch", "x", named("branch", "x"))
            ),
            "x -> x",
        ),
        (
            event_tree("T", end("s"), named("define-sequence", "s", named("event-tree", "T"))),
            "T -> T",
        ),
        (event_tree("T", collect(ref("A"))), "must end in one"),
        (event_tree("T", collect(2.5) + end("s")), "Give a frequency to the initiating event"),
        (
            event_tree("T", collect(named("test-initiating-event", "J")) + end("s")),
            '"J", which is not',
        ),
        (
            event_tree("T", setting("gate", "A", ref("A")) + system("A", end("s"), end("s"))),
            "A -> A",
        ),
        (
            event_tree("T", named("event-tree", "U") + end("s")) + event_tree("U", end("t")),
            "Only a sequence can link",
        ),
        (xml.rule("r", collect(0.5), at=1), "only in an event tree"),
        (named("define-consequence-group", "g", named("consequence-group", "g")), "g -> g"),
    ],
)
def test_a_wrong_event_tree_gets_a_located_error(save, line, cause):
    problems = ftree.validate(save(xml.document(line, *PLANT))).problems
    (error,) = (problem for problem in problems if problem.severity == "error")
    assert cause in error.message
    assert error.location == ("model.xml", 2)


def test_too_many_paths_are_refused_before_they_are_walked(load):
    def branch(index):
        next_step = named("branch", f"b{index + 1}") if index < 60 else end("s")
        return named("define-branch", f"b{index}", fork(f"f{index}", x=next_step, y=next_step))

    model = load(xml.document(event_tree("T", named("branch", "b0"), *map(branch, range(61)))))
    with pytest.raises(ftree.LimitError, match="more paths than the limit"):
        ftree.analyze(model)


def test_a_missing_success_term_is_pointed_out(load):
    start = fork("A", ok=collect(0.95) + end("fine"), failed=collect(ref("A")) + end("lost"))
    assert (
        "so they overlap"
        in ftree.analyze(load(xml.document(event_tree("T", start), *PLANT))).warnings[0]
    )


def test_the_diagram(load):
    start = system("A", end("fine"), system("B", end("fine"), end("lost &lt;b&gt;")))
    drawing = ftree.draw(load(xml.document(event_tree("T", start), *PLANT)))
    picture = exported(drawing, "svg")
    assert (picture.count("Σ 0.9702"), picture.count(">0.02980<"), picture.count(">failed<")) == (
        2,
        1,
        2,
    )
    assert exported(drawing, "dot").count("->") == 4


@pytest.mark.parametrize("name", PWR)
def test_the_generic_pwr(name):
    analysis = ftree.analyze(ftree.load(public("pwr", f"{name}.xml")), only="probability")
    probabilities = {
        result.name: result.probability for result in analysis if result.kind == "sequence"
    }
    assert probabilities == approx(PWR[name], rel=1e-6, abs=0)


@pytest.mark.parametrize("files", ["bcd", "gas_leak_reactive", "gas_leak gas_leak_reactive"])
def test_scram_agrees(files):
    paths = [public("scram-examples", f"{name}.xml") for name in files.split()]
    analysis, report = ftree.analyze(ftree.load(*paths), cross_check=True), scram(*paths)
    scram_probabilities = {
        f"{row.getparent().get('name')}:{row.get('name')}": float(row.get("value"))
        for row in report.findall(".//results/initiating-event/sequence")
    }
    assert {r.target.key: r.probability for r in analysis} == approx(scram_probabilities, rel=5e-6)
    assert {result.cross_check.status for result in analysis} == {"agrees"}
    for products in report.findall(".//sum-of-products[@initiating-event]"):
        cut_sets = analysis[f"{products.get('initiating-event')}:{products.get('name')}"].cut_sets
        assert {frozenset(s.events) for s in cut_sets} == {
            frozenset(p.xpath("*/@name")) for p in products
        }


def test_the_event_trees_of_other_tools():
    bare = ftree.analyze(ftree.load(public("other-tools", "sr2ml_event_tree.xml")))
    assert {r.name: r.probability for r in bare} == dict.fromkeys("012345")
    with pytest.raises(ftree.ModelError, match=r'gate "FT1\.G1", which is not defined'):
        ftree.load(public("other-tools", "pracciolini_gas_leak.xml"))


def test_each_collected_law_keeps_its_own_unit_of_time(sequence_probabilities):
    in_years = tag("exponential", 0.5, '<system-mission-time unit="years"/>')
    laws = (
        tag("collect-expression", law) for law in (in_years, tag("exponential", 1e-5, xml.TIME))
    )
    probabilities = sequence_probabilities(
        initiating("i", "t"), event_tree("t", "".join(laws) + end("x"))
    )
    assert probabilities == approx({"i:x": math.expm1(-0.5) * math.expm1(-0.0876)})


@pytest.mark.parametrize(
    ("effect", "expected"),
    [
        (tag("target", '<constant value="false"/>'), 0),
        (
            tag("source", '<basic-event name="b"/>') + tag("target", '<basic-event name="power"/>'),
            0.005,
        ),
    ],
)
def test_a_substitution_follows_an_event_whose_law_a_path_sets(
    sequence_probabilities, effect, expected
):
    both = tag("and", ref("a", "b"))
    steps = setting("basic-event", "a", 0.5) + tag("collect-formula", both) + end("x")
    rule = named("define-substitution", "s", tag("hypothesis", both), effect)
    assert sequence_probabilities(initiating("i", "t"), event_tree("t", steps), rule) == approx(
        {"i:x": expected}
    )


def test_a_frequency_keeps_its_unit_and_is_no_probability(load):
    rates = xml.parameter("f", 2, "years-1"), xml.parameter("g", tag("mul", use("f"), 2))
    start = initiating("i", "t", use("g"))
    (result,) = ftree.analyze(
        load(xml.document(start, event_tree("t", collect(0.5) + end("x")), *rates))
    )
    assert (result.frequency, result.frequency_unit) == (approx(2), "years-1")
    path = tag("collect-expression", use("f")) + end("x")
    with pytest.raises(ftree.ModelError, match="collects only probabilities"):
        load(xml.document(start, event_tree("t", path), *rates))
