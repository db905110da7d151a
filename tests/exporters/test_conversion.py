"""What `convert` writes is valid, and reads back to the same results."""

import json

import pytest
from lxml import etree

import ftree
from ftree import BasicEvent, Change, Gate, Stage
from ftree.exporters import equations
from ftree.readers.equations import tokens
from support.outside import assert_valid_open_psa, public, scram
from support.plants import Plant
from support.reports import AWKWARD, exported, exported_bytes
from support.trees import Tree
from support.xml import TIME, document, event, gate, group, ref, tag

FORMATS = {"xml": "copy.xml", "equations": "copy.txt"}


def results(model, command=ftree.analyze):
    data = json.loads(
        exported(command(model), "json"), parse_float=lambda text: f"{float(text):.10g}"
    )
    return {key: value for key, value in data.items() if key not in ("warnings", "model")}


def copied(model, format):
    ftree.export(model, FORMATS[format])
    return ftree.load(FORMATS[format])


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("seed", range(12))
def test_random_trees_and_plants(load, seed, format):
    tree, plant = (
        load(Tree.random(seed, negation=True).xml()),
        load(Plant.random(seed, seed % 2).xml()),
    )
    assert results(copied(tree, format)) == results(tree)
    assert results(copied(plant, format), ftree.timeline) == results(plant, ftree.timeline)


def awkward():
    names = [*(name for name in AWKWARD if name.isprintable()), "1", "and", "a.b", "a-b", "t"]
    events = [BasicEvent(name, 0.1, label=f"{name} # x", subsystem=name) for name in names]
    shared = events[0]
    for _ in range(80):
        shared = (shared & events[1]) | (shared & ~events[2])
    top = Gate("top gate", ftree.at_least(2, *events) ^ shared)
    stages = [Stage("stage 1", 1, top=top, set={events[3]: ftree.Parameter("t", 0.5)})]
    return ftree.build(
        top, stages=stages, changes=[Change("2030", 5, renew=events[3:5])], name="my model"
    )


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.usefixtures("save")
def test_the_examples_and_awkward_names(format):
    for model in (*map(ftree.load, ("example:coke", "example:coke-modernised")), awkward()):
        copy = copied(model, format)
        assert results(copy) == results(model)
        assert (copy.name, copy.label, copy.notes, copy.start) == (
            model.name,
            model.label,
            model.notes,
            model.start,
        )


def test_the_writer_quotes_the_words_that_the_reader_reserves():
    assert equations.RESERVED_WORDS == tokens.RESERVED_WORDS


def test_what_is_written_is_valid(load):
    laws = [
        tag("lognormal-deviate", -5, 0.5),
        tag("switch", tag("case", tag("gt", TIME, 1), 0.1), 0.2),
        tag("histogram", 0, tag("bin", 1, 0.1), tag("bin", 3, 0.2)),
        tag("exponential", 0.5, '<system-mission-time unit="years"/>'),
    ]
    odd_laws = load(document(gate("top", tag("or", ref(*"abcd"))), *map(event, "abcd", laws)))
    assert (
        results(copied(odd_laws, "xml"))
        == results(copied(odd_laws, "equations"))
        == results(odd_laws)
    )
    for model in (
        odd_laws,
        awkward(),
        ftree.load("example:coke-modernised"),
        load(Plant.random(1).xml()),
    ):
        assert_valid_open_psa(exported_bytes(model, "xml"))


@pytest.mark.usefixtures("save")
@pytest.mark.parametrize(
    "files",
    [
        *(
            f"scram-examples/{name}"
            for name in ("bcd", "common_cause", "substitutions", "nondeclarative_substitutions")
        ),
        *(
            f"scram-examples/{name}"
            for name in ("two_train_alignment", "HIPPS", "BSCU", "three_motor")
        ),
        "scram-examples/gas_leak scram-examples/gas_leak_reactive",
        *(
            f"other-tools/{name}"
            for name in ("sr2ml_event_tree", "bayessafety_elevator", "bowtie_Zarei_regulator")
        ),
        "pwr/FRI-MCR",
    ],
)
def test_public_models(files):
    model = ftree.load(*(public(f"{name}.xml") for name in files.split()))
    assert results(copied(model, "xml")) == results(model)
    assert_valid_open_psa(exported_bytes(model, "xml"))


def test_data_and_what_if_values_are_written_and_scram_reads_them(run, save):
    model = save(
        document(
            gate("top", tag("and", ref("a", "b", "c"))),
            group("g", "beta-factor", "ab", 0.1, {2: 0.2}),
        )
    )
    data = save("event,q\nc,0.5", "data.csv")
    for setting, expected in (("g.factor-2=0", 0.005), ("[a]=1", 0.0492)):
        assert (
            run(
                "convert", model, "--data", data, "--set", setting, "-o", "b.xml", "-o", "b.eq"
            ).status
            == 0
        )
        found = [ftree.analyze(ftree.load(file)).probability for file in ("b.xml", "b.eq")]
        found.append(
            float(scram("--ccf", "true", "b.xml").find(".//sum-of-products").get("probability"))
        )
        assert found == pytest.approx([expected] * 3)


def test_what_equations_cannot_hold_is_refused(run):
    done = run("convert", public("scram-examples", "bcd.xml"), "--format", "equations")
    assert (done.status, done.out, "no form for event trees" in done.err) == (2, "", True)


def test_the_report_layer():
    analysis = ftree.analyze(awkward(), prime_implicants=True, samples=10)
    root = etree.fromstring(exported_bytes(analysis, "xml", listed=3))
    cuts, primes = root.findall("results/sum-of-products")
    assert (int(cuts.get("products")), len(cuts)) == (analysis.cut_sets.count, 3)
    assert [
        float(cuts.get("probability")),
        float(root.find(".//mean").get("value")),
    ] == pytest.approx([analysis.probability] * 2)
    assert len(primes[0].findall("not")) == len(analysis.prime_implicants.top(1)[0].negated)
    curve = etree.fromstring(
        exported_bytes(ftree.timeline(ftree.load("example:coke")), "xml")
    ).find(".//curve")
    assert curve[-1].get("X") == "18.0"
