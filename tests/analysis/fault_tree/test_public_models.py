"""Results for public models, against their published results and against SCRAM."""

import json

import pytest

import ftree
from support.outside import PUBLIC, public, scram

EXPECTED = PUBLIC / "aralia" / "expected.json"
ARALIA = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {"absent": None}


@pytest.mark.parametrize("name", ARALIA)
def test_aralia(name):
    result, expected = ftree.analyze(ftree.load(public("aralia", f"{name}.xml"))), ARALIA[name]
    assert result.probability == pytest.approx(expected["probability"], rel=1e-9, abs=0)
    assert result.cut_sets.count == expected["cut_sets"]
    assert {str(k): v for k, v in result.cut_sets.by_order.items()} == expected["by_order"]
    # Each cut set adds its share once for each of its events.
    mean_order = sum(row.fussell_vesely for row in result.importance.values())
    assert min(result.cut_sets.by_order) <= mean_order + 1e-9
    assert mean_order - 1e-9 <= max(result.cut_sets.by_order)


@pytest.mark.parametrize("name", ["cea9601", "edf9204"])
def test_importance_on_a_large_tree_matches_what_if_runs(name):
    model = ftree.load(public("aralia", f"{name}.xml"))
    result = ftree.analyze(model)
    row = result.importance.top(7)[-1]
    failed, working = (
        ftree.analyze(ftree.what_if(model, {row.event: q}), only="probability").probability
        for q in (1, 0)
    )
    assert row.birnbaum == pytest.approx(failed - working, rel=1e-9)
    assert row.rrw == pytest.approx(result.probability / working, rel=1e-9)


@pytest.mark.parametrize(
    "file",
    [
        "aralia/baobab2.xml",
        "aralia/chinese.xml",
        "aralia/das9201.xml",
        "scram-examples/BSCU.xml",
        "scram-examples/HIPPS.xml",
        "scram-examples/SmallTree.xml",
        "scram-examples/three_motor.xml",
    ],
)
def test_scram_agrees(file):
    report = scram("--importance", "true", public(file))
    (result,) = ftree.analyze(ftree.load(public(file))).results
    products = report.find(".//sum-of-products")
    assert result.probability == pytest.approx(float(products.get("probability")), rel=1e-5)
    theirs = {frozenset(product.xpath("*/@name")) for product in products.iter("product")}
    assert {frozenset(cut_set.events) for cut_set in result.cut_sets} == theirs
    measures = {"MIF": "birnbaum", "CIF": "criticality", "DIF": "diagnostic", "RAW": "raw"}
    rows = report.findall(".//importance/basic-event")
    assert rows
    for row in rows:
        for key, measure in measures.items():
            ours = getattr(result.importance[row.get("name")], measure)
            assert ours == pytest.approx(float(row.get(key)), rel=2e-5)


def test_the_fault_trees_of_other_tools():
    def cut_sets(*names):
        model = ftree.load(*(public("other-tools", name) for name in names))
        return ftree.analyze(model, max_order=3).cut_sets

    assert cut_sets("bayessafety_elevator.xml").count == 23
    assert cut_sets("sr2ml_xor3.xml").by_order == {1: 3}
    assert cut_sets("xfta_CEA9601.xml", "xfta_CEA9601-basic-events.xml").by_order == {3: 1144}
