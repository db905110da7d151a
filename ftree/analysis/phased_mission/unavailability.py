"""The unavailability Q(t): the probability that the top event in force is true at time t."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ftree import kernel
from ftree.domain.laws.arrays import Array
from ftree.engines.logic.graph import FALSE, TRUE, Graph, variable
from ftree.messages import Message

from .arrays import Indices, batches, positions_by_key
from .mission_model import MissionModel
from .phase_logic import StructureFunction
from .segments import MOST_TIME_POINTS, anchors_between, merge_times, too_many_time_points

# In a tree that is not coherent, the intensities need one more BDD for each negated event.
MOST_NEGATED_EVENTS = 200


class UnavailabilityCurve:
    """Gives Q(t), and the intensities with which the top event becomes true and false.

    The segments are cut further at every test and other jump, so that Q is continuous in each
    interval. Interval i runs from `starts[i]` to `ends[i]`, within the segment `segment[i]`. As in
    a `Schedule`, the last interval has no length.

    Each method takes times, and for each time the interval that it belongs to.
    """

    def __init__(self, mission: MissionModel) -> None:
        self.mission = mission
        schedule = mission.schedule
        jump_times = [history.jump_times() for history in mission.distinct_histories]
        self.starts = merge_times(schedule.starts, np.concatenate([np.empty(0), *jump_times]))
        if len(self.starts) > MOST_TIME_POINTS:
            raise too_many_time_points(
                Message(
                    "The number of stage ends, changes and tests in the mission is {number:,}.",
                    number=len(self.starts),
                )
            )
        self.ends = np.append(self.starts[1:], schedule.end)
        self.anchors = anchors_between(self.starts)
        self.segment: Indices = np.searchsorted(schedule.starts, self.anchors) - 1
        self.top_literals = mission.top_literals[self.segment]
        self._negated_events = {
            literal: [] if function.is_coherent else mission.logic.negated_events(literal)
            for literal, function in mission.structure_functions.items()
        }
        self.has_intensities = not mission.falling_events and all(
            len(events) <= MOST_NEGATED_EVENTS for events in self._negated_events.values()
        )
        self._repair_criticality = cache(self._compile_repair_criticality)

    def configuration_of(self, intervals: Indices) -> Indices:
        """Return the number of the plant's configuration in each interval."""
        schedule = self.mission.schedule
        return np.asarray(schedule.configuration_of_epoch[schedule.epoch[self.segment[intervals]]])

    def probability(self, intervals: Indices, times: Array, complement: bool = False) -> Array:
        """Return Q, or with `complement` 1 - Q to full precision."""
        values = np.empty_like(times)
        for function, positions, q, p in self._batches(intervals, times):
            roots = [function.root ^ complement]
            values[positions] = function.compiled.diagram.evaluate(roots, q, p)[0]
        return values

    def with_failure_intensity(self, intervals: Indices, times: Array) -> Array:
        """Return two rows: Q, and the probability per hour that the top event becomes true.

        The intensity is NaN where it is unknown or infinite.
        """
        values = self._with_intensity(intervals, times, of_failure=True)
        if not self.has_intensities:
            values[1] = np.nan
        return values

    def with_repair_intensity(self, intervals: Indices, times: Array) -> Array:
        """Return two rows: Q, and the probability per hour that the top event becomes false.

        The intensity is 0 where it is unknown.
        """
        return self._with_intensity(intervals, times, of_failure=False)

    def _with_intensity(self, intervals: Indices, times: Array, of_failure: bool) -> Array:
        values = np.zeros((2, len(times)))
        for function, positions, q, p in self._batches(intervals, times):
            values[0, positions] = function.compiled.diagram.evaluate([function.root], q, p)[0]
            can_recover = self.mission.has_repair or self._negated_events[function.literal]
            if self.has_intensities and (of_failure or can_recover):
                anchors = self.anchors[intervals[positions]]
                values[1, positions] = self._intensity(
                    function, anchors, times[positions], q, p, of_failure
                )
        return values

    def _intensity(
        self,
        function: StructureFunction,
        anchors: Array,
        times: Array,
        q: Array,
        p: Array,
        of_failure: bool,
    ) -> Array:
        """Return the failure intensity of the top event, or else its repair intensity.

        Let an event have the failure intensity w and the repair intensity v. Let B be its Birnbaum
        importance, and R the probability that its repair would make the top event true. It adds
        B w + R (w + v) to the failure intensity, and B v + R (w + v) to the repair intensity.
        In a coherent tree, R is 0.
        """
        failing, repairing = self.mission.intensities(function.support, anchors, times)
        # A Weibull shape below 1 starts with an infinite rate, so Q has no slope at that instant.
        is_infinite = np.isinf(failing)
        failing[is_infinite] = 0
        direction = failing if of_failure else repairing
        intensity = function.compiled.diagram.slope(function.root, q, p, direction)
        for event in self._negated_events[function.literal]:
            diagram, roots = self._repair_criticality(function.literal, event)
            row = function.support.index(event)
            intensity += diagram.evaluate(roots, q, p)[0] * (failing[row] + repairing[row])
        return np.where(is_infinite.any(axis=0) & of_failure, np.nan, np.maximum(intensity, 0))

    def _compile_repair_criticality(
        self, literal: int, event: int
    ) -> tuple[kernel.Diagram, list[int]]:
        """Compile the states in which the top event is true only while this event is false."""
        logic = self.mission.logic
        variables = {other: variable(index) for index, other in enumerate(logic.support(literal))}
        graph = Graph(len(variables))
        top_if_failed = logic.substitute(literal, graph, variables | {event: TRUE})
        top_if_working = logic.substitute(literal, graph, variables | {event: FALSE})
        graph.roots = [graph.all_of([top_if_working, top_if_failed ^ 1])]
        return logic.compile(graph)

    def _batches(
        self, intervals: Indices, times: Array
    ) -> Iterator[tuple[StructureFunction, Indices, Array, Array]]:
        """Yield a top event, positions at which it is in force, and its events' q and p there."""
        top_literals = self.top_literals[intervals]
        for group in positions_by_key(top_literals):
            function = self.mission.structure_functions[top_literals[group[0]]]
            for positions in batches(group, len(function.support)):
                anchors = self.anchors[intervals[positions]]
                q, p = self.mission.probabilities(function.support, anchors, times[positions])
                yield function, positions, q, p
