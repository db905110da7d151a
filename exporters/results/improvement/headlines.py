"""The opening sentences and the headline figures of a redundancy allocation."""

from ftree.analysis.redundancy_allocation.results import Improvement
from ftree.messages import Message, PluralMessage, Text, sentences

from ...report.blocks import Card
from ...report.formatting import near_one

_LEAD_DIGITS = 4


def measures_availability(result: Improvement) -> bool:
    """Return whether the figures named "reliability" are the availability at the mission's end."""
    return result.reliability_method == "availability"


def amount(value: float) -> str:
    """Format a cost, or the amount of another resource."""
    return f"{value:,.10g}"


def lead_sentences(result: Improvement) -> Text:
    """State the answer: which spares to add, or why no plan helps."""
    if result.met is False:
        return sentences(_missed_target(result), _spare_count(result))
    if not result.spares:
        return sentences(_present_value(result), _why_no_spares(result))
    return sentences(_advice(result), _rise(result))


def _missed_target(result: Improvement) -> Text:
    best = near_one(result.reliability_after, _LEAD_DIGITS)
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
    before = Card(before_name, near_one(result.reliability_before))
    if result.reliability_method == "time-redundancy":
        before = before._replace(meaning=Message("by time redundancy"))
    after = Card(after_name, near_one(result.reliability_after))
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
    optimal = Card(
        Message("Proved optimal"),
        Message("yes") if result.optimal else Message("no"),
        Message("method: {method}", method=result.method),
    )
    return [before, after, cost, *resources, optimal]
