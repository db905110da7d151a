"""The frequencies of initiating events, of sequences, and of the consequences that group them."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.event_trees import groups_of
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.targets import Target
from ftree.domain.traversal import postorder
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import ElementName, Message, ModelError, Names, Problem, warning

from .results import ConsequenceResult, Result


class Frequency(NamedTuple):
    """A frequency in "hours-1", "years-1" or "fit". The unit is None if the model does not say."""

    value: float
    unit: str | None


class Frequencies:
    """Finds frequencies when they are first needed, and collects `warnings` about them.

    `result_of` returns the result for a sequence, or for the gate of an initiating event.
    """

    def __init__(self, snapshot: Snapshot, result_of: Callable[[Target], Result]) -> None:
        self._snapshot = snapshot
        self._result_of = result_of
        self._event_trees = snapshot.tree.scenarios
        self._initiating_frequencies: dict[str, Frequency | None] = {}
        self._estimated_initiating_events: set[str] = set()
        self.warnings: list[Problem] = []

    def of_sequence(self, sequence: Target) -> Frequency | None:
        """Return the initiating event's frequency times the sequence's probability, if known."""
        if not sequence.initiating_event:
            return None
        start = self._of_initiating_event(sequence.initiating_event)
        if start is None:
            return None
        probability = self._result_of(sequence).probability
        if probability is None:
            return None
        return Frequency(start.value * probability, start.unit)

    def consequences(self) -> Iterator[ConsequenceResult]:
        """Yield the result for each consequence and each group of consequences."""
        for name, consequence in self._event_trees.consequences.items():
            sequences = self._sequences_of(name)
            frequency = self._of_consequence(name)
            probability = self._summed_probability(sequences)
            estimated = [sequence.key for sequence in sequences if self._is_estimate(sequence)]
            if estimated:
                description = Message(
                    '"{name}" is an estimate, because it sums these estimates: {sequences}.',
                    name=name,
                    sequences=Names(estimated),
                )
                element = ElementName("consequence", name)
                self.warnings.append(
                    warning(description, code="estimated-consequence", element=element)
                )
            yield ConsequenceResult(
                name=name,
                label=consequence.label,
                kind="consequence" if consequence.sequence else "consequence-group",
                sequences=tuple(sequence.key for sequence in sequences),
                probability=probability,
                frequency=frequency.value if frequency else None,
                frequency_unit=frequency.unit if frequency else None,
                method="estimate" if estimated else "exact",
            )

    def _summed_probability(self, sequences: list[Target]) -> float | None:
        """Return the sum, which has a meaning only if one event initiates all the sequences."""
        probabilities = [self._result_of(sequence).probability for sequence in sequences]
        initiating_events = {sequence.initiating_event for sequence in sequences}
        if len(initiating_events) > 1 or None in probabilities:
            return None
        return min(math.fsum(filter(None, probabilities)), 1)

    def _is_estimate(self, sequence: Target) -> bool:
        """Return whether a sequence's frequency, which must be found first, is not exact."""
        return (
            self._result_of(sequence).method != "exact"
            or sequence.initiating_event in self._estimated_initiating_events
        )

    def _sequences_from(self, initiating_event: str) -> list[Target]:
        sequences = self._snapshot.sequences
        return [sequence for sequence in sequences if sequence.initiating_event == initiating_event]

    def _sequences_of(self, consequence_name: str) -> list[Target]:
        """Return the sequences of a consequence, or of all the consequences in a group."""
        consequences = self._event_trees.consequences
        sequences = []
        for name in postorder([consequence_name], lambda group: consequences[group].members):
            if not (reference := consequences[name].sequence):
                continue
            event, sequence_name = reference
            matches = [
                sequence
                for sequence in self._snapshot.sequences
                if sequence.name == sequence_name
                and sequence.initiating_event
                and event in groups_of(self._event_trees, sequence.initiating_event)
            ]
            if not matches:
                description = Message(
                    'Consequence "{name}" is empty, because "{event}" never ends in "{sequence}".',
                    name=name,
                    event=event,
                    sequence=sequence_name,
                )
                element = ElementName("consequence", name)
                self.warnings.append(
                    warning(description, code="empty-consequence", element=element)
                )
            sequences += matches
        return list(dict.fromkeys(sequences))

    def _of_consequence(self, name: str) -> Frequency | None:
        """Return the sum over the sequences of a consequence, in the unit of the first one."""
        frequencies = [self.of_sequence(sequence) for sequence in self._sequences_of(name)]
        known = [frequency for frequency in frequencies if frequency]
        units = list(dict.fromkeys(frequency.unit for frequency in known))
        if len(known) < len(frequencies) or (None in units and len(units) > 1):
            if known:
                description = Message(
                    '"{name}" has no frequency, because some of its initiating events have no '
                    "frequency or no unit.",
                    name=name,
                )
                element = ElementName("consequence", name)
                self.warnings.append(
                    warning(description, code="missing-frequency", element=element)
                )
            return None
        unit = units[0] if units else None
        total = math.fsum(
            frequency.value * (_hours_in(unit) / _hours_in(frequency.unit)) for frequency in known
        )
        return Frequency(total, unit)

    def _of_initiating_event(self, name: str) -> Frequency | None:
        if name not in self._initiating_frequencies:
            self._initiating_frequencies[name] = self._from_source(name)
        return self._initiating_frequencies[name]

    def _from_source(self, initiating_event: str) -> Frequency | None:
        source = self._event_trees.initiating_events[initiating_event].source
        if source is None:
            return None
        kind, source_name = source
        if kind == "parameter":
            return self._from_parameter(initiating_event, source_name)
        if kind in ("gate", "basic-event"):
            return self._from_event(initiating_event, source_name)
        return self._from_consequence(initiating_event, source_name)

    def _from_parameter(self, initiating_event: str, parameter: str) -> Frequency:
        model = self._snapshot.tree
        value = evaluator_at(model, self._snapshot.time).parameter(parameter)
        unit = model.parameters[parameter].unit
        if value.error:
            raise ModelError([value.error])
        if value.number < 0 or unit in ("hours", "years"):
            problem = Problem(
                Message(
                    '"{parameter}" cannot be the frequency of "{event}". '
                    "It is negative, or it is a time.",
                    parameter=parameter,
                    event=initiating_event,
                ),
                self._event_trees.initiating_events[initiating_event].location,
                code="invalid-frequency",
                element=ElementName("initiating-event", initiating_event),
            )
            raise ModelError([problem])
        if unit is None:
            units = (model.parameters[name].unit for name in model.parameters_below([parameter]))
            time_units = [unit for unit in units if unit and unit in TIME_UNITS]
            if time_units and all(TIME_UNITS[unit].power < 0 for unit in time_units):
                # A value made of frequencies was computed per hour. It is shown in their unit.
                return Frequency(float(value.number) * _hours_in(time_units[0]), time_units[0])
        return Frequency(float(value.number), unit if unit in TIME_UNITS else None)

    def _from_event(self, initiating_event: str, event: str) -> Frequency | None:
        """Take the probability of a gate or a basic event as a frequency without a unit."""
        sequences = self._sequences_from(initiating_event)
        # A substitution may have given the event a new gate.
        start = sequences[0].start if sequences else None
        result = self._result_of(Target(event, start or event))
        if result.method != "exact":
            self._estimated_initiating_events.add(initiating_event)
            description = Message(
                'The frequencies of "{name}" depend on an estimate of "{event}".',
                name=initiating_event,
                event=event,
            )
            element = ElementName("initiating-event", initiating_event)
            self.warnings.append(warning(description, code="estimated-frequency", element=element))
        return None if result.probability is None else Frequency(result.probability, None)

    def _from_consequence(self, initiating_event: str, consequence: str) -> Frequency | None:
        """Take the frequency of a consequence of an earlier event tree."""
        model = self._snapshot.tree
        earlier_sequences = self._sequences_of(consequence)
        earlier_gates = [sequence.gate for sequence in earlier_sequences]
        later_gates = [sequence.gate for sequence in self._sequences_from(initiating_event)]
        earlier_events = set(model.basic_events_below(earlier_gates))
        shared = [name for name in model.basic_events_below(later_gates) if name in earlier_events]
        if shared:
            description = Message(
                '"{name}" follows from "{consequence}". The frequencies take the two as '
                "independent, but they share {events}. For an exact result, link the trees with "
                "<event-tree>.",
                name=initiating_event,
                consequence=consequence,
                events=Names(shared),
            )
            element = ElementName("initiating-event", initiating_event)
            self.warnings.append(
                warning(description, code="dependent-event-trees", element=element)
            )
        frequency = self._of_consequence(consequence)
        if shared or any(map(self._is_estimate, earlier_sequences)):
            self._estimated_initiating_events.add(initiating_event)
        return frequency


def _hours_in(unit: str | None) -> float:
    """Return the length of the period that a frequency in this unit refers to."""
    return TIME_UNITS[unit].hours if unit else 1
