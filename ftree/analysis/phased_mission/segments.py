"""Cuts a mission into segments, within each of which the stage and the plant stay the same."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np

from ftree.domain.evaluation.cause_windows import RenewedCauses
from ftree.domain.evaluation.configurations import SAME_TIME, Configuration, epochs_of
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.domain.stages import Stage
from ftree.messages import LimitError, Message, sentences

from .arrays import Indices, starts_a_run

MOST_TIME_POINTS = 2_000_000


class Schedule:
    """The segments of a mission that runs from 0 to `end`, with the stages repeating in cycles.

    Segment i runs from `starts[i]` to `ends[i]`. The arrays `anchors`, `stage`, `epoch` and
    `variant` also have an entry for each segment.

    The last segment has no length. It is the plant at the very end, after the changes that are due
    then. Its stage is `final_stage`, or by default the stage that was running.

    If only some members of a common-cause group are renewed, `model` and the configurations have
    more events than the model that was given: see `RenewedCauses`.
    """

    def __init__(
        self, model: Model, cycle_length: float, end: float, final_stage: int | None = None
    ) -> None:
        self.causes = RenewedCauses(model, epochs_of(model, end))
        self.model = self.causes.model
        self.cycle_length = cycle_length
        self.end = end
        # A model without stages has one stage, which is None.
        self.stages: tuple[Stage | None, ...] = model.stages or (None,)
        self.epochs = self.causes.epochs
        self._stage_ends = _stage_ends(model, cycle_length, end)

        epoch_starts = np.array([epoch.start for epoch in self.epochs])
        cuts = merge_times(np.array([0, end]), epoch_starts)
        cuts = merge_times(cuts, self._stage_ends[self._stage_ends < end])
        self.starts = cuts
        self.ends = np.append(cuts[1:], end)
        self.anchors = anchors_between(cuts)

        stages_ended = np.searchsorted(self._stage_ends, self.anchors[:-1])
        running_stages = stages_ended % len(self.stages)
        if final_stage is None:
            final_stage = running_stages[-1] if len(running_stages) else 0
        self.stage: Indices = np.append(running_stages, final_stage)
        self.starts_a_stage = starts_a_run(self.stage)
        # In a cycle of one stage, a stage starts although its number stays the same.
        self.starts_a_stage[:-1] |= starts_a_run(stages_ended)
        self.epoch: Indices = np.searchsorted(epoch_starts, self.anchors) - 1

        self.configurations: list[Configuration] = list(
            dict.fromkeys(epoch.configuration for epoch in self.epochs)
        )
        numbers = {configuration: index for index, configuration in enumerate(self.configurations)}
        self.configuration_of_epoch = np.array(
            [numbers[epoch.configuration] for epoch in self.epochs]
        )
        # Every stage of every configuration has a number, whether or not the mission reaches it.
        self.variant: Indices = (
            self.configuration_of_epoch[self.epoch] * len(self.stages) + self.stage
        )

    def variants(self) -> list[int]:
        """Return the variants that occur in the mission, in the order of their numbers."""
        return [int(variant) for variant in np.unique(self.variant)]

    def variants_of(self, configuration: int) -> range:
        """Return the variant of a configuration in each stage."""
        first = configuration * len(self.stages)
        return range(first, first + len(self.stages))

    def stage_of(self, variant: int) -> int:
        return variant % len(self.stages)

    def model_of(self, variant: int) -> Model:
        configuration, stage = divmod(int(variant), len(self.stages))
        return self.configurations[configuration].in_stage(self.stages[stage])

    def last_segment_of(self, stage: int) -> int | None:
        """Return the segment in which a stage ends for the last time.

        If the stage never ends, return the last segment in which it runs, or None if it never runs.
        """
        segments = np.flatnonzero(self.stage[:-1] == stage)
        ends = self._stage_ends[stage :: len(self.stages)]
        ends = ends[ends <= self.end * (1 + SAME_TIME)]
        if len(ends):
            segments = segments[self.anchors[segments] < ends[-1]]
        return int(segments[-1]) if len(segments) else None


def anchors_between(cuts: Array) -> Array:
    """Return the middle between each two cuts, and infinity for the instant at the last cut."""
    return np.append((cuts[:-1] + cuts[1:]) / 2, np.inf)


def merge_times(times: Array, extra_times: Array) -> Array:
    """Return both sets in order, without the extra times that differ from another by rounding."""
    times, extra_times = np.unique(times), np.unique(extra_times)
    positions = np.searchsorted(times, extra_times)
    next_times = times[np.minimum(positions, len(times) - 1)]
    previous_times = times[np.maximum(positions - 1, 0)]
    gaps = np.minimum(np.abs(extra_times - next_times), np.abs(extra_times - previous_times))
    gaps = np.minimum(gaps, np.diff(extra_times, prepend=-np.inf))
    return np.union1d(times, extra_times[gaps > SAME_TIME * extra_times])


def too_many_time_points(cause: Message) -> LimitError:
    """Return the error for a count above MOST_TIME_POINTS. `cause` says what was counted."""
    limit = Message("The limit on time points is {limit:,}.", limit=MOST_TIME_POINTS)
    return LimitError(sentences(cause, limit))


def _stage_ends(model: Model, cycle_length: float, end: float) -> Array:
    """Return the end of each stage, in every cycle that starts at or before `end`."""
    if not model.stages or end == 0:
        return np.array([end])
    count = end / cycle_length * len(model.stages)
    if count > MOST_TIME_POINTS:
        raise too_many_time_points(
            Message("The number of stage ends in the mission is {number:,.0f}.", number=count)
        )
    # Decimal fractions make stages of 0.1 and 0.7 of 100 h end at exactly 80 h.
    fractions = list(accumulate(Fraction(str(stage.fraction)) for stage in model.stages))
    exact_length = Fraction(str(cycle_length))
    offsets = np.array([float(fraction / fractions[-1] * exact_length) for fraction in fractions])
    cycle_starts = np.arange(math.floor(end / cycle_length) + 1) * cycle_length
    return np.ravel(cycle_starts[:, None] + offsets)
