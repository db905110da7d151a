"""The period of a mean: which static tree is in force when, and how each event behaves in time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ftree.analysis.common.snapshot import Snapshot, static_snapshot
from ftree.analysis.phased_mission.arrays import Indices, positions_by_key, starts_a_run
from ftree.analysis.phased_mission.components.histories import event_histories
from ftree.analysis.phased_mission.components.history import EventHistory
from ftree.analysis.phased_mission.components.models import FixedProbability
from ftree.analysis.phased_mission.segments import (
    MOST_TIME_POINTS,
    Schedule,
    merge_times,
    too_many_time_points,
)
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Command, Message, Names, UsageError

from ..substitutions import with_cut_sets_rewritten


class Constant(NamedTuple):
    """The history of an event whose probability never changes."""

    q: float
    p: float

    def probabilities(self, anchors: Array, times: Array) -> Probabilities:
        return np.full(len(times), self.q), np.full(len(times), self.p)

    def intensities(self, anchors: Array, times: Array) -> tuple[Array, Array]:
        return np.zeros(len(times)), np.zeros(len(times))


History = EventHistory | Constant


class Variant:
    """A static tree with its laws and its targets, and the history of each of its events."""

    def __init__(self, snapshot: Snapshot, period: "Period") -> None:
        self.tree = snapshot.tree
        if snapshot.laws:
            self.tree = replace(self.tree, basic_events=snapshot.laws.basic_events)
        self.targets = {target.key: target for target in (*snapshot.sequences, *snapshot.targets)}
        self._period = period
        self._histories: dict[str, History] = {}

    def histories(self, events: Sequence[str]) -> list[History]:
        """Return the history of each event. One that this tree lacks never occurs."""
        if new_events := [name for name in events if name not in self._histories]:
            self._histories |= self._period.histories_in_mission(new_events)
            self._add_histories([name for name in new_events if name not in self._histories])
        return [self._histories[name] for name in events]

    def _add_histories(self, events: Sequence[str]) -> None:
        """Add the events that keep one law from time 0, such as those that event trees add."""
        tree, end = self.tree, self._period.end
        self._histories |= {name: Constant(0, 1) for name in events}
        events = [name for name in events if name in tree.basic_events]
        _require_data([name for name in events if tree.basic_events[name].probability is None])
        q, p = evaluator_at(tree, end).probabilities(events)
        self._histories |= zip(events, map(Constant, q.tolist(), p.tolist()), strict=True)
        if timed := [name for name in events if tree.depends_on_time([name])]:
            self._histories |= event_histories(_plain_schedule(tree, end), timed)


class Instants:
    """Some times at which one variant is in force. Each history is evaluated only once."""

    def __init__(self, variant: Variant, anchors: Array, times: Array) -> None:
        self.variant = variant
        self.anchors = anchors
        self.times = times
        self._probabilities: dict[History, Probabilities] = {}
        self._intensities: dict[History, tuple[Array, Array]] = {}

    def probabilities(self, events: Sequence[str]) -> Probabilities:
        """Return q and p, with a row for each event and a column for each time."""
        return self._tabulate(events, self._probabilities, lambda history: history.probabilities)

    def intensities(self, events: Sequence[str]) -> tuple[Array, Array]:
        """Return the failure and the repair intensities per hour, with a row for each event."""
        return self._tabulate(events, self._intensities, lambda history: history.intensities)

    def _tabulate(
        self,
        events: Sequence[str],
        known: dict[History, tuple[Array, Array]],
        method_of: Callable[[History], Callable[[Array, Array], tuple[Array, Array]]],
    ) -> tuple[Array, Array]:
        first, second = np.empty((2, len(events), len(self.times)))
        for row, history in enumerate(self.variant.histories(events)):
            if history not in known:
                known[history] = method_of(history)(self.anchors, self.times)
            first[row], second[row] = known[history]
        return first, second


class Intervals(NamedTuple):
    """Spans of time without a jump. `variant` has the number of the variant of each."""

    starts: Array
    ends: Array
    variant: Indices
    # The times in which the transients of the events die away.
    time_scales: set[float]

    @property
    def anchors(self) -> Array:
        return (self.starts + self.ends) / 2


class Period:
    """The time from 0 to a snapshot, or the part of it in which a chosen stage runs."""

    def __init__(self, snapshot: Snapshot, limits: Limits) -> None:
        self.snapshot = snapshot
        self.end = snapshot.time
        self._limits = limits
        self._histories: dict[str, History] = {}
        self._stage = snapshot.chosen_stage
        self._evolves = snapshot.laws is not None
        self._schedule = snapshot.schedule or _plain_schedule(snapshot.tree, self.end)
        # The tree of the snapshot itself. It may be in force for no length of time.
        self.final_variant = Variant(snapshot, self)

    def histories_in_mission(self, events: Sequence[str]) -> dict[str, History]:
        """Return the histories of the events that stages and changes can reach."""
        model = self._schedule.model
        if not self._evolves:
            return {}
        events = [name for name in events if name in model.basic_events]
        if new_events := [name for name in events if name not in self._histories]:
            histories = event_histories(self._schedule, new_events)
            _require_data([name for name in new_events if name not in histories])
            self._histories |= {name: _simplified(histories[name]) for name in new_events}
        return {name: self._histories[name] for name in events}

    def final_instant(self) -> Instants:
        """Return the time of the snapshot, which is before any test that is due then."""
        is_after_changes = self._evolves and self.snapshot.is_after_changes
        anchor = np.inf if is_after_changes else self.end * (1 - SAME_TIME / 2)
        return Instants(self.final_variant, np.array([anchor]), np.array([self.end]))

    @cached_property
    def _variants_and_segments(self) -> tuple[list[Variant], Indices]:
        """The variants, and the number of each segment's variant. It is -1 outside the period."""
        schedule = self._schedule
        is_counted = np.ones(len(schedule.starts) - 1, bool)
        if self._stage is not None:
            is_counted = schedule.stage[:-1] == self._stage
            if not is_counted.any():
                raise UsageError(
                    Message(
                        'Stage "{stage}" has not run by this time, so it has no mean.',
                        stage=self.snapshot.stage,
                    )
                )
        if not self._evolves:
            return [self.final_variant], np.where(is_counted, 0, -1)
        used, positions = np.unique(schedule.variant[:-1][is_counted], return_inverse=True)
        models: dict[Model, int] = {}
        numbers = [models.setdefault(schedule.model_of(number), len(models)) for number in used]
        variant_of_segment = np.full(len(is_counted), -1)
        variant_of_segment[is_counted] = np.array(numbers)[positions]
        return [self._variant_of(model) for model in models], variant_of_segment

    @property
    def variants(self) -> list[Variant]:
        """The trees that are in force for some time."""
        return self._variants_and_segments[0]

    @cached_property
    def length(self) -> float:
        """The length of the period in hours."""
        is_counted = self._variants_and_segments[1] >= 0
        return float(np.diff(self._schedule.starts)[is_counted].sum())

    def _variant_of(self, model: Model) -> Variant:
        names = [target.name for target in self.snapshot.targets if target.kind == "gate"]
        if self.snapshot.sequences:
            keys = [sequence.key for sequence in static_snapshot(model, None, self.end).sequences]
            if others := [key for key in keys if key not in self.final_variant.targets]:
                raise UsageError(
                    Message(
                        "These sequences occur only earlier in the mission: {sequences}. "
                        "Follow each of them with {timeline}.",
                        sequences=Names(others),
                        timeline=Command("timeline"),
                    )
                )
            names += keys
        snapshot = static_snapshot(model, names, self.end)
        return Variant(with_cut_sets_rewritten(snapshot, self._limits)[0], self)

    def forms_of(self, target: Target) -> dict[Variant, Target]:
        """Return what a target is in each variant that has it."""
        variants = [variant for variant in self.variants if target.key in variant.targets]
        return {variant: variant.targets[target.key] for variant in variants}

    def intervals(self, events: Sequence[str]) -> Intervals:
        """Cut the period wherever the tree changes, or the probability of an event may jump."""
        schedule, variant_of_segment = self._schedule, self._variants_and_segments[1]
        histories = self.varying_histories(events)
        is_cut = starts_a_run(variant_of_segment + 1) | starts_a_run(schedule.epoch[:-1])
        cuts = np.append(schedule.starts[:-1][is_cut], self.end)
        jumps = np.concatenate([np.empty(0), *(history.jump_times() for history in histories)])
        cuts = merge_times(cuts, jumps[jumps < self.end])
        if len(cuts) > MOST_TIME_POINTS:
            raise too_many_time_points(
                Message(
                    "The number of stage ends, changes and tests in the mission is {number:,}.",
                    number=len(cuts),
                )
            )
        starts, ends = cuts[:-1], cuts[1:]
        variant = variant_of_segment[np.searchsorted(schedule.starts, (starts + ends) / 2) - 1]
        time_scales = {
            scale
            for history in histories
            for component in history.component_models
            for scale in component.time_scales()
        }
        is_counted = variant >= 0
        return Intervals(starts[is_counted], ends[is_counted], variant[is_counted], time_scales)

    def varying_histories(self, events: Sequence[str]) -> set[EventHistory]:
        """Return the distinct histories of these events that are not constant."""
        histories = (history for variant in self.variants for history in variant.histories(events))
        return {history for history in histories if isinstance(history, EventHistory)}

    def instants(
        self, variants: Indices, anchors: Array, times: Array
    ) -> Iterator[tuple[Indices, Instants]]:
        """Group times by the number of their variant, and yield the positions of each group."""
        for positions in positions_by_key(variants):
            self._limits.budget.check()
            variant = self.variants[variants[positions[0]]]
            yield positions, Instants(variant, anchors[positions], times[positions])


def _plain_schedule(tree: Model, end: float) -> Schedule:
    """Return the schedule of a tree without its stages and changes."""
    return Schedule(replace(tree, cycle=None, changes=()), end, end)


def _simplified(history: EventHistory) -> History:
    """Return a constant in place of a history that has one fixed probability."""
    component, *others = history.component_models
    if others or type(component) is not FixedProbability or len(history.jump_times()) > 1:
        return history
    q, p = history.probabilities(np.zeros(1), np.zeros(1))
    return Constant(float(q[0]), float(p[0]))


def _require_data(events_without_data: Iterable[str]) -> None:
    if events := list(events_without_data):
        raise UsageError(
            Message(
                "These events have no probability in some part of the mission: {events}.",
                events=Names(events),
            )
        )
