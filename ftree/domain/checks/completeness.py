"""Warns about a model that is legal, but looks unfinished. Only validation reports these."""

from collections.abc import Iterator

from ftree.domain.model import Model
from ftree.domain.names import natural_sort_key
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Names,
    PluralMessage,
    Problem,
    sentences,
    warning,
)

_MOST_NAMES_SHOWN = 100


def completeness_warnings(model: Model) -> Iterator[Problem]:
    """Yield warnings about stages without a top gate, events without data, and unused events."""
    yield from _stages_without_top(model)
    yield from _events_without_probability(model)
    yield from _unused_events(model)


def _stages_without_top(model: Model) -> Iterator[Problem]:
    for stage in model.stages:
        try:
            model.top_of(stage)
        except ModelError as error:
            for problem in error.problems:
                scope = Message("This matters only for a timeline.")
                description = sentences(problem.description, scope)
                yield warning(
                    description, problem.location, code=problem.code, element=problem.element
                )


def _events_without_probability(model: Model) -> Iterator[Problem]:
    events = [event for event in model.basic_events.values() if event.probability is None]
    if not events:
        return
    description = PluralMessage(
        "There is no probability for {count} event: {names}.",
        "There is no probability for {count:,} events: {names}.",
        len(events),
        names=_sorted_names([event.name for event in events]),
    )
    element = ElementName("basic-event", events[0].name)
    yield warning(description, events[0].location, code="missing-probability", element=element)


def _unused_events(model: Model) -> Iterator[Problem]:
    events = {**model.basic_events, **model.house_events}
    unused = [name for name in events if name not in model.used]
    if not unused:
        return
    description = PluralMessage(
        "No gate uses {count} event: {names}.",
        "No gate uses {count:,} events: {names}.",
        len(unused),
        names=_sorted_names(unused),
    )
    first = unused[0]
    element = ElementName("house-event" if first in model.house_events else "basic-event", first)
    yield warning(description, events[first].location, code="unused-event", element=element)


def _sorted_names(names: list[str]) -> Names:
    return Names(sorted(names, key=natural_sort_key), _MOST_NAMES_SHOWN)
