"""Says why an element has no place in a repairable system, and which command can take it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, assert_never

from ftree.domain.laws.unavailability import Repairable
from ftree.domain.model import Model
from ftree.domain.operators import REPAIR_LAWS
from ftree.domain.rbd import Element
from ftree.messages import Command, ElementName, Message, ModelError, Names, Problem

_Cause = Literal["no-rates", "unrepaired-group", "tests", "on-demand", "other-law"]


def require_rates(model: Model, elements: Sequence[Element]) -> None:
    """Raise ModelError unless each element has a life and a repair, or never changes."""
    by_cause: dict[_Cause, list[Element]] = defaultdict(list)
    for element in elements:
        if not (element.is_out or element.is_perfect or (element.life and element.repair)):
            by_cause[_cause_of(model, element.name)].append(element)
    if by_cause:
        raise ModelError([_problem(model, *entry) for entry in by_cause.items()])


def _group_of(model: Model, name: str) -> str | None:
    """Return the common-cause group that an event belongs to."""
    event = model.basic_events.get(name)
    law = event.probability if event is not None else None
    return model.group_of[law].name if isinstance(law, str) and law in model.group_of else None


def _cause_of(model: Model, name: str) -> _Cause:
    from ftree.domain.evaluation.classify import classify

    if name not in model.basic_events:
        return "no-rates"
    operations = model.operations_of([name])
    if "periodic-test" in operations:
        return "tests"
    law = classify(model, name).law
    is_repaired = not operations.isdisjoint(REPAIR_LAWS)
    if not is_repaired or (isinstance(law, Repairable) and not law.repair_rate):
        return "unrepaired-group" if _group_of(model, name) else "no-rates"
    return "on-demand" if isinstance(law, Repairable) and law.initial_probability else "other-law"


def _problem(model: Model, cause: _Cause, elements: Sequence[Element]) -> Problem:
    names = dict.fromkeys(_group_of(model, each.name) or each.name for each in elements)
    element = ElementName("element", elements[0].name)
    description = _description(cause, Names(names))
    return Problem(description, elements[0].location, code="missing-repair", element=element)


def _description(cause: _Cause, names: Names) -> Message:
    analyze, timeline = Command("analyze"), Command("timeline")
    match cause:
        case "no-rates":
            return Message(
                "The availability needs a failure rate and a repair rate for {names}. Add them, or "
                "use {analyze} or {timeline}, which take any law.",
                names=names,
                analyze=analyze,
                timeline=timeline,
            )
        case "unrepaired-group":
            return Message(
                "These common-cause groups are never repaired: {names}. Give each a GLM "
                "distribution with a repair rate, or use {analyze} or {timeline}.",
                names=names,
                analyze=analyze,
                timeline=timeline,
            )
        case "tests":
            return Message(
                "Periodic tests leave no steady state, and these are tested: {names}. {timeline} "
                "gives the mean unavailability.",
                names=names,
                timeline=timeline,
            )
        case "on-demand":
            return Message(
                "The availability starts with every element working, but these have a probability "
                "of failure on demand: {names}. Make it 0, or use {timeline}.",
                names=names,
                timeline=timeline,
            )
        case "other-law":
            return Message(
                "The availability needs a plain GLM law, with constant rates, no factor and no "
                "limit on its time, for {names}. {analyze} and {timeline} take any law.",
                names=names,
                analyze=analyze,
                timeline=timeline,
            )
        case _:
            assert_never(cause)
