"""Expands a common-cause group into events and parameters.

Each subset of the members that can fail together gets a basic event. Each member becomes an OR
gate over the events that fail it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.events import BasicEvent, Connective, Formula, Gate
from ftree.domain.expressions import Expression, Operation, Parameter
from ftree.domain.model import Model
from ftree.domain.stages import ON_EACH_DEMAND
from ftree.messages import ElementName, LimitError, Message, Problem, UsageError

# The largest group that can have every level. The name of an event lists no more members than this.
_MOST_MEMBERS = 16
MOST_EVENTS = 2**_MOST_MEMBERS - 1


def ccf_parameters(group: CommonCauseGroup) -> Iterator[Parameter]:
    """Yield a group's parameters: its distribution, its factors and each level's probability."""
    distribution = group.parameter("distribution")
    yield Parameter(distribution, group.distribution, location=group.location)
    for level, factor in group.factors.items():
        yield Parameter(group.parameter("factor", level), factor, location=group.location)
    for level in group.levels:
        probability = Operation("mul", (distribution, _fraction_of_total(group, level)))
        yield Parameter(group.parameter("level", level), probability, location=group.location)


def ccf_events(
    group: CommonCauseGroup, members: Mapping[str, BasicEvent]
) -> Iterator[BasicEvent | Gate]:
    """Yield the basic events of a group, and then a gate for each member.

    `members` holds the members as they were defined, for their labels, subsystems and attributes.
    """
    _check_size(group)
    causes: dict[str, list[str]] = {member: [] for member in group.members}
    for level in group.levels:
        for failed in combinations(group.members, level):
            event = _common_cause_event(group, failed, members)
            yield event
            for member in failed:
                causes[member].append(event.name)
    for name, inputs in causes.items():
        definition = members[name]
        attributes = dict(definition.attributes)
        if definition.subsystem:
            attributes["subsystem"] = definition.subsystem
        yield Gate(
            name,
            Formula(Connective.OR, tuple(inputs)),
            label=definition.label,
            attributes=attributes,
            location=group.location,
        )


def with_renewals_of_causes(model: Model) -> Model:
    """Return the model with renewals that name events, for a file that will not hold the groups."""
    if model.renews_part_of_a_group:
        raise UsageError(
            Message(
                "A change renews only some members of a common-cause group, so the group cannot "
                "be written as gates. Write XML, with no value set for an event of the group."
            )
        )
    changes = (replace(item, renew=tuple(model.events_renewed_by(item))) for item in model.changes)
    return replace(model, changes=tuple(changes))


def _fraction_of_total(group: CommonCauseGroup, level: int) -> Expression:
    """Return Q_k / Q_t: the probability of one event of level k over a member's total probability.

    In a group of m members, C = comb(m - 1, k - 1) events of level k fail a given member.

        phi-factor:         phi_k
        alpha-factor:       k alpha_k / (sum of i alpha_i) / C
        MGL, beta-factor:   (product of the factors up to level k) (1 - the next factor) / C
    """
    factors = {k: group.parameter("factor", k) for k in group.factors}
    if group.model == "phi-factor":
        return factors[level]
    event_count = float(math.comb(len(group.members) - 1, level - 1))
    if group.model == "alpha-factor":
        weighted = tuple(Operation("mul", (float(k), factor)) for k, factor in factors.items())
        return Operation("div", (weighted[level - 1], Operation("add", weighted), event_count))
    terms: list[Expression] = [factor for k, factor in factors.items() if k <= level]
    if higher_factors := [factor for k, factor in factors.items() if k > level]:
        terms.append(Operation("sub", (1.0, higher_factors[0])))
    return Operation("div", (Operation("mul", tuple(terms)), event_count))


def _check_size(group: CommonCauseGroup) -> None:
    if sum(math.comb(len(group.members), level) for level in group.levels) <= MOST_EVENTS:
        return
    description = Message(
        'Common-cause group "{group}" has too many members: {members:,}. The limit is {limit:,} '
        "events in a group, which is enough for {most_members} members with every level.",
        group=group.name,
        members=len(group.members),
        limit=MOST_EVENTS,
        most_members=_MOST_MEMBERS,
    )
    element = ElementName("common-cause-group", group.name)
    raise LimitError(Problem(description, group.location, code="too-many-members", element=element))


def _common_cause_event(
    group: CommonCauseGroup, failed: tuple[str, ...], members: Mapping[str, BasicEvent]
) -> BasicEvent:
    """Return the event that fails exactly these members. Its name and label are model data."""
    level = len(failed)
    name = f"[{'+'.join(failed)}]" if level <= _MOST_MEMBERS else f"[all of {group.name}]"
    if level == 1:
        label = f"{members[failed[0]].label or failed[0]}, by itself"
    else:
        label = f"Common cause in {group.label or group.name}"
    subsystems = {members[member].subsystem for member in failed}
    # The final check makes sure that the members have the same demands.
    attributes = members[failed[0]].attributes
    return BasicEvent(
        name,
        group.parameter("level", level),
        label=label,
        subsystem=subsystems.pop() if len(subsystems) == 1 else None,
        attributes={key: attributes[key] for key in attributes.keys() & {ON_EACH_DEMAND}},
        location=group.location,
    )
