"""The mission cut into segments, within each of which the stage and the plant stay the same."""

import math
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ftree.domain.evaluation.configurations import SAME_TIME, Configuration, epochs_of
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.domain.stages import Stage
from ftree.messages import LimitError

Indices: TypeAlias = NDArray[np.intp]

MOST_SEGMENTS = 2_000_000


def require_few(count: float, what: str) -> None:
    if count > MOST_SEGMENTS:
        raise LimitError(
            f"the mission has {count:,.0f} {what}; the limit on time points is {MOST_SEGMENTS:,}"
        )


def merged(kept: Array, others: Array) -> Array:
    """Both sets of times in order, without the `others` that differ from another by rounding."""
    kept, others = np.unique(kept), np.unique(others)
    place = np.searchsorted(kept, others)
    near = kept[np.minimum(place, len(kept) - 1)], kept[np.maximum(place - 1, 0)]
    gaps = np.minimum(*(np.abs(others - times) for times in near))
    gaps = np.minimum(gaps, np.diff(others, prepend=-np.inf))
    return np.union1d(kept, others[gaps > SAME_TIME * others])


def groups(keys: Indices) -> list[Indices]:
    """The positions of each distinct key, in order of the keys."""
    if not len(keys) or (keys == keys[0]).all():
        return [np.arange(len(keys))] if len(keys) else []
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


class Schedule:
    """Segment i runs from `starts[i]` to `ends[i]`, in `stage[i]`, `epoch[i]` and `form[i]`.

    The last segment has no length. It is the plant at the very end, with the changes due then
    made, in the stage that was running or else in the `closing` one.
    """

    def __init__(self, model: Model, cycle: float, end: float, closing: int | None = None) -> None:
        self.model, self.cycle, self.end = model, cycle, end
        self.stages: tuple[Stage | None, ...] = model.stages or (None,)
        self.epochs = epochs_of(model, end)
        turns = np.array([epoch.start for epoch in self.epochs])
        self.stage_ends = _stage_ends(model, cycle, end)
        cuts = merged(merged(np.array([0, end]), turns), self.stage_ends[self.stage_ends < end])
        self.starts, self.ends = cuts, np.append(cuts[1:], end)
        # A time well inside each segment, by which it is found whatever the rounding at its ends.
        self.anchors = np.append((cuts[:-1] + cuts[1:]) / 2, np.inf)
        running = np.searchsorted(self.stage_ends, self.anchors[:-1]) % len(self.stages)
        last = closing if closing is not None else running[-1] if len(running) else 0
        self.stage: Indices = np.append(running, last)
        self.epoch: Indices = np.searchsorted(turns, self.anchors) - 1
        # Every stage of every configuration, whether or not the mission reaches it.
        self.plants: list[Configuration] = list({e.configuration: None for e in self.epochs})
        number = {plant: index for index, plant in enumerate(self.plants)}
        self.plant_of_epoch = np.array([number[epoch.configuration] for epoch in self.epochs])
        self.form: Indices = self.plant_of_epoch[self.epoch] * len(self.stages) + self.stage

    def model_of(self, form: int) -> Model:
        plant, stage = divmod(int(form), len(self.stages))
        return self.plants[plant].in_stage(self.stages[stage])

    def forms(self) -> list[int]:
        """Those that occur."""
        return [int(form) for form in np.unique(self.form)]

    def last_end(self, stage: int) -> int | None:
        """The segment with which a stage last ends, else the last in which it runs."""
        own = np.flatnonzero(self.stage[:-1] == stage)
        whole = self.stage_ends[stage :: len(self.stages)]
        whole = whole[whole <= self.end * (1 + SAME_TIME)]
        own = own[self.anchors[own] < whole[-1]] if len(whole) else own
        return int(own[-1]) if len(own) else None


def _stage_ends(model: Model, cycle: float, end: float) -> Array:
    if not model.stages or end == 0:
        return np.array([end])
    require_few(end / cycle * len(model.stages), "stage ends")
    # As decimals, so that 0.1 and 0.7 of 100 h end at 80 h exactly.
    shares = list(accumulate(Fraction(str(stage.fraction)) for stage in model.stages))
    offsets = np.array([float(share / shares[-1] * Fraction(str(cycle))) for share in shares])
    return np.ravel(np.arange(math.floor(end / cycle) + 1)[:, None] * cycle + offsets)
