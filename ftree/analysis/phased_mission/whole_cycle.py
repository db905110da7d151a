"""The failure of any stage, judged with every part as it is at one time."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ftree.domain.laws.unavailability import Array, from_hazard
from ftree.engines.boolean.compile import Compiled
from ftree.engines.logic.graph import Graph, variable

from .mission_model import MissionModel


class WholeCycle:
    """The OR of the stages' top events, for one configuration of the plant.

    Where stages give an event different fixed probabilities, each step up from the lowest is an
    event of its own, named after the stage that takes it.
    """

    def __init__(self, course: MissionModel, plant: int) -> None:
        structures, schedule = course.structures, course.schedule
        tops = [course.literal(plant, stage) for stage in range(len(schedule.stages))]
        forms = [plant * len(tops) + stage for stage in range(len(tops))]
        whole = structures.structure(structures.graph.any_of(tops))
        support = sorted({event for top in tops for event in structures.support(top)})
        self._histories = [course.histories[event] for event in support]
        self.model = schedule.plants[plant].model
        # For each extra event, the real one and the stages in which it counts.
        self.extras: dict[str, tuple[str, tuple[str, ...]]] = {}
        self._floors, self._rises = np.zeros(len(support)), list[float]()
        uses = [{event: [index] for index, event in enumerate(support)} for _ in tops]
        for index, (event, history) in enumerate(zip(support, self._histories, strict=True)):
            known = [history.fixed_in.get(form) for form in forms]
            if history.steady or not (levels := sorted({h for h in known if h is not None})):
                continue
            self._floors[index] = levels[0]
            for lower, level in pairwise(levels):
                stages = [s for s, own in enumerate(known) if own is not None and own >= level]
                for stage in stages:
                    uses[stage][event].append(len(support) + len(self._rises))
                names = tuple(self.model.stages[stage].name for stage in stages)
                name = structures.events[event]
                self.extras[f"{name} (in {', '.join(names)})"] = name, names
                self._rises.append(level - lower)
        self.compiled = whole.compiled
        if self.extras or support != whole.support:
            graph = Graph(len(support) + len(self._rises))
            parts = [
                structures.copy(
                    top, graph, {e: graph.any_of(map(variable, own)) for e, own in use.items()}
                )
                for top, use in zip(tops, uses, strict=True)
            ]
            graph.roots = [graph.any_of(parts)]
            events = [*(structures.events[event] for event in support), *self.extras]
            self.compiled = Compiled(*structures.compile(graph), events)
            added = {name: self.model.basic_events[real] for name, (real, _) in self.extras.items()}
            self.model = replace(self.model, basic_events={**self.model.basic_events, **added})

    def chances(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        answers = {history: history.lasting(anchors, times) for history in set(self._histories)}
        shape = len(self._histories), len(times)
        down, up = (
            np.reshape([answers[h][side] for h in self._histories], shape) for side in (0, 1)
        )
        fails, passes = from_hazard(self._floors[:, None])
        extra = from_hazard(np.outer(self._rises, np.ones_like(times)))
        return np.concatenate([down + up * fails, extra[0]]), np.concatenate(
            [up * passes, extra[1]]
        )

    def probability(self, anchors: Array, times: Array) -> Array:
        values: Array = self.compiled.diagram.evaluate(
            self.compiled.roots, *self.chances(anchors, times)
        )[0]
        return values
