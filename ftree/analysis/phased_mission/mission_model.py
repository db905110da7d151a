"""The model of one mission: the logic in force in each segment, and the history of each event."""

from collections.abc import Callable, Sequence

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.model import Model
from ftree.domain.selection import choose_top
from ftree.messages import ElementName, ModelError, Names, PluralMessage, Problem

from .arrays import Indices
from .components.histories import event_histories
from .components.history import EventHistory
from .phase_logic import PhaseLogic
from .segments import Schedule


class MissionModel:
    """A schedule, with the top event of each segment and the history of each basic event.

    `top`, if given, replaces the top event of every stage. If `with_repair` is false, a failed
    component is never repaired, whatever its law.

    Attributes
    ----------
    logic
        The logic that was given, or a new one if the schedule has added events.
    top_literals
        For each segment, the literal of its top event in `logic`.
    structure_functions
        The compiled function of each of those literals.
    histories, histories_by_name
        The history of each event, by its number in `logic` and by its name. They include the
        events of the stages that the mission does not reach.
    falling_events
        The events whose probability can fall with time in a way that no component model describes.
    """

    def __init__(
        self, schedule: Schedule, logic: PhaseLogic, top: str | None, with_repair: bool = True
    ) -> None:
        if schedule.causes.windows:
            # Which windows there are depends on the length of the mission.
            logic = PhaseLogic(schedule.model, logic.limits)
        self.schedule = schedule
        self.logic = logic
        self.top = top
        variants = schedule.variants()
        literals = [self.top_literal_of(variant) for variant in variants]
        self.top_literals: Indices = np.array(literals)[np.searchsorted(variants, schedule.variant)]
        self.structure_functions = {
            literal: logic.structure_function(literal) for literal in sorted(set(literals))
        }
        self.is_coherent = all(
            function.is_coherent for function in self.structure_functions.values()
        )

        events = self._events_of_all_variants()
        names = [logic.events[event] for event in events]
        self.histories_by_name = event_histories(schedule, names, with_repair)
        if missing := [name for name in names if name not in self.histories_by_name]:
            raise _missing_data(schedule.model, missing)
        self.histories = {event: self.histories_by_name[logic.events[event]] for event in events}
        self.distinct_histories = set(self.histories.values())
        self.has_repair = any(history.is_repaired for history in self.distinct_histories)
        self.falling_events = [
            name for name, history in self.histories_by_name.items() if history.can_fall
        ]

    def _events_of_all_variants(self) -> list[int]:
        literals = {
            self.top_literal_of(variant)
            for configuration in range(len(self.schedule.configurations))
            for variant in self.schedule.variants_of(configuration)
        }
        return sorted({event for literal in literals for event in self.logic.support(literal)})

    def top_of(self, stage_number: int) -> str:
        """Return the name of the gate that says when a stage fails."""
        if self.top:
            return self.top
        model, stage = self.schedule.model, self.schedule.stages[stage_number]
        return choose_top(model, None) if stage is None else model.top_of(stage)

    def top_literal_of(self, variant: int) -> int:
        model = self.schedule.model_of(variant)
        return self.logic.literal_of(model, self.top_of(self.schedule.stage_of(variant)))

    def probabilities(self, events: Sequence[int], anchors: Array, times: Array) -> Probabilities:
        """Return q and p, with a row for each event and a column for each time."""
        return self.tabulate(events, times, lambda history: history.probabilities(anchors, times))

    def intensities(
        self, events: Sequence[int], anchors: Array, times: Array
    ) -> tuple[Array, Array]:
        """Return the failure and the repair intensities, with a row for each event."""
        return self.tabulate(events, times, lambda history: history.intensities(anchors, times))

    def tabulate(
        self,
        events: Sequence[int],
        times: Array,
        pair_of: Callable[[EventHistory], tuple[Array, Array]],
    ) -> tuple[Array, Array]:
        """Return two tables of events by times. `pair_of` runs once for each distinct history."""
        histories = [self.histories[event] for event in events]
        pairs = {history: pair_of(history) for history in set(histories)}
        shape = len(histories), len(times)
        first = np.array([pairs[history][0] for history in histories]).reshape(shape)
        second = np.array([pairs[history][1] for history in histories]).reshape(shape)
        return first, second


def _missing_data(model: Model, events: Sequence[str]) -> ModelError:
    text = PluralMessage(
        "A timeline needs data, and there is none for {count} basic event: {events}.",
        "A timeline needs data, and there is none for {count:,} basic events: {events}.",
        len(events),
        events=Names(events),
    )
    location = model.basic_events[events[0]].location
    element = ElementName("basic-event", events[0])
    return ModelError([Problem(text, location, code="missing-probability", element=element)])
