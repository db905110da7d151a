"""Pairs the figures of two results by their measure, and chooses the pair that gives the answer.

`compare` and `sweep` form every ratio of probabilities here.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.common.ratios import gain_of
from ftree.analysis.fault_tree.results import Result


def _range_of(figure: Measured) -> tuple[float, float]:
    if figure.interval:
        return figure.interval
    low = 0.0 if figure.method == "upper bound" else figure.value
    return low, 1.0 if figure.method == "lower bound" else figure.value


@dataclass(frozen=True)
class FigureChange:
    """One measure before and after."""

    before: Measured
    after: Measured

    @property
    def measure(self) -> Measure:
        return self.after.measure

    @property
    def has_bounds(self) -> bool:
        """Whether only bounds are known of either side."""
        return self.before.is_bound or self.after.is_bound

    @property
    def gain(self) -> float | None:
        """After / before. It is None for bounds, because the ratio of two bounds is no bound."""
        return None if self.has_bounds else self.after.gain_from(self.before)

    @property
    def reduction(self) -> float | None:
        """Before - after, or None for bounds."""
        return None if self.has_bounds else self.after.reduction_from(self.before)

    @property
    def gain_interval(self) -> tuple[float, float] | None:
        """The least and the greatest gain that the bounds or intervals allow, if there are any."""
        before, after = _range_of(self.before), _range_of(self.after)
        if before[0] == before[1] and after[0] == after[1]:
            return None
        low, high = gain_of(before[1], after[0]), gain_of(before[0], after[1])
        return low or 0.0, math.inf if high is None else high


class Figures(NamedTuple):
    """The part of a result that a comparison needs. It is small, so a worker can send it."""

    by_measure: Mapping[Measure, Measured]
    # The measure of the result's `probability`.
    measure: Measure
    has_time_redundancy: bool

    @classmethod
    def of(cls, result: Result, time: float) -> "Figures":
        return cls(result.figures(time), result.measure, result.time_redundancy is not None)


def _for_two_moments(old: Figures, new: Figures) -> tuple[Figures, Figures]:
    """Name both probabilities an unavailability, if they are of two times and one of them is.

    F(T) only grows with time, so it could not show that a change between the times has helped.
    Until the first change, F(T) is also the unavailability, so no number changes.
    """
    times = {figure.time for side in (old, new) for figure in side.by_measure.values()}
    has_buffer = old.has_time_redundancy or new.has_time_redundancy
    if len(times) < 2 or old.measure == new.measure or has_buffer:
        return old, new
    return _as_unavailability(old), _as_unavailability(new)


def _as_unavailability(side: Figures) -> Figures:
    if side.measure not in side.by_measure:
        return side
    instant = replace(side.by_measure[side.measure], measure=Measure.UNAVAILABILITY)
    by_measure = {**side.by_measure, Measure.UNAVAILABILITY: instant}
    return side._replace(by_measure=by_measure, measure=Measure.UNAVAILABILITY)


def figure_changes(old: Figures, new: Figures, option: str | None) -> list[FigureChange]:
    """Return each measure that both sides have, the one that answers the question first.

    `option` is the caller's `measure`. The list is empty if the sides have no measure in common.
    """
    old, new = _for_two_moments(old, new)
    mean, unreliability = Measure.MEAN_UNAVAILABILITY, Measure.UNRELIABILITY
    if old.measure == new.measure == Measure.UNAVAILABILITY:
        order = [Measure.UNAVAILABILITY, unreliability]
    else:
        order = [unreliability, Measure.UNAVAILABILITY]
    # A buffer does not shorten an outage, so only the unreliability shows its effect.
    has_buffer = old.has_time_redundancy or new.has_time_redundancy
    mean_leads = option == "mean" or (option is None and not has_buffer)
    order.insert(0 if mean_leads else len(order), mean)
    return [
        FigureChange(old.by_measure[measure], new.by_measure[measure])
        for measure in order
        if measure in old.by_measure and measure in new.by_measure
    ]


def change_in(changes: Iterable[FigureChange], measure: Measure) -> FigureChange | None:
    """Return the change in one measure, or None if a side does not have that measure."""
    return next((change for change in changes if change.measure == measure), None)


def probability_change(old: Figures, new: Figures) -> FigureChange | None:
    """Return the change in `probability`, or None if that is not the same measure on both sides."""
    old, new = _for_two_moments(old, new)
    if old.measure != new.measure:
        return None
    return change_in(figure_changes(old, new, None), new.measure)
