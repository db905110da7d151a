"""The opening sentences and the headline figures of a redundancy allocation."""

from ftree.analysis.common.measures import Measure
from ftree.analysis.redundancy_allocation.results import Improvement
from ftree.messages import Message, PluralMessage, Text, sentences

from ...report.blocks import Card
from ...report.formatting import near_one, probability
from ..measures import is_timeless, meaning_of, period_text

_LEAD_DIGITS = 4


def measures_availability(result: Improvement) -> bool:
    """Return whether the figures named "reliability" are the availability at the mission's end."""
    return result.measure == Measure.UNAVAILABILITY


def amount(value: float) -> str:
    """Format a cost, or the amount of another resource."""
    return f"{value:,.10g}"


def lead_sentences(result: Improvement) -> Text:
    """State the answer: which spares to add, or why no plan helps."""
    if result.met is False:
        answer = sentences(_missed_target(result), _spare_count(result))
    elif not result.spares:
        answer = sentences(_present_value(result), _why_no_spares(result))
    else:
        return sentences(
            _advice(result), _mean(result), _rise(result), _meaning(result), _costs(result)
        )
    return sentences(answer, _meaning(result), _mean(result), _costs(result))


def _meaning(result: Improvement) -> Text:
    """Say in plain words what the figures measure, and over which period."""
    if is_timeless(result.model):
        return Message(
            "Reliability is the probability of no failure, in the period or on the demand that the "
            "data refer to."
        )
    period = period_text(result.mission_time, result.model)
    if result.mean_after is not None:
        return Message(
            "The spares are chosen for the availability at one instant, the end of {period}, and "
            "not for the mean.",
            period=period,
        )
    if measures_availability(result):
        return Message(
            "Availability is the probability of working at the end of {period}, even after a "
            "failure and a repair.",
            period=period,
        )
    if result.reliability_method == "time-redundancy":
        return Message(
            "Reliability is the probability of no outage that is longer than is tolerated, in "
            "{period}, by the design method.",
            period=period,
        )
    return Message("Reliability is the probability of no failure in {period}.", period=period)


def _mean(result: Improvement) -> Text | None:
    if result.mean_after is None:
        return None
    period = period_text(result.mission_time, result.model)
    before, after = probability(result.mean_before, 3), probability(result.mean_after, 3)
    if not result.spares:
        return Message(
            "The share of the time failed, over {period}, is {value}.", period=period, value=after
        )
    return Message(
        "The share of the time failed, over {period}, falls from {before} to {after}.",
        period=period,
        before=before,
        after=after,
    )


def _costs(result: Improvement) -> Text | None:
    if not result.default_costs or (result.met and not result.spares):
        return None
    return Message(
        "Most elements have no cost, so a spare for them counts as 1. "
        "With the real costs, another plan may be better."
    )


def _missed_target(result: Improvement) -> Text:
    best = near_one(result.reliability_after, _LEAD_DIGITS)
    if result.optimal and result.default_costs and result.budget is not None:
        return Message(
            "The target of {target} is out of reach at the assumed costs. The plan gives {best}.",
            target=result.target,
            best=best,
        )
    if result.optimal:
        return Message(
            "The target of {target} is out of reach. The best possible plan gives {best}.",
            target=result.target,
            best=best,
        )
    return Message(
        "This search did not reach the target of {target}, but another plan may do better. "
        "The best plan found gives {best}.",
        target=result.target,
        best=best,
    )


def _spare_count(result: Improvement) -> Text:
    count = sum(result.spares.values())
    return PluralMessage("It adds {count} spare.", "It adds {count:,} spares.", count)


def _present_value(result: Improvement) -> Text:
    value = near_one(result.reliability_before, _LEAD_DIGITS)
    if measures_availability(result):
        return Message("The availability at the mission's end is {value}.", value=value)
    return Message("The reliability is {value}.", value=value)


def _why_no_spares(result: Improvement) -> Text:
    if result.met:
        return Message("This already meets the target of {target}.", target=result.target)
    if result.optimal:
        return Message("This value cannot be raised within the limits.")
    return Message("This value is not raised by any plan that this search found.")


def _advice(result: Improvement) -> Text:
    """Say how many spares to add, and their kind if they all have the same one."""
    count, cost = sum(result.spares.values()), amount(result.cost)
    kinds = {spare.kind for spare in result.plan}
    if kinds == {"hot"}:
        return PluralMessage(
            "Add {count} hot spare for a cost of {cost}.",
            "Add {count:,} hot spares for a cost of {cost}.",
            count,
            cost=cost,
        )
    if kinds == {"warm"}:
        return PluralMessage(
            "Add {count} warm spare for a cost of {cost}.",
            "Add {count:,} warm spares for a cost of {cost}.",
            count,
            cost=cost,
        )
    if kinds == {"cold"}:
        return PluralMessage(
            "Add {count} cold spare for a cost of {cost}.",
            "Add {count:,} cold spares for a cost of {cost}.",
            count,
            cost=cost,
        )
    return PluralMessage(
        "Add {count} spare for a cost of {cost}.",
        "Add {count:,} spares for a cost of {cost}.",
        count,
        cost=cost,
    )


def _rise(result: Improvement) -> Text:
    before = near_one(result.reliability_before, _LEAD_DIGITS)
    after = near_one(result.reliability_after, _LEAD_DIGITS)
    if measures_availability(result):
        return Message(
            "The availability at the mission's end rises from {before} to {after}.",
            before=before,
            after=after,
        )
    return Message("The reliability rises from {before} to {after}.", before=before, after=after)


def plan_cards(result: Improvement) -> list[Card]:
    """Return what the plan achieves and uses, each beside its target or limit."""
    if measures_availability(result):
        before_name, after_name = Message("Availability before"), Message("Availability after")
    else:
        before_name, after_name = Message("Reliability before"), Message("Reliability after")
    before = Card(before_name, near_one(result.reliability_before), _card_meaning(result))
    after = Card(after_name, near_one(result.reliability_after), _card_meaning(result))
    if result.met is not None:
        after = after._replace(meaning=Message("target {target}", target=result.target))
    cost = Card(Message("Cost"), amount(result.cost))
    if result.budget is not None:
        cost = cost._replace(meaning=Message("budget {budget}", budget=amount(result.budget)))
    # The name of a resource comes from the model.
    resources = [
        Card(
            name.capitalize(),
            amount(used),
            Message("limit {limit}", limit=amount(result.limits[name])),
        )
        for name, used in result.resources.items()
    ]
    return [*_mean_cards(result), before, after, cost, *resources, _search_card(result)]


def _card_meaning(result: Improvement) -> Text:
    if is_timeless(result.model):
        return meaning_of(result.measure, result.mission_time, result.model)
    period = period_text(result.mission_time, result.model)
    if measures_availability(result):
        return Message("works at the end of {period}", period=period)
    if result.reliability_method == "time-redundancy":
        return Message("by time redundancy")
    return Message("no failure in {period}", period=period)


def _mean_cards(result: Improvement) -> list[Card]:
    if result.mean_after is None:
        return []
    meaning = meaning_of(Measure.MEAN_UNAVAILABILITY, result.mission_time, result.model)
    return [
        Card(Message("Mean unavailability before"), probability(result.mean_before), meaning),
        Card(Message("Mean unavailability after"), probability(result.mean_after), meaning),
    ]


def _search_card(result: Improvement) -> Card:
    """Call a plan optimal only if the costs that it was chosen by are mostly real."""
    method = Message("method: {method}", method=result.method)
    if result.default_costs:
        return Card(Message("Costs"), Message("assumed"), method)
    verdict = Message("yes") if result.optimal else Message("no")
    if result.mean_after is not None:
        return Card(Message("Proved optimal for that instant"), verdict, method)
    return Card(Message("Proved optimal"), verdict, method)
