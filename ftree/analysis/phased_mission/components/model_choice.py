"""Chooses the component model for the law of a basic event."""

from ftree.domain.evaluation.classify import ConstantProbability, StandardLaw, classify
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.distributions.weibull import Weibull
from ftree.domain.laws.unavailability import PeriodicallyTested, Repairable
from ftree.domain.model import Model
from ftree.engines.markov.evaluation import evaluator_at

from .general_expression import GeneralExpression
from .models import Ageing, ComponentModel, ConstantRate, FixedProbability
from .repair_models import RepairedAfterTest, RepairedAtOnce


def component_model_of(model: Model, event: str, greatest_age: float) -> ComponentModel:
    """Return the model of an event that has a law, for the ages up to `greatest_age`."""
    if model.depends_on_time([event]):
        # Evaluation reports an invalid argument, which the classifier does not check.
        evaluator_at(model, 0.0).probabilities([event])
    classification = classify(model, event)
    share, is_common_cause = classification.share, classification.is_common_cause
    if isinstance(classification.law, ConstantProbability):
        fixed = FixedProbability(*classification.law)
        # The share still applies to the hazard from the other laws of a common-cause group.
        fixed.share = share
        return fixed

    component = _standard_model(classification.law)
    # A share of a repaired component has a known meaning only for a common cause.
    if component is None or (component.is_repaired and share != 1 and not is_common_cause):
        component = GeneralExpression(model, event, greatest_age)
    else:
        component.share = share
    component.is_common_cause = is_common_cause
    return component


def _standard_model(law: StandardLaw | None) -> ComponentModel | None:
    match law:
        case Exponential():
            return ConstantRate(law)
        case Weibull():
            return Ageing(law)
        case Repairable():
            return RepairedAtOnce(law)
        case PeriodicallyTested():
            return RepairedAfterTest(law)
    return None
