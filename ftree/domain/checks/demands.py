"""The rules for events that fail on each demand."""

import re
from collections.abc import Iterator

from ftree.domain.events import BasicEvent
from ftree.domain.model import Model
from ftree.domain.stages import ON_EACH_DEMAND, demand_stages
from ftree.messages import ElementName, Message, Names, Problem, Speller, sentences, warning


def demand_problems(model: Model) -> Iterator[Problem]:
    """Yield the problems of the attribute itself. `timed_demand_errors` checks the laws."""
    stages = [stage.name for stage in model.stages]
    described = [event for event in model.basic_events.values() if event.attributes]
    yield from _misspelling_warnings(described)
    yield from _misplacement_warnings(model)
    demanded = [event for event in described if demand_stages(event, stages)]
    if demanded and not stages:
        text = Message(
            "The model has no cycle of stages, so there is only one demand on {events}.",
            events=Names(event.name for event in demanded),
        )
        yield warning(text, demanded[0].location, code="demand-without-cycle")
        return
    for event in demanded:
        for name in demand_stages(event, stages):
            if name not in stages:
                cause = Message(
                    'Basic event "{event}" has a demand in "{stage}", which is not a stage. The '
                    'attribute "{attribute}" takes true, false, or names of stages.',
                    event=event.name,
                    stage=name,
                    attribute=ON_EACH_DEMAND,
                )
                yield Problem(
                    sentences(cause, Speller(stages).suggest(name)),
                    event.location,
                    code="undefined-stage",
                    element=ElementName("basic-event", event.name),
                )
    for group in model.common_causes if stages else ():
        members = [model.gates[name] for name in group.members if name in model.gates]
        if len({tuple(demand_stages(member, stages)) for member in members}) > 1:
            text = Message(
                'The members of common-cause group "{group}" must have the same demands. Give '
                'each the same "{attribute}", or give it to the group.',
                group=group.name,
                attribute=ON_EACH_DEMAND,
            )
            element = ElementName("common-cause-group", group.name)
            yield Problem(text, group.location, code="unequal-demands", element=element)


def timed_demand_errors(model: Model) -> Iterator[Problem]:
    """Yield an error for each event that fails on each demand but has no fixed probability."""
    for name in model.demands:
        if model.depends_on_time([name]):
            text = Message(
                'Basic event "{event}" has "{attribute}", so it needs a fixed probability, but '
                "its law depends on time. Make the failure in time a separate basic event.",
                event=name,
                attribute=ON_EACH_DEMAND,
            )
            location, element = model.basic_events[name].location, ElementName("basic-event", name)
            yield Problem(text, location, code="timed-demand", element=element)


def _misspelling_warnings(events: list[BasicEvent]) -> Iterator[Problem]:
    # Another spelling may be an attribute of the user's own, so it is not an error.
    users = {written: event for event in events for written in event.attributes}
    for written, event in users.items():
        spelling = re.sub("[ _]", "-", str(written).lower())
        if written != ON_EACH_DEMAND and spelling in (ON_EACH_DEMAND, "each-demand"):
            text = Message(
                'Attribute "{written}" has no effect. For a failure on each demand, write '
                '"{name}".',
                written=written,
                name=ON_EACH_DEMAND,
            )
            yield warning(text, event.location, code="misspelled-attribute")


def _misplacement_warnings(model: Model) -> Iterator[Problem]:
    """Warn of the attribute on a gate or a parameter, unless a container also gave it to events."""

    def reaches_an_event(names: list[str]) -> bool:
        return any(ON_EACH_DEMAND in model.basic_events[name].attributes for name in names)

    misplaced = [
        name
        for name, gate in model.gates.items()
        if ON_EACH_DEMAND in gate.attributes
        and not reaches_an_event(model.basic_events_below([name]))
    ]
    misplaced += [
        name
        for name, parameter in model.parameters.items()
        if ON_EACH_DEMAND in parameter.attributes and not reaches_an_event([*model.basic_events])
    ]
    if misplaced:
        text = Message(
            'Attribute "{attribute}" has no effect on {names}. Give it to a basic event.',
            attribute=ON_EACH_DEMAND,
            names=Names(misplaced),
        )
        yield warning(text, code="misplaced-attribute")
