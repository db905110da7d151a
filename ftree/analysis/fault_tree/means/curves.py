"""The probability and the frequency of a target, as functions of time."""

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.names import natural_sort_key
from ftree.domain.targets import Target
from ftree.engines.boolean.limits import Limits

from ..exact import DiagramCache, ProbabilityFunction, cached_diagram
from ..sequence_frequencies import Frequencies, hours_in, parameter_frequency
from .initiators import Initiator
from .period import Instants, Period, Variant


class ProbabilityCurve:
    """Q(t) of one target. The diagrams of all the variants have the same `events`."""

    def __init__(self, period: Period, target: Target, limits: Limits, cache: DiagramCache) -> None:
        self.forms = period.forms_of(target)
        events = {
            name
            for variant, form in (*self.forms.items(), (period.final_variant, target))
            for name in variant.tree.basic_events_below(filter(None, [form.gate, form.given]))
        }
        self.events = sorted(events, key=natural_sort_key)
        self.functions: dict[Variant, ProbabilityFunction] = {}
        for variant, form in self.forms.items():
            tree, condition = variant.tree, None
            if form.given:
                condition = cached_diagram(tree, [form.given], self.events, limits, cache)
            compiled = cached_diagram(tree, [form.gate, *form.parts], self.events, limits, cache)
            self.functions[variant] = ProbabilityFunction(compiled, condition)

    def at(self, instants: Instants) -> Array:
        """Return the probability at each time."""
        function = self.functions.get(instants.variant)
        if function is None:
            return np.zeros(len(instants.times))
        return function.evaluate(*instants.probabilities(self.events))


class Curves:
    """The curves of some targets. `events` holds every event that they need."""

    def __init__(
        self, period: Period, frequencies: Frequencies, limits: Limits, cache: DiagramCache
    ) -> None:
        self._period = period
        self._frequencies = frequencies
        self._limits = limits
        self._cache = cache
        self._initiators: dict[tuple[Variant, str, Target | None], Initiator] = {}
        self.probabilities: dict[Target, ProbabilityCurve] = {}
        self.events: set[str] = set()

    def add(self, target: Target, with_frequency: bool) -> None:
        """Build the diagrams for a target, and for everything that its frequency needs."""
        for needed in self._frequencies.leading_to(target) if with_frequency else [target]:
            if needed not in self.probabilities:
                curve = ProbabilityCurve(self._period, needed, self._limits, self._cache)
                self.probabilities[needed] = curve
                self.events.update(curve.events)
            for variant, form in self.probabilities[needed].forms.items():
                if with_frequency and form.start:
                    self.events.update(self._initiator(variant, form).events)

    def _initiator(self, variant: Variant, sequence: Target) -> Initiator:
        assert sequence.start
        key = variant, sequence.start, sequence if sequence.given else None
        if key not in self._initiators:
            self._initiators[key] = Initiator(*key, self._limits)
        return self._initiators[key]

    def frequency_at(self, sequence: Target, instants: Instants) -> Array:
        """Return the frequency of a sequence at each time, in the unit of its result."""
        values: dict[Target, Array] = {}
        for needed in self._frequencies.leading_to(sequence):
            values[needed] = self._frequency(needed, instants, values)
        return values[sequence]

    def _frequency(
        self, sequence: Target, instants: Instants, earlier: dict[Target, Array]
    ) -> Array:
        curve, variant = self.probabilities[sequence], instants.variant
        form = curve.forms.get(variant)
        if form is None:
            return np.zeros(len(instants.times))
        assert sequence.initiating_event
        source = variant.tree.scenarios.initiating_events[sequence.initiating_event].source
        assert source
        unit = self._unit_of(sequence)
        if form.start:
            start = self._starts(self._initiator(variant, form), instants, unit)
            if form.given:
                return start
        elif source[0] == "parameter":
            value, parameter_unit = parameter_frequency(
                variant.tree, instants.times, sequence.initiating_event
            )
            start = value * (hours_in(unit) / hours_in(parameter_unit))
        else:
            start = np.zeros(len(instants.times))
            for cause in self._frequencies.causes_of(sequence):
                start += earlier[cause] * (hours_in(unit) / hours_in(self._unit_of(cause)))
        return np.asarray(start * curve.at(instants))

    def _unit_of(self, sequence: Target) -> str | None:
        frequency = self._frequencies.of_sequence(sequence)
        return frequency.unit if frequency else None

    def _starts(self, initiator: Initiator, instants: Instants, unit: str | None) -> Array:
        """Return how often an initiating gate or basic event occurs."""
        # An infinite rate at one instant adds nothing to an integral.
        intensity = np.nan_to_num(initiator.intensity(instants))
        if unit:
            return intensity * hours_in(unit)
        # A probability that stands for a frequency is a number of starts in the whole period.
        return intensity * self._period.length + initiator.fixed_part(instants)
