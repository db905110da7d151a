"""The classifier against the evaluator, and the elements that are made from its results."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import ftree
from ftree.domain.evaluation.classify import ConstantProbability, classify
from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.expressions import MISSION_TIME as TIME
from ftree.domain.expressions import MISSION_YEARS, Operation, Parameter
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.distributions.weibull import Weibull
from ftree.domain.laws.unavailability import PeriodicallyTested, Repairable
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from support.systems import toml, unit

AGES = np.array([0, 0.5, 30, 5000, 1e5])
RATE = 1e-4


def op(name, *arguments):
    return Operation(name, tuple(float(item) if type(item) is int else item for item in arguments))


def model_of(law):
    return ftree.build(ftree.Gate("top", ftree.BasicEvent("e", law)))


def element_of(law):
    model = model_of(law)
    return system_with_current_laws(model, fault_tree_to_rbd(model, "top")).elements["e"]


def evaluated(model):
    return Evaluator(model, AGES).probabilities(["e"])[0][0]


@pytest.mark.parametrize(
    "time",
    [
        TIME,
        Parameter("t", TIME),
        Parameter("t", Parameter("u", TIME, unit="hours")),
        Parameter("t", MISSION_YEARS, unit="years"),
        op("mul", TIME, 1),
        op("mul", Parameter("duty", 0.5), TIME, 2),
        op("mul", TIME, ftree.lognormal(1, 3)),
        op("div", op("add", TIME, TIME), 2),
        op("sub", op("add", TIME, 4), 4),
        op("neg", op("neg", TIME)),
        op("mean", TIME, TIME),
        op("abs", TIME),
        op("max", 0, TIME),
        op("min", TIME, 1e12),
        op("mod", TIME, 1e12),
        op("pow", TIME, 1),
        op("sqrt", op("mul", TIME, TIME)),
        op("ite", op("lt", 1, 2), TIME, op("sin", TIME)),
        op("ite", op("gt", TIME, 0), TIME, 0),
        op("switch", op("lt", TIME, 0), 0, op("not", op("lt", TIME, 0)), TIME, 5),
        op("normal-deviate", TIME, 1),
    ],
)
def test_the_mission_time_is_recognised_however_it_is_written(time):
    model = model_of(op("exponential", RATE, time))
    law = classify(model, "e").law
    assert law == Exponential(RATE)
    assert law.cdf(AGES) == approx(evaluated(model))


@pytest.mark.parametrize(
    "time",
    [
        op("mul", TIME, 2),
        op("add", TIME, 1),
        op("mul", TIME, TIME),
        op("min", TIME, 8760),
        op("mod", TIME, 8760),
        op("max", TIME, 1e-6),
        op("ceil", TIME),
        op("ite", op("gt", TIME, 0), TIME, 5),
        # It differs from the time only from 100 h to 200 h, where a few probes would miss it.
        op("ite", op("and", op("gt", TIME, 100), op("lt", TIME, 200)), 100, TIME),
    ],
)
def test_another_function_of_time_is_not_taken_for_it(time):
    assert classify(model_of(op("exponential", RATE, time)), "e").law is None


def test_only_the_ages_up_to_the_horizon_matter():
    model = model_of(op("exponential", RATE, op("min", TIME, 8760)))
    assert classify(model, "e", horizon=8000).law == Exponential(RATE)
    assert classify(model, "e", horizon=9000).law is None


def test_a_rate_that_depends_on_the_time_gives_no_law():
    assert classify(model_of(op("exponential", op("mul", 1e-9, TIME), TIME)), "e").law is None


def test_a_law_in_years_comes_out_in_hours():
    model = model_of(op("Weibull", 2, 1.5, 0.25, MISSION_YEARS))
    law = classify(model, "e").law
    assert law == Weibull(shape=1.5, scale=17520, shift=2190)
    assert law.cdf(AGES) == approx(evaluated(model))


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        (ftree.repairable(RATE, 0.1, 0.02), Repairable(RATE, 0.1, 0.02)),
        (ftree.periodic_test(RATE, 720, 100), PeriodicallyTested(RATE, 720, 100)),
        (ftree.periodic_test(RATE, 720, 100, 0.1), PeriodicallyTested(RATE, 720, 100, 0.1)),
        (
            op("periodic-test", 1, 2, 365, 0.5, 0.25, 0.01, 0.125, 0, 0.9, 0.03, MISSION_YEARS),
            PeriodicallyTested(
                1 / 8760, 4380, 2190, 1 / 24, 2 / 8760, 0.01, 1095, False, 0.9, 0.03
            ),
        ),
        (0.25, ConstantProbability(0.25, 0.75)),
        (op("mul", 0.5, Parameter("q", 0.5)), ConstantProbability(0.25, 0.75)),
    ],
)
def test_the_records_of_other_parts(law, expected):
    result = classify(model_of(law), "e").law
    assert (type(result), result) == (type(expected), expected)


def test_constant_factors_become_the_share():
    inner = Parameter("inner", op("mul", ftree.exponential(RATE), 0.5))
    model = model_of(op("mul", 0.2, inner))
    result = classify(model, "e")
    assert (result.law, result.share, result.is_scaled) == (Exponential(RATE), 0.1, True)
    assert result.share * result.law.cdf(AGES) == approx(evaluated(model))
    assert classify(model_of(op("mul", 1.5, ftree.exponential(1e-9))), "e").law is None


def test_an_element_takes_only_the_laws_of_a_system_file():
    assert element_of(ftree.weibull(900, 2)).life == Weibull(2, 900)
    repaired = element_of(ftree.repairable(RATE, 0.1))
    assert (repaired.life, repaired.repair) == (Exponential(RATE), Exponential(0.1))
    for law in (
        ftree.weibull(900, 2, shift=10),
        ftree.repairable(RATE, 0.1, on_demand=0.01),
        ftree.periodic_test(RATE, 720),
        op("mul", 1, ftree.exponential(RATE)),
    ):
        element = element_of(law)
        assert (element.life, element.probability) == (None, None)


def test_an_edit_is_detected_by_value(save):
    elements = {"a": {"life": {"law": "fixed", "time": 5}}, "b": unit(RATE)}
    model = ftree.load(save(toml(elements, {"s": {"series": ["a", "b"]}}), "s.toml"))
    copies = pickle.loads(pickle.dumps(dict(model.basic_events)))
    system = model.system
    assert copies["a"].probability is not system.laws["a"]
    assert system.is_unchanged("a", copies["a"].probability)
    assert not system.is_unchanged("b", ftree.exponential(2 * RATE))
    assert not system.is_unchanged("other", None)
    current = system_with_current_laws(replace(model, basic_events=copies), system)
    assert current.elements == system.elements


def test_an_element_that_is_set_to_zero_again_can_be_in_an_availability(save):
    elements = {"a": {"reliability": 1}, "b": unit(0.01, 0.09)}
    file = save(toml(elements, {"s": {"series": ["a", "b"]}}), "s.toml")
    with_data = ftree.load(file, data=save("name,probability\na,0\n", "d.csv"))
    for model in (ftree.what_if(ftree.load(file), {"a": 0}), with_data):
        assert ftree.availability(model).availability == approx(0.9)
