"""The frequencies of initiating events, of sequences, and of the consequences that group them."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ftree.analysis.common.behaviour import behaviour_of
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.event_trees import groups_of
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.domain.traversal import postorder
from ftree.engines.boolean.limits import STOPS, Limits
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import (
    ElementName,
    LimitError,
    Message,
    ModelError,
    Names,
    Problem,
    Text,
    UsageError,
    sentences,
    warning,
)

from .results import ConsequenceResult, Result

if TYPE_CHECKING:
    from .means.initiators import InitiatorRates

# What can stop work that follows the events through time.
FAILURES = (*STOPS, LimitError, ModelError, UsageError)
# The unit of the frequency of an initiating event whose parts are restored.
_PER_YEAR = "years-1"


class Frequency(NamedTuple):
    """A frequency in "hours-1", "years-1" or "fit". The unit is None if the model does not say."""

    value: float
    unit: str | None


class Frequencies:
    """Finds frequencies when they are first needed, and collects `warnings` about them.

    `result_of` returns the result for a sequence, or for the gate of an initiating event.
    """

    def __init__(
        self, snapshot: Snapshot, result_of: Callable[[Target], Result], limits: Limits
    ) -> None:
        self._limits = limits
        self._snapshot = snapshot
        self.result_of = result_of
        self._event_trees = snapshot.tree.scenarios
        self._initiating_frequencies: dict[str, Frequency | None] = {}
        self._estimated_initiating_events: set[str] = set()
        # The frequencies of the sequences that share events with an initiator that is restored.
        self._joint_frequencies: dict[Target, Frequency] = {}
        self.warnings: list[Problem] = []

    def of_sequence(self, sequence: Target) -> Frequency | None:
        """Return the initiating event's frequency times the sequence's probability, if known."""
        if not sequence.initiating_event:
            return None
        start = self._of_initiating_event(sequence.initiating_event)
        if start is None:
            return None
        probability = self.result_of(sequence).probability
        if probability is None:
            return None
        product = Frequency(start.value * probability, start.unit)
        return self._joint_frequencies.get(sequence, product)

    def causes_of(self, sequence: Target) -> list[Target]:
        """Return the sequences of the consequence that initiates this sequence, if one does."""
        event = self._event_trees.initiating_events.get(sequence.initiating_event or "")
        if not event or not event.source or event.source[0] in ("parameter", "gate", "basic-event"):
            return []
        return self._sequences_of(event.source[1])

    def leading_to(self, sequence: Target) -> list[Target]:
        """Return a sequence and all that its frequency depends on, each after its causes."""
        return list(postorder([sequence], self.causes_of))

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
        probabilities = [self.result_of(sequence).probability for sequence in sequences]
        initiating_events = {sequence.initiating_event for sequence in sequences}
        if len(initiating_events) > 1 or None in probabilities:
            return None
        return min(math.fsum(filter(None, probabilities)), 1)

    def _is_estimate(self, sequence: Target) -> bool:
        """Return whether a sequence's frequency, which must be found first, is not exact."""
        return (
            self.result_of(sequence).method != "exact"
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
            frequency.value * (hours_in(unit) / hours_in(frequency.unit)) for frequency in known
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
            value, unit = parameter_frequency(
                self._snapshot.tree, self._snapshot.time, initiating_event
            )
            return Frequency(float(value), unit)
        if kind in ("gate", "basic-event"):
            return self._from_event(initiating_event, source_name)
        return self._from_consequence(initiating_event, source_name)

    def _from_event(self, initiating_event: str, event: str) -> Frequency | None:
        """Return how often a gate or a basic event occurs.

        If it can occur only once, its probability is taken as a frequency without a unit.
        """
        sequences = self._sequences_from(initiating_event)
        # A substitution may have given the event a new gate.
        start = sequences[0].start if sequences else None
        result = self.result_of(Target(event, start or event))
        if result.probability is not None:
            try:
                if self._can_recur(result.target):
                    return self._from_intensity(initiating_event, result, sequences)
            except FAILURES as error:
                self._warn_of_unknown_intensity(initiating_event, error)
                return None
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

    @cached_property
    def _rates(self) -> "InitiatorRates":
        from .means.initiators import InitiatorRates

        return InitiatorRates(self._snapshot, self._limits)

    def _can_recur(self, start: Target) -> bool:
        """Return whether a part of an initiator is repaired, tested or renewed."""
        behaviour = behaviour_of(self._snapshot, start)
        return behaviour.is_sawtooth or (
            behaviour.is_repaired and self._rates.is_restored(start.gate)
        )

    def _from_intensity(
        self, initiating_event: str, start: Result, sequences: list[Target]
    ) -> Frequency:
        """Return the rate at which an initiator becomes true. Its probability is no frequency."""
        if start.fallback:
            raise LimitError(Message("Its decision diagram does not fit the limits."))
        if start.method != "exact":
            self._estimated_initiating_events.add(initiating_event)
        gate, hours = start.target.gate, hours_in(_PER_YEAR)
        for sequence in sequences:
            if sequence.given and self.result_of(sequence).probability is not None:
                rate = self._rates.per_hour(gate, sequence)
                self._joint_frequencies[sequence] = Frequency(rate * hours, _PER_YEAR)
        frequency = Frequency(self._rates.per_hour(gate) * hours, _PER_YEAR)
        self.warnings += self._rates.warnings(initiating_event, gate)
        return frequency

    def _warn_of_unknown_intensity(self, initiating_event: str, error: BaseException) -> None:
        description = Message(
            'Parts of "{name}" are restored, so its probability is not its frequency. '
            "Its sequences get no frequency.",
            name=initiating_event,
        )
        self.warnings.append(
            warning(
                sentences(description, cause_of_failure(error, self._limits)),
                code="unknown-frequency",
                element=ElementName("initiating-event", initiating_event),
            )
        )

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


def parameter_frequency(
    model: Model, time: float | Array, initiating_event: str
) -> tuple[Array, str | None]:
    """Return the value and the unit of the parameter that is an initiating event's frequency."""
    definition = model.scenarios.initiating_events[initiating_event]
    assert definition.source
    _, parameter = definition.source
    value = evaluator_at(model, time).parameter(parameter)
    unit = model.parameters[parameter].unit
    if value.error:
        raise ModelError([value.error])
    if (value.number < 0).any() or unit in ("hours", "years"):
        problem = Problem(
            Message(
                '"{parameter}" cannot be the frequency of "{event}". '
                "It is negative, or it is a time.",
                parameter=parameter,
                event=initiating_event,
            ),
            definition.location,
            code="invalid-frequency",
            element=ElementName("initiating-event", initiating_event),
        )
        raise ModelError([problem])
    if unit is None:
        units = (model.parameters[name].unit for name in model.parameters_below([parameter]))
        time_units = [unit for unit in units if unit and unit in TIME_UNITS]
        if time_units and all(TIME_UNITS[unit].power < 0 for unit in time_units):
            # A value made of frequencies was computed per hour. It is shown in their unit.
            return value.number * hours_in(time_units[0]), time_units[0]
    return value.number, unit if unit in TIME_UNITS else None


def cause_of_failure(error: BaseException, limits: Limits) -> Text:
    """Return why some work failed. The error is one of `FAILURES`."""
    if isinstance(error, LimitError | ModelError | UsageError):
        return error.description
    return limits.cause(error)


def hours_in(unit: str | None) -> float:
    """Return the length of the period that a frequency in this unit refers to."""
    return TIME_UNITS[unit].hours if unit else 1
