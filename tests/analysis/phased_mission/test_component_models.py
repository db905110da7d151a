"""The component model of each kind of law, compared with the evaluator of expressions."""

import numpy as np
import pytest
from pytest import approx

from ftree.analysis.phased_mission.components.general_expression import GeneralExpression
from ftree.analysis.phased_mission.components.histories import event_histories
from ftree.analysis.phased_mission.components.models import Ageing, ConstantRate, FixedProbability
from ftree.analysis.phased_mission.components.repair_models import RepairedAfterTest, RepairedAtOnce
from ftree.analysis.phased_mission.segments import Schedule
from ftree.domain.evaluation.evaluator import Evaluator
from support.xml import TIME, document, event, gate, ref, tag

EXPONENTIAL = tag("exponential", 2e-3, TIME)
REPAIRED = tag("GLM", 0.01, 2e-3, 0.05, TIME)


@pytest.mark.parametrize(
    ("law", "model_class"),
    [
        (0.25, FixedProbability),
        (EXPONENTIAL, ConstantRate),
        (tag("mul", 0.3, EXPONENTIAL), ConstantRate),
        (tag("Weibull", 400, 2.5, 30, TIME), Ageing),
        (REPAIRED, RepairedAtOnce),
        (tag("GLM", 0.01, 2e-3, 0, TIME), RepairedAtOnce),
        (tag("periodic-test", 2e-3, 0.05, 90, 40, TIME), RepairedAfterTest),
        (tag("mul", 0.5, REPAIRED), GeneralExpression),
        (tag("exponential", 2e-3, tag("mul", 2, TIME)), GeneralExpression),
    ],
)
def test_a_history_under_one_law_follows_that_law(load, law, model_class):
    model = load(document(gate("top", ref("a")), event("a", law)))
    history = event_histories(Schedule(model, 500, 500), ["a"])["a"]
    assert [type(component) for component in history.component_models] == [model_class]
    times = np.array([1.0, 45, 133, 499])
    q, p = Evaluator(model, times).probabilities(["a"])
    assert np.array(history.probabilities(times, times)) == approx(
        np.array([q[0], p[0]]), rel=1e-10
    )
