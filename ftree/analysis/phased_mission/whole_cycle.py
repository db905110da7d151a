"""The event "some stage would fail", with every component as it is at one time.

Q(t) depends on the stage that happens to be running. This event does not, so it is the one by
which changes are judged and basic events are ranked.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities, from_hazard
from ftree.engines.boolean.compile import Compiled
from ftree.engines.logic.graph import Graph, variable

from .mission_model import MissionModel


class StageDemand(NamedTuple):
    """The part of an event's fixed probability that only some stages have."""

    event: str
    stages: tuple[str, ...]


class WholeCycle:
    """The OR of the top events of all stages, for one configuration of the plant.

    Stages may give an event different fixed probabilities. The event itself then has the lowest.
    Each step up from there is a separate event, named after the stages that have it, such as
    "igniter (in start)". `stage_demands` has those events by name, and `model` defines them too.
    """

    def __init__(self, mission: MissionModel, configuration: int) -> None:
        logic = mission.logic
        self._mission = mission
        self._variants = mission.schedule.variants_of(configuration)
        tops = [mission.top_literal_of(variant) for variant in self._variants]
        any_top = logic.structure_function(logic.graph.any_of(tops))
        self._events = sorted({event for top in tops for event in logic.support(top)})
        self.model = mission.schedule.configurations[configuration].model

        self.stage_demands: dict[str, StageDemand] = {}
        self._least_fixed_hazards = np.zeros(len(self._events))
        self._demand_hazards: list[float] = []
        # For each stage and event, the variables of which any one makes the event true.
        self._causes = [{event: [row] for row, event in enumerate(self._events)} for _ in tops]
        for row, event in enumerate(self._events):
            self._split_fixed_probability(row, event)

        self.compiled = any_top.compiled
        if self.stage_demands or self._events != any_top.support:
            self.compiled = self._compile(tops)
            basic_events = dict(self.model.basic_events)
            for name, demand in self.stage_demands.items():
                basic_events[name] = replace(self.model.basic_events[demand.event], name=name)
            self.model = replace(self.model, basic_events=basic_events)

    def _split_fixed_probability(self, row: int, event: int) -> None:
        """Add a variable for each step between the fixed hazards that the stages give an event."""
        history = self._mission.histories[event]
        if history.has_constant_fixed_hazard:
            return
        hazard_of_stage = {
            stage: history.fixed_hazard_of_variant[variant]
            for stage, variant in enumerate(self._variants)
            if variant in history.fixed_hazard_of_variant
        }
        levels = sorted(set(hazard_of_stage.values()))
        if not levels:
            return
        self._least_fixed_hazards[row] = levels[0]
        name = self._mission.logic.events[event]
        for lower, level in pairwise(levels):
            stages = [stage for stage, hazard in hazard_of_stage.items() if hazard >= level]
            for stage in stages:
                self._causes[stage][event].append(len(self._events) + len(self._demand_hazards))
            self._demand_hazards.append(level - lower)
            stage_names = tuple(self.model.stages[stage].name for stage in stages)
            # This is the name of an event in results, so it is never translated.
            demand_name = f"{name} (in {', '.join(stage_names)})"
            self.stage_demands[demand_name] = StageDemand(name, stage_names)

    def _compile(self, tops: list[int]) -> Compiled:
        logic = self._mission.logic
        graph = Graph(len(self._events) + len(self._demand_hazards))
        stage_failures = []
        for top, causes in zip(tops, self._causes, strict=True):
            states = {event: graph.any_of(map(variable, rows)) for event, rows in causes.items()}
            stage_failures.append(logic.substitute(top, graph, states))
        graph.roots = [graph.any_of(stage_failures)]
        names = [*(logic.events[event] for event in self._events), *self.stage_demands]
        return Compiled(*logic.compile(graph), names)

    def event_probabilities(self, anchors: Array, times: Array) -> Probabilities:
        """Return q and p, with a row for each event of `compiled` and a column for each time."""
        q, p = self._mission.tabulate(
            self._events, times, lambda history: history.persistent_probabilities(anchors, times)
        )
        fixed_q, fixed_p = from_hazard(self._least_fixed_hazards[:, None])
        demand_q, demand_p = from_hazard(np.outer(self._demand_hazards, np.ones_like(times)))
        return np.concatenate([q + p * fixed_q, demand_q]), np.concatenate([p * fixed_p, demand_p])

    def probability(self, anchors: Array, times: Array) -> Array:
        """Return the probability that some stage would fail, at each time."""
        q, p = self.event_probabilities(anchors, times)
        values: Array = self.compiled.diagram.evaluate(self.compiled.roots, q, p)[0]
        return values
