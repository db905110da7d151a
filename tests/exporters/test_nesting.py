"""A deeply nested model is written so that it reads back, or it is refused."""

import math
import os

import pytest

import ftree


def deep_law(depth):
    law = "<add>" * depth + '<float value="0.001"/>' + '<float value="0.001"/></add>' * depth
    return (
        '<opsa-mef><define-gate name="top"><basic-event name="a"/></define-gate>'
        f'<define-basic-event name="a">{law}</define-basic-event></opsa-mef>'
    )


@pytest.mark.parametrize("depth", [101, 244, 247])
def test_every_law_that_xml_holds_reads_back_from_equations(load, depth):
    ftree.export(load(deep_law(depth)), "m.eq")
    (result,) = ftree.analyze(ftree.load("m.eq"))
    assert math.isclose(result.probability, 0.001 * (depth + 1))


def test_a_law_that_is_too_deep_for_xml_is_refused(save):
    def equations(depth):
        return save(f"top = a | b\nP(a) = {'abs(' * depth}0.1{')' * depth}", "m.eq")

    model = ftree.load(equations(250))
    with pytest.raises(ftree.LimitError, match="parameter"):
        ftree.export(model, "m.xml")
    assert not os.path.exists("m.xml")
    ftree.export(model, "again.eq")
    ftree.load("again.eq")
    with pytest.raises(ftree.LimitError, match="250"):
        ftree.load(equations(251))


def test_a_deep_formula_that_a_stage_sets_reads_back(load):
    formula = "<not>" * 201 + '<basic-event name="a"/>' + "</not>" * 201
    model = load(
        '<opsa-mef><define-alignment name="cycle"><define-phase name="only" time-fraction="1">'
        f'<set-gate name="top">{formula}</set-gate></define-phase></define-alignment>'
        '<define-gate name="top"><basic-event name="a"/></define-gate>'
        '<define-basic-event name="a"><float value="0.1"/></define-basic-event></opsa-mef>'
    )
    ftree.export(model, "m.eq")
    (result,) = ftree.analyze(ftree.load("m.eq"), stage="only")
    assert math.isclose(result.probability, 0.9)
