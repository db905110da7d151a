"""How often an initiating gate or basic event becomes true: its failure intensity."""

from collections.abc import Iterator, Sequence

import numpy as np

from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.phased_mission.components.history import EventHistory
from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.targets import Target
from ftree.engines.boolean.compile import Compiled, compile_graph, compile_tops
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import FALSE, TRUE, Graph, variable
from ftree.engines.logic.translation import translate
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import (
    Command,
    ElementName,
    Message,
    Names,
    Problem,
    UsageError,
    warning,
)

from .period import Instants, Period, Variant


class Initiator:
    """The gate or basic event `start`, in one variant.

    If a `sequence` shares events with it, only the starts that end in that sequence count. Such a
    start is the failure of an event i in a state where J(i failed) and not G(i working). G is the
    initiator, and J is G together with the sequence. A repair counts likewise if G is not coherent.
    """

    def __init__(
        self, variant: Variant, start: str, sequence: Target | None, limits: Limits
    ) -> None:
        self._tree, self._start, self._limits = variant.tree, start, limits
        self._gates = [*(sequence.parts or [sequence.gate])] if sequence else [start]
        self.events = self._tree.basic_events_below([start, *self._gates])
        start_events = set(self._tree.basic_events_below([start]))
        # The histories of the initiator's events that are not constant, by their rows.
        self._histories = {
            row: history
            for row, history in enumerate(variant.histories(self.events))
            if isinstance(history, EventHistory)
            and self.events[row] in start_events
            and any(component.depends_on_age for component in history.component_models)
        }
        if unknown := self._events_where(
            [history.can_fall for history in self._histories.values()]
        ):
            raise UsageError(
                Message(
                    "The laws of {events} do not say how often these events occur. Give the "
                    "initiating event a parameter as its frequency. {availability} finds that "
                    "of a repair group.",
                    events=Names(unknown),
                    availability=Command("availability"),
                )
            )
        self._compiled = compile_tops(self._tree, self._gates, self.events, limits)
        self._transitions: dict[int, Compiled] = {}
        if sequence or not self._compiled.diagram.coherent(self._compiled.roots[0]):
            self._transitions = {row: self._compile_transitions(row) for row in self._histories}

    def _events_where(self, conditions: Sequence[bool]) -> list[str]:
        rows = zip(self._histories, conditions, strict=True)
        return [self.events[row] for row, condition in rows if condition]

    def _compile_transitions(self, row: int) -> Compiled:
        """Return roots for the states in which a failure is a start, and then those of a repair."""
        graph = Graph(len(self.events))
        literals = {name: variable(index) for index, name in enumerate(self.events)}
        if_failed, if_working = (
            translate(self._tree, [self._start, *self._gates], graph, literals | {name: state})
            for name, state in ((self.events[row], TRUE), (self.events[row], FALSE))
        )
        graph.roots = [
            graph.all_of([gate, before[0] ^ 1])
            for before, after in ((if_working, if_failed), (if_failed, if_working))
            for gate in after[1:]
        ]
        return Compiled(*compile_graph(graph, self._limits), self.events)

    def intensity(self, instants: Instants, probabilities: Probabilities | None = None) -> Array:
        """Return the starts per hour. It is NaN where a new part has an infinite failure rate."""
        q, p = probabilities or instants.probabilities(self.events)
        rows = list(self._histories)
        failing, repairing = np.zeros((2, *q.shape))
        failing[rows], repairing[rows] = instants.intensities([self.events[row] for row in rows])
        is_infinite = np.isinf(failing)
        failing[is_infinite] = 0
        intensity = np.zeros(len(instants.times))
        if self._transitions:
            for row, compiled in self._transitions.items():
                by_failure, by_repair = np.split(compiled.diagram.evaluate(compiled.roots, q, p), 2)
                intensity += failing[row] * by_failure.sum(axis=0)
                intensity += repairing[row] * by_repair.sum(axis=0)
        else:
            intensity += self._compiled.diagram.slope(self._compiled.roots[0], q, p, failing)
        return np.where(is_infinite.any(axis=0), np.nan, np.maximum(intensity, 0))

    def fixed_part(self, instants: Instants) -> Array:
        """Return the probability of the initiator if its parts stayed as they are at time 0."""
        q, p = instants.probabilities(self.events)
        for row, history in self._histories.items():
            q[row], p[row] = history.probabilities(np.zeros(1), np.zeros(1))
        by_gate: Array = self._compiled.diagram.evaluate(self._compiled.roots, q, p)
        return np.asarray(by_gate.sum(axis=0))

    def warnings(self, name: str, instants: Instants) -> Iterator[Problem]:
        """Warn of the starts of the initiating event `name` that an intensity does not count."""
        element = ElementName("initiating-event", name)
        is_disruptive = [
            any(component.has_disruptive_tests for component in history.component_models)
            for history in self._histories.values()
        ]
        if tested := self._events_where(is_disruptive):
            description = Message(
                'The frequency of "{name}" leaves out the times when a test itself takes one of '
                "these parts down: {events}. {timeline} counts those too.",
                name=name,
                events=Names(tested),
                timeline=Command("timeline"),
            )
            yield warning(description, code="starts-at-tests-not-counted", element=element)
        if self.fixed_part(instants).any():
            description = Message(
                '"{name}" can be true from the start, through fixed probabilities. Its frequency '
                "counts only how often it becomes true later. Give each cause a failure rate.",
                name=name,
            )
            yield warning(description, code="fixed-starts-not-counted", element=element)


class InitiatorRates:
    """The intensities of initiating events at the time of a snapshot."""

    def __init__(self, snapshot: Snapshot, limits: Limits) -> None:
        self._snapshot, self._limits = snapshot, limits
        self._instant = Period(snapshot, limits).final_instant()
        self._initiators: dict[tuple[str, Target | None], Initiator] = {}

    def is_restored(self, start: str) -> bool:
        """Return whether a part is really repaired. A GLM may have a repair rate of 0."""
        variant = self._instant.variant
        histories = variant.histories(variant.tree.basic_events_below([start]))
        return any(
            history.is_repaired or history.can_fall
            for history in histories
            if isinstance(history, EventHistory)
        )

    def per_hour(self, start: str, sequence: Target | None = None) -> float:
        """Return how often `start` becomes true, or does so and ends in the sequence."""
        initiator = Initiator(self._instant.variant, start, sequence, self._limits)
        self._initiators[start, sequence] = initiator
        evaluator = evaluator_at(self._snapshot.tree, self._instant.times)
        (rate,) = initiator.intensity(self._instant, evaluator.probabilities(initiator.events))
        if np.isnan(rate):
            raise UsageError(Message("A new part has an infinite failure rate at this instant."))
        return float(rate)

    def warnings(self, name: str, start: str) -> Iterator[Problem]:
        """Warn of the starts that the result of `per_hour` does not count."""
        yield from self._initiators[start, None].warnings(name, self._instant)
        if behaviour_of(self._snapshot, Target(start, start)).is_restructured:
            description = Message(
                'The frequency of "{name}" leaves out the times when a stage or a change itself '
                "makes it true. {timeline} counts those too.",
                name=name,
                timeline=Command("timeline"),
            )
            element = ElementName("initiating-event", name)
            yield warning(description, code="starts-at-changes-not-counted", element=element)
